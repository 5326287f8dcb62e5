"""`patlang count` and `patlang explain`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from itertools import chain
from typing import Any

import click

import patlang
from patlang.cli import flags, streams
from patlang.objects.reading.lines import Block, object_lines
from patlang.support.digits import decimal
from patlang.support.errors import PatlangError
from patlang.support.meter import watched


@click.command(
    epilog=flags.example(
        "count 'DD(UD)*UU' UUDDUDUUDD",
        "count 132 3153 --show",
        "count UUDU --on dyck --file paths.txt",
    )
)
@click.argument("statistic", metavar="STAT")
@click.argument("objects", nargs=-1, metavar="[OBJECT]...")
@click.option("--file", metavar="FILE", help="Read one object a line; - is standard input.")
@flags.on_option("The family that the objects must belong to.")
@flags.k_option()
@click.option("--show", is_flag=True, help="Draw each object with its occurrences.")
@flags.common
def count(
    statistic: str,
    objects: tuple[str, ...],
    file: str | None,
    on: str | None,
    k: int | None,
    show: bool,
    as_json: bool,
    **context: Any,
) -> None:
    """Count a pattern, or a sum of patterns, on paths or words.

    With neither objects nor a file, they are read from standard input.
    """
    flags.one_of(json=as_json, show=show)
    compiled = patlang.compile(statistic, on, **context)
    if not objects and file is None and sys.stdin.isatty():
        raise PatlangError("there is nothing to count on", "give a path, as UUDD, or --file FILE")
    for item in objects:
        if "." in item and os.path.isfile(item):
            raise PatlangError(f"{item} is a file, not an object", f"write --file {item}")
    source = "-" if file is None and not objects else file
    if show:
        placed = [(item, None) for item in objects]
        lines = object_lines(source, compiled._family) if source else ()
        for item, place in chain(placed, lines):
            value = compiled._meaning_for(item)._valuation(k).one(item, place)
            streams.say(f"{decimal(value)}\n{compiled.draw(item, k)}\n\n")
        return
    given = [compiled(item, k) for item in objects]
    with streams.progress_bar() as progress, watched(progress):
        blocks = filter(len, chain([given], compiled._value_blocks(source, k) if source else ()))
        if as_json:
            _say_json(blocks)
        else:
            for block in blocks:
                streams.say(_joined(block, "\n"))


def _joined(values: Block, separator: str) -> str:
    if isinstance(values, list) or values.dtype == object or values.max() - values.min() > 999:
        return separator.join(decimal(int(value)) for value in values)
    import numpy as np

    # Few values differ, so each is spelt once. NumPy pads the short ones with zero bytes.
    low, high = int(values.min()), int(values.max())
    spelt = np.array([f"{value}{separator}".encode() for value in range(low, high + 1)])
    return spelt.take(values - low).tobytes().replace(b"\0", b"").decode().removesuffix(separator)


def _say_json(blocks: Iterator[Block]) -> None:
    """The counts wait on disk, so that a bad line leaves no half of an array."""
    import shutil
    import tempfile

    with tempfile.SpooledTemporaryFile(1 << 20, "w+") as spool:
        for i, block in enumerate(blocks):
            spool.write(", " * bool(i) + _joined(block, ", "))
        spool.seek(0)
        streams.say('{"counts": [', end="")
        shutil.copyfileobj(spool, sys.stdout)
        streams.say("]}")


@click.command(
    epilog=flags.example("explain 'DD(UD)*UU'", "explain @0UD --on dyck --dot | dot -Tsvg")
)
@click.argument("statistic", metavar="STAT")
@flags.on_option("The family to take the steps and examples from.")
@click.option("--dot", is_flag=True, help="Print the automaton for Graphviz.")
@flags.common
def explain(statistic: str, on: str | None, dot: bool, as_json: bool, **context: Any) -> None:
    """Say how a statistic is read, with examples and its automaton."""
    compiled = patlang.compile(statistic, on, **context)
    name, text = ("dot", compiled.to_dot()) if dot else ("explanation", compiled.explain())
    if as_json:
        streams.say_json({"statistic": str(compiled), name: text})
    elif dot:
        streams.say_in_utf8(text)
    else:
        streams.say(streams.fitted(text))
