"""Text with formulas in it, such as a claim, which keeps their trees for typesetting."""

from __future__ import annotations

from collections.abc import Iterable

from patlang.algebra.formulas.formula import PLAIN, Bracket, Formula, Style, spell

# Words, statistics and families are strings, in their canonical spelling.
Piece = str | Formula


class Phrase(str):
    """A string that remembers the `pieces` that it spells. No piece is itself a phrase."""

    pieces: tuple[Piece, ...]
    style: Style

    def __new__(cls, *parts: Piece, style: Style = PLAIN) -> Phrase:
        pieces: list[Piece] = []
        for part in parts:
            pieces += (piece for piece in pieces_of(part) if piece != "")
        texts = (piece if isinstance(piece, str) else spell(piece, style=style) for piece in pieces)
        phrase = super().__new__(cls, "".join(texts))
        phrase.pieces = tuple(pieces)
        phrase.style = style
        return phrase


def pieces_of(part: Piece) -> tuple[Piece, ...]:
    """The pieces of a phrase; anything else is one piece."""
    return part.pieces if isinstance(part, Phrase) else (part,)


def extend_phrase(text: str, *more: Piece) -> Phrase:
    """`text` and then `more`, in the style of `text`. Python's + would lose the trees."""
    return Phrase(text, *more, style=text.style if isinstance(text, Phrase) else PLAIN)


def join_phrases(separator: str, parts: Iterable[Piece]) -> Phrase:
    """The parts with `separator` between them, as `str.join` would, but keeping the trees."""
    pieces = [piece for part in parts for piece in (separator, part)]
    return Phrase(*pieces[1:])


def relation_phrase(relation: Bracket) -> Phrase:
    """The relation itself, without Iverson's brackets."""
    return Phrase(relation.left, f" {relation.relation} ", relation.right)
