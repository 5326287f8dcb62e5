"""`patlang discover` and `patlang relations`."""

from __future__ import annotations

from typing import Any

import click

import patlang
from patlang.cli import flags, streams

_using_option = click.option(
    "--using", multiple=True, metavar="STATS", help="Your own candidates, separated by commas."
)


@click.command(
    epilog=flags.examples(
        "discover 'f(132)'",
        "discover 'U{2,}' --on dyck",
        "discover 'g(12)' --using 'n, 1, U, F'",
        "discover 'DU ~ UU on dyck'",
    )
)
@click.argument("statistic", metavar="STAT|CLAIM")
@flags.on_option("The family, if no map tells it.")
@_using_option
@click.option("--length", type=click.IntRange(1), metavar="L", help="Templates of up to L steps.")
@click.option(
    "--alternatives", type=click.IntRange(1), default=3, metavar="M", help="At most M answers."
)
@click.option(
    "--seconds", type=float, default=10, metavar="S", help="Seek a bijection for at most S seconds."
)
@flags.proof_option
@flags.common_options
@flags.format_options()
def discover(format: str, document: bool, **options: Any) -> int:
    """Find an identity or a bijection, and prove it.

    For a statistic, find a short combination of patterns that equals it. For a claim with ~ or
    equinumerous, find a bijection.
    """
    with streams.progress_bar() as progress:
        findings = patlang.discover(progress=progress, **options)
    return _say_findings(findings, format, document)


@click.command(
    epilog=flags.examples(
        "relations --on dyck --length 4", "relations --on dyck --using 'peaks, double_rises, n, 1'"
    )
)
@flags.on_option("The family.", required=True)
@click.option("--length", type=click.IntRange(1), metavar="L", help="All words of up to L steps.")
@_using_option
@flags.common_options
@flags.format_options()
def relations(format: str, document: bool, **options: Any) -> int:
    """Find and prove a basis of all linear relations among statistics."""
    with streams.progress_bar() as progress:
        findings = patlang.relations(progress=progress, **options)
    return _say_findings(findings, format, document)


def _say_findings(findings: patlang.Findings, format: str, document: bool) -> int:
    """Print the findings, and return the exit status."""
    if format == "json":
        streams.say_json(findings.to_json())
    elif format == "latex":
        streams.say_latex(findings.to_latex(), document)
    else:
        streams.say(findings.to_text(streams.terminal_width()))
    return 0 if findings else flags.FAILED
