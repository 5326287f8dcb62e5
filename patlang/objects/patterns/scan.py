"""Running automata with NumPy: on many paths side by side, or on one long path cut into lanes.

An array of paths has one path in each column. Several letters are packed into one code, a byte, so
that one look-up in a table reads them all. See docs/internals/performance.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patlang.objects.patterns.alphabet import Alphabet, Step
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.marked_automaton import MARK, MarkedAutomaton

Array = NDArray[Any]

_CODES_PER_LANE = 32
# So many codes are read before a lane, to guess the state in which it starts.
_WARM_UP_CODES = 6

# Until it has freed a large block, glibc gives each array of over 128 KB back to the system, and
# fetching it again for the next batch costs as much as the counting. See mallopt(3).
np.empty(1 << 24, np.uint8)


class PackedLetters(NamedTuple):
    """Letters packed into codes, and the last few letters, which do not fill a code."""

    codes: Array
    left_over: Array


class _CodeTables(NamedTuple):
    """A counter's transitions on whole codes, as flat tables with a row for each state.

    A state is given by the offset of its row, so the index of a transition is offset + code.
    """

    targets: Array
    weights: Array
    row_length: int


def exact_type(bound: int) -> type:
    """A NumPy type that holds every integer of size up to `bound`: counts never overflow."""
    return np.int64 if bound < 2**62 else object


def heights_after_steps(steps: tuple[Step, ...], paths: Array, start: int = 0) -> Array:
    """The height after each step of paths that start at the height `start`.

    `paths` holds the indices of steps.
    """
    reach = abs(start) + len(paths) * max(abs(step.rise) for step in steps)
    dtype: type
    if reach < 2**14:
        dtype = np.int16
    elif reach < 2**30:
        dtype = np.int32
    else:
        dtype = np.int64
    rises: Array = np.array([step.rise for step in steps], dtype).take(paths)
    rises[:1] += start
    if paths.ndim == 1 or len(paths) > paths.shape[1]:
        return np.cumsum(rises, axis=0, out=rises)
    for row in range(1, len(rises)):  # This is much faster than cumsum down the columns.
        rises[row] += rises[row - 1]
    return rises


def letters_of_paths(alphabet: Alphabet, paths: Array, start: int = 0) -> Array:
    """The letter of each step of paths that start at the height `start`."""
    if not alphabet.tests:
        return paths
    low, high, modulus = alphabet.window
    height = heights_after_steps(alphabet.steps, paths, start)
    folded = np.clip(height, low - 1, high + 1)
    if modulus > 1:
        folded = folded + np.sign(height - folded) * (np.abs(height - folded) % modulus)
    dtype = np.min_scalar_type(len(alphabet.letters))
    level = np.array(alphabet.level_table, dtype).take(folded - (low - modulus))
    return paths.astype(dtype, copy=False) * alphabet.level_count + level  # type: ignore[no-any-return]


def pack(alphabet: Alphabet, words: Array) -> PackedLetters:
    """Pack the letters of each column into codes. A code has them as its digits, first to last."""
    base = len(alphabet.letters)
    per_code = _letters_per_code(alphabet)
    end = len(words) - len(words) % per_code
    if words.strides[0] == words.itemsize == 1 and per_code in (2, 4, 8) and end:
        # Side by side in memory, the letters of a code are the bytes of one integer. Times this
        # factor, its top byte is the code; no lower byte carries, as each is a part of a code.
        factor = sum(base**i << 8 * i for i in range(per_code))
        integer_type = f"<u{per_code}"
        codes = words[:end].T.view(integer_type) * np.array(factor, integer_type)
        codes >>= 8 * (per_code - 1)
        return PackedLetters(codes.T.astype(np.uint8, order="C"), words[end:])
    codes = words[0:end:per_code].copy()
    for digit in range(1, per_code):
        codes *= base
        codes += words[digit:end:per_code]
    return PackedLetters(codes, words[end:])


def count_packed(counter: Counter, packed: PackedLetters) -> Array:
    """The counter's value on each path, from its packed letters."""
    codes, left_over = packed
    per_code = _letters_per_code(counter.alphabet)
    length = len(codes) * per_code + len(left_over)
    bound = _largest_weight(counter) * (length + 2)
    dtype = np.int16 if bound < 2**15 else exact_type(bound)
    states = np.zeros(codes.shape[1], np.intp)
    totals: Array = np.full(codes.shape[1], counter.initial, dtype)
    # The letters left over make one shorter code.
    short_codes: Any = 0
    for row in left_over[:, None]:
        short_codes = short_codes * len(counter.alphabet.letters) + row
    for rows, code_length in ((codes, per_code), (short_codes, len(left_over))):
        if code_length and len(rows):
            tables = _code_tables(counter, code_length, dtype)
            transitions, ends = _read_codes(tables.targets, rows, states * tables.row_length)
            totals += tables.weights.take(transitions, mode="wrap").sum(axis=0, dtype=dtype)
            states = ends // tables.row_length
    if any(counter.finals):
        totals += np.array(counter.finals, dtype).take(states)
    return totals


def read_long_word(counter: Counter, state: int, word: Array) -> tuple[int, int]:
    """The state after one long word of letters, and the sum of the weights on the way."""
    per_code = _letters_per_code(counter.alphabet)
    codes = pack(counter.alphabet, word).codes
    lane_count = len(codes) // _CODES_PER_LANE
    total = 0
    if lane_count:
        lanes = codes[: lane_count * _CODES_PER_LANE].reshape(lane_count, _CODES_PER_LANE).T
        tables = _code_tables(counter, per_code, exact_type(_largest_weight(counter) * len(word)))
        state, total = _read_lanes(tables, state, lanes)
    for letter in word[lane_count * _CODES_PER_LANE * per_code :].tolist():
        total += counter.weights[state][letter]
        state = counter.targets[state][letter]
    return state, total


def _read_lanes(tables: _CodeTables, state: int, lanes: Array) -> tuple[int, int]:
    """The last state and the total weight of a word that is cut into lanes, one to a column.

    The lanes are read side by side, each from a guess at its first state. Most automata forget
    quickly, so the end of one lane tells how the next one starts. If any guess proves wrong, all
    are read again from their true starts.
    """
    starts = np.full(lanes.shape[1], state * tables.row_length, np.intp)
    _, guesses = _read_codes(tables.targets, lanes[-_WARM_UP_CODES:, :-1], starts[1:])
    starts[1:] = guesses
    transitions, ends = _read_codes(tables.targets, lanes, starts)
    if (starts[1:] != ends[:-1]).any():
        starts = _true_starts(tables.targets, lanes, starts, ends)
        transitions, ends = _read_codes(tables.targets, lanes, starts)
    total = int(tables.weights.take(transitions, mode="wrap").sum())
    return int(ends[-1]) // tables.row_length, total


def _true_starts(target_table: Array, lanes: Array, guesses: Array, ends: Array) -> Array:
    """Where each lane really starts. A lane that was guessed wrongly is read again, alone."""
    targets = target_table.tolist()
    offset = int(guesses[0])
    starts = []
    for lane, (guess, end) in enumerate(zip(guesses.tolist(), ends.tolist(), strict=True)):
        starts.append(offset)
        if offset == guess:
            offset = end
        else:
            for code in lanes[:, lane].tolist():
                offset = targets[offset + code]
    return np.array(starts, np.intp)


def _read_codes(targets: Array, codes: Array, offsets: Array) -> tuple[Array, Array]:
    """Read each column of codes from the state at its offset.

    Returns the index of each transition that was taken, and the offsets of the last states.
    """
    transitions = codes.astype(np.intp, order="C")
    for row in transitions:
        row += offsets
        offsets = targets.take(row, mode="wrap")  # Nothing wraps, and this mode tests least.
    return transitions, offsets


def count_markings(automaton: MarkedAutomaton, words: Array) -> Array:
    """The number of occurrences in each column of letters, for a pattern that has no counter."""
    shape = len(automaton.moves), words.shape[1]
    # For each state and each column, how many markings lead there.
    markings: Array = np.zeros(shape, exact_type(len(words) ** 2))
    markings[0] = 1
    for row in words:
        after = np.zeros_like(markings)
        occupied = np.flatnonzero(markings.any(axis=1)).tolist()
        for letter, flow in enumerate(automaton.flow):
            mask = row == letter
            for state in occupied:
                moving = markings[state] * mask  # This is faster than indexing by the mask.
                for target in flow[state]:
                    after[target] += moving
        markings = after
    return markings[sorted(automaton.accepting)].sum(axis=0)  # type: ignore[no-any-return]


def occurrence_masks(
    automaton: MarkedAutomaton, words: Array
) -> Iterator[tuple[tuple[int, ...], Array]]:
    """The positions of each factor, with a mask of the columns in which it is an occurrence."""
    dead = len(automaton.moves)
    columns = np.arange(words.shape[1])
    rows = [[dead if target is None else target for target in row] for row in automaton.moves]
    moves = np.array([*rows, [dead] * len(rows[0])], np.int32)

    # Whether the rest of each column, from a position on, leads from each state to acceptance.
    is_accepting = np.isin(np.arange(dead + 1), list(automaton.accepting))
    accepts_from = [is_accepting[:, None].repeat(len(columns), 1)]
    for row in words[::-1]:
        accepts_from.append(accepts_from[-1][moves[:, row], columns])
    accepts_from.reverse()

    # The state of each column before the first mark, and between the two marks.
    before = np.zeros(len(columns), np.int32)
    for start, first_letters in enumerate(words):
        inside = moves[before, MARK]
        for end in range(start + 1, len(words) + 1):
            inside = moves[inside, words[end - 1]]
            if (inside == dead).all():
                break
            yield tuple(range(start, end)), accepts_from[end][moves[inside, MARK], columns]
        before = moves[before, first_letters]


@lru_cache(maxsize=256)
def _letters_per_code(alphabet: Alphabet) -> int:
    """The number of letters that fit in a byte, and at least 1."""
    base = len(alphabet.letters)
    return max((count for count in range(1, 9) if base**count <= 256), default=1)


@lru_cache(maxsize=256)
def _largest_weight(counter: Counter) -> int:
    """The greatest absolute value of a weight, the initial and final ones included."""
    rows = (*counter.weights, counter.finals, (counter.initial,))
    return max(abs(weight) for row in rows for weight in row)


@lru_cache(maxsize=256)
def _code_tables(counter: Counter, code_length: int, dtype: type) -> _CodeTables:
    """The counter's transitions on codes of `code_length` letters."""
    letter_targets = np.array(counter.targets, np.intp)
    letter_weights: Array = np.array(counter.weights, dtype)
    targets = letter_targets
    weights = letter_weights
    for _ in range(code_length - 1):
        weights = (weights[:, :, None] + letter_weights[targets]).reshape(len(targets), -1)
        targets = letter_targets[targets].reshape(len(targets), -1)
    row_length = targets.shape[1]
    return _CodeTables((targets * row_length).ravel(), weights.ravel(), row_length)
