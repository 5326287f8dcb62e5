"""Claims, with every name resolved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.formula import Bracket, Formula, Variable, variables
from patlang.algebra.formulas.phrase import Phrase, joined, stated
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.maps.map import Map
from patlang.objects.statistics.statistic import ONE, K, Linear, N, Terms, collected
from patlang.objects.statistics.term import Term
from patlang.support.errors import Span
from patlang.support.limits import Limits

# What one size costs before any object is counted, in cells: to be listed, and to be compared.
CELLS_PER_SIZE, CELLS_PER_COMPARISON = 100, 1000
MARKS = "tuvw"


def exact_value(
    formula: Formula, size: Size, limits: Limits, others: Mapping[str, int] | None = None
) -> Fraction:
    return evaluate(formula, {"n": size.n, "k": size.k or 0, **(others or {})}, limits)


def value_at(formula: Formula, size: Size, limits: Limits) -> int | None:
    """None if the value is not an integer."""
    value = exact_value(formula, size, limits)
    return value.numerator if value.denominator == 1 else None


@dataclass(frozen=True)
class Range:
    """The sizes that a claim speaks of."""

    bounds: tuple[Bracket, ...]
    limits: Limits

    def __str__(self) -> str:
        return str(self.phrase)

    @property
    def phrase(self) -> Phrase:
        return joined(", ", map(stated, self.bounds))

    def admits(self, size: Size) -> bool:
        return all(value_at(bound, size, self.limits) for bound in self.bounds)

    @property
    def fixed_k(self) -> Formula | None:
        """What k equals, if the range says."""
        return self._fixed("k", {"n"})

    def _fixed(self, name: str, others: set[str]) -> Formula | None:
        sides = [(b.left, b.right) for b in self.bounds if b.relation == "="]
        sides += [(right, left) for left, right in sides]
        return next((v for x, v in sides if x == Variable(name) and variables(v) <= others), None)

    def sizes(self, up_to: int, k: int | None) -> list[Size]:
        """In order of n, then k. `k` is the bound on it, or None if the family has none.

        A size that the range fixes is taken whatever the bound.
        """
        fixed, found, first = self.fixed_k, [], 0
        if (only := self._fixed("n", set())) is not None:
            first = up_to = max(0, value_at(only, Size(0), self.limits) or 0)
        cells = CELLS_PER_SIZE * up_to * (k or 1)
        self.limits.require("cells", cells, "the sizes asked for are too many")
        for n in range(first, up_to + 1):
            ks: list[int | None] = [None] if k is None else list(range(1, k + 1))
            if k is not None and fixed is not None:
                value = value_at(fixed, Size(n), self.limits) or 0
                ks = [value] if value > 0 else []
            found += [size for each in ks if self.admits(size := Size(n, each))]
        return found

    @property
    def caps(self) -> tuple[int, int] | None:
        """An n and a k from which on the range does not change, if it has `conditions`."""
        if (conditions := self.conditions()) is None:
            return None
        n, k = (
            max((1 + abs(own.get(ONE, 0)) for own in bounds if size in own), default=0)
            for bounds in [[{b: c for c, b in own.terms} for own in conditions]]
            for size in (N, K)
        )
        return n, k

    def excludes_below(self, start: int) -> bool:
        """Whether one of the bounds is on n alone, and shuts out every n less than `start`."""
        alone = [bound for bound in self.bounds if variables(bound) == {"n"}]
        return not any(map(Range(tuple(alone), self.limits).admits, map(Size, range(start))))

    def excludes_from(self, start: int) -> bool:
        """Whether it is known to shut out every n from `start` on. It must not speak of k."""
        last = max(start, caps[0]) if (caps := self.caps) else -1
        return start <= last < start + 1_000 and not any(
            map(self.admits, map(Size, range(start, last + 1)))
        )

    def conditions(self) -> tuple[Condition, ...] | None:
        """The range as conditions, if each of its bounds compares n or k with a number."""
        found = []
        for bound in self.bounds:
            sides = [(1, bound.left), (-1, bound.right)]
            named = [(c, side) for c, side in sides if variables(side)]
            if len(named) > 1 or any(not isinstance(side, Variable) for _, side in named):
                return None
            terms = [(c, N if side == Variable("n") else K) for c, side in named]
            for sign, side in (pair for pair in sides if pair not in named):
                if (value := value_at(side, Size(0), self.limits)) is None:
                    return None
                terms.append((sign * value, ONE))
            found.append(Condition(collected(terms), bound.relation))
        return tuple(found)


@dataclass(frozen=True)
class Sized:
    """A family whose objects of size `size` are meant when the claim is at n and k."""

    family: Family
    size: Formula | None = None

    def __str__(self) -> str:
        return str(self.phrase)

    @property
    def phrase(self) -> Phrase:
        name = self.family.name
        return Phrase(name, " size ", self.size) if self.size else Phrase(name)

    def at(self, size: Size) -> Size | None:
        """None if no object has that size."""
        n = size.n if self.size is None else value_at(self.size, size, self.family.limits)
        return None if n is None or n < 0 else Size(n, size.k)


@dataclass(frozen=True)
class Identity:
    """The sides are equal on each object of `family`, which passes through `maps` in order.

    A term inside d maps is read d maps before the end.
    """

    family: Family
    maps: tuple[Map, ...]
    sides: tuple[Linear, ...]

    @property
    def families(self) -> tuple[Family, ...]:
        return (self.family, *(map_.target for map_ in self.maps))

    def stages(self, statistic: Linear) -> list[Terms]:
        """The terms that are read on the object, on its first image, and so on."""
        return [statistic.layers.get(depth, ()) for depth in range(len(self.maps), -1, -1)]

    @property
    def differences(self) -> list[list[Terms]]:
        """The statistics that must be 0."""
        return [self.stages(self.sides[0] - side) for side in self.sides[1:]]

    @property
    def terms(self) -> list[tuple[int, Family, Term]]:
        """Those of the differences, each after its stage and the family that it is read on."""
        stages = (pair for own in self.differences for pair in enumerate(own))
        return [(at, self.families[at], term) for at, terms in stages for _, term in terms]


@dataclass(frozen=True)
class Measure:
    """`kind` is "distribution" (a count, if of nothing), "popularity", "avoidance", "classes"."""

    kind: str
    statistics: tuple[Linear, ...]
    family: Family

    def __str__(self) -> str:
        text = spell_joint(self.statistics) if self.statistics else "count"
        return text if self.kind == "distribution" else f"{self.kind}({text})"

    @property
    def variables(self) -> tuple[str, ...]:
        """Of the generating function: x marks n, y marks k, and `MARKS` the statistics."""
        count = len(self.statistics) if self.kind == "distribution" else 0
        marks = MARKS[:count] if count <= len(MARKS) else [f"t{i + 1}" for i in range(count)]
        return ("x", *["y"] * self.family.has_k, *marks)

    def on(self, family: Family) -> Measure:
        return Measure(self.kind, self.statistics, family)


Sides = Sequence[tuple[Measure, Sized]]


@dataclass(frozen=True)
class Equidistribution:
    """With no statistics, the families are equinumerous."""

    sides: tuple[tuple[tuple[Linear, ...], Sized], ...]

    @property
    def measures(self) -> Sides:
        return [(Measure("distribution", own, sized.family), sized) for own, sized in self.sides]


@dataclass(frozen=True)
class _AboutMeasure:
    measure: Measure
    size: Formula | None

    @property
    def sized(self) -> Sized:
        return Sized(self.measure.family, self.size)

    @property
    def sides(self) -> Sides:
        return [(self.measure, self.sized)]


@dataclass(frozen=True)
class SeriesClaim(_AboutMeasure):
    """The generating function is `formula`; or, if `implicit`, makes it 0 when put for G."""

    formula: Formula
    implicit: bool = False


@dataclass(frozen=True)
class RecurrenceClaim(_AboutMeasure):
    """The sides are equal when a(n) is the sequence."""

    left: Formula
    right: Formula


@dataclass(frozen=True)
class TermsClaim(_AboutMeasure):
    """The terms of a sequence, from the first size of the range on."""

    terms: tuple[Formula, ...]


@dataclass(frozen=True)
class FormulaClaim(_AboutMeasure):
    """A formula in n and k; for a distribution, also in the `names` of the statistics' values.

    `domain` has the bounds of the range that speak of those names.
    """

    formula: Formula
    names: tuple[str, ...] = ()
    domain: tuple[Bracket, ...] = ()


@dataclass(frozen=True)
class Correspondence:
    """At each size, `maps` is injective from `source` into `target`, and perhaps `onto` it."""

    maps: tuple[Map, ...]
    source: Sized
    target: Sized
    onto: bool


# Maps to apply in turn, each with the family that its argument must be in.
Route = tuple[tuple[Map, Family], ...]


@dataclass(frozen=True)
class Agreement:
    """All the routes take each object of `family` to one image. An empty one leaves it as it is."""

    family: Family
    routes: tuple[Route, ...]


Body = (
    Agreement
    | Identity
    | Equidistribution
    | SeriesClaim
    | RecurrenceClaim
    | TermsClaim
    | FormulaClaim
    | Correspondence
)


@dataclass(frozen=True)
class Claim:
    """`text` is the canonical spelling, without the label: a `Phrase`, if it has formulas."""

    label: str | None
    text: str
    refute: bool
    body: Body
    range: Range
    span: Span | None = None


def families(body: Body) -> list[Family]:
    """The families whose sizes a claim ranges over."""
    match body:
        case Identity() | Agreement():
            return [body.family]
        case Equidistribution(sides):
            return [sized.family for _, sized in sides]
        case Correspondence():
            return [body.source.family]
    return [body.sized.family]


def spell_joint(statistics: tuple[Linear, ...]) -> str:
    text = ", ".join(map(str, statistics))
    return f"({text})" if len(statistics) > 1 else text
