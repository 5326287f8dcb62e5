"""A family seen as paths, with its statistics as counters: what every exact method starts from."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code, Condition
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.acceptor import (
    Acceptor,
    MonotoneTest,
    as_monotone_test,
    build_acceptor,
)
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter, LazyCounter, combine_counters
from patlang.objects.statistics.capabilities import clipped_counter, presence_counter
from patlang.objects.statistics.statistic import ONE, K, N, Terms
from patlang.objects.statistics.term import Setting
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError


class UnmetCondition(NamedTuple):
    """A condition that an automaton does not test, and why it does not."""

    condition: Condition
    error: GiveUpError


class PartialGuard(NamedTuple):
    """The finite automaton of those conditions that have one, and the remaining conditions."""

    automaton: Acceptor
    unmet: list[UnmetCondition]


class _NeedsStackError(NotApplicableError):
    """The condition has an automaton, but only a grammar can be intersected with it."""


@dataclass(frozen=True)
class CodedFamily:
    """A family together with its code, which turns each statistic into a counter on paths.

    Its guard is the automaton that accepts the paths of the objects that meet the conditions.
    """

    family: Family
    code: Code

    @property
    def paths(self) -> Paths:
        """The lattice paths among which the guard chooses. A code with a grammar has none."""
        return self.code.lattice_paths

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps of the paths that stand for the objects."""
        return self.code.paths.steps

    @property
    def setting(self) -> Setting:
        """What a term needs to know to build its counter on these paths."""
        code = self.code
        return Setting(
            self.steps,
            self.family.limits,
            code.counter,
            code.letter_step,
            code.letter_reader,
            is_excursion=code.paths.floor == 0 and code.paths.end == 0,
        )

    def with_conditions(self, conditions: Iterable[Condition]) -> CodedFamily:
        """The objects that have a path under this same code, and meet these conditions instead."""
        return _view(replace(self.family, conditions=tuple(conditions)), self.code)

    def counter(self, terms: Terms) -> Counter:
        """The counter whose value on a path is the statistic of the object that it stands for."""
        return _counter(self, terms)

    def add_counters(self, counters: Sequence[Counter]) -> Counter:
        """The counter whose value is the sum of the values of `counters`."""
        return combine_counters([(1, counter) for counter in counters], self.family.limits)

    def rising_counter(self, terms: Terms) -> Counter:
        """The counter of a statistic, without negative weights if it can do without them."""
        counter = self.counter(terms)
        return counter.nondecreasing_form or counter

    @cached_property
    def size_counters(self) -> tuple[Counter, Counter]:
        """The counters of n and k. The second is 0 if k is not a size."""
        k_terms: Terms = ((1, K),) if self.family.has_k else ()
        return self.rising_counter(((1, N),)), self.rising_counter(k_terms)

    @cached_property
    def guard(self) -> Acceptor:
        """The automaton of all the family's conditions. It may need a stack.

        If a condition has no automaton, this raises the error that says why.
        """
        finite_guard = self.partial_guard.automaton
        if not self.lazy_tests:
            return finite_guard
        tests = [(finite_guard.nondecreasing_form or finite_guard, "="), *self.lazy_tests]
        return build_acceptor(self.steps, tests, self.family.limits)

    @cached_property
    def lazy_tests(self) -> list[MonotoneTest]:
        """The tests of the conditions that `partial_guard` leaves out, which only a grammar takes.

        If a condition has no automaton, this raises the error that says why.
        """
        if self.conditions_without_automaton:
            raise self.conditions_without_automaton[0].error
        return [self._test_of(unmet.condition) for unmet in self.partial_guard.unmet]

    @cached_property
    def conditions_without_automaton(self) -> list[UnmetCondition]:
        """The conditions that have no automaton, not even with a stack."""
        return [
            unmet
            for unmet in self.partial_guard.unmet
            if not isinstance(unmet.error, _NeedsStackError)
        ]

    @cached_property
    def partial_guard(self) -> PartialGuard:
        """The finite automaton of the conditions that have one, and the remaining conditions."""
        limits = self.family.limits
        # The code's conditions speak of the paths themselves, and the family's of the objects.
        plain_paths = CodedFamily(self.family, self.code.paths.code)
        code_tests = [plain_paths._test_of(condition) for condition in self.code.conditions]
        family_tests = []
        unmet = []
        conditions = [
            condition for condition in self.family.conditions if not self.code.implies(condition)
        ]
        for condition in conditions:
            try:
                family_tests.append(self._finite_test_of(condition))
            except GiveUpError as error:
                unmet.append(UnmetCondition(condition, error))
        try:
            return PartialGuard(
                build_acceptor(self.steps, code_tests + family_tests, limits), unmet
            )
        except LimitError as error:
            unmet = [UnmetCondition(condition, error) for condition in conditions]
            return PartialGuard(build_acceptor(self.steps, code_tests, limits), unmet)

    def _finite_test_of(self, condition: Condition) -> MonotoneTest:
        """The test of a condition, which must need no stack."""
        test = self._test_of(condition)
        counter, _ = test
        if isinstance(counter, LazyCounter):
            raise _NeedsStackError(counter.reason)
        return test

    def _test_of(self, condition: Condition) -> MonotoneTest:
        """A condition as a counter that never falls, with the relation that it must have to 0."""
        test = as_monotone_test(
            self._comparing_counter(condition), condition.relation, self.family.limits
        )
        if test is None:
            raise NotApplicableError("a condition is on a count that can both rise and fall")
        return test

    def _comparing_counter(self, condition: Condition) -> Counter:
        """A counter that compares with 0 as the statistic does, which may itself have none."""
        terms = condition.terms
        has_one_sign = len({coefficient > 0 for coefficient, _ in terms}) == 1
        if has_one_sign and condition.relation in ("=", "!="):
            # Such a sum is 0 just if none of its terms occurs.
            presences = [presence_counter(term, self.setting) for _, term in terms]
            if all(presences):
                return self.add_counters([presence for presence in presences if presence])
        variable_terms = [(coefficient, term) for coefficient, term in terms if term != ONE]
        if len(variable_terms) != 1:
            return self.counter(terms)
        ((coefficient, term),) = variable_terms
        constant = sum(number for number, summand in terms if summand == ONE)
        # Only the values next to -constant / coefficient need to be told apart.
        lowest = -(constant // coefficient) - 1
        highest = -constant // coefficient + 1
        clipped = clipped_counter(term, self.setting, lowest, highest)
        summands = [(coefficient, clipped), (constant, self.counter(((1, ONE),)))]
        return combine_counters(summands, self.family.limits)


@lru_cache(maxsize=256)
def coded_family(family: Family) -> CodedFamily:
    """The family with its code. It raises `NotApplicableError` if the family has none."""
    return _view(family, family.base.code_within(family.conditions))


@lru_cache(maxsize=256)
def _view(family: Family, code: Code) -> CodedFamily:
    """One value for each family and code, so that its guard is built once."""
    return CodedFamily(family, code)


@lru_cache(maxsize=1024)
def _counter(view: CodedFamily, terms: Terms) -> Counter:
    if not terms:
        # A combination takes its steps from a counter, so it needs at least one.
        terms = ((0, ONE),)
    summands = [(coefficient, term.counter(view.setting)) for coefficient, term in terms]
    return combine_counters(summands, view.family.limits)
