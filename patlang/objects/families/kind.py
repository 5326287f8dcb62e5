"""The interface of a kind of family. Engines know a family by this alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from patlang.objects.families.step_grammar import StepGrammar
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading.typed import Object, read_path, read_word, spell
from patlang.objects.statistics.statistic import Linear, Quantity, Terms
from patlang.support.errors import NotApplicableError, Span
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.families.paths import Paths
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch


class Size(NamedTuple):
    n: int
    k: int | None = None

    def __str__(self) -> str:
        return f"n = {self.n}" + (f", k = {self.k}" if self.k is not None else "")


@dataclass(frozen=True)
class Condition:
    """The statistic `terms` stands in `relation` to 0. `breach` says what an outsider does.

    `sides` are the statistics as they were written, whose names are used in messages.
    """

    terms: Terms
    relation: str
    breach: str = field(default="", compare=False)
    sides: tuple[Linear, ...] = field(default=(), compare=False, repr=False)


def path_itself(path: str) -> tuple[Object, int | None]:
    """The decoding of a family whose objects are their own code words."""
    return path, None


@dataclass(frozen=True)
class Code:
    """A bijection from a family onto some paths, which then stand for its objects.

    The paths are those of `paths` that meet `conditions`, and that `grammar` spells if there is
    one. A code is all that proofs, tables, generating functions, listing and sampling need.
    """

    paths: Paths
    conditions: tuple[Condition, ...]
    # The counter of a statistic of the objects, on their paths.
    counter: Callable[[OrderPattern | Quantity, Limits], Counter]
    # An object and its k, from its path.
    decode: Callable[[str], tuple[Object, int | None]] = path_itself
    # The function of the built-in map that is this bijection, if there is one.
    encode: Callable[..., str] | None = None
    # The size of the path that stands for an object.
    size: Callable[[int, int | None], int] = lambda n, k: n
    # The objects that a batch of paths stands for, if that is quicker than to `decode` each.
    objects: Callable[[Batch], Iterable[Batch]] | None = None
    # The step that starts at the height of each letter of a word, if there is one.
    letter: str = ""
    # With a grammar, `paths` gives only the steps and their sizes: it has no floor and no end.
    grammar: StepGrammar | None = None

    def __post_init__(self) -> None:
        if self.grammar is None:
            return
        if self.paths.floor is not None or self.paths.end is not None:
            raise ValueError("a code with a grammar leaves the floor and the end to that grammar")
        if unknown := self.grammar.step_names - {step.name for step in self.paths.steps}:
            raise ValueError(f"the grammar spells {min(unknown)}, which is not a step of the code")

    @property
    def lattice_paths(self) -> Paths:
        """`paths`, for a method that knows no grammar. It has to give up if the code has one."""
        if self.grammar is not None:
            raise NotApplicableError("the family is given by a grammar, not as lattice paths")
        return self.paths


@dataclass(frozen=True)
class Listing:
    """The objects of one size, perhaps among others. `count` is None if it is not known.

    `batches` gives those with some ranks if the listing is `ranked`, and all of them for None.
    """

    count: int | None
    ranked: bool
    batches: Callable[[range | None], Iterator[Batch]]


class Kind(ABC):
    """The objects of a family before any restriction. A kind is a frozen value."""

    # None if the objects are words.
    steps: tuple[Step, ...] | None

    @abstractmethod
    def defect(self, item: Object, k: int | None) -> str | None:
        """Why an object is not of this kind, or None if it is."""

    @abstractmethod
    def size(self, item: Object) -> int: ...

    @property
    @abstractmethod
    def code(self) -> Code:
        """Raises `NotApplicableError` if there is none."""

    @property
    def lattice(self) -> Paths | None:
        """The objects as lattice paths, if they are just that."""
        return None

    @property
    def has_k(self) -> bool:
        """Whether k is a second size, beside n."""
        return False

    @property
    def has_test(self) -> bool:
        """Whether `defect` can do without listing the objects of a size."""
        return True

    @property
    def usual(self) -> Size | None:
        """How far a search goes by default. None leaves that to the number of objects."""
        return None

    @property
    def columns(self) -> bool:
        """Whether a word is drawn as columns."""
        return False

    def alphabet(self, n: int, k: int | None) -> int | None:
        """The value of k on the objects of a size: for permutations it follows from n."""
        return k

    def lies_within(self, other: Kind) -> bool:
        return self == other

    def read(self, given: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        if self.steps is None:
            return read_word(given, k, place)
        return read_path(given, self.steps, limits, place)

    def spell(self, item: Object, short: bool = False) -> str:
        return spell(item, short)

    def listing(self, size: Size) -> Listing | None:
        """None if the objects are to be listed through the `code`."""
        return None

    @property
    def draw(self) -> Callable[[int, int | None, Random], Object] | None:
        """What gives a uniform object of a size without the `code`, if anything does."""
        return None

    def members(self, batch: Batch) -> Array:
        """Which objects of a batch have no `defect`."""
        import numpy as np

        return np.array([not self.defect(item, batch.k) for item in batch.objects()], bool)

    def sizes(self, batch: Batch) -> Array:
        import numpy as np

        return np.array([self.size(item) for item in batch.objects()])
