"""Counting automata: the one intermediate form that every engine reads."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple, TypeVar

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.marked import mark
from patlang.objects.patterns.pattern import Pattern
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.graphs import coarsest_partition, explore
from patlang.support.limits import Limits
from patlang.support.meter import Meter

_TOO_LARGE = "the counting automaton is too large"
# A few states may be slow to find if each is a large set: each that is allowed may move so many.
_MARKINGS_PER_STATE = 200
State = TypeVar("State", bound=Hashable)
Table = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class Counter:
    """A deterministic automaton with start 0 and an integer on each transition and each state.

    Its value on a path is `initial`, plus the weights passed, plus the last state's `finals`.
    """

    alphabet: Alphabet
    targets: Table
    weights: Table
    finals: tuple[int, ...]
    initial: int

    # What a `LazyCounter` has in other ways.
    start: ClassVar[Any] = 0
    lazy: ClassVar[bool] = False
    extreme: ClassVar[int] = 0

    def move(self, state: Any, letter: int) -> tuple[Any, int]:
        return self.targets[state][letter], self.weights[state][letter]

    def final(self, state: Any) -> int:
        return self.finals[int(state)]

    def __call__(self, path: str) -> int:
        state, total = 0, self.initial
        for letter in self.alphabet.spell(path):
            total += self.weights[state][letter]
            state = self.targets[state][letter]
        return total + self.finals[state]

    @cached_property
    def rising(self) -> Counter | None:
        """The same function with no negative weight or final, if there is such a form.

        It counts each unit as soon as nothing can take it back (Bellman and Ford).
        """
        least = list(self.finals)
        edges = [
            (state, target, weight)
            for state in reversed(range(len(least)))
            for target, weight in zip(self.targets[state], self.weights[state], strict=True)
        ]
        # A path without a cycle cannot lose more than this.
        floor = min(least) + sum(min(0, *row) for row in self.weights)
        for _ in range(len(least) + 1):
            before = list(least)
            for state, target, weight in edges:
                least[state] = min(least[state], weight + least[target])
            if least == before:
                return self._reweighted(least)
            if min(least) < floor:
                break
        return None

    def _reweighted(self, potential: Sequence[int]) -> Counter:
        weights = tuple(
            tuple(w + potential[t] - own for t, w in zip(targets, row, strict=True))
            for own, targets, row in zip(potential, self.targets, self.weights, strict=True)
        )
        finals = tuple(final - own for final, own in zip(self.finals, potential, strict=True))
        return Counter(self.alphabet, self.targets, weights, finals, self.initial + potential[0])

    def _minimal(self) -> Counter:
        # Once every final is 0 the weights are canonical, so equal states have equal rows.
        pushed = self._reweighted(self.finals)
        blocks = coarsest_partition(pushed.weights, pushed.targets)
        kept = {block: state for state, block in enumerate(blocks)}.values()
        targets = tuple(tuple(blocks[t] for t in self.targets[state]) for state in kept)
        weights = tuple(pushed.weights[state] for state in kept)
        return Counter(self.alphabet, targets, weights, (0,) * len(kept), pushed.initial)


class Candidate(NamedTuple):
    """A weight that is not added: the value becomes `number`, unless it is greater already."""

    number: int


class LazyCounter(Counter):
    """A counter with infinitely many states, as they hold a stack or a number.

    It has no tables: asking for one raises `NotApplicableError` with the `reason`. Only a `Product`
    can run it. If it is an `extreme`, its value is not the sum of its weights but the greatest,
    less LIFT, times that sign; a weight of 0 stands for none.
    """

    lazy = True
    reason: str
    # As the automaton of a family's conditions, it accepts nothing from this state.
    dead = None

    def __init__(
        self,
        alphabet: Alphabet,
        start: Hashable,
        move: Callable[[Any, int], tuple[Hashable, Any]],
        final: Callable[[Any], Any],
        reason: str,
        **more: Any,
    ) -> None:
        own = {"initial": 0, "rising": self, "parts": [(1, self)], "reason": reason}
        vars(self).update(own, alphabet=alphabet, start=start, move=move, final=final, **more)

    def __getattr__(self, name: str) -> Any:
        if name in ("targets", "weights", "finals"):
            raise NotApplicableError(self.reason)
        raise AttributeError(name)


def build(
    alphabet: Alphabet,
    start: State,
    move: Callable[[State, int], tuple[State, int]],
    final: Callable[[State], int],
    limits: Limits,
) -> Counter:
    """The minimal counter for a machine given by its moves: (state, letter) to (state, weight)."""
    letters = range(len(alphabet.letters))
    targets, weights, finals = [], [], []

    def successors(state: State) -> Iterator[State]:
        after, gains = zip(*[move(state, letter) for letter in letters], strict=True)
        weights.append(gains)
        return iter(after)

    meter = Meter(limits, "states", _TOO_LARGE)
    for state, row in explore(start, successors):
        meter.reach(max(row))
        targets.append(tuple(row))
        finals.append(final(state))
    return Counter(alphabet, tuple(targets), tuple(weights), tuple(finals), 0)._minimal()


def per_step(steps: tuple[Step, ...], weights: Sequence[int], constant: int = 0) -> Counter:
    return Counter(Alphabet(steps), ((0,) * len(steps),), (tuple(weights),), (0,), constant)


def pattern_counter(
    pattern: Pattern, steps: tuple[Step, ...], limits: Limits, cap: int | None = None
) -> Counter:
    """The counter of a pattern. With a `cap`, that of the lesser of its count and the cap.

    The second always exists, since to cap a sum one may first cap its terms. The first does not if
    unboundedly many occurrences can be in doubt.
    """
    result = _determinised(pattern, steps, limits, cap)
    if isinstance(result, Counter):
        return result
    raise type(result)(*result.args)


@lru_cache(maxsize=4096)
def _determinised(
    pattern: Pattern, steps: tuple[Step, ...], limits: Limits, cap: int | None
) -> Counter | LimitError | NotApplicableError:
    """A failure is returned, not raised, so that it is remembered too."""
    marked = mark(pattern, steps, limits)
    meter = Meter(limits, "states", _TOO_LARGE, _MARKINGS_PER_STATE)

    def move(
        state: frozenset[tuple[int, int]], letter: int
    ) -> tuple[frozenset[tuple[int, int]], int]:
        meter.spend(len(state))
        markings = marked.read(dict(state), [letter])
        if cap:
            full = marked.sure is not None and markings.get(marked.sure, 0) >= cap
            capped = ((own, min(number, cap)) for own, number in markings.items() if not full)
            return frozenset(capped), cap * full
        certain = 0 if marked.sure is None else markings.pop(marked.sure, 0)
        if max(markings.values(), default=0) > len(marked.moves) ** 2:
            raise NotApplicableError(f"{pattern} has no finite counting automaton")
        return frozenset(markings.items()), certain

    def final(state: frozenset[tuple[int, int]]) -> int:
        count = marked.accepted(dict(state))
        return min(count, cap or count)

    try:
        return build(marked.alphabet, frozenset([(0, 1)]), move, final, limits)
    except GiveUpError as error:
        return error.with_traceback(None)


def combination(terms: Sequence[tuple[int, Counter]], limits: Limits) -> Counter:
    """The minimal counter of an integer combination: a product automaton."""
    if len(terms) == 1 and terms[0][0] == 1:
        return terms[0][1]
    if any(counter.lazy for _, counter in terms):
        return _lazy_combination(terms, limits)
    if len(terms) > 2:
        # Minimising each half first keeps the product small.
        half = len(terms) // 2
        terms = [(1, combination(part, limits)) for part in (terms[:half], terms[half:])]
    (a, left), (b, right) = terms if len(terms) == 2 else (terms[0], (0, terms[0][1]))
    alphabet = Alphabet.joint(left.alphabet.steps, [left.alphabet, right.alphabet], limits)
    views = [(left.alphabet.letter(*x), right.alphabet.letter(*x)) for x in alphabet.letters]
    constant = a * left.initial + b * right.initial

    def move(state: tuple[int, int], letter: int) -> tuple[tuple[int, int], int]:
        (p, q), (i, j) = state, views[letter]
        weight = a * left.weights[p][i] + b * right.weights[q][j]
        return (left.targets[p][i], right.targets[q][j]), weight

    def final(state: tuple[int, int]) -> int:
        return constant + a * left.finals[state[0]] + b * right.finals[state[1]]

    return build(alphabet, (0, 0), move, final, limits)


def _lazy_combination(terms: Sequence[tuple[int, Counter]], limits: Limits) -> Counter:
    flat = [(a * b, part) for a, own in terms for b, part in getattr(own, "parts", [(1, own)])]
    parts = [term for term in flat if term[1].lazy]
    rises, reason = all(c > 0 for c, _ in parts), vars(parts[0][1])["reason"]
    if finite := [term for term in flat if not term[1].lazy]:
        merged = combination(finite, limits)
        parts.append((1, merged.rising or merged))
        rises &= merged.rising is not None
    alphabet = Alphabet.joint(flat[0][1].alphabet.steps, [own.alphabet for _, own in parts], limits)

    def move(state: tuple[Any, ...], letter: int) -> tuple[tuple[Any, ...], int]:
        moves = [
            own.move(at, own.alphabet.letter(*alphabet.letters[letter]))
            for (_, own), at in zip(parts, state, strict=True)
        ]
        return tuple(at for at, _ in moves), sum(
            c * w for (c, _), (_, w) in zip(parts, moves, strict=True)
        )

    def final(state: tuple[Any, ...]) -> int:
        return sum(c * own.final(at) for (c, own), at in zip(parts, state, strict=True))

    start, initial = tuple(own.start for _, own in parts), sum(c * own.initial for c, own in parts)
    more = {"initial": initial, "parts": parts} | ({} if rises else {"rising": None})
    return LazyCounter(alphabet, start, move, final, reason, **more)
