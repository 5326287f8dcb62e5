"""Reading many lines at once, with arrays: words, and paths with long steps or resets.

Only the usual spellings are read here. Any other line is left to `objects/reading/spellings.py`,
which also says what is wrong with it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.spellings import step_spellings

# Numbers with more digits are left to be read one by one.
_MOST_DIGITS = 9
# So is a block of lines that grows more than this many times when its long steps are written out.
_MOST_GROWTH = 30
# Letters smaller than this are kept in 16 bits.
_SMALL_LETTER = 2**14
# It stands for any character that is not ASCII, and is never read.
_UNREADABLE = 127


class Rows(NamedTuple):
    """Many objects in one array, with the start and the length of each.

    There is one for each line. A cell is a letter, or the index of a unit step.
    The length is 0 for a line that was not read.
    """

    cells: Array
    starts: Array
    lengths: Array


class _ByteLines:
    """Whole lines as bytes, with the numbers that are written in them."""

    def __init__(self, text: str) -> None:
        self.data = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
        self.ends = np.flatnonzero(self.data == ord("\n"))
        self.digits = (self.data >= ord("0")) & (self.data <= ord("9"))
        # The lines that are left to be read one by one.
        self.unread = np.zeros(len(self.ends), bool)

    def is_among(self, characters: str) -> Array:
        """For each byte, whether it is one of the characters."""
        table = np.zeros(256, bool)
        table[list(characters.encode())] = True
        return table.take(self.data)

    def leave_unread(self, places: Array) -> None:
        """Mark the lines that hold these places, so that they are read one by one."""
        self.unread[self.ends.searchsorted(places)] = True

    def digit_runs(self) -> tuple[Array, Array]:
        """Where each run of digits starts, and where it has ended."""
        edges = np.flatnonzero(np.diff(self.digits, prepend=False))
        return edges[0::2], edges[1::2]

    def numbers_at(self, starts: Array, stops: Array) -> Array:
        """The numbers that these runs of digits spell."""
        widths = stops - starts
        self.leave_unread(starts[widths > _MOST_DIGITS])
        values: Array = (self.data[stops - 1] - ord("0")).astype(np.int64)
        for place in range(1, min(_MOST_DIGITS, int(widths.max(initial=0)))):
            wide = np.flatnonzero(widths > place)
            values[wide] += (self.data[stops[wide] - 1 - place] - ord("0")) * np.int64(10**place)
        return values

    def rows(self, cells: Array, totals: Array) -> Rows:
        """The cells as rows. `totals` has the number of cells up to the end of each line."""
        lengths = np.diff(totals, prepend=0)
        return Rows(cells, totals - lengths, np.where(self.unread, 0, lengths))


def word_rows(lines: str, by_digits: bool) -> Rows:
    """The words on the lines, such as `3 1 10` and `[0, -1]`; and, if `by_digits`, `3153`."""
    text = _ByteLines(lines)
    data = text.data
    line_ends = text.ends
    line_starts = np.concatenate([[0], line_ends[:-1] + 1])
    starts, stops = text.digit_runs()

    # A line is read only if each of its bytes is a digit, a gap or the sign of a number.
    is_gap = text.is_among(" \t,\n")
    is_bracketed = (data[line_starts] == ord("[")) & (data[line_ends - 1] == ord("]"))
    is_gap[line_starts[is_bracketed]] = True
    is_gap[line_ends[is_bracketed] - 1] = True
    is_negative = (data[starts - 1] == ord("-")) & is_gap[starts - 2]
    is_understood = is_gap | text.digits
    is_understood[starts[is_negative] - 1] = True
    text.leave_unread(np.flatnonzero(~is_understood))

    # A line with one number is a row of digits if that is all that it has. Else it is in doubt.
    has_one_number = np.diff(starts.searchsorted(line_ends), prepend=0) == 1
    lone_numbers = starts.searchsorted(line_starts[has_one_number])
    starts_line = starts[lone_numbers] == line_starts[has_one_number]
    ends_line = stops[lone_numbers] == line_ends[has_one_number]
    is_digit_row = starts_line & ends_line & by_digits
    text.unread[np.flatnonzero(has_one_number)[~is_digit_row]] = True
    if is_digit_row.any():
        # Each digit of such a row is a number of its own.
        line_is_digit_row = np.zeros(len(line_ends), bool)
        line_is_digit_row[has_one_number] = is_digit_row
        is_first_digit = np.repeat(line_is_digit_row, line_ends - line_starts + 1) & text.digits
        is_last_digit = is_first_digit.copy()
        is_first_digit[starts] = True
        is_last_digit[stops - 1] = True
        starts = np.flatnonzero(is_first_digit)
        stops = np.flatnonzero(is_last_digit) + 1

    letters = text.numbers_at(starts, stops)
    if is_negative.any():
        letters[data[starts - 1] == ord("-")] *= -1
    if np.abs(letters).max(initial=0) < _SMALL_LETTER:
        letters = letters.astype(np.int16)
    return text.rows(letters, starts.searchsorted(line_ends))


def path_rows(lines: str, steps: tuple[Step, ...]) -> Rows | None:
    """The paths on the lines, such as `UUUD_3`, `UUUD_{3}` and `UUUD₃`; or None if too long.

    A long step is written out as its head, and a tail for each further unit.
    """
    text = _ByteLines(_with_underscores(lines))
    data = text.data
    step_numbers = {step.name: i for i, step in enumerate(steps)}
    step_of_byte = np.full(256, -1, np.int8)
    for letter, name in step_spellings(tuple(step for step in steps if not step.is_tail)).items():
        step_of_byte[ord(letter)] = step_numbers[name]
    codes = step_of_byte.take(data)
    head_places = np.flatnonzero(codes >= 0)
    heads = codes[head_places]
    tail_counts = np.zeros(len(head_places), np.int64)
    is_understood = (codes >= 0) | text.digits | text.is_among(" \t\n")

    # Each number must be the positive subscript of a step that can be long.
    starts, stops = text.digit_runs()
    lengths = text.numbers_at(starts, stops)
    is_braced = (data[starts - 1] == ord("{")) & (data[stops] == ord("}"))
    underscores = starts - 1 - is_braced
    subscripted_steps = codes.take(underscores - 1, mode="wrap")
    # The last entry serves for what is no step.
    is_long = np.array([*(step.is_long for step in steps), False])
    is_subscript = (data[underscores] == ord("_")) & is_long[subscripted_steps] & (lengths > 0)
    text.leave_unread(starts[~is_subscript])
    is_understood[underscores[is_subscript]] = True
    is_understood[starts[is_braced] - 1] = True
    is_understood[stops[is_braced]] = True
    text.leave_unread(np.flatnonzero(~is_understood))
    tail_counts[head_places.searchsorted(underscores[is_subscript] - 1)] = lengths[is_subscript] - 1

    line_ends = head_places.searchsorted(text.ends)
    if any(step.tail == RESET for step in steps):
        _add_resets(heads, tail_counts, line_ends, steps)
    if len(heads) + tail_counts.sum() > _MOST_GROWTH * len(data):
        return None
    offsets = np.concatenate([[0], np.cumsum(tail_counts + 1)])
    tail_of = np.array([step_numbers.get(step.tail, 0) for step in steps], np.uint8)
    cells = np.repeat(tail_of.take(heads), tail_counts + 1)
    cells[offsets[:-1]] = heads
    return text.rows(cells, offsets[line_ends])


def _add_resets(
    heads: Array, tail_counts: Array, line_ends: Array, steps: tuple[Step, ...]
) -> None:
    """Give each reset the tails that take it to the axis, if all before it in its line got there.

    If one did not, the line is no path of the family whatever follows.
    """
    rise = {step.name: step.rise for step in steps}

    def of_heads(property_of: Callable[[Step], int]) -> Array:
        return np.array([property_of(step) for step in steps]).take(heads)

    tail_rises = of_heads(lambda step: rise.get(step.tail, 0))
    rises = of_heads(lambda step: step.rise) + tail_counts * tail_rises
    climbed = np.concatenate([[0], np.cumsum(rises)])
    resets = np.flatnonzero(of_heads(lambda step: step.tail == RESET))
    on_axis = np.sort(np.concatenate([[0], line_ends, resets + 1]))
    last_on_axis = on_axis[on_axis.searchsorted(resets, "right") - 1]
    tail_counts[resets] = np.maximum(climbed[resets + 1] - climbed[last_on_axis], 0)


def _with_underscores(lines: str) -> str:
    """The text with subscripts after underscores: `D₁₂` as `D_12`.

    A line that mixes the two kinds of digit gets a sign that is not read.
    """
    if lines.isascii():
        return lines
    code_points = np.frombuffer(lines.encode("utf-32-le", "replace"), "<u4")
    is_subscript = (code_points >= ord("₀")) & (code_points <= ord("₉"))
    plain = np.where(
        is_subscript, code_points - (ord("₀") - ord("0")), np.minimum(code_points, _UNREADABLE)
    ).astype(np.uint8)
    edges = np.flatnonzero(np.diff(is_subscript, prepend=False))
    starts = edges[0::2]
    stops = edges[1::2]
    is_followed_by_digit = (plain[stops] - ord("0")) < 10
    plain[stops[is_followed_by_digit]] = ord("?")
    return np.insert(plain, starts, ord("_")).tobytes().decode()
