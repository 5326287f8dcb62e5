"""The decision procedure for identities, and for one family's lying within another."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from patlang.methods.claim import Identity, Range
from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.grammar import Grammar
from patlang.methods.grammars.multilinear import Monomial, multilinear
from patlang.methods.proofs.ranges import last_failure, within
from patlang.methods.proofs.spans import least_nonzero
from patlang.methods.proofs.stages import split, weighted
from patlang.methods.proofs.vanishing import Derivation, least_failure, vanishes
from patlang.methods.recount import sides_differ
from patlang.objects.families.coding import Coded, coded
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.counting import finite_counter
from patlang.objects.statistics.statistic import ONE
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.limits import Limits

# To say from where on a false claim holds is an aside, worth one part in so many of the limit.
_ASIDE = 20
FAILED_RECOUNT = "the prover's counterexample failed its recount, which is a bug"
# Failures of an identity of sums are passed over, to say from where it holds, only below this n.
_EARLY = 2
_FEW_STATES = 12


class Proved:
    """The identity holds on every object in the range, if there is any."""


@dataclass(frozen=True)
class Refuted:
    """A smallest counterexample. The identity is proved from n = `holds_from` on, if set."""

    item: Object
    size: Size
    holds_from: int | None


@dataclass(frozen=True)
class _Difference:
    """A statistic that should be 0: the grammar's value, plus the monomials."""

    grammar: Grammar
    monomials: Sequence[Monomial]
    limits: Limits

    @cached_property
    def failure(self) -> Derivation | None:
        """A smallest derivation on which it is not 0."""
        if self.monomials:
            return least_nonzero(
                multilinear(self.grammar, self.monomials, self.limits), self.limits
            )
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
        last = self.failure.size[0] if self.monomials else last_failure(self.grammar)
        brief = replace(self.limits, proof=self.limits.proof // _ASIDE + 1)
        with suppress(LimitError):
            while last < (_EARLY if self.monomials else inf):
                start = int(last) + 1
                rest = within(self.grammar, (start, 0), lambda n, k: n >= start, self.limits)  # noqa: B023
                if not (failure := replace(self, grammar=rest, limits=brief).failure):
                    return None if rest.is_empty else start
                last = failure.size[0] if self.monomials else inf
        return None

    def smallest(self, view: Coded, range_: Range) -> tuple[Size, Object] | None:
        """A smallest object in the range on which it is not 0."""
        failure = self.failure
        if failure and not range_.admits(_size(view, failure.size)):
            if self.holds_from is not None and range_.excludes_below(self.holds_from):
                return None
            failure = replace(self, grammar=_confined(self.grammar, view, range_)).failure
        if failure is None:
            return None
        return _size(view, failure.size), view.code.decode(failure.path(self.limits))[0]


def decide(identity: Identity, range_: Range) -> Proved | Refuted:
    """Raises `NotApplicableError` or `LimitError` if it cannot.

    What holds on a family holds on each part of it. So conditions without an automaton are left
    out, and at first those with a large one too.
    """
    family, rest = identity.family, coded(identity.family).unguarded
    kept = [own for own in family.conditions if own not in [unmet for unmet, _ in rest]]
    if (cheap := [own for own in kept if _is_cheap(own, identity)]) != kept:
        with suppress(GiveUpError):
            if not _failures(identity, cheap, range_)[1]:
                return Proved()
    differences, found = _failures(identity, kept, range_)
    if not found:
        return Proved()
    size, item = min(found, key=lambda pair: (pair[0].n, pair[0].k or 0))
    if rest and family.defect(item, size.k):
        raise rest[0][1]
    # A counterexample is believed only when it has been counted without any grammar.
    if family.defect(item, size.k) or not sides_differ(identity, item, size):
        raise NotApplicableError(FAILED_RECOUNT)
    starts = [None] if rest else [own.holds_from for own in differences if own.failure]
    return Refuted(item, size, None if None in starts else max(filter(None, starts)))


def least_outsider(family: Family, other: Family, range_: Range) -> tuple[Size, Object] | None:
    """A smallest object of `family` that is not in `other`, which must have the same base."""
    view = coded(family)
    # The value of a guard is 1 on the paths that it rejects.
    grammar = family_grammar(view, [coded(other).guard])
    found = _Difference(grammar, (), family.limits).smallest(view, range_)
    if found and (family.defect(found[1], found[0].k) or not other.defect(found[1], found[0].k)):
        raise NotApplicableError(FAILED_RECOUNT)
    return found


def _failures(
    identity: Identity, conditions: Sequence[Condition], range_: Range
) -> tuple[list[_Difference], list[tuple[Size, Object]]]:
    view, differences = coded(replace(identity.family, conditions=tuple(conditions))), []
    for stages in identity.differences:
        monomials: list[Monomial] = []
        try:
            grammar = weighted(view, identity.maps, stages)
        except GiveUpError:
            families = zip(identity.families, stages, strict=True)
            if all(finite_counter(x, coded(on).setting) for on, own in families for _, x in own):
                raise
            grammar, monomials = split(view, identity.maps, stages)
        differences.append(_Difference(grammar, monomials, view.family.limits))
    return differences, [found for own in differences if (found := own.smallest(view, range_))]


def _is_cheap(condition: Condition, identity: Identity) -> bool:
    """Those of a map's source must stay, as its grammar is right only there."""
    guard, rest = coded(replace(identity.family, conditions=(condition,))).partial_guard
    needed = any(condition in map_.source.conditions for map_ in identity.maps[:1])
    return needed or (not rest and len(guard.targets) <= _FEW_STATES)


def _size(view: Coded, size: Sequence[int]) -> Size:
    return Size(size[0], size[1] if view.family.has_k else None)


def _confined(grammar: Grammar, view: Coded, range_: Range) -> Grammar:
    if (caps := range_.caps) is None:
        raise NotApplicableError("the range does more than compare n and k with numbers")
    return within(grammar, caps, lambda *size: range_.admits(_size(view, size)), range_.limits)


def is_vacuous(view: Coded, range_: Range) -> bool:
    """True only if no object is in the range. A range without `caps` is taken to be whole."""
    grammar = family_grammar(view, [view.counter(())])
    if range_.bounds and range_.caps and not grammar.is_empty:
        unbounded = last_failure(family_grammar(view, [view.counter(((1, ONE),))])) == inf
        if not (unbounded and range_.caps[1] == 0 and range_.admits(Size(range_.caps[0]))):
            with suppress(LimitError):
                grammar = _confined(grammar, view, range_)
    return grammar.is_empty
