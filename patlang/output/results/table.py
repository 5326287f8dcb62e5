"""Distributions and sequences."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, dropwhile
from math import ceil
from typing import Any

from patlang.output.escape import markup_text, notebook_html
from patlang.output.grid import Cell, Grid
from patlang.support.digits import integer_text, long_repr, rational_text
from patlang.support.errors import PatlangError

# The value of a statistic, or the values of several.
StatisticValues = int | tuple[int, ...]
# With more values than this, a table has a line for each and not a column.
_MOST_COLUMNS = 40
# More lines than this cannot be told apart in a plot.
_MOST_PLOTTED_ROWS = 8
# A sequence that grows beyond this is plotted on a logarithmic scale.
_LARGEST_ON_LINEAR_SCALE = 1000
# A triangle may have this many terms, and so many more for each that is not 0.
_FREE_TERMS = 1000
_TERMS_PER_COUNT = 100


@dataclass(frozen=True)
class Row:
    """One size. A distribution has `counts`, without zeros; a sequence has a `value`."""

    n: int
    k: int | None
    counts: Mapping[StatisticValues, int] | None = None
    value: int | None = None

    __repr__ = long_repr

    @property
    def mean(self) -> Fraction | None:
        """The mean, or None unless this is the distribution of one statistic on some objects."""
        return self._moment(1)

    @property
    def variance(self) -> Fraction | None:
        """The variance, or None if there is no `mean`."""
        mean = self._moment(1)
        mean_square = self._moment(2)
        if mean is None or mean_square is None:
            return None
        return mean_square - mean**2

    def _moment(self, power: int) -> Fraction | None:
        """The mean of this power of the statistic."""
        counts = {x: count for x, count in _counts(self).items() if isinstance(x, int)}
        objects = sum(counts.values())
        if not objects:
            return None
        return Fraction(sum(x**power * count for x, count in counts.items()), objects)

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"n": self.n}
        if self.k is not None:
            fields["k"] = self.k
        if self.counts is None:
            return fields | {"value": self.value}
        fields["counts"] = {
            ",".join(map(integer_text, _as_tuple(values))): count
            for values, count in self.counts.items()
        }
        mean = self.mean
        variance = self.variance
        if mean is not None and variance is not None:
            fields |= {"mean": rational_text(mean), "variance": rational_text(variance)}
        return fields


@dataclass(frozen=True)
class Table:
    """A distribution or a sequence, with a row for each size.

    `statistics` has the spelling of each statistic, and `title` that of the whole.
    """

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
        pages = self._grid(moments).pages(keys=len(self._size_names))
        return "\n\n\\medskip\n".join(page.to_latex() for page in pages)

    def to_json(self) -> dict[str, Any]:
        return {"title": self.title, "rows": [row.to_json() for row in self.rows]}

    def to_oeis(self) -> str:
        """The terms, to paste into the OEIS search. A distribution is a triangle read by rows."""
        return ",".join(map(integer_text, self._terms()))

    def to_bfile(self) -> str:
        """The terms as a b-file of the OEIS. Its offset is the n of the first row written."""
        offset = next((row.n for row in self._rows_of_triangle), 0)
        return "".join(
            f"{i} {integer_text(term)}\n" for i, term in enumerate(self._terms(), offset)
        )

    def to_sympy(self) -> Any:
        """A list with each row's value, or its polynomial in t (in t1, t2, ... if joint)."""
        import sympy

        names = (
            ["t"]
            if len(self.statistics) == 1
            else [f"t{i + 1}" for i in range(len(self.statistics))]
        )
        variables = [sympy.Symbol(name) for name in names]

        def polynomial(row: Row) -> Any:
            if row.counts is None:
                return sympy.Integer(row.value)
            terms = [
                sympy.Mul(count, *map(sympy.Pow, variables, _as_tuple(values)))
                for values, count in row.counts.items()
            ]
            return sympy.Add(*terms)

        return [polynomial(row) for row in self.rows]

    def plot(self, format: str = "png") -> bytes:
        """A png, svg or pdf file. It needs matplotlib."""
        from patlang.output.pictures.plot import plot

        if self._is_sequence:
            terms = {row.n: _term(row) for row in self.rows}
            log = min(terms.values()) >= 0 and max(terms.values()) > _LARGEST_ON_LINEAR_SCALE
            return plot(self.title, "n", "value", {"": terms}, format, log)
        rows = [row for row in self.rows if row.counts]
        # The last row is always plotted, and earlier ones at equal distances.
        stride = max(1, ceil(len(rows) / _MOST_PLOTTED_ROWS))
        plotted = list(reversed(rows[::-stride]))
        series = {f"n = {row.n}": self._counts_of_one_statistic(row) for row in plotted}
        title = f"{self.title}, n = {plotted[0].n}" if len(plotted) == 1 else self.title
        y_label = "share of objects" if len(plotted) > 1 else "objects"
        return plot(title, self.statistics[0], y_label, series, format)

    def _repr_html_(self) -> str:
        return notebook_html(f"<p>{markup_text(self.title)}</p>{self._grid(False).to_html()}")

    @property
    def _is_sequence(self) -> bool:
        return any(row.counts is None for row in self.rows)

    @property
    def _size_names(self) -> tuple[str, ...]:
        return ("n", "k") if any(row.k is not None for row in self.rows) else ("n",)

    @property
    def _rows_of_triangle(self) -> list[Row]:
        """The rows from the first that has an object; or all, if none has."""
        rows = list(dropwhile(lambda row: row.counts == {}, self.rows))
        return rows if rows else list(self.rows)

    def _counts_of_one_statistic(self, row: Row) -> dict[int, int]:
        """The number of objects with each value. It refuses a joint distribution."""
        if len(self.statistics) > 1:
            fix = "give one; a joint table is for text, csv, json and latex, without moments"
            raise PatlangError("this needs one statistic, not several", fix)
        return {_as_tuple(values)[0]: count for values, count in _counts(row).items()}

    def _terms(self) -> list[int]:
        """The terms of a sequence, or the triangle of a distribution read by rows."""
        if self._is_sequence:
            return [_term(row) for row in self.rows]
        rows = [self._counts_of_one_statistic(row) for row in self._rows_of_triangle]
        # The triangle starts in the column that its last row starts in, and leaves out no count.
        first = next((min(row) for row in reversed(rows) if row), 0)
        # A later size without objects is one 0, so that the rows stay in step with n.
        rows = [row if row else {first: 0} for row in rows]
        spans = [range(min(first, *row), max(row) + 1) for row in rows]
        term_count = sum(span.stop - span.start for span in spans)
        if term_count > _FREE_TERMS + _TERMS_PER_COUNT * sum(map(len, rows)):
            raise PatlangError("the values are too far apart for a triangle", "use --format csv")
        return [row.get(x, 0) for row, span in zip(rows, spans, strict=True) for x in span]

    def _grid(self, moments: bool) -> Grid:
        """The table laid out: a line for each size, or for each size and value."""
        size_names = self._size_names
        sized_rows = [(_sizes(row, with_k="k" in size_names), row) for row in self.rows]
        lines: list[tuple[Cell, ...]] = []
        if self._is_sequence:
            lines += [(*sizes, _term(row)) for sizes, row in sized_rows]
            return Grid((*size_names, "value"), tuple(lines))
        if moments:
            lines += [(*sizes, *self._moments(row)) for sizes, row in sized_rows if row.counts]
            return Grid((*size_names, "objects", "mean", "variance"), tuple(lines))
        columns = sorted({_as_tuple(values) for row in self.rows for values in _counts(row)})
        if len(self.rows) == 1 or len(self.statistics) > 1 or len(columns) > _MOST_COLUMNS:
            for sizes, row in sized_rows:
                for values, count in _counts(row).items():
                    lines.append((*sizes, *_as_tuple(values), count))
            return Grid((*size_names, *self.statistics, "objects"), tuple(lines))
        for sizes, row in sized_rows:
            counts = self._counts_of_one_statistic(row)
            lines.append((*sizes, *(counts.get(x, "") for (x,) in columns)))
        return Grid((*size_names, *(integer_text(x) for (x,) in columns)), tuple(lines))

    def _moments(self, row: Row) -> list[Cell]:
        """The number of objects, the mean and the variance."""
        objects = sum(self._counts_of_one_statistic(row).values())
        return [objects, *(0 if moment is None else moment for moment in (row.mean, row.variance))]


def _sizes(row: Row, with_k: bool) -> tuple[int, ...]:
    if not with_k:
        return (row.n,)
    return row.n, 0 if row.k is None else row.k


def _term(row: Row) -> int:
    """The row's term in a sequence."""
    return 0 if row.value is None else row.value


def _counts(row: Row) -> Mapping[StatisticValues, int]:
    """The row's distribution, which is empty in a sequence."""
    return {} if row.counts is None else row.counts


def _as_tuple(values: StatisticValues) -> tuple[int, ...]:
    return values if isinstance(values, tuple) else (values,)
