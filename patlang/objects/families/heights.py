"""The kind of family whose words are the heights at which one step starts, in a family of paths."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice, pairwise, product

import numpy as np

from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.gaps import GapPlace, Gaps
from patlang.objects.families.kind import Code, Growth, Kind, Size
from patlang.objects.families.listing import list_batches
from patlang.objects.families.paths import Paths
from patlang.objects.patterns import scan
from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.counter import Counter, step_weight_counter
from patlang.objects.patterns.height_moves import first_height_counter, height_move_counter
from patlang.objects.patterns.height_patterns import height_pattern_counter
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.scan import Array
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.reading.spellings import Object, Word, read_word, spell
from patlang.objects.statistics.batch import Batch, batches_by_length
from patlang.objects.statistics.differences import Differences
from patlang.objects.statistics.statistic import LENGTH, Quantity
from patlang.objects.statistics.word_terms import EndLetter
from patlang.support.digits import integer_text
from patlang.support.errors import NotApplicableError, PatlangError, Span
from patlang.support.limits import Limits

# Two paths with one word are looked for among so many paths, of sizes below this.
_PATHS_TRIED = 5_000
_SIZES_TRIED = 30
# Fewer paths of one length than this are tested one by one, and so are words with a larger jump.
_LEAST_BATCH = 16
_LARGEST_BATCHED_JUMP = 10_000

_BEFORE_FIRST = GapPlace(begins_path=True, ends_path=False)
_BETWEEN = GapPlace(begins_path=False, ends_path=False)
_AFTER_LAST = GapPlace(begins_path=False, ends_path=True)
# It separates the paths of a batch, while they are one string.
_END_OF_PATH = "\n"

_DYCK = Paths((Step("U", 1), Step("D", -1)), (1, 0))
# A Catalan word starts with 0, and no letter exceeds the one before it by more than 1.
_CATALAN_GROWTH = Growth(
    0, lambda prefixes, size: prefixes[-1] + 1 if len(prefixes) else 0, lists_backwards=True
)


@dataclass(frozen=True)
class HeightWords(Kind):
    """The words of the heights at which one step starts, in the paths of a family.

    With U marked, the Dyck path UUDUDD gives the word 011. The paths are the code of the words, so
    the kind is sound only after `require_injective`. A gap is what stands between marked steps.
    """

    family: Family
    # The index of the step among the family's steps.
    marked: int
    steps: None = None

    @cached_property
    def code(self) -> Code:
        path_code = self.family.base.code
        return Code(
            path_code.lattice_paths,
            path_code.conditions + self.family.conditions,
            self._counter,
            self._decode,
            self._encode,
            decode_batch=self._decode_batch,
            image=self.family,
            letter_step=path_code.paths.steps[self.marked].name,
        )

    @property
    def _marked_step(self) -> Step:
        return self.code.paths.steps[self.marked]

    @property
    def is_drawn_as_columns(self) -> bool:
        return self._marked_step.rise == 0

    @property
    def growth(self) -> Growth | None:
        are_all_dyck_paths = self.family.base == _DYCK and not self.family.conditions
        return _CATALAN_GROWTH if are_all_dyck_paths and self._marked_step.rise == 1 else None

    def read(self, raw_object: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        return read_word(raw_object, k, place, least=None)

    def size(self, member: Object) -> int:
        return self.family.size(self._encode(member))

    def _encode(self, word: Object) -> str:
        """The path of a word of this kind."""
        return "".join(self._path_pieces(word))

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        assert not isinstance(candidate, str)
        pieces = self._path_pieces(candidate)
        is_whole_path = len(pieces) > len(candidate)
        if is_whole_path and not self.family.why_not_member("".join(pieces), None):
            return None
        place = self._count_viable_pieces(pieces)
        if place < len(candidate):
            return (
                f"its letter {integer_text(candidate[place])} cannot stand at place {place + 1:,}"
            )
        return "no word of the family ends like this" if candidate else "it is empty"

    def members(self, batch: Batch) -> Array:
        paths = self._encode_batch(batch)
        if paths is None:
            return super().members(batch)
        is_member = np.zeros(len(batch), bool)
        for columns, same_length in batches_by_length(paths, self.family.steps, 0, None):
            if len(same_length) >= _LEAST_BATCH:
                is_member[columns] = self.family.members(same_length)
            else:
                reasons = (self.family.why_not_member(paths[i], None) for i in columns.tolist())
                is_member[columns] = [not reason for reason in reasons]
        return is_member

    def sizes(self, batch: Batch) -> Array:
        paths = self._encode_batch(batch)
        if paths is None:
            return super().sizes(batch)
        return np.array(list(map(self.family.size, paths)))

    def require_injective(self) -> None:
        """Raise an error unless different paths can be shown to give different words.

        Between two letters the rise is known, so it is enough that the rise tells the gap.
        """
        if self._rises_tell_gaps():
            return
        name = self._marked_step.name
        fix = f"restrict the paths, so that the heights of {name} leave them no choice"
        path_of_word: dict[Object, Object] = {}
        for path in islice(self._small_paths(), _PATHS_TRIED):
            word, _ = self._decode(str(path))
            earlier = path_of_word.setdefault(word, path)
            if earlier != path:
                both = f"{spell(earlier, True)} and {spell(path, True)}"
                raise PatlangError(f"the paths {both} both give the word {spell(word, True)}", fix)
        cause = f"different paths of {self.family} could not be shown to give different words"
        raise PatlangError(cause, fix)

    def _rises_tell_gaps(self) -> bool:
        """Whether each gap follows from its rise. With a free end, the last rise is unknown."""
        has_free_end = self.code.paths.end is None
        return all(
            gaps.has_at_most_one if place.ends_path and has_free_end else gaps.is_told_by_rise
            for place, gaps in _gaps_by_place(self.family, self.marked).items()
        )

    def _small_paths(self) -> Iterator[Object]:
        for n in range(_SIZES_TRIED):
            for batch in list_batches(self.family, Size(n)):
                yield from batch.objects()

    def _path_pieces(self, word: Object) -> list[str]:
        """The path of a word in pieces: each letter's gap and marked step, then the last gap.

        The list stops short at the first piece that no gap fits.
        """
        assert not isinstance(word, str)
        step = self._marked_step
        gaps = _gaps_by_place(self.family, self.marked)
        pieces = []
        length = 0
        for previous, letter in pairwise([None, *word, None]):
            start = 0 if previous is None else previous + step.rise
            stop = self.code.paths.end if letter is None else letter
            place = GapPlace(previous is None, letter is None)
            gap = gaps[place].gap_rising_by(None if stop is None else stop - start)
            if gap is None:
                break
            length += len(gap)
            self.family.limits.require("cells", length, "the letters of the word are too large")
            pieces.append(gap if letter is None else gap + step.name)
        return pieces

    def _count_viable_pieces(self, pieces: list[str]) -> int:
        """How many pieces come before the first that leaves the family for good."""
        guard = coded_family(self.family).guard
        floor = self.code.paths.floor
        path = "".join(pieces)
        piece_of_step = (place for place, piece in enumerate(pieces) for _ in piece)
        heights = self.code.paths.heights(path)[1:]
        state = 0
        for place, letter, height in zip(
            piece_of_step, guard.alphabet.letters_of_path(path), heights, strict=True
        ):
            state = guard.targets[state][letter]
            if state == guard.dead_state or (floor is not None and height < floor):
                return place
        return len(pieces)

    def _encode_batch(self, batch: Batch) -> list[str] | None:
        """The path of each word. None if some word has none, or is too large to do this way."""
        step = self._marked_step
        end = self.code.paths.end
        gaps = _gaps_by_place(self.family, self.marked)
        if not batch.data.size or batch.data.dtype == object:
            return None
        letters = batch.data.T.astype(np.int64)
        after_marks = letters + step.rise
        rises_by_place = {
            _BEFORE_FIRST: letters[:, :1],
            _BETWEEN: letters[:, 1:] - after_marks[:, :-1],
            _AFTER_LAST: (end or 0) - after_marks[:, -1:],
        }
        columns = []
        for place, rises in rises_by_place.items():
            low, high = int(rises.min(initial=0)), int(rises.max(initial=0))
            is_too_long = int(np.abs(rises).sum()) > self.family.limits.cells
            if max(-low, high) > _LARGEST_BATCHED_JUMP or is_too_long:
                return None
            has_any_rise = place.ends_path and end is None
            closing = _END_OF_PATH if place.ends_path else step.name
            # Each rise that occurs is looked up once.
            pieces = np.empty(high - low + 1, object)
            for offset in np.flatnonzero(np.bincount(rises.ravel() - low)).tolist():
                gap = gaps[place].gap_rising_by(None if has_any_rise else low + offset)
                if gap is None:
                    return None
                pieces[offset] = gap + closing
            columns.append(pieces.take(rises - low))
        return "".join(np.hstack(columns).ravel().tolist()).split(_END_OF_PATH)[:-1]

    def _decode(self, path: str) -> tuple[Word, None]:
        """The word of a path. It has no k."""
        marked_name = self._marked_step.name
        starts = zip(path, self.code.paths.heights(path), strict=False)
        return tuple(height for name, height in starts if name == marked_name), None

    def _decode_batch(self, paths: Batch) -> Iterator[Batch]:
        """The words of some paths, as a batch for each length."""
        starts = (
            scan.heights_after_steps(self.code.paths.steps, paths.data) - self._marked_step.rise
        ).T
        is_marked = (paths.data == self.marked).T
        lengths = is_marked.sum(axis=1)
        for length in np.unique(lengths).tolist():
            rows = lengths == length
            words = starts[rows][is_marked[rows]].reshape(int(rows.sum()), length)
            yield replace(paths, steps=None, data=np.ascontiguousarray(words.T))

    def _counter(self, statistic: object, limits: Limits) -> Counter:
        """The counter, on the paths, of a statistic of the words."""
        steps = self.code.paths.steps
        if isinstance(statistic, OrderPattern):
            return height_pattern_counter(
                statistic, coded_family(self.family).guard, self.marked, limits
            )
        if isinstance(statistic, MoveCounter):
            guard = coded_family(self.family).guard
            return height_move_counter(statistic, guard, self.marked, limits)
        if isinstance(statistic, Differences):
            guard = coded_family(self.family).guard
            return statistic.counter_on_heights(guard, self.marked, limits)
        if statistic == EndLetter(is_last=False) and self.code.paths.end == 0:
            return first_height_counter(Alphabet(steps), self.marked, limits)
        if not isinstance(statistic, Quantity):
            raise NotApplicableError(f"{statistic} has no finite counting automaton")
        if statistic == LENGTH:
            return step_weight_counter(steps, [int(i == self.marked) for i in range(len(steps))])
        return self.family.base.code.counter(statistic, limits)


@lru_cache(maxsize=32)
def _gaps_by_place(family: Family, marked: int) -> dict[GapPlace, Gaps]:
    """The gaps of a family's paths. Each of its conditions must have a finite automaton."""
    guard, unmet = coded_family(family).partial_guard
    if unmet:
        raise unmet[0].error
    places = (GapPlace(*sides) for sides in product((False, True), repeat=2))
    return {place: Gaps(guard, marked, place, family.limits) for place in places}
