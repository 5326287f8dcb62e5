"""Two ways to derive a map's grammar from a plainer one: by guards, and by a transducer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from patlang.methods.grammars.finite import FiniteReader
from patlang.methods.grammars.grammar import (
    SOURCE,
    TOO_LARGE,
    Draft,
    Grammar,
    Production,
    Spelling,
    written,
)
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.profile import Profile
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Transducer
from patlang.objects.patterns.acceptor import Acceptor, acceptor
from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.patterns.counter import pattern_counter
from patlang.objects.patterns.pattern import Height, Steps, concatenate
from patlang.objects.patterns.product import Product, Weight
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# A state is work in proportion to its length: so many steps for each guard that is open.
_STEPS_PER_GUARD = 4
_OPEN, _CLOSE = "(", ")"
# The guards that are being read, from the outside in: the number of each, and its reader's state.
# None stands for one that has passed, whatever follows.
_Open = tuple[tuple[int, Any] | None, ...]


def bracketed(guard: int, inner: Spelling) -> Spelling:
    """A part of a source side that must pass the guard of this number."""
    return (f"{_OPEN}{guard}", *inner, _CLOSE)


def floor_guard(paths: Paths, limits: Limits) -> Acceptor:
    """It accepts what keeps to the floor of these paths, which must have one."""
    below = concatenate(Steps("", True), Height(HeightTest("<", paths.floor or 0)))
    counter = pattern_counter(below, paths.steps, limits, cap=1)
    return acceptor(paths.steps, [(counter.rising or counter, "=")], limits)


def guarded(
    grammar: Grammar, guards: Sequence[Acceptor], steps: tuple[Step, ...], limits: Limits
) -> Grammar:
    """The derivations in which all that is `bracketed` passes its guard, without the brackets."""
    kept = intersect(grammar, SOURCE, _GuardReader(guards, steps, limits), limits)

    def bare(rule: Production) -> Production:
        source, image = rule.sides
        source = tuple(x for x in source if isinstance(x, int) or x[0] not in (_OPEN, _CLOSE))
        return Production((source, image), rule.children)

    return Grammar([list(map(bare, row)) for row in kept.rows])


class _GuardReader:
    """It is deterministic. Guards nest to any depth, but those in one state read a child alike.

    So a child is read from each state once, and there are finitely many sets of states.
    """

    def __init__(self, guards: Sequence[Acceptor], steps: tuple[Step, ...], limits: Limits) -> None:
        self._products = [Product([], guard, limits) for guard in guards]
        self._readers = list(map(FiniteReader, self._products))
        # The states from which a guard accepts whatever follows.
        self._passed = [
            {(q,) for q, row in enumerate(own.targets) if not own.finals[q] and set(row) == {q}}
            for own in guards
        ]
        self._meter = Meter(limits, "proof", TOO_LARGE)
        self.steps = steps
        self.start: _Open = ()
        self.initial: Weight = ()

    def step(self, state: _Open, name: str) -> list[tuple[_Open, Weight]]:
        if name == _CLOSE:
            last = state[-1]
            passes = last is None or list(self._readers[last[0]].finish(last[1]))
            return [(state[:-1], ())] * bool(passes)
        if name[0] == _OPEN:
            return [((*state, (guard := int(name[1:]), self._readers[guard].start)), ())]
        after = [to for own in state for to in (self._moved(*own, name) if own else [None])]
        return [(tuple(after), ())] * (len(after) == len(state))

    def finish(self, state: _Open) -> list[Weight]:
        return [()]

    def enter(self, state: _Open, profile: Profile, child: int) -> tuple[_Open, Any]:
        entered = [x and (x[0], *self._readers[x[0]].enter(x[1], profile, child)) for x in state]
        distinct = tuple(sorted({own[:2] for own in entered if own}, key=repr))
        return distinct, [own and (distinct.index(own[:2]), own[2]) for own in entered]

    def leave(self, state: _Open, asides: Any, profile: Profile, child: int) -> _Open:
        self._meter.spend(_STEPS_PER_GUARD * len(asides))
        return tuple(
            (own[0], self._readers[own[0]].leave(own[1], aside[1], profile, child))
            if aside and (own := state[aside[0]])
            else None
            for aside in asides
        )

    def _moved(self, guard: int, state: Any, name: str) -> Iterator[tuple[int, Any] | None]:
        for after, _ in self._readers[guard].step(state, name):
            passed = self._products[guard].states[after[0]] in self._passed[guard]
            yield None if passed else (guard, after)


# A nonterminal, with what is held back before it and after it.
_Triple = tuple[int, str, str]


def transduced(grammar: Grammar, machine: Transducer, limits: Limits) -> Grammar:
    """The paths that the machine reads to the end, each with what it writes as the image.

    This is the triple construction. A production must spell its children in their order.
    """
    # For each nonterminal and state that was met, the productions by the state in which they end.
    found: dict[tuple[int, str], dict[str, list[Draft[_Triple | None]]]] = {(0, ""): {}}

    def runs(rule: Production, start: str) -> list[tuple[str, Draft[_Triple | None]]]:
        ways: list[tuple[str, tuple[_Triple, ...], Spelling]] = [(start, (), ())]
        for x in rule.sides[SOURCE]:
            if isinstance(x, str):
                moves = [(machine(held, x), parts, image) for held, parts, image in ways]
                ways = [(to[0], parts, (*image, *to[1])) for to, parts, image in moves if to]
            else:
                ways = [
                    (to, (*parts, (rule.children[x], held, to)), (*image, x))
                    for held, parts, image in ways
                    for to in found.setdefault((rule.children[x], held), {})
                ]
        return [(held, Draft(rule.sides[SOURCE], parts, image)) for held, parts, image in ways]

    known, meter = -1, Meter(limits, "proof", TOO_LARGE)
    while known < (known := len(found) + sum(map(len, found.values()))):
        for head, start in reversed(list(found)):
            row: dict[str, list[Draft[_Triple | None]]] = {}
            for held, draft in (run for rule in grammar.rows[head] for run in runs(rule, start)):
                row.setdefault(held, []).append(draft)
            found[head, start] = row
            meter.spend(1 + sum(map(len, row.values())))

    def drafts(name: _Triple | None) -> list[Draft[_Triple | None]]:
        if name:
            return found[name[:2]][name[2]]
        ends = [(held, machine(held, None)) for held in found[0, ""]]
        return [Draft((0,), ((0, "", held),), (0, *rest[1])) for held, rest in ends if rest]

    return written(None, drafts, limits)
