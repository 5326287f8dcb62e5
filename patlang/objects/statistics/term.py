"""The interface of a kind of statistic. Engines know a term by this alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.marked import Marked
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.typed import Object
    from patlang.objects.statistics.batch import Batch
    from patlang.objects.statistics.stacked import Guesser
    from patlang.objects.statistics.statistic import Terms


class Setting(NamedTuple):
    """The steps of the paths, or None for words. `code` reads other statistics off them."""

    steps: tuple[Step, ...] | None
    limits: Limits
    code: Callable[[Any, Limits], Counter] | None = None
    # For a word read off a path: the step that starts at the height of each letter, if one does.
    letter: str = ""

    def read_off(self, what: object) -> Counter:
        if self.code is None:
            raise NotApplicableError(f"{what} cannot be read off a path")
        return self.code(what, self.limits)


class Run(Protocol):
    """A term, part of the way along a path. If it `climbs`, it needs the height so far."""

    climbs: bool

    def read(self, piece: Array, height: int) -> None: ...
    def total(self, length: int, n: int, k: int | None) -> int: ...


class Term(ABC):
    """A frozen value that `str` spells. With only `value`, its claims are checked."""

    # "paths" or "words", if it has a meaning on those alone.
    on: str | None = None

    @property
    def looseness(self) -> int:
        """Whether it is spelt in parentheses: 1 after a coefficient, 2 in a sum too."""
        return 0

    @abstractmethod
    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int: ...

    def in_words(self) -> str:
        return str(self)

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        pairs = zip(batch.objects(), np.broadcast_to(batch.n, len(batch)).tolist(), strict=True)
        return np.array([self.value(item, n, batch.k, setting) for item, n in pairs], object)

    def zeros(self, batch: Batch, setting: Setting) -> Array:
        """Where it is 0, which may be quicker to tell than its `values`."""
        return self.values(batch, setting) == 0  # type: ignore[no-any-return]

    def work(self, length: int) -> int:
        """About how many cells its value on an object of this length takes."""
        return length

    @property
    def is_costly(self) -> bool:
        """Whether nothing is known of the time that it takes on a large object."""
        return False

    def run(self, setting: Setting) -> Run | None:
        """None if it needs the whole path at once."""
        return None

    def counter(self, setting: Setting) -> Counter:
        """Raises `NotApplicableError` or `LimitError`, with the reason why there is none."""
        return setting.read_off(self)

    def presence(self, setting: Setting) -> Counter | None:
        """For a term that is never negative, perhaps a counter that is 0 just where it is."""
        return None

    def clipped(self, setting: Setting, low: int, high: int) -> Counter:
        """A counter that agrees with it from `low` to `high`, and stays on its side of them."""
        return self.counter(setting)

    def guesser(self, setting: Setting) -> Guesser:
        """For linear spans, where it has no finite counter. Raises why there is none."""
        self.counter(setting)
        raise NotApplicableError(f"{self} is not a sum over occurrences")

    def marked(self, setting: Setting) -> tuple[Marked, bool] | None:
        """If it counts the markings that an automaton accepts: that, and whether by length."""
        return None

    def tally(self, setting: Setting) -> Counter:
        """For tables by transfer: a counter that may be lazy, but has no stack."""
        return self.counter(setting)

    @property
    def factors(self) -> tuple[Terms, ...]:
        """If it is a product, the statistics that it multiplies."""
        return ()

    def patterns(self) -> Iterable[PatternTerm]:
        """The terms whose `places` a picture of it shows."""
        return ()

    def places(self, item: Object, setting: Setting) -> Iterable[Sequence[int]]:
        """The positions of each occurrence, for a picture."""
        return ()

    def having(self, batch: Batch, setting: Setting) -> Iterable[tuple[tuple[int, ...], Array]]:
        """Each of the `places` in a batch, with the objects that have an occurrence there."""
        import numpy as np

        found: dict[tuple[int, ...], Array] = defaultdict(lambda: np.zeros(len(batch), bool))
        tails = {step.name for step in setting.steps or () if step.is_tail}
        for column, item in enumerate(batch.objects()):
            # A long step has one position, however many letters it is written with.
            heads = [letter not in tails for letter in item]
            position = list(accumulate(heads, initial=0))
            for place in self.places(item, setting):
                found[tuple(position[i] for i in place if heads[i])][column] = True
        return found.items()

    @property
    def example(self) -> Object | None:
        """An object on which it is not 0, for families that have no grammar to find one in."""
        return None

    def probes(self) -> Iterable[Term]:
        """For a pattern: simpler ones, without which an object may leave a part of it untested."""
        return ()

    def shortest(self, setting: Setting) -> int:
        """On shorter objects it is 0."""
        return 0


class PatternTerm(Term):
    """A term that counts the occurrences of one pattern."""
