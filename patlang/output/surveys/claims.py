"""A survey as a .pat file, whose claims `verify` judges anew.

A claim that the survey did not prove has "guessed" or "checked" in its label. What is not known
at all stands in a comment.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from patlang.algebra.formulas import formula as f
from patlang.output.escape import printable
from patlang.output.results.verdict import PROVED, Verdict

if TYPE_CHECKING:
    from patlang.output.results.function import GeneratingFunction
    from patlang.output.results.survey import PatternClass, Series, Survey


def survey_claims(survey: Survey) -> str:
    """The text of the file."""
    paragraphs: list[Iterable[str]] = [
        [_comment(f"Survey of {survey.family}: patterns of length at most {survey.length}.")],
        survey._definitions,
        _series_claims("number of objects", "count", survey.count, survey.family),
        _verdict_claims("same counts", [match.verdict for match in survey.same_counts]),
        _verdict_claims("never occurs", survey.absent.values()),
    ]
    for number, row in enumerate(survey.classes, 1):
        paragraphs.append(_class_claims(f"class {number}", row, survey.family))
    for group in survey.same_popularity:
        paragraphs.append(_verdict_claims("same popularity", group.verdicts))
    for group in survey.same_avoidance:
        paragraphs.append(_verdict_claims("same avoiders", group.verdicts))
    paragraphs.append(_transport_claims(survey))
    return "\n\n".join(filter(None, map("\n".join, paragraphs)))


def _comment(text: str) -> str:
    return f"# {printable(text)}"


def _labelled(label: str, status: str, claim: str) -> str:
    if status != PROVED:
        label += f", {status}"
    return f'"{label}": {claim}'


def _verdict_claims(label: str, verdicts: Iterable[Verdict]) -> Iterator[str]:
    """The claims of some verdicts. One that could not be judged becomes a comment."""
    for verdict in verdicts:
        line = _labelled(label, verdict.verdict, verdict.claim)
        yield line if verdict.holds else _comment(line)


def _class_claims(label: str, row: PatternClass, family: str) -> Iterator[str]:
    yield _comment(", ".join(row.patterns))
    for first, second in row.mirror_pairs:
        yield _comment(f"{first} and {second} are mirror images.")
    yield from _verdict_claims(label, row.equidistributions)
    pattern = row.patterns[0]
    yield from _series_claims(f"{label}, distribution", pattern, row.distribution, family)
    yield from _series_claims(
        f"{label}, popularity", f"popularity({pattern})", row.popularity, family
    )
    yield from _series_claims(f"{label}, avoiders", f"avoidance({pattern})", row.avoidance, family)


def _series_claims(label: str, counted: str, series: Series, family: str) -> Iterator[str]:
    """The claim that gives a generating function, with its first terms in a comment."""
    function = series.function
    if function._short_form:
        claim = f"gf({counted}) = {f.spell(function._short_form)} on {family}"
        yield _labelled(label, function.status, claim)
    elif function._short_equation:
        polynomial = f.spell(function._short_equation)
        yield _labelled(
            label, function.status, f"gf({counted}) satisfies {polynomial} = 0 on {family}"
        )
    elif function.recurrence:
        yield _comment(f"{label}, {function.status}: {function.recurrence}")
    else:
        yield _comment(f"{label}, {function.status}: {function.reason}")
    yield from _asymptotic_claims(f"{label}, asymptotics", counted, function, family)
    if series.oeis_link:
        yield _comment(series.oeis_link)


def _asymptotic_claims(
    label: str, counted: str, function: GeneratingFunction, family: str
) -> Iterator[str]:
    """The claim of the leading term, if that is exact at every size; or else a comment."""
    asymptotics = function._asymptotics
    if asymptotics is None:
        return
    is_complete = len(asymptotics.constants) == asymptotics.period
    if function.status == PROVED and asymptotics.is_exact and is_complete:
        formula = f.spell(asymptotics.whole_formula)
        yield _labelled(label, PROVED, f"{counted} ~ {formula} on {family}")
    else:
        yield _comment(f"{label}, {function.status}: {asymptotics}")


def _transport_claims(survey: Survey) -> Iterator[str]:
    for transport in survey.transport:
        if transport.identity is None:
            yield _comment(f"{transport.map}({transport.pattern}): {transport.reason}")
        else:
            yield from _verdict_claims("transport", [transport.identity])
