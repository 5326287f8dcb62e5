"""Grammars, which cut a path and its image into steps and smaller parts; and induction over them.

A case is a part, with a reader's states before and after it. If each cut of each part, read through
listed cases, comes out as a listed case, then by induction so does every derivation.
"""

from collections.abc import Iterator
from functools import cache
from itertools import accumulate, chain
from typing import Any, NamedTuple

from patlang.methods.certificates.budget import require, spend
from patlang.methods.certificates.declarations import Family, Map
from patlang.methods.certificates.factors import RELATIONS
from patlang.methods.certificates.machines import Machine, variables, window


class Cut(NamedTuple):
    """`sides` spells the path and its image: a step by its name, and a part by its place."""

    sides: tuple[tuple[str | int, ...], ...]
    parts: tuple[int, ...]
    weight: int = 0


# The cuts of each part. Part 0 is the whole path, and is no part of another.
Grammar = list[list[Cut]]
# (side, start, end): the paths from one height to another, or to any, with side * height >= 0.
Shape = tuple[int, int, int | None]
# A counter whose weights have one sign; how much of them gives it that sign; its relation to 0.
Guard = tuple[Machine, int, int, str]


def forms(side: int, start: int, end: int | None, rises: dict[str, int]) -> Iterator[list[Any]]:
    """Each path of this shape is in one of these forms: a list of steps and shapes."""
    if side == 0:
        # It keeps to one side of the axis for good, or until a step first takes it across.
        for first in (1, -1):
            yield [(first, start, end)]
            for step, rise in rises.items():
                for last in range(0, -rise, first):
                    yield [(first, start, last), step, (0, last + rise, end)]
    elif start == 0 and (end or 0) * side >= 0:
        # It is empty, or has a first step.
        yield from [[]] * (not end)
        for step, rise in rises.items():
            for rest in forms(side, rise, end, rises) if rise else [[(side, 0, end)]]:
                yield [step, *rest]
    elif start * side > 0:
        # It never comes to the axis, or a step first takes it there.
        yield from [[(side, start - side, end and end - side)]] * (end != 0)
        for step in (step for step, rise in rises.items() if rise * side < 0):
            yield [(side, start - side, -rises[step] - side), step, (side, 0, end)]


def grammar(family: Family, top: Map | None, numbers: dict[Any, int]) -> Grammar:
    """The paths of `family`, and maybe others, mapped by `top`. `numbers` receives the parts."""
    rises, found = family.rises, [[Cut(((0,), (0,)), (1,))]]
    queue = [(top, (int(family.floor == 0), 0, family.end), False)]
    numbers[queue[0]] = 1

    def add(left: list[Any], right: list[Any], parts: dict[Any, Any]) -> None:
        spend(30 + len(left) + len(right))
        for part in parts.values():
            queue.extend([part] * (part not in numbers))
            numbers.setdefault(part, len(queue))
        slot = {name: at for at, name in enumerate(parts)}
        sides = tuple(tuple(slot.get(x, x) for x in side) for side in (left, right))
        found[-1].append(Cut(sides, tuple(numbers[part] for part in parts.values())))

    for map_, (side, start, end), nonempty in queue:
        found.append([])
        for form in () if map_ else forms(side, start, end, rises):
            named = [x if x in rises else at for at, x in enumerate(form)]
            parts = {at: (None, x, False) for at, x in enumerate(form) if x not in rises}
            if form or not nonempty:
                add(named, named, parts)
        for left, right, calls in map_.rules if map_ else ():
            assert map_
            same = all(rises.get(step, rise) == rise for step, rise in map_.source.rises.items())
            require(same, f"{map_.name} gives a step of {family.name} another rise")
            own = variables(left, map_.source)
            heights = [0, *accumulate(rises.get(x, 0) for x in left)]
            rest = None if end is None else end - heights[-1]
            # A rule is left out only if no path of the shape can match it.
            able = set(left) <= {*own, *rises} and all(h * side >= 0 for h in (*heights, end or 0))
            if able and (left or not nonempty) and (not rest or any(x[2] for x in own.values())):
                shapes = {x: (s or side, 0, rest if o else 0) for x, (_, s, o) in own.items()}
                add(left, right, {x: (calls.get(x), shapes[x], "+" in x) for x in own})
    return found


class PathReader:
    """Adds up `counter`. A path that fails a guard is dropped, or if `strict` ends the proof.

    A state is (height, far, lost, the counter's state, each guard's state and sum). If `far`, the
    true height is further out by a multiple of the period, which no test can tell. If `lost`, that
    multiple has changed since the part began."""

    def __init__(self, rises: dict[str, int], counter: Machine, guards: list[Guard], strict: bool):
        self.rises, self.counter, self.guards, self.strict = rises, counter, guards, strict
        tests = counter.tests + [test for guard in guards for test in guard[0].tests]
        self.low, self.high, self.period = window(tests)
        self.levels = any(isinstance(kind, str) for kind, _ in tests)
        self.start, self.step = (0, 0, 0, 0) + (0, 0) * len(guards), cache(self._step)

    def _step(self, state: Any, step: str) -> list[tuple[Any, int]]:
        require(step in self.rises, f"the step {step} is not one of the family's")
        old, far, lost, row, *rest = state
        height = old + self.rises[step] if self.levels else (old + self.rises[step]) % self.period
        clear = min(old, height) > self.high or max(old, height) < self.low
        require(clear or not far, "a height that is not known is tested")
        row, weight = self.counter.move(row, step, height)
        for i, (guard, sign, enough, relation) in enumerate(self.guards):
            at, gain = guard.move(rest[2 * i], step, height)
            settled = sign * (total := rest[2 * i + 1] + gain) >= enough
            if settled and not self._allowed(RELATIONS[relation](sign, 0)):
                return []
            rest[2 * i : 2 * i + 2] = (0, sign * enough) if settled else (at, total)
        return [((height, far, lost, row, *rest), weight)]

    def finish(self, state: Any) -> list[int]:
        ends = zip(self.guards, state[4::2], state[5::2], strict=True)
        met = all(RELATIONS[own[3]](total + own[0].final(at), 0) for own, at, total in ends)
        return [self.counter.final(state[3])] * self._allowed(met)

    def enter(self, state: Any, margin: int) -> Any:
        near = self.close(state, margin)
        return (near[0], near[1], 0, *near[3:])

    def close(self, state: Any, margin: int) -> Any:
        edge = min(max(state[0], self.low - margin - 1), self.high + margin + 1)
        near = edge + abs(state[0] - edge) % self.period * (1 if edge > 0 else -1)
        return state if near == state[0] else (near, 1, 1, *state[3:])

    def leave(self, outer: Any, entered: Any, left: Any) -> Any:
        return (outer[0] + left[0] - entered[0], outer[1] | left[2], outer[2] | left[2], *left[3:])

    def _allowed(self, met: bool) -> bool:
        require(met or not self.strict, "a path is not in the family")
        return met


class GrammarReader:
    """Adds the weight that a path has in another grammar, by parsing it from its left corners.

    A state is the stack of what is still expected: steps, parts (goal,), and (goal, corner) for the
    rest of a goal that has begun with `corner`. None stands for what lies too deep to matter."""

    def __init__(self, rises: dict[str, int], grammar: Grammar) -> None:
        self.rises, self.grammar, self.start = rises, grammar, ((0,),)
        self.options, self.unfolded = cache(self._options), cache(self._unfolded)

    def step(self, stack: Any, step: str) -> list[tuple[Any, int]]:
        return [(new[1:], weight) for new, weight in self.unfolded(stack) if new[:1] == (step,)]

    def finish(self, stack: Any) -> list[int]:
        return [weight for new, weight in self.unfolded(stack) if not new]

    def enter(self, stack: Any, margin: int) -> Any:
        """Cut it after the first step that takes it more than `margin` towards the axis."""
        heights = [0, *accumulate(self.rises.get(symbol, 0) for symbol in stack)]
        deep = [at for at, h in enumerate(heights[:-1]) if (h if heights[-1] > 0 else -h) > margin]
        return (*stack[: deep[0]], None) if deep else stack

    def close(self, stack: Any, margin: int) -> Any:
        return stack

    def leave(self, outer: Any, entered: Any, left: Any) -> Any:
        return left if entered == outer else left[:-1] + outer[len(entered) - 1 :]

    def _unfolded(self, stack: Any) -> list[tuple[Any, int]]:
        """All that the stack can become without reading a step."""
        ways = [(stack, 0)]
        for old, weight in ways:
            spend(3 + len(old))
            require(old[:1] != (None,), "the maps cut paths in ways that do not fit together")
            if old and isinstance(old[0], tuple):
                ways += [(new + old[1:], weight + more) for new, more in self.options(*old[0])]
        return ways

    def _options(self, goal: int, corner: int | None = None) -> list[tuple[Any, int]]:
        heads, fitting, corners = [goal], [], set[Any]()
        for head, cut in ((x, own) for x in heads for own in self.grammar[x]):
            spend(3)
            spelt = tuple(x if isinstance(x, str) else (cut.parts[x],) for x in cut.sides[0])
            first = spelt[0][0] if spelt and isinstance(spelt[0], tuple) else None
            fitting += [(head, spelt[first is not None :], cut.weight)] * (first == corner)
            heads += [first] if first is not None and {first} - corners - {goal} else []
            corners.add(first)
        complete = [(rest, weight) for head, rest, weight in fitting if head == goal]
        return complete + [((*r, (goal, head)), w) for head, r, w in fitting if head in corners]


def readings(cut: Cut, side: int, start: Any, reader: Any, margin: int, exits: Any) -> Any:
    """Each way to read a cut from `start`: the last state, and the cut with cases for its parts.
    The state of a part that this side leaves out is None."""
    spelling = () if start is None else cut.sides[side]
    ways: list[tuple[Any, int, dict[int, int]]] = [(start, cut.weight, {})]
    for x in (*spelling, *(slot for slot in range(len(cut.parts)) if slot not in spelling)):
        earlier, ways = ways, []
        for state, weight, cases in earlier:
            if isinstance(x, str):
                ways += [(new, weight + more, cases) for new, more in reader.step(state, x)]
                continue
            inner = reader.enter(state, margin) if x in spelling else None
            for left, case in exits(cut.parts[x], inner).items():
                spend(3)
                new = state if inner is None else reader.leave(state, inner, left)
                ways.append((new, weight, cases | {x: case}))
    for state, weight, cases in ways:
        new_cut = Cut(cut.sides, tuple(cases[slot] for slot in sorted(cases)), weight)
        yield None if start is None else reader.close(state, 2 * margin + 1), new_cut


def refined(old: Grammar, side: int, reader: Any, layer: Any) -> Grammar:
    """The grammar whose parts are the layer's cases, from 1 on, with the reader's weights added."""
    margin, table = layer["margin"], dict[tuple[int, Any], dict[Any, int]]()
    require(margin >= 0, "a margin is negative")
    for number, (part, before, after) in enumerate(layer["cases"], 1):
        table.setdefault((part, before), {})[after] = number
    needed, seen = [(0, reader.start)], set[tuple[int, Any]]()

    def exits(part: int, state: Any) -> dict[Any, int]:
        needed.extend({(part, state)} - seen)
        seen.add((part, state))
        return table.get((part, state), {})

    new: Grammar = [[] for _ in range(len(layer["cases"]) + 1)]
    for part, before in needed:
        spend(3 * len(old[part]))
        ways = (readings(cut, side, before, reader, margin, exits) for cut in old[part])
        for state, cut in chain(*ways):
            if part == 0:
                new[0] += [cut._replace(weight=cut.weight + last) for last in reader.finish(state)]
            else:
                require(state in exits(part, before), f"a case of part {part} is missing")
                new[table[part, before][state]].append(cut)
    require(all(new[1:]), "a case that is listed never arises")
    return new
