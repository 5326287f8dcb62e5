"""Whether a claim speaks of anything. One that does not is true, but nothing has been proved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from heapq import heappop, heappush
from itertools import islice, pairwise
from random import Random

from patlang.algebra.formulas.formula import Bracket
from patlang.methods.claim import Claim, Range, exact_value, families
from patlang.methods.enumeration.sample import draws, draws_directly
from patlang.methods.grammars.grammar import plus
from patlang.methods.proofs.prover import is_vacuous
from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import batches, candidates
from patlang.objects.patterns.acceptor import Acceptor
from patlang.objects.patterns.product import Product
from patlang.support.errors import GiveUpError, LimitError, PatlangError
from patlang.support.meter import Meter, tick

# Every n and k below this is tried. So many admitted sizes are searched for an object.
_SMALL = 64
# A size with more candidates than this is not listed, but drawn from.
_LISTED = 200_000
# The search for any object at all visits so many nodes, times the number of conditions.
_NODES = 50_000
# A size n has up to n^2 nodes to list for each state, and one takes as long as ten cells.
_NODES_PER_CELL = 0.1


def admitted(range_: Range, has_k: bool) -> Iterator[Size]:
    """Some sizes of the range, the small ones first.

    Past the small ones, only those are tried that lie next to where a bound changes its truth.
    For bounds that compare n or k with a number, that finds a size if there is one.
    """

    def along(at: Size, name: str) -> Iterator[Size]:
        yield from (at._replace(**{name: value}) for value in range(name == "k", _SMALL))
        turns = {turn for bound in range_.bounds for turn in _turns(bound, at, name, range_)}
        yield from (at._replace(**{name: t + i}) for t in sorted(turns) for i in range(-1, 8))

    for row in along(Size(0, 1 if has_k else None), "n"):
        for size in along(row, "k") if has_k else [row]:
            with suppress(PatlangError):
                if range_.admits(size):
                    yield size


def empty_range(claim: Claim) -> PatlangError | None:
    range_, has_k = claim.range, any(family.has_k for family in families(claim.body))
    with suppress(PatlangError):  # A bound that has no value is for the claim's method to report.
        if not range_.admits(Size(1, 1)) and not any(admitted(range_, has_k)):
            found = "is" if range_.caps else "was found"
            return PatlangError(f"no size {found} in the range {range_}")
    return None


def emptiness(family: Family, range_: Range) -> str | None:
    """None if the family has an object in the range, and otherwise what is known."""
    sizes = list(islice(admitted(range_, family.has_k), _SMALL))
    has_objects = False
    with suppress(GiveUpError):
        for least in sorted({0, sizes[0].n if sizes else 0}):
            for size in _some_sizes(family, least):
                if range_.admits(size):
                    return None
                has_objects = True
    with suppress(GiveUpError):
        if is_vacuous(coded(family), range_):
            return f"{family} has no object in this range"
        if range_.caps:
            return None
        has_objects = True
    meter = Meter(family.limits, "cells", "the sizes are too large to search", _NODES_PER_CELL)
    try:
        for size in sizes:
            meter.spend(_states(family) * size.n**2)
            if _has_object(family, size):
                return None
    except LimitError:
        # The sizes are too large to look at, but the family is known not to be empty.
        if draws_directly(family) and (has_objects or not family.conditions):
            return None
    return f"it is true of every object, but no object of {family} was found in this range"


def _some_sizes(family: Family, least: int) -> Iterator[Size]:
    """The sizes of a few objects, by a best-first search that aims at an n of `least` or more.

    Each condition has an automaton of its own, as their product may be far too large to build. The
    node to go on from is the one that seems nearest to being accepted by them all.
    """
    view = coded(family)
    paths = view.paths
    alone = [coded(replace(family, conditions=(own,))) for own in family.conditions] or [view]
    machines = [Product(view.grades, own.guard, family.limits) for own in alone]
    distances = [_distances(own.guard) for own in alone]
    # A path need not go much higher than the conditions can count, or the steps and bounds reach.
    windows = [machine.alphabet.window for machine in machines]
    highest = _SMALL + sum(map(len, distances)) + sum(len(own.heights) for own in windows)
    highest += 2 * max(abs(step.rise) for step in paths.steps) + abs(paths.end or 0)

    def remoteness(states: tuple[int, ...], height: int, n: int) -> int:
        guards = (
            machine.states[state][-1] for machine, state in zip(machines, states, strict=True)
        )
        steps = [own.get(guard, 0) for own, guard in zip(distances, guards, strict=True)]
        steps += [max(0, least - n), 0 if paths.end is None else height - paths.end]
        # With squares all the aims draw near together, so none is used up while another needs it.
        return sum(own**2 for own in steps)

    queue = [(0, (0,) * len(machines), 0, machines[0].initial)]
    seen = {(queue[0][1], 0, 0)}
    for _ in range(_NODES // len(machines)):
        if not queue:
            return
        tick()
        _, states, height, size = heappop(queue)
        pairs = list(zip(machines, states, strict=True))
        if paths.end in (None, height):
            ends = [end for machine, state in pairs if (end := machine.final(state))]
            if len(ends) == len(pairs):
                n, k = plus(size, ends[0])
                yield Size(n, k if family.has_k else None)
        for index, step in enumerate(paths.steps):
            if not paths.may_finish(to := height + step.rise, _NODES):
                continue
            moves = [move for machine, state in pairs if (move := machine.move(state, index, to))]
            if len(moves) == len(pairs):
                after, grown = tuple(state for state, _ in moves), plus(size, moves[0][1])
                if (node := (after, to, min(grown[0], least))) not in seen and abs(to) <= highest:
                    seen.add(node)
                    heappush(queue, (remoteness(after, to, grown[0]), after, to, grown))


def _distances(guard: Acceptor) -> dict[int, int]:
    """The fewest steps from each state to one that accepts. Nothing, if it needs a stack."""
    if guard.lazy:
        return {}
    sources = defaultdict(set)
    for state, row in enumerate(guard.targets):
        for target in row:
            sources[target].add(state)
    queue = [state for state, rejects in enumerate(guard.finals) if not rejects]
    found = dict.fromkeys(queue, 0)
    for target in queue:
        for state in sorted(own for own in sources[target] if own not in found):
            found[state] = found[target] + 1
            queue.append(state)
    return found


def _states(family: Family) -> int:
    """Those of the automaton by which the family's objects are listed; 0 if it has a list."""
    if family.base.listing(Size(1, 1 if family.has_k else None)):
        return 0
    return len(coded(family).partial_guard[0].targets)


def _has_object(family: Family, size: Size) -> bool:
    family.limits.require("repetition", max(size.n, size.k or 0), "the size is too large")
    if (candidates(family, size) or 0) > _LISTED:
        return any(map(len, draws(family, size, 50, Random(0))))
    return any(map(len, batches(family, size)))


def _turns(bound: Bracket, at: Size, name: str, range_: Range) -> Iterator[int]:
    """Large values of n or k at which the sides of a bound change places, found by bisection."""

    def below(value: int) -> bool:
        size, limits = at._replace(**{name: value}), range_.limits
        return exact_value(bound.left, size, limits) < exact_value(bound.right, size, limits)

    with suppress(PatlangError):
        for low, high in pairwise([_SMALL // 2, 2**10, 2**16, 2**64, 2**512]):
            if (side := below(low)) != below(high):
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if below(middle) == side else (low, middle)
                yield high
