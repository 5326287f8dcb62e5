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
from patlang.objects.reading.findstat import ARROW, may_have_several_pairs, objects_of, values_only
from patlang.objects.reading.typed import (
    SEPARATORS,
    lists_paths,
    note_spaces,
    other_spellings,
    step_spellings,
)
from patlang.objects.statistics.counting import LONG
from patlang.objects.statistics.statistic import N, Terms
from patlang.support.errors import PatlangError, Span, warn
from patlang.support.limits import Limits
from patlang.support.textfiles import CHUNK, shown_name, streamed

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.rows import Rows

# What a byte becomes if it is no step's index.
_NEWLINE, _FOREIGN = b"\x7e", b"\x7f"
# Fewer lines of one length than this are not worth a batch.
_FEW = 24

Block: TypeAlias = "list[int] | Array"


@dataclass(frozen=True)
class Valuation:
    family: Family
    terms: Terms
    k: int | None

    def one(self, given: object, place: Span | None = None) -> int:
        if isinstance(given, str) and len(given) >= LONG:
            pieces = (given[at : at + CHUNK] for at in range(0, len(given), CHUNK))
            if table := self._streaming(given[:CHUNK]):
                try:
                    return self._long(pieces, table, place)
                except _NotPlainError:
                    pass
        family = self.family
        item = family.read(given, self.k, place)
        n = family.size(item)
        return family.plan(self.terms).one(item, n, family.alphabet(n, self.k))

    def file(self, chunks: Iterator[str], name: str) -> Iterator[Block]:
        """The values on the lines that have an object, a block at a time."""
        empty = True
        for block in self._blocks(values_only(chunks), Span("", 0, 0, name)):
            empty = empty and not len(block)
            yield block
        if empty:
            _note_empty(name)

    def _blocks(self, chunks: Iterator[str], place: Span) -> Iterator[Block]:
        text, noted, on_words = "", False, self.family.of_words
        while True:
            if cut := text.rfind("\n") + 1:
                noted = noted or note_spaces(text[:cut], on_words, place)
                values, lines = self._block(text[:cut], place)
                yield values
                place = place._replace(first_line=place.first_line + lines)
                text = text[cut:]
            elif len(text) > CHUNK:
                noted = noted or note_spaces(text, on_words, place)
                line = _Line(text, chunks)
                if table := self._streaming(text):
                    yield [self._long(line, table, place)]
                else:
                    what = f"{place.place}this line is too long to hold"
                    yield self._each([_held(line, 0.5, what, self.family.limits)], place)
                text = line.rest
            elif (chunk := next(chunks, None)) is not None:
                text += chunk
            elif text:
                text += "\n"
            else:
                return

    def _each(self, lines: list[str], first: Span) -> list[int]:
        objects = ((i, own) for i, line in enumerate(lines) for own in _objects(line))
        return [self._line(own, first, i) for i, own in objects]

    def _line(self, line: str, first: Span, offset: int) -> int:
        line = _uncommented(line)
        place = Span(line, 0, len(line), first.file, first.first_line + offset)
        return self.one(line, place)

    def _block(self, text: str, first: Span) -> tuple[Block, int]:
        """The values on whole lines, and the number of lines."""
        if len(text) >= LONG and not may_have_several_pairs(text):
            bare = re.sub(f"(?: *{ARROW}|#).*", "", text) if "#" in text or "=" in text else text
            if not self.family.base.lattice and (rows := self._read_rows(bare)):
                return self._grouped(rows, text, first), len(rows.lengths)
            bare = re.sub(r"(?m)^\[(\w[^][\n]*)\]$", r"\1", bare) if "[" in bare else bare
            for table in self._tables if self.family.base.lattice else ():
                if (codes := _encoded(bare, table)) is not None:
                    return self._batched(codes, text, first)
        lines = text.split("\n")
        return self._each(lines, first), len(lines) - 1

    def _batched(self, codes: Array, text: str, first: Span) -> tuple[Array, int]:
        import numpy as np

        from patlang.objects.reading.rows import Rows

        newlines, width = codes == ord(_NEWLINE), codes[:LONG].tobytes().find(_NEWLINE) + 1
        count = int(np.count_nonzero(newlines))
        # Most often all the lines have one length.
        alike = width > 1 and count * width == len(codes) and newlines[width - 1 :: width].all()
        found = self._rows(codes.reshape(count, -1)[:, :-1]) if alike and count >= _FEW else None
        if found is not None:
            return found, count
        ends = np.flatnonzero(newlines)
        lengths = np.diff(ends, prepend=-1) - 1
        return self._grouped(Rows(codes, ends - lengths, lengths), text, first), count

    def _read_rows(self, text: str) -> Rows | None:
        from patlang.objects.reading.rows import path_rows, word_rows

        if steps := self.family.steps:
            return path_rows(text, steps) if any(step.tail for step in steps) else None
        # With more than nine letters, a row of digits gets a warning.
        return word_rows(text, by_digits=(self.k or 0) <= 9)

    def _grouped(self, rows: Rows, text: str, first: Span) -> Array:
        """The lines of one length are counted together, and the others one by one."""
        import numpy as np

        cells, starts, lengths = rows
        values: Array = np.zeros(len(lengths), np.int64)
        done = np.zeros(len(lengths), bool)
        sharing = np.bincount(lengths)
        # A word gains from arrays even alone, if it is long.
        weight = np.arange(len(sharing)) // _FEW * self.family.of_words + 1
        for length in (np.flatnonzero((sharing * weight >= _FEW)[1:]) + 1).tolist():
            group = np.flatnonzero(lengths == length)
            data = np.lib.stride_tricks.sliding_window_view(cells, length)[starts[group]]
            if (found := self._rows(data)) is not None:
                values = values.astype(object) if found.dtype == object else values
                values[group], done[group] = found, True
        if done.all():
            return values
        texts, values = text.split("\n"), values.astype(object)
        for i in np.flatnonzero(~done).tolist():
            if _has_object(texts[i]):
                value = self._row(cells[starts[i] : starts[i] + lengths[i]])
                values[i] = self._line(texts[i], first, i) if value is None else value
                done[i] = True
        return values[done]

    def _row(self, row: Array) -> int | None:
        """The value on a path in an array. None if it was not read, or is an outsider."""
        family = self.family
        if not family.steps or not len(row):
            return None
        names = "".join(step.name for step in family.steps).encode().ljust(256)
        path = row.tobytes().translate(names).decode()
        if family.defect(path, self.k):
            return None
        n = family.size(path)
        return family.plan(self.terms).one(path, n, family.alphabet(n, self.k))

    def _rows(self, rows: Array) -> Array | None:
        """None if there is an outsider. That is left to `Family.read`, which says what is wrong."""
        from patlang.objects.statistics.batch import Batch

        family, batch = self.family, Batch(self.family.steps, rows.copy().T, 0, self.k)
        try:
            if family.of_words:
                # Reading refuses a letter that is too small for the kind.
                family.base.read([int(rows.min())], None, family.limits, None)
                batch = replace(batch, data=rows.T.copy())
            if not family.members(batch).all():
                return None
            # For permutations, k follows from n.
            is_own_k = family.alphabet(0, self.k) != self.k or family.alphabet(2, self.k) != self.k
            if is_own_k or any(basic == N for _, basic in self.terms):
                batch = replace(batch, n=(sizes := family.base.sizes(batch)))
                if is_own_k and sizes.min() != sizes.max():
                    return None
                batch = replace(batch, k=family.alphabet(int(sizes[0]), self.k))
            return family.plan(self.terms).many(batch)
        except PatlangError:
            return None

    @cached_property
    def _tables(self) -> list[bytes]:
        """For each way to write the steps, the index that each byte stands for."""
        steps = self.family.steps or ()
        index = {step.name: i for i, step in enumerate(steps)}
        tables = []
        for spelling in (step_spellings(steps), *other_spellings(steps)):
            known = {ord(c): index[name] for c, name in spelling.items()} | {10: ord(_NEWLINE)}
            tables.append(bytes(known.get(byte, ord(_FOREIGN)) for byte in range(256)))
        return tables

    def _streaming(self, head: str) -> bytes | None:
        """The table for a long path that begins like this, if it can be counted in pieces."""
        from patlang.objects.reading.longpath import can_stream

        head = head[:LONG]
        if _has_object(head) and can_stream(self.family, self.terms):
            return next((t for t in self._tables if _encoded(head, t) is not None), None)
        return None

    def _long(self, pieces: Iterable[str], table: bytes, place: Span | None) -> int:
        from patlang.objects.reading.longpath import count_pieces

        def encoded() -> Iterator[Array]:
            for piece in pieces:
                if "\n" in piece or (codes := _encoded(piece, table)) is None:
                    stray = next((c for c in piece if c == "\n" or _encoded(c, table) is None), ",")
                    cause = f"{place.place if place else ''}{stray!r} is not a step here"
                    raise _NotPlainError(cause, "write a very long path as a plain row of steps")
                yield codes

        return count_pieces(self.family, self.terms, encoded(), self.k, place)


def object_lines(name: str, family: Family) -> Iterator[tuple[str, Span]]:
    """Each object of a file as it is written, with its place."""
    what = f"{shown_name(name)} is too large to draw"
    text = _held(values_only(streamed(name)), 3, what, family.limits)
    note_spaces(text, family.of_words, Span("", 0, 0, shown_name(name)))
    if not any(map(_has_object, text.split("\n"))):
        _note_empty(shown_name(name))
    for number, line in enumerate(text.split("\n"), 1):
        for own in _objects(line):
            yield own, Span("", 0, 0, shown_name(name), number)


def _held(pieces: Iterable[str], cells: float, what: str, limits: Limits) -> str:
    """The whole text, if it stays within the limit at so many `cells` for each character."""
    kept, length = [], 0
    for piece in pieces:
        kept.append(piece)
        length += len(piece)
        limits.require("cells", int(cells * length), what)
    return "".join(kept)


def _note_empty(name: str) -> None:
    warn(f"{name} has no object: a blank line is passed over, and the empty object is written ε")


def _uncommented(line: str) -> str:
    return line.partition("#")[0].strip()


def _objects(line: str) -> list[str]:
    return [own for own in objects_of(_uncommented(line)) if own.strip(SEPARATORS)]


def _has_object(line: str) -> bool:
    return bool(_objects(line))


class _NotPlainError(PatlangError):
    """A long path goes on in another spelling than it began."""


class _Line:
    """The pieces of the line that begins with `head`, without its comment. Then, the `rest`."""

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


def _encoded(text: str, table: bytes) -> Array | None:
    import numpy as np

    if not text.isascii():
        text = text.translate(dict.fromkeys(map(ord, SEPARATORS.replace(",", "")), " "))
    data = text.encode(errors="replace")
    if len(seen := set(data[:256])) <= 4 and all(table[byte] != ord(_FOREIGN) for byte in seen):
        # A few comparisons, which take many bytes at once, are faster than a look-up for each.
        raw, found, indices = np.frombuffer(data, np.uint8), 0, np.zeros(len(data), np.uint8)
        for byte in seen:
            same = (raw == byte).view(np.uint8)
            found += int(np.count_nonzero(same.view(bool)))
            if index := table[byte]:
                indices += same if index == 1 else same * index
        if found == len(data):
            return indices
    codes = data.translate(table)
    if _FOREIGN in codes:
        codes = data.translate(table, SEPARATORS.encode("ascii", "ignore"))
        if _FOREIGN not in codes and lists_paths(text):
            return None
    return None if _FOREIGN in codes else np.frombuffer(codes, np.uint8)
