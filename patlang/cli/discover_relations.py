"""`patlang discover` and `patlang relations`."""

from __future__ import annotations

from typing import Any

import click

import patlang
from patlang.cli import flags, streams

_USING = click.option(
    "--using", multiple=True, metavar="STATS", help="Your own candidates, separated by commas."
)


@click.command(
    epilog=flags.example(
        "discover 'f(132)'",
        "discover 'U{2,}' --on dyck",
        "discover 'g(12)' --using 'n, 1, U, F'",
        "discover 'DU ~ UU on dyck'",
    )
)
@click.argument("statistic", metavar="STAT|CLAIM")
@flags.on_option("The family, if no map tells it.")
@_USING
@click.option("--length", type=click.IntRange(1), metavar="L", help="Templates of up to L steps.")
@click.option(
    "--alternatives", type=click.IntRange(1), default=3, metavar="M", help="At most M answers."
)
@click.option(
    "--seconds", type=float, default=10, metavar="S", help="Seek a bijection for at most S seconds."
)
@flags.common
def discover(as_json: bool, **options: Any) -> int:
    """Find an identity or a bijection, and prove it.

    For a statistic, find a short combination of patterns that equals it. For a claim with ~ or
    equinumerous, find a bijection.
    """
    with streams.progress_bar() as progress:
        found = patlang.discover(progress=progress, **options)
    return _finish(found, as_json)


@click.command(
    epilog=flags.example(
        "relations --on dyck --length 4", "relations --on dyck --using 'peaks, double_rises, n, 1'"
    )
)
@flags.on_option("The family.", required=True)
@click.option("--length", type=click.IntRange(1), metavar="L", help="All words of up to L steps.")
@_USING
@flags.common
def relations(as_json: bool, **options: Any) -> int:
    """Find and prove a basis of all linear relations among statistics."""
    with streams.progress_bar() as progress:
        found = patlang.relations(progress=progress, **options)
    return _finish(found, as_json)


def _finish(found: patlang.Findings, as_json: bool) -> int:
    if as_json:
        streams.say_json(found.to_json())
    else:
        streams.say(found.to_text(streams.width()))
    return 0 if found else flags.FAILED
