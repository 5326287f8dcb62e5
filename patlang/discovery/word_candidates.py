"""The terms that are tried in an identity on words, beside their order patterns."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from patlang.objects.families.family import Family
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.word_pattern import DIRECTIONS, WordPattern
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import NAMED_WORD_TERMS, WordFactorCount

_MOVES = tuple(p.Steps(direction.name) for direction in DIRECTIONS)
_UP, _DOWN, _ = _MOVES
_START = p.Anchor(at_end=False)
_END = p.Anchor(at_end=True)
_BIG = HeightTest(">=", 2)

# An order pattern costs 3 a letter. A pattern of moves that counts the same costs a little more.
_PATTERN_COST = 4
_PART_COST = 4
_NAME_COST = 12


class WordCandidate(NamedTuple):
    """A term. Of two that count the same, the one with the lower `cost` is the simpler."""

    cost: int
    term: Term


def word_candidates(family: Family, longest: int) -> Iterator[WordCandidate]:
    """The records, the end letters, and the patterns of moves of up to `longest` letters.

    The letters of a run are not counted. Moves that only respell a row of digits are left out,
    as nobody looks for 21 = D.
    """
    for term in NAMED_WORD_TERMS.values():
        yield WordCandidate(_NAME_COST, term)
    if longest < 2 or family.base.has_literal_digits:
        return
    yield from _single_moves()
    for move_count in range(1, longest):
        for moves in product(_MOVES, repeat=move_count):
            if _UP in moves and _DOWN in moves:
                yield _candidate(*moves)
            yield _candidate(_START, *moves)
            yield _candidate(*moves, _END)
            yield from _with_a_run(moves)


def _single_moves() -> Iterator[WordCandidate]:
    """The runs of a move, the lengths of the first and the last run, and the big moves."""
    for move in _MOVES:
        any_number = p.Repeat(move, 1, None, maximal=False)
        yield _candidate(p.Repeat(move, 1, None, maximal=True), extra_parts=1)
        yield _candidate(_START, any_number, extra_parts=1)
        yield _candidate(any_number, _END, extra_parts=1)
    for name in "UD":
        yield _candidate(p.SizedMove(name, _BIG), extra_parts=1)


def _with_a_run(moves: tuple[p.Steps, ...]) -> Iterator[WordCandidate]:
    """These moves, with a run of another move between two of them."""
    for place, repeated in product(range(1, len(moves)), _MOVES):
        if repeated not in (moves[place - 1], moves[place]):
            run = p.Repeat(repeated, 0, None, maximal=True)
            yield _candidate(*moves[:place], run, *moves[place:])


def _candidate(*parts: p.Pattern, extra_parts: int = 0) -> WordCandidate:
    """The count of a pattern. It costs as if it had `extra_parts` more parts than it has."""
    cost = _PATTERN_COST + _PART_COST * (len(parts) + extra_parts)
    return WordCandidate(cost, WordFactorCount(WordPattern(p.concatenate(*parts))))
