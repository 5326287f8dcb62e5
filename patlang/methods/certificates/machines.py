"""Automata that add up a number along a path: those of the claim, and those of the certificate."""

from collections import Counter
from collections.abc import Callable
from math import lcm
from typing import Any, NamedTuple

from patlang.methods.certificates.budget import require, spend
from patlang.methods.certificates.declarations import Family, Map, Sum
from patlang.methods.certificates.factors import (
    END,
    FALSE,
    TRUE,
    Demand,
    Parser,
    Test,
    after,
    demand,
    ending,
    passes,
    some,
)


class Machine(NamedTuple):
    """`move` takes a state, a step and the height after it, and gives a state and a weight.
    The value on a path is the sum of the weights, plus `final` of the last state."""

    steps: str
    tests: list[Test]
    start: Any
    move: Callable[[Any, str, int], tuple[Any, int]]
    final: Callable[[Any], int]


def statistic(total: Sum, steps: str, compared: bool = False) -> Machine:
    """A state has the lookbehinds, and the weight of the factors that each demand leaves in doubt.
    If a sum is only `compared` with 0, and no term cancels another, large weights are all alike."""
    parser, constant = Parser(steps), total.get("1", 0)
    patterns = [(parser.read(text), c) for text, c in total.items() if text != "1"]
    cap = abs(constant) + 1 if compared and len({c > 0 for _, c in patterns}) == 1 else None

    def move(before: Any, step: str, height: int) -> tuple[Any, int]:
        point, doubts = (height, list[Demand]()), Counter[Demand]()
        for body, earlier in zip(parser.behind, before[0], strict=True):
            point[1].append(some([after(earlier, step, point), demand((body, END), point)]))
        for old, weight in before[1]:
            # The factors that go on, and the one that ends here. It has a step, so it counts.
            doubts[new := after(old, step, point)] += weight
            doubts[ending(new)] += weight
        for pattern, coefficient in patterns:
            doubts[demand((pattern, END), point)] += coefficient
        certain = doubts.pop(TRUE, 0)
        kept = ((d, max(-cap, min(cap, c)) if cap else c) for d, c in doubts.items() if d and c)
        return (tuple(point[1]), frozenset(kept)), certain

    def final(last: Any) -> int:
        # Where the path stops, a clause holds if it asks for no more steps.
        met = (c for d, c in last[1] if any(not any(yes for yes, _ in clause) for clause in d))
        return constant + sum(met)

    start, _ = move(([FALSE] * len(parser.behind), ()), "", 0)
    return Machine(steps, parser.tests, start, move, final)


def variables(left: list[str], family: Family) -> dict[str, tuple[int, int, bool]]:
    """Each starts at a level, keeps to a side (1, -1, or 0: any), and ends there unless open."""
    found, level = dict[str, tuple[int, int, bool]](), 0
    for place, x in enumerate(left, 1):
        level += family.rises.get(x, 0)
        if x not in family.rises:
            require(x.islower() and x not in (*found, "empty"), f"{x} is no step or new variable")
            side = 1 if level > 0 or level == 0 == family.floor else -1 if level < 0 else 0
            found[x] = level, side, place == len(left) and family.end != 0
    return found


def matches(map_: Map) -> Machine:
    """The number of ways in which the rules match a path, less 1. More than two count as two."""
    # All the left sides in a row, each followed by "". A state has the ways to reach each place.
    items: list[Any] = []  # A nonempty variable has two places: its first step, and the others.
    for left, _, _ in map_.rules:
        own = variables(left, map_.source)
        for x in (*left, ""):
            items += [list(own[x]), own[x]] if x.endswith("+") else [own.get(x, x)]
    shapes = [(at, *item) for at, item in enumerate(items) if isinstance(item, tuple)]

    def passed(ways: list[int], height: int) -> tuple[int, ...]:
        spend(len(items))
        for at, level, _, is_open in shapes:
            ways[at + 1] += ways[at] * (is_open or level == height)
        return tuple(min(number, 2) for number in ways)

    def move(before: tuple[int, ...], step: str, height: int) -> tuple[tuple[int, ...], int]:
        ways = [0] + [before[at] * (item == step) for at, item in enumerate(items[:-1])]
        for at, level, side, _ in shapes:
            first = before[at - 1] * isinstance(items[at - 1], list)
            ways[at] += (before[at] + first) * ((height - level) * side >= 0)
        return passed(ways, height), 0

    start = passed([int(item == "") for item in ["", *items[:-1]]], 0)
    tests: list[Test] = [(relation, level) for _, level, _, _ in shapes for relation in "<>"]
    ends, steps = [at for at, item in enumerate(items) if item == ""], "".join(map_.source.rises)
    return Machine(steps, tests, start, move, lambda last: sum(last[at] for at in ends) - 1)


def window(tests: list[Test]) -> tuple[int, int, int]:
    """Below the first of these numbers and above the second, tests repeat with the third."""
    levels = [0] + [level for kind, level in tests if isinstance(kind, str)]
    return min(levels), max(levels), lcm(*(kind for kind, _ in tests if isinstance(kind, int)))


def letters(machine: Machine) -> dict[tuple[str, tuple[bool, ...]], int]:
    """Each step with each outcome of the tests, and a height that has that outcome."""
    steps, tests, (low, high, period) = machine.steps, machine.tests, window(machine.tests)
    spend((high - low + 3 * period) * len(steps) * (1 + len(tests)))
    heights = range(low - period, high + period + 1)
    return {(step, tuple(passes(h, t) for t in tests)): h for step in steps for h in heights}


def tabulated(machine: Machine, table: Any) -> Machine:
    """The certificate's finite table, once it is shown to give the machine's value on every word:
    the two agree on the empty word, and each letter changes their values alike."""
    heights, finals, fault = letters(machine), table["finals"], "a counter counts something else"
    moves = [dict(zip(heights, row, strict=True)) for row in table["moves"]]
    require(machine.final(machine.start) == finals[0] and len(finals) == len(moves), fault)
    pairs, seen = [(machine.start, 0)], {(machine.start, 0)}
    for state, row in pairs:
        for letter, (target, stated) in moves[row].items():
            spend(10)
            new, weight = machine.move(state, letter[0], heights[letter])
            gain = weight + machine.final(new) - machine.final(state)
            require(gain == stated + finals[target] - finals[row], fault)
            pairs += {(new, target)} - seen
            seen.add((new, target))
    require({row for _, row in pairs} == set(range(len(moves))), fault)

    def move(row: int, step: str, height: int) -> Any:
        return moves[row][step, tuple(passes(height, test) for test in machine.tests)]

    return Machine(machine.steps, machine.tests, 0, move, finals.__getitem__)
