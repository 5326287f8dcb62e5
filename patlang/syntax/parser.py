"""Running a Lark grammar on user text, and saying in plain words what is wrong with it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from patlang.errors import PatlangError, Span, nearest, shorten
from patlang.limits import Limits
from patlang.syntax.spelling import LABEL, Spelling

_STARTS = {"statistic": ["sum", "sums"], "statement": ["statement", "sized", "side"]}
_CLOSER = {"(": ")", "[": "]", "{": "}"}

# What to call the things that could have come next, most telling first.
_EXPECTED = {
    "ANY": "a pattern, a name or a number",
    "FUNCTION": "a number, a variable or a function such as sqrt",
    "__ARROW": "'->'",
    "COLON": "':'",
    "TILDE": "'=' or '~'",
    "ONTO": "'onto' and a family",
    "INTO": "'into' and a family",
    "FROM": "'from' and a family",
    "WORD": "a name",
}
_HINTS = {
    "@": "write a height as @0, @(>=2), @(even) or @(1 mod 3)",
    "{": "write a run as U{2}, U{2,} or U{2,4}, and a power as U^3",
    "[": "write a choice of steps as [UF] or [^U]",
    "?": "? follows what is optional; a lookaround starts (?=, (?!, (?<= or (?<!",
    "*": "* follows what it repeats, as in (UD)*, or a coefficient, as in 2*UU",
    "+": "a run is attached to what it repeats, as in U+; a sum has spaces, as in UU + DD",
    "\\": "of LaTeX, only font commands such as \\mathbf, spacing and alignment are read",
    "/": "coefficients are integers: multiply both sides",
    '"': 'a label is in quotes and ends with a colon: "peaks": UD = DU + 1',
    "and": "separate conditions with commas",
    "<": "a claim is an equality; give a range as 'for n >= 1'",
    ">": "a claim is an equality; give a range as 'for n >= 1'",
}
# Common slips, by the text before the fault and the text from it on.
_SLIPS = [
    (r"(binom|\bC)\s*\([^()]*$", ",", "write binomial(n, k)"),
    (r"\bon\b", r"\.\s*$", "remove the full stop"),
    (r"\bon\b", r",\s*[nk]\b", "give the range after `for`: on dyck for n >= 1"),
    (r"\bwhere\b", "[<>]", "compare two things at a time: where UD >= 1, UD <= 2"),
    (r"\bfor\b", "", "write a range as: for n >= 1, k = 2"),
    (r"^(?!\s*map\b)[^:=~]*$", ":", _HINTS['"']),
    (r"^(?!\s*map\b)", ";", "put each statement on a line of its own"),
    (r"^[^=~(]*$", ",", "put several statistics in parentheses: (UU, DU)"),
    (r"[\w)]$", "!(?!=)", "write factorial(n)"),
    (r"\d\s+$", r"\d", "separate terms with commas, and write a product with *"),
    (r"^(?!\s*map\b).*\bon\s+\w+\s+$", r"\w", "go on with avoiding, where or for; or remove it"),
]


class Builder:
    """Turns a parse tree into our own. A method for each rule takes the children, already built."""

    def __init__(self, spelt: Spelling, limits: Limits) -> None:
        self.spelt = spelt
        self.limits = limits

    def span(self, token: Token) -> Span:
        return self.spelt.span(token.start_pos or 0, token.end_pos or 0)

    def build(self, node: Any) -> Any:
        if not isinstance(node, Tree):
            return node
        # A rule imported from another grammar has that grammar's name in front.
        method: Callable[..., Any] = getattr(self, node.data.rpartition("__")[2])
        children = [self.build(child) for child in node.children]
        meta = node.meta
        span = self.spelt.source if meta.empty else self.spelt.span(meta.start_pos, meta.end_pos)
        return method(span, *children)

    def parse(self, grammar: str, start: str) -> Any:
        _check_brackets(self.spelt, self.limits)
        parser = _parser(grammar)
        try:
            tree = parser.parse(self.spelt.text, start)
        except UnexpectedCharacters as error:
            at = error.pos_in_stream or 0
            raise _complaint(self.spelt, parser, at, error.char, error.allowed) from None
        except UnexpectedToken as error:
            ended = error.token.type == "$END"
            at = len(self.spelt.text) if ended else error.token.start_pos
            raise _complaint(self.spelt, parser, at, str(error.token), error.expected) from None
        return self.build(tree)


@cache
def _parser(grammar: str) -> Lark:
    package = Path(__file__).parent.parent
    # The wheel has the grammars inside the package; a checkout has them beside it.
    folder = next(p for p in (package / "grammars", package.parent / "grammars") if p.is_dir())
    path = str(folder / f"{grammar}.lark")
    return Lark.open(path, parser="lalr", start=_STARTS[grammar], propagate_positions=True)


def _check_brackets(spelt: Spelling, limits: Limits) -> None:
    label = re.match(LABEL, spelt.text)
    opened: list[re.Match[str]] = []
    for match in re.compile(r"[][(){}]").finditer(spelt.text, label.end() if label else 0):
        here = spelt.span(*match.span())
        if match[0] in _CLOSER:
            opened.append(match)
            limits.require("nesting", len(opened), "parentheses are nested too deeply", here)
        elif not opened:
            raise PatlangError(f"this '{match[0]}' closes nothing", "remove it, or open it", here)
        elif (wanted := _CLOSER[opened.pop()[0]]) != match[0]:
            raise PatlangError(f"expected '{wanted}' before '{match[0]}'", f"add '{wanted}'", here)
    if opened:
        last = opened[-1]
        fix = f"add '{_CLOSER[last[0]]}'"
        raise PatlangError(f"this '{last[0]}' is never closed", fix, spelt.span(*last.span()))


def _complaint(
    spelt: Spelling, parser: Lark, at: int, found: str, expected: set[str]
) -> PatlangError:
    literals = {t.name: t.pattern.value for t in parser.terminals if t.pattern.type == "str"}
    names = {name.rpartition("__")[2] for name in expected}
    names |= {"__ARROW"} if any(literals.get(name) == "->" for name in expected) else set()
    names |= {"ANY"} if {"OPEN", "WORD"} <= names else set()
    # Once a term is complete another may follow, but that is seldom what is missing.
    if "OPTIONAL" in names or "TIMES" in names:
        names -= {"ANY", "FUNCTION", "WORD"}
    # The parser's tables merge states, and so offer these where they cannot stand.
    before, rest = spelt.text[:at], spelt.text[at:]
    names -= set() if re.match(r"\s*map\b", before) else {"__ARROW"}
    names -= {"TILDE"} if re.search("(?<![?<])[=~]", before) else set()
    slip = next((fix for a, b, fix in _SLIPS if re.match(b, rest) and re.search(a, before)), None)
    wanted = next((words for name, words in _EXPECTED.items() if name in names), None)
    span = spelt.span(at, at + len(found))
    if not spelt.text.strip():
        return PatlangError("the text is empty", f"write {wanted}", span)
    if at >= len(spelt.text):
        if wanted == _EXPECTED["TILDE"]:
            return PatlangError("a claim has two sides", "write it as in UU = DD on dyck", span)
        fix = slip or f"add {wanted or 'what is missing'}"
        return PatlangError("the text ends too early", fix, span)
    keywords = [literals[name] for name in expected if literals.get(name, "").isalpha()]
    fix = (
        (nearest(found, keywords) if found.isalpha() else None)
        or slip
        or _HINTS.get(found)
        or _HINTS.get(found[0])
        or (f"put {wanted} here" if wanted else "remove it")
    )
    shown = shorten(found) if found.isprintable() else ascii(found)[1:-1]
    return PatlangError(f"'{shown}' cannot stand here", fix, span)
