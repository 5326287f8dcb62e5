"""Whether a claim speaks of anything. One that does not is true, but nothing has been proved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import islice, pairwise
from random import Random

from patlang.algebra.formulas.formula import Bracket
from patlang.methods.claim import Claim, SizeRange, exact_value, ranges_over_k
from patlang.methods.enumeration.sample import can_draw_directly, draw_batches
from patlang.methods.grammars.grammar import add_weights
from patlang.methods.proofs.prover import is_vacuous
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.product import CounterProduct, Weight
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError, PatlangError
from patlang.support.meter import Meter, tick

# Every n and k below this is tried against a range.
_SMALL = 64
# Between each two neighbours here, bisection looks for a value at which a bound changes its truth.
_BISECTION_ENDS = (_SMALL // 2, 2**10, 2**16, 2**64, 2**512)
# The values tried around such a turning point, as offsets from it.
_NEAR_TURNING_POINT = range(-1, 8)
# So many sizes of the range are searched for an object.
_SIZES_SEARCHED = 64
# A size with more candidates than this is not listed; so many are drawn from it instead.
_MOST_LISTED = 200_000
_DRAWS = 50
# The search for any object at all visits so many nodes, divided by the number of conditions.
_MOST_NODES = 50_000
# That search lets a path go this much higher than anything in its family calls for.
_SPARE_HEIGHT = 64
# A size n has up to n^2 nodes to list for each state, and one takes as long as ten cells.
_NODES_PER_CELL = 0.1


def some_admitted_sizes(range_: SizeRange, has_k: bool) -> Iterator[Size]:
    """Some sizes of the range, the small ones first.

    Past the small ones, only those are tried that lie next to where a bound changes its truth.
    For bounds that compare n or k with a number, that finds a size if there is one.
    """
    origin = Size(0, 1 if has_k else None)
    for with_n in _sizes_worth_trying(range_, origin, "n"):
        sizes = _sizes_worth_trying(range_, with_n, "k") if has_k else [with_n]
        for size in sizes:
            with suppress(PatlangError):
                if range_.admits(size):
                    yield size


def _sizes_worth_trying(range_: SizeRange, start: Size, variable: str) -> Iterator[Size]:
    """`start` with its n or its k made each small number, and then each near a turning point."""
    least = 1 if variable == "k" else 0
    for number in range(least, _SMALL):
        yield start._replace(**{variable: number})
    turning_points = {
        point
        for bound in range_.bounds
        for point in _turning_points(bound, start, variable, range_)
    }
    for point in sorted(turning_points):
        for offset in _NEAR_TURNING_POINT:
            yield start._replace(**{variable: point + offset})


def _turning_points(bound: Bracket, start: Size, variable: str, range_: SizeRange) -> Iterator[int]:
    """Large values of n or k at which the sides of a bound change places, found by bisection."""
    limits = range_.limits

    def left_is_less(number: int) -> bool:
        size = start._replace(**{variable: number})
        return exact_value(bound.left, size, limits) < exact_value(bound.right, size, limits)

    with suppress(PatlangError):
        for low, high in pairwise(_BISECTION_ENDS):
            at_low = left_is_less(low)
            if left_is_less(high) == at_low:
                continue
            while high - low > 1:
                middle = (low + high) // 2
                if left_is_less(middle) == at_low:
                    low = middle
                else:
                    high = middle
            yield high


def empty_range_error(claim: Claim) -> PatlangError | None:
    """The error to report if no size is found in the claim's range, and otherwise None."""
    range_ = claim.range
    has_k = ranges_over_k(claim)
    with suppress(PatlangError):  # A bound that has no value is for the claim's method to report.
        if not range_.admits(Size(1, 1)) and not any(some_admitted_sizes(range_, has_k)):
            verb = "is" if range_.thresholds else "was found"
            return PatlangError(f"no size {verb} in the range {range_}")
    return None


def why_no_object_is_known(family: Family, range_: SizeRange) -> str | None:
    """None if the family has an object in the range, and otherwise what is known, as a reason.

    Three ways are tried: a quick search for any object, the exact test on the family's grammar, and
    listing or drawing at the first sizes of the range.
    """
    sizes = list(islice(some_admitted_sizes(range_, family.has_k), _SIZES_SEARCHED))
    first_n = sizes[0].n if sizes else 0
    has_objects = False
    with suppress(GiveUpError):
        for least_n in sorted({0, first_n}):
            for size in _sizes_of_some_objects(family, least_n):
                if range_.admits(size):
                    return None
                has_objects = True
    with suppress(GiveUpError):
        if is_vacuous(coded_family(family), range_):
            return f"{family} has no object in this range"
        if range_.thresholds:
            return None
        has_objects = True
    meter = Meter(family.limits, "cells", "the sizes are too large to search", _NODES_PER_CELL)
    try:
        for size in sizes:
            meter.spend(_listing_state_count(family) * size.n**2)
            if _has_object(family, size):
                return None
    except LimitError:
        # The sizes are too large to look at, but the family is known not to be empty.
        if can_draw_directly(family) and (has_objects or not family.conditions):
            return None
    return f"it is true of every object, but no object of {family} was found in this range"


def _sizes_of_some_objects(family: Family, least_n: int) -> Iterator[Size]:
    """The sizes of a few objects, by a best-first search that aims at an n of `least_n` or more.

    Each condition has an automaton of its own, as their product may be far too large to build. A
    node stands for the start of a path: the state of each automaton, its height and its size. The
    node to go on from is the one that seems nearest to being accepted by them all.
    """
    view = coded_family(family)
    paths = view.paths
    views = [view.with_conditions([condition]) for condition in family.conditions]
    if not views:
        views = [view]
    automata = [CounterProduct(view.size_counters, single.guard, family.limits) for single in views]
    distances = [_distances_to_acceptance(single.guard) for single in views]
    # A path need not go much higher than the conditions can count, or the steps and bounds reach.
    highest = _SPARE_HEIGHT + sum(map(len, distances))
    highest += sum(len(automaton.alphabet.window.heights) for automaton in automata)
    highest += 2 * max(abs(step.rise) for step in paths.steps) + abs(paths.end or 0)

    def remoteness(states: tuple[int, ...], height: int, n: int) -> int:
        steps_needed = [max(0, least_n - n), 0 if paths.end is None else height - paths.end]
        for automaton, state, distance in zip(automata, states, distances, strict=True):
            guard_state = automaton.states[state][-1]
            steps_needed.append(distance.get(guard_state, 0))
        # With squares all the aims draw near together, so none is used up while another needs it.
        return sum(steps**2 for steps in steps_needed)

    initial_states = (0,) * len(automata)
    queue = [(0, initial_states, 0, automata[0].initial)]
    visited = {(initial_states, 0, 0)}
    for _ in range(_MOST_NODES // len(automata)):
        if not queue:
            return
        tick()
        _, states, height, size = heappop(queue)
        if paths.end in (None, height) and (ending := _joint_ending(automata, states)):
            n, k = add_weights(size, ending)
            yield Size(n, k if family.has_k else None)
        for index, step in enumerate(paths.steps):
            new_height = height + step.rise
            if not paths.may_finish(new_height, _MOST_NODES):
                continue
            move = _joint_move(automata, states, index, new_height)
            if move is None:
                continue
            new_states, growth = move
            new_size = add_weights(size, growth)
            new_n, _ = new_size
            node = (new_states, new_height, min(new_n, least_n))
            if node not in visited and abs(new_height) <= highest:
                visited.add(node)
                priority = remoteness(new_states, new_height, new_n)
                heappush(queue, (priority, new_states, new_height, new_size))


def _joint_move(
    automata: list[CounterProduct], states: tuple[int, ...], step: int, height: int
) -> tuple[tuple[int, ...], Weight] | None:
    """The states after a step to this height, and what it adds to the size; None if one rejects."""
    running = zip(automata, states, strict=True)
    attempts = [automaton.move(state, step, height) for automaton, state in running]
    moves = [move for move in attempts if move]
    if len(moves) < len(automata):
        return None
    _, growth = moves[0]
    return tuple(state for state, _ in moves), growth


def _joint_ending(automata: list[CounterProduct], states: tuple[int, ...]) -> Weight | None:
    """What ending in these states adds to the size; None unless all the automata accept."""
    endings = [automaton.final(state) for automaton, state in zip(automata, states, strict=True)]
    return endings[0] if all(endings) else None


def _distances_to_acceptance(guard: Acceptor) -> dict[int, int]:
    """The fewest steps from each state to one that accepts. It is empty if a stack is needed."""
    if guard.is_lazy:
        return {}
    sources = defaultdict(set)
    for state, row in enumerate(guard.targets):
        for target in row:
            sources[target].add(state)
    queue = [state for state, rejects in enumerate(guard.finals) if not rejects]
    distances = dict.fromkeys(queue, 0)
    for target in queue:
        for state in sorted(source for source in sources[target] if source not in distances):
            distances[state] = distances[target] + 1
            queue.append(state)
    return distances


def _listing_state_count(family: Family) -> int:
    """The number of states of the automaton that lists the family; 0 if none does."""
    if family.base.listing(Size(1, 1 if family.has_k else None)):
        return 0
    try:
        return len(coded_family(family).partial_guard.automaton.targets)
    except NotApplicableError:
        return 0


def _has_object(family: Family, size: Size) -> bool:
    """Whether an object of this size is found, by listing, or by drawing if there are many."""
    family.limits.require("repetition", max(size.n, size.k or 0), "the size is too large")
    if (count_candidates(family, size) or 0) > _MOST_LISTED:
        return any(map(len, draw_batches(family, size, _DRAWS, Random(0))))
    return any(map(len, list_batches(family, size)))
