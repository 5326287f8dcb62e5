"""Running a Lark grammar on user text, and saying in plain words what is wrong with it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.parsers.lalr_analysis import Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser

from patlang.notation.parsing.parse_tables import cached_parser
from patlang.support.errors import PatlangError, Span, nearest, shorten
from patlang.support.limits import Limits
from patlang.support.spelling import LABEL, Spelling

_STARTS = {"statistic": ["sum", "sums"], "statement": ["statement", "sized", "side", "measure"]}
_CLOSER = {"(": ")", "[": "]", "{": "}"}

# What to call the things that must come next, most telling first.
_EXPECTED = {
    "ANY": "a pattern, a name or a number",
    "FUNCTION": "a number, a variable or a function such as sqrt",
    "->": "'->'",
    ":": "':'",
    "~": "'=' or '~'",
    "onto": "'onto' and a family",
    "into": "'into' and a family",
    "from": "'from' and a family",
    "=": "'='",
    "and": "'and' and a family",
    "WORD": "a name",
}
# By the character at fault, where a pattern could stand; and anywhere.
_PATTERN_HINTS = {
    "@": "write a height as @0, @(>=2), @(even) or @(1 mod 3)",
    "{": "write a run as U{2}, U{2,} or U{2,4}, and a power as U^3",
    "[": "write a choice of steps as [UF] or [^U]",
    "?": "? follows what is optional; a lookaround starts (?=, (?!, (?<= or (?<!",
    "*": "* follows what it repeats, as in (UD)*, or a coefficient, as in 2*UU",
    "+": "a run is attached to what it repeats, as in U+; a sum has spaces, as in UU + DD",
    "/": "coefficients are integers: multiply both sides",
}
_HINTS = {
    "\\": "write it without this command: of LaTeX, only the commonest are read",
    '"': 'a label is in quotes and ends with a colon: "peaks": UD = DU + 1',
    "<": "a claim is an equality; give a range as 'for n >= 1'",
    ">": "a claim is an equality; give a range as 'for n >= 1'",
}
# Common slips, by the text before the fault and the text from it on.
_SLIPS = [
    (r"\bcount\s*\([^=]*$", "[<>]|!=", "restrict the family: count = ... on dyck where UD >= 1"),
    (r"\bon\b", r"\.\s*$", "remove the full stop"),
    (r"\bon\b", r",\s*[nk]\b", "give the range after `for`: on dyck for n >= 1"),
    (r"\bon\s+\w+\s*$", r"(,|and\b)\s*\w", "name one family, and write a claim for each"),
    (r"\b(where|avoiding)\b(?!.*\bfor\b)", r"and\b", "separate conditions with commas"),
    (r"\d$", r"\.\d", "write a fraction, such as 3/2"),
    (r"=$", "=", "write a single ="),
    (r"\bwhere\b", "[<>]", "compare two things at a time: where UD >= 1, UD <= 2"),
    (r"\^[-\s]*(\w+|[({][^()]*[)}])\s*$", r"\^|\*\*", "write a^(b^c) or (a^b)^c"),
    (r"\bfor\b", "", "write a range as: for n >= 1, k = 2"),
    (r"^(?!\s*(map|let|family|formula)\b)[^:=~]*$", ":", _HINTS['"']),
    (r"^(?!\s*map\b)", r";\s*\S", "put each statement on a line of its own"),
    (
        r"^(?!\s*(equ|bij|inj|let|fam))[^=~(]*$",
        ",",
        "put several statistics in parentheses: (UU, DU)",
    ),
    (r"", r"\\sqrt\s*\[", "write a root as a power: a^(1/4)"),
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

    def tokens(self, token: Token) -> list[Token]:
        """What the parser is given for a token of the lexer."""
        return [token]

    def parse(self, grammar: str, start: str) -> Any:
        _check_brackets(self.spelt, self.limits)
        parser = _parser(grammar)
        state = parser.parse_interactive(self.spelt.text, start)
        try:
            for lexed in state.lexer_thread.lex(state.parser_state):  # type: ignore[no-untyped-call]
                for token in self.tokens(lexed):
                    state.feed_token(token)
            tree = state.feed_eof()  # type: ignore[no-untyped-call]
        except UnexpectedCharacters as error:
            at, found = error.pos_in_stream or 0, error.char
        except UnexpectedToken as error:
            ended = error.token.type == "$END"
            at, found = len(self.spelt.text) if ended else error.token.start_pos, str(error.token)
        else:
            return self.build(tree)
        raise _complaint(self.spelt, at, found, _accepted(parser, state))


def _accepted(parser: Lark, state: InteractiveParser) -> set[str]:
    """The terminals that can come next. The tables merge states, and so list more than these."""
    table = state.parser_state.parse_conf.states
    spellings = {t.name: t.pattern.value for t in parser.terminals if t.pattern.type == "str"}

    def fits(name: str) -> bool:
        stack = list(state.parser_state.state_stack)
        while name in table[stack[-1]]:
            action, rule = table[stack[-1]][name]
            if action is Shift:
                return True
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(table[stack[-1]][rule.origin.name][1])
        return name == "$END" and stack[-1] == state.parser_state.parse_conf.end_state

    names = ["$END", *(terminal.name for terminal in parser.terminals)]
    return {spellings.get(name) or name.rpartition("__")[2] for name in names if fits(name)}


@cache
def _parser(grammar: str) -> Lark:
    package = Path(__file__).parents[2]
    # The wheel has the grammars inside the package; a checkout has them beside it.
    folder = next(p for p in (package / "grammars", package.parent / "grammars") if p.is_dir())
    return cached_parser(folder / f"{grammar}.lark", _STARTS[grammar])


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
            fix = f"write '{wanted}' in its place, or add '{wanted}' where it is missing"
            raise PatlangError(f"expected '{wanted}' before '{match[0]}'", fix, here)
    if opened:
        last = opened[-1]
        fix = f"add '{_CLOSER[last[0]]}'"
        raise PatlangError(f"this '{last[0]}' is never closed", fix, spelt.span(*last.span()))


def _complaint(spelt: Spelling, at: int, found: str, accepted: set[str]) -> PatlangError:
    """`accepted` is what could have stood at `at`. There is no fix unless one is known to fit."""
    before, rest = spelt.text[max(0, at - 1000) : at], spelt.text[at : at + 1000]
    slip = next((fix for a, b, fix in _SLIPS if re.match(b, rest) and re.search(a, before)), None)
    hints = _HINTS | (_PATTERN_HINTS if accepted & {".", "?"} else {})
    names = accepted | {"ANY"} if "." in accepted else accepted
    # Once a term is complete another may follow, but that is seldom what is missing.
    if names & {"?", "TIMES", "POWER"}:
        names = names - {"ANY", "FUNCTION", "WORD"}
    wanted = next((words for name, words in _EXPECTED.items() if name in names), None)
    wanted = None if "$END" in accepted else wanted
    span = spelt.span(at, at + len(found))
    if not spelt.text.strip():
        return PatlangError("the text is empty", f"write {wanted}", span)
    if at >= len(spelt.text):
        if wanted == _EXPECTED["~"]:
            return PatlangError("a claim has two sides", "write it as in UU = DD on dyck", span)
        return PatlangError("the text ends too early", slip or (wanted and f"add {wanted}"), span)
    keywords = [name for name in accepted if name.isalpha() and name.islower()]
    fix = (
        (nearest(found, keywords) if found.isalpha() else None)
        or slip
        or hints.get(found[0])
        or (wanted and f"{wanted} must come here")
    )
    shown = shorten(found) if found.isprintable() else ascii(found)[1:-1]
    return PatlangError(f"'{shown}' cannot stand here", fix, span)
