"""The command line: a thin layer over the functions of `patlang`. Nothing else prints.

This module gathers the commands, and turns errors into messages and an exit status. The docstring
of a command is its help, which users read.

- `count_explain.py`: the commands `count` and `explain`.
- `check_verify.py`: `check` and `verify`.
- `table_gf.py`: `table` and `gf`.
- `discover_relations.py`: `discover` and `relations`.
- `map_draw_sample.py`: `map`, `draw` and `sample`.
- `survey_list.py`: `survey` and `list`.
- `flags.py`: the options that several commands have, and the exit statuses.
- `streams.py`: writing to standard output and standard error, and the progress bar.
"""

from __future__ import annotations

import errno
import gc
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from patlang import __version__
from patlang.cli import (
    check_verify,
    count_explain,
    discover_relations,
    map_draw_sample,
    streams,
    survey_list,
    table_gf,
)
from patlang.cli.flags import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, examples
from patlang.support.errors import ON_COMMAND_LINE, PatlangError, PatlangWarning

# Garbage is collected after so many new objects. Python's own figure is far lower.
_GARBAGE_THRESHOLD = 500_000


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples("count 'DD(UD)*UU' UUDDUDUUDD", "check 'f(21) = UU'", "verify"),
    commands=[
        count_explain.count,
        count_explain.explain,
        map_draw_sample.apply_map,
        check_verify.check,
        check_verify.verify,
        table_gf.table,
        table_gf.gf,
        discover_relations.discover,
        discover_relations.relations,
        map_draw_sample.draw,
        map_draw_sample.sample,
        survey_list.list_objects,
        survey_list.survey,
    ],
)
@click.version_option(__version__, prog_name="patlang", message="%(prog)s %(version)s")
def patlang() -> None:
    """Count patterns on lattice paths; prove, derive and discover identities between them.

    Exit status: 0 if all holds, 1 if a claim fails or nothing is found, 2 for bad input or a limit.
    """


for _command in patlang.commands.values():
    # Left to itself, Click cuts a summary off at the edge of the page.
    _command.short_help = (_command.help or "").partition("\n")[0]


def script() -> int:
    """The installed command: `main`, with settings that suit a process of its own."""
    # Only discovery multiplies floats, and NumPy starts sooner without threads for that.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The collector would go through what the imports make many times over, and again at exit.
    gc.set_threshold(_GARBAGE_THRESHOLD)
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, by default that of `sys.argv`, and return its exit status."""
    sys.set_int_max_str_digits(0)  # JSON must be able to spell integers of any length.
    streams.prepare()
    with warnings.catch_warnings():
        token = ON_COMMAND_LINE.set(True)
        warnings.simplefilter("default", PatlangWarning)
        warnings.showwarning = _show_warning
        try:
            return _run_command(list(sys.argv[1:] if arguments is None else arguments))
        except PatlangError as error:
            streams.complain(f"error: {error}")
            return BAD_INPUT
        except KeyboardInterrupt as interrupt:
            detail = f": {interrupt}" if str(interrupt) else ""
            click.echo(f"\ninterrupted{detail}", err=True)
            return INTERRUPTED
        except BrokenPipeError:
            streams.drop_unwritable_output()
            return BROKEN_PIPE
        except OSError as error:
            # Named files report their own errors, so this is standard output, or its spool.
            streams.drop_unwritable_output()
            cause = "standard output is closed" if error.errno == errno.EBADF else error.strerror
            click.echo(f"error: cannot write the result: {cause or error}", err=True)
            return BAD_INPUT
        finally:
            ON_COMMAND_LINE.reset(token)


def _run_command(arguments: list[str]) -> int:
    """Let Click read the arguments and run the command, and return the exit status.

    Click's own `main` would hide Ctrl-C and a closed pipe behind the status 1.
    """
    try:
        with patlang.make_context("patlang", arguments) as context:
            status: int | None = patlang.invoke(context)
    except click.exceptions.Exit as early_exit:
        return early_exit.exit_code
    except click.ClickException as error:
        error.show()
        if _may_be_negated_statistic(error):
            advice = "If a statistic starts with -, put -- before it, after the options."
            click.echo(advice, err=True)
        return BAD_INPUT
    finally:
        sys.stdout.flush()
    return 0 if status is None else status


def _may_be_negated_statistic(error: click.ClickException) -> bool:
    """Whether Click may have taken a statistic such as -UD for an unknown option."""
    if not isinstance(error, click.NoSuchOption):
        return False
    return re.fullmatch("-[^-nk].*", error.option_name) is not None


def _show_warning(message: Warning | str, *_place: Any, **_details: Any) -> None:
    """Print a warning as `warnings.showwarning` does, but without its place in Python's source."""
    streams.complain(f"warning: {message}")
