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
from patlang.objects.reading.evaluator import ValueBlock, object_lines
from patlang.support.digits import integer_text
from patlang.support.errors import PatlangError
from patlang.support.meter import reporting_progress

# Where the values of a block lie this close together, each possible one is spelt just once.
_NARROW_RANGE = 999
# JSON of up to so many bytes waits in memory, and more waits on disk.
_SPOOL_BYTES = 1 << 20


@click.command(
    epilog=flags.examples(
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
@flags.common_options
def count(
    statistic: str,
    objects: tuple[str, ...],
    file: str | None,
    on: str | None,
    k: int | None,
    show: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Count a pattern, or a sum of patterns, on paths or words.

    With neither objects nor a file, they are read from standard input.
    """
    flags.require_at_most_one(json=as_json, show=show)
    compiled = patlang.compile(statistic, on, **options)
    if not objects and file is None and sys.stdin.isatty():
        raise PatlangError("there is nothing to count on", "give a path, as UUDD, or --file FILE")
    for text in objects:
        if "." in text and os.path.isfile(text):
            raise PatlangError(f"{text} is a file, not an object", f"write --file {text}")
    if file is None and not objects:
        file = "-"
    if show:
        _say_values_with_pictures(compiled, objects, file, k)
    else:
        _say_values(compiled, objects, file, k, as_json)


def _say_values_with_pictures(
    compiled: patlang.Statistic, objects: tuple[str, ...], file: str | None, k: int | None
) -> None:
    """Print the value and a picture for each of the objects, and then for each line of the file."""
    # An object comes with its place in the file, for errors. An argument has none.
    from_arguments = [(text, None) for text in objects]
    from_file = object_lines(file, compiled._family) if file else ()
    for text, place in chain(from_arguments, from_file):
        occurrences = compiled._meaning_for(text)._valuation(k).on_object(text, place)
        streams.say(f"{integer_text(occurrences)}\n{compiled.draw(text, k)}\n\n")


def _say_values(
    compiled: patlang.Statistic,
    objects: tuple[str, ...],
    file: str | None,
    k: int | None,
    as_json: bool,
) -> None:
    """Print the value for each of the objects, and then for each line of the file."""
    argument_values = [compiled(text, k) for text in objects]
    with streams.progress_bar() as progress, reporting_progress(progress):
        file_blocks = compiled._value_blocks(file, k) if file else ()
        nonempty_blocks = filter(len, chain([argument_values], file_blocks))
        if as_json:
            _say_values_as_json(nonempty_blocks)
        else:
            for block in nonempty_blocks:
                streams.say(_join_values(block, "\n"))


def _say_values_as_json(blocks: Iterator[ValueBlock]) -> None:
    """Print one JSON array. It waits in a spool, so that a bad line leaves no half of an array."""
    import shutil
    import tempfile

    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES, "w+") as spool:
        separator = ""
        for block in blocks:
            spool.write(separator + _join_values(block, ", "))
            separator = ", "
        spool.seek(0)
        streams.say('{"counts": [', end="")
        shutil.copyfileobj(spool, sys.stdout)
        streams.say("]}")


def _join_values(values: ValueBlock, separator: str) -> str:
    """The values in decimal, with a separator between them. It is quick on a large array."""
    if (
        isinstance(values, list)
        or values.dtype == object
        or values.max() - values.min() > _NARROW_RANGE
    ):
        return separator.join(integer_text(int(number)) for number in values)

    import numpy as np

    least = int(values.min())
    possible_values = range(least, int(values.max()) + 1)
    spellings = np.array([f"{number}{separator}".encode() for number in possible_values])
    # NumPy pads the shorter spellings with zero bytes.
    padded_text = spellings.take(values - least).tobytes()
    return padded_text.replace(b"\0", b"").decode().removesuffix(separator)


@click.command(
    epilog=flags.examples("explain 'DD(UD)*UU'", "explain @0UD --on dyck --dot | dot -Tsvg")
)
@click.argument("statistic", metavar="STAT")
@flags.on_option("The family to take the steps and examples from.")
@click.option("--dot", is_flag=True, help="Print the automaton for Graphviz.")
@flags.common_options
def explain(statistic: str, on: str | None, dot: bool, as_json: bool, **options: Any) -> None:
    """Say how a statistic is read, with examples and its automaton."""
    compiled = patlang.compile(statistic, on, **options)
    text = compiled.to_dot() if dot else compiled.explain()
    if as_json:
        json_key = "dot" if dot else "explanation"
        streams.say_json({"statistic": str(compiled), json_key: text})
    elif dot:
        streams.say_in_utf8(text)
    else:
        streams.say(streams.wrap_to_terminal(text))
