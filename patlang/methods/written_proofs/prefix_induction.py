"""An identity on one path, proved by reading the path step by step.

On a prefix the two sides differ by a correction: a multiple of its height, plus some terms that say
how it ends. The prefixes fall into finitely many kinds, each step between two kinds gives a linear
equation for the correction, and any solution is a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from patlang.methods.written_proofs.prose import (
    as_text,
    bracket,
    combination,
    formula,
    listed,
    notation,
    sign,
    too_long,
    worded,
)
from patlang.methods.written_proofs.quantities import (
    Quantity,
    Table,
    candidates,
    counts,
    express,
    table,
)
from patlang.recheck.declarations import Family, Sum
from patlang.recheck.induction import Guard, PathReader
from patlang.recheck.machines import window
from patlang.support.graphs import explore

_MOST_KINDS, _MOST_HEIGHTS = 1_500, 24
_P, _H = formula("p"), formula("h")


class _Kind(NamedTuple):
    """A prefix's height and the states of the guards; each table's state; each table's value."""

    guards: tuple[int, ...]
    rows: tuple[int, ...]
    values: tuple[int, ...]


class _Term(NamedTuple):
    """1 if the prefix meets `quantity` and its height `test`. Either may be missing."""

    quantity: Quantity | None
    test: str
    value: Callable[[_Kind], int]

    def __str__(self) -> str:
        said = [f"{_P} {self.quantity.said}"] if self.quantity else []
        said += [formula(self.test)] * bool(self.test)
        return bracket(listed(said)) if said else ""


def stepwise(family: Family, guards: list[Guard], difference: Sum) -> list[str]:
    steps = "".join(family.rises)
    sides = [{x: s * c for x, c in difference.items() if s * c > 0} for s in (1, -1)]
    patterns = [x for x in difference if x != "1"]
    quantities = candidates(patterns, steps, "ends is")
    tables = [table(side, steps) for side in sides] + [table(own.sum, steps) for own in quantities]
    prefixes = _Prefixes(family, guards, tables)
    terms = prefixes.terms(quantities)
    edges = prefixes.edges

    # The first equation is for the empty prefix, and the last column for the height.
    columns = [
        [t.value(prefixes.start)] + [t.value(b) - t.value(a) for a, _, b, _ in edges] for t in terms
    ]
    columns.insert(1, [0] + [family.rises[step] for _, step, _, _ in edges])
    at_start = prefixes.start.values[0] - prefixes.start.values[1]
    (found,) = express(columns, [[at_start] + [left - right for *_, (left, right) in edges]], True)
    slope = found.pop(1, Fraction(0))
    correction = {terms[max(0, j - 1)]: c for j, c in found.items()}

    cases: dict[tuple[str, ...], list[str]] = {}
    for step in sorted(steps, key=lambda x: ("UDF" + x).index(x)):
        if before := {a.guards[0] for a, x, _, _ in edges if x == step}:
            only = f" (only at height {min(before)})" * (len(before) == 1 < len(prefixes.heights))
            cases.setdefault(_gains(prefixes, terms, step), []).append(formula(step) + only)
    shown = combination([(slope, _H), *((c, str(term)) for term, c in correction.items())])
    used = [*patterns, *(t.quantity.pattern for t in correction if t.quantity)]
    never = [formula(word) for word in prefixes.forbidden(terms)]
    text = [
        f"{notation('p', used)} For a prefix {_P} of the path that ends at height {_H}, let",
        f"\t{formula('a')}{sign('=')}{counts(sides[0].items(), 'p')},",
        f"\t{formula('b')}{sign('=')}{counts(sides[1].items(), 'p')},",
        f"\t{formula('c')}{sign('=')}{shown}.",
        worded(
            "The claim amounts to $a = b$ on a whole path. We show, by induction on the length, "
            f"that $a - b = c$ on every prefix. On the empty one both sides are ${at_start}$. "
        )
        + (f"No path here contains {listed(never, 'or')}. " if never else "")
        + f"Now add a step to {_P}.",
    ]
    for gains, names in cases.items():
        lead = f"\t{listed(names, 'or')}:"
        # A short case takes one line, and a long one a line for each sum.
        short = len(as_text(gains)) < 120
        text += [f"{lead} {'; '.join(gains)}."] if short else [lead, *(f"\t\t{x}." for x in gains)]
    ending = prefixes.ending(slope, correction)
    return [*text, worded("Each time $a - b$ gains what $c$ gains. ") + ending]


def _gains(prefixes: _Prefixes, terms: list[_Term], step: str) -> tuple[str, ...]:
    """What one more step adds to each side and to the correction."""
    edges = [(before, gains) for before, x, _, gains in prefixes.edges if x == step]
    columns = [[term.value(before) for before, _ in edges] for term in terms]
    left, right = express(columns, [[gains[side] for _, gains in edges] for side in (0, 1)], True)
    if not (left or right):
        return ("nothing changes",)
    change = {j: left.get(j, 0) - right.get(j, 0) for j in sorted({*left, *right})}
    said = []
    for name, fit in (("a", left), ("b", right), ("c", change)):
        falls = any(fit.values()) and max(fit.values()) <= 0
        amount = combination((-c if falls else c, str(terms[j])) for j, c in fit.items())
        said.append(f"{formula(name)} {'loses' if falls else 'gains'} {amount}")
    return tuple(said)


class _Prefixes:
    """The kinds of prefix, and the steps between them with what each side gains.

    Far from every level that is tested, one height stands for all that agree with it modulo the
    period. So there may be steps that no path takes, which only makes the proof say more.
    """

    def __init__(self, family: Family, guards: list[Guard], tables: list[Table]) -> None:
        self.family, self.tables = family, tables
        self.tests = [test for own in tables[:2] for test in own.machine.tests]
        floor = [] if family.floor is None else [("<", family.floor)]
        idle = table({}, "".join(family.rises)).machine
        self.reader = PathReader(
            family.rises, idle._replace(tests=self.tests + floor), guards, False
        )
        self.reach = max(1, *map(abs, family.rises.values()))
        if self.reader.high - self.reader.low + self.reader.period + self.reach > _MOST_HEIGHTS:
            raise too_long()
        values = tuple(own.machine.final(0) for own in tables)
        self.start = _Kind(self.reader.start, (0,) * len(tables), values)
        self.edges: list[tuple[_Kind, str, _Kind, list[int]]] = []
        self.kinds = []
        for kind, _ in explore(self.start, self._successors):
            self.kinds.append(kind)
            if len(self.kinds) > _MOST_KINDS:
                raise too_long()
        self.heights = sorted({kind.guards[0] for kind in self.kinds})

    def _successors(self, kind: _Kind) -> Iterator[_Kind]:
        height, period = kind.guards[0], self.reader.period
        outward = (height > self.reader.high + self.reach) - (height < self.reader.low - self.reach)
        for step in self.family.rises:
            for far in range(self.reach + 1 if outward else 1):
                for state, _ in self.reader.step(
                    (height + outward * far * period, *kind.guards[1:]), step
                ):
                    if self.family.floor is not None and state[0] < self.family.floor:
                        continue
                    rows, gains = [], []
                    for own, row in zip(self.tables, kind.rows, strict=True):
                        new, weight = own.machine.move(row, step, state[0])
                        rows.append(new)
                        gains.append(weight + own.machine.final(new) - own.machine.final(row))
                    # The two sides are not bounded, so their values are no part of a kind.
                    values = (
                        *kind.values[:2],
                        *map(sum, zip(kind.values[2:], gains[2:], strict=True)),
                    )
                    after = _Kind((self._folded(state[0]), *state[1:]), tuple(rows), values)
                    self.edges.append((kind, step, after, gains[:2]))
                    yield after

    def _folded(self, height: int) -> int:
        return int(self.reader.close((height, 0, 0), self.reach)[0])

    def terms(self, quantities: list[Quantity]) -> list[_Term]:
        """The first is the constant 1."""
        low, high, period = window(self.tests)
        tests: dict[str, Callable[[int], bool]] = {"": lambda h: True}
        for residue in range(period if period > 1 else 0):
            tests[f"h = {residue} mod {period}"] = lambda h, r=residue: h % period == r  # type: ignore[misc]
        if any(isinstance(kind, str) for kind, _ in self.tests):
            for level in sorted(range(low - self.reach, high + self.reach + 1), key=abs):
                tests[f"h = {level}"] = level.__eq__
                tests[f"h >= {level}"] = level.__le__
                tests[f"h <= {level}"] = level.__ge__

        def term(at: int | None, test: str) -> _Term:
            def value(kind: _Kind) -> int:
                return tests[test](kind.guards[0]) * (1 if at is None else kind.values[2 + at])

            return _Term(None if at is None else quantities[at], test, value)

        pairs: list[Any] = [(None, test) for test in tests]
        pairs += [(at, test) for test in tests for at in range(len(quantities))]
        distinct: dict[tuple[int, ...], _Term] = {}
        for own in (term(*pair) for pair in pairs):
            distinct.setdefault(tuple(map(own.value, self.kinds)), own)
        return [own for values, own in distinct.items() if any(values)]

    def forbidden(self, terms: list[_Term]) -> list[str]:
        """The shortest factors that occur in no path, among those that the proof could meet."""
        words = []
        for term in terms:
            if term.quantity and term.quantity.kind == "ends" and not term.test:
                taken = {step for before, step, _, _ in self.edges if term.value(before)}
                words += [term.quantity.pattern + x for x in self.family.rises if x not in taken]
        words = [word for word in words if word.isalpha()]
        return [x for x in words if not any(other in x and other != x for other in words)]

    def ending(self, slope: Fraction, correction: dict[_Term, Fraction]) -> str:
        """Why the correction is 0 on a whole path."""
        end = self.family.end
        whole = [
            kind
            for kind in self.kinds
            if self.reader.finish(kind.guards)
            and (end is None or kind.guards[0] == self._folded(end))
        ]
        values = {sum(c * t.value(kind) for t, c in correction.items()) for kind in whole}
        if (slope and end is None) or values != {-slope * (end or 0)}:
            raise too_long("no short statement about how paths end carries the induction")
        facts = [f"ends at height {formula(str(end))}"] * bool(slope)
        rest: dict[_Term, Fraction] = {}
        for term in filter(str, correction):
            own = {term.value(kind) for kind in whole}
            if len(own) == 1 and term.quantity and not term.test:
                facts.append(term.quantity.said if 1 in own else term.quantity.denied)
            else:
                rest[term] = correction[term]
        if rest:
            flip = -1 if max(rest.values()) < 0 else 1
            total = formula(str(sum(flip * c * t.value(whole[0]) for t, c in rest.items())))
            shown = combination((flip * c, str(t)) for t, c in rest.items())
            facts.append(f"has {shown}{sign('=')}{total}")
        if not facts:
            return "This is the claim."
        return f"A whole path of the claim {listed(facts)}, so there {formula('c = 0')}."
