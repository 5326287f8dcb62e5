"""User text as LaTeX or markup that shows it and does nothing else. LaTeX comes out as ASCII."""

from __future__ import annotations

import html
import re
import unicodedata

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "varphi chi psi omega Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
)
_SIGNS = "le ge ne to mapsto leftrightarrow cdot times ast pm infty in sim approx equiv circ"


def _commands(characters: str, names: str) -> dict[str, str]:
    """For each character, the LaTeX command with the corresponding name."""
    return {char: f"\\{name} " for char, name in zip(characters, names.split(), strict=True)}


# The characters that LaTeX has in math mode.
_SYMBOLS = (
    _commands("αβγδεζηθικλμνξπρστφχψωΓΔΘΛΠΣΦΨΩ", _GREEK)
    | _commands("≤≥≠→↦↔·×∗±∞∈∼≈≡∘", _SIGNS)
    | {"−": "-", "<": "<", ">": ">", "|": "|", "\\": r"\backslash ", "⁺": "{}^+", "²": "{}^2"}
)
# The names that are typeset as Greek letters. A number after one is its subscript.
_GREEK_NAMES = {name.removeprefix("var"): f"\\{name} " for name in _GREEK.split()}
# How text mode writes each character that cannot stand for itself.
_TEXT = (
    {char: "\\" + char for char in "#$%&_{}"}
    # A bare [ or * that starts a table row would be read as an argument of the row break.
    | {char: f"{{{char}}}" for char in "[]*`"}
    | {char: f"${math.strip()}$" for char, math in _SYMBOLS.items()}
    | {"^": r"\^{}", "~": r"$\sim$", '"': "''", "“": "``", "”": "''", "‘": "{`}", "’": "'"}
    | {"–": r"\textendash{}", "—": r"\textemdash{}", "…": r"\ldots{}", "§": r"\S{}"}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"}
)
# The command for each combining accent.
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0306\u0308\u030a\u030b\u030c\u0327", "`'^~u\"rHvc", strict=True)
)
# A long run of digits or letters may be broken after each so many.
_RUN_LENGTH = 10
# MathJax leaves alone what is in an element of these classes: its version 2 knows the first.
NOT_MATHEMATICS = 'class="tex2jax_ignore mathjax_ignore"'


def printable(text: str) -> str:
    """`text` on one line, without the control characters that terminals obey and XML forbids."""
    return "".join(char if char.isprintable() else " " for char in text)


def markup_text(text: str) -> str:
    """`text` for HTML or SVG."""
    return html.escape(printable(text))


def notebook_html(markup: str) -> str:
    r"""What a notebook is given: in it, `$`, `\(`, `\[` and `\begin` start no formula."""
    return f"<div {NOT_MATHEMATICS}>{markup}</div>"


def html_block(text: str) -> str:
    """`text` as HTML, with its lines and its spaces kept."""
    return "<pre>{}</pre>".format("\n".join(map(markup_text, text.splitlines())))


def latex_text(text: str) -> str:
    """`text` in text mode. A character that plain LaTeX lacks is shown by its code point."""
    pieces = map(_latex_char, printable(unicodedata.normalize("NFC", text)))
    return re.sub("-(?=-)", "-{}", "".join(pieces))  # Two hyphens would fuse into a dash.


def _latex_char(char: str) -> str:
    if char in _TEXT or char.isascii():
        return _TEXT.get(char, char)
    decomposed = unicodedata.normalize("NFD", char)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"{{[U+{ord(char):04X}]}}"


def with_break_points(run: str, form: str = "{}") -> str:
    """A run of digits or letters in math mode, with places where a long one can leave its line."""
    pieces = (run[i : i + _RUN_LENGTH] for i in range(0, len(run), _RUN_LENGTH))
    return r"\allowbreak ".join(map(form.format, pieces))


def latex_symbol(text: str) -> str:
    """Any text in math mode: as the sign that it is, if LaTeX has that, and else as words."""
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    return rf"\textrm{{{latex_text(text)}}}"


def words_in_math(text: str) -> str:
    """A line of plain text in math mode, with only such commands as MathJax and KaTeX know."""
    signs = {char: "\\" + char for char in "#$%&_{}"} | {"^": r"{}^\wedge ", "~": r"{\sim}"}
    pieces = []
    for run in re.findall(r"[-A-Za-z0-9 ,.;:!?'()\[\]+*/=@]+|.", printable(text)):
        pieces.append(signs.get(run) or _SYMBOLS.get(run) or rf"\textrm{{{run}}}")
    return "".join(pieces)


def latex_name(name: str) -> str:
    """The name of a variable or a function, in math mode. A word is upright, and a letter not.

    The name of a Greek letter is that letter, so phi2 is φ with the subscript 2.
    """
    if numbered := re.fullmatch(r"([A-Za-z]+)_?([0-9]*)", name):
        stem, number = numbered.groups()
        is_capital = len(stem) == 1 and stem.isupper()
        if number and (is_capital or stem in _GREEK_NAMES):
            return f"{_GREEK_NAMES.get(stem, stem).strip()}_{{{number}}}"
    if name in _GREEK_NAMES:
        return _GREEK_NAMES[name]
    if not name.isascii() or not name.isidentifier():
        return latex_symbol(name)
    return name if len(name) == 1 and name != "_" else rf"\mathrm{{{latex_text(name)}}}"
