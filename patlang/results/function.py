"""A generating function."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from patlang.algebra.equation import Equation, formula_to_sympy, polynomial, sympy_text
from patlang.render.escape import latex_text
from patlang.syntax.formula import Formula


@dataclass(frozen=True)
class GeneratingFunction:
    """The power series G that makes `equation` zero and begins with `terms`.

    `terms` has every coefficient, by its exponents, whose degree in x and y is less than `order`.
    `status` is "proved"; or "guessed" from terms, of which `spare_terms` more fit than were needed;
    or "unknown", without an equation. Formulas are strings in SymPy's syntax.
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
    _closed_form: Formula | None = field(default=None, repr=False)

    @property
    def equation(self) -> str | None:
        return str(self._equation) if self._equation else None

    @property
    def closed_form(self) -> str | None:
        return sympy_text(self._closed_form) if self._closed_form else None

    @property
    def series(self) -> str:
        """The first terms, as a polynomial."""
        return sympy_text(polynomial(self.variables, dict(self.terms)))

    def __str__(self) -> str:
        marks = {"x": "n", "y": "k", "t": "the statistic"}
        status = self.status + (
            f", with {self.spare_terms} spare terms" if self.spare_terms else ""
        )
        lines = {
            "G": f"{self.title}; " + ", ".join(f"{v} marks {marks[v]}" for v in self.variables),
            "status": status + (f" (not derived: {self.reason})" if self.reason else ""),
            "equation": self.equation and f"{self.equation} = 0",
            "series": f"G = {self.series} + ...",
            "closed form": self.closed_form and f"G = {self.closed_form}",
            "recurrence": self.recurrence,
            "asymptotics": self.asymptotics,
        }
        return "\n".join(f"{name + ':':13}{text}" for name, text in lines.items() if text)

    def to_json(self) -> dict[str, Any]:
        names = "title variables status equation closed_form series order recurrence asymptotics"
        return {name: getattr(self, name) for name in [*names.split(), "spare_terms", "reason"]}

    def to_sympy(self) -> Any:
        """The closed form; or else the equation in G; or else the first terms."""
        import sympy

        if self._closed_form:
            return formula_to_sympy(self._closed_form)
        if self._equation:
            return sympy.Eq(self._equation.to_sympy(), 0)
        return formula_to_sympy(polynomial(self.variables, dict(self.terms)))

    def to_latex(self) -> str:
        """For math mode."""
        import sympy

        text = str(sympy.latex(self.to_sympy()))
        if self._equation and not self._closed_form:
            return text
        return f"G = {text}" + r" + \cdots" * (self._equation is None)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.to_latex()} \qquad \textrm{{({latex_text(self.status)})}}$"
