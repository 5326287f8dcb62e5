"""A family seen as paths, with its statistics as counters: what every exact method starts from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from patlang.automata.acceptor import Acceptor, Test, acceptor, monotone
from patlang.automata.counter import Counter, combination, pattern_counter, per_step
from patlang.automata.pattern import Pattern
from patlang.errors import LimitError, OutsideMethodError
from patlang.limits import Limits
from patlang.model.extension import Definition, PythonStatistic
from patlang.model.family import Condition, Family
from patlang.model.objects import Object
from patlang.model.order import OrderPattern
from patlang.model.paths import Paths
from patlang.model.statistic import LENGTH, ONE, Basic, K, N, Quantity, Terms


@dataclass(frozen=True)
class Code:
    """A bijection from a family of words onto paths, on which word patterns can be read."""

    encode: Callable[..., str]
    decode: Callable[[str], tuple[Object, int | None]]
    paths: Paths
    conditions: tuple[Condition, ...]
    counter: Callable[[OrderPattern | Quantity, Limits], Counter]
    # The size of the path that stands for a word.
    size: Callable[[int, int | None], int]


@dataclass(frozen=True)
class Coded:
    family: Family
    paths: Paths
    code: Code | None

    def decode(self, path: str) -> tuple[Object, int | None]:
        return self.code.decode(path) if self.code else (path, None)

    def encodes(self, function: Definition) -> bool:
        return self.code is not None and function.function is self.code.encode

    def size(self, n: int, k: int | None) -> int:
        return self.code.size(n, k) if self.code else n

    def counter(self, terms: Terms) -> Counter:
        return _counter(self, terms)

    def sum(self, counters: Sequence[Counter]) -> Counter:
        return combination([(1, counter) for counter in counters], self.family.limits)

    def rising(self, terms: Terms) -> Counter:
        """The counter, without negative weights if it can do without them."""
        counter = self.counter(terms)
        return counter.rising or counter

    @cached_property
    def grades(self) -> tuple[Counter, Counter]:
        """The counters of n and k. The second is 0 if k is not a size."""
        return self.rising(((1, N),)), self.rising(((1, K),) if self.family.has_k else ())

    @cached_property
    def guard(self) -> Acceptor:
        """The automaton of all the family's conditions."""
        guard, rest = self.partial_guard
        if rest:
            raise rest[0][1]
        return guard

    @cached_property
    def partial_guard(
        self,
    ) -> tuple[Acceptor, list[tuple[Condition, OutsideMethodError | LimitError]]]:
        """The automaton of the conditions that have one; and the others, each with the reason."""
        limits, steps = self.family.limits, self.paths.steps
        own = Coded(self.family, self.paths, None)
        fixed = [own._test(condition) for condition in (self.code.conditions if self.code else ())]
        tests = []
        rest: list[tuple[Condition, OutsideMethodError | LimitError]] = []
        for condition in self.family.conditions:
            try:
                tests.append(self._test(condition))
            except (OutsideMethodError, LimitError) as error:
                rest.append((condition, error))
        try:
            return acceptor(steps, fixed + tests, limits), rest
        except LimitError as error:
            return acceptor(steps, fixed, limits), [(c, error) for c in self.family.conditions]

    def _test(self, condition: Condition) -> Test:
        limits = self.family.limits
        patterns = [b for c, b in condition.terms if c > 0 and isinstance(b, Pattern)]
        if patterns and len(patterns) == len(condition.terms) and condition.relation in ("=", "!="):
            # Only whether a pattern occurs matters, and that is always a finite question.
            parts = [pattern_counter(p, self.paths.steps, limits, zero_only=True) for p in patterns]
            counter = combination([(1, part) for part in parts], limits)
        else:
            counter = self.counter(condition.terms)
        if test := monotone(counter, condition.relation, limits):
            return test
        raise OutsideMethodError("a condition is on a count that can both rise and fall")

    def _basic(self, basic: Basic) -> Counter:
        steps, limits = self.paths.steps, self.family.limits
        if isinstance(basic, PythonStatistic):
            raise OutsideMethodError(f"{basic} is a Python function")
        if basic == ONE:
            return per_step(steps, [0] * len(steps), 1)
        if isinstance(basic, Pattern):
            return pattern_counter(basic, steps, limits)
        if self.code:
            return self.code.counter(basic, limits)
        if basic not in (N, LENGTH):
            raise OutsideMethodError(f"{basic} cannot be read off a path")
        return per_step(steps, self.paths.sizes if basic == N else [1] * len(steps))


@lru_cache(maxsize=256)
def coded(family: Family) -> Coded:
    if isinstance(family.base, Paths):
        return Coded(family, family.base, None)
    if family.base.code is None:
        raise OutsideMethodError(f"{family.base.name} is not a family of paths with a grammar")
    return Coded(family, family.base.code.paths, family.base.code)


@lru_cache(maxsize=1024)
def _counter(view: Coded, terms: Terms) -> Counter:
    parts = [(c, view._basic(basic)) for c, basic in terms or ((0, ONE),)]
    return combination(parts, view.family.limits)
