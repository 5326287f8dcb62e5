"""The text of a proof, written once for the terminal and for LaTeX.

A paragraph is a string. A formula in it has both its spellings, between control characters that no
user's text keeps. A paragraph that starts with a tab is displayed.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction

from patlang.algebra.formulas import formula as f
from patlang.output.escape import latex_text, printable
from patlang.output.typeset import typeset
from patlang.output.typeset_claims import latex_claim
from patlang.support.errors import NotApplicableError

_FORMULA = re.compile("\1(.*?)\2(.*?)\3")
_BREAKS = {4: r"\allowbreak{}", 6: "~"}
# About two pages. No one checks more than that with a pencil.
_LONGEST = 7_000
# A longer formula may be broken across lines.
_WIDEST = 110
# The characters of a fraction or a root that fit a line.
_ROOM = 80
# As on paper, factors stand side by side.
_STYLE = f.Style(times=" ")
_GLOSSARY = {
    r"\+(?!\?)": "$X+$ is a run of one or more $X$ that cannot be extended",
    r"\*(?!\?)": "$X*$ is a run of $X$, perhaps empty, that cannot be extended",
    r"\}(?!\?)": "$X{2,4}$ is a run of 2 to 4 $X$ that cannot be extended",
    r"[+*}]\?": "a ? after a run lifts that condition, so that $X*?$ is any number of $X$",
    r"\(\?[=!]": "$(?=X)$ says that an $X$ starts here, and $(?!X)$ that none does",
    r"\(\?<": "$(?<=X)$ says that an $X$ ends here, and $(?<!X)$ that none does",
    r"@": "$@$ tests the height at that point",
    r"(?<![A-Z)[])\^|\$": "$^$ and $£$ are the start and the end of the path",
    r"\S\.|\.\S": "a dot is any step",
}


def too_long(why: str = "it has too many cases to follow by hand") -> NotApplicableError:
    return NotApplicableError(why)


def formula(text: str, latex: str | None = None) -> str:
    """Without `latex`, the text is a pattern, a family or a claim in its canonical spelling."""
    return f"\1{printable(text)}\2{latex_claim(text) if latex is None else latex}\3"


def sign(symbol: str) -> str:
    """A line may break after it (\\4), and not before (\\5)."""
    return f"\5{formula(symbol, '{}' + symbol + '{}')}\4"


def combination(terms: Iterable[tuple[Fraction | int, str]], tidy: bool = True) -> str:
    """A sum of multiples of things, of which the empty one is the number 1."""
    text = ""
    for coefficient, thing in sorted(terms, key=lambda term: tidy and term[0] < 0):
        if coefficient:
            number = f.rational(abs(Fraction(coefficient)))
            size = formula(f.spell(number), typeset(number) + r"\," * bool(thing))
            text += sign("+-"[coefficient < 0]) if text else formula("-") * (coefficient < 0)
            text += thing if thing and abs(coefficient) == 1 else size + "\5" * bool(thing) + thing
    return text or formula("0")


def power(base: str, exponent: str) -> str:
    """The exponent is made of formulas alone."""
    text = _FORMULA.sub(r"\1", exponent).translate({4: " ", 5: " "})
    latex = "".join(own for _, own in _FORMULA.findall(exponent))
    return formula(f"{base}^({text})" if " " in text else f"{base}^{text}", f"{base}^{{{latex}}}")


def mathematics(tree: f.Formula) -> str:
    """A formula, in pieces that a line can hold: one for each term, if it is a sum."""
    if isinstance(tree, f.Addition):
        terms = ((c, _term(term, c)) for c, term in tree.terms)
        return combination(terms, tidy=False)
    latex = typeset(tree, _ROOM)
    return formula(f.spell(tree, style=_STYLE), r"\displaystyle " * (r"\frac" in latex) + latex)


def _term(term: f.Formula, sign: int) -> str:
    """A sum that is added needs no parentheses, but one that is subtracted does."""
    if not isinstance(term, f.Addition):
        return mathematics(term)
    if sign > 0 and term.terms[0][0] > 0:
        return mathematics(term)
    return formula("(") + mathematics(term) + formula(")")


def listed(things: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(things[:-1]), things[-1]]))


def worded(text: str) -> str:
    """A fixed text of ours, in which formulas stand between dollars, and £ for a dollar."""
    pieces = enumerate(text.split("$"))
    return "".join(formula(own.replace("£", "$")) if i % 2 else own for i, own in pieces)


def bracket(statement: str) -> str:
    """Iverson's bracket. A line does not break inside it."""
    return f"[{statement}]".replace(" ", "\6")


def notation(path: str, patterns: Iterable[str]) -> str:
    """How a proof writes its quantities, and what the signs in these patterns mean."""
    spelt = " ".join(patterns)
    entries = [meaning for uses, meaning in _GLOSSARY.items() if re.search(uses, spelt)]
    if not any("extended" in own for own in entries):
        entries = [
            own.replace("a ? after a run lifts that condition, so that ", "") for own in entries
        ]
    text = (
        f"Write $X({path})$ for the number of occurrences of $X$ in ${path}$, and {bracket('$S$')} "
    )
    text += "for 1 if $S$ is true and 0 if not."
    return worded(text + (f" In a pattern, {'; '.join(entries)}." if entries else ""))


def _tied(found: re.Match[str]) -> str:
    return found[1].replace(" ", "\5") if len(found[1]) < _WIDEST // 2 else found[1]


def as_text(paragraphs: Sequence[str]) -> str:
    lines: list[str] = []
    for paragraph in paragraphs:
        indent = "    " * paragraph.count("\t")
        text = _FORMULA.sub(_tied, paragraph).replace("\4", " ")
        wrapper = textwrap.TextWrapper(80, indent, indent and f"{indent}    ")
        wrapper.break_long_words = wrapper.break_on_hyphens = False
        lines += [""] * (bool(lines) and not indent) + wrapper.wrap(text.lstrip("\t"))
    if len(whole := "\n".join(lines).translate({5: " ", 6: " "})) > _LONGEST:
        raise too_long()
    return whole


def as_latex(paragraphs: Sequence[str]) -> str:
    """A display is a paragraph too, so that a long sum is broken between its terms."""
    blocks = []
    for paragraph in paragraphs:
        # The pieces are words, a formula's plain spelling, its LaTeX, words, and so on.
        pieces = _FORMULA.split(paragraph.lstrip("\t").replace("\5", ""))
        text = "".join(
            re.sub("[^\4\6]+", lambda own: latex_text(own[0]), words).translate(_BREAKS)
            + (f"${latex}$" if latex else "").replace("\6", " ")
            for words, latex in zip(pieces[::3], [*pieces[2::3], ""], strict=True)
        )
        if depth := paragraph.count("\t"):
            margins = rf"\raggedright\leftskip={2 * depth}em\hangindent=2em"
            blocks.append(rf"{{\par\nobreak{margins}\noindent {text}\par}}")
        else:
            blocks.append(r"\par\smallskip\noindent " * bool(blocks) + text)
    return r"\sloppy " + "\n".join(blocks)
