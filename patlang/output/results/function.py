"""A generating function."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from patlang.algebra.display import equation_formula, polynomial
from patlang.algebra.equations.equation import Equation
from patlang.algebra.formulas import formula as f
from patlang.algebra.symbolic import formula_to_sympy
from patlang.output.escape import latex_text
from patlang.output.results.written import WrittenProof
from patlang.output.typeset import typeset
from patlang.output.wrap import wrapped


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
    _marks: tuple[str, ...] = field(default=(), repr=False)
    # The trees of `mean` and `variance`, by those names.
    _slopes: Mapping[str, f.Formula] = field(default_factory=dict, repr=False)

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
        return polynomial(self.variables, dict(self.terms))

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self, width: int | None = None) -> str:
        """With a `width`, long lines are wrapped between their terms."""
        marks = {"x": "n", "y": "k", "t": "the statistic"}
        if len(self._marks) > 1:
            marks |= zip(self.variables[-len(self._marks) :], self._marks, strict=True)
        status = self.status
        if self.spare_terms:
            status += f", with {self.spare_terms} spare terms, below degree {self.guessed_order}"
        lines = {
            "G": f"{self.title}; " + ", ".join(f"{v} marks {marks[v]}" for v in self.variables),
            "status": status + (f" (not derived: {self.reason})" if self.reason else ""),
            "equation": self.equation and f"{self.equation} = 0",
            "series": f"G = {self.series} + ...",
            "closed form": self.closed_form and f"G = {self.closed_form}",
            "recurrence": self.recurrence,
            "asymptotics": self.asymptotics,
            "mean": _linear(self._slopes.get("mean")),
            "variance": _linear(self._slopes.get("variance")),
            "limit law": "normal, by Hwang's quasi-powers theorem" if self.normal else None,
        }
        lines |= {name: f"not derived: {why}" for name, why in self.omitted.items()}
        return "\n".join(
            wrapped(text, width, f"{name + ':':13}", " " * 15)
            for name, text in lines.items()
            if text
        )

    def to_json(self) -> dict[str, Any]:
        names = "title variables status equation closed_form series order recurrence asymptotics"
        names += " spare_terms reason guessed_order mean variance normal"
        more = {"omitted": {**self.omitted}, **({} if self.proof is None else self.proof.to_json())}
        return {name: getattr(self, name) for name in names.split()} | more

    def to_sympy(self) -> Any:
        """The closed form; or else the equation in G; or else the first terms."""
        import sympy

        if self._closed_form:
            return formula_to_sympy(self._closed_form)
        if self._equation:
            return sympy.Eq(formula_to_sympy(equation_formula(self._equation)), 0)
        return formula_to_sympy(self._first_terms)

    def to_latex(self) -> str:
        """For math mode. A guess is marked as one."""
        return self._latex(marked=self.status == "guessed")

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex(marked=True)}$"

    def _latex(self, marked: bool) -> str:
        if self._closed_form:
            latex = f"G = {typeset(self._closed_form)}"
        elif self._equation:
            latex = f"{typeset(equation_formula(self._equation))} = 0"
        else:
            latex = rf"G = {typeset(self._first_terms)} + \cdots"
        return rf"{latex} \qquad \textrm{{({latex_text(self.status)})}}" if marked else latex


def _sympy_text(formula: f.Formula) -> str:
    return f.spell(formula, style=f.SYMPY)


def _linear(slope: f.Formula | None) -> str | None:
    """How a quantity grows whose quotient by n tends to `slope`."""
    if slope is None:
        return None
    if slope == f.Integer(0):
        return "o(n)"
    return f"~ {f.spell_spaced(f.times(slope, f.Variable('n')), f.SYMPY)}"
