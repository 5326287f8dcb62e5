"""A weighted grammar as a reader of another's images: how maps are composed.

The reader is a left-corner parser. Its state is the stack of what it still expects, and each run
on a path is one derivation of that path, with the derivation's weight. The corner of a production
is the nonterminal with which it begins, if it begins with one.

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
    Spelling,
    add_weights,
    productions_bottom_up,
)
from patlang.methods.grammars.height_bounds import HeightBounds
from patlang.methods.grammars.intersect import intersect
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.product import Weight
from patlang.support.errors import NotApplicableError
from patlang.support.graphs import coarsest_partition, explore, strongly_connected_components
from patlang.support.limits import Limits
from patlang.support.meter import Meter, tick

# A stack that gets deeper than this is taken to grow without end.
_DEEPEST_STACK = 60


class _Remainder(NamedTuple):
    """What is missing of `goal` once its beginning has been read as `corner`."""

    goal: int
    corner: int


# From the top down: steps, nonterminals and remainders. None stands for what `enter` has set aside.
_Stack = tuple[str | int | _Remainder | None, ...]


def joint_parses(
    base: Grammar, grammar: Grammar, steps: tuple[Step, ...], limits: Limits
) -> Grammar:
    """A derivation for each pair of derivations of one path, in `base` and `grammar`.

    It has the n of the first and the value of the second, whose n and k must be 0. In place of k,
    each production has the number of the one of `base` that it refines, from 1 on.
    """
    numbers = count(1)
    numbered = base.with_weights(lambda production: (production.weight[N], next(numbers), 0))
    return intersect(numbered, SOURCE, PushdownReader(grammar, steps, limits), limits)


class PushdownReader:
    """A `Reader` whose runs on a path are the derivations of that path in a grammar."""

    def __init__(self, grammar: Grammar, steps: tuple[Step, ...], limits: Limits) -> None:
        self.steps = steps
        self.start: _Stack = (0,)
        self.initial: Weight = (0,) * (VALUE + 1)
        self._rows = _merge_equal_nonterminals(_inline_units(_drop_empty_children(grammar)))
        self._profile = HeightBounds(grammar, SOURCE, steps)
        self._meter = Meter(limits, "proof", TOO_LARGE)
        self._replacements = cache(self._find_replacements)
        self._expansions = cache(self._find_expansions)

    def step(self, stack: _Stack, name: str) -> Iterator[tuple[_Stack, Weight]]:
        for expansion, weight in self._expansions(stack):
            if expansion and expansion[0] == name:
                yield expansion[1:], weight

    def finish(self, stack: _Stack) -> Iterator[Weight]:
        return (weight for expansion, weight in self._expansions(stack) if not expansion)

    def enter(
        self, stack: _Stack, profile: HeightBounds, child: int
    ) -> tuple[_Stack, _Stack | None]:
        """Cut the stack below the first symbol that would end where the child never goes."""
        height = 0
        for depth, symbol in enumerate(stack, 1):
            rise = None if symbol is None else self._rise(symbol)
            if rise is None:
                break
            height += rise
            if height < 0:
                is_out_of_reach = height < profile.dips[child]
            else:
                is_out_of_reach = height > profile.peaks[child]
            if is_out_of_reach:
                return (*stack[:depth], None), stack[depth:]
        return stack, None

    def leave(
        self, stack: _Stack, aside: _Stack | None, profile: HeightBounds, child: int
    ) -> _Stack:
        """The stack after the child, with the part that `enter` cut off put back below it."""
        if aside is None:
            return stack
        # A stack can grow here without end, though it is never expanded. So a deep one is charged.
        self._meter.spend((len(stack) + len(aside)) // _DEEPEST_STACK * _DEEPEST_STACK)
        return stack[:-1] + aside

    def _rise(self, symbol: str | int | _Remainder) -> int | None:
        """The rise of all that a symbol of the stack derives, or None if that varies."""
        if isinstance(symbol, str):
            return self._profile.step_rises[symbol]
        rises = self._profile.rises
        if isinstance(symbol, int):
            return rises[symbol]
        goal_rise = rises[symbol.goal]
        corner_rise = rises[symbol.corner]
        return None if goal_rise is None or corner_rise is None else goal_rise - corner_rise

    def _find_expansions(self, stack: _Stack) -> list[tuple[_Stack, Weight]]:
        """Each way to go on without reading, until the stack is empty or has a step on top."""
        expansions: list[tuple[_Stack, Weight]] = []
        pending: list[tuple[_Stack, Weight]] = [(stack, ())]
        while pending:
            stack, weight = pending.pop()
            self._meter.spend()
            if not stack or isinstance(top := stack[0], str):
                expansions.append((stack, weight))
            elif top is None or len(stack) > _DEEPEST_STACK:
                raise NotApplicableError("the maps cut paths in ways that do not fit together")
            else:
                for replacement, added_weight in self._replacements(top):
                    pending.append((replacement + stack[1:], add_weights(weight, added_weight)))
        return expansions

    def _find_replacements(self, top: int | _Remainder) -> list[tuple[_Stack, Weight]]:
        """What can replace the top of the stack, each with its weight.

        It is the rest of a production that begins with the corner just read, or with no corner if
        none has been read. The production's head either is the goal, or is the next corner.
        """
        goal, corner = top if isinstance(top, _Remainder) else (top, None)
        productions = [
            (head, production)
            for head, _ in explore(goal, self._corners)
            for production in self._rows[head]
        ]
        corners = {_corner(production) for _, production in productions}
        replacements: list[tuple[_Stack, Weight]] = []
        for head, production in productions:
            if _corner(production) != corner:
                continue
            symbols = _source_symbols(production)
            rest = symbols if corner is None else symbols[1:]
            # To end the goal is decided now, so that a call at the end leaves nothing behind.
            if head == goal:
                replacements.append((rest, production.weight))
            if head in corners:
                replacements.append(((*rest, _Remainder(goal, head)), production.weight))
        return replacements

    def _corners(self, head: int) -> list[int]:
        """The nonterminals with which the productions of `head` begin."""
        return [corner for corner in map(_corner, self._rows[head]) if corner is not None]


def _corner(production: Production) -> int | None:
    """The nonterminal with which a production begins, if it does."""
    spelling = production.sides[SOURCE]
    return production.children[spelling[0]] if spelling and isinstance(spelling[0], int) else None


def _source_symbols(production: Production) -> Spelling:
    """The source side, with the nonterminals themselves in place of their slots."""
    return tuple(
        symbol if isinstance(symbol, str) else production.children[symbol]
        for symbol in production.sides[SOURCE]
    )


def _drop_empty_children(grammar: Grammar) -> list[list[Production]]:
    """The same derivations, without the children whose only path is empty.

    Such a child would stay on the stack and never read a step. Its weight goes to its parent.
    """
    weight_of_empty: dict[int, Weight] = {}

    def without_empty_children(production: Production) -> Production:
        spelling = []
        weight = production.weight
        for symbol in production.sides[SOURCE]:
            if isinstance(symbol, int) and production.children[symbol] in weight_of_empty:
                weight = add_weights(weight, weight_of_empty[production.children[symbol]])
            else:
                spelling.append(symbol)
        return Production((tuple(spelling), ()), production.children, weight)

    for head, production in productions_bottom_up(grammar.rows):
        if len(grammar.rows[head]) == 1:
            shortened = without_empty_children(production)
            if not shortened.sides[SOURCE]:
                weight_of_empty[head] = shortened.weight
    return [list(map(without_empty_children, row)) for row in grammar.rows]


def _inline_units(rows: list[list[Production]]) -> list[list[Production]]:
    """The same derivations, with each production A -> B replaced by the productions of B.

    Such a production would stay on the stack and never read a step. One in a cycle of them stays.
    """
    rows = list(rows)
    only_children = [list(map(_only_child, row)) for row in rows]
    edges = [[child for child in children if child is not None] for children in only_children]
    for component in strongly_connected_components(edges):
        for head in component:
            new_row = []
            for production, child in zip(rows[head], only_children[head], strict=True):
                if child is None or child in component:
                    new_row.append(production)
                    continue
                for inner in rows[child]:
                    new_row.append(
                        inner._replace(weight=add_weights(production.weight, inner.weight))
                    )
            rows[head] = new_row
    return rows


def _only_child(production: Production) -> int | None:
    """The nonterminal that is all that a production spells, if there is one."""
    return _corner(production) if len(production.sides[SOURCE]) == 1 else None


def _merge_equal_nonterminals(rows: list[list[Production]]) -> list[list[Production]]:
    """The same derivations, with each child replaced by the first nonterminal that equals it.

    Nonterminals are equal if they have the same productions, up to equal nonterminals.
    """
    bodies = [
        [(_source_symbols(production), production.weight) for production in row] for row in rows
    ]

    def signature(head: int, classes: list[int]) -> Hashable:
        tick()
        renamed = (
            (
                tuple(symbol if isinstance(symbol, str) else classes[symbol] for symbol in symbols),
                weight,
            )
            for symbols, weight in bodies[head]
        )
        return frozenset(Counter(renamed).items())

    edges = [
        list({symbol for symbols, _ in row for symbol in symbols if isinstance(symbol, int)})
        for row in bodies
    ]
    classes = coarsest_partition([0] * len(rows), edges, signature)
    first_of_class: dict[int, int] = {}
    representatives = [first_of_class.setdefault(class_, i) for i, class_ in enumerate(classes)]

    def with_representatives(production: Production) -> Production:
        children = tuple(representatives[child] for child in production.children)
        return production._replace(children=children)

    return [list(map(with_representatives, row)) for row in rows]
