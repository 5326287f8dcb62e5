"""The paragraph of a paper on one series of a survey."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from patlang.algebra.formulas import formula as f
from patlang.output.displays import (
    as_display,
    definition_lines,
    formula_lines,
    latex_width,
    system_lines,
)
from patlang.output.escape import with_break_points
from patlang.output.results.verdict import PROVED
from patlang.output.surveys.radicals import RadicalNames, with_names
from patlang.output.typeset_series import asymptotics_lines, first_terms_lines, recurrence_lines

if TYPE_CHECKING:
    from patlang.output.results.function import GeneratingFunction
    from patlang.output.results.survey import Series

# So many terms of a sequence are printed.
_TERMS_SHOWN = 12
# In ems: asymptotics that are no wider, and have no fraction, stand in their sentence.
_WIDEST_INLINE = 16.0


@dataclass(frozen=True)
class SeriesWriter:
    """Writes the series of one survey, whose shared roots have these names."""

    radicals: RadicalNames

    def paragraph(self, lead: str, name: str, series: Series) -> str:
        """The formula of the series `name`, its first terms and its asymptotics.

        `lead` begins the first sentence, as in "The avoiders are counted by".
        """
        sentences = [
            self._formula_sentence(lead, name, series.function),
            _terms_sentence(name, series),
            _asymptotics_sentence(series.function),
        ]
        return "\n".join(filter(None, sentences))

    def _formula_sentence(self, lead: str, name: str, function: GeneratingFunction) -> str:
        if function.status not in (PROVED, "guessed"):
            return f"{lead} ${name}$, for which no formula was found."
        if function.status != PROVED:
            lead = rf"\emph{{Guessed, not proved.}} {lead}"
        if function._system:
            system = as_display(system_lines(function._system), ".")
            return f"{lead} ${name} = G$, where $G$ is determined as a power series by\n{system}"
        if function._short_form:
            lines = definition_lines(name, with_names(function._short_form, self.radicals))
            return f"{lead}\n{as_display(lines, '.')}"
        if function._short_equation:
            equation = as_display(formula_lines(function._short_equation, after=" = 0"))
            start = as_display(first_terms_lines(f.SERIES, function), ".")
            return f"{lead} ${name} = G$, the root of\n{equation}\nthat begins\n{start}"
        assert function.recurrence is not None
        recurrence = as_display(recurrence_lines(function.recurrence), ".")
        return f"{lead} ${name}$, whose coefficient $a(n)$ of $x^n$ satisfies\n{recurrence}"


def _terms_sentence(name: str, series: Series) -> str:
    """The first terms, which were counted and not guessed, and the link to the OEIS."""
    function = series.function
    table = series.first_terms
    link = rf" (\href{{{series.oeis_link}}}{{search the OEIS}})" if series.oeis_link else ""
    if table is None or not table.rows:
        return ""
    if table.rows[0].counts is None:
        terms = ", ".join(f"${with_break_points(term)}$" for term in series.terms[:_TERMS_SHOWN])
        sizes = "For $k = n$, its" if table.rows[0].k is not None else "Its"
        return rf"{sizes} coefficients from $n = {table.rows[0].n}$ on are {terms}, \dots{link}."
    shows_terms_already = function._short_equation and not (
        function._short_form or function._system
    )
    if shows_terms_already or not function.terms:
        return f"Its coefficients form a triangle{link}." if link else ""
    return f"Its first terms{link} are\n{as_display(first_terms_lines(name, function), '.')}"


def _asymptotics_sentence(function: GeneratingFunction) -> str:
    asymptotics = function._asymptotics
    if asymptotics is None:
        return ""
    lead = "The" if function.status == PROVED else "If the guess is right, the"
    lead += " coefficient $a_n$ of $x^n$ satisfies"
    if not asymptotics.is_exact:
        lead += ", with rounded constants,"
    lines = asymptotics_lines("a_n", asymptotics)
    if len(lines) == 1 and latex_width(lines[0]) <= _WIDEST_INLINE and r"\frac" not in lines[0]:
        return f"{lead} ${{{lines[0]}}}$."
    return f"{lead}\n{as_display(lines, '.')}"
