"""The kind of statistic that is a product of others."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import Counter
from patlang.objects.statistics.counting import Runs, plan
from patlang.objects.statistics.statistic import Linear, Terms
from patlang.objects.statistics.term import PatternTerm, Run, Setting, Term
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.typed import Object
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class Times(Term):
    parts: tuple[Linear, ...]

    def __str__(self) -> str:
        return f"product({', '.join(map(str, self.parts))})"

    @property
    def factors(self) -> tuple[Terms, ...]:
        return tuple(part.flat for part in self.parts)

    @property
    def on(self) -> str | None:  # type: ignore[override]
        return next((term.on for term in self._terms if term.on), None)

    @cached_property
    def size(self) -> int:
        """Its number of terms, once all names are written out."""
        return sum(getattr(term, "size", 1) for term in self._terms)

    @property
    def is_costly(self) -> bool:
        return any(term.is_costly for term in self._terms)

    def in_words(self) -> str:
        return "the product of " + " and ".join(map(str, self.parts))

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        return prod(plan(terms, setting).one(item, n, k) for terms in self.factors)

    def values(self, batch: Batch, setting: Setting) -> Array:
        from patlang.objects.patterns.scan import exact_type

        found = [plan(terms, setting).many(batch) for terms in self.factors]
        kind = exact_type(prod(int(abs(own).max(initial=1)) for own in found))
        return prod(own.astype(kind) for own in found)  # type: ignore[return-value]

    def run(self, setting: Setting) -> Run | None:
        runs = [run for terms in self.factors if (run := plan(terms, setting).run())]
        return Runs(runs, prod) if len(runs) == len(self.parts) else None

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(f"{self} has no finite counting automaton")

    def patterns(self) -> Iterable[PatternTerm]:
        return [pattern for term in self._terms for pattern in term.patterns()]

    def shortest(self, setting: Setting) -> int:
        return max(min((x.shortest(setting) for _, x in own), default=0) for own in self.factors)

    @property
    def _terms(self) -> list[Term]:
        return [term for terms in self.factors for _, term in terms]
