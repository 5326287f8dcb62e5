"""A survey as a section of a paper."""

from __future__ import annotations

from typing import TYPE_CHECKING

from patlang.output.escape import latex_text
from patlang.output.results.verdict import PROVED
from patlang.output.typeset_claims import latex_claim

if TYPE_CHECKING:
    from patlang.output.results.survey import Series, Survey


def survey_latex(survey: Survey) -> str:
    """The section."""
    paragraphs = [
        rf"\section{{Patterns of length at most {survey.length}}}",
        f"The family is ${latex_claim(survey.family)}$.",
        _series_latex("The number of objects", survey.count),
    ]
    for row in survey.classes:
        patterns = ", ".join(f"${latex_claim(pattern)}$" for pattern in row.patterns)
        paragraphs += [
            rf"\subsection*{{{patterns}{_mark(row.status)}}}",
            _series_latex("The distribution", row.distribution),
            _series_latex("The popularity", row.popularity),
            _series_latex("The number of avoiders", row.avoidance),
        ]
    for transport in survey.transport:
        if transport.identity is not None:
            claim = latex_claim(transport.identity.claim)
            paragraphs.append(f"${claim}${_mark(transport.identity.verdict)}")
    return "\n\n".join(paragraphs)


def _mark(status: str) -> str:
    return "" if status == PROVED else f" ({latex_text(status)}, not proved)"


def _series_latex(subject: str, series: Series) -> str:
    function = series.function
    return f"{subject} has the series{_mark(function.status)}\n\\[ {function.to_latex()} \\]"
