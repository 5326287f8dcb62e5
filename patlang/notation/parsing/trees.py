"""The tree of a statement as written: a definition or a claim."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from patlang.algebra.formulas.formula import SERIES, Formula
from patlang.algebra.formulas.phrase import Phrase
from patlang.notation.parsing.expression import Expression, WordNode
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


class FamilyNode(NamedTuple):
    """A family as written, such as `dyck avoiding UUU size 2n`."""

    name: WordNode
    arguments: tuple[Argument, ...] | None
    restrictions: tuple[Restriction, ...]
    size: PlacedFormula | None
    span: Span
    # The step of `heights of U in ...`.
    marked_step: WordNode | None = None
    # What stands in parentheses in place of the name, which is then that of the innermost family.
    enclosed: FamilyNode | None = None


class SymbolNode(NamedTuple):
    """Steps or a variable on one side of a rule."""

    word: WordNode
    power: int


class Application(NamedTuple):
    """A map applied to an argument, such as `reverse(a)`."""

    name: WordNode
    argument: RuleSide


# One side of a rule, or a composition of maps.
RuleSide = tuple[SymbolNode | Application, ...]


class GuardNode(NamedTuple):
    """A condition on a variable of a rule, such as `a avoids UU`.

    `relation` is "=", "!=", "avoids" or "contains".
    """

    variable: WordNode
    relation: str
    operand: Expression


class RuleNode(NamedTuple):
    """One rule of a map, `left -> right`, with the guards after its `if`."""

    left: RuleSide
    right: RuleSide
    span: Span
    guards: tuple[GuardNode, ...] = ()
    # Whether a comma joins it to another, as only replacements may be joined.
    has_comma: bool = False


class LetDefinition(NamedTuple):
    """`let name = statistic`, or `let name on words = statistic`."""

    name: WordNode
    statistic: Expression
    on_words: bool = False


class FormulaDefinition(NamedTuple):
    """`formula name = ...`, or `formula name(parameters) = ...`."""

    name: WordNode
    parameters: tuple[WordNode, ...]
    body: PlacedFormula


class FamilyDefinition(NamedTuple):
    """`family name = ...`."""

    name: WordNode
    family: FamilyNode


class MapDefinition(NamedTuple):
    """`map name: source -> target`, and the rules below it."""

    name: WordNode
    source: FamilyNode
    target: FamilyNode
    rules: tuple[RuleNode, ...]


class DefinitionWithParameters(NamedTuple):
    """`let name(i) = ...` or `family name(d) = ...`. `parse_at` gives its tree at some values."""

    keyword: str
    name: WordNode
    parameters: tuple[str, ...]
    parse_at: Callable[[Mapping[str, int]], Statement]


DefinitionNode = (
    LetDefinition | FormulaDefinition | FamilyDefinition | MapDefinition | DefinitionWithParameters
)


class BoundNode(NamedTuple):
    """One comparison in the range after `for`, such as `n >= 1`."""

    left: Formula
    relation: str
    right: Formula
    span: Span


class CountCondition(NamedTuple):
    """The `UD = p` or the `UD = 3` in `count(...)`."""

    statistic: Expression
    compared_with: Expression


class MeasureNode(NamedTuple):
    """What is counted at each size, such as `count` or `popularity(UD)`.

    `kind` is "popularity", "avoidance", "classes", "mean", "variance" or "distribution", each with
    a statistic; or "count", with the conditions in its parentheses.
    """

    kind: str
    statistic: Expression | None
    conditions: tuple[CountCondition, ...] = ()


class IdentityNode(NamedTuple):
    """Statistics, or maps, that are claimed to be equal on every object."""

    sides: tuple[Expression, ...]


class DistributionSide(NamedTuple):
    """One side of a `~`, with its family if it names one."""

    statistic: Expression
    family: FamilyNode | None


class EquidistributionNode(NamedTuple):
    """Statistics that are claimed to have the same distribution."""

    sides: tuple[DistributionSide, ...]


class SeriesClaimNode(NamedTuple):
    """`gf(...) = formula`."""

    measure: MeasureNode
    formula: PlacedFormula


class SequenceClaimNode(NamedTuple):
    """A measure that is claimed to equal one formula in n, or a list of terms."""

    measure: MeasureNode
    terms: tuple[PlacedFormula, ...]


class AsymptoticClaimNode(NamedTuple):
    """`measure ~ formula`."""

    measure: MeasureNode
    formula: PlacedFormula


class EquationClaimNode(NamedTuple):
    """A claim with `satisfies`: an equation of the generating function, or a recurrence.

    `unknown` is the letter of the series, and `written_at` the variables after it, as in A(x).
    """

    measure: MeasureNode
    of_series: bool
    left: PlacedFormula
    right: PlacedFormula | None
    unknown: str = SERIES
    written_at: tuple[str, ...] = ()


class SequenceTermNode(NamedTuple):
    """A sequence times a coefficient, with a sign; or, if there is no measure, just a formula."""

    sign: int
    coefficient: Formula
    measure: MeasureNode | None


class RelationSideNode(NamedTuple):
    """One side of a relation between sequences, with its family if it names one."""

    terms: tuple[SequenceTermNode, ...]
    family: FamilyNode | None
    span: Span


class RelationNode(NamedTuple):
    """Sums of sequences that are claimed to be equal at every size."""

    sides: tuple[RelationSideNode, ...]


class CorrespondenceNode(NamedTuple):
    """A claim that relates two families.

    `kind` is "bijection" or "injection", with a map; else "equal" or "equinumerous".
    """

    kind: str
    map: RuleSide | None
    source: FamilyNode
    target: FamilyNode


class InvolutionNode(NamedTuple):
    """`involution map`."""

    map: RuleSide


BodyNode = (
    InvolutionNode
    | IdentityNode
    | EquidistributionNode
    | SeriesClaimNode
    | SequenceClaimNode
    | AsymptoticClaimNode
    | EquationClaimNode
    | RelationNode
    | CorrespondenceNode
)


def is_about_series(body: BodyNode) -> bool:
    """Whether the claim is about a generating function."""
    if isinstance(body, EquationClaimNode):
        return body.of_series
    return isinstance(body, SeriesClaimNode)


class NameDefinition(NamedTuple):
    """A name after `where`, with its chain of formulas, and the equation after its `satisfies`."""

    name: WordNode
    parameters: tuple[WordNode, ...]
    formulas: tuple[PlacedFormula, ...]
    equation: tuple[PlacedFormula, PlacedFormula] | None


class ClaimParameters(NamedTuple):
    """The parameters of a claim, its text with their letters, and its tree at some values."""

    names: tuple[str, ...]
    text: Phrase
    parse_at: Callable[[Mapping[str, int]], Statement]


class Assertion(NamedTuple):
    """A whole claim as written: `"label": refute body on family for bounds`."""

    label: str | None
    refute: bool
    body: BodyNode
    family: FamilyNode | None
    bounds: tuple[BoundNode, ...]
    span: Span
    # The rest of a chain, each of which may stand in place of the body's right side.
    later_formulas: tuple[PlacedFormula, ...] = ()
    names: tuple[NameDefinition, ...] = ()
    # If it has parameters, only its label and its range can be read from this tree.
    parameters: ClaimParameters | None = None


Statement = DefinitionNode | Assertion
