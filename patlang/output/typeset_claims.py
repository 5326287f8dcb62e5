"""Claims and statistics as LaTeX, for math mode.

A formula in a claim is typeset from its tree. Patterns, families and keywords are typeset token by
token from their canonical spelling, in which each sign has one meaning.
"""

from __future__ import annotations

import re

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.phrase import Phrase
from patlang.output.escape import latex_name, latex_symbol, latex_text, with_break_points
from patlang.output.typeset import typeset

# The characters of a formula that surely fit, unbroken, in a table's column of claims.
_ROOM = 44
_OPERATORS = {
    "<=": r"\le ",
    ">=": r"\ge ",
    "!=": r"\ne ",
    "->": r"\to ",
    "~": r"\sim ",
    ",": ",",
    "?": "{?}",
    "@": "@",
    # The braces keep it from making $$ with the dollar that ends the formula.
    "$": r"{\$}",
    "^": r"{^\wedge}",
}
_KEYWORDS = (
    "on|for|avoiding|where|refute|mod|and|from|onto|into|size|bijection|injection|equal|equinumerous"
    r"|satisfies|heights(?=\ of)|(?:of|in|at|after)(?=\ )"
)
_AFTER_STEP = r"(?<=[A-Z.)\]}])"
# The name of the group that matches is the kind of the token.
_TOKEN = re.compile(
    rf"""(?P<quoted>"[^"]*")
    |(?P<keyword>\ *\b(?:{_KEYWORDS})\b\ *)
    |(?P<subscript>(?<=[A-Z])_(?:k|\d+|\{{\d+\}}|\([<>!=\d mod]+\)))
    |(?P<look>(?<=\()\?<?[=!])
    |(?P<script>(?<=[a-z0-9])\^-1|(?<=[A-Za-z0-9.)\]}}])(?:\^|\*\*)(?:\d+|[+*]\??|[a-z](?![a-z]))
        |{_AFTER_STEP}(?:(?:\+|\*(?![a-z0-9])|\{{(?:\d+(?:,\d*)?|[a-z])\}})\??|\?))
    |(?P<times>\*)
    |(?P<dash>(?<=\d)-(?=\d))
    |(?P<steps>[A-Z]+)
    |(?P<name>[a-z]\w+)
    |(?P<plain>\d+|[-a-z()\[\]+=/.:;']|!(?!=))
    |(?P<space>\s+)
    |(?P<operator>[<>!]=|->|.)""",
    re.VERBOSE | re.ASCII | re.DOTALL,
)


def latex_claim(text: str, breaks: bool = True) -> str:
    r"""A statistic or a claim, without dollars. Only a `Phrase` can have formulas in it.

    With `breaks` it may run over lines. Leave them out for MathJax, which has no \allowbreak.
    """
    phrase = text if isinstance(text, Phrase) else Phrase(text.strip())
    room = _ROOM if breaks else None
    # Only in an asymptotic claim is pi the number, and not a product of two letters.
    names_of_pi = set(f.NAMES_OF_PI) - phrase.style.values if "~" in phrase else set()
    with_pi = dict.fromkeys(names_of_pi, f.PI)
    pieces = [
        _typeset_tokens(piece, breaks)
        if isinstance(piece, str)
        else typeset(f.substitute(piece, with_pi) if with_pi else piece, room, phrase.style)
        for piece in phrase.pieces
    ]
    latex = "".join(pieces).strip()
    # Two dollars with nothing between them would start a display.
    return latex if latex else "{}"


def in_math(text: str) -> str:
    """A pattern, a statistic or a claim, between dollars."""
    return f"${latex_claim(text)}$"


def _typeset_tokens(text: str, breaks: bool) -> str:
    """Text without formulas, typeset token by token."""
    pieces = []
    previous_kind = None
    for token in _TOKEN.finditer(text):
        if token.lastgroup == "script" and previous_kind == "script":
            pieces.append("{}")  # TeX refuses a double superscript.
        pieces.append(_typeset_token(token, breaks))
        previous_kind = token.lastgroup
    return "".join(pieces)


def _typeset_token(token: re.Match[str], breaks: bool) -> str:
    """The LaTeX of one match of `_TOKEN`."""
    text = token.group()
    may_break = r"\allowbreak " if breaks else ""
    match token.lastgroup:
        case "quoted":
            return rf"\textrm{{``{latex_text(text[1:-1])}''}}"
        case "keyword":
            lead = rf"\ {may_break.strip()}" if text[0] == " " else ""
            return rf"{lead}\textrm{{{text.strip()} }}"
        case "look":
            return rf"\texttt{{{text}}}"
        case "script":
            script = re.sub(r"^(\^|\*\*)", "", text).replace("{", r"\{").replace("}", r"\}")
            return f"^{{{script}}}"
        case "times":
            return r"\cdot "
        case "dash":
            return r"\textrm{-}"
        case "subscript":
            return "_{" + latex_claim(text[1:].strip("({})"), breaks=False) + "}"
        case "steps":
            return with_break_points(text, r"\mathit{{{}}}") if breaks else rf"\mathit{{{text}}}"
        case "name":
            return latex_name(text)
        case "plain" if text == "'":
            return "{}'"  # A prime is a superscript, and so could double one.
        case "plain":
            return with_break_points(text) if breaks else text
        case "space":
            # TeX spaces operators itself; only a factor needs setting off from the next.
            around = token.string[max(0, token.start() - 1) : token.end() + 1]
            return " " if set(around) & set("+-=<>~*,≤≥") else r"\,"
    sign = _OPERATORS[text] if text in _OPERATORS else latex_symbol(text)
    return sign + may_break if text in (",", "|") else sign
