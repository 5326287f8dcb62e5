"""The command line: a thin layer over the functions of `patlang`. Nothing else prints."""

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
    table_gf,
)
from patlang.cli.flags import BAD_INPUT, example
from patlang.support.errors import ON_COMMAND_LINE, PatlangError, PatlangWarning


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=example("count 'DD(UD)*UU' UUDDUDUUDD", "check 'f(21) = UU'", "verify"),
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
    """`main`, in a process of its own."""
    # Only discovery multiplies floats, and NumPy starts sooner without threads for that.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The collector would go through what the imports make many times over, and again at exit.
    gc.set_threshold(500_000)
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)  # for JSON
    streams.prepare()
    with warnings.catch_warnings():
        token = ON_COMMAND_LINE.set(True)
        warnings.simplefilter("default", PatlangWarning)
        warnings.showwarning = _show_warning
        try:
            return _run(list(sys.argv[1:] if arguments is None else arguments))
        except PatlangError as error:
            streams.complain(f"error: {error}")
            return BAD_INPUT
        except KeyboardInterrupt as interrupt:
            click.echo(f"\ninterrupted{': ' * bool(str(interrupt))}{interrupt}", err=True)
            return 130
        except BrokenPipeError:
            streams.drop_unwritable_output()
            return 141
        except OSError as error:
            # Named files report their own errors, so this is standard output, or its spool.
            streams.drop_unwritable_output()
            cause = "standard output is closed" if error.errno == errno.EBADF else error.strerror
            click.echo(f"error: cannot write the result: {cause or error}", err=True)
            return BAD_INPUT
        finally:
            ON_COMMAND_LINE.reset(token)


def _run(arguments: list[str]) -> int:
    """Click's own `main` would hide Ctrl-C and a closed pipe behind the status 1."""
    try:
        with patlang.make_context("patlang", arguments) as context:
            status: int = patlang.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        if isinstance(error, click.NoSuchOption) and re.fullmatch("-[^-nk].*", error.option_name):
            click.echo(
                "If a statistic starts with -, put -- before it, after the options.", err=True
            )
        return BAD_INPUT
    finally:
        sys.stdout.flush()
    return status


def _show_warning(message: Warning | str, *where: Any, **more: Any) -> None:
    streams.complain(f"warning: {message}")
