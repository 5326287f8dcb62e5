"""A statistic on the objects that a user gives: one, or a file with one to a line.

Text in the usual spellings is counted with arrays. All else goes through `Family.read`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, TypeAlias

from patlang.objects.families.family import Family
from patlang.objects.reading.findstat import (
    ARROW,
    may_have_several_pairs,
    objects_of,
    without_findstat_headings,
)
from patlang.objects.reading.spellings import (
    SEPARATORS,
    lists_paths,
    note_spaces,
    other_spellings,
    step_spellings,
)
from patlang.objects.statistics.evaluation import LONG_PATH_STEPS
from patlang.objects.statistics.statistic import N, Terms
from patlang.support.errors import PatlangError, Span, warn
from patlang.support.limits import Limits
from patlang.support.textfiles import READ_CHUNK_BYTES, read_text_chunks, shown_name

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.array_parsing import Rows

# What a byte becomes if it is no step's index.
_NEWLINE = b"\x7e"
_FOREIGN = b"\x7f"
# Fewer lines of one length than this are not worth a batch.
_FEWEST_IN_BATCH = 24
# The cells that it takes to hold one character of a long line, and of a file that is drawn.
_CELLS_TO_HOLD = 0.5
_CELLS_TO_DRAW = 3
# Text that begins with at most so many different bytes, among so many, is encoded by comparisons.
_FEW_BYTES = 4
_BYTES_SAMPLED = 256

# The values on some consecutive lines.
ValueBlock: TypeAlias = "list[int] | Array"


@dataclass(frozen=True)
class StatisticEvaluator:
    """A statistic on a family, as a function of objects that are given as text or as lists."""

    family: Family
    terms: Terms
    k: int | None

    def on_object(self, spelling: object, place: Span | None = None) -> int:
        """The value on one object, in any spelling. It must be in the family."""
        if isinstance(spelling, str) and len(spelling) >= LONG_PATH_STEPS:
            pieces = (
                spelling[start : start + READ_CHUNK_BYTES]
                for start in range(0, len(spelling), READ_CHUNK_BYTES)
            )
            if table := self._table_for_streaming(spelling[:READ_CHUNK_BYTES]):
                try:
                    return self._value_on_long_path(pieces, table, place)
                except _NotPlainError:
                    pass
        family = self.family
        member = family.read(spelling, self.k, place)
        n = family.size(member)
        return family.plan(self.terms).value_on(member, n, family.alphabet(n, self.k))

    def on_file(self, chunks: Iterator[str], name: str) -> Iterator[ValueBlock]:
        """The values on the lines that have an object, a block at a time."""
        is_empty = True
        for block in self._value_blocks(without_findstat_headings(chunks), Span("", 0, 0, name)):
            is_empty = is_empty and not len(block)
            yield block
        if is_empty:
            _warn_of_empty_file(name)

    def _value_blocks(self, chunks: Iterator[str], place: Span) -> Iterator[ValueBlock]:
        """The values on all whole lines at hand, or on one long line, until the text ends."""
        text = ""
        has_warned = False
        on_words = self.family.of_words
        while True:
            cut = text.rfind("\n") + 1
            if cut:
                has_warned = has_warned or note_spaces(text[:cut], on_words, place)
                values, line_count = self._values_on_lines(text[:cut], place)
                yield values
                place = place._replace(first_line=place.first_line + line_count)
                text = text[cut:]
            elif len(text) > READ_CHUNK_BYTES:
                has_warned = has_warned or note_spaces(text, on_words, place)
                line = _LongLine(text, chunks)
                if table := self._table_for_streaming(text):
                    yield [self._value_on_long_path(line, table, place)]
                else:
                    what = f"{place.place}this line is too long to hold"
                    yield self._values_one_by_one(
                        [_join_within_limit(line, _CELLS_TO_HOLD, what, self.family.limits)], place
                    )
                text = line.rest
            elif (chunk := next(chunks, None)) is not None:
                text += chunk
            elif text:
                text += "\n"
            else:
                return

    def _values_one_by_one(self, lines: list[str], first: Span) -> list[int]:
        """The values on the objects of the lines, of which the first is at the place `first`."""
        return [
            self._value_on_line(spelling, first, offset)
            for offset, line in enumerate(lines)
            for spelling in _objects_on(line)
        ]

    def _value_on_line(self, line: str, first: Span, offset: int) -> int:
        """The value on one object, which stands `offset` lines below the place `first`."""
        line = _strip_comment(line)
        place = Span(line, 0, len(line), first.file, first.first_line + offset)
        return self.on_object(line, place)

    def _values_on_lines(self, text: str, first: Span) -> tuple[ValueBlock, int]:
        """The values on whole lines, and the number of lines."""
        if len(text) >= LONG_PATH_STEPS and not may_have_several_pairs(text):
            objects_only = text
            if "#" in text or "=" in text:
                objects_only = re.sub(f"(?: *{ARROW}|#).*", "", text)
            if not self.family.base.lattice and (rows := self._read_rows(objects_only)):
                return self._values_by_length(rows, text, first), len(rows.lengths)
            if "[" in objects_only:
                objects_only = re.sub(r"(?m)^\[(\w[^][\n]*)\]$", r"\1", objects_only)
            if self.family.base.lattice:
                for table in self._byte_tables:
                    codes = _encode_steps(objects_only, table)
                    if codes is not None:
                        return self._values_on_codes(codes, text, first)
        lines = text.split("\n")
        return self._values_one_by_one(lines, first), len(lines) - 1

    def _values_on_codes(self, codes: Array, text: str, first: Span) -> tuple[Array, int]:
        """The values on lines of paths whose steps are encoded, and the number of lines."""
        import numpy as np

        from patlang.objects.reading.array_parsing import Rows

        newlines = codes == ord(_NEWLINE)
        count = int(np.count_nonzero(newlines))
        # Most often all the lines have one length.
        width = codes[:LONG_PATH_STEPS].tobytes().find(_NEWLINE) + 1
        have_one_length = (
            width > 1 and count * width == len(codes) and newlines[width - 1 :: width].all()
        )
        if have_one_length and count >= _FEWEST_IN_BATCH:
            values = self._values_on_matrix(codes.reshape(count, -1)[:, :-1])
            if values is not None:
                return values, count
        ends = np.flatnonzero(newlines)
        lengths = np.diff(ends, prepend=-1) - 1
        return self._values_by_length(Rows(codes, ends - lengths, lengths), text, first), count

    def _read_rows(self, text: str) -> Rows | None:
        """The lines as rows, if the objects are words or paths with long steps."""
        from patlang.objects.reading.array_parsing import path_rows, word_rows

        if steps := self.family.steps:
            return path_rows(text, steps) if any(step.tail for step in steps) else None
        # With more than nine letters, a row of digits gets a warning.
        return word_rows(text, by_digits=(self.k or 0) <= 9)

    def _values_by_length(self, rows: Rows, text: str, first: Span) -> Array:
        """The values on the rows: those of one length together, and the others one by one."""
        import numpy as np

        cells, starts, lengths = rows
        values: Array = np.zeros(len(lengths), np.int64)
        done = np.zeros(len(lengths), bool)
        for length in self._lengths_worth_a_batch(lengths):
            group = np.flatnonzero(lengths == length)
            matrix = np.lib.stride_tricks.sliding_window_view(cells, length)[starts[group]]
            group_values = self._values_on_matrix(matrix)
            if group_values is None:
                continue
            if group_values.dtype == object:
                values = values.astype(object)
            values[group] = group_values
            done[group] = True
        if done.all():
            return values
        lines = text.split("\n")
        values = values.astype(object)
        for i in np.flatnonzero(~done).tolist():
            if _has_object(lines[i]):
                value = self._value_on_row(cells[starts[i] : starts[i] + lengths[i]])
                values[i] = self._value_on_line(lines[i], first, i) if value is None else value
                done[i] = True
        return values[done]

    def _lengths_worth_a_batch(self, lengths: Array) -> list[int]:
        """The positive lengths that so many rows have that arrays are quicker."""
        import numpy as np

        gain = np.bincount(lengths)
        if self.family.of_words:
            # A word gains from arrays even alone, if it is long.
            gain = gain * (np.arange(len(gain)) // _FEWEST_IN_BATCH + 1)
        return [
            length for length in np.flatnonzero(gain >= _FEWEST_IN_BATCH).tolist() if length > 0
        ]

    def _value_on_row(self, row: Array) -> int | None:
        """The value on a path in an array. None if it was not read, or is not in the family."""
        family = self.family
        if not family.steps or not len(row):
            return None
        names = "".join(step.name for step in family.steps).encode().ljust(256)
        path = row.tobytes().translate(names).decode()
        if family.why_not_member(path, self.k):
            return None
        n = family.size(path)
        return family.plan(self.terms).value_on(path, n, family.alphabet(n, self.k))

    def _values_on_matrix(self, rows: Array) -> Array | None:
        """The values on objects of one length, or None if one of them is not in the family.

        That one is left to be read alone, which says what is wrong with it.
        """
        from patlang.objects.statistics.batch import Batch

        family = self.family
        batch = Batch(self.family.steps, rows.copy().T, 0, self.k)
        try:
            if family.of_words:
                # Reading refuses a letter that is too small for the kind.
                family.base.read([int(rows.min())], None, family.limits, None)
                batch = replace(batch, data=rows.T.copy())
            if not family.members(batch).all():
                return None
            # For permutations, k follows from n.
            k_follows_n = (
                family.alphabet(0, self.k) != self.k or family.alphabet(2, self.k) != self.k
            )
            if k_follows_n or any(term == N for _, term in self.terms):
                sizes = family.base.sizes(batch)
                batch = replace(batch, n=sizes)
                if k_follows_n and sizes.min() != sizes.max():
                    return None
                batch = replace(batch, k=family.alphabet(int(sizes[0]), self.k))
            return family.plan(self.terms).values_on(batch)
        except PatlangError:
            return None

    @cached_property
    def _byte_tables(self) -> list[bytes]:
        """For each way to write the steps, the index that each byte stands for."""
        steps = self.family.steps or ()
        index = {step.name: i for i, step in enumerate(steps)}
        tables = []
        for spelling in (step_spellings(steps), *other_spellings(steps)):
            known = {ord(character): index[name] for character, name in spelling.items()}
            known[ord("\n")] = ord(_NEWLINE)
            tables.append(bytes(known.get(byte, ord(_FOREIGN)) for byte in range(256)))
        return tables

    def _table_for_streaming(self, head: str) -> bytes | None:
        """The table for a long path that begins like this, if it can be counted in pieces."""
        from patlang.objects.reading.long_path import can_stream

        head = head[:LONG_PATH_STEPS]
        if _has_object(head) and can_stream(self.family, self.terms):
            for table in self._byte_tables:
                if _encode_steps(head, table) is not None:
                    return table
        return None

    def _value_on_long_path(self, pieces: Iterable[str], table: bytes, place: Span | None) -> int:
        """The value on a path that is read piece by piece, and never held whole."""
        from patlang.objects.reading.long_path import count_pieces

        def encoded() -> Iterator[Array]:
            for piece in pieces:
                codes = None if "\n" in piece else _encode_steps(piece, table)
                if codes is None:
                    stray = _first_stray_character(piece, table)
                    cause = f"{place.place if place else ''}{stray!r} is not a step here"
                    raise _NotPlainError(cause, "write a very long path as a plain row of steps")
                yield codes

        return count_pieces(self.family, self.terms, encoded(), self.k, place)


def _first_stray_character(piece: str, table: bytes) -> str:
    """The character for which a piece could not be encoded. If each can be, it is a comma."""
    for character in piece:
        if character == "\n" or _encode_steps(character, table) is None:
            return character
    return ","


def object_lines(name: str, family: Family) -> Iterator[tuple[str, Span]]:
    """Each object of a file as it is written, with its place."""
    what = f"{shown_name(name)} is too large to draw"
    text = _join_within_limit(
        without_findstat_headings(read_text_chunks(name)), _CELLS_TO_DRAW, what, family.limits
    )
    note_spaces(text, family.of_words, Span("", 0, 0, shown_name(name)))
    if not any(map(_has_object, text.split("\n"))):
        _warn_of_empty_file(shown_name(name))
    for number, line in enumerate(text.split("\n"), 1):
        for spelling in _objects_on(line):
            yield spelling, Span("", 0, 0, shown_name(name), number)


def _join_within_limit(pieces: Iterable[str], cells: float, what: str, limits: Limits) -> str:
    """The whole text, if it stays within the limit at so many `cells` for each character."""
    kept = []
    length = 0
    for piece in pieces:
        kept.append(piece)
        length += len(piece)
        limits.require("cells", int(cells * length), what)
    return "".join(kept)


def _warn_of_empty_file(name: str) -> None:
    warn(f"{name} has no object: a blank line is passed over, and the empty object is written ε")


def _strip_comment(line: str) -> str:
    return line.partition("#")[0].strip()


def _objects_on(line: str) -> list[str]:
    """The spellings of the objects on a line. A list from FindStat may have several."""
    return [text for text in objects_of(_strip_comment(line)) if text.strip(SEPARATORS)]


def _has_object(line: str) -> bool:
    return bool(_objects_on(line))


class _NotPlainError(PatlangError):
    """A long path goes on in another spelling than it began."""


class _LongLine:
    """The pieces of the line that begins with `head`, without its comment.

    Once they have been read, `rest` is the text after the line.
    """

    def __init__(self, head: str, chunks: Iterator[str]) -> None:
        self._chunks = chain([head], chunks)
        self.rest = ""

    def __iter__(self) -> Iterator[str]:
        comment = ""
        for chunk in self._chunks:
            piece, newline, rest = chunk.partition("\n")
            if not comment:
                piece, comment, _ = piece.partition("#")
                yield piece
            if newline:
                self.rest = newline + rest
                return


def _encode_steps(text: str, table: bytes) -> Array | None:
    """The index that the table gives each step, or None if the text is not plain rows of steps."""
    import numpy as np

    if not text.isascii():
        text = text.translate(dict.fromkeys(map(ord, SEPARATORS.replace(",", "")), " "))
    data = text.encode(errors="replace")
    first_bytes = set(data[:_BYTES_SAMPLED])
    if len(first_bytes) <= _FEW_BYTES and all(table[byte] != ord(_FOREIGN) for byte in first_bytes):
        indices = _encode_by_comparisons(data, first_bytes, table)
        if indices is not None:
            return indices
    codes = data.translate(table)
    if _FOREIGN in codes:
        codes = data.translate(table, SEPARATORS.encode("ascii", "ignore"))
        if _FOREIGN in codes or lists_paths(text):
            return None
    return np.frombuffer(codes, np.uint8)


def _encode_by_comparisons(data: bytes, expected_bytes: set[int], table: bytes) -> Array | None:
    """The table's index for each byte, or None if one is not among those expected.

    A few comparisons, which take many bytes at once, are faster than a look-up for each.
    """
    import numpy as np

    raw = np.frombuffer(data, np.uint8)
    indices = np.zeros(len(data), np.uint8)
    matched = 0
    for byte in expected_bytes:
        is_this_byte = raw == byte
        matched += int(np.count_nonzero(is_this_byte))
        ones = is_this_byte.view(np.uint8)
        if index := table[byte]:
            indices += ones if index == 1 else ones * index
    return indices if matched == len(data) else None
