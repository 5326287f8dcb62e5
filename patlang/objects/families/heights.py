"""The kind of family whose words are the heights at which one step starts, in a family of paths."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice, pairwise, product

import numpy as np

from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.gaps import Gaps
from patlang.objects.families.kind import Code, Kind, Size
from patlang.objects.families.listing import batches
from patlang.objects.patterns import scan
from patlang.objects.patterns.counter import Counter, per_step
from patlang.objects.patterns.offsets import pattern_of_heights
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.typed import Object, Word, read_word, spell
from patlang.objects.statistics.batch import Batch, batched
from patlang.objects.statistics.statistic import LENGTH, Quantity
from patlang.support.digits import decimal
from patlang.support.errors import PatlangError, Span
from patlang.support.limits import Limits

# Two paths with one word are looked for among so many, of sizes up to this.
_TRIED, _SMALL = 5_000, 30
# Fewer paths of one length than this are tested one by one, and so are words with a larger jump.
_FEW, _STEEP = 16, 10_000


@dataclass(frozen=True)
class Heights(Kind):
    """`marked` is the index of the step. The kind is sound only after `require_injective`."""

    family: Family
    marked: int
    steps: None = None

    @cached_property
    def code(self) -> Code:
        inner = self.family.base.code
        conditions = inner.conditions + self.family.conditions
        code = Code(
            inner.lattice_paths, conditions, self._counter, self._decoded, objects=self._words
        )
        return replace(code, letter=inner.paths.steps[self.marked].name)

    @property
    def columns(self) -> bool:
        return not self.code.paths.steps[self.marked].rise

    def read(self, given: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        return read_word(given, k, place, least=None)

    def size(self, item: Object) -> int:
        return self.family.size("".join(self._pieces(item)))

    def defect(self, item: Object, k: int | None) -> str | None:
        assert not isinstance(item, str)
        pieces = self._pieces(item)
        if len(pieces) > len(item) and not self.family.defect("".join(pieces), None):
            return None
        if (place := self._sound_pieces(pieces)) < len(item):
            return f"its letter {decimal(item[place])} cannot stand at place {place + 1:,}"
        return "no word of the family ends like this" if item else "it is empty"

    def members(self, batch: Batch) -> Array:
        if (paths := self._paths(batch)) is None:
            return super().members(batch)
        inside = np.zeros(len(batch), bool)
        for places, group in batched(paths, self.family.steps, 0, None):
            if len(group) >= _FEW:
                inside[places] = self.family.members(group)
            else:
                inside[places] = [not self.family.defect(paths[i], None) for i in places.tolist()]
        return inside

    def sizes(self, batch: Batch) -> Array:
        if (paths := self._paths(batch)) is None:
            return super().sizes(batch)
        return np.array(list(map(self.family.size, paths)))

    def _paths(self, batch: Batch) -> list[str] | None:
        """The `_pieces` of each word, joined. None unless each has them all, and within limits."""
        step, end = self.code.paths.steps[self.marked], self.code.paths.end
        gaps = _gaps(self.family, self.marked)
        if not batch.data.size or batch.data.dtype == object:
            return None
        letters = batch.data.T.astype(np.int64)
        after = letters + step.rise
        parts = [
            (gaps[True, False], letters[:, :1], step.name),
            (gaps[False, False], letters[:, 1:] - after[:, :-1], step.name),
            (gaps[False, True], (end or 0) - after[:, -1:], "\n"),
        ]
        columns = []
        for own, rises, closing in parts:
            low, high = int(rises.min(initial=0)), int(rises.max(initial=0))
            if max(-low, high) > _STEEP or int(np.abs(rises).sum()) > self.family.limits.cells:
                return None
            pieces = np.empty(high - low + 1, object)
            for place in np.flatnonzero(np.bincount(rises.ravel() - low)).tolist():
                is_free = closing == "\n" and end is None
                if (gap := own.rising_by(None if is_free else low + place)) is None:
                    return None
                pieces[place] = gap + closing
            columns.append(pieces.take(rises - low))
        return "".join(np.hstack(columns).ravel().tolist()).split("\n")[:-1]

    def require_injective(self) -> None:
        """Between two letters the rise is known, so it is enough that the rise tells the steps."""
        free_end = self.code.paths.end is None
        places = _gaps(self.family, self.marked).items()
        if all(own.single if last and free_end else own.told_by_rise for (_, last), own in places):
            return
        name = self.code.paths.steps[self.marked].name
        fix = f"restrict the paths, so that the heights of {name} leave them no choice"
        seen: dict[Object, Object] = {}
        found = (
            x for n in range(_SMALL) for own in batches(self.family, Size(n)) for x in own.objects()
        )
        for path in islice(found, _TRIED):
            word, _ = self._decoded(str(path))
            if (other := seen.setdefault(word, path)) != path:
                cause = f"the paths {spell(other, True)} and {spell(path, True)} both give the word"
                raise PatlangError(f"{cause} {spell(word, True)}", fix)
        cause = f"different paths of {self.family} could not be shown to give different words"
        raise PatlangError(cause, fix)

    def _pieces(self, word: Object) -> list[str]:
        """The path up to the end of each letter's step, then the rest: as far as there is one."""
        assert not isinstance(word, str)
        step, end = self.code.paths.steps[self.marked], self.code.paths.end
        gaps, pieces, length = _gaps(self.family, self.marked), [], 0
        for before, after in pairwise([None, *word, None]):
            start, stop = (
                0 if before is None else before + step.rise,
                end if after is None else after,
            )
            gap = gaps[before is None, after is None].rising_by(
                None if stop is None else stop - start
            )
            if gap is None:
                break
            length += len(gap)
            self.family.limits.require("cells", length, "the letters of the word are too large")
            pieces.append(gap + step.name * (after is not None))
        return pieces

    def _sound_pieces(self, pieces: list[str]) -> int:
        """How many come before the first that leaves the family for good."""
        guard, paths, path = coded(self.family).guard, self.code.paths, "".join(pieces)
        owners = (place for place, piece in enumerate(pieces) for _ in piece)
        state = 0
        for place, letter, height in zip(
            owners, guard.alphabet.spell(path), paths.heights(path)[1:], strict=True
        ):
            state = guard.targets[state][letter]
            if state == guard.dead or (paths.floor is not None and height < paths.floor):
                return place
        return len(pieces)

    def _decoded(self, path: str) -> tuple[Word, None]:
        paths = self.code.paths
        pairs = zip(path, paths.heights(path), strict=False)
        return tuple(h for name, h in pairs if name == paths.steps[self.marked].name), None

    def _words(self, batch: Batch) -> Iterator[Batch]:
        steps = self.code.paths.steps
        starts = (scan.heights(steps, batch.data) - steps[self.marked].rise).T
        marks = (batch.data == self.marked).T
        lengths = marks.sum(axis=1)
        for length in np.unique(lengths).tolist():
            rows = lengths == length
            words = starts[rows][marks[rows]].reshape(int(rows.sum()), length)
            yield replace(batch, steps=None, data=np.ascontiguousarray(words.T))

    def _counter(self, basic: OrderPattern | Quantity, limits: Limits) -> Counter:
        steps = self.code.paths.steps
        if isinstance(basic, OrderPattern):
            return pattern_of_heights(basic, coded(self.family).guard, self.marked, limits)
        if basic == LENGTH:
            return per_step(steps, [int(i == self.marked) for i in range(len(steps))])
        return self.family.base.code.counter(basic, limits)


@lru_cache(maxsize=32)
def _gaps(family: Family, marked: int) -> dict[tuple[bool, bool], Gaps]:
    """By whether they are first in the path, and whether they are last."""
    view = coded(family)
    guard, rest = view.partial_guard
    if rest:
        raise rest[0][1]
    places = product((False, True), repeat=2)
    return {
        (first, last): Gaps(guard, marked, first, last, family.limits) for first, last in places
    }
