"""`patlang count` and `patlang explain`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import Any

import click

import patlang
from patlang.cli import output, shared
from patlang.digits import decimal
from patlang.errors import PatlangError, Span
from patlang.syntax.files import chunks, opened


@click.command(
    epilog=shared.example(
        "count 'DD(UD)*UU' UUDDUDUUDD",
        "count 132 3153 --show",
        "count UUDU --on dyck --file paths.txt",
    )
)
@click.argument("statistic", metavar="STAT")
@click.argument("objects", nargs=-1, metavar="[OBJECT]...")
@click.option("--file", metavar="FILE", help="Read one object a line; - is standard input.")
@shared.on_option("The family that the objects must belong to.")
@shared.k_option()
@click.option("--show", is_flag=True, help="Draw each object with its occurrences.")
@shared.common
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
    shared.one_of(json=as_json, show=show)
    compiled = patlang.compile(statistic, on, **context)
    if not objects and file is None and sys.stdin.isatty():
        raise PatlangError("there is nothing to count on", "give a path, as UUDD, or --file FILE")
    items: Iterable[tuple[str, Span | None]] = [(item, None) for item in objects]
    if file is not None or not objects:
        items = [*items, *_lines(file or "-")]
    counts = []
    for item, place in items:
        try:
            counts.append(compiled(item, k))
        except PatlangError as error:
            raise error.at(place) from None
        if show:
            output.say(f"{decimal(counts[-1])}\n{compiled.draw(item, k)}\n\n")
        elif not as_json:
            output.say(decimal(counts[-1]))
    if as_json:
        output.say_json({"counts": counts})


def _lines(name: str) -> Iterator[tuple[str, Span]]:
    if name == "-":
        text = "".join(chunks(sys.stdin.buffer, "standard input"))
    else:
        with opened(name) as stream:
            text = "".join(chunks(stream, name))
    for number, line in enumerate(text.split("\n"), 1):
        if item := line.partition("#")[0].strip():
            yield item, Span(item, 0, len(item), name, number)


@click.command(
    epilog=shared.example("explain 'DD(UD)*UU'", "explain @0UD --on dyck --dot | dot -Tsvg")
)
@click.argument("statistic", metavar="STAT")
@shared.on_option("The family to take the steps and examples from.")
@click.option("--dot", is_flag=True, help="Print the automaton for Graphviz.")
@shared.common
def explain(statistic: str, on: str | None, dot: bool, as_json: bool, **context: Any) -> None:
    """Say how a statistic is read, with examples and its automaton."""
    compiled = patlang.compile(statistic, on, **context)
    name, text = ("dot", compiled.to_dot()) if dot else ("explanation", compiled.explain())
    if as_json:
        output.say_json({"statistic": str(compiled), name: text})
    else:
        output.say(text)
