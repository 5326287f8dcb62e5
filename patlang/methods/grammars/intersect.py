"""The intersection of a grammar with a machine that reads one of its sides."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from patlang.methods.grammars.grammar import (
    TOO_LARGE,
    Grammar,
    Production,
    add_weights,
    trim_grammar,
)
from patlang.methods.grammars.height_bounds import HeightBounds
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.product import Weight
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# The steps are so short that the meter is charged only for so many at a time.
_CHARGED_EVERY = 16
# The state after the end of the whole path, once the reader's final weight has been added.
_FINISHED = object()


class Reader(Protocol):
    """A weighted machine. Its states may be infinitely many, as they hold a height or a stack.

    Before the path of a nonterminal, `enter` sets aside what that path cannot get at. So only
    finitely many states remain, and `leave` puts the rest back.
    """

    steps: tuple[Step, ...]
    # The state, and the weight, before the first step.
    start: Any
    initial: Weight

    def step(self, state: Any, name: str) -> Iterable[tuple[Any, Weight]]:
        """Each move on the step of this name: the next state, and the weight that is added."""

    def finish(self, state: Any) -> Iterable[Weight]:
        """The weight of each way to end in this state. There is none if it rejects."""

    def enter(self, state: Any, profile: HeightBounds, child: int) -> tuple[Any, Any]:
        """The state in which to read a path of the nonterminal `child`, and what is set aside."""

    def leave(self, state: Any, aside: Any, profile: HeightBounds, child: int) -> Any:
        """The state after that path, with what was set aside put back."""


@dataclass(eq=False)
class _Subproblem:
    """A nonterminal, read from one state."""

    # Whether the whole path ends with it.
    ends_path: bool
    # The new nonterminal for each state in which it can be left.
    exits: dict[Hashable, int] = field(default_factory=dict)
    # The items that wait for it, each with what the reader set aside.
    callers: list[tuple[_EarleyItem, Any]] = field(default_factory=list)


class _EarleyItem(NamedTuple):
    """A production that has been read up to `place`, with its children so far renamed."""

    subproblem: _Subproblem
    production: Production
    place: int
    state: Any


def intersect(grammar: Grammar, side: int, reader: Reader, limits: Limits) -> Grammar:
    """The grammar with a derivation for each derivation of `grammar` and run of `reader` on it.

    The reader reads the `side` SOURCE or IMAGE, and the weights of the two are added.

    A new nonterminal is an old one with the states before and after it. They are made on demand,
    from the start symbol down, as in Earley's parser (the construction is Bar-Hillel's). The old
    ones remain, for children that this side omits.

    Invariant: `subproblem.exits[state]` derives just the pairs of a derivation of the subproblem's
    nonterminal and a run on it from the subproblem's state to `state`. Each caller is resumed once
    with each exit, by whichever of the two comes later, so no pair is derived twice.
    """
    profile = HeightBounds(grammar, side, reader.steps)
    rows = [list(row) for row in grammar.rows]
    subproblems: dict[tuple[int, Hashable, bool], _Subproblem] = {}
    zero = (0,) * len(reader.initial)
    # A new start derives the old one, and bears the reader's initial weight.
    whole = _Subproblem(ends_path=True)
    start_production = Production(((0,), (0,)), (0,), reader.initial)
    agenda = [_EarleyItem(whole, start_production, 0, reader.start)]

    def resume(caller: _EarleyItem, aside: Any, state: Any, new_child: int) -> None:
        """Move a waiting item past its child, which has been left in this state."""
        subproblem, production, place, _ = caller
        sides, children, weight = production
        slot = int(sides[side][place])
        if state is not _FINISHED:
            state = reader.leave(state, aside, profile, children[slot])
        children = (*children[:slot], new_child, *children[slot + 1 :])
        agenda.append(
            _EarleyItem(subproblem, Production(sides, children, weight), place + 1, state)
        )

    def complete(subproblem: _Subproblem, production: Production, state: Any) -> None:
        """Add a production that has been read to its end. A new exit resumes the callers."""
        if state not in subproblem.exits:
            subproblem.exits[state] = len(rows)
            rows.append([])
            for caller, aside in subproblem.callers:
                resume(caller, aside, state, subproblem.exits[state])
        if not production.weight:
            production = production._replace(weight=zero)
        rows[subproblem.exits[state]].append(production)

    def predict(caller: _EarleyItem, child: int, ends_path: bool) -> None:
        """Make an item wait for its child, whose reading is begun if it is new."""
        state, aside = reader.enter(caller.state, profile, child)
        subproblem = subproblems.get((child, state, ends_path))
        if subproblem is None:
            subproblem = subproblems[child, state, ends_path] = _Subproblem(ends_path)
            for production in grammar.rows[child]:
                agenda.append(_EarleyItem(subproblem, production, 0, state))
        subproblem.callers.append((caller, aside))
        for exit_state, new_child in subproblem.exits.items():
            resume(caller, aside, exit_state, new_child)

    meter = Meter(limits, "proof", TOO_LARGE)
    items_taken = 0
    while agenda:
        items_taken += 1
        if items_taken % _CHARGED_EVERY == 0:
            # All that waits will be work too, and it can grow far faster.
            meter.reach(items_taken + len(agenda))
        earley_item = agenda.pop()
        subproblem, production, place, state = earley_item
        sides, children, weight = production
        spelling = sides[side]
        if place == len(spelling):
            if subproblem.ends_path and state is not _FINISHED:
                for final_weight in reader.finish(state):
                    finished = Production(sides, children, add_weights(weight, final_weight))
                    complete(subproblem, finished, _FINISHED)
            else:
                complete(subproblem, production, state)
            continue
        symbol = spelling[place]
        if isinstance(symbol, str):
            for next_state, step_weight in reader.step(state, symbol):
                heavier = Production(sides, children, add_weights(weight, step_weight))
                agenda.append(_EarleyItem(subproblem, heavier, place + 1, next_state))
        else:
            ends_path = subproblem.ends_path and place + 1 == len(spelling)
            predict(earley_item, children[symbol], ends_path)
    return trim_grammar(rows, whole.exits[_FINISHED]) if whole.exits else Grammar([[]])
