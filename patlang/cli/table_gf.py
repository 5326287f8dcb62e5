"""`patlang table` and `patlang gf`."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import click

import patlang
from patlang.api.context import files_among
from patlang.cli import flags, streams
from patlang.cli.flags import Command
from patlang.support.digits import integer
from patlang.support.errors import warn
from patlang.support.meter import staged, watched
from patlang.support.saving import PLOT, Target

_FORMATS = ["text", "csv", "json", "latex", "oeis", "bfile"]


def _k(context: click.Context, option: click.Parameter, text: str | None) -> int | str | None:
    return text if text is None or text == "n" else integer(text)


def _measure_options(command: Command) -> Command:
    for option in (
        click.option(
            "-k", metavar="K", callback=_k, help="The size of a word's alphabet: a number, or n."
        ),
        click.option("--avoiding", is_flag=True, help="The number of objects where it is 0."),
        click.option("--popularity", is_flag=True, help="The total of the statistic."),
        flags.on_option("The family.", required=True),
        click.argument("statistic", metavar="[STAT]", required=False),
    ):
        command = option(command)
    return command


def _kind(popularity: bool, avoiding: bool) -> str:
    flags.one_of(popularity=popularity, avoiding=avoiding)
    return "popularity" if popularity else "avoidance" if avoiding else "distribution"


@click.command(
    epilog=flags.example(
        "table UUDU --on dyck --up-to 8",
        "table '(UU, DU)' --on motzkin -n 6",
        "table 21 --on faro_words -k 2 --up-to 20 --popularity --format oeis",
    )
)
@_measure_options
@click.option("-n", type=click.IntRange(0), metavar="N", help="One size.")
@flags.up_to_option("Every size up to this.")
@click.option("--moments", is_flag=True, help="Show the mean and the variance.")
@click.option("--format", type=click.Choice(_FORMATS), help="By default, text.")
@click.option("--plot", metavar="FILE", help="Also draw it, to a .png, .svg or .pdf file.")
@flags.parallel
@flags.common
def table(
    popularity: bool,
    avoiding: bool,
    moments: bool,
    format: str | None,
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Tabulate the distribution of a statistic. Without one, count the objects."""
    kind = _kind(popularity, avoiding)
    flags.one_of(json=as_json, format=format not in (None, "json"))
    flags.one_of(moments=moments, popularity=popularity, avoiding=avoiding)
    save_plot = None if plot is None else _plot_saver(plot, files_among(options["definitions"]))
    with streams.progress_bar() as progress:
        found = patlang.table(kind=kind, progress=progress, **options)
    if moments and found.rows and found.rows[0].counts is None:
        warn("--moments is left out: moments are those of the distribution of a statistic")
    try:
        if save_plot is not None:
            save_plot(found)
    finally:
        _say_table(found, "json" if as_json else format, moments)


def _plot_saver(name: str, inputs: list[str]) -> Callable[[patlang.Table], None]:
    """What saves the plot of a table. All that can be tested without the table is tested now."""
    from patlang.output.pictures.plot import require_plottable

    target = Target(name, PLOT, inputs)
    format = os.path.splitext(name)[1][1:].lower()
    require_plottable(format)
    return lambda found: target.save(found.plot(format))


def _say_table(found: patlang.Table, format: str | None, moments: bool) -> None:
    if format == "json":
        streams.say_json(found.to_json())
    elif format in ("oeis", "bfile"):
        if moments:
            warn(f"--format {format} has the counts alone: for moments, use text, csv or latex")
        streams.say(found.to_oeis() if format == "oeis" else found.to_bfile())
    elif format in ("csv", "latex"):
        streams.say((found.to_csv if format == "csv" else found.to_latex)(moments))
    else:
        # A long table has a line for each count. On a terminal the lines themselves are progress.
        total = 3 + sum(len(row.counts or ()) or 1 for row in found.rows)
        with streams.progress_bar() as progress, watched(progress):
            lines = iter(found.lines(moments))
            streams.say(streams.fitted(next(lines)))  # the title
            for line in staged("lines", lines, total - 1):
                streams.say(line)


@click.command(
    epilog=flags.example(
        "gf UUDU --on dyck --moments",
        "gf '(UD, UUU)' --on dyck",
        "gf 11 --on faro_words --popularity -k n",
    )
)
@_measure_options
@flags.up_to_option("The sizes to guess from, if it cannot be derived.")
@click.option("--moments", is_flag=True, help="Add how the mean and the variance grow.")
@flags.proof_option
@click.option("--latex", is_flag=True, help="Print it for LaTeX.")
@flags.common
def gf(popularity: bool, avoiding: bool, latex: bool, as_json: bool, **options: Any) -> int:
    """Derive a generating function: x marks n, y the alphabet's size, t, u, v, w the statistics."""
    flags.one_of(json=as_json, latex=latex)
    with streams.progress_bar() as progress:
        kind = _kind(popularity, avoiding)
        found = patlang.generating_function(kind=kind, progress=progress, **options)
    if as_json:
        streams.say_json(found.to_json())
    elif found.proof is None:
        streams.say(found.to_latex() if latex else found.to_text(streams.width()))
    elif latex:
        streams.say(found.proof.to_latex())
    else:
        streams.say(f"{found.to_text(streams.width())}\n\n{streams.fitted(found.proof)}")
    return flags.FAILED if found.status == "unknown" else 0
