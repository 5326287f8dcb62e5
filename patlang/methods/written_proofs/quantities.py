"""What a proof in words may speak of: the counts of patterns, and how a path begins and ends."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice, product
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from patlang.methods.certificates.search import minimal_table
from patlang.methods.written_proofs.prose import bracket, combination, formula, too_long
from patlang.objects.patterns.alphabet import HeightTest
from patlang.output.typeset_claims import latex_claim
from patlang.recheck import budget, spend
from patlang.recheck.declarations import Sum
from patlang.recheck.factors import Parser, Pattern, Test
from patlang.recheck.machines import Machine, statistic, tabulated
from patlang.support.limits import Limits

# A pattern without lookarounds: steps, tests of the height, and loops over some alternatives.
_Line = tuple["str | tuple[_Line, ...]", ...]
_MOST_LINES, _MOST_STATES, _MOST_CANDIDATES = 100, 150, 600


class Quantity(NamedTuple):
    """The `count` of a pattern; or 1 if the path `begins` with it, `ends` with it or `is` it."""

    kind: str
    pattern: str

    @property
    def sum(self) -> Sum:
        # Only a nonempty factor is counted, so a pattern that may be empty needs one more term.
        forms = {"count": "{}", "begins": "^(?={}).", "ends": ".(?<={})$"}
        counted = {forms.get(self.kind, "^({})$").format(self.pattern): 1} if self.pattern else {}
        return counted | ({"1": 1, "^.": -1} if self.kind == "may be" else {})

    def of(self, path: str) -> str:
        """In words, for the path of this name."""
        if self.kind != "count":
            return bracket(f"{formula(path, path)} {self.said}")
        if re.fullmatch(r"[A-Z]+|\[[A-Z]\]|\.", self.pattern):
            name = self.pattern.strip("[]").replace(".", "length")
            return formula(f"{name}({path})", f"{latex_claim(name)}({path})")
        typeset = rf"\langle {latex_claim(self.pattern)}\rangle({path})"
        return formula(f"⟨{self.pattern}⟩({path})", typeset)

    @property
    def said(self) -> str:
        if self.pattern == ".":
            return "is one step" if self.kind == "is" else "is not empty"
        verb = {"begins": "begins with", "ends": "ends with"}.get(self.kind, "is")
        return f"{verb} {formula(self.pattern) if self.pattern else 'empty'}"

    @property
    def denied(self) -> str:
        verb, _, rest = self.said.partition(" ")
        denial = f"is not {rest}" if verb == "is" else f"does not {verb[:-1]} {rest}"
        return denial.replace("not not ", "")


EMPTY = Quantity("may be", "")


def counts(terms: Iterable[tuple[str, int]], path: str) -> str:
    """A sum of patterns, in words."""
    return combination((c, "" if x == "1" else Quantity("count", x).of(path)) for x, c in terms)


class Table(NamedTuple):
    """A minimal counter, with the number of its states."""

    machine: Machine
    size: int

    def run(
        self, path: str, rises: dict[str, int], row: int = 0, height: int = 0
    ) -> tuple[int, int]:
        spend(1 + len(path))
        total = 0
        for step in path:
            row, weight = self.machine.move(row, step, height := height + rises[step])
            total += weight
        return row, total

    def value(self, path: str, rises: dict[str, int]) -> int:
        row, total = self.run(path, rises)
        return total + self.machine.final(row)


def table(total: Sum, steps: str) -> Table:
    spend(100)
    return _table(tuple(total.items()), steps)


@lru_cache(maxsize=4096)
def _table(terms: tuple[tuple[str, int], ...], steps: str) -> Table:
    # What is remembered costs nothing the second time, so it must not the first time either.
    left, budget.left = budget.left, 200_000
    try:
        machine = statistic(dict(terms), steps)
        found = minimal_table(machine, False, Limits(states=_MOST_STATES * (1 + len(terms))))
        machine = tabulated(machine, found)
    finally:
        budget.left = left
    return Table(machine._replace(move=cache(machine.move)), len(found["finals"]))


def candidates(
    patterns: Sequence[str], steps: str, kinds: str, shift: int = 0, thorough: bool = True
) -> list[Quantity]:
    """What an occurrence that lies partly in a path could need of it, the simplest first.

    The path starts at the height `shift`. To be `thorough` is to add tests of the height, and all
    short words, for the ends of maximal runs.
    """
    parser = Parser(steps)
    spelt = (_lines((parser.read(own),), (), parser, shift) for own in patterns)
    lines = [
        line
        for own in spelt
        for line in islice(own, _MOST_LINES)
        if thorough or "@" not in _spelt(line)
    ]
    heads = {head for line in lines for head in _heads(line)}
    tails = {_mirror(tail) for line in lines for tail in _heads(_mirror(line))}
    inner = {_mirror(tail) for head in heads for tail in _heads(_mirror(head))}
    short: set[_Line] = {word for length in (1, 2) for word in product(steps, repeat=length)}
    found = [EMPTY]
    for pools in ((heads, tails, inner), (short, short, short))[: 1 + thorough]:
        own = [
            Quantity(kind if _solid(line) else "may be", _spelt(line))
            for kind, pool in zip(("ends", "begins", "is"), pools, strict=True)
            for line in pool
            if kind in kinds and (_solid(line) or kind == "is")
        ]
        found += sorted(own, key=lambda x: ("@" in x.pattern, len(x.pattern), x.pattern[::-1], x))
    if len(found) > _MOST_CANDIDATES:
        raise too_long()
    return list(dict.fromkeys(found))


def spell_test(test: Test, shift: int = 0) -> str:
    """The test, for a path that starts at the height `shift` and takes that for 0."""
    kind, value = test[0], test[1] - shift
    if isinstance(kind, str):
        return str(HeightTest(kind, value))
    return str(HeightTest("mod", value % kind, kind))


def _lines(rest: tuple[Pattern, ...], line: _Line, parser: Parser, shift: int) -> Iterator[_Line]:
    """The ways to spell what some patterns look at, lookarounds included."""

    def then(*patterns: Pattern, line: _Line = line) -> Iterator[_Line]:
        return _lines((*patterns, *rest[1:]), line, parser, shift)

    if len(line) > 16:
        raise too_long()
    match rest[0] if rest else None:
        case None:
            yield line
        case ("step", names):
            spelt = names if len(names) == 1 else "." if names == parser.steps else f"[{names}]"
            yield from then(line=(*line, spelt)) if names else ()
        case ("height", test):
            yield from [*then(), *then(line=(*line, spell_test(test, shift)))]
        case ("chain", *parts):
            yield from then(*parts)
        case ("either", *options):
            yield from (own for option in options for own in then(option))
        case ("repeat", body, 0, None):
            loops = tuple(dict.fromkeys(islice(_lines((body,), (), parser, shift), _MOST_LINES)))
            for loop in dict.fromkeys([loops, *((own,) for own in loops)]):
                yield from then(line=(*line, loop))
        case ("repeat", body, least, most):
            yield from () if least else then()
            fewer = ("repeat", body, max(least - 1, 0), most and most - 1)
            yield from then(body, fewer) if most != 0 else ()
        case (kind, body, wanted):
            yield from then()
            body = parser.behind[body] if kind == "behind" else body
            if kind == "behind" and not line and body != ("step", parser.steps):
                others = [] if wanted else [("step", step) for step in parser.steps]
                yield from (own for before in (body, *others) for own in then(before))
            elif body != ("step", parser.steps):
                yield from _lines((body,), line if kind == "ahead" else (), parser, shift)


def _heads(line: _Line) -> Iterator[_Line]:
    for at, item in enumerate(line, 1):
        yield line[:at]
        for option in () if isinstance(item, str) else item:
            yield from (line[:at] + head for head in _heads(option[:-1]))


def _mirror(line: _Line) -> _Line:
    return tuple(x if isinstance(x, str) else tuple(map(_mirror, x)) for x in reversed(line))


def _solid(line: _Line) -> bool:
    return any(isinstance(item, str) and not item.startswith("@") for item in line)


def _spelt(line: _Line) -> str:
    loops = ("|".join(map(_spelt, x)) if isinstance(x, tuple) else None for x in line)
    return "".join(
        str(x) if body is None else f"{body}*?" if len(body) == 1 else f"({body})*?"
        for x, body in zip(line, loops, strict=True)
    )


def express(
    columns: Sequence[Sequence[Any]], targets: Sequence[Sequence[Any]], sparse: bool = False
) -> list[dict[int, Fraction]]:
    """Each target as a combination of the earliest columns that will do.

    If `sparse`, a column is then exchanged for a later one as long as that saves terms.
    """
    rows = set(zip(*columns, *targets, strict=True))
    entries = [fmpq(x.numerator, x.denominator) for row in rows for x in row]
    reduced, rank = fmpq_mat(len(rows), len(columns) + len(targets), entries).rref()
    tableau = reduced.tolist()[:rank]
    basis = [next(at for at, x in enumerate(row) if x) for row in tableau]
    if any(at >= len(columns) for at in basis):
        raise too_long("no short statement about how paths begin and end carries the induction")

    def exchanged(i: int, j: int, *, start: int = 0) -> list[list[Any]]:
        pivot = [x / tableau[i][j] for x in tableau[i][start:]]
        return [
            pivot
            if row is tableau[i]
            else [x - row[j] * y for x, y in zip(row[start:], pivot, strict=True)]
            for row in tableau
        ]

    def terms(solution: Sequence[Sequence[Any]]) -> int:
        return sum(bool(x) + (x.q != 1) for row in solution for x in row)

    while sparse:
        now = [row[len(columns) :] for row in tableau]
        moves = [
            (i, j)
            for j in range(len(columns))
            for i in range(rank)
            if tableau[i][j] and any(now[i])
        ]
        best = min(
            moves, key=lambda move: terms(exchanged(*move, start=len(columns))), default=None
        )
        if best is None or terms(exchanged(*best, start=len(columns))) >= terms(now):
            break
        tableau, basis[best[0]] = exchanged(*best), best[1]
    return [
        {
            j: Fraction(int(x.p), int(x.q))
            for j, row in sorted(zip(basis, tableau, strict=True))
            if (x := row[at])
        }
        for at in range(len(columns), len(columns) + len(targets))
    ]
