"""The kind of family whose words have a fixed alphabet, such as `words(3)` and `binary_words`.

The code of a word is the word itself, with a level step for each letter: A for the least, B for the
next, and so on. See docs/internals/alphabets.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random
from string import ascii_uppercase

import numpy as np

from patlang.objects.families.growing_words import letter_at_fault
from patlang.objects.families.kind import Code, Growth, Kind, Size
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.alternation import alternation_counter
from patlang.objects.patterns.counter import (
    Counter,
    build_counter,
    step_weight_counter,
    why_memory_is_unbounded,
)
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.scan import Array
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.plugins import BuiltInStatistic
from patlang.objects.reading.spellings import Object, Word, read_word
from patlang.objects.statistics import letter_machines as machines
from patlang.objects.statistics.aggregates import LetterAggregate, WordAggregate
from patlang.objects.statistics.batch import Batch
from patlang.objects.statistics.differences import Differences
from patlang.objects.statistics.letter_machines import LetterMachine, MeasuredRuns, PatternRuns
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.statistic import LENGTH, K, N
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import EndLetter, Records
from patlang.support.errors import NotApplicableError, Span
from patlang.support.limits import Limits

# The length up to which `words` is searched.
_USUAL_LENGTH = 7


@dataclass(frozen=True)
class FixedAlphabet(Kind):
    """All the words of some letters, by their length."""

    letters: range
    # Whether it stands for the part of `words` that has this k, and so keeps k as a size.
    keeps_k: bool = False
    steps: None = None

    @property
    def code(self) -> Code:
        if len(self.letters) > len(ascii_uppercase):
            cause = f"words of more than {len(ascii_uppercase)} letters have no code as paths"
            raise NotApplicableError(cause)
        return _code(self)

    @property
    def growth(self) -> Growth:
        return Growth(self.letters[0], self._greatest_next)

    def _greatest_next(self, prefixes: Array, size: Size) -> int:
        return self.letters[-1]

    @property
    def draw(self) -> Callable[[int, int | None, Random], Object]:
        return lambda n, k, random: tuple(random.choice(self.letters) for _ in range(n))

    @property
    def has_k(self) -> bool:
        return self.keeps_k

    @property
    def usual_size(self) -> Size | None:
        return Size(_USUAL_LENGTH, len(self.letters)) if self.keeps_k else None

    @property
    def has_literal_digits(self) -> bool:
        return self == BINARY

    def alphabet(self, n: int, k: int | None) -> int | None:
        return len(self.letters) if self.letters[0] == 1 else k

    def lies_within(self, larger: Kind) -> bool:
        return self == larger or replace(self, keeps_k=True) == larger.with_alphabet(
            len(self.letters)
        )

    def read(self, raw_object: object, k: int | None, limits: Limits, place: Span | None) -> Object:
        return read_word(raw_object, self.letters[-1], place, least=None)

    def size(self, member: Object) -> int:
        return len(member)

    def sizes(self, batch: Batch) -> Array:
        return np.full(len(batch), len(batch.data))

    def members(self, batch: Batch) -> Array:
        is_letter = (batch.data >= self.letters[0]) & (batch.data <= self.letters[-1])
        return np.asarray(is_letter.all(axis=0))

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        assert not isinstance(candidate, str)
        strays = {letter for letter in set(candidate) if letter not in self.letters}
        if not strays:
            return None
        place = min(map(candidate.index, strays))
        allowed = f"must be among {self.letters[0]}..{self.letters[-1]}"
        return letter_at_fault(candidate, place, allowed)


BINARY = FixedAlphabet(range(2))


@dataclass(frozen=True)
class _Spelling:
    """The words of a fixed alphabet as paths, and their terms as automata on those paths."""

    kind: FixedAlphabet

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(Step(name, 0) for name in ascii_uppercase[: len(self.kind.letters)])

    def encode(self, word: Word) -> str:
        least = self.kind.letters[0]
        return "".join(ascii_uppercase[letter - least] for letter in word)

    def decode(self, path: str) -> tuple[Word, int | None]:
        letters = self.kind.letters
        word = tuple(letters[ascii_uppercase.index(name)] for name in path)
        return word, len(letters) if self.kind.has_k else None

    def decode_batch(self, paths: Batch) -> Iterator[Batch]:
        words = paths.data.astype(np.int8) + self.kind.letters[0]
        yield Batch(None, words, paths.n, self.kind.alphabet(0, paths.k))

    def counter(self, statistic: object, limits: Limits) -> Counter:
        """The counter of a statistic of the words."""
        letter_count = len(self.kind.letters)
        if statistic in (N, LENGTH):
            return step_weight_counter(self.steps, [1] * letter_count)
        if statistic == K and self.kind.alphabet(0, None):
            return step_weight_counter(self.steps, [0] * letter_count, constant=letter_count)
        if statistic == BuiltInStatistic("alternating"):
            return alternation_counter(self.counter, limits)
        return self._as_counter(self._machine(statistic, limits), limits)

    def capped_counter(self, term: Term, cap: int, limits: Limits) -> Counter | None:
        """The counter of the lesser of `cap` and the count of an order pattern; else None."""
        if not isinstance(term, OrderPatternCount):
            return None
        machine = machines.order_pattern_machine(term.pattern, self.kind.letters, limits, cap)
        return self._as_counter(machine, limits)

    def occurrence_automaton(self, term: Term) -> PatternRuns | None:
        """The runs of an order pattern, for its count or a sum over its occurrences; else None."""
        alphabet = Alphabet(self.steps)
        match term:
            case OrderPatternCount():
                return PatternRuns(term.pattern, self.kind.letters, alphabet)
            case WordAggregate(operation="sum", of=OrderPatternCount() as count):
                return MeasuredRuns(term, count.pattern, self.kind.letters, alphabet)
        return None

    def _machine(self, statistic: object, limits: Limits) -> LetterMachine:
        """The machine that computes a statistic letter by letter. It gives up if there is none."""
        match statistic:
            case OrderPattern() if len(statistic.blocks) == 1:
                return machines.order_pattern_machine(statistic, self.kind.letters, limits)
            case OrderPattern():
                raise NotApplicableError(why_memory_is_unbounded(statistic, "counts of any size"))
            case MoveCounter():
                return machines.move_machine(statistic)
            case Differences():
                letters = self.kind.letters
                return machines.move_machine(statistic.counter_on_alphabet(letters, limits))
            case EndLetter(is_last):
                return machines.chosen_letter(lambda chosen, letter: letter if is_last else chosen)
            case Records():
                return machines.record_machine(statistic)
            # Where the letters start from 0, there is no k to say which must occur.
            case BuiltInStatistic("surjective") if self.kind.alphabet(0, None):
                return machines.surjection_machine(self.kind.letters)
            case BuiltInStatistic("injective"):
                return machines.injection_machine()
            case LetterAggregate("sum"):
                return machines.letter_sum(lambda letter: letter)
            case LetterAggregate(operation):
                return machines.chosen_letter(max if operation == "max" else min)
        raise NotApplicableError(f"{statistic} cannot be read off a path")

    def _as_counter(self, machine: LetterMachine, limits: Limits) -> Counter:
        letters = self.kind.letters
        return build_counter(
            Alphabet(self.steps),
            machine.start,
            lambda state, step: machine.move(state, letters[step]),
            machine.final,
            limits,
        )


@lru_cache(maxsize=128)
def _code(kind: FixedAlphabet) -> Code:
    """The code of a kind. Equal kinds get the very same one, as codes are compared."""
    spelling = _Spelling(kind)
    return Code(
        Paths(spelling.steps, (1,) * len(kind.letters)),
        (),
        spelling.counter,
        spelling.decode,
        spelling.encode,
        decode_batch=spelling.decode_batch,
        letter_reader=spelling,
    )
