"""A survey as text for a terminal: a summary of the classes, and then the series of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from patlang.algebra.formulas import formula as f
from patlang.output.grid import Grid
from patlang.output.results.verdict import PROVED
from patlang.output.surveys.radicals import RadicalNames, shared_radicals, with_names
from patlang.output.wrap import wrap_claim

if TYPE_CHECKING:
    from patlang.output.results.survey import Coincidence, PatternClass, Series, Survey

_INDENT = " " * 4
_LABEL_WIDTH = 13
# The summary shows the popularity up to this size.
_SIZES_IN_SUMMARY = 9


def survey_text(survey: Survey, width: int | None) -> str:
    """The survey, in lines of this width."""
    title = f"Survey of {survey.family}: patterns of length at most {survey.length}"
    paragraphs = [
        [wrap_claim(title, width)],
        ["Number of objects", *_series_lines(survey.count, {}, width)],
        list(_same_counts_lines(survey, width)),
        _summary_lines(survey),
        list(_remark_lines(survey, width)),
    ]
    radicals = shared_radicals(survey)
    paragraphs.append(
        [
            wrap_claim(f"Below, {name.name} = {_spell(radical)}", width, hang=_INDENT)
            for radical, name in radicals.items()
        ]
    )
    for number, row in enumerate(survey.classes, 1):
        paragraphs.append(list(_class_lines(number, row, radicals, width)))
    paragraphs += _transport_paragraphs(survey, width)
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _spell(formula: f.Formula) -> str:
    return f.spell(formula, style=f.SYMPY)


def _mark(status: str) -> str:
    """What follows a statement that is not proved."""
    return "" if status == PROVED else f" ({status}, not proved)"


def _same_counts_lines(survey: Survey, width: int | None) -> Iterator[str]:
    if survey.same_counts:
        families = "; ".join(match.family for match in survey.same_counts)
        yield wrap_claim(f"Proved to have the same counts: {families}", width, hang=_INDENT)


def _summary_lines(survey: Survey) -> list[str]:
    """A table with one row for each class."""
    if not survey.classes:
        return []
    rows = []
    for number, row in enumerate(survey.classes, 1):
        patterns = ", ".join(row.patterns) + _mark(row.status)
        mirror_images = ", ".join(f"{first} ~ {second}" for first, second in row.mirror_pairs)
        popularity = ", ".join(row.popularity.terms[:_SIZES_IN_SUMMARY])
        rows.append((number, patterns, mirror_images, popularity))
    header = ("class", "equidistributed patterns", "by mirror image", "popularity from n = 0")
    return Grid(header, tuple(rows)).to_text().split("\n")


def _remark_lines(survey: Survey, width: int | None) -> Iterator[str]:
    """What is known of the symmetry, the absent patterns and the sequences that classes share."""
    remarks = []
    if survey.mirror_symmetry:
        remarks.append(f"The family is its own mirror image{_mark(survey.mirror_symmetry)}.")
    if survey.absent:
        patterns = [pattern + _mark(verdict.verdict) for pattern, verdict in survey.absent.items()]
        remarks.append(f"Never occur: {', '.join(patterns)}")
    remarks += _coincidence_remarks("Same popularity", survey.same_popularity)
    remarks += _coincidence_remarks("Same number of avoiders", survey.same_avoidance)
    for remark in remarks:
        yield wrap_claim(remark, width, hang=_INDENT)


def _coincidence_remarks(heading: str, groups: Sequence[Coincidence]) -> list[str]:
    return [f"{heading}: {', '.join(group.patterns)}{_mark(group.status)}" for group in groups]


def _class_lines(
    number: int, row: PatternClass, radicals: RadicalNames, width: int | None
) -> Iterator[str]:
    yield wrap_claim(f"Class {number}: {', '.join(row.patterns)}", width, hang=_INDENT)
    for heading, series in (
        ("distribution", row.distribution),
        ("popularity", row.popularity),
        ("avoiders", row.avoidance),
    ):
        yield f"  {heading}"
        yield from _series_lines(series, radicals, width)


def _series_lines(series: Series, radicals: RadicalNames, width: int | None) -> Iterator[str]:
    """The formula of a series, its first terms, its asymptotics and its link."""
    function = series.function
    lines = {}
    if function.status != PROVED:
        lines["status"] = function._status_in_full
    if function._system:
        equations = (f"{_spell(row.left)} = {_spell(row.right)}" for row in function._system)
        lines["system"] = "\n".join(equations)
    elif function._short_form:
        lines["closed form"] = f"G = {_spell(with_names(function._short_form, radicals))}"
    elif function._short_equation:
        lines["equation"] = f"{_spell(function._short_equation)} = 0"
    elif function.recurrence:
        lines["recurrence"] = function.recurrence
    if series.first_terms is not None:
        has_alphabet = series.first_terms.rows[0].k is not None
        lines["for k = n" if has_alphabet else "first terms"] = _first_terms_text(series)
    if function.asymptotics:
        lines["asymptotics"] = function.asymptotics
    for label, text in lines.items():
        lead = f"{_INDENT}{label + ':':{_LABEL_WIDTH}}"
        for line in text.split("\n"):
            yield wrap_claim(line, width, lead, hang=" " * (len(lead) + 2))
            lead = " " * len(lead)
    if series.oeis_link:
        # A link is never broken, so that the terminal can open it.
        yield f"{_INDENT}{'OEIS:':{_LABEL_WIDTH}}{series.oeis_link}"


def _first_terms_text(series: Series) -> str:
    """The terms of a sequence; or the rows of a triangle from the value 0, between semicolons."""
    assert series.first_terms is not None
    rows = series.first_terms.rows
    if rows[0].counts is None:
        return ", ".join(series.terms)
    row_texts = []
    for row in rows:
        counts = row.counts or {0: 0}
        greatest = max(value for value in counts if isinstance(value, int))
        row_texts.append(", ".join(str(counts.get(value, 0)) for value in range(greatest + 1)))
    return "; ".join(row_texts)


def _transport_paragraphs(survey: Survey, width: int | None) -> list[list[str]]:
    """A list of identities for the map, and one for its inverse."""
    paragraphs: dict[str, list[str]] = {}
    for transport in survey.transport:
        if transport.identity is None:
            text = f"{transport.map}({transport.pattern}): {transport.reason}"
        else:
            text = transport.identity.claim + _mark(transport.identity.verdict)
        lines = paragraphs.setdefault(transport.map, [f"Transport by {transport.map}"])
        lines.append(wrap_claim(text, width, _INDENT, hang=2 * _INDENT))
    return list(paragraphs.values())
