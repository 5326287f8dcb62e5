"""The kind of term that is a product of statistics."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import Counter, why_memory_is_unbounded
from patlang.objects.statistics.evaluation import CombinedEvaluation, build_evaluator
from patlang.objects.statistics.statistic import LinearStatistic, Terms
from patlang.objects.statistics.term import PatternTerm, Setting, StreamEvaluation, Term
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class ProductTerm(Term):
    """The product of several statistics, such as `product(UD, n - 1)`."""

    parts: tuple[LinearStatistic, ...]

    def __str__(self) -> str:
        return f"product({', '.join(map(str, self.parts))})"

    @property
    def factors(self) -> tuple[Terms, ...]:
        return tuple(part.flat for part in self.parts)

    @property
    def on(self) -> str | None:  # type: ignore[override]
        """The kind of object to which a term of some factor is confined, if any."""
        return next((term.on for term in self._inner_terms if term.on), None)

    @cached_property
    def size(self) -> int:
        """Its number of terms, once all names and inner products are written out."""
        return sum(term.size if isinstance(term, ProductTerm) else 1 for term in self._inner_terms)

    @property
    def is_costly(self) -> bool:
        return any(term.is_costly for term in self._inner_terms)

    def in_words(self) -> str:
        return "the product of " + " and ".join(map(str, self.parts))

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        return prod(
            build_evaluator(factor, setting).value_on(path_or_word, n, k) for factor in self.factors
        )

    def values(self, batch: Batch, setting: Setting) -> Array:
        from patlang.objects.patterns.scan import exact_type

        factor_values = [
            build_evaluator(factor, setting).values_on(batch) for factor in self.factors
        ]
        dtype = exact_type(prod(int(abs(values).max(initial=1)) for values in factor_values))
        return prod(values.astype(dtype) for values in factor_values)  # type: ignore[return-value]

    def start_stream(self, setting: Setting) -> StreamEvaluation | None:
        evaluations = [build_evaluator(factor, setting).start_stream() for factor in self.factors]
        return CombinedEvaluation.if_all_exist(evaluations, prod)

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(why_memory_is_unbounded(self, "factors of any size"))

    def patterns(self) -> Iterable[PatternTerm]:
        return [pattern for term in self._inner_terms for pattern in term.patterns()]

    def least_length(self, setting: Setting) -> int:
        # A product is 0 while any factor is, and a factor is 0 while all its terms are.
        return max(
            min((term.least_length(setting) for _, term in factor), default=0)
            for factor in self.factors
        )

    @property
    def _inner_terms(self) -> list[Term]:
        """The terms of all its factors."""
        return [term for factor in self.factors for _, term in factor]
