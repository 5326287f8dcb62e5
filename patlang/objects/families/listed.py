"""The kind of family whose objects a Python function lists."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from random import Random

import numpy as np

from patlang.objects.families.kind import Code, Condition, Growth, Kind, Listing, Restatement, Size
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import PythonFamily
from patlang.objects.reading.spellings import Object, as_object
from patlang.objects.statistics.batch import BATCH_SIZE, Batch, batches_by_length
from patlang.support.errors import NotApplicableError, PatlangError

# The size of so many objects is tested. A wrong notion of size shows early, so the rest are spared.
_SIZES_TESTED = 100


@dataclass(frozen=True)
class ListedKind(Kind):
    """The objects that a Python function yields for each size.

    The function may come with quicker ways to test, count, unrank and draw them. Each method here
    uses such a way if there is one.
    """

    function: PythonFamily
    steps: tuple[Step, ...] | None

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        if k is None and not isinstance(candidate, str):
            k = max(candidate, default=1)
        if self.function.contains is None:
            is_listed = candidate in self._object_set(self.size(candidate), k)
            return None if is_listed else "the family does not list it"
        # The user's test returns a truth value, or else the reason why the object fails.
        answer = self.function.contains.call(candidate, k)
        if isinstance(answer, str):
            return answer
        return None if answer else "its test fails"

    def size(self, member: Object) -> int:
        try:
            return self.function.size(member)
        except Exception as error:
            raise self.function.failure(error, member, None) from error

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
        return self.code_within(())

    def code_within(self, conditions: tuple[Condition, ...]) -> Code:
        code = self.function.code
        if callable(code):
            code = code(conditions)
        if not isinstance(code, Code):
            raise NotApplicableError(f"{self.function} is not a family of paths with a grammar")
        return code

    @property
    def has_k(self) -> bool:
        return self.function.takes_k

    @property
    def has_membership_test(self) -> bool:
        return self.function.contains is not None

    @property
    def usual_size(self) -> Size:
        return Size(self.function.up_to, self.function.k)

    @property
    def draw(self) -> Callable[[int, int | None, Random], Object] | None:
        return self.function.draw

    @property
    def growth(self) -> Growth | None:
        return self.function.growth

    def with_alphabet(self, k: int) -> Kind | None:
        return self.function.with_alphabet(k) if self.function.with_alphabet else None

    @property
    def restatements(self) -> tuple[Restatement, ...]:
        return self.function.restatements

    def alphabet(self, n: int, k: int | None) -> int | None:
        return self.function.alphabet(n) if self.function.alphabet else k

    def lies_within(self, larger: Kind) -> bool:
        is_declared = (
            isinstance(larger, ListedKind) and larger.function.name in self.function.within
        )
        return is_declared or self == larger

    def listing(self, size: Size) -> Listing | None:
        code = self.function.code
        if isinstance(code, Code) and code.grammar and not self.function.unrank:
            return None
        count = self.function.count(*size) if self.function.count else None
        batches = partial(self._batches, size.n, self.alphabet(*size), count or 0)
        return Listing(count, self.function.unrank is not None, batches)

    def _batches(self, n: int, k: int | None, count: int, ranks: range | None) -> Iterator[Batch]:
        """The objects with these ranks; or all of them, if the family cannot unrank."""
        unrank = self.function.unrank
        if unrank is None:
            objects = self._objects(n, k)
            while chunk := list(islice(objects, BATCH_SIZE)):
                yield from (batch for _, batch in batches_by_length(chunk, self.steps, n, k))
            return
        if ranks is None:
            ranks = range(count)
        for start in ranks[::BATCH_SIZE]:
            chunk_ranks = np.arange(start, min(start + BATCH_SIZE, ranks.stop), dtype=np.int64)
            yield Batch(self.steps, unrank(n, k, chunk_ranks), n, k)

    def _objects(self, n: int, k: int | None) -> Iterator[Object]:
        """What the function yields for a size, as paths or words."""
        raw_objects = self.function.call(n, k)
        try:
            origin = f"{self.function}, for n = {n},"
            for place, raw_object in enumerate(raw_objects):
                member = as_object(raw_object, self.steps, origin)
                if place < _SIZES_TESTED:
                    self._require_size(member, n, origin)
                yield member
        except PatlangError:
            raise
        except Exception as error:
            raise self.function.failure(error, n, k) from error

    def _require_size(self, member: Object, n: int, origin: str) -> None:
        size = self.function.size(member)
        if size != n:
            cause = f"{origin} gave {self.spell(member, short=True)}, whose size is {size}"
            raise PatlangError(cause, "say how to measure one, as in family(size=sum)")

    @lru_cache(maxsize=4)  # noqa: B019 (a few families outliving their use do no harm)
    def _object_set(self, n: int, k: int | None) -> frozenset[Object]:
        return frozenset(self._objects(n, k))
