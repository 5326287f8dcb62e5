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

SOURCE, IMAGE = 0, 1
# The entries of a weight: the two sizes, and the statistic or statistics.
N, K, VALUE = 0, 1, 2
TOO_LARGE = "the grammar is too large"

# Steps by their names, and children by their places in `children`.
Spelling = tuple[str | int, ...]


class Production(NamedTuple):
    """`sides` is what it spells in the source and in the image. The image may omit a child."""

    sides: tuple[Spelling, Spelling]
    children: tuple[int, ...]
    weight: Weight = ()


@dataclass(frozen=True)
class Draft(Generic[Name]):
    """A production whose children go by names. By default the image is the source."""

    source: Spelling
    children: tuple[Name, ...] = ()
    image: Spelling | None = None
    weight: Weight = ()


Rows = Sequence[Sequence[Production]]


@dataclass(frozen=True, eq=False)
class Grammar:
    """The productions of each nonterminal; 0 is the start. Each is in some complete derivation."""

    rows: Rows

    @property
    def is_empty(self) -> bool:
        return not self.rows[0]

    @cached_property
    def edges(self) -> list[set[int]]:
        return [{child for rule in row for child in rule.children} for row in self.rows]

    def reweighted(self, weight: Callable[[Production], Weight]) -> Grammar:
        return Grammar([[rule._replace(weight=weight(rule)) for rule in row] for row in self.rows])


def plus(a: Weight, b: Weight) -> Weight:
    """The empty weight is zero."""
    return tuple(map(add, a, b)) if a and b else a or b


def written(
    start: Name, drafts: Callable[[Name], Iterable[Draft[Name]]], limits: Limits
) -> Grammar:
    """The grammar in which each name has the given productions."""
    pending: list[Draft[Name]] = []

    def children(name: Name) -> list[Name]:
        pending[:] = drafts(name)
        return [child for draft in pending for child in draft.children]

    rows, meter = [], Meter(limits, "proof", TOO_LARGE)
    for _, numbers in explore(start, children):
        meter.spend(len(pending) + 1)
        number = iter(numbers)
        rows.append(
            [
                Production(
                    (draft.source, draft.source if draft.image is None else draft.image),
                    tuple(next(number) for _ in draft.children),
                    draft.weight,
                )
                for draft in pending
            ]
        )
    return trimmed(rows, 0)


def upwards(rows: Rows) -> Iterator[tuple[int, Production]]:
    """Each production that derives something, after a production of each of its children."""
    rules = [(head, rule) for head, row in enumerate(rows) for rule in row]
    missing = [len(rule.children) for _, rule in rules]
    users: dict[int, list[int]] = {}
    for index, (_, rule) in enumerate(rules):
        for child in rule.children:
            users.setdefault(child, []).append(index)
    ready = [index for index, count in enumerate(missing) if not count]
    for index in ready:
        yield rules[index]
        for user in users.pop(rules[index][0], ()):
            missing[user] -= 1
            if not missing[user]:
                ready.append(user)


def trimmed(rows: Rows, start: int) -> Grammar:
    """Without the productions that are in no complete derivation from `start`."""
    useful: list[list[Production]] = [[] for _ in rows]
    for head, rule in upwards(rows):
        useful[head].append(rule)
    kept = []
    for head, numbers in explore(start, lambda x: (c for rule in useful[x] for c in rule.children)):
        number = iter(numbers)
        kept.append(
            [
                Production(rule.sides, tuple(next(number) for _ in rule.children), rule.weight)
                for rule in useful[head]
            ]
        )
    return Grammar(kept)
