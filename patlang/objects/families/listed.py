"""The kind of family whose objects a Python function lists."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from random import Random

import numpy as np

from patlang.objects.families.kind import Code, Kind, Listing, Size
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import PythonFamily
from patlang.objects.reading.typed import Object, as_object
from patlang.objects.statistics.batch import SIZE, Batch, batched
from patlang.support.errors import NotApplicableError, PatlangError


@dataclass(frozen=True)
class Listed(Kind):
    function: PythonFamily
    steps: tuple[Step, ...] | None

    def defect(self, item: Object, k: int | None) -> str | None:
        if k is None and not isinstance(item, str):
            k = max(item, default=1)
        if test := self.function.contains:
            answer = test.call(item, k)
            return answer if isinstance(answer, str) else None if answer else "its test fails"
        return None if item in self._all(self.size(item), k) else "the family does not list it"

    def size(self, item: Object) -> int:
        try:
            return self.function.size(item)
        except Exception as error:
            raise self.function.failure(error, item, None) from error

    def members(self, batch: Batch) -> Array:
        if self.function.members and (batch.k is not None or self.steps is None):
            # Where k is not given, no letter is too large.
            k = int(batch.data.max(initial=1)) if batch.k is None else batch.k
            return np.asarray(self.function.members(batch.data, k))
        return super().members(batch)

    def sizes(self, batch: Batch) -> Array:
        if self.function.size is len:
            return np.full(len(batch), len(batch.data))
        return self.function.sizes(batch.data) if self.function.sizes else super().sizes(batch)

    @property
    def code(self) -> Code:
        if not isinstance(code := self.function.code, Code):
            raise NotApplicableError(f"{self.function} is not a family of paths with a grammar")
        return code

    @property
    def has_k(self) -> bool:
        return self.function.takes_k

    @property
    def has_test(self) -> bool:
        return self.function.contains is not None

    @property
    def usual(self) -> Size:
        return Size(self.function.up_to, self.function.k)

    @property
    def draw(self) -> Callable[[int, int | None, Random], Object] | None:
        return self.function.draw

    def alphabet(self, n: int, k: int | None) -> int | None:
        return self.function.alphabet(n) if self.function.alphabet else k

    def lies_within(self, other: Kind) -> bool:
        named = isinstance(other, Listed) and other.function.name in self.function.within
        return named or self == other

    def listing(self, size: Size) -> Listing | None:
        code = self.function.code
        if isinstance(code, Code) and code.grammar and not self.function.unrank:
            return None
        count = self.function.count(*size) if self.function.count else None
        batches = partial(self._batches, size.n, self.alphabet(*size), count or 0)
        return Listing(count, self.function.unrank is not None, batches)

    def _batches(self, n: int, k: int | None, count: int, ranks: range | None) -> Iterator[Batch]:
        if unrank := self.function.unrank:
            ranks = range(count) if ranks is None else ranks
            for start in ranks[::SIZE]:
                numbers = np.arange(start, min(start + SIZE, ranks.stop), dtype=np.int64)
                yield Batch(self.steps, unrank(n, k, numbers), n, k)
            return
        objects = self._objects(n, k)
        while some := list(islice(objects, SIZE)):
            yield from (batch for _, batch in batched(some, self.steps, n, k))

    def _objects(self, n: int, k: int | None) -> Iterator[Object]:
        given = self.function.call(n, k)
        try:
            giver = f"{self.function}, for n = {n},"
            for place, value in enumerate(given):
                item = as_object(value, self.steps, giver)
                # A wrong notion of size shows early, so the rest are spared the test.
                if place < 100 and (size := self.function.size(item)) != n:
                    cause = f"{giver} gave {self.spell(item, short=True)}, whose size is {size}"
                    raise PatlangError(cause, "say how to measure one, as in family(size=sum)")
                yield item
        except PatlangError:
            raise
        except Exception as error:
            raise self.function.failure(error, n, k) from error

    @lru_cache(maxsize=4)  # noqa: B019 (a few families outliving their use do no harm)
    def _all(self, n: int, k: int | None) -> frozenset[Object]:
        return frozenset(self._objects(n, k))
