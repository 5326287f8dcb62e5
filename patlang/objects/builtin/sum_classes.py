"""The codes of the classes of permutations that are built by direct and skew sums.

Those that avoid 1-3-2 or a symmetry of it go onto Dyck paths, and the separable ones onto the
Schröder paths that are one arch. docs/internals/permutations.md has the arguments.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from patlang.objects.builtin.avoidance import Basis, follows_from, forces_avoidance
from patlang.objects.families.kind import Code, Condition
from patlang.objects.families.paths import Paths
from patlang.objects.families.sum_grammar import DIRECT, POINT, SKEW, SumCode, SumGrammar, SumRule
from patlang.objects.patterns.alphabet import Alphabet, HeightTest, Step
from patlang.objects.patterns.counter import Counter, build_counter, step_weight_counter
from patlang.objects.patterns.order_pattern import CappedPattern, OrderPattern
from patlang.objects.patterns.pattern import ANY_STEP, Height, Steps, concatenate
from patlang.objects.patterns.word_pattern import MoveCounter
from patlang.objects.reading.spellings import Word
from patlang.objects.statistics.block_automata import (
    BlockCounter,
    EndValue,
    Moves,
    OccurrenceTally,
    RecordCount,
)
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import LENGTH, K, N
from patlang.objects.statistics.word_terms import EndLetter, Records
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

_DYCK = Paths((Step("U", 1), Step("D", -1)), (1, 0))
_SCHROEDER = Paths((Step("U", 1), Step("D", -1), Step("F", 0, width=2)), (1, 0, 1))
_ON_AXIS = Height(HeightTest("=", 0))
_ONE_ARCH = (
    Condition(
        ((1, FactorCount(concatenate(_ON_AXIS, Steps("F")))),), "=", "it has an F on the axis"
    ),
    Condition(
        ((1, FactorCount(concatenate(ANY_STEP, _ON_AXIS, ANY_STEP))),), "=", "it has several arches"
    ),
)


def sum_class_code(basis: Basis) -> Code | None:
    """The code of the first class built by sums that holds all permutations that avoid a basis."""
    for class_basis, code in _CODES.items():
        if all(forces_avoidance(basis, pattern) for pattern in class_basis):
            return code
    return None


@lru_cache(maxsize=1024)
def _counter(paths: Paths, statistic: object, limits: Limits) -> Counter:
    """The counter of a statistic of permutations, on a code whose paths have their size."""
    on_blocks = partial(BlockCounter, steps=paths.steps, name=str(statistic))
    match statistic:
        case OrderPattern(blocks) if len(blocks) == 1:
            return on_blocks(OccurrenceTally(statistic))
        case OrderPattern():
            raise NotApplicableError(f"{statistic} has no finite counting automaton")
        case CappedPattern(pattern, cap):
            return on_blocks(OccurrenceTally(pattern, cap))
        case MoveCounter(counter=counter):
            rising = replace(statistic, counter=counter.nondecreasing_form or counter)
            return on_blocks(Moves(rising), initial=rising.initial)
        case Records():
            return on_blocks(RecordCount(statistic))
        case EndLetter():
            return on_blocks(EndValue(statistic))
    if statistic in (N, LENGTH):
        return step_weight_counter(paths.steps, paths.shares)
    if statistic == K:
        # It is n, but 1 on the empty permutation. The state is whether no step has been read.
        return build_counter(
            Alphabet(paths.steps), True, lambda _, step: (False, paths.shares[step]), int, limits
        )
    raise NotApplicableError(f"{statistic} cannot be read off the blocks of a permutation")


# Permutations that avoid a pattern of length 3


def _stack_path(word: Word) -> str:
    """Knuth's path of a permutation that avoids 2-3-1: the pushes and pops that sort it."""
    steps = []
    stack: list[int] = []
    for letter in word:
        while stack and stack[-1] < letter:
            stack.pop()
            steps.append("D")
        stack.append(letter)
        steps.append("U")
    return "".join(steps) + "D" * len(stack)


def _sorted_by(path: str) -> Word:
    """The permutation that these pushes and pops sort."""
    letters: list[int] = []
    waiting_places = []
    popped = 0
    for step in path:
        if step == "U":
            waiting_places.append(len(letters))
            letters.append(0)
        else:
            popped += 1
            letters[waiting_places.pop()] = popped
    return tuple(letters)


class _Symmetry(NamedTuple):
    """The symmetry that takes the permutations that avoid 2-3-1 to another class, and back.

    Where it reverses a permutation, it takes the mirror image of its path.
    """

    reverses: bool
    complements: bool

    def of_word(self, word: Word) -> Word:
        if self.complements:
            word = tuple(len(word) + 1 - letter for letter in word)
        return word[::-1] if self.reverses else word

    def of_path(self, path: str) -> str:
        return path[::-1].translate(str.maketrans("UD", "DU")) if self.reverses else path

    def encode(self, word: Word) -> str:
        return self.of_path(_stack_path(self.of_word(word)))

    def decode(self, path: str) -> Word:
        return self.of_word(_sorted_by(self.of_path(path)))

    @property
    def grammar(self) -> SumGrammar:
        """The grammar of the class, which cuts a permutation at its greatest or least letter."""
        between_arches, within_arch = DIRECT, SKEW
        if self.reverses != self.complements:
            between_arches, within_arch = SKEW, DIRECT
        if self.reverses:
            rule = SumRule(("U", 0, "D", 1), (0, POINT, within_arch, 1, between_arches), (0, 0))
        else:
            rule = SumRule((0, "U", 1, "D"), (0, POINT, 1, within_arch, between_arches), (0, 0))
        return ((SumRule((), ()), rule),)


# Separable permutations

# A permutation that is not empty is one letter, or a sum whose first block is not such a sum. The
# inner path of one letter is empty. That of a direct sum of a letter and B is F B, and that of any
# other sum of A and B is U A D B: it is a direct sum just if A is a skew sum.
_WHOLE, _NONEMPTY, _DIRECT_SUM, _SKEW_SUM = range(4)
_SEPARABLE: SumGrammar = (
    (SumRule((), ()), SumRule(("U", 0, "D"), (0,), (_NONEMPTY,))),
    (SumRule((), (POINT,)), SumRule((0,), (0,), (_DIRECT_SUM,)), SumRule((0,), (0,), (_SKEW_SUM,))),
    (
        SumRule(("F", 0), (POINT, 0, DIRECT), (_NONEMPTY,)),
        SumRule(("U", 0, "D", 1), (0, 1, DIRECT), (_SKEW_SUM, _NONEMPTY)),
    ),
    (
        SumRule(("U", "D", 0), (POINT, 0, SKEW), (_NONEMPTY,)),
        SumRule(("U", 0, "D", 1), (0, 1, SKEW), (_DIRECT_SUM, _NONEMPTY)),
    ),
)


class _Interval(NamedTuple):
    """Neighbouring letters with neighbouring values, and their inner path in two pieces."""

    least: int
    greatest: int
    # DIRECT or SKEW, or POINT for one letter.
    kind: str
    # The pieces for all its summands but the last, and the inner path of that one.
    arches: str = ""
    last_summand: str = ""

    def touches(self, other: _Interval) -> bool:
        """Whether its values are just below those of another interval, or just above."""
        return self.greatest + 1 == other.least or other.greatest + 1 == self.least


def _separable_path(word: Word) -> str:
    """The path of a separable permutation. Intervals are joined on a stack, as soon as can be."""
    stack: list[_Interval] = []
    for letter in word:
        interval = _Interval(letter, letter, POINT)
        while stack and stack[-1].touches(interval):
            interval = _join_intervals(stack.pop(), interval)
        stack.append(interval)
    return "".join(f"U{interval.arches}{interval.last_summand}D" for interval in stack)


def _join_intervals(left: _Interval, right: _Interval) -> _Interval:
    """The direct or skew sum of two intervals that touch.

    The right one is no sum of that kind, or it would have been joined earlier.
    """
    kind = DIRECT if left.greatest < right.least else SKEW
    if left.kind == kind:
        arches, summand = left.arches, left.last_summand
    else:
        arches, summand = "", left.arches + left.last_summand
    arches += "F" if kind == DIRECT and not summand else f"U{summand}D"
    least = min(left.least, right.least)
    greatest = max(left.greatest, right.greatest)
    return _Interval(least, greatest, kind, arches, right.arches + right.last_summand)


class _Block(NamedTuple):
    """A separable permutation as a tree."""

    kind: str
    size: int = 1
    summands: tuple[_Block, ...] = ()


def _separable_permutation(path: str) -> Word:
    """The separable permutation of a path."""
    if not path:
        return ()
    letter = _Block(POINT)
    # The path is read backwards. For each arch that is open, the block of what has been read in it.
    stack = [letter]
    for step in reversed(path[1:-1]):
        if step == "D":
            stack.append(letter)
            continue
        first = letter if step == "F" else stack.pop()
        kind = DIRECT if step == "F" or first.kind == SKEW else SKEW
        rest = stack.pop()
        stack.append(_Block(kind, first.size + rest.size, (first, rest)))
    return _letters_of(stack.pop())


def _letters_of(whole: _Block) -> Word:
    """The permutation of a tree."""
    letters = []
    # Blocks from right to left, each with its least letter.
    pending = [(whole, 1)]
    while pending:
        block, least = pending.pop()
        if block.kind == POINT:
            letters.append(least)
            continue
        first, rest = block.summands
        if block.kind == DIRECT:
            pending += [(rest, least + first.size), (first, least)]
        else:
            pending += [(rest, least), (first, least + rest.size)]
    return tuple(letters)


def _code(
    basis: Basis,
    paths: Paths,
    conditions: tuple[Condition, ...],
    encode: Callable[[Word], str],
    decode: Callable[[str], Word],
    grammar: SumGrammar,
) -> Code:
    """The code of the class that avoids `basis`, whose permutations `grammar` builds by sums."""
    return SumCode(
        paths,
        conditions,
        counter=partial(_counter, paths),
        decode=lambda path: (decode(path), None),
        encode=encode,
        implies=partial(follows_from, basis),
        sums=grammar,
    )


def _codes() -> dict[Basis, Code]:
    """The code of each class, by its basis, in the order of preference."""
    codes = {}
    for reverses, complements in ((True, False), (False, False), (True, True), (False, True)):
        symmetry = _Symmetry(reverses, complements)
        basis = frozenset({symmetry.of_word((2, 3, 1))})
        codes[basis] = _code(basis, _DYCK, (), symmetry.encode, symmetry.decode, symmetry.grammar)
    basis = frozenset({(2, 4, 1, 3), (3, 1, 4, 2)})
    codes[basis] = _code(
        basis, _SCHROEDER, _ONE_ARCH, _separable_path, _separable_permutation, _SEPARABLE
    )
    return codes


_CODES = _codes()
