"""LaTeX and Unicode spellings, rewritten to the plain one that the grammars read."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from patlang.support.errors import PatlangError, Span, warn

# The quoted label in front of a claim, with its colon.
LABEL = r"""\s*["'“„”‘‚’«][^\n]*?["'”“’‘»]\s*:"""

_UNICODE_SIGNS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("·×⋅", " *"),
    **{"∗": "*", "⁺": "^+", "≥": ">=", "≤": "<=", "⩾": ">=", "⩽": "<=", "≠": "!=", "∼": "~"},
    **{"→": "->", "↦": "->", "…": "...", "√": "sqrt", "\ufeff": "", "\u200b": ""},
    **{"⌊": " floor(", "⌋": ")", "⌈": " ceil(", "⌉": ")", "÷": "/", "⁄": "/", "⋯": "..."},
}
_LATEX_MACROS = {
    **{"cdot": " *", "times": " *", "ast": "*", "sim": " ~ ", "to": "->", "mapsto": "->"},
    **{"ge": ">=", "geq": ">=", "le": "<=", "leq": "<=", "ne": "!=", "neq": "!="},
    **{"sqrt": " sqrt", "lfloor": " floor(", "rfloor": ")", "lceil": " ceil(", "rceil": ")"},
    **{"dots": "...", "ldots": "...", "epsilon": "ε", "varepsilon": "ε", "cdots": "..."},
    **dict.fromkeys(["dfrac", "tfrac", "cfrac"], "\\frac"),
    **dict.fromkeys(["dbinom", "tbinom"], "\\binom"),
    **{"div": "/", "geqslant": ">=", "leqslant": "<=", "displaystyle": " ", "textstyle": " "},
    **{big + end: " " for big in ("big", "Big", "bigg", "Bigg") for end in ("", "l", "r")},
    **dict.fromkeys(["left", "right", "quad", "qquad", "nonumber", "notag"], " "),
    **dict.fromkeys(["begingroup", "endgroup", "allowdisplaybreaks"], " "),
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵏᵖ⁺⁻", "0123456789nkp+-")
_FONT = r"\\(?:m|bb|bm|mathbf|mathrm|mathit|mathsf|mathtt|boldsymbol|text|textbf|texttt|mbox)"
# Text with braces nested at most one deep, and a group in braces with one level more.
_BRACED = r"(?:[^{}]|\{[^{}]*\})*"
_GROUP = rf"\{{(?:[^{{}}]|\{{{_BRACED}\}})*\}}"


@dataclass(frozen=True)
class Spelling:
    """Text in the plain spelling, which knows where each character was in what the user wrote."""

    source: Span
    text: str
    origins: Sequence[int]  # For each character of `text`, its index in the source's text.

    def span(self, start: int, end: int) -> Span:
        """The stretch of the user's text from which `text[start:end]` came."""
        if start >= len(self.text):
            stop = self.origins[len(self.text.rstrip()) - 1] + 1 if self.text.strip() else 0
            return self.source._replace(start=stop, end=stop)
        return self.source._replace(
            start=self.origins[start], end=self.origins[max(start, end - 1)] + 1
        )

    def edit(self, pattern: str, *replacements: str | Callable[[str], str]) -> Spelling:
        """Replace group i of every match by `replacements[i - 1]`. The label is left alone."""
        label = re.match(LABEL, self.text)
        pieces: list[str] = []
        origins: list[int] = []
        copied_up_to = 0
        for match in re.compile(pattern).finditer(self.text, label.end() if label else 0):
            for group, replacement in enumerate(replacements, 1):
                start, end = match.span(group)
                text = replacement if isinstance(replacement, str) else replacement(match[group])
                pieces += [self.text[copied_up_to:start], text]
                origins += self.origins[copied_up_to:start]
                origins += [self.origins[min(start, len(self.text) - 1)]] * len(text)
                copied_up_to = end
        if not pieces:
            return self
        origins += self.origins[copied_up_to:]
        return Spelling(self.source, "".join(pieces) + self.text[copied_up_to:], origins)


def plain_spelling(source: Span) -> Spelling:
    """The text in the plain spelling: without comments, Unicode signs or LaTeX."""
    spelling = Spelling(source, source.text, range(len(source.text)))
    if "#" in spelling.text or "%" in spelling.text:
        spelling = spelling.edit(r"(?m)(#.*|^\s*%.*|(?<=\\\\)\s*%.*)", "")
    if not spelling.text.isascii():
        spelling = _without_unicode(spelling)
    if "$" in spelling.text:
        # A $ in front of a term cannot be the end of the path, so it opens mathematics.
        dollars = r"(?:^|(?<=[=~:,+-]\s)|(?<=:))\s*(\$+)[^$]+\$??(\$+(?:[.,]\s*\Z)?)"
        spelling = spelling.edit(dollars, "", " ")
    if "\\" in spelling.text or "&" in spelling.text:
        spelling = _without_latex(spelling)
    if "+" in spelling.text:
        spelling = _with_sums_spaced(spelling.edit(r"(\^\{[+]\})", "^+"))
    if "*}" in spelling.text:
        spelling = spelling.edit(r"(\^\{[*]\})", "^*")
    return spelling


def _without_unicode(spelling: Spelling) -> Spelling:
    """The text with superscripts, roots and other known signs written in ASCII."""
    spelling = spelling.edit(r"(⁻?[⁰¹²³⁴-⁹ⁿᵏᵖ]+(?:[⁺⁻][⁰¹²³⁴-⁹ⁿᵏᵖ]+)*)", _superscript_as_power)
    spelling = spelling.edit(r"√\s*(\d+|[a-z](?!\())(?![\w!])", "({})".format)
    return spelling.edit(r"([^\x00-\x7f])", lambda sign: _UNICODE_SIGNS.get(sign, sign))


def _with_sums_spaced(spelling: Spelling) -> Spelling:
    """The text with a space before each `+` that must be a sum, and not a run as in `U+`.

    There is no run of a number, of n or of k, and no run is followed by a number.
    """
    spelling = spelling.edit(r"(?:(?<![\^\w])(?:\d+|n|k|length)|(?<!@)\([\d-]+\))()\+", " ")
    return spelling.edit(r"(?<=[^\s^])()\+\d", " ")


def _superscript_as_power(superscript: str) -> str:
    """A Unicode superscript with a caret: `²` becomes `^2`, and `ⁿ⁺¹` becomes `^(n+1)`."""
    text = superscript.translate(_SUPERSCRIPTS)
    return f"^{text}" if text.isdigit() else f"^({text})"


def require_one_equation_a_line(source: Span) -> None:
    """Refuse a line with two equations.

    Once LaTeX's separators are gone, `A = B & C = D` would be read as `A = BC = D`.
    """
    separator = r"[^\s=&+\-\\][ \t]*(\\\\|&|\\q?quad\b)(?:[ \t&]|\\q?quad\b)*+"
    second = re.compile(separator + r"(?![+=%-]|\\phantom|(?:on|for)\b)[^=\n]+=")
    for line in re.finditer(r"(?m)^[^#%=\n]*=[^#\n]*", source.text):
        first_equals = line.start() + line[0].index("=")
        match = second.search(source.text, first_equals, line.end())
        if match:
            span = source._replace(start=match.start(1), end=match.end(1))
            raise PatlangError("a second equation begins here", "put it on a line of its own", span)


def check_lost_notation(source: Span) -> None:
    """Refuse or warn of notation whose meaning the plain spelling would lose.

    That is a floor closed by a ceiling, for the nearest integer, and a font used as an exponent.
    """
    text = re.sub(rf"\A{LABEL}|#.*", "", source.text)
    signs = re.findall(r"[⌊⌋⌈⌉]|\\[lr](?:floor|ceil)", text)
    open_is_floor = []
    for sign in signs:
        is_floor = sign in "⌊⌋" or sign.endswith("floor")
        if sign in "⌊⌈" or sign.startswith("\\l"):
            open_is_floor.append(is_floor)
        elif open_is_floor and open_is_floor.pop() != is_floor:
            cause = f"{sign} closes a {'ceiling' if is_floor else 'floor'}"
            fix = "write floor(a + 1/2) for the nearest integer"
            if not sign.isascii():
                raise PatlangError(cause, fix, source)
            warn(f"{cause}: {fix}", source)
    if re.search(rf"\^\s*{_FONT}\s*\{{(?!\d+\}})[^{{}}]{{2}}", text):
        warn("a font does not group an exponent: write ^{...} around it", source)


def _without_latex(spelling: Spelling) -> Spelling:
    """The text with LaTeX's layout and fonts removed, and its known macros spelled plainly."""
    return _with_plain_macros(_without_fonts(_without_layout(spelling)))


def _without_layout(spelling: Spelling) -> Spelling:
    """The text without LaTeX's environments, labels, alignment and spacing."""
    spelling = spelling.edit(r"(\\(?:begin|end|phantom|label|tag)\{[^{}]*\}|\\[\[\]()])", " ")
    # The punctuation of a displayed equation, and then its alignment.
    spelling = spelling.edit(r"(?<!\.)([,.])\s*(?:\\\\|$)", " ")
    spelling = spelling.edit(r"(\\\\(?:\[\w*\])?|&|\\[;,:! ])", " ")
    return spelling.edit(r"(?<![\^\d{])\d+(~)\\", " ")


def _without_fonts(spelling: Spelling) -> Spelling:
    """The text without LaTeX's fonts and hats, but with what they enclose."""
    spelling = spelling.edit(r"(\\mbox\{-\})", "-")
    spelling = spelling.edit(r"(\\(?:mc|hat)\s*\{)\s*\d\d+\s*(\})", " ", "*1 ")
    spelling = spelling.edit(rf"(\\(?:mc|hat)\s*\{{){_BRACED}(\}})", " ", " ")
    spelling = spelling.edit(rf"({_FONT}\s*\{{)\s*\d[\d-]+\s*(\}})", "(", ")")
    for _ in range(2):  # \bm{\mathrm{..}}
        spelling = spelling.edit(rf"{_FONT}\s*\{{{_BRACED}\}}()\+", " ")
        spelling = spelling.edit(rf"({_FONT}\s*\{{){_BRACED}(\}})", "", "")
    return spelling.edit(r"(\\(?:m|mc|hat)(?![A-Za-z]))", " ")


def _with_plain_macros(spelling: Spelling) -> Spelling:
    """The text with known macros replaced, and the arguments of the rest in braces."""
    spelling = spelling.edit(r"(\\)[{}]", "")
    # An argument of one character needs no braces: \frac12, \binom{2n}n, \sqrt x.
    spelling = spelling.edit(
        r"\\(?:[dtc]?frac|[dt]?binom|sqrt)(?![A-Za-z])\s*(\w)", "{{{}}}".format
    )
    second = r"\\(?:[dtc]?frac|[dt]?binom)\s*" + _GROUP + r"\s*(\w)"
    for _ in range(2):  # One may stand in the first argument of another.
        spelling = spelling.edit(second, "{{{}}}".format)
    # \sqrt[3]{x} is left to be refused: without its backslash it would be sqrt(3) x.
    spelling = spelling.edit(
        r"(\\(?!sqrt\s*\[)[A-Za-z]+)", lambda macro: _LATEX_MACROS.get(macro[1:], macro)
    )
    # A sum broken across lines repeats its sign.
    return spelling.edit(r"\s\+[^\S\n]*\n\s*(\+)", " ").edit(r"\s-[^\S\n]*\n\s*(-)", " ")
