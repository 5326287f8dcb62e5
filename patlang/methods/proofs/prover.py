"""The decision procedure for identities, and for one family's lying within another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from patlang.methods.claim import Identity, SizeRange
from patlang.methods.grammars.grammar import Grammar
from patlang.methods.grammars.multilinear import StatisticMonomial, multilinear_statistic
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.proofs.identity_grammars import (
    grammar_and_monomials,
    identity_grammar,
    require_encoding_first,
)
from patlang.methods.proofs.ranges import confine_to_sizes, last_failure
from patlang.methods.proofs.spans import least_nonzero
from patlang.methods.proofs.vanishing import Derivation, least_failure, vanishes
from patlang.methods.recount import sides_differ
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.sum_grammar import SumCode
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.evaluation import finite_counter
from patlang.objects.statistics.statistic import ONE, Terms
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.limits import Limits

FAILED_RECOUNT = "the prover's counterexample failed its recount, which is a bug"

# To say from where on a false claim holds is an aside, worth one part in so many of the limit.
_PARTS_OF_LIMIT = 20
# Failures of an identity of sums are passed over, to say from where it holds, only below this n.
_EARLY_SIZES = 2
# A condition whose automaton has at most so many states is cheap to keep.
_FEW_STATES = 12
_OPPOSITE_RELATIONS = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Proved:
    """The identity holds on every object in the range, if there is any."""


@dataclass(frozen=True)
class Refuted:
    """A smallest counterexample. The identity is proved from n = `holds_from` on, if set."""

    counterexample: Object
    size: Size
    holds_from: int | None


class FailingObject(NamedTuple):
    """An object on which a claim fails, with its size."""

    size: Size
    object: Object


@dataclass(frozen=True)
class _Difference:
    """A statistic that should be 0: the grammar's value, plus the monomials."""

    grammar: Grammar
    monomials: Sequence[StatisticMonomial]
    limits: Limits

    @cached_property
    def failure(self) -> Derivation | None:
        """A smallest derivation on which it is not 0, or None if it is 0 on all."""
        if self.monomials:
            statistic = multilinear_statistic(self.grammar, self.monomials, self.limits)
            return least_nonzero(statistic, self.limits)
        if vanishes(self.grammar):
            return None
        failure = least_failure(self.grammar)
        assert failure is not None
        return failure

    @cached_property
    def holds_from(self) -> int | None:
        """An n from which on it is proved to be 0, on some objects. It must have a `failure`."""
        assert self.failure is not None
        # Spans do not tell where the failures end, so the next few sizes are tried.
        last_failing_n = self.failure.size.n if self.monomials else last_failure(self.grammar)
        bound = _EARLY_SIZES if self.monomials else inf
        with suppress(LimitError):
            while last_failing_n < bound:
                least_n = int(last_failing_n) + 1
                rest = self._from_size(least_n)
                if rest.failure is None:
                    return None if rest.grammar.is_empty else least_n
                last_failing_n = rest.failure.size.n if self.monomials else inf
        return None

    def smallest_in(self, view: CodedFamily, range_: SizeRange) -> FailingObject | None:
        """A smallest object in the range on which it is not 0, or None if there is none."""
        failure = self.failure
        if failure and not range_.admits(_family_size(view, failure.size.n, failure.size.k)):
            if self.holds_from is not None and range_.excludes_below(self.holds_from):
                return None
            failure = replace(self, grammar=_confine_to_range(self.grammar, view, range_)).failure
        if failure is None:
            return None
        failing_object, _ = view.code.decode(failure.path(self.limits))
        return FailingObject(_family_size(view, failure.size.n, failure.size.k), failing_object)

    def _from_size(self, least_n: int) -> _Difference:
        """The same statistic on the objects from this size on, with a small part of the limit."""
        grammar = confine_to_sizes(
            self.grammar, (least_n, 0), lambda n, k: n >= least_n, self.limits
        )
        limits = replace(self.limits, proof=self.limits.proof // _PARTS_OF_LIMIT + 1)
        return _Difference(grammar, self.monomials, limits)


class _Attempt(NamedTuple):
    """The first side less each other side, and a smallest failure of each that has one."""

    differences: list[_Difference]
    failures: list[FailingObject]


def decide_identity(identity: Identity, range_: SizeRange) -> Proved | Refuted:
    """Prove the identity for all sizes in the range, or find a smallest counterexample.

    What holds on a family holds on each part of it. So conditions without an automaton are left
    out, and at first those with a large one too. A counterexample must meet them all.

    Raises `GiveUpError` if it can do neither.
    """
    return identity.family.solve(lambda family: _decide(replace(identity, family=family), range_))


def _decide(identity: Identity, range_: SizeRange) -> Proved | Refuted:
    family = identity.family
    unguarded = coded_family(family).conditions_without_automaton
    left_out = [condition for condition, _ in unguarded]
    kept = [condition for condition in family.conditions if condition not in left_out]
    cheap = [condition for condition in kept if _is_kept_at_first(condition, identity)]
    if cheap != kept:
        with suppress(GiveUpError):
            if not _attempt(identity, cheap, range_).failures:
                return Proved()

    differences, failures = _attempt(identity, kept, range_)
    if not failures:
        return Proved()
    size, counterexample = min(failures, key=lambda failure: (failure.size.n, failure.size.k or 0))
    if unguarded and family.why_not_member(counterexample, size.k):
        _, why_left_out = unguarded[0]
        raise why_left_out
    # A counterexample is believed only when it has been counted without any grammar.
    if family.why_not_member(counterexample, size.k) or not sides_differ(
        identity, counterexample, size
    ):
        raise NotApplicableError(FAILED_RECOUNT)
    return Refuted(counterexample, size, None if unguarded else _all_hold_from(differences))


def least_outsider(family: Family, container: Family, range_: SizeRange) -> FailingObject | None:
    """A smallest object of `family` that is not in `container`, which must have the same base."""
    return family.solve(lambda stated: _least_outsider(stated, container, range_))


def _least_outsider(family: Family, container: Family, range_: SizeRange) -> FailingObject | None:
    view = coded_family(family)
    candidates = (
        _Difference(grammar, (), family.limits).smallest_in(view, range_)
        for grammar in _grammars_of_outsiders(view, container)
    )
    outsider = min(filter(None, candidates), key=lambda failure: failure.size.n, default=None)
    if outsider is None:
        return None
    k = outsider.size.k
    if family.why_not_member(outsider.object, k) or not container.why_not_member(
        outsider.object, k
    ):
        raise NotApplicableError(FAILED_RECOUNT)
    return outsider


def _grammars_of_outsiders(view: CodedFamily, container: Family) -> Iterator[Grammar]:
    """Grammars of objects of a family. Those outside `container` are those with a value in one."""
    if not isinstance(view.code, SumCode):
        # The value of a guard is 1 on the paths that it rejects.
        yield family_grammar(view, [view.with_conditions(container.conditions).guard])
        return
    # A test on blocks is no counter, so each is made to fail in turn.
    for condition in container.conditions:
        opposite = replace(condition, relation=_OPPOSITE_RELATIONS[condition.relation])
        failing = view.with_conditions([*view.family.conditions, opposite])
        yield family_grammar(failing, [view.counter(((1, ONE),))])


def is_vacuous(view: CodedFamily, range_: SizeRange) -> bool:
    """Whether it can be shown that no object is in the range.

    A range without `caps` is taken to be whole.
    """
    grammar = family_grammar(view, [view.counter(())])
    if not range_.bounds or not range_.thresholds or grammar.is_empty:
        return grammar.is_empty
    n_cap, k_cap = range_.thresholds
    # Where every object has the value 1, the last failure is the largest object.
    has_objects_without_end = last_failure(family_grammar(view, [view.counter(((1, ONE),))])) == inf
    if has_objects_without_end and k_cap == 0 and range_.admits(Size(n_cap)):
        return False
    with suppress(LimitError):
        return _confine_to_range(grammar, view, range_).is_empty
    return False


def _attempt(identity: Identity, conditions: Sequence[Condition], range_: SizeRange) -> _Attempt:
    """Test the identity on the family that has only these of its conditions."""
    view = coded_family(identity.family).with_conditions(conditions)
    differences = [_difference(identity, view, stages) for stages in identity.differences]
    smallest = [difference.smallest_in(view, range_) for difference in differences]
    return _Attempt(differences, [failure for failure in smallest if failure is not None])


def _difference(identity: Identity, view: CodedFamily, stages: Sequence[Terms]) -> _Difference:
    """The sum of the stages' terms: as weights alone if that can be done, else with monomials."""
    monomials: list[StatisticMonomial] = []
    require_encoding_first(view, identity.maps)
    try:
        grammar = identity_grammar(view, identity.maps, stages)
    except GiveUpError:
        if _all_have_finite_counters(identity.families, stages):
            raise
        grammar, monomials = grammar_and_monomials(view, identity.maps, stages)
    return _Difference(grammar, monomials, view.family.limits)


def _all_have_finite_counters(families: Sequence[Family], stages: Sequence[Terms]) -> bool:
    return all(
        finite_counter(term, coded_family(family).setting)
        for family, terms in zip(families, stages, strict=True)
        for _, term in terms
    )


def _all_hold_from(differences: list[_Difference]) -> int | None:
    """An n from which on every difference is proved to be 0, or None if none is known."""
    starts = [difference.holds_from for difference in differences if difference.failure]
    if None in starts:
        return None
    return max(start for start in starts if start)


def _is_kept_at_first(condition: Condition, identity: Identity) -> bool:
    """Whether a condition has a small automaton, or is one of the first map's source.

    Those of the source must stay, as the map's grammar is right only there.
    """
    guard, unmet = coded_family(identity.family).with_conditions([condition]).partial_guard
    if identity.maps and condition in identity.maps[0].source.conditions:
        return True
    return not unmet and len(guard.targets) <= _FEW_STATES


def _family_size(view: CodedFamily, n: int, k: int) -> Size:
    """The size of a derivation as its family states it: with k only if the family has one."""
    return Size(n, k if view.family.has_k else None)


def _confine_to_range(grammar: Grammar, view: CodedFamily, range_: SizeRange) -> Grammar:
    """The grammar of the derivations whose sizes are in the range."""
    caps = range_.thresholds
    if caps is None:
        raise NotApplicableError("the range does more than compare n and k with numbers")

    def admits(n: int, k: int) -> bool:
        return range_.admits(_family_size(view, n, k))

    return confine_to_sizes(grammar, caps, admits, range_.limits)
