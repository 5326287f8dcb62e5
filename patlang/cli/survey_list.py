"""`patlang survey` and `patlang list`."""

from __future__ import annotations

import os
from itertools import islice
from typing import Any

import click

import patlang
from patlang.cli import flags, streams
from patlang.objects.reading.spellings import spell

# A survey has too few tasks to keep more cores busy.
_MOST_DEFAULT_JOBS = 8
# The lines of a listing are printed so many at a time.
_LINES_AT_ONCE = 4096


@click.command(
    epilog=flags.examples(
        "survey --on 'motzkin avoiding @(odd)F'",
        "survey --on dyck --length 2 --map deutsch --format latex",
    )
)
@flags.on_option("The family.", required=True)
@click.option(
    "--length",
    type=click.IntRange(1),
    default=3,
    metavar="L",
    help="The greatest length of a pattern. By default, 3.",
)
@click.option("--map", metavar="NAME", help="Also find what this map does to each pattern.")
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Use N cores. By default, all.")
@flags.common_options
@flags.format_options("pat")
def survey(format: str, document: bool, jobs: int | None, **options: Any) -> None:
    """Sort all short patterns into classes, and give the generating functions of each."""
    with streams.progress_bar() as progress:
        findings = patlang.survey(jobs=jobs or _usable_cores(), progress=progress, **options)
    if format == "json":
        streams.say_json(findings.to_json())
    elif format == "latex":
        streams.say_latex(findings.to_latex(), document)
    elif format == "pat":
        streams.say(findings.to_pat())
    else:
        streams.say(findings.to_text(streams.terminal_width()))


def _usable_cores() -> int:
    """The number of cores that a survey uses unless it is told otherwise."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_JOBS)


@click.command("list", epilog=flags.examples("list --on dyck -n 3 peaks area"))
@click.argument("statistics", metavar="[STAT]...", nargs=-1)
@flags.on_option("The family.", required=True)
@click.option("-n", type=click.IntRange(0), required=True, metavar="N", help="The size.")
@flags.k_option()
@flags.common_options
def list_objects(as_json: bool, **options: Any) -> None:
    """Print each object of a size, with the values of some statistics after it."""
    listing = patlang.list_objects(**options)
    if as_json:
        pairs = list(listing)
        objects = [pair.object for pair in pairs]
        streams.say_json({"objects": objects, "values": [pair.values for pair in pairs]})
        return
    while pairs := list(islice(listing, _LINES_AT_ONCE)):
        lines = ("\t".join([spell(pair.object), *map(str, pair.values)]) for pair in pairs)
        streams.say("\n".join(lines))
