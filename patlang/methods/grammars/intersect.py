"""The intersection of a grammar with a machine that reads one of its sides."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple, Protocol

from patlang.methods.grammars.grammar import TOO_LARGE, Grammar, Production, plus, trimmed
from patlang.methods.grammars.profile import Profile
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.product import Weight
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The steps are so short that the meter is charged only for so many at a time.
_CHARGED_EVERY = 16


class Reader(Protocol):
    """A weighted machine. Its states may be infinitely many, as they hold a height or a stack.

    Before the path of a nonterminal, `enter` sets aside what that path cannot get at. So only
    finitely many states remain, and `leave` puts the rest back.
    """

    steps: tuple[Step, ...]
    start: Any
    initial: Weight

    def step(self, state: Any, name: str) -> Iterable[tuple[Any, Weight]]: ...
    def finish(self, state: Any) -> Iterable[Weight]: ...
    def enter(self, state: Any, profile: Profile, child: int) -> tuple[Any, Any]: ...
    def leave(self, state: Any, aside: Any, profile: Profile, child: int) -> Any: ...


@dataclass(eq=False)
class _Call:
    """A nonterminal, read from one state. If it is `last`, the whole path ends with it."""

    last: bool
    # The new nonterminal for each state in which it can be left.
    exits: dict[Hashable, int] = field(default_factory=dict)
    callers: list[tuple[_Progress, Any]] = field(default_factory=list)


class _Progress(NamedTuple):
    """A production that has been read up to `place`, with its children so far renamed."""

    call: _Call
    rule: Production
    place: int
    state: Any


_FINISHED = object()


def intersect(grammar: Grammar, side: int, reader: Reader, limits: Limits) -> Grammar:
    """A derivation for each derivation of `grammar` and run of `reader`, with both their weights.

    A new nonterminal is an old one with the states before and after it. They are made on demand,
    from the start symbol down, as in Earley's parser (the construction is Bar-Hillel's). The old
    ones remain, for children that this side omits.

    Invariant: `call.exits[state]` derives just the pairs of a derivation of the call's nonterminal
    and a run on it from the call's state to `state`. Each caller is resumed once with each exit,
    by whichever of the two comes later, so no pair is derived twice.
    """
    profile = Profile(grammar, side, reader.steps)
    rows = [list(row) for row in grammar.rows]
    calls: dict[tuple[int, Hashable, bool], _Call] = {}
    zero = (0,) * len(reader.initial)
    whole = _Call(last=True)
    agenda = [_Progress(whole, Production(((0,), (0,)), (0,), reader.initial), 0, reader.start)]

    def resume(caller: _Progress, aside: Any, state: Any, found: int) -> None:
        call, rule, place, _ = caller
        slot = int(rule.sides[side][place])
        if state is not _FINISHED:
            state = reader.leave(state, aside, profile, rule.children[slot])
        children = (*rule.children[:slot], found, *rule.children[slot + 1 :])
        agenda.append(
            _Progress(call, Production(rule.sides, children, rule.weight), place + 1, state)
        )

    def complete(call: _Call, rule: Production, state: Any) -> None:
        if state not in call.exits:
            call.exits[state] = len(rows)
            rows.append([])
            for caller, aside in call.callers:
                resume(caller, aside, state, call.exits[state])
        rows[call.exits[state]].append(rule if rule.weight else rule._replace(weight=zero))

    meter = Meter(limits, "proof", TOO_LARGE)
    for taken in count(1):
        if not agenda:
            break
        if not taken % _CHARGED_EVERY:
            # All that waits will be work too, and it can grow far faster.
            meter.reach(taken + len(agenda))
        call, rule, place, state = progress = agenda.pop()
        spelling = rule.sides[side]
        if place == len(spelling):
            if call.last and state is not _FINISHED:
                for weight in reader.finish(state):
                    complete(call, rule._replace(weight=plus(rule.weight, weight)), _FINISHED)
            else:
                complete(call, rule, state)
        elif isinstance(symbol := spelling[place], str):
            for after, weight in reader.step(state, symbol):
                heavier = Production(rule.sides, rule.children, plus(rule.weight, weight))
                agenda.append(_Progress(call, heavier, place + 1, after))
        else:
            child, last = rule.children[symbol], call.last and place + 1 == len(spelling)
            state, aside = reader.enter(state, profile, child)
            if (inner := calls.get((child, state, last))) is None:
                inner = calls[child, state, last] = _Call(last)
                agenda += [_Progress(inner, own, 0, state) for own in grammar.rows[child]]
            inner.callers.append((progress, aside))
            for after, found in inner.exits.items():
                resume(progress, aside, after, found)
    return trimmed(rows, whole.exits[_FINISHED]) if whole.exits else Grammar([[]])
