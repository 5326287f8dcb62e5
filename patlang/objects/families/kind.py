"""The interface of a kind of family. Engines know a family by this alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from patlang.objects.families.step_grammar import StepGrammar
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter
from patlang.objects.reading.spellings import Object, read_path, read_word, spell
from patlang.objects.statistics.statistic import LinearStatistic, Terms
from patlang.objects.statistics.term import LetterReader
from patlang.support.errors import NotApplicableError, Span
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.objects.families.family import Family
    from patlang.objects.families.paths import Paths
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch


class Size(NamedTuple):
    """The size of an object: n, and k in a family that has a second size, such as an alphabet."""

    n: int
    k: int | None = None

    def __str__(self) -> str:
        if self.k is None:
            return f"n = {self.n}"
        return f"n = {self.n}, k = {self.k}"


@dataclass(frozen=True)
class Condition:
    """A restriction of a family: the statistic `terms` stands in `relation` to 0."""

    terms: Terms
    relation: str
    # What a message says of an object that fails it, such as "it contains UUU".
    failure_reason: str = field(default="", compare=False)
    # The statistics as the user wrote them, whose names are used in messages.
    sides: tuple[LinearStatistic, ...] = field(default=(), compare=False, repr=False)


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
    counter: Callable[[Any, Limits], Counter]
    # An object and its k, from its path.
    decode: Callable[[str], tuple[Object, int | None]] = path_itself
    # The path of a word, and of its `k` if it has that parameter. This is the map `code`.
    encode: Callable[..., str] | None = None
    # The size of the path that stands for an object.
    size: Callable[[int, int | None], int] = lambda n, k: n
    # The objects that a batch of paths stands for, if that is quicker than to `decode` each.
    decode_batch: Callable[[Batch], Iterable[Batch]] | None = None
    # The step that starts at the height of each letter of a word, if there is one.
    letter_step: str = ""
    # With a grammar, `paths` gives only the steps and their sizes: it has no floor and no end.
    grammar: StepGrammar | None = None
    # Whether every object that has a path meets a condition, which then needs no automaton.
    implies: Callable[[Condition], bool] = lambda condition: False
    # The paths as the user's own family, if they are one.
    image: Family | None = None
    # If a path spells its word letter by letter: the automata that terms have on it by that.
    letter_reader: LetterReader | None = None
    # The theorem that the code is a bijection, if that is taken on trust.
    assumption: str = ""
    # Whether a sample first tries a condition on candidates, even if it has an automaton. That is
    # so for those which an earlier release sifted by, so that a seed keeps its objects.
    is_sifted: Callable[[Condition], bool] = lambda condition: False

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
    """A way to go through the objects of one size, perhaps among others."""

    # How many it gives, or None if that is not known before they are listed.
    count: int | None
    # Whether it can start at any rank.
    is_ranked: bool
    # The objects with some ranks, or those of one of the `shards`; for None, all of them.
    batches: Callable[[range | None], Iterator[Batch]]
    # Whether `count` is only an estimate.
    is_forecast: bool = False
    # The pieces into which a listing without ranks can be cut, if it can be.
    shards: tuple[range, ...] = ()


@dataclass(frozen=True)
class Growth:
    """How the words of a kind are built from the empty one, by adding a letter at the end."""

    least: int
    # The greatest letter that may follow each column of prefixes, on the way to a word of a size.
    greatest_next: Callable[[Array, Size], Array | int]
    # Whether the earlier letters from the new one up are raised by 1, as in a permutation.
    makes_room: bool = False
    # Whether n is the sum of the letters, and not their number.
    is_sized_by_sum: bool = False
    # Whether the kind lists its words in the reverse of the lexicographic order.
    lists_backwards: bool = False


class Restatement(NamedTuple):
    """The objects of a kind, as those of a larger kind that meet some conditions.

    If only the larger kind has k as a size, then these objects are those with k = max(n, 1).
    """

    larger: Kind
    conditions: tuple[Condition, ...]


class Kind(ABC):
    """The objects of a family before any restriction. A kind is a frozen value."""

    # The steps of its paths, or None if the objects are words.
    steps: tuple[Step, ...] | None

    @abstractmethod
    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        """Why an object is not of this kind, or None if it is."""

    @abstractmethod
    def size(self, member: Object) -> int:
        """The n of an object."""

    @property
    @abstractmethod
    def code(self) -> Code:
        """The bijection onto paths. It raises `NotApplicableError` if there is none."""

    def code_within(self, conditions: tuple[Condition, ...]) -> Code:
        """The code of a part of this kind that holds all its objects that meet the conditions.

        So a kind that has no code as a whole may have one for some of its restrictions.
        """
        return self.code

    @property
    def lattice(self) -> Paths | None:
        """The objects as lattice paths, if they are just that."""
        return None

    @property
    def has_k(self) -> bool:
        """Whether k is a second size, beside n."""
        return False

    @property
    def has_membership_test(self) -> bool:
        """Whether membership can be tested without listing the objects of a size."""
        return True

    @property
    def usual_size(self) -> Size | None:
        """The size up to which a search goes by default. None leaves that to the counts."""
        return None

    @property
    def is_drawn_as_columns(self) -> bool:
        """Whether a word is drawn as columns."""
        return False

    @property
    def has_literal_digits(self) -> bool:
        """Whether a row of its letters, such as 110, means those letters and no order pattern."""
        return False

    @property
    def growth(self) -> Growth | None:
        """How its words grow, if they can be listed that way."""
        return None

    def with_alphabet(self, k: int) -> Kind | None:
        """The kind of its objects that have this k, if that has a code and this kind has none."""
        return None

    @property
    def restatements(self) -> tuple[Restatement, ...]:
        """Other ways to say what its objects are, under which they may have other codes."""
        return ()

    def alphabet(self, n: int, k: int | None) -> int | None:
        """The value of k on the objects of a size: for permutations it follows from n."""
        return k

    def lies_within(self, larger: Kind) -> bool:
        """Whether each object of this kind is, by definition, one of `larger`."""
        return self == larger

    def read(self, raw_object: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        """The path or word that the user gave. Its membership is not yet tested."""
        if self.steps is None:
            return read_word(raw_object, k, place)
        return read_path(raw_object, self.steps, limits, place)

    def spell(self, member: Object, short: bool = False) -> str:
        """An object as text. If `short`, a long one is cut to fit in a message."""
        return spell(member, short)

    def listing(self, size: Size) -> Listing | None:
        """The kind's way to list the objects of a size; None to list them through its code."""
        return None

    @property
    def draw(self) -> Callable[[int, int | None, Random], Object] | None:
        """A function from n, k and a generator to a uniform object; None to use the code."""
        return None

    def members(self, batch: Batch) -> Array:
        """A mask of the objects in a batch that are of this kind."""
        import numpy as np

        return np.array(
            [not self.why_not_member(candidate, batch.k) for candidate in batch.objects()], bool
        )

    def sizes(self, batch: Batch) -> Array:
        """The n of each object in a batch."""
        import numpy as np

        return np.array([self.size(member) for member in batch.objects()])
