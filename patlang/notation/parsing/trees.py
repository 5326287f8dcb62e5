"""The tree of a statement as written: a definition or a claim."""

from __future__ import annotations

from typing import NamedTuple

from patlang.algebra.formulas.formula import Formula
from patlang.notation.parsing.expression import Expression, Word
from patlang.support.errors import Span


class PlacedFormula(NamedTuple):
    """A formula with its place in the text."""

    formula: Formula
    span: Span


class Argument(NamedTuple):
    """An argument of a family, such as `U = 2` in `paths(...)`. The 2 of `kdyck(2)` has no key."""

    key: Formula | None
    value: Formula
    span: Span


class Restriction(NamedTuple):
    """One clause after `avoiding` or `where`.

    `relation` is a comparison with `right`, "avoiding", or "holds" for a property.
    """

    left: Expression
    relation: str
    right: Expression | None


class Family(NamedTuple):
    """A family as written, such as `dyck avoiding UUU size 2n`."""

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
    """A map applied to an argument, such as `reverse(a)`."""

    name: Word
    argument: Side


# One side of a rule, or a composition of maps.
Side = tuple[Symbol | Application, ...]


class Guard(NamedTuple):
    """A condition on a variable of a rule, such as `a avoids UU`.

    `relation` is "=", "!=", "avoids" or "contains".
    """

    variable: Word
    relation: str
    value: Expression


class Rule(NamedTuple):
    """One rule of a map, `left -> right`, with the guards after its `if`."""

    left: Side
    right: Side
    span: Span
    guards: tuple[Guard, ...] = ()
    # Whether a comma joins it to another, as only replacements may be joined.
    listed: bool = False


class LetDefinition(NamedTuple):
    """`let name = statistic`, or `let name on words = statistic`."""

    name: Word
    value: Expression
    on_words: bool = False


class FormulaDefinition(NamedTuple):
    """`formula name = ...`, or `formula name(parameters) = ...`."""

    name: Word
    parameters: tuple[Word, ...]
    value: PlacedFormula


class FamilyDefinition(NamedTuple):
    """`family name = ...`."""

    name: Word
    value: Family


class MapDefinition(NamedTuple):
    """`map name: source -> target`, and the rules below it."""

    name: Word
    source: Family
    target: Family
    rules: tuple[Rule, ...]


Definition = LetDefinition | FormulaDefinition | FamilyDefinition | MapDefinition


class Bound(NamedTuple):
    """One comparison in the range after `for`, such as `n >= 1`."""

    left: Formula
    relation: str
    right: Formula
    span: Span


class CountCondition(NamedTuple):
    """The `UD = p` or the `UD = 3` in `count(...)`."""

    statistic: Expression
    compared_with: Expression


class Measure(NamedTuple):
    """What is counted at each size, such as `count` or `popularity(UD)`.

    `kind` is "popularity", "avoidance", "classes" or "distribution", each with a statistic;
    or "count", with the conditions in its parentheses.
    """

    kind: str
    statistic: Expression | None
    values: tuple[CountCondition, ...] = ()


class Identity(NamedTuple):
    """Statistics, or maps, that are claimed to be equal on every object."""

    sides: tuple[Expression, ...]


class DistributionSide(NamedTuple):
    """One side of a `~`, with its family if it names one."""

    statistic: Expression
    family: Family | None


class Equidistribution(NamedTuple):
    """Statistics that are claimed to have the same distribution."""

    sides: tuple[DistributionSide, ...]


class SeriesClaim(NamedTuple):
    """`gf(...) = formula`."""

    measure: Measure
    formula: PlacedFormula


class SequenceClaim(NamedTuple):
    """A measure that is claimed to equal one formula in n, or a list of terms."""

    measure: Measure
    values: tuple[PlacedFormula, ...]


class EquationClaim(NamedTuple):
    """A claim with `satisfies`: an equation of the generating function, or a recurrence."""

    measure: Measure
    of_series: bool
    left: PlacedFormula
    right: PlacedFormula | None


class Correspondence(NamedTuple):
    """A claim that relates two families.

    `kind` is "bijection" or "injection", with a map; else "equal" or "equinumerous".
    """

    kind: str
    map: Side | None
    source: Family
    target: Family


class Involution(NamedTuple):
    """`involution map`."""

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
    """A whole claim as written: `"label": refute body on family for bounds`."""

    label: str | None
    refute: bool
    body: Body
    family: Family | None
    bounds: tuple[Bound, ...]
    span: Span


Statement = Definition | Assertion
