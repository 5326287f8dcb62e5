"""Distributions and sequences, drawn with matplotlib."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from patlang.output.escape import printable
from patlang.support.errors import PatlangError, shorten

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each format's metadata, without the date, so that equal plots are equal files.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "lines.markersize": 3.5,
    "svg.hashsalt": "patlang",
}
_BLUE = "#0072b2"
# With more bars than this, the gaps would be under a pixel wide and make a moiré.
_MOST_BARS_WITH_GAPS = 80
# From this power of ten on, the bars are scaled down by it.
_LEAST_SCALED_POWER = 6
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plot(
    title: str,
    x_label: str,
    y_label: str,
    series: Mapping[str, Mapping[int, int]],
    format: str,
    log: bool = False,
) -> bytes:
    """A png, svg or pdf file: bars for one series; for several, lines that each sum to 1.

    With `log` the vertical scale is logarithmic, bars become a line, and zeros are left out.
    """
    require_plottable(format)
    _require_drawable(series, log)
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    with rc_context(_STYLE):
        figure = Figure(figsize=(6.4, 4), layout="constrained")
        axes = figure.add_subplot()
        counts = next(iter(series.values()))
        if len(series) > 1:
            _draw_lines(axes, series, log)
        elif log:
            axes.plot(*_points(counts, 1, log), "o-", color=_BLUE)
        else:
            power = _draw_bars(axes, counts)
            if power:
                y_label += f" (× {_power_of_ten(power)})"
        if log:
            _label_powers_of_ten(axes)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5]))
        axes.grid(axis="y", color="0.9")
        axes.set(title=_caption(title), xlabel=_caption(x_label), ylabel=_caption(y_label))
        out = io.BytesIO()
        figure.savefig(out, format=format, dpi=200, metadata=_FORMATS[format])
    return out.getvalue()


def _draw_bars(axes: Axes, counts: Mapping[int, int]) -> int:
    """Draws a bar for each count, and returns the power of ten by which they are divided."""
    from matplotlib.ticker import MaxNLocator

    # Counts are scaled while they are exact, as they may lie beyond the range of floats.
    power = int(math.log10(max(1, *map(abs, counts.values()))))
    if power < _LEAST_SCALED_POWER:
        power = 0
    width = 0.8 if len(counts) <= _MOST_BARS_WITH_GAPS else 1
    axes.bar(*_points(counts, 10**power, log=False), width=width, color=_BLUE)
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=not power, steps=[1, 2, 5]))
    return power


def _label_powers_of_ten(axes: Axes) -> None:
    """Marks a vertical axis on which logarithms are plotted."""
    from matplotlib.ticker import MaxNLocator

    low, high = axes.get_ylim()
    if high - low > 2:
        axes.set_ylim(low, high)
    else:
        axes.set_ylim(math.floor(low), math.ceil(high))
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5]))
    axes.yaxis.set_major_formatter(lambda y, _: _power_of_ten(round(y)))


def require_plottable(format: str) -> None:
    """Refuse a format that is unknown, or any if matplotlib is missing."""
    if format not in _FORMATS:
        raise PatlangError(
            f"a plot cannot be written as {shorten(format)!r}", "use png, svg or pdf"
        )
    try:
        import_module("matplotlib.figure")
    except ImportError:
        raise PatlangError(
            "plots need matplotlib, which is not installed",
            'in a clone of patlang, run: pip install ".[plot]"',
        ) from None


def _require_drawable(series: Mapping[str, Mapping[int, int]], log: bool) -> None:
    """Refuse series that are empty, or that have a point which cannot be placed."""
    points = [point for counts in series.values() for point in counts.items()]
    if not points:
        raise PatlangError("there is nothing to plot", "choose a size that has objects")
    if any(abs(x) > 10**12 for x, _ in points):
        raise PatlangError("values beyond 10^12 cannot be placed on the horizontal axis")
    if (log or len(series) > 1) and any(y < 0 for _, y in points):
        raise PatlangError(
            "a negative number has no logarithm and is no probability",
            "plot one series, on a linear scale",
        )


def _points(counts: Mapping[int, int], unit: int, log: bool) -> tuple[list[int], list[float]]:
    """The coordinates of the counts divided by `unit`; with `log`, of their logarithms."""
    if log:
        xs = sorted(x for x in counts if counts[x])
        return xs, [math.log10(counts[x]) - math.log10(unit) for x in xs]
    xs = sorted(counts)
    return xs, [counts[x] / unit for x in xs]


def _draw_lines(axes: Axes, series: Mapping[str, Mapping[int, int]], log: bool) -> None:
    """Draws each series as a line of probabilities, with a legend."""
    from matplotlib import colormaps

    names = [shorten(printable(name), 30) for name in series]
    # The yellow end of the map is too pale on white.
    colours = [colormaps["viridis"](0.85 * i / (len(names) - 1)) for i in range(len(names))]
    for counts, colour in zip(series.values(), colours, strict=True):
        points = _points(counts, max(1, sum(counts.values())), log)
        axes.plot(*points, "o-", color=colour, linewidth=1.2, markersize=2.5)
    # Names go in afterwards: a legend drops those that start with an underscore.
    legend = axes.legend(axes.lines, ["?"] * len(names), frameon=False)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def _power_of_ten(power: int) -> str:
    return "10" + str(power).translate(_SUPERSCRIPT)


def _caption(text: str) -> str:
    """The text, cut and wrapped to fit above or beside a plot."""
    return textwrap.fill(shorten(printable(text), 180), 60)
