"""`patlang check` and `patlang verify`."""

from __future__ import annotations

import contextvars
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import patlang
from patlang.cli import flags, streams
from patlang.cli.flags import Command
from patlang.support.saving import UnsavedError

if TYPE_CHECKING:
    from patlang.output.results.written import WrittenProof

# A verdict starts a line or stands in a column, and is in capitals if its claim fails.
_VERDICT_IN_TEXT = r"(?im)(?:^|(?<=  ))(proved|checked|refuted|undecided)(?=  |[:,])"
# Any other verdict, or one in capitals, is red.
_COLOURS = {"proved": "green", "checked": "cyan", "refuted": "yellow"}


def _claim_options(command: Command) -> Command:
    """Add the options that `check` and `verify` share."""
    for option in (
        flags.format_options(),
        flags.common_options,
        flags.proof_option,
        click.option("--certificate", metavar="FILE.json", help="Write the proofs for a checker."),
        flags.enumeration_options,
        flags.k_option("The bound on k, for what is not proved."),
        flags.up_to_option("The bound on n, for what is not proved."),
    ):
        command = option(command)
    return command


@click.command(epilog=flags.examples("check 'f(21) = UU'", "check 'UDU ~ U@(even)D' --on dyck"))
@click.argument("claim")
@flags.on_option("The family, if the claim names none.")
@_claim_options
def check(claim: str, on: str | None, format: str, document: bool, **options: Any) -> int:
    """Prove, check or refute one claim."""

    def judge() -> patlang.Report:
        with streams.progress_bar() as progress:
            return patlang.Report([patlang.check(claim, on, progress=progress, **options)])

    return _judge_and_say(judge, _verdict_text, format, document, options)


@click.command(epilog=flags.examples("verify", "verify --only 3.4", "verify mine.pat"))
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@click.option(
    "--only", multiple=True, metavar="LABEL", help="Only the claims with this in their label."
)
@_claim_options
def verify(paths: tuple[str, ...], format: str, document: bool, **options: Any) -> int:
    """Judge every claim of .pat files, or with none of the paper on faro words."""
    from patlang.methods.verdicts.parallel_claims import MAY_FORK

    forking_context = contextvars.copy_context()
    forking_context.run(MAY_FORK.set, _may_fork(click.get_current_context()))

    def judge() -> patlang.Report:
        with streams.progress_bar() as progress:
            return forking_context.run(patlang.verify, *paths, progress=progress, **options)

    return _judge_and_say(judge, _report_text, format, document, options)


def _may_fork(context: click.Context) -> bool:
    """Whether `verify` may judge its claims in several processes without being asked to.

    A plugin may count on being run once, and the other options say how to do the work.
    """
    if any(context.params[name] for name in ("plugins", "scheduler", "exhaustive")):
        return False
    return context.get_parameter_source("jobs") is ParameterSource.DEFAULT


def _judge_and_say(
    judge: Callable[[], patlang.Report],
    to_text: Callable[[patlang.Report], str],
    format: str,
    document: bool,
    options: dict[str, Any],
) -> int:
    """Print the verdicts, even if their certificate cannot be written. Return the exit status."""
    saving_error = None
    try:
        report = judge()
    except UnsavedError as error:
        report = error.result
        saving_error = error

    if format == "json":
        streams.say_json(report.to_json())
    elif format == "latex" and options["proof"]:
        streams.say_latex(_latex_claims_and_proofs(report), document)
    elif format == "latex":
        streams.say_latex(report.to_latex(), document)
    else:
        text = to_text(report)
        streams.say(_colour_verdicts(text) if streams.wants_colour() else text)
        if options["certificate"] is not None and saving_error is None:
            streams.say("\n" + _certificate_summary(report, options["certificate"]))

    if saving_error is not None:
        raise saving_error
    for verdict in report:
        if verdict.hit_limit:
            streams.complain(f"error: {verdict.reason}")
            return flags.BAD_INPUT
    return 0 if report.holds else flags.FAILED


def _verdict_text(report: patlang.Report) -> str:
    """What `check` prints: its one verdict, and then any proof in words."""
    (verdict,) = report
    text = verdict._text(streams.terminal_width())
    if verdict.proof is None:
        return text
    return f"{text}\n\n{streams.wrap_to_terminal(verdict.proof)}"


def _report_text(report: patlang.Report) -> str:
    """What `verify` prints: any proofs in words, and then the table of verdicts."""
    from patlang.output.results.written import share_preamble

    preamble, proofs = share_preamble([verdict.proof for verdict in report])
    blocks = [f"{preamble.text}\n\n\n"] if preamble else []
    for verdict, proof in zip(report, proofs, strict=True):
        if proof is not None:
            blocks.append(f"{verdict.line}\n\n{proof}\n\n\n")
    return streams.wrap_to_terminal("".join(blocks)) + report.to_text(streams.terminal_width())


def _certificate_summary(report: patlang.Report, file: str) -> str:
    """A sentence on how many of the proved claims have a proof in the certificate."""
    # `certified` is None for a claim that was not proved.
    with_proof = sum(verdict.certified is True for verdict in report)
    without_proof = sum(verdict.certified is False for verdict in report)
    summary = f"{file} has {with_proof} {'proof' if with_proof == 1 else 'proofs'}"
    if without_proof:
        summary += f", and says why it has none for {without_proof} more"
    return f"{summary}."


def _latex_claims_and_proofs(report: patlang.Report) -> str:
    """LaTeX for what the proofs share, and then for each claim."""
    from patlang.output.results.written import share_preamble

    preamble, proofs = share_preamble([verdict.proof for verdict in report])
    blocks = [preamble._as_paragraphs()] if preamble else []
    return "\n\n".join([*blocks, *map(_latex_claim_and_proof, report, proofs)])


def _latex_claim_and_proof(verdict: patlang.Verdict, proof: WrittenProof | None) -> str:
    """LaTeX for a claim with its proof in words, or with its verdict if it has no proof."""
    from patlang.output.escape import latex_text
    from patlang.output.typeset_claims import latex_claim

    label = f" ({latex_text(verdict.label)})" if verdict.label else ""
    heading = rf"\noindent\textbf{{Claim{label}.}}"
    outcome = f" ({latex_text(verdict.outcome)})" if proof is None else ""
    statement = rf"{{\raggedright{heading} ${latex_claim(verdict.claim)}${outcome}.\par}}"
    return statement if proof is None else f"{statement}\n\n{proof.to_latex()}"


def _colour_verdicts(text: str) -> str:
    """The text with each verdict in its colour, for a terminal."""

    def colour(match: re.Match[str]) -> str:
        return click.style(match[0], _COLOURS.get(match[0], "red"))

    return re.sub(_VERDICT_IN_TEXT, colour, text)
