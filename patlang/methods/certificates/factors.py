"""Patterns. That one matches from some point of a path on is a *demand* on the steps still to come,
and reading a step turns it into another demand (Brzozowski's derivative)."""

import operator
import re
from collections.abc import Iterable
from typing import Any

from patlang.methods.certificates.budget import require, spend

RELATIONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
RELATIONS |= {">": operator.gt, ">=": operator.ge}
# A pattern is a tuple whose first entry says its kind: see `demand`. END marks a factor's end.
Pattern = tuple[Any, ...]
END: Pattern = ("step", "", "end")
# A test of the height: a relation and a level, or a modulus and a residue.
Test = tuple[str | int, int]
# A demand is met if all the literals of one of its clauses hold. The literal (True, patterns) says
# that the rest of the path begins with these patterns, of which the first is a step or END.
Demand = frozenset[frozenset[tuple[bool, tuple[Pattern, ...]]]]
FALSE: Demand = frozenset()
TRUE: Demand = frozenset([frozenset()])
# A point of a path: its height, and for each lookbehind the matches begun here or earlier.
Point = tuple[int, list[Demand]]


class Parser:
    """Reads patterns over `steps`, and gathers their `tests` and their lookbehinds, inner first."""

    def __init__(self, steps: str) -> None:
        self.steps, self.tests, self.behind = steps, list[Test](), list[Pattern]()

    def read(self, text: str) -> Pattern:
        token = r"@-?\d+|@\([^()]*\)|\(\?<?[=!]|\[\^?[A-Z]+\]|\^\d+|(?:\^?[+*]|\{\d+,?\d*\})\??|."
        self.tokens = [")", *reversed(re.findall(token, text, re.ASCII))]
        self.fault = f"{text} is not an ordinary pattern of the steps {self.steps}"
        pattern = self._group()
        require(not self.tokens, self.fault)
        return pattern

    def _group(self) -> Pattern:
        options: list[list[Pattern]] = [[]]
        while (token := self.tokens.pop()) != ")":
            if token == "|":
                options.append([])
            elif options[-1] and re.fullmatch(r"[?+*].*|[{^].+", token):
                options[-1].append(self._repeated(options[-1].pop(), token))
            else:
                options[-1].append(self._group() if token == "(" else self._atom(token))
        require(all(options), self.fault)
        return ("either", *(("chain", *option) for option in options))

    def _atom(self, token: str) -> Pattern:
        if token in ("^", "$"):
            return self._look(("step", self.steps), behind=token == "^", wanted=False)
        if token.startswith("(?"):
            return self._look(self._group(), behind="<" in token, wanted="=" in token)
        token = {"@(even)": "@(0 mod 2)", "@(odd)": "@(1 mod 2)", ".": "[^]"}.get(token, token)
        if test := re.fullmatch(r"@\(?(?:([<>!]?=|[<>]|)(-?\d+)|(\d+) mod (\d+))\)?", token):
            self.tests.append(
                (int(test[4]) if test[4] else test[1] or "=", int(test[2] or test[3]))
            )
            return ("height", self.tests[-1])
        named = token.strip("[^]")
        require((named or token == "[^]") and set(named) <= set(self.steps), self.fault)
        return ("step", "".join(step for step in self.steps if (step in named) != ("^" in token)))

    def _repeated(self, body: Pattern, token: str) -> Pattern:
        if token == "?" or token[1:].isdigit():
            return ("repeat", body, int(token[1:] or 0), int(token[1:] or 1))
        bounds = token.strip("^{}?").replace("+", "1,").replace("*", "0,").split(",")
        plain = ("repeat", body, int(bounds[0]), int(bounds[-1]) if bounds[-1] else None)
        if token.endswith("?"):
            return plain
        # A run is maximal if no copy ends where it starts, and none starts where it ends.
        return ("chain", self._look(body, True, False), plain, self._look(body, False, False))

    def _look(self, body: Pattern, behind: bool, wanted: bool) -> Pattern:
        if behind and body not in self.behind:
            self.behind.append(body)
        return ("behind", self.behind.index(body), wanted) if behind else ("ahead", body, wanted)


def passes(height: int, test: Test) -> bool:
    kind, value = test
    return RELATIONS[kind](height, value) if isinstance(kind, str) else (height - value) % kind == 0


def demand(patterns: tuple[Pattern, ...], point: Point) -> Demand:
    """That these patterns match one after the other, from `point` on."""
    spend(2 + len(patterns) // 8)
    rest = patterns[1:]
    match patterns[0] if patterns else None:
        case ("chain", *parts):
            return demand((*parts, *rest), point)
        case ("either", *options):
            return some(demand((option, *rest), point) for option in options)
        case ("repeat", body, least, most):
            fewer = ("repeat", body, max(least - 1, 0), None if most is None else most - 1)
            again = FALSE if most == 0 else demand((body, fewer, *rest), point)
            return again if least else some([again, demand(rest, point)])
        case ("height", test):
            return demand(rest, point) if passes(point[0], test) else FALSE
        case ("ahead", body, wanted):
            return every([signed(wanted, demand((body,), point)), demand(rest, point)])
        case ("behind", which, wanted):
            return every([signed(wanted, ending(point[1][which])), demand(rest, point)])
    return frozenset([frozenset([(True, patterns)])]) if patterns else TRUE


def after(before: Demand, step: str, point: Point) -> Demand:
    """What is left of a demand after `step`, which leads to `point`."""
    return some(
        every(signed(yes, demand(p[1:], point) if step in p[0][1] else FALSE) for yes, p in clause)
        for clause in before
    )


def ending(matches: Demand) -> Demand:
    """That one of these matches has its END at this point."""
    here = (True, (END,))
    return some(frozenset([clause - {here}]) for clause in matches if here in clause)


def some(demands: Iterable[Demand]) -> Demand:
    clauses = FALSE.union(*demands)
    return TRUE if frozenset() in clauses else clauses


def every(demands: Iterable[Demand]) -> Demand:
    clauses = TRUE
    for other in demands:
        spend(1 + sum(1 + len(clause) for clause in clauses) * sum(map(len, other)))
        clauses = frozenset(mine | theirs for mine in clauses for theirs in other)
    return some([clauses])


def signed(wanted: bool, given: Demand) -> Demand:
    """The demand itself, or its negation by De Morgan's laws."""
    negated = (frozenset(frozenset([(not yes, p)]) for yes, p in clause) for clause in given)
    return given if wanted else every(negated)
