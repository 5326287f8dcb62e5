"""Distributions and sequences."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, dropwhile
from typing import Any

from patlang.output.escape import markup_text, notebook_html
from patlang.output.grid import Cell, Grid
from patlang.support.digits import decimal, long_repr, rational
from patlang.support.errors import PatlangError

# The value of a statistic, or the values of several.
Value = int | tuple[int, ...]
# With more values than this, a table has a line for each and not a column.
_COLUMNS = 40


@dataclass(frozen=True)
class Row:
    """One size. A distribution has `counts`, without zeros; a sequence has a `value`."""

    n: int
    k: int | None
    counts: Mapping[Value, int] | None = None
    value: int | None = None

    __repr__ = long_repr

    @property
    def mean(self) -> Fraction | None:
        """None unless this is the distribution of one statistic on at least one object."""
        return self._moment(1)

    @property
    def variance(self) -> Fraction | None:
        mean, square = self._moment(1), self._moment(2)
        return None if mean is None or square is None else square - mean**2

    def _moment(self, power: int) -> Fraction | None:
        counts = {v: c for v, c in (self.counts or {}).items() if isinstance(v, int)}
        total = sum(counts.values())
        return Fraction(sum(v**power * c for v, c in counts.items()), total) if total else None

    def to_json(self) -> dict[str, Any]:
        row: dict[str, Any] = {"n": self.n} | ({} if self.k is None else {"k": self.k})
        if self.counts is None:
            return row | {"value": self.value}
        row["counts"] = {",".join(map(decimal, _parts(v))): c for v, c in self.counts.items()}
        if (mean := self.mean) is not None and (variance := self.variance) is not None:
            row |= {"mean": rational(mean), "variance": rational(variance)}
        return row


@dataclass(frozen=True)
class Table:
    """`statistics` has the spelling of each statistic, and `title` that of the whole."""

    title: str
    statistics: tuple[str, ...]
    rows: tuple[Row, ...]

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self, moments: bool = False) -> str:
        return "\n".join(self.lines(moments))

    def lines(self, moments: bool = False) -> Iterator[str]:
        """The text, a line at a time, for a table too large to hold as one string."""
        return chain([self.title], self._grid(moments).lines())

    def to_csv(self, moments: bool = False) -> str:
        return self._grid(moments).to_csv()

    def to_latex(self, moments: bool = False) -> str:
        """A `tabular`; or several, if one would not fit a page."""
        grid = self._grid(moments)
        pages = grid.pages(keys=1 + any(row.k is not None for row in self.rows))
        return "\n\n\\medskip\n".join(page.to_latex() for page in pages)

    def to_json(self) -> dict[str, Any]:
        return {"title": self.title, "rows": [row.to_json() for row in self.rows]}

    def to_oeis(self) -> str:
        """The terms, to paste into the OEIS search. A distribution is a triangle read by rows."""
        return ",".join(map(decimal, self._terms()))

    def to_bfile(self) -> str:
        """The offset is the n of the first row that is written."""
        first = next((row.n for row in self._written), 0)
        return "".join(f"{i} {decimal(term)}\n" for i, term in enumerate(self._terms(), first))

    def to_sympy(self) -> Any:
        """A list with each row's value, or its polynomial in t (in t1, t2, ... if joint)."""
        import sympy

        many = len(self.statistics) > 1
        marks = [sympy.Symbol(f"t{i + 1}" if many else "t") for i in range(len(self.statistics))]
        return [
            sympy.Integer(row.value)
            if row.counts is None
            else sympy.Add(
                *(sympy.Mul(c, *map(sympy.Pow, marks, _parts(v))) for v, c in row.counts.items())
            )
            for row in self.rows
        ]

    def plot(self, format: str = "png") -> bytes:
        """A png, svg or pdf file. It needs matplotlib."""
        from patlang.output.pictures.plot import plot

        if self._is_sequence:
            values = {row.n: row.value or 0 for row in self.rows}
            log = min(values.values()) >= 0 and max(values.values()) > 1000
            return plot(self.title, "n", "value", {"": values}, format, log)
        rows = [row for row in self.rows if row.counts]
        # More lines than this cannot be told apart.
        chosen = rows[:: -max(1, -(-len(rows) // 8))][::-1]
        series = {f"n = {row.n}": self._single(row) for row in chosen}
        title = self.title + (f", n = {chosen[0].n}" if len(chosen) == 1 else "")
        share = "share of objects" if len(chosen) > 1 else "objects"
        return plot(title, self.statistics[0], share, series, format)

    def _repr_html_(self) -> str:
        return notebook_html(f"<p>{markup_text(self.title)}</p>{self._grid(False).to_html()}")

    @property
    def _is_sequence(self) -> bool:
        return any(row.counts is None for row in self.rows)

    @property
    def _written(self) -> list[Row]:
        """A triangle begins with its first row that has an object."""
        return list(dropwhile(lambda row: row.counts == {}, self.rows)) or list(self.rows)

    def _single(self, row: Row) -> dict[int, int]:
        if len(self.statistics) > 1:
            fix = "give one; a joint table is for text, csv, json and latex, without moments"
            raise PatlangError("this needs one statistic, not several", fix)
        return {_parts(value)[0]: count for value, count in (row.counts or {}).items()}

    def _terms(self) -> list[int]:
        if self._is_sequence:
            return [row.value or 0 for row in self.rows]
        rows = [self._single(row) for row in self._written]
        # The triangle starts in the column that its last row starts in, and leaves out no count.
        first = next((min(row) for row in reversed(rows) if row), 0)
        # A later size without objects is one 0, so that the rows stay in step with n.
        rows = [row or {first: 0} for row in rows]
        spans = [range(min(first, *row), max(row) + 1) for row in rows]
        if sum(span.stop - span.start for span in spans) > 1000 + 100 * sum(map(len, rows)):
            raise PatlangError("the values are too far apart for a triangle", "use --format csv")
        return [row.get(value, 0) for row, span in zip(rows, spans, strict=True) for value in span]

    def _grid(self, moments: bool) -> Grid:
        sizes = ("n", "k")[: 1 + any(row.k is not None for row in self.rows)]
        leads: list[tuple[Cell, ...]] = [(row.n, row.k or 0)[: len(sizes)] for row in self.rows]
        pairs = list(zip(leads, self.rows, strict=True))
        if self._is_sequence:
            return Grid((*sizes, "value"), tuple((*lead, row.value or 0) for lead, row in pairs))
        if moments:
            rows = tuple(
                (*lead, sum(self._single(row).values()), row.mean or 0, row.variance or 0)
                for lead, row in pairs
                if row.counts
            )
            return Grid((*sizes, "objects", "mean", "variance"), rows)
        values = sorted({_parts(value) for row in self.rows for value in row.counts or ()})
        if len(self.rows) == 1 or len(self.statistics) > 1 or len(values) > _COLUMNS:
            lines = [(*a, *_parts(v), c) for a, row in pairs for v, c in (row.counts or {}).items()]
            return Grid((*sizes, *self.statistics, "objects"), tuple(lines))
        counts = [(lead, self._single(row)) for lead, row in pairs]
        triangle = tuple((*lead, *(own.get(v, "") for (v,) in values)) for lead, own in counts)
        return Grid((*sizes, *(decimal(value) for (value,) in values)), triangle)


def _parts(value: Value) -> tuple[int, ...]:
    return value if isinstance(value, tuple) else (value,)
