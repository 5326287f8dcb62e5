"""A proof or a definition, written once and printed both for the terminal and for LaTeX.

`Prose` is a sequence of words, formulas and spaces, and a proof is a list of `Paragraph`s:

    [paragraph("For a prefix ", formula("p"), ", let"), display(formula("a"), sign("="), ...)]

A plain string is always words, and is escaped when it is printed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from patlang.output.escape import latex_text, printable
from patlang.output.typeset_claims import latex_claim

_LINE_WIDTH = 80
_INDENT = "    "
# A formula of this many characters may be broken at its spaces.
_SHORTEST_BREAKABLE_FORMULA = 55


@dataclass(frozen=True)
class InlineFormula:
    """A formula, as plain text and as math-mode LaTeX without the dollars."""

    text: str
    latex: str
    # The patterns that stand in it, and those whose number of occurrences it has, as in UU(w).
    # By these a proof knows which notation it has to explain.
    patterns: tuple[str, ...] = ()
    counted: tuple[str, ...] = ()


@dataclass(frozen=True)
class IversonBracket:
    """[statement], which is 1 if the statement is true and 0 if not. No line breaks inside it."""

    statement: Prose


class MathSpace(Enum):
    """A space between formulas. Plain text prints it, while LaTeX does its own spacing."""

    BREAKABLE = auto()
    UNBREAKABLE = auto()


_Piece: TypeAlias = str | InlineFormula | IversonBracket | MathSpace


@dataclass(frozen=True)
class Prose:
    """Words mixed with formulas. It is false if it is empty.

    Make one with `prose`, which sees to it that no string is empty or follows another.
    """

    pieces: tuple[_Piece, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.pieces)

    @property
    def has_bracket(self) -> bool:
        return any(isinstance(piece, IversonBracket) for piece in self.pieces)

    def formulas(self) -> Iterator[InlineFormula]:
        """Each formula in it, also within brackets."""
        for piece in self.pieces:
            if isinstance(piece, IversonBracket):
                yield from piece.statement.formulas()
            elif isinstance(piece, InlineFormula):
                yield piece

    def plain_text(self) -> str:
        """The text on one line."""
        return " ".join(_words(self))

    def latex(self) -> str:
        """The text as LaTeX, for running text."""
        return _latex(self)

    def sort_key(self) -> tuple[bool, list[str]]:
        """A key for alphabetical order, in which Iverson brackets come last."""
        texts = []
        for piece in self.pieces:
            if isinstance(piece, IversonBracket):
                _, inner_texts = piece.statement.sort_key()
                texts += inner_texts
            else:
                texts.append(Prose((piece,)).plain_text())
        return self.has_bracket, texts


class Paragraph(NamedTuple):
    """A paragraph of running text, or a displayed line."""

    content: Prose
    # 0 for running text, 1 for a display, and 2 for a display that belongs to another.
    depth: int = 0
    # Whether it only defines something, so that several proofs may share it.
    is_background: bool = False


def prose(*parts: Prose | _Piece) -> Prose:
    """The parts, one after another."""
    pieces: list[_Piece] = []
    for part in parts:
        for piece in part.pieces if isinstance(part, Prose) else (part,):
            if isinstance(piece, str) and pieces and isinstance(pieces[-1], str):
                pieces[-1] += piece
            elif piece != "":
                pieces.append(piece)
    return Prose(tuple(pieces))


def paragraph(*parts: Prose | str) -> Paragraph:
    return Paragraph(prose(*parts))


def background(*parts: Prose | str) -> Paragraph:
    """A paragraph of definitions, which need be given only once for several proofs."""
    return Paragraph(prose(*parts), is_background=True)


def display(*parts: Prose | str, depth: int = 1) -> Paragraph:
    """An indented line of its own, which belongs to the paragraph before it."""
    return Paragraph(prose(*parts), depth)


def formula(text: str, latex: str | None = None) -> Prose:
    """A formula. Without `latex`, it is a pattern, family or claim in its canonical spelling."""
    if latex is None:
        latex = latex_claim(text)
    return prose(InlineFormula(printable(text), latex))


def pattern_formula(pattern: str) -> Prose:
    """A pattern, whose signs the proof will explain."""
    return prose(InlineFormula(printable(pattern), latex_claim(pattern), patterns=(pattern,)))


def sign(symbol: str) -> Prose:
    """An operator or a relation, with its spaces. A line may break after it, and not before."""
    # The empty groups make TeX space it as it would between two operands.
    operator = formula(symbol, "{}" + symbol + "{}")
    return prose(MathSpace.UNBREAKABLE, operator, MathSpace.BREAKABLE)


def bracket(*statement: Prose | str) -> Prose:
    """The statement in an Iverson bracket."""
    return prose(IversonBracket(prose(*statement)))


def with_formulas(template: str) -> Prose:
    """A fixed text of ours in which formulas stand between dollars, as in "so $a = b$"."""
    parts: list[Prose | str] = []
    for position, part in enumerate(template.split("$")):
        is_formula = position % 2 == 1
        parts.append(formula(part) if is_formula else part)
    return prose(*parts)


def join(separator: Prose | _Piece, phrases: Iterable[Prose | str]) -> Prose:
    """The phrases, with the separator between each two."""
    parts: list[Prose | _Piece] = []
    for phrase in phrases:
        if parts:
            parts.append(separator)
        parts.append(phrase)
    return prose(*parts)


def english_list(phrases: Sequence[Prose | str], conjunction: str = "and") -> Prose:
    """One or more phrases, as in "a, b and c"."""
    *earlier, last = phrases
    if not earlier:
        return prose(last)
    return prose(join(", ", earlier), f" {conjunction} ", last)


def listed(phrases: Iterable[str], conjunction: str = "and") -> str:
    """`english_list` for phrases that are LaTeX already, and so must not be escaped."""
    *earlier, last = phrases
    return f"{', '.join(earlier)} {conjunction} {last}" if earlier else last


def as_text(paragraphs: Sequence[Paragraph]) -> str:
    """The paragraphs for a terminal."""
    lines: list[str] = []
    for content, depth, _ in paragraphs:
        if lines and depth == 0:
            lines.append("")
        lines += _fill_lines(_words(content), depth)
    return "\n".join(lines)


def _fill_lines(words: Iterable[str], depth: int) -> list[str]:
    """The words, with as many on each line as fit. The later lines of a display hang."""
    first_word, *later_words = words
    hanging_indent = _INDENT * (depth + 1) if depth else ""
    lines = [_INDENT * depth + first_word]
    for word in later_words:
        if len(lines[-1]) + 1 + len(word) <= _LINE_WIDTH:
            lines[-1] += " " + word
        elif word:
            lines.append(hanging_indent + word)
    return [line.rstrip(" ") for line in lines]


def _words(content: Prose) -> Iterator[str]:
    """The stretches of plain text between the spaces at which a line may break."""
    word = ""
    for piece in content.pieces:
        continuation, *new_words = _split_at_breaks(piece)
        word += continuation
        for new_word in new_words:
            yield word
            word = new_word
    yield word


def _split_at_breaks(piece: _Piece) -> list[str]:
    """The plain text of a piece, split at the spaces at which a line may break."""
    match piece:
        case str():
            return piece.split(" ")
        case InlineFormula(text):
            return [text] if len(text) < _SHORTEST_BREAKABLE_FORMULA else text.split(" ")
        case IversonBracket(statement):
            return [f"[{statement.plain_text()}]"]
        case MathSpace.BREAKABLE:
            return ["", ""]
        case MathSpace.UNBREAKABLE:
            return [" "]


def as_latex(paragraphs: Sequence[Paragraph]) -> str:
    """The paragraphs as LaTeX. A display is a paragraph too, so that a long sum can be broken."""
    blocks: list[str] = []
    for content, depth, _ in paragraphs:
        latex = _latex(content)
        if depth:
            margins = rf"\raggedright\leftskip={2 * depth}em\hangindent=2em"
            blocks.append(rf"{{\par\nobreak{margins}\noindent {latex}\par}}")
        elif blocks:
            blocks.append(rf"\par\smallskip\noindent {latex}")
        else:
            blocks.append(latex)
    return r"\sloppy " + "\n".join(blocks)


def _latex(content: Prose, space: str = " ") -> str:
    """The prose in text mode, with `space` between its words."""
    parts = []
    for piece in content.pieces:
        match piece:
            case str():
                parts.append(space.join(map(latex_text, piece.split(" "))))
            case InlineFormula(latex=latex):
                parts.append(f"${latex}$")
            case IversonBracket(statement):
                parts += [latex_text("["), _latex(statement, space="~"), latex_text("]")]
            case MathSpace.BREAKABLE:
                parts.append(r"\allowbreak{}")
    return "".join(parts)
