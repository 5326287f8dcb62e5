"""A generating function."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from patlang.algebra.display import equation_formula, polynomial_formula
from patlang.algebra.equations.equation import Equation
from patlang.algebra.formulas import formula as f
from patlang.algebra.sequences.leading_term import Asymptotics
from patlang.algebra.short_forms import short_closed_form, short_equation
from patlang.algebra.symbolic import formula_to_sympy
from patlang.output import typeset_series
from patlang.output.displays import as_array
from patlang.output.results.written import WrittenProof
from patlang.output.wrap import wrap_claim

# The attributes that `to_json` gives under their own names.
_JSON_FIELDS = (
    "title",
    "variables",
    "status",
    "equation",
    "closed_form",
    "series",
    "order",
    "recurrence",
    "asymptotics",
    "spare_terms",
    "reason",
    "guessed_order",
    "mean",
    "variance",
    "normal",
)


@dataclass(frozen=True)
class GeneratingFunction:
    """The power series G that makes `equation` zero and begins with `terms`.

    `terms` has every coefficient, by its exponents, whose degree in x and y is less than `order`.
    `status` is "proved"; or "guessed" from terms, of which `spare_terms` more fit than were needed;
    or "unknown". A guess fits the terms of degree less than `guessed_order`.
    There may be a `recurrence` and no equation. `mean` and `variance` are the limits of these over
    n. `omitted` says why a line is missing. Formulas are strings in SymPy's syntax.
    """

    title: str
    variables: tuple[str, ...]
    status: str
    terms: Mapping[tuple[int, ...], int]
    order: int
    recurrence: str | None = None
    asymptotics: str | None = None
    spare_terms: int | None = None
    reason: str | None = None
    _equation: Equation | None = field(default=None, repr=False)
    _closed_form: f.Formula | None = field(default=None, repr=False)
    omitted: Mapping[str, str] = field(default_factory=dict)
    guessed_order: int | None = None
    proof: WrittenProof | None = None
    mean: str | None = None
    variance: str | None = None
    normal: bool | None = None
    # The spelling of the statistic that each of the last variables marks.
    _marks: tuple[str, ...] = field(default=(), repr=False)
    # The trees of `mean` and `variance`, by those names.
    _slopes: Mapping[str, f.Formula] = field(default_factory=dict, repr=False)
    # The parts of the sentence `asymptotics`.
    _asymptotics: Asymptotics | None = field(default=None, repr=False)
    # Equations that determine G, if they are shorter than a long closed form or equation.
    _system: tuple[f.Bracket, ...] = field(default=(), repr=False)

    @property
    def equation(self) -> str | None:
        return _sympy_text(equation_formula(self._equation)) if self._equation else None

    @property
    def closed_form(self) -> str | None:
        return _sympy_text(self._closed_form) if self._closed_form else None

    @property
    def series(self) -> str:
        """The first terms, as a polynomial."""
        return _sympy_text(self._first_terms)

    @property
    def _first_terms(self) -> f.Formula:
        return polynomial_formula(self.variables, dict(self.terms))

    @cached_property
    def _short_form(self) -> f.Formula | None:
        """The closed form as it is printed for a reader."""
        return short_closed_form(self._closed_form, self.variables) if self._closed_form else None

    @cached_property
    def _short_equation(self) -> f.Formula | None:
        """The polynomial of the equation as it is printed for a reader."""
        return short_equation(self._equation) if self._equation else None

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self, width: int | None = None) -> str:
        """A line for each thing that is known. With a `width`, they wrap between their terms."""
        return "\n".join(
            wrap_claim(line, width, lead=f"{'' if i else name + ':':13}", hang=" " * 15)
            for name, text in self._lines
            for i, line in enumerate(text.split("\n"))
        )

    @property
    def _lines(self) -> list[tuple[str, str]]:
        """The name and the text of each thing that is known. A system has several lines."""
        equation = self._short_equation
        closed_form = self._short_form
        system = (f"{_sympy_text(row.left)} = {_sympy_text(row.right)}" for row in self._system)
        lines = {
            "G": f"{self.title}; {self._legend}",
            "status": self._status_in_full,
            "system": "\n".join(system),
            "equation": f"{_sympy_text(equation)} = 0" if equation else None,
            "series": f"G = {self.series} + ...",
            "closed form": f"G = {_sympy_text(closed_form)}" if closed_form else None,
            "recurrence": self.recurrence,
            "asymptotics": self.asymptotics,
            "mean": _linear_growth(self._slopes.get("mean")),
            "variance": _linear_growth(self._slopes.get("variance")),
            "limit law": "normal, by Hwang's quasi-powers theorem" if self.normal else None,
        }
        lines |= {name: f"not derived: {why}" for name, why in self.omitted.items()}
        return [(name, text) for name, text in lines.items() if text]

    @property
    def _legend(self) -> str:
        """What each variable marks."""
        marked = {"x": "n", "y": "k", "t": "the statistic"}
        if len(self._marks) > 1:
            marked |= zip(self.variables[-len(self._marks) :], self._marks, strict=True)
        return ", ".join(f"{variable} marks {marked[variable]}" for variable in self.variables)

    @property
    def _status_in_full(self) -> str:
        """The status, with the evidence for a guess and the reason why it is only that."""
        status = self.status
        if self.spare_terms:
            status += f", with {self.spare_terms} spare terms, below degree {self.guessed_order}"
        if self.reason:
            status += f" (not derived: {self.reason})"
        return status

    def to_json(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in _JSON_FIELDS}
        fields["omitted"] = dict(self.omitted)
        fields["asymptotics_formula"] = None
        fields["asymptotics_parts"] = None
        if self._asymptotics is not None:
            fields["asymptotics_formula"] = _sympy_text(self._asymptotics.whole_formula)
            fields["asymptotics_parts"] = self._asymptotics.to_json()
        if self.proof is not None:
            fields |= self.proof.to_json()
        return fields

    def to_sympy(self) -> Any:
        """The closed form; or else the equation in G; or else the first terms."""
        import sympy

        if self._closed_form:
            return formula_to_sympy(self._closed_form)
        if self._equation:
            return sympy.Eq(formula_to_sympy(equation_formula(self._equation)), 0)
        return formula_to_sympy(self._first_terms)

    def to_latex(self) -> str:
        """The function as LaTeX, for math mode, in lines that fit a page. A guess is marked."""
        return as_array(self._latex_lines)

    @property
    def _latex_lines(self) -> list[str]:
        lines = typeset_series.function_lines(self)
        return [*lines, r"\textrm{(guessed)}"] if self.status == "guessed" else lines

    def _repr_latex_(self) -> str:
        return f"${typeset_series.notebook_latex(self)}$"


def _sympy_text(formula: f.Formula) -> str:
    return f.spell(formula, style=f.SYMPY)


def _linear_growth(slope: f.Formula | None) -> str | None:
    """How a quantity grows whose quotient by n tends to `slope`."""
    if slope is None:
        return None
    if slope == f.Integer(0):
        return "o(n)"
    return f"~ {f.spell_spaced(f.times(slope, f.Variable('n')), f.SYMPY)}"
