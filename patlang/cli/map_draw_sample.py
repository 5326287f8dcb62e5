"""`patlang map`, `patlang draw` and `patlang sample`."""

from __future__ import annotations

import os
from typing import Any

import click

import patlang
from patlang.api.context import files_among
from patlang.cli import flags, streams
from patlang.objects.reading.spellings import spell
from patlang.support.errors import PatlangError
from patlang.support.saving import PICTURE, OutputFile

_FORMAT_OF_EXTENSION = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz", ".txt": "text"}


@click.command(
    "map", epilog=flags.examples("map f 3153 -k 5", "map f UDF --inverse", "map deutsch UUDDUD")
)
@click.argument("name")
@click.argument("item", metavar="[OBJECT]", required=False)
@flags.k_option()
@click.option("--inverse", is_flag=True, help="Find the object that has this image.")
@flags.on_option("The source family, if the name has maps on several.")
@flags.common_options
@flags.format_options()
def apply_map(format: str, document: bool, **options: Any) -> None:
    """Apply a map, or a composition such as 'reverse(deutsch)'.

    With --latex and no object, typeset its rules.
    """
    if options["item"] is None:
        if format != "latex":
            raise PatlangError("there is no object to map", "give one, or --latex for the rules")
        from patlang.api.showing import typeset_map

        arguments = (options[name] for name in ("name", "on", "definitions", "limits"))
        streams.say_latex(typeset_map(*arguments), document)
        return
    if format == "latex":
        fix = "leave it out; or draw both objects, with patlang draw OBJECT --map NAME --latex"
        raise PatlangError("--latex typesets the rules of a map, and takes no object", fix)
    image = patlang.apply_map(**options)
    k = None if isinstance(image, str) else image.k
    if format == "json":
        streams.say_json({"image": image} if k is None else {"image": image, "k": k})
        return
    streams.say(spell(image))
    # An inverse may find k, which the word itself does not show.
    if k is not None and options["k"] is None and options["inverse"]:
        click.echo(f"k = {k}", err=True)


@click.command(
    epilog=flags.examples(
        "draw UUDUDDUD --mark UDU", "draw 3153 --map f -k 5 --mark 21 --mark UU -o faro.svg"
    )
)
@click.argument("item", metavar="OBJECT")
@click.option("--mark", "--pattern", multiple=True, metavar="STAT", help="Mark its occurrences.")
@click.option("--map", metavar="NAME", help="Show the image under this map too.")
@flags.on_option("The family, which tells the steps.")
@flags.k_option()
@click.option(
    "--format", type=click.Choice(["text", "svg", "tikz", "latex"]), help="By default, text."
)
@click.option("--latex", is_flag=True, help="The same as --format latex, or tikz.")
@flags.document_option
@click.option("-o", "--output", "file", metavar="FILE", help="Write to a .svg, .tex or .txt file.")
@flags.common_options
def draw(
    format: str | None, latex: bool, document: bool, file: str | None, as_json: bool, **options: Any
) -> None:
    """Draw a path or a word, in the terminal or as SVG or TikZ."""
    flags.require_at_most_one(json=as_json, output=file)
    format = flags.chosen_format(
        "latex" if format == "tikz" else format, latex=latex, document=document
    )
    if format == "latex":
        format = "tikz"
    if format is None:
        format = "text" if file is None else _format_of_file(file)
    target = (
        None if file is None else OutputFile(file, PICTURE, files_among(options["definitions"]))
    )
    picture = patlang.draw(**options)
    if format == "svg":
        text = picture.to_svg()
    elif format == "tikz":
        from patlang.output.document import latex_document

        text = latex_document(picture.to_tikz()) if document else picture.to_tikz()
    else:
        text = str(picture)
    say = streams.say_in_utf8 if format == "svg" else streams.say
    if target is not None:
        try:
            target.save(text)
        except PatlangError:
            say(text)  # A file that cannot be written must not cost the picture.
            raise
    elif as_json:
        streams.say_json({"format": format, "picture": text})
    else:
        say(text)


def _format_of_file(file: str) -> str:
    """The format of picture that the end of a file's name asks for."""
    _, extension = os.path.splitext(file.lower())
    if extension not in _FORMAT_OF_EXTENSION:
        fix = "end it in .svg, .tex or .txt, or use --format"
        raise PatlangError(f"{file} names no format", fix)
    return _FORMAT_OF_EXTENSION[extension]


@click.command(epilog=flags.examples("sample --on dyck -n 20 --count 3 --seed 1"))
@flags.on_option("The family to draw from.", required=True)
@click.option("-n", type=click.IntRange(0), required=True, metavar="N", help="The size.")
@flags.k_option()
@click.option("--count", type=click.IntRange(0), default=1, metavar="M", help="How many objects.")
@click.option("--seed", type=int, help="The same seed gives the same objects.")
@flags.common_options
def sample(as_json: bool, **options: Any) -> None:
    """Print uniform random objects of a size."""
    with streams.progress_bar() as progress:
        objects = patlang.sample(progress=progress, **options)
    if as_json:
        streams.say_json({"objects": objects})
    else:
        for path_or_word in objects:
            streams.say(spell(path_or_word))
