"""From an expression to a statistic on a family."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from patlang.notation.parsing import expression as e
from patlang.notation.scope import MAP, STATISTIC, Let, Scope, circular, is_steps
from patlang.notation.terms.doubts import note_number, note_statistic
from patlang.notation.terms.read_numbers import (
    note_spaced_pattern,
    order_pattern,
    require_no_dashed_pattern,
)
from patlang.notation.terms.read_patterns import QUANTITIES, PatternReader
from patlang.notation.terms.summands import is_coefficient
from patlang.objects.families.family import Family
from patlang.objects.patterns.pattern import Either, Pattern
from patlang.objects.plugins import PythonStatistic
from patlang.objects.statistics.occurrences import Factors, Subwords
from patlang.objects.statistics.statistic import (
    LENGTH,
    ONE,
    Atom,
    Carried,
    K,
    Linear,
    N,
    Named,
    Quantity,
)
from patlang.support.digits import integer
from patlang.support.errors import PatlangError, Span, shorten, warn

_Terms = list[tuple[int, Atom]]


@dataclass(frozen=True)
class StatisticReader:
    """Reads statistics on `family`. Inside a map they are on the last of `earlier`, and so on back.

    `numeric` says that plain numbers are expected, as in `where UD = 12`.
    """

    scope: Scope
    family: Family
    earlier: tuple[Family, ...] = ()
    knows_k: bool = False
    numeric: bool = False
    # The names read so far, each on a family. None while one is being read.
    _named: dict[tuple[int, Family], Named | None] = field(default_factory=dict)

    def whole(self, node: e.Expression) -> Linear:
        """A statistic that is asked about. A number that spells a word pattern is no constant."""
        pattern = order_pattern(e.ungrouped(node))
        if pattern and not self._on_words:
            raise self._on_paths(str(pattern), node.span)
        linear = self.linear(node)
        note_statistic(node, self.family, self.scope)
        return linear

    def joint(self, node: e.Expression) -> tuple[Linear, ...]:
        """One statistic, or several in parentheses."""
        node = e.ungrouped(node)
        return tuple(map(self.whole, node.items if isinstance(node, e.Group) else [node]))

    def linear(self, node: e.Expression) -> Linear:
        # A map counts even 0 times: it says on which object the terms around it are read.
        terms = [(c, atom) for c, atom in self._terms(node) if c or isinstance(atom, Carried)]
        return Linear(tuple(terms), self._on_words)

    def reads(self, node: e.Expression) -> bool:
        """Whether it is a statistic on the family. Its warnings are left for the real reading."""
        with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
            replace(self, _named={}).linear(node)
            return True
        return False

    @property
    def _on_words(self) -> bool:
        return self.family.of_words

    def _terms(self, node: e.Expression) -> _Terms:
        node = e.ungrouped(node)
        if pattern := order_pattern(node, self._on_words):
            if self._on_words:
                return [(1, Subwords(pattern))]
            if isinstance(node, e.Sum):
                raise self._on_paths(str(pattern), node.span)
            if not self.numeric:
                why = f"{self.family} has paths; write {pattern}*1 to say so"
                warn(f"{pattern} is read as a number and not a pattern, as {why}", node.span)
        elif not self._on_words:
            note_number(node, self.family)
        match node:
            case e.Number():
                return [(self._number(node, "1"), ONE)]
            case e.Sum(terms):
                if self._on_words:
                    require_no_dashed_pattern(node)
                note_spaced_pattern(node)
                return [(sign * c, atom) for sign, term in terms for c, atom in self._terms(term)]
            case e.Group():
                fix = "a list of statistics stands in a table, or on each side of ~"
                raise PatlangError("one statistic is needed here", fix, node.span)
            case e.Chain((first, *rest)) if is_coefficient(first):
                return self._scaled(first, rest)
            case e.Word(text) if text in QUANTITIES:
                return [(1, self._quantity(node))]
            case e.Word(text) if self.scope.statistic(text, self._on_words):
                return [(1, self._name(node))]
            case e.Chain((e.Word(), e.Group())):
                from patlang.notation.terms.read_calls import read_call

                read = replace(self, earlier=()).whole
                if term := read_call(node, self.scope, self._on_words, read):
                    return [(1, term)]
        if applied := application(node, self.scope):
            return [(1, self._carried(*applied))]
        return [(1, self._unmistakable(self._pattern(node)))]

    def _unmistakable(self, pattern: Pattern) -> Factors | Named:
        """Steps that would spell a defined name, as AB may, are printed as [A][B]."""

        def spelt(word: re.Match[str]) -> str:
            taken = word[1] and any(self.scope.find(kind, word[1]) for kind in (STATISTIC, MAP))
            return "".join(f"[{step}]" for step in word[1]) if taken else word[0]

        text = re.sub(r"\[[^]]*\]|([A-Z]+)", spelt, str(pattern))
        if text != str(pattern) or text.startswith("$"):  # A first $ would be taken for LaTeX.
            enclosed = isinstance(pattern, Either) or text.startswith("$")
            return Named(f"({text})" if enclosed else text, Linear(((1, Factors(pattern)),)))
        return Factors(pattern)

    def _scaled(self, first: e.Expression, rest: list[e.Expression]) -> _Terms:
        body = rest[0] if len(rest) == 1 else e.Chain(tuple(rest), rest[0].span.to(rest[-1].span))
        if isinstance(first, e.Number):
            patterns = [self._on_words and order_pattern(own, True) for own in (first, rest[0])]
            listed = len(first.digits) > 1 and all(patterns)
            if isinstance(rest[0], e.Number) and (listed or not patterns[1]):
                fix = "write a pattern without spaces, as 132, and a product with *"
                fix = "put commas between patterns, or * after a coefficient" if listed else fix
                raise PatlangError("two numbers stand side by side", fix, first.span.to(body.span))
            factor = self._number(first, shorten(body.span.text[body.span.start : body.span.end]))
        else:
            assert isinstance(first, e.Repeated) and isinstance(first.body, e.Number)
            factor = integer(first.body.digits)
        return [(factor * c, atom) for c, atom in self._terms(body)]

    def _number(self, node: e.Number, times: str) -> int:
        if self._on_words and len(node.digits) > 1:
            digits = shorten(node.digits)
            cause = f"on words {digits} is read as a pattern, and " + (
                "a pattern cannot be a coefficient"
                if order_pattern(node, True)
                else "the letters of a pattern go up from 0 or 1 with none left out"
            )
            raise PatlangError(cause, f"write {digits}*{times} for the number", node.span)
        return integer(node.digits)

    def _quantity(self, word: e.Word) -> Quantity:
        if word.text == K.name and not (self.knows_k or self.family.knows_k):
            cause = f"k is the size of an alphabet, and {self.family} has none"
            raise PatlangError(cause, "use n or length; or name words, as --on words", word.span)
        return next(own for own in (N, K, LENGTH) if own.name == word.text)

    def _name(self, word: e.Word) -> Named | PythonStatistic:
        entry: Let | PythonStatistic = self.scope.statistic(word.text, self._on_words)
        if isinstance(entry, PythonStatistic):
            if entry.on and (entry.on == "words") != self._on_words:
                fix = f"name a family of {entry.on}"
                cause = f"{entry} is a statistic on {entry.on}, which {self.family} does not have"
                raise PatlangError(cause, fix, word.span)
            return entry
        key = id(entry), self.family
        if key not in self._named:
            self._named[key] = None
            try:
                inner = replace(self, scope=entry.scope, earlier=())
                self._named[key] = Named(word.text, inner.linear(entry.value))
            except PatlangError as error:
                del self._named[key]
                if entry.scope is self.scope:
                    raise
                # The definition is not the user's to change, so the place of its use is shown.
                meaning = entry.value.span.text[entry.value.span.start : entry.value.span.end]
                cause = f"{word.text} is {shorten(meaning.replace('_k', ''))}: {error.cause}"
                raise type(error)(cause, error.fix, word.span) from None
        if (named := self._named[key]) is None:
            raise circular(word.text, word.span)
        return named

    def _carried(self, name: e.Word, argument: e.Expression) -> Carried:
        if not self.earlier:
            fix = f"use it in an identity, as {name.text}(p) = q, or apply it with `patlang map`"
            raise PatlangError(f"the map {name.text} cannot stand here", fix, name.span)
        *earlier, source = self.earlier
        return Carried(
            name.text, replace(self, family=source, earlier=tuple(earlier)).whole(argument)
        )

    def _pattern(self, node: e.Expression) -> Pattern:
        self._require_known_map(node)
        if (steps := self.family.steps) is not None:
            return PatternReader(self.scope, self.family, steps, self._named_pattern).whole(node)
        if isinstance(node, e.Word) and not is_steps(node.text.upper()):
            raise self.scope.unknown(STATISTIC, node.text, node.span, *QUANTITIES)
        cause = f"this is no order pattern, and {self.family} has words"
        fix = "write one as 132, 3-2-1 or 2-13; for a pattern of steps, name a family of paths"
        raise PatlangError(cause, fix, node.span)

    def _require_known_map(self, node: e.Expression) -> None:
        match node:
            case e.Chain((e.Word(text, span), e.Group() as group)):
                # Of all that looks like a call, only the like of u(d|f) is meant as steps.
                inside = group.span.text[group.span.start : group.span.end]
                spelt = set(text.upper()) <= {"H", *(step.name for step in self.family.steps or ())}
                spelt &= inside.islower() and isinstance(e.ungrouped(group), e.Choice)
                if not (
                    spelt
                    or text.isupper()
                    or text == "balanced"
                    or self.scope.find(STATISTIC, text)
                ):
                    raise self.scope.unknown(MAP, text, span)

    def _named_pattern(self, word: e.Word) -> Pattern:
        named = self._name(word)
        match named.body.flat if isinstance(named, Named) else ():
            case ((1, Factors(pattern)),):
                size = sum(1 for _, _ in zip(pattern.walk(), range(10**6), strict=False))
                self.scope.limits.require("states", size, "the pattern is too long", word.span)
                return pattern
        fix = "write a sum as s + t, with spaces; a multiple as 2 s; a product as product(s, t)"
        raise PatlangError(
            f"{word.text} is not a pattern, so it cannot stand in one", fix, word.span
        )

    def _on_paths(self, pattern: str, span: Span) -> PatlangError:
        fix = "name a family of words, such as faro_words"
        fix += f"; or write {pattern}*1 for the number" * pattern.isdigit()
        return PatlangError(
            f"{pattern} is a pattern on words, and {self.family} has paths", fix, span
        )


def application(node: e.Expression, scope: Scope) -> tuple[e.Word, e.Expression] | None:
    """The map and its argument, if the node is exactly `name(...)` with the name of a map."""
    match node:
        case e.Chain((e.Word() as name, e.Group() as argument)) if scope.find(MAP, name.text):
            return name, argument
    return None


def applications(node: e.Expression, scope: Scope) -> Iterator[tuple[e.Word, ...]]:
    """The maps around each innermost argument, from the outside in."""
    node = e.ungrouped(node)
    if isinstance(node, e.Sum):
        for _, term in node.terms:
            yield from applications(term, scope)
    elif isinstance(node, e.Chain) and is_coefficient(node.items[0]):
        rest = node.items[1:]
        yield from applications(rest[0] if len(rest) == 1 else e.Chain(rest, node.span), scope)
    elif applied := application(node, scope):
        name, argument = applied
        yield from [(name, *inner) for inner in applications(argument, scope)] or [(name,)]
