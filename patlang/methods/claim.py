"""Claims, with every name resolved: what `notation` hands to the methods.

A `Claim` has a body, which says what is claimed, and a range, which says at which sizes.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.formula import Addition, Bracket, Formula, Variable, plus, variables
from patlang.algebra.formulas.phrase import Phrase, join_phrases, relation_phrase
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.maps.map import Map
from patlang.objects.statistics.products import ProductTerm
from patlang.objects.statistics.statistic import (
    ONE,
    K,
    LinearStatistic,
    N,
    Terms,
    collect_like_terms,
)
from patlang.objects.statistics.term import Term
from patlang.support.errors import Span
from patlang.support.limits import Limits

# What one size costs before any object is counted, in cells: to be listed, and to be compared.
CELLS_PER_SIZE = 100
CELLS_PER_COMPARISON = 1000
# The variables that mark the statistics in a generating function.
STATISTIC_VARIABLES = "tuvw"
# The kinds of measure whose terms are quotients of those of others.
MOMENTS = ("mean", "variance")
# To show that a range has ended, at most so many values of n are tried.
_MOST_SIZES_TRIED = 1_000


def exact_value(
    formula: Formula, size: Size, limits: Limits, others: Mapping[str, int] | None = None
) -> Fraction:
    """The value of a formula at a size. `others` gives the variables besides n and k."""
    return evaluate(formula, {"n": size.n, "k": size.k or 0, **(others or {})}, limits)


def integer_value(formula: Formula, size: Size, limits: Limits) -> int | None:
    """The value of a formula at a size, or None if that is not an integer."""
    fraction = exact_value(formula, size, limits)
    return fraction.numerator if fraction.denominator == 1 else None


class RangeThresholds(NamedTuple):
    """An n and a k from which on a range admits either every value or none."""

    n: int
    k: int


@dataclass(frozen=True)
class SizeRange:
    """The sizes that a claim speaks of: those at which all the `bounds` after `for` hold."""

    bounds: tuple[Bracket, ...]
    limits: Limits

    def __str__(self) -> str:
        return str(self.phrase)

    @property
    def phrase(self) -> Phrase:
        return join_phrases(", ", map(relation_phrase, self.bounds))

    def admits(self, size: Size) -> bool:
        """Whether the size is in the range."""
        return all(integer_value(bound, size, self.limits) for bound in self.bounds)

    @property
    def fixed_k(self) -> Formula | None:
        """The formula in n that k equals, if the range has a bound such as k = n + 1."""
        return self._equated_with("k", allowed={"n"})

    def _equated_with(self, name: str, allowed: set[str]) -> Formula | None:
        """The formula that a bound sets the variable equal to, if it has only allowed variables."""
        equations = [(bound.left, bound.right) for bound in self.bounds if bound.relation == "="]
        equations += [(right, left) for left, right in equations]
        for left, right in equations:
            if left == Variable(name) and variables(right) <= allowed:
                return right
        return None

    def sizes(self, up_to: int, k: int | None) -> list[Size]:
        """The sizes of the range with n at most `up_to`, in order of n and then of k.

        `k` is the bound on k, or None if the family has no k. An n or a k that the range fixes is
        taken whatever the bound.
        """
        fixed_k = self.fixed_k
        fixed_n = self._equated_with("n", allowed=set())
        first = 0
        if fixed_n is not None:
            first = up_to = max(0, integer_value(fixed_n, Size(0), self.limits) or 0)
        cells = CELLS_PER_SIZE * up_to * (k or 1)
        self.limits.require("cells", cells, "the sizes asked for are too many")
        sizes: list[Size] = []
        for n in range(first, up_to + 1):
            if k is None:
                candidates = [Size(n)]
            elif fixed_k is None:
                candidates = [Size(n, j) for j in range(1, k + 1)]
            else:
                only_k = integer_value(fixed_k, Size(n), self.limits) or 0
                candidates = [Size(n, only_k)] if only_k > 0 else []
            sizes += filter(self.admits, candidates)
        return sizes

    @property
    def thresholds(self) -> RangeThresholds | None:
        """An n and a k from which on the range does not change. None if it has no `conditions`."""
        conditions = self.conditions()
        if conditions is None:
            return None
        n = k = 0
        for condition in conditions:
            coefficients = {term: coefficient for coefficient, term in condition.terms}
            threshold = 1 + abs(coefficients.get(ONE, 0))
            if N in coefficients:
                n = max(n, threshold)
            if K in coefficients:
                k = max(k, threshold)
        return RangeThresholds(n, k)

    def first_n(self, has_k: bool) -> int:
        """An n below which the range has no size: its first, unless that is late or needs a k."""
        bounds = tuple(bound for bound in self.bounds if not has_k or variables(bound) == {"n"})
        range_of_n = SizeRange(bounds, self.limits)
        admitted = (n for n in range(_MOST_SIZES_TRIED) if range_of_n.admits(Size(n)))
        return next(admitted, _MOST_SIZES_TRIED)

    def excludes_below(self, start: int) -> bool:
        """Whether the bounds that are on n alone shut out every n less than `start`."""
        bounds_on_n = tuple(bound for bound in self.bounds if variables(bound) == {"n"})
        range_of_n = SizeRange(bounds_on_n, self.limits)
        return not any(range_of_n.admits(Size(n)) for n in range(start))

    def excludes_from(self, start: int) -> bool:
        """Whether it is known to shut out every n from `start` on. It must not speak of k."""
        thresholds = self.thresholds
        if thresholds is None:
            return False
        last = max(start, thresholds.n)
        if last >= start + _MOST_SIZES_TRIED:
            return False
        return not any(self.admits(Size(n)) for n in range(start, last + 1))

    def conditions(self) -> tuple[Condition, ...] | None:
        """The range as conditions on objects. None unless each bound compares n or k with a number.

        For example, n >= 3 becomes the condition n - 3 >= 0.
        """
        conditions = []
        for bound in self.bounds:
            condition = self._as_condition(bound)
            if condition is None:
                return None
            conditions.append(condition)
        return tuple(conditions)

    def _as_condition(self, bound: Bracket) -> Condition | None:
        """A bound as a condition on objects; or None, unless it compares n or k with an integer.

        A bound between two integers is a condition too.
        """
        signed_sides = [(1, bound.left), (-1, bound.right)]
        varying = [(sign, side) for sign, side in signed_sides if variables(side)]
        constant = [(sign, side) for sign, side in signed_sides if not variables(side)]
        if len(varying) > 1 or any(not isinstance(side, Variable) for _, side in varying):
            return None
        terms = [(sign, N if side == Variable("n") else K) for sign, side in varying]
        for sign, side in constant:
            number = integer_value(side, Size(0), self.limits)
            if number is None:
                return None
            terms.append((sign * number, ONE))
        return Condition(collect_like_terms(terms), bound.relation)


@dataclass(frozen=True)
class SizedFamily:
    """A family with the size that its objects have when the claim is at n and k.

    `size` is a formula such as 2n + 1, or None for n itself.
    """

    family: Family
    size: Formula | None = None

    def __str__(self) -> str:
        return str(self.phrase)

    @property
    def phrase(self) -> Phrase:
        name = self.family.name
        return Phrase(name, " size ", self.size) if self.size else Phrase(name)

    def object_size(self, size: Size) -> Size | None:
        """The size of the objects at a size of the claim. None if it is negative or a fraction."""
        n = size.n if self.size is None else integer_value(self.size, size, self.family.limits)
        return None if n is None or n < 0 else Size(n, size.k)


class StagedTerm(NamedTuple):
    """A term of an identity, which is read on an object of `family` after `stage` maps."""

    stage: int
    family: Family
    term: Term


@dataclass(frozen=True)
class Identity:
    """The claim that the `sides` are equal on each object of `family`.

    The object passes through `maps` in order, and stage i is its image after i of them. A term
    inside d maps is read d maps before the end. So in f(UD) = UU, the term UD is read on the
    object, and UU on its image.
    """

    family: Family
    maps: tuple[Map, ...]
    sides: tuple[LinearStatistic, ...]

    @property
    def families(self) -> tuple[Family, ...]:
        """The family of each stage."""
        return (self.family, *(map_.target for map_ in self.maps))

    def terms_by_stage(self, statistic: LinearStatistic) -> list[Terms]:
        """The terms that are read on the object, on its first image, and so on."""
        return [statistic.layers.get(depth, ()) for depth in range(len(self.maps), -1, -1)]

    @property
    def differences(self) -> list[list[Terms]]:
        """The statistics that must be 0: the first side less each other side, stage by stage."""
        return [self.terms_by_stage(self.sides[0] - side) for side in self.sides[1:]]

    @property
    def terms(self) -> list[StagedTerm]:
        """The terms of all the `differences`."""
        families = self.families
        staged_terms: list[StagedTerm] = []
        for difference in self.differences:
            for stage, terms in enumerate(difference):
                staged_terms += [StagedTerm(stage, families[stage], term) for _, term in terms]
        return staged_terms


@dataclass(frozen=True)
class Measure:
    """What is counted on a family at each size.

    `kind` is "distribution", "popularity", "avoidance" or "classes". The distribution of no
    statistics is the number of objects. A measure of one of the `MOMENTS` has no table or series
    of its own, but is worked out from its `power_sums`.
    """

    kind: str
    statistics: tuple[LinearStatistic, ...]
    family: Family

    def __str__(self) -> str:
        text = spell_joint(self.statistics) if self.statistics else "count"
        return text if self.kind == "distribution" else f"{self.kind}({text})"

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables of the generating function: x marks n, y marks k, the rest statistics."""
        of_size = ("x", "y") if self.family.has_k else ("x",)
        count = len(self.statistics) if self.kind == "distribution" else 0
        if count <= len(STATISTIC_VARIABLES):
            return (*of_size, *STATISTIC_VARIABLES[:count])
        return (*of_size, *(f"t{i + 1}" for i in range(count)))

    @property
    def power_sums(self) -> tuple[Measure, ...]:
        """For a mean, the count and the popularity; for a variance, also the popularity of the
        square. For any other measure, just itself.
        """
        if self.kind not in MOMENTS:
            return (self,)
        (statistic,) = self.statistics
        sums = [
            Measure("distribution", (), self.family),
            Measure("popularity", (statistic,), self.family),
        ]
        if self.kind == "variance":
            product = ProductTerm((statistic, statistic))
            square = LinearStatistic(((1, product),), statistic.on_words)
            sums.append(Measure("popularity", (square,), self.family))
        return tuple(sums)

    def on(self, family: Family) -> Measure:
        """The same measure on another family."""
        return Measure(self.kind, self.statistics, family)


class MeasuredSide(NamedTuple):
    """One side of a claim about numbers: what is counted, and on the objects of which size."""

    measure: Measure
    sized: SizedFamily


Sides = Sequence[MeasuredSide]


@dataclass(frozen=True)
class Equidistribution:
    """The claim that each side's statistics have the same joint distribution on its family.

    With no statistics, it says that the families are equinumerous.
    """

    sides: tuple[tuple[tuple[LinearStatistic, ...], SizedFamily], ...]

    @property
    def measures(self) -> Sides:
        """The distribution on each side."""
        return [
            MeasuredSide(Measure("distribution", statistics, sized.family), sized)
            for statistics, sized in self.sides
        ]


@dataclass(frozen=True)
class _AboutMeasure:
    """A claim about one measure, on the objects of size `size`, or of size n if that is None."""

    measure: Measure
    size: Formula | None

    @property
    def sized(self) -> SizedFamily:
        return SizedFamily(self.measure.family, self.size)

    @property
    def sides(self) -> Sides:
        return [MeasuredSide(self.measure, self.sized)]


@dataclass(frozen=True)
class SeriesClaim(_AboutMeasure):
    """The claim that the generating function is `formula`.

    If it is `implicit`, the claim is that `formula` is 0 when the function is put for G.
    """

    formula: Formula
    implicit: bool = False


@dataclass(frozen=True)
class RecurrenceClaim(_AboutMeasure):
    """The claim that `left` equals `right` when a(n) is the measure's sequence."""

    left: Formula
    right: Formula


@dataclass(frozen=True)
class AsymptoticClaim(_AboutMeasure):
    """The claim that the sequence divided by `formula` tends to 1 as n grows."""

    formula: Formula


@dataclass(frozen=True)
class TermsClaim(_AboutMeasure):
    """The claim that a sequence has these terms, from the first size of the range on."""

    terms: tuple[Formula, ...]


@dataclass(frozen=True)
class FormulaClaim(_AboutMeasure):
    """The claim that the measure is given by a formula in n and k.

    For a distribution, the formula also has the `names` of the statistics' values, and `domain` has
    the bounds of the range that speak of those names.
    """

    formula: Formula
    names: tuple[str, ...] = ()
    domain: tuple[Bracket, ...] = ()


class SequenceTerm(NamedTuple):
    """A measure with one number at each size, times a formula in n and k."""

    coefficient: Formula
    measure: Measure


class RelationSide(NamedTuple):
    """One side of a relation: `free_part` plus the `sequences`, which are counted on `sized`."""

    sequences: tuple[SequenceTerm, ...]
    free_part: Addition
    sized: SizedFamily
    text: Phrase


@dataclass(frozen=True)
class SequenceRelation:
    """The claim that at each size the `sides` are equal, as far as they have a value there."""

    sides: tuple[RelationSide, ...]

    @property
    def counted(self) -> Sides:
        """The sequences of integers from which the sides are worked out, each once."""
        counted = (
            MeasuredSide(part, side.sized)
            for side in self.sides
            for term in side.sequences
            for part in term.measure.power_sums
        )
        return list(dict.fromkeys(counted))

    @property
    def has_moments(self) -> bool:
        return any(term.measure.kind in MOMENTS for side in self.sides for term in side.sequences)

    @property
    def formulas(self) -> Formula:
        """The sum of all the coefficients and free parts, in which to look at their parts."""
        coefficients = (term.coefficient for side in self.sides for term in side.sequences)
        return plus(*coefficients, *(side.free_part for side in self.sides))


@dataclass(frozen=True)
class Correspondence:
    """The claim that at each size `maps` is injective from `source` into `target`, or `onto` it.

    With no maps, it says that the two families have the same objects.
    """

    maps: tuple[Map, ...]
    source: SizedFamily
    target: SizedFamily
    onto: bool


# Maps to apply in turn, each with the family that its argument must be in.
Route = tuple[tuple[Map, Family], ...]


@dataclass(frozen=True)
class Agreement:
    """The claim that all the routes take each object of `family` to one image.

    An empty route leaves the object as it is, so an involution is the agreement of (f, f) and ().
    """

    family: Family
    routes: tuple[Route, ...]


class Instance(NamedTuple):
    """What a claim with parameters says at one choice of their `values`."""

    values: Mapping[str, int]
    claim: Claim


@dataclass(frozen=True, eq=False)
class ForEachValue:
    """A claim with parameters. If some of them are `endless`, it says more than its `instances`."""

    instances: tuple[Instance, ...]
    endless: tuple[str, ...]


class Equality(NamedTuple):
    """What a definition after `where` claims of its name: that `gap` is 0, as `text` says.

    In n, that is claimed within the range; or, for a function, `is_everywhere` from 0 on.
    Without `variables`, the gap is the difference of two real constants of an asymptotic claim.
    """

    text: Phrase
    gap: Formula
    variables: tuple[str, ...]
    is_everywhere: bool


@dataclass(frozen=True)
class Chain:
    """The claim that the `equalities` hold, and the `links`, one for each formula of a chain."""

    links: tuple[Claim, ...]
    equalities: tuple[Equality, ...]


ClaimBody = (
    Agreement
    | Identity
    | Equidistribution
    | SeriesClaim
    | RecurrenceClaim
    | AsymptoticClaim
    | TermsClaim
    | FormulaClaim
    | SequenceRelation
    | ForEachValue
    | Chain
    | Correspondence
)


@dataclass(frozen=True)
class Claim:
    """A statement to be judged: its `body` is said to hold at every size in its `range`."""

    label: str | None
    # The canonical spelling, without the label. It is a `Phrase` if it has formulas.
    text: str
    # Whether the user expects the claim to be false.
    refute: bool
    body: ClaimBody
    range: SizeRange
    span: Span | None = None


def families_of_claim(body: ClaimBody) -> list[Family]:
    """The families whose sizes a claim ranges over."""
    match body:
        case Identity() | Agreement():
            return [body.family]
        case Equidistribution(sides):
            return [sized.family for _, sized in sides]
        case ForEachValue(instances):
            return [family for _, claim in instances for family in families_of_claim(claim.body)]
        case Chain(links):
            return families_of_claim(links[0].body)
        case SequenceRelation():
            return [sized.family for _, sized in body.counted]
        case Correspondence():
            return [body.source.family]
    return [body.sized.family]


def ranges_over_k(claim: Claim) -> bool:
    """Whether the sizes of the claim have a k as well as an n."""
    return any(family.has_k for family in families_of_claim(claim.body))


def spell_joint(statistics: tuple[LinearStatistic, ...]) -> str:
    """The statistics of a joint distribution as text: `UD`, or `(UD, UU)`."""
    text = ", ".join(map(str, statistics))
    return f"({text})" if len(statistics) > 1 else text
