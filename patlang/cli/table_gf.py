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
from patlang.support.digits import integer_from_digits
from patlang.support.errors import warn
from patlang.support.meter import iterate_as_stage, reporting_progress
from patlang.support.saving import PLOT, OutputFile

# As text, a table has so many lines between its title and its counts.
_HEADING_LINES = 2


def _parse_k(context: click.Context, option: click.Parameter, text: str | None) -> int | str | None:
    """Read the option -k, which is a number or the letter n."""
    if text is None or text == "n":
        return text
    return integer_from_digits(text)


def _measure_options(command: Command) -> Command:
    """Add the argument and the options that say what `table` or `gf` is to count."""
    for option in (
        click.option(
            "-k",
            metavar="K",
            callback=_parse_k,
            help="The size of a word's alphabet: a number, or n.",
        ),
        click.option("--avoiding", is_flag=True, help="The number of objects where it is 0."),
        click.option("--popularity", is_flag=True, help="The total of the statistic."),
        flags.on_option("The family.", required=True),
        click.argument("statistic", metavar="[STAT]", required=False),
    ):
        command = option(command)
    return command


def _table_kind(popularity: bool, avoiding: bool) -> str:
    """The argument `kind` that these two flags stand for."""
    flags.require_at_most_one(popularity=popularity, avoiding=avoiding)
    if popularity:
        return "popularity"
    if avoiding:
        return "avoidance"
    return "distribution"


@click.command(
    epilog=flags.examples(
        "table UUDU --on dyck --up-to 8",
        "table '(UU, DU)' --on motzkin -n 6",
        "table 21 --on faro_words -k 2 --up-to 20 --popularity --format oeis",
    )
)
@_measure_options
@click.option("-n", type=click.IntRange(0), metavar="N", help="One size.")
@flags.up_to_option("Every size up to this.")
@click.option("--moments", is_flag=True, help="Show the mean and the variance.")
@click.option("--plot", metavar="FILE", help="Also draw it, to a .png, .svg or .pdf file.")
@flags.enumeration_options
@flags.common_options
@flags.format_options("csv", "oeis", "bfile")
def table(
    popularity: bool,
    avoiding: bool,
    moments: bool,
    format: str,
    document: bool,
    plot: str | None,
    **options: Any,
) -> None:
    """Tabulate the distribution of a statistic. Without one, count the objects."""
    from patlang.api.tabulating import UnfinishedTableError

    kind = _table_kind(popularity, avoiding)
    flags.require_at_most_one(moments=moments, popularity=popularity, avoiding=avoiding)
    save_plot = None if plot is None else _plot_saver(plot, files_among(options["definitions"]))
    try:
        with streams.progress_bar() as progress:
            counts = patlang.table(kind=kind, progress=progress, **options)
    except UnfinishedTableError as error:
        _say_table(error.result, format, moments, document)
        error.cause += f"; only the rows up to n = {error.result.rows[-1].n} are printed"
        raise
    if moments and counts.rows and counts.rows[0].counts is None:
        warn("--moments is left out: moments are those of the distribution of a statistic")
    try:
        if save_plot is not None:
            save_plot(counts)
    finally:
        # A plot that cannot be saved must not cost the table.
        _say_table(counts, format, moments, document)


def _plot_saver(file: str, input_files: list[str]) -> Callable[[patlang.Table], None]:
    """A function that saves the plot of a table. What can be refused without the table is, now."""
    from patlang.output.pictures.plot import require_plottable

    target = OutputFile(file, PLOT, input_files)
    _, extension = os.path.splitext(file)
    format = extension.removeprefix(".").lower()
    require_plottable(format)
    return lambda counts: target.save(counts.plot(format))


def _say_table(counts: patlang.Table, format: str, moments: bool, document: bool) -> None:
    """Print a table in one of the command's formats."""
    if moments and format in ("oeis", "bfile"):
        warn(f"--format {format} has the counts alone: for moments, use text, csv or latex")
    match format:
        case "json":
            streams.say_json(counts.to_json())
        case "oeis":
            streams.say(counts.to_oeis())
        case "bfile":
            streams.say(counts.to_bfile())
        case "csv":
            streams.say(counts.to_csv(moments))
        case "latex":
            streams.say_latex(counts.to_latex(moments), document)
        case _:
            _say_table_as_text(counts, moments)


def _say_table_as_text(counts: patlang.Table, moments: bool) -> None:
    """Print a table line by line. If they go to a terminal, the lines replace the progress bar."""
    # A long table has a line for each count.
    line_count = _HEADING_LINES + sum(max(len(row.counts or ()), 1) for row in counts.rows)
    with streams.progress_bar() as progress, reporting_progress(progress):
        lines = iter(counts.lines(moments))
        title = next(lines)
        streams.say(streams.wrap_to_terminal(title))
        for line in iterate_as_stage("lines", lines, line_count):
            streams.say(line)


@click.command(
    epilog=flags.examples(
        "gf UUDU --on dyck --moments",
        "gf '(UD, UUU)' --on dyck",
        "gf 11 --on faro_words --popularity -k n",
    )
)
@_measure_options
@flags.up_to_option("The sizes to guess from, if it cannot be derived.")
@click.option("--moments", is_flag=True, help="Add how the mean and the variance grow.")
@flags.proof_option
@flags.common_options
@flags.format_options()
def gf(popularity: bool, avoiding: bool, format: str, document: bool, **options: Any) -> int:
    """Derive a generating function: x marks n, y the alphabet's size, t, u, v, w the statistics."""
    with streams.progress_bar() as progress:
        kind = _table_kind(popularity, avoiding)
        function = patlang.generating_function(kind=kind, progress=progress, **options)
    if format == "json":
        streams.say_json(function.to_json())
    elif format == "latex":
        streams.say_latex(_function_latex(function, document), document)
    elif function.proof is None:
        streams.say(function.to_text(streams.terminal_width()))
    else:
        streams.say(
            f"{function.to_text(streams.terminal_width())}\n\n{streams.wrap_to_terminal(function.proof)}"
        )
    return flags.FAILED if function.status == "unknown" else 0


def _function_latex(function: patlang.GeneratingFunction, document: bool) -> str:
    """The formula, or its proof if that was asked for. A document has both."""
    from patlang.output.displays import as_display

    proofs = [] if function.proof is None else [function.proof.to_latex()]
    if document:
        return "\n\n".join([as_display(function._latex_lines), *proofs])
    return proofs[0] if proofs else function.to_latex()
