"""Families of objects, and which objects belong to them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from patlang.objects.families.kind import Condition, Kind
from patlang.objects.patterns.alphabet import Step
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.evaluation import Evaluator, build_evaluator
from patlang.objects.statistics.statistic import ONE, K, Terms, collect_like_terms
from patlang.objects.statistics.term import Setting
from patlang.support.comparisons import RELATIONS
from patlang.support.errors import GiveUpError, PatlangError, Span
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Family:
    """The objects of a kind that meet some conditions, such as `dyck avoiding UUU`."""

    name: str
    base: Kind
    conditions: tuple[Condition, ...]
    limits: Limits

    def __str__(self) -> str:
        return self.name

    @property
    def steps(self) -> tuple[Step, ...] | None:
        """The steps of its paths, or None if its objects are words."""
        return self.base.steps

    @property
    def of_words(self) -> bool:
        """Whether its objects are words, not paths."""
        return self.base.steps is None

    @property
    def has_k(self) -> bool:
        """Whether k is a second size, beside n."""
        return self.base.has_k

    @property
    def knows_k(self) -> bool:
        """Whether k has a value on its objects: as a size, or as what follows from n."""
        return self.has_k or self.alphabet(0, None) is not None

    @property
    def speaks_of_k(self) -> bool:
        """Whether one of its conditions has k in it."""
        return any(term == K for condition in self.conditions for _, term in condition.terms)

    def alphabet(self, n: int, k: int | None) -> int | None:
        """The value of k on the objects of a size."""
        return self.base.alphabet(n, k)

    def restricted(self, *conditions: Condition) -> Family:
        """The part of this family that meets some more conditions."""
        return replace(self, conditions=self.conditions + conditions)

    def at_k(self, k: int | None) -> Family:
        """This family with a number in place of k in its conditions.

        That is for a family of paths whose conditions speak of the k of another family.
        """
        if k is None or self.of_words:
            return self
        conditions = tuple(
            replace(condition, terms=_substitute_k(condition.terms, k))
            for condition in self.conditions
        )
        return replace(self, conditions=conditions)

    def with_alphabet(self, k: int | None) -> Family:
        """A family that has the same objects at this k, and a code if fixing k gives it one."""
        base = None if k is None else self.base.with_alphabet(k)
        return self if base is None else replace(self, base=base)

    @property
    def restatements(self) -> list[Family]:
        """The same objects as restrictions of larger kinds. There k may be a size of its own."""
        return [
            replace(self, base=larger, conditions=conditions + self.conditions)
            for larger, conditions in self.base.restatements
        ]

    @property
    def restated(self) -> Family | None:
        """The same objects with the same sizes, as a restriction of a larger kind; or None."""
        return next((family for family in self.restatements if family.has_k == self.has_k), None)

    def solve(self, method: Callable[[Family], Answer]) -> Answer:
        """What an exact method gives for this family; or, if it gives up, for the `restated` one.

        If it gives up on both, the first reason is the one raised.
        """
        try:
            return method(self)
        except GiveUpError:
            if restated := self.restated:
                with suppress(GiveUpError):
                    return method(restated)
            raise

    def is_restriction_of(self, larger: Family) -> bool:
        """Whether this family is, by its definition, a part of `larger`."""
        return self.base.lies_within(larger.base) and set(larger.conditions) <= set(self.conditions)

    def plan(self, terms: Terms) -> Evaluator:
        """The way to evaluate a statistic on objects of this family."""
        return build_evaluator(terms, self.setting)

    @property
    def setting(self) -> Setting:
        """What a term needs to know to be evaluated on the objects themselves."""
        return Setting(self.steps, self.limits)

    def size(self, member: Object) -> int:
        """The n of an object."""
        return self.base.size(member)

    def read(self, raw_object: object, k: int | None = None, place: Span | None = None) -> Object:
        """The object that the user gave. It is an error if that is not in the family."""
        member = self.base.read(raw_object, k, self.limits, place)
        if reason := self.why_not_member(member, k):
            raise self.not_member_error(self.base.spell(member, short=True), reason, place)
        return member

    def not_member_error(self, shown: str, reason: str, place: Span | None) -> PatlangError:
        """The error for an object, spelled as `shown`, that is not in the family."""
        prefix = place.place if place else ""
        cause = f"{prefix}{shown} is not in {self}: {reason}"
        return PatlangError(cause, "correct it, or choose a family that has it")

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        """Why an object is not in the family, or None if it is."""
        reason = self.base.why_not_member(candidate, k)
        if reason or not self.conditions:
            return reason
        n = self.size(candidate)
        for condition in self.conditions:
            statistic = self.plan(condition.terms).value_on(candidate, n, self.alphabet(n, k))
            if not RELATIONS[condition.relation](statistic, 0):
                return condition.failure_reason
        return None

    def members(self, batch: Batch) -> Array:
        """A mask of the objects in a batch that belong to the family. Their steps must be its
        steps.
        """
        import numpy as np

        is_member = self.base.members(batch)
        if not self.conditions or not is_member.any():
            return is_member
        of_kind = np.flatnonzero(is_member)
        sizes = self.base.sizes(batch.select(of_kind))
        for n in np.unique(sizes).tolist():
            columns = of_kind[sizes == n]
            same_size = replace(batch.select(columns), n=n, k=self.alphabet(n, batch.k))
            is_member[columns] = self.meets(self.conditions, same_size)
        return is_member

    def meets(self, conditions: tuple[Condition, ...], batch: Batch) -> Array:
        """A mask of the objects in a batch that meet all of `conditions`."""
        import numpy as np

        passes = np.ones(len(batch), bool)
        for condition in conditions:
            # Each condition is tried only on what the earlier ones left.
            columns = np.flatnonzero(passes)
            if len(columns):
                survivors = batch if len(columns) == len(batch) else batch.select(columns)
                passes[columns] = self.plan(condition.terms).meets(condition.relation, survivors)
        return passes


def _substitute_k(terms: Terms, k: int) -> Terms:
    """A statistic with a number in place of the term k."""
    return collect_like_terms(
        (coefficient * k, ONE) if term == K else (coefficient, term) for coefficient, term in terms
    )
