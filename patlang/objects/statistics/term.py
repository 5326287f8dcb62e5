"""The interface of a term: a basic statistic, such as the count of one pattern, or the area.

Every term has a value on an object, and that is enough for claims about it to be checked. It may
also have a quicker way to get many values, and a counter, with which claims can be proved. The
automata that only a few kinds of term have are in `capabilities.py`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch
    from patlang.objects.statistics.letter_machines import PatternRuns
    from patlang.objects.statistics.statistic import Terms

# Where the spelling of a term needs parentheses: nowhere, after a coefficient, or in a sum too.
TIGHT, LOOSE_AFTER_COEFFICIENT, LOOSE_IN_SUM = range(3)


class LetterReader(Hashable, Protocol):
    """The automata that terms have, beside their counters, on paths that spell each letter."""

    def capped_counter(self, term: Term, cap: int, limits: Limits) -> Counter | None:
        """The counter of the lesser of `cap` and a term that is never negative; or None."""

    def occurrence_automaton(self, term: Term) -> PatternRuns | None:
        """The automaton with one run for each occurrence that a term counts; or None."""


class Setting(NamedTuple):
    """What a term needs to know of the family on which it is evaluated."""

    # The steps of the paths, or None for words.
    steps: tuple[Step, ...] | None
    limits: Limits
    # If the objects are coded as paths: a function that gives the counter of one of their terms.
    counter_on_code: Callable[[Any, Limits], Counter] | None = None
    # For a word read off a path: the step that starts at the height of each letter, if one does.
    letter_step: str = ""
    # For a word whose path spells it letter by letter: the automata that this gives its terms.
    letter_reader: LetterReader | None = None
    # Whether the path of a word is known to end on the axis, and never to go below it.
    is_excursion: bool = False

    @property
    def tails(self) -> list[str]:
        """The names of the unit steps that only continue a long step."""
        return [step.name for step in self.steps or () if step.is_tail]

    def read_off(self, statistic: object) -> Counter:
        """The counter that reads a term or an order pattern off the paths that code the objects."""
        if self.counter_on_code is None:
            raise NotApplicableError(f"{statistic} cannot be read off a path")
        return self.counter_on_code(statistic, self.limits)


class StreamEvaluation(Protocol):
    """The evaluation of a term on a path that comes in pieces."""

    # Whether `read` needs the true height. If not, the caller may save computing it.
    needs_height: bool

    def read(self, piece: Array, height: int) -> None:
        """Take in the next steps, as their indices. They start at `height`."""

    def total(self, length: int, n: int, k: int | None) -> int:
        """The value on the whole path, once every piece has been read."""


class Term(ABC):
    """A basic statistic. It is frozen and hashable, and `str` spells it.

    Only `value` must be defined.
    """

    # "paths" or "words", if it has a meaning on those alone.
    on: str | None = None

    # Its values

    @abstractmethod
    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        """Its value on one object of the size n, over an alphabet of k letters."""

    def values(self, batch: Batch, setting: Setting) -> Array:
        """Its value on each object of a batch."""
        import numpy as np

        sizes = np.broadcast_to(batch.n, len(batch)).tolist()
        values = [
            self.value(path_or_word, n, batch.k, setting)
            for path_or_word, n in zip(batch.objects(), sizes, strict=True)
        ]
        return np.array(values, object)

    def zeros(self, batch: Batch, setting: Setting) -> Array:
        """A mask of the objects on which it is 0. That may be quicker to tell than its values."""
        return self.values(batch, setting) == 0  # type: ignore[no-any-return]

    def start_stream(self, setting: Setting) -> StreamEvaluation | None:
        """A fresh evaluation on a path that comes in pieces; None if it needs the whole path."""
        return None

    def counter(self, setting: Setting) -> Counter:
        """The counter that computes it. If there is none, raises a `GiveUpError` that says why."""
        return setting.read_off(self)

    # Its cost

    def work(self, length: int) -> int:
        """About how many cells its value on an object of this length takes."""
        return length

    @property
    def is_costly(self) -> bool:
        """Whether nothing is known of the time that it takes on a large object."""
        return False

    # What it is made of

    @property
    def factors(self) -> tuple[Terms, ...]:
        """The statistics that it multiplies, if it is a product."""
        return ()

    def patterns(self) -> Iterable[PatternTerm]:
        """The patterns whose occurrences it counts or measures."""
        return ()

    def least_length(self, setting: Setting) -> int:
        """A length below which it is 0 on every object."""
        return 0

    # How it is shown

    @property
    def looseness(self) -> int:
        """Where its spelling needs parentheses: TIGHT, LOOSE_AFTER_COEFFICIENT or LOOSE_IN_SUM."""
        return TIGHT

    def in_words(self) -> str:
        """What it is, as an English phrase."""
        return str(self)


class PatternTerm(Term):
    """A term that counts the occurrences of one pattern, and can say where they are."""

    @abstractmethod
    def occurrence_positions(
        self, path_or_word: Object, setting: Setting
    ) -> Iterable[Sequence[int]]:
        """The positions of the steps or letters of each occurrence in one object."""

    def occurrence_masks(
        self, batch: Batch, setting: Setting
    ) -> Iterable[tuple[tuple[int, ...], Array]]:
        """Tuples of positions, each with a mask of the objects that have an occurrence there."""
        import numpy as np

        masks: dict[tuple[int, ...], Array] = defaultdict(lambda: np.zeros(len(batch), bool))
        tails = set(setting.tails)
        for column, path_or_word in enumerate(batch.objects()):
            # A long step has one position, however many unit steps it is written with.
            is_head = [unit not in tails for unit in path_or_word]
            position = list(accumulate(is_head, initial=0))
            for units in self.occurrence_positions(path_or_word, setting):
                masks[tuple(position[i] for i in units if is_head[i])][column] = True
        return masks.items()

    def patterns(self) -> Iterable[PatternTerm]:
        return [self]

    @property
    def example(self) -> Object | None:
        """An object with an occurrence, for families that have no grammar to find one in."""
        return None

    def probes(self) -> Iterable[PatternTerm]:
        """Simpler patterns, such that objects without them may leave a part of this untested."""
        return ()
