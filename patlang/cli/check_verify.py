"""`patlang check` and `patlang verify`."""

from __future__ import annotations

import contextvars
import re
from collections.abc import Callable
from typing import Any

import click
from click.core import ParameterSource as Source

import patlang
from patlang.cli import flags, streams
from patlang.cli.flags import Command
from patlang.support.saving import UnsavedError

_COLOURS = {"proved": "green", "checked": "cyan", "refuted": "yellow"}


def _claim_options(command: Command) -> Command:
    for option in (
        flags.common,
        click.option("--latex", is_flag=True, help="Print a table, or the proofs, for LaTeX."),
        flags.proof_option,
        click.option("--certificate", metavar="FILE.json", help="Write the proofs for a checker."),
        flags.parallel,
        flags.k_option("The bound on k, for what is not proved."),
        flags.up_to_option("The bound on n, for what is not proved."),
    ):
        command = option(command)
    return command


@click.command(epilog=flags.example("check 'f(21) = UU'", "check 'UDU ~ U@(even)D' --on dyck"))
@click.argument("claim")
@flags.on_option("The family, if the claim names none.")
@_claim_options
def check(claim: str, on: str | None, as_json: bool, latex: bool, **options: Any) -> int:
    """Prove, check or refute one claim."""
    flags.one_of(json=as_json, latex=latex)

    def judge() -> patlang.Report:
        with streams.progress_bar() as progress:
            return patlang.Report([patlang.check(claim, on, progress=progress, **options)])

    return _judge_and_say(judge, _verdict_text, as_json, latex, options)


@click.command(epilog=flags.example("verify", "verify --only 3.4", "verify mine.pat"))
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@click.option(
    "--only", multiple=True, metavar="LABEL", help="Only the claims with this in their label."
)
@_claim_options
def verify(paths: tuple[str, ...], as_json: bool, latex: bool, **options: Any) -> int:
    """Judge every claim of .pat files, or with none of the paper on faro words."""
    flags.one_of(json=as_json, latex=latex)
    from patlang.methods.verdicts.ahead import MAY_FORK

    # A plugin may count on being run once, and these options say themselves how to do the work.
    context = click.get_current_context()
    chosen = any(context.params[name] for name in ("plugins", "scheduler", "exhaustive"))
    own = contextvars.copy_context()
    own.run(MAY_FORK.set, not chosen and context.get_parameter_source("jobs") is Source.DEFAULT)

    def judge() -> patlang.Report:
        with streams.progress_bar() as progress:
            return own.run(patlang.verify, *paths, progress=progress, **options)

    return _judge_and_say(judge, _report_text, as_json, latex, options)


def _verdict_text(report: patlang.Report) -> str:
    (verdict,) = report
    text = verdict._text(streams.width())
    return text if verdict.proof is None else f"{text}\n\n{streams.fitted(verdict.proof)}"


def _report_text(report: patlang.Report) -> str:
    proofs = [f"{own.line}\n\n{own.proof}\n\n\n" for own in report if own.proof is not None]
    return streams.fitted("".join(proofs)) + report.to_text(streams.width())


def _judge_and_say(
    judge: Callable[[], patlang.Report],
    to_text: Callable[[patlang.Report], str],
    as_json: bool,
    latex: bool,
    options: dict[str, Any],
) -> int:
    """Print the verdicts, even if their certificate cannot be written. Returns the exit status."""
    unsaved = None
    try:
        report = judge()
    except UnsavedError as error:
        report, unsaved = error.result, error
    if as_json:
        streams.say_json(report.to_json())
    elif latex:
        streams.say("\n\n".join(map(_typeset, report)) if options["proof"] else report.to_latex())
    else:
        text = to_text(report)
        streams.say(_coloured(text) if streams.colourful() else text)
        if (file := options["certificate"]) is not None and unsaved is None:
            inside, outside = ([own.certified for own in report].count(x) for x in (True, False))
            rest = f", and says why it has none for {outside} more" * bool(outside)
            streams.say(f"\n{file} has {inside} proof{'s' * (inside != 1)}{rest}.")
    if unsaved is not None:
        raise unsaved
    if limited := [verdict for verdict in report if verdict.hit_limit]:
        streams.complain(f"error: {limited[0].reason}")
        return flags.BAD_INPUT
    return 0 if report.holds else flags.FAILED


def _typeset(verdict: patlang.Verdict) -> str:
    from patlang.output.escape import latex_text
    from patlang.output.typeset_claims import latex_claim

    label = f" ({latex_text(verdict.label)})" if verdict.label else ""
    head = rf"\noindent\textbf{{Claim{label}.}}"
    if verdict.proof is None:
        return f"{head} {verdict.to_latex()}"
    return f"{head} ${latex_claim(verdict.claim)}$.\n\n{verdict.proof.to_latex()}"


def _coloured(text: str) -> str:
    """A verdict starts a line or stands in a column, and is in capitals if its claim fails."""
    verdicts = r"(?im)(?:^|(?<=  ))(proved|checked|refuted|undecided)(?=  |[:,])"
    return re.sub(
        verdicts, lambda found: click.style(found[0], _COLOURS.get(found[0], "red")), text
    )
