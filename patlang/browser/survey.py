"""The answer for the view of a survey. Patterns, families and claims are sent as LaTeX."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypedDict

import patlang
from patlang.browser.files import definitions_in, scope_of_file
from patlang.output.typeset_claims import latex_claim

if TYPE_CHECKING:
    from collections.abc import Iterable

    from patlang.browser.mathematics import Series
    from patlang.output.results import survey as results


class SurveyedSeries(TypedDict):
    """A generating function of a survey, under its heading."""

    heading: str
    series: Series
    oeis_link: str | None


class Remark(TypedDict):
    """Some words, and the things that they are said of. It has no status if nothing is claimed."""

    words: str
    formulas: list[str]
    status: str | None


class PatternClass(TypedDict):
    """Patterns with one distribution, and their series, as the page shows them."""

    patterns: list[str]
    status: str
    mirror_images: list[str]
    series: list[SurveyedSeries]


class Survey(TypedDict):
    """All that a survey has found, and the same as a section in LaTeX and as a .pat file."""

    family: str
    count: SurveyedSeries
    remarks: list[Remark]
    classes: list[PatternClass]
    transport: list[Remark]
    latex: str
    pat: str


def survey(file: str, family: str, length: int, map_name: str) -> Survey:
    """The survey of the patterns up to a length on a family. `map_name` may be blank."""
    # This refuses faulty definitions in the words that the other views use.
    scope_of_file(file)
    definitions = patlang.define(definitions_in(file))
    findings = patlang.survey(family, length, map=map_name.strip() or None, definitions=definitions)
    return Survey(
        family=latex_claim(findings.family),
        count=_series("Number of objects", findings.count),
        remarks=_remarks(findings),
        classes=[_pattern_class(row) for row in findings.classes],
        transport=[_transport(transport) for transport in findings.transport],
        latex=findings.to_latex(),
        pat=findings.to_pat(),
    )


def _series(heading: str, series: results.Series) -> SurveyedSeries:
    from patlang.browser.mathematics import series_data

    return SurveyedSeries(
        heading=heading, series=series_data(series.function), oeis_link=series.oeis_link
    )


def _pattern_class(row: results.PatternClass) -> PatternClass:
    """A class of patterns, typeset for the page."""
    return PatternClass(
        patterns=[latex_claim(pattern) for pattern in row.patterns],
        status=row.status,
        mirror_images=[latex_claim(f"{first} ~ {second}") for first, second in row.mirror_pairs],
        series=[
            _series("Distribution", row.distribution),
            _series("Popularity", row.popularity),
            _series("Avoiders", row.avoidance),
        ],
    )


def _remark(words: str, texts: Iterable[str], status: str | None) -> Remark:
    return Remark(words=words, formulas=[latex_claim(text) for text in texts], status=status)


def _remarks(findings: results.Survey) -> list[Remark]:
    """What a survey has found besides its classes: equal counts, symmetry and coincidences."""
    remarks = [
        _remark("It has the same counts as", [match.family], match.verdict.verdict)
        for match in findings.same_counts
    ]
    if findings.mirror_symmetry:
        remarks.append(_remark("It is its own mirror image", [], findings.mirror_symmetry))
    absent_by_status: dict[str, list[str]] = {}
    for pattern, verdict in findings.absent.items():
        absent_by_status.setdefault(verdict.verdict, []).append(pattern)
    for status, patterns in absent_by_status.items():
        remarks.append(_remark("These never occur:", patterns, status))
    for words, groups in (
        ("These have the same popularity:", findings.same_popularity),
        ("These have as many avoiders:", findings.same_avoidance),
    ):
        remarks += [_remark(words, group.patterns, group.status) for group in groups]
    return remarks


def _transport(transport: results.Transport) -> Remark:
    if transport.identity is None:
        return _remark(f"{transport.map}({transport.pattern}): {transport.reason}", [], None)
    return _remark("", [transport.identity.claim], transport.identity.verdict)
