"""The options that several commands have, and the exit statuses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

import patlang
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, did_you_mean
from patlang.support.limits import Limits

Command = Callable[..., Any]

# The exit status if a claim fails or nothing is found.
FAILED = 1
# The exit status for bad input or a limit.
BAD_INPUT = 2
# Those that a shell gives to a program that was ended by Ctrl-C, and by a closed pipe.
INTERRUPTED = 130
BROKEN_PIPE = 141

proof_option = click.option("--proof", is_flag=True, help="Also print a proof in words.")
document_option = click.option(
    "--document", is_flag=True, help="Print a whole LaTeX document, ready to compile."
)


def examples(*command_lines: str) -> str:
    """The end of a command's help, which lists some uses of it."""
    heading = "Examples:" if len(command_lines) > 1 else "Example:"
    # Click does not rewrap a paragraph that starts with \b.
    return "\n".join(["\b", heading, *(f"  patlang {line}" for line in command_lines)])


def common_options(command: Command) -> Command:
    """Add the options of every command. It is given `as_json`, `definitions` and `limits`."""

    @click.option("--json", "as_json", is_flag=True, help="Print JSON.")
    @click.option("--with", "files", multiple=True, metavar="FILE", help="Use a .pat file's names.")
    @click.option(
        "--plugin",
        "plugins",
        multiple=True,
        metavar="FILE.py",
        help="Run it and use its functions.",
    )
    @click.option("--limit", multiple=True, metavar="NAME=N", help="Change a limit on the work.")
    @wraps(command)
    def run(files: tuple[str], plugins: tuple[str], limit: tuple[str], **options: Any) -> Any:
        definitions = [*files, *map(patlang.load_plugin, plugins)] if plugins else files
        return command(definitions=definitions, limits=_parse_limits(limit), **options)

    return run


def format_options(*more_formats: str) -> Callable[[Command], Command]:
    """Add --format, --latex and --document. The command is given `format` and `document`.

    Its formats are text, latex, json and any more. It must stand below `common_options`, whose
    `as_json` it takes.
    """
    formats = click.Choice(["text", "latex", "json", *more_formats])

    def decorate(command: Command) -> Command:
        @click.option("--format", type=formats, help="By default, text.")
        @click.option("--latex", is_flag=True, help="The same as --format latex.")
        @document_option
        @wraps(command)
        def run(
            format: str | None, latex: bool, document: bool, as_json: bool, **options: Any
        ) -> Any:
            format = chosen_format(format, json=as_json, latex=latex, document=document)
            return command(format=format or "text", document=document, **options)

        return run

    return decorate


def chosen_format(format: str | None, **flags: bool) -> str | None:
    """The format that --format and the flags named after formats ask for. They must agree."""
    asked = {name: "latex" if name == "document" else name for name in flags if flags[name]}
    if format is not None:
        asked["format"] = format
    if len(set(asked.values())) > 1:
        require_at_most_one(**asked)
    return next(iter(asked.values()), None)


def enumeration_options(command: Command) -> Command:
    """Add the options on how objects are listed: `exhaustive`, `jobs` and `scheduler`."""
    for option in (
        click.option("--scheduler", metavar="ADDRESS", help="Enumerate on this Dask cluster."),
        click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Use N cores."),
        click.option(
            "--exhaustive", is_flag=True, help="Enumerate, even if there is a better way."
        ),
    ):
        command = option(command)
    return command


def on_option(help: str, required: bool = False) -> Callable[[Command], Command]:
    """The option --on, which names a family."""
    return click.option("--on", metavar="FAMILY", required=required, help=help)


def k_option(help: str = "The size of a word's alphabet.") -> Callable[[Command], Command]:
    """The option -k, which takes a positive integer."""
    return click.option("-k", type=click.IntRange(1), metavar="K", help=help)


def up_to_option(help: str) -> Callable[[Command], Command]:
    """The option --up-to, which bounds the size n."""
    return click.option("--up-to", type=click.IntRange(0), metavar="N", help=help)


def require_at_most_one(**flags: object) -> None:
    """Refuse options that exclude each other. Each keyword is an option, and true if it is set."""
    set_flags = [f"--{name}" for name, is_set in flags.items() if is_set]
    if len(set_flags) > 1:
        raise PatlangError(f"{' and '.join(set_flags)} do not go together", "choose one")


def _parse_limits(settings: tuple[str, ...]) -> Limits:
    """The limits, as changed by settings such as "states=100,000"."""
    limit_names = [field.name for field in fields(Limits)]
    changed_limits = {}
    for setting in settings:
        name, equals_sign, number = setting.partition("=")
        if name not in limit_names or not equals_sign:
            suggestion = None if name in limit_names else did_you_mean(name, limit_names)
            usage = f"write --limit NAME=N with one of {', '.join(limit_names)}"
            raise PatlangError(f"--limit {setting} sets no limit", suggestion or usage)
        changed_limits[name] = integer_from_digits(number.replace(",", "").replace("_", ""))
    return Limits(**changed_limits)
