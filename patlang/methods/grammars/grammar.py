"""Weighted synchronous grammars: each derivation spells a path and its image, and has a weight."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add
from typing import Generic, NamedTuple, TypeVar

from patlang.objects.patterns.product import Weight
from patlang.support.graphs import explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

Name = TypeVar("Name", bound=Hashable)
Part = TypeVar("Part")

# The two sides of a production.
SOURCE = 0
IMAGE = 1
# The entries of a weight: the two sizes, and the statistic or the first of the statistics.
N = 0
K = 1
VALUE = 2
TOO_LARGE = "the grammar is too large"

# Steps by their names, and children by their slots, which are their indices in `children`.
Spelling = tuple[str | int, ...]


class Production(NamedTuple):
    """A production, without its head. The weight of a derivation is the sum of its productions'.

    With the children (A, B), the spelling ("U", 1, "D", 0) stands for U B D A.
    """

    # What it spells in the source and in the image. The image may omit a child.
    sides: tuple[Spelling, Spelling]
    children: tuple[int, ...]
    weight: Weight = ()


@dataclass(frozen=True)
class ProductionDraft(Generic[Name]):
    """A production whose children go by names, not numbers. By default the image is the source."""

    source: Spelling
    children: tuple[Name, ...] = ()
    image: Spelling | None = None
    weight: Weight = ()


# A row for each nonterminal, which holds its productions.
Rows = Sequence[Sequence[Production]]


@dataclass(frozen=True, eq=False)
class Grammar:
    """A grammar whose nonterminals are numbers, of which 0 is the start.

    Invariant: each production is in some complete derivation.
    """

    rows: Rows

    @property
    def is_empty(self) -> bool:
        """Whether it has no derivation."""
        return not self.rows[0]

    @cached_property
    def edges(self) -> list[set[int]]:
        """For each nonterminal, the children of its productions."""
        return [{child for production in row for child in production.children} for row in self.rows]

    def with_weights(self, weight_of: Callable[[Production], Weight]) -> Grammar:
        """The same grammar with new weights, which are asked for in the order of the rows."""
        return Grammar(
            [
                [production._replace(weight=weight_of(production)) for production in row]
                for row in self.rows
            ]
        )


def add_weights(first: Weight, second: Weight) -> Weight:
    """The sum of two weights. The empty weight is zero."""
    if not first:
        return second
    if not second:
        return first
    return tuple(map(add, first, second))


def build_grammar(
    start: Name, drafts: Callable[[Name], Iterable[ProductionDraft[Name]]], limits: Limits
) -> Grammar:
    """The grammar of the names that are reached from `start`, with the productions `drafts`."""
    latest_drafts: list[ProductionDraft[Name]] = []

    def children_of(name: Name) -> list[Name]:
        latest_drafts[:] = drafts(name)
        return [child for draft in latest_drafts for child in draft.children]

    rows = []
    meter = Meter(limits, "proof", TOO_LARGE)
    for _, child_numbers in explore(start, children_of):
        meter.spend(len(latest_drafts) + 1)
        numbers = iter(child_numbers)
        row = []
        for draft in latest_drafts:
            image = draft.source if draft.image is None else draft.image
            children = tuple(next(numbers) for _ in draft.children)
            row.append(Production((draft.source, image), children, draft.weight))
        rows.append(row)
    return trim_grammar(rows, 0)


def productions_bottom_up(rows: Rows) -> Iterator[tuple[int, Production]]:
    """Each production that derives something, with its head, after one of each of its children."""
    productions = [(head, production) for head, row in enumerate(rows) for production in row]
    missing_children = [len(production.children) for _, production in productions]
    waiting_for: dict[int, list[int]] = {}
    for number, (_, production) in enumerate(productions):
        for child in production.children:
            waiting_for.setdefault(child, []).append(number)
    ready = [number for number, missing in enumerate(missing_children) if not missing]
    for number in ready:
        yield productions[number]
        head, _ = productions[number]
        for waiting in waiting_for.pop(head, ()):
            missing_children[waiting] -= 1
            if not missing_children[waiting]:
                ready.append(waiting)


def options_with_newest(known: Sequence[list[Part]], slot: int) -> list[list[Part]]:
    """The options for each child of a production, now that the list at `slot` has a new last part.

    The product of the options is the choices that use the new part at `slot` and at no earlier
    slot. So each choice is made once: if both children of a production have the list [a, b], then
    slot 0 gives (b, a) and (b, b), and slot 1 gives (a, b).
    """
    grown = known[slot]
    earlier = (parts[:-1] if parts is grown else parts for parts in known[:slot])
    return [*earlier, grown[-1:], *known[slot + 1 :]]


def trim_grammar(rows: Rows, start: int) -> Grammar:
    """The grammar of the productions that are in a complete derivation from `start`, renumbered."""
    productive: list[list[Production]] = [[] for _ in rows]
    for head, production in productions_bottom_up(rows):
        productive[head].append(production)

    def children_of(head: int) -> Iterator[int]:
        return (child for production in productive[head] for child in production.children)

    new_rows = []
    for head, child_numbers in explore(start, children_of):
        numbers = iter(child_numbers)
        new_rows.append(
            [
                Production(sides, tuple(next(numbers) for _ in children), weight)
                for sides, children, weight in productive[head]
            ]
        )
    return Grammar(new_rows)
