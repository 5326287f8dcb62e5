"""A family seen as paths, with its statistics as counters: what every exact method starts from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code, Condition
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.acceptor import Acceptor, Test, acceptor, monotone
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter, LazyCounter, combination
from patlang.objects.statistics.capabilities import clipped_counter, presence_counter
from patlang.objects.statistics.statistic import ONE, K, N, Terms
from patlang.objects.statistics.term import Setting
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError

# A condition that an automaton does not test, and why.
Unmet = tuple[Condition, GiveUpError]


class _StackError(NotApplicableError):
    """The condition has an automaton, but only a grammar can be intersected with it."""


@dataclass(frozen=True)
class Coded:
    family: Family
    code: Code

    @property
    def paths(self) -> Paths:
        """The lattice paths among which the guard chooses. A code with a grammar has none."""
        return self.code.lattice_paths

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.code.paths.steps

    @property
    def setting(self) -> Setting:
        return Setting(self.steps, self.family.limits, self.code.counter, self.code.letter)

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
        """The automaton of all the family's conditions. It may need a stack."""
        for _, error in self.unguarded:
            raise error
        finite, rest = self.partial_guard
        tests = [(finite.rising or finite, "="), *(self._test(own) for own, _ in rest)]
        return acceptor(self.steps, tests, self.family.limits) if rest else finite

    @cached_property
    def unguarded(self) -> list[Unmet]:
        """The conditions that have no automaton, not even with a stack."""
        return [own for own in self.partial_guard[1] if not isinstance(own[1], _StackError)]

    @cached_property
    def partial_guard(self) -> tuple[Acceptor, list[Unmet]]:
        """The finite automaton of the conditions that have one; and the others."""
        limits, steps = self.family.limits, self.steps
        own = Coded(self.family, self.code.paths.code)
        fixed = [own._test(condition) for condition in self.code.conditions]
        tests = []
        rest: list[Unmet] = []
        for condition in self.family.conditions:
            try:
                if isinstance(counter := (test := self._test(condition))[0], LazyCounter):
                    raise _StackError(counter.reason)
                tests.append(test)
            except GiveUpError as error:
                rest.append((condition, error))
        try:
            return acceptor(steps, fixed + tests, limits), rest
        except LimitError as error:
            return acceptor(steps, fixed, limits), [(c, error) for c in self.family.conditions]

    def _test(self, condition: Condition) -> Test:
        if test := monotone(self._telling(condition), condition.relation, self.family.limits):
            return test
        raise NotApplicableError("a condition is on a count that can both rise and fall")

    def _telling(self, condition: Condition) -> Counter:
        """A counter that compares with 0 as the statistic does, which may itself have none."""
        terms = condition.terms
        if terms and condition.relation in ("=", "!=") and all(c > 0 for c, _ in terms):
            parts = [part for _, term in terms if (part := presence_counter(term, self.setting))]
            if len(parts) == len(terms):
                return self.sum(parts)
        constant = sum(c for c, term in terms if term == ONE)
        match [own for own in terms if own[1] != ONE]:
            case [(c, term)]:
                # Only the values next to -constant / c need to be told apart.
                clipped = clipped_counter(
                    term, self.setting, -(constant // c) - 1, -constant // c + 1
                )
                parts_ = [(c, clipped), (constant, self.counter(((1, ONE),)))]
                return combination(parts_, self.family.limits)
        return self.counter(terms)


@lru_cache(maxsize=256)
def coded(family: Family) -> Coded:
    return Coded(family, family.base.code)


@lru_cache(maxsize=1024)
def _counter(view: Coded, terms: Terms) -> Counter:
    parts = [(c, term.counter(view.setting)) for c, term in terms or ((0, ONE),)]
    return combination(parts, view.family.limits)
