"""Reading many lines at once, with arrays: words, and paths with long steps or resets.

Only the usual spellings are read here. Any other line is left to `typed.py`, which also says what
is wrong with it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.patterns.scan import Array
from patlang.objects.reading.typed import step_spellings

# Numbers with more digits are left to be read one by one.
_DIGITS = 9
# So is a block of lines whose long steps make it so many times longer.
_GROWTH = 30


class Rows(NamedTuple):
    """The letters, or the indices of the unit steps, of all the lines; and where each line's are.

    The length is 0 for a line that was not read.
    """

    cells: Array
    starts: Array
    lengths: Array


class _Text:
    """Whole lines as bytes, with the numbers that are written in them."""

    def __init__(self, text: str) -> None:
        self.data = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
        self.ends = np.flatnonzero(self.data == ord("\n"))
        self.digits = (self.data >= ord("0")) & (self.data <= ord("9"))
        self.unread = np.zeros(len(self.ends), bool)

    def among(self, characters: str) -> Array:
        table = np.zeros(256, bool)
        table[list(characters.encode())] = True
        return table.take(self.data)

    def leave(self, places: Array) -> None:
        """The lines of these places are not to be read here."""
        self.unread[self.ends.searchsorted(places)] = True

    def numbers(self) -> tuple[Array, Array]:
        """Where each run of digits starts, and where it has ended."""
        edges = np.flatnonzero(np.diff(self.digits, prepend=False))
        return edges[0::2], edges[1::2]

    def values(self, starts: Array, stops: Array) -> Array:
        widths = stops - starts
        self.leave(starts[widths > _DIGITS])
        values: Array = (self.data[stops - 1] - ord("0")).astype(np.int64)
        for place in range(1, min(_DIGITS, int(widths.max(initial=0)))):
            wide = np.flatnonzero(widths > place)
            values[wide] += (self.data[stops[wide] - 1 - place] - ord("0")) * np.int64(10**place)
        return values

    def rows(self, cells: Array, totals: Array) -> Rows:
        """`totals` has the number of cells up to the end of each line."""
        lengths = np.diff(totals, prepend=0)
        return Rows(cells, totals - lengths, lengths * ~self.unread)


def word_rows(lines: str, by_digits: bool) -> Rows:
    """Words such as `3 1 10` and `[0, -1]`; and, if `by_digits`, such as `3153`."""
    text = _Text(lines)
    data, ends = text.data, text.ends
    firsts = np.concatenate([[0], ends[:-1] + 1])
    starts, stops = text.numbers()
    gaps = text.among(" \t,\n")
    bracketed = (data[firsts] == ord("[")) & (data[ends - 1] == ord("]"))
    gaps[firsts[bracketed]] = gaps[ends[bracketed] - 1] = True
    signed = (data[starts - 1] == ord("-")) & gaps[starts - 2]
    known = gaps | text.digits
    known[starts[signed] - 1] = True
    text.leave(np.flatnonzero(~known))
    # A line with one number is a row of digits if that is all that it has. Else it is in doubt.
    single = np.diff(starts.searchsorted(ends), prepend=0) == 1
    lone = starts.searchsorted(firsts[single])
    is_row = (starts[lone] == firsts[single]) & (stops[lone] == ends[single]) & by_digits
    text.unread[np.flatnonzero(single)[~is_row]] = True
    if is_row.any():
        in_row = np.zeros(len(ends), bool)
        in_row[single] = is_row
        apart = np.repeat(in_row, ends - firsts + 1) & text.digits
        opens, closes = apart, apart.copy()
        opens[starts] = closes[stops - 1] = True
        starts, stops = np.flatnonzero(opens), np.flatnonzero(closes) + 1
    letters = text.values(starts, stops)
    if signed.any():
        letters[data[starts - 1] == ord("-")] *= -1
    small = np.abs(letters).max(initial=0) < 2**14
    return text.rows(letters.astype(np.int16) if small else letters, starts.searchsorted(ends))


def path_rows(lines: str, steps: tuple[Step, ...]) -> Rows | None:
    """Paths such as `UUUD_3`, `UUUD_{3}` and `UUUD₃`, with the tails of their steps written out."""
    text = _Text(_with_underscores(lines))
    data, index = text.data, {step.name: i for i, step in enumerate(steps)}
    table = np.full(256, -1, np.int8)
    for letter, name in step_spellings(tuple(s for s in steps if not s.is_tail)).items():
        table[ord(letter)] = index[name]
    codes = table.take(data)
    places = np.flatnonzero(codes >= 0)
    heads, tails = codes[places], np.zeros(len(places), np.int64)
    known = (codes >= 0) | text.digits | text.among(" \t\n")

    starts, stops = text.numbers()
    lengths = text.values(starts, stops)
    braced = (data[starts - 1] == ord("{")) & (data[stops] == ord("}"))
    underscores = starts - 1 - braced
    owners = codes.take(underscores - 1, mode="wrap")
    # The last entry serves for what is no step.
    is_long = np.array([*(step.is_long for step in steps), False])
    sound = (data[underscores] == ord("_")) & is_long[owners] & (lengths > 0)
    text.leave(starts[~sound])
    known[underscores[sound]] = known[starts[braced] - 1] = known[stops[braced]] = True
    text.leave(np.flatnonzero(~known))
    tails[places.searchsorted(underscores[sound] - 1)] = lengths[sound] - 1

    line_ends = places.searchsorted(text.ends)
    if any(step.tail == RESET for step in steps):
        _add_resets(heads, tails, line_ends, steps)
    if len(heads) + tails.sum() > _GROWTH * len(data):
        return None
    totals = np.concatenate([[0], np.cumsum(tails + 1)])
    tail_of = np.array([index.get(step.tail, 0) for step in steps], np.uint8)
    cells = np.repeat(tail_of.take(heads), tails + 1)
    cells[totals[:-1]] = heads
    return text.rows(cells, totals[line_ends])


def _add_resets(heads: Array, tails: Array, line_ends: Array, steps: tuple[Step, ...]) -> None:
    """Give each reset the tails that take it to the axis, if all before it in its line got there.

    If one did not, the line is no path of the family whatever follows.
    """
    rise = {step.name: step.rise for step in steps}

    def of_heads(value: Callable[[Step], int]) -> Array:
        return np.array([value(step) for step in steps]).take(heads)

    rises = of_heads(lambda s: s.rise) + tails * of_heads(lambda s: rise.get(s.tail, 0))
    climbed = np.concatenate([[0], np.cumsum(rises)])
    resets = np.flatnonzero(of_heads(lambda step: step.tail == RESET))
    on_axis = np.sort(np.concatenate([[0], line_ends, resets + 1]))
    since = on_axis[on_axis.searchsorted(resets, "right") - 1]
    tails[resets] = np.maximum(climbed[resets + 1] - climbed[since], 0)


def _with_underscores(lines: str) -> str:
    """`D₁₂` as `D_12`. A line that mixes the two kinds of digit gets a sign that is not read."""
    if lines.isascii():
        return lines
    points = np.frombuffer(lines.encode("utf-32-le", "replace"), "<u4")
    low = (points >= ord("₀")) & (points <= ord("₉"))
    plain = np.where(low, points - (ord("₀") - ord("0")), np.minimum(points, 127)).astype(np.uint8)
    edges = np.flatnonzero(np.diff(low, prepend=False))
    plain[edges[1::2][(plain[edges[1::2]] - ord("0")) < 10]] = ord("?")
    return np.insert(plain, edges[0::2], ord("_")).tobytes().decode()
