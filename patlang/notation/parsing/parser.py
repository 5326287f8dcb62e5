"""Running a Lark grammar on user text, and saying in plain words what is wrong with it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.parsers.lalr_analysis import Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser

from patlang.notation.parsing.foreign_permutations import advise_on_permutations
from patlang.notation.parsing.parse_tables import cached_parser
from patlang.support.errors import PatlangError, Span, did_you_mean, shorten
from patlang.support.limits import Limits
from patlang.support.spelling import LABEL, Spelling

_START_RULES = {
    "statistic": ["sum", "sums"],
    "statement": ["statement", "relation_statement", "sized", "side", "measure", "formula"],
}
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
# So many characters on each side of a fault are searched for a common slip.
_CONTEXT_LENGTH = 1000


class _Slip(NamedTuple):
    """A common mistake, known by regexes for the text before the fault and the text from it on."""

    before: str
    after: str
    fix: str


_SLIPS = [
    _Slip(
        r"\bwhere\s[^=]*=\s*\S*(count|popularity|avoidance|mean|variance)\b.*$",
        r"on\b",
        "put the family in parentheses: count on (F where involution) = ...",
    ),
    _Slip(
        r"\bcount\s*\([-+n\d\s]+$",
        r"\)",
        "write (n + 1) count for a product, or count on F size n + 1 for another size",
    ),
    _Slip(r"[Ss]um_?\{[^{}]*$", "[<>,]", "give both bounds of the sum, as in Sum_{j=0..n}"),
    _Slip(
        r"\bcount\s*\([^=]*$", "[<>]|!=", "restrict the family: count = ... on dyck where UD >= 1"
    ),
    _Slip(r"\bon\b", r"\.\s*$", "remove the full stop"),
    _Slip(r"\bon\b", r",\s*[nk]\b", "give the range after `for`: on dyck for n >= 1"),
    _Slip(r"\bon\s+\w+\s*$", r"(,|and\b)\s*\w", "name one family, and write a claim for each"),
    _Slip(r"\b(where|avoiding)\b(?!.*\bfor\b)", r"and\b", "separate conditions with commas"),
    _Slip(r"\d$", r"\.\d", "write a fraction, such as 3/2"),
    _Slip(r"=$", "=", "write a single ="),
    _Slip(
        r"\b(count|popularity|avoidance|mean|variance)\b[^~]*~(?!.*\b(on|for|where)\b)",
        "=",
        "write ~ between all the formulas of an asymptotic claim",
    ),
    _Slip(r"\bwhere\b", "[<>]", "compare two things at a time: where UD >= 1, UD <= 2"),
    _Slip(r"\^[-\s]*(\w+|[({][^()]*[)}])\s*$", r"\^|\*\*", "write a^(b^c) or (a^b)^c"),
    _Slip(r"\bfor\b", "", "write a range as: for n >= 1, k = 2"),
    _Slip(r"^(?!\s*(map|let|family|formula)\b)[^:=~]*$", ":", _HINTS['"']),
    _Slip(r"^(?!\s*map\b)", r";\s*\S", "put each statement on a line of its own"),
    _Slip(
        r"^(?!\s*(equ|bij|inj|let|fam))[^=~(]*$",
        ",",
        "put several statistics in parentheses: (UU, DU)",
    ),
    _Slip(r"", r"\\sqrt\s*\[", "write a root as a power: a^(1/4)"),
    _Slip(
        r"^(?!\s*map\b).*\bon\s+\w+\s+$", r"\w", "go on with avoiding, where or for; or remove it"
    ),
]


class TreeBuilder:
    """Parses a text, and turns Lark's parse tree into a syntax tree.

    A subclass has a method for each rule of its grammar, named after the rule. That method takes
    the place of the rule's text, and its children, which are already built.
    """

    def __init__(self, spelt: Spelling, limits: Limits) -> None:
        self.spelt = spelt
        self.limits = limits

    def span(self, token: Token) -> Span:
        """The place of a token in the text as the user typed it."""
        return self.spelt.span(token.start_pos or 0, token.end_pos or 0)

    def build(self, node: Any) -> Any:
        """The syntax tree of a node of Lark's tree. A token stays as it is."""
        if not isinstance(node, Tree):
            return node
        # A rule imported from another grammar has that grammar's name in front.
        method: Callable[..., Any] = getattr(self, node.data.rpartition("__")[2])
        children = [self.build(child) for child in node.children]
        meta = node.meta
        span = self.spelt.source if meta.empty else self.spelt.span(meta.start_pos, meta.end_pos)
        return method(span, *children)

    def tokens(self, token: Token) -> list[Token]:
        """What the parser is given for a token of the lexer.

        The lexer goes on where the last of them ends, so it reads again what they leave over.
        """
        return [token]

    def can_take(self, terminal: str) -> bool:
        """Whether a terminal could stand in place of the token that `tokens` was asked about."""
        return terminal in _accepted_terminals(self._lark, self._state)

    def parse(self, grammar: str, start: str) -> Any:
        """The syntax tree of the whole text, as the rule `start` of the named grammar."""
        _check_brackets(self.spelt, self.limits)
        parser = self._lark = _parser(grammar)
        state = self._state = parser.parse_interactive(self.spelt.text, start)
        cursor = state.lexer_thread.state.line_ctr  # type: ignore[union-attr]
        try:
            for lexed in state.lexer_thread.lex(state.parser_state):  # type: ignore[no-untyped-call]
                for token in self.tokens(lexed):
                    state.feed_token(token)
                    cursor.char_pos = token.end_pos
            tree = state.feed_eof()  # type: ignore[no-untyped-call]
        except UnexpectedCharacters as error:
            position = error.pos_in_stream or 0
            offending = error.char
        except UnexpectedToken as error:
            ended = error.token.type == "$END"
            position = len(self.spelt.text) if ended else error.token.start_pos
            offending = str(error.token)
        else:
            return self.build(tree)
        raise _syntax_error(self.spelt, position, offending, _accepted_terminals(parser, state))


def start_of_token(token: Token, terminal: str, length: int) -> Token:
    """The first characters of a token, as one of this terminal."""
    start = token.start_pos or 0
    return Token(terminal, token[:length], start_pos=start, end_pos=start + length)


def _accepted_terminals(parser: Lark, state: InteractiveParser) -> set[str]:
    """The terminals that can come next. The tables merge states, and so list more than these."""
    table = state.parser_state.parse_conf.states
    spellings = {
        terminal.name: terminal.pattern.value
        for terminal in parser.terminals
        if terminal.pattern.type == "str"
    }

    def fits(name: str) -> bool:
        """Whether the terminal is shifted, once the reductions it calls for are made on a copy."""
        stack = list(state.parser_state.state_stack)
        while name in table[stack[-1]]:
            action, rule = table[stack[-1]][name]
            if action is Shift:
                return True
            del stack[len(stack) - len(rule.expansion) :]
            _, next_state = table[stack[-1]][rule.origin.name]
            stack.append(next_state)
        return name == "$END" and stack[-1] == state.parser_state.parse_conf.end_state

    names = ["$END", *(terminal.name for terminal in parser.terminals)]
    return {spellings.get(name) or name.rpartition("__")[2] for name in names if fits(name)}


@cache
def _parser(grammar: str) -> Lark:
    """The parser of the grammar with this name."""
    package = Path(__file__).parents[2]
    # The wheel has the grammars inside the package; a checkout has them beside it.
    folder = next(
        place for place in (package / "grammars", package.parent / "grammars") if place.is_dir()
    )
    return cached_parser(folder / f"{grammar}.lark", _START_RULES[grammar])


def _check_brackets(spelt: Spelling, limits: Limits) -> None:
    """Refuse brackets that do not match, or that are nested too deeply. A label may have any."""
    label = re.match(LABEL, spelt.text)
    opened: list[re.Match[str]] = []
    for match in re.compile(r"[][(){}]").finditer(spelt.text, label.end() if label else 0):
        bracket = match.group()
        here = spelt.span(*match.span())
        if bracket in _CLOSER:
            opened.append(match)
            limits.require("nesting", len(opened), "parentheses are nested too deeply", here)
            continue
        if not opened:
            raise PatlangError(f"this '{bracket}' closes nothing", "remove it, or open it", here)
        wanted = _CLOSER[opened.pop().group()]
        if bracket != wanted:
            fix = f"write '{wanted}' in its place, or add '{wanted}' where it is missing"
            raise PatlangError(f"expected '{wanted}' before '{bracket}'", fix, here)
    if opened:
        bracket = opened[-1].group()
        here = spelt.span(*opened[-1].span())
        raise PatlangError(f"this '{bracket}' is never closed", f"add '{_CLOSER[bracket]}'", here)


def _syntax_error(
    spelt: Spelling, position: int, offending: str, accepted: set[str]
) -> PatlangError:
    """The error for the text `offending`, where only the terminals `accepted` could have stood.

    It has no fix unless one is known to fit.
    """
    slip_fix = _fix_for_slip(spelt.text, position)
    wanted = _describe_expected(accepted)
    span = spelt.span(position, position + len(offending))
    if not spelt.text.strip():
        return PatlangError("the text is empty", f"write {wanted}", span)
    if position >= len(spelt.text):
        if wanted == _EXPECTED["~"]:
            return PatlangError("a claim has two sides", "write it as in UU = DD on dyck", span)
        addition = f"add {wanted}" if wanted else None
        return PatlangError("the text ends too early", slip_fix or addition, span)
    keywords = [name for name in accepted if name.isalpha() and name.islower()]
    hints = _HINTS | (_PATTERN_HINTS if accepted & {".", "?"} else {})
    fixes_best_first = (
        advise_on_permutations(span),
        did_you_mean(offending, keywords) if offending.isalpha() else None,
        slip_fix,
        hints.get(offending[0]),
        f"{wanted} must come here" if wanted else None,
    )
    fix = next(filter(None, fixes_best_first), None)
    shown = shorten(offending) if offending.isprintable() else ascii(offending)[1:-1]
    return PatlangError(f"'{shown}' cannot stand here", fix, span)


def _fix_for_slip(text: str, position: int) -> str | None:
    """The fix of the first common slip that fits a fault at this position, if one does."""
    before = text[max(0, position - _CONTEXT_LENGTH) : position]
    after = text[position : position + _CONTEXT_LENGTH]
    for slip in _SLIPS:
        if re.match(slip.after, after) and re.search(slip.before, before):
            return slip.fix
    return None


def _describe_expected(accepted: set[str]) -> str | None:
    """What must come next, in words. None if the text could end here, or there are no words."""
    if "$END" in accepted:
        return None
    names = accepted | {"ANY"} if "." in accepted else accepted
    # Once a term is complete another may follow, but that is seldom what is missing.
    if names & {"?", "TIMES", "POWER"}:
        names = names - {"ANY", "FUNCTION", "WORD"}
    return next((words for name, words in _EXPECTED.items() if name in names), None)
