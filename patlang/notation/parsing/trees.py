"""The tree of a statement as written: a definition or a claim."""

from __future__ import annotations

from typing import NamedTuple

from patlang.algebra.formulas.formula import Formula
from patlang.notation.parsing.expression import Expression, Word
from patlang.support.errors import Span


class PlacedFormula(NamedTuple):
    formula: Formula
    span: Span


class Argument(NamedTuple):
    """`U = 2` or `width(F) = 2` in `paths(...)`; the 2 of `kdyck(2)` has no key."""

    key: Formula | None
    value: Formula
    span: Span


class Restriction(NamedTuple):
    """`relation` is a comparison with `right`, "avoiding", or "holds" for a property."""

    left: Expression
    relation: str
    right: Expression | None


class Family(NamedTuple):
    name: Word
    arguments: tuple[Argument, ...] | None
    restrictions: tuple[Restriction, ...]
    size: PlacedFormula | None
    span: Span
    # The step of `heights of U in ...`.
    marked: Word | None = None
    # What stands in parentheses in place of the name, which is then that of the innermost family.
    enclosed: Family | None = None


class Symbol(NamedTuple):
    """Steps or a variable on one side of a rule."""

    word: Word
    power: int


class Application(NamedTuple):
    name: Word
    argument: Side


Side = tuple[Symbol | Application, ...]


class Guard(NamedTuple):
    """`relation` is "=", "!=", "avoids" or "contains"."""

    variable: Word
    relation: str
    value: Expression


class Rule(NamedTuple):
    """It is `listed` if a comma joins it to another."""

    left: Side
    right: Side
    span: Span
    guards: tuple[Guard, ...] = ()
    listed: bool = False


class LetDefinition(NamedTuple):
    name: Word
    value: Expression
    on_words: bool = False


class FormulaDefinition(NamedTuple):
    name: Word
    parameters: tuple[Word, ...]
    value: PlacedFormula


class FamilyDefinition(NamedTuple):
    name: Word
    value: Family


class MapDefinition(NamedTuple):
    name: Word
    source: Family
    target: Family
    rules: tuple[Rule, ...]


Definition = LetDefinition | FormulaDefinition | FamilyDefinition | MapDefinition


class Bound(NamedTuple):
    left: Formula
    relation: str
    right: Formula
    span: Span


class Measure(NamedTuple):
    """`kind` is "popularity", "avoidance", "classes", "distribution", or "count" with `values`."""

    kind: str
    statistic: Expression | None
    values: tuple[tuple[Expression, Expression], ...] = ()


class Identity(NamedTuple):
    sides: tuple[Expression, ...]


class Equidistribution(NamedTuple):
    sides: tuple[tuple[Expression, Family | None], ...]


class SeriesClaim(NamedTuple):
    measure: Measure
    formula: PlacedFormula


class SequenceClaim(NamedTuple):
    """One formula in n, or several terms."""

    measure: Measure
    values: tuple[PlacedFormula, ...]


class EquationClaim(NamedTuple):
    """Of the measure's generating function, or else a recurrence of its terms."""

    measure: Measure
    of_series: bool
    left: PlacedFormula
    right: PlacedFormula | None


class Correspondence(NamedTuple):
    """`kind` is "bijection" or "injection", with a map; else "equal" or "equinumerous"."""

    kind: str
    map: Side | None
    source: Family
    target: Family


class Involution(NamedTuple):
    map: Side


Body = (
    Involution
    | Identity
    | Equidistribution
    | SeriesClaim
    | SequenceClaim
    | EquationClaim
    | Correspondence
)


class Assertion(NamedTuple):
    label: str | None
    refute: bool
    body: Body
    family: Family | None
    bounds: tuple[Bound, ...]
    span: Span


Statement = Definition | Assertion
