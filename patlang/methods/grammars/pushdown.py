"""A weighted grammar as a reader of another's images: how maps are composed.

The reader is a left-corner parser. Its state is the stack of what it still expects, and each run
on a path is one derivation of that path, with the derivation's weight.

Invariant: the stack derives exactly the ways to finish the path read so far, each once. Where
`enter` has cut it, no path of the child can get past the symbol above the cut, as that would
take it to a height that it never has. So the run inside the child does not depend on what is below.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from patlang.methods.grammars.grammar import (
    SOURCE,
    TOO_LARGE,
    VALUE,
    Grammar,
    N,
    Production,
    plus,
    upwards,
)
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.profile import Profile
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.product import Weight
from patlang.support.errors import NotApplicableError
from patlang.support.graphs import coarsest_partition, components, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter, tick

_DEEPEST = 60


class _Rest(NamedTuple):
    """What is missing of `goal` once its beginning has been read as `corner`."""

    goal: int
    corner: int


# From the top down: steps, nonterminals and rests. None stands for what `enter` has set aside.
_Stack = tuple[str | int | _Rest | None, ...]


def parses(base: Grammar, grammar: Grammar, steps: tuple[Step, ...], limits: Limits) -> Grammar:
    """A derivation for each derivation of `base` and each one of the same path in `grammar`.

    It has the n of the first and the value of the second, whose n and k must be 0. In place of k,
    each production has the number of the one of `base` that it refines, from 1 on.
    """
    numbers = count(1)
    numbered = base.reweighted(lambda rule: (rule.weight[N], next(numbers), 0))
    return intersect(numbered, SOURCE, PushdownReader(grammar, steps, limits), limits)


class PushdownReader:
    def __init__(self, grammar: Grammar, steps: tuple[Step, ...], limits: Limits) -> None:
        self.steps = steps
        self.start: _Stack = (0,)
        self.initial: Weight = (0,) * (VALUE + 1)
        self._rows = _merged(_streamlined(grammar))
        self._profile = Profile(grammar, SOURCE, steps)
        self._meter = Meter(limits, "proof", TOO_LARGE)
        self._options = cache(self._find_options)
        self._unfolded = cache(self._unfold)

    def step(self, stack: _Stack, name: str) -> Iterator[tuple[_Stack, Weight]]:
        return ((new[1:], weight) for new, weight in self._unfolded(stack) if new[:1] == (name,))

    def finish(self, stack: _Stack) -> Iterator[Weight]:
        return (weight for new, weight in self._unfolded(stack) if not new)

    def enter(self, stack: _Stack, profile: Profile, child: int) -> tuple[_Stack, _Stack | None]:
        """Cut the stack below the first symbol that would end where the child never goes."""
        height = 0
        for depth, symbol in enumerate(stack, 1):
            if symbol is None or (rise := self._rise(symbol)) is None:
                break
            height += rise
            if height < profile.dips[child] if height < 0 else height > profile.peaks[child]:
                return (*stack[:depth], None), stack[depth:]
        return stack, None

    def leave(self, stack: _Stack, aside: _Stack | None, profile: Profile, child: int) -> _Stack:
        if aside is None:
            return stack
        # A stack can grow here without end, though it is never unfolded.
        self._meter.spend((len(stack) + len(aside)) // _DEEPEST * _DEEPEST)
        return stack[:-1] + aside

    def _rise(self, symbol: str | int | _Rest) -> int | None:
        if isinstance(symbol, str):
            return self._profile.step_rises[symbol]
        rises = self._profile.rises
        if isinstance(symbol, int):
            return rises[symbol]
        whole, part = rises[symbol.goal], rises[symbol.corner]
        return None if whole is None or part is None else whole - part

    def _unfold(self, stack: _Stack) -> list[tuple[_Stack, Weight]]:
        """Each way to go on without reading, until the stack is empty or has a step on top."""
        found: list[tuple[_Stack, Weight]] = []
        pending: list[tuple[_Stack, Weight]] = [(stack, ())]
        while pending:
            stack, weight = pending.pop()
            self._meter.spend()
            if not stack or isinstance(top := stack[0], str):
                found.append((stack, weight))
            elif top is None or len(stack) > _DEEPEST:
                raise NotApplicableError("the maps cut paths in ways that do not fit together")
            else:
                pending += [(new + stack[1:], plus(weight, w)) for new, w in self._options(top)]
        return found

    def _find_options(self, top: int | _Rest) -> list[tuple[_Stack, Weight]]:
        """What can replace the top of the stack."""
        goal, corner = top if isinstance(top, _Rest) else (top, None)
        rules = [
            (head, rule) for head, _ in explore(goal, self._corners) for rule in self._rows[head]
        ]
        continued = {_corner(rule) for _, rule in rules}
        options: list[tuple[_Stack, Weight]] = []
        for head, rule in rules:
            if _corner(rule) == corner:
                spelling = rule.sides[SOURCE][corner is not None :]
                rest = tuple(x if isinstance(x, str) else rule.children[x] for x in spelling)
                # To end the goal is decided now, so that a call at the end leaves nothing behind.
                if head == goal:
                    options.append((rest, rule.weight))
                if head in continued:
                    options.append(((*rest, _Rest(goal, head)), rule.weight))
        return options

    def _corners(self, head: int) -> list[int]:
        return [corner for rule in self._rows[head] if (corner := _corner(rule)) is not None]


def _streamlined(grammar: Grammar) -> list[list[Production]]:
    """The same derivations, without what would stay on the stack and never read a step.

    That is a child whose only path is empty, and a production that spells one child alone.
    """
    silent: dict[int, Weight] = {}

    def shortened(rule: Production) -> Production:
        spelling, weight = [], rule.weight
        for x in rule.sides[SOURCE]:
            if isinstance(x, int) and rule.children[x] in silent:
                weight = plus(weight, silent[rule.children[x]])
            else:
                spelling.append(x)
        return Production((tuple(spelling), ()), rule.children, weight)

    for head, rule in upwards(grammar.rows):
        if len(grammar.rows[head]) == 1 and not (own := shortened(rule)).sides[SOURCE]:
            silent[head] = own.weight
    rows = [list(map(shortened, row)) for row in grammar.rows]
    units = [[_corner(r) if len(r.sides[SOURCE]) == 1 else None for r in row] for row in rows]
    for group in components([[x for x in row if x is not None] for row in units]):
        for head in group:
            rows[head] = [
                own._replace(weight=plus(rule.weight, own.weight)) if inlined else own
                for rule, unit in zip(rows[head], units[head], strict=True)
                for inlined in [unit is not None and unit not in group]
                for own in (rows[unit or 0] if inlined else [rule])
            ]
    return rows


def _merged(rows: list[list[Production]]) -> list[list[Production]]:
    """Nonterminals with the same productions, up to such nonterminals, become the first of them."""
    spelt = [
        [
            (
                tuple(x if isinstance(x, str) else rule.children[x] for x in rule.sides[SOURCE]),
                rule.weight,
            )
            for rule in row
        ]
        for row in rows
    ]

    def signature(head: int, block: list[int]) -> Hashable:
        tick()
        renamed = (
            (tuple(x if isinstance(x, str) else block[x] for x in side), weight)
            for side, weight in spelt[head]
        )
        return frozenset(Counter(renamed).items())

    edges = [{x for side, _ in row for x in side if isinstance(x, int)} for row in spelt]
    blocks = coarsest_partition([0] * len(rows), list(map(list, edges)), signature)
    earliest: dict[int, int] = {}
    first = [earliest.setdefault(block, head) for head, block in enumerate(blocks)]
    return [
        [rule._replace(children=tuple(first[child] for child in rule.children)) for rule in row]
        for row in rows
    ]


def _corner(rule: Production) -> int | None:
    """The nonterminal with which a production begins, if it does."""
    spelling = rule.sides[SOURCE]
    return rule.children[spelling[0]] if spelling and isinstance(spelling[0], int) else None
