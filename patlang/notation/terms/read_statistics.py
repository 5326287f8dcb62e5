"""From an expression to a statistic on a family."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from patlang.notation.parsing import expression as expr
from patlang.notation.scope import MAP, STATISTIC, Let, Scope, circular_definition_error, is_steps
from patlang.notation.terms.doubts import note_number, note_statistic
from patlang.notation.terms.read_instances import with_instances_named
from patlang.notation.terms.read_lengths import subscripted_steps
from patlang.notation.terms.read_numbers import (
    literal_digits,
    note_spaced_pattern,
    order_pattern,
    refuse_lone_binary_digit,
    require_no_dashed_pattern,
)
from patlang.notation.terms.read_patterns import QUANTITIES, PatternReader
from patlang.notation.terms.read_word_patterns import WordPatternReader
from patlang.notation.terms.summands import is_coefficient
from patlang.objects.families.family import Family
from patlang.objects.patterns.pattern import Either, Pattern
from patlang.objects.patterns.word_pattern import DIRECTIONS, WordPattern
from patlang.objects.plugins import PythonStatistic
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.statistic import (
    LENGTH,
    ONE,
    Atom,
    K,
    LinearStatistic,
    MappedStatistic,
    N,
    NamedStatistic,
    Quantity,
)
from patlang.objects.statistics.word_terms import NAMED_WORD_TERMS, WordFactorCount
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, Span, shorten, warn

# The terms of a linear combination, each with its coefficient.
_Terms = list[tuple[int, Atom]]
# Names can double a pattern again and again, so its nodes are counted only as far as this.
_MOST_NODES_COUNTED = 10**6


@dataclass(frozen=True)
class StatisticReader:
    """Reads statistics on `family`, with the names of `scope`."""

    scope: Scope
    family: Family
    # In an identity, the families before each of its maps. The argument of the outermost map
    # is read on the last of them, and so on back.
    earlier: tuple[Family, ...] = ()
    # Whether k has a value, even if the family has no alphabet.
    knows_k: bool = False
    # Whether plain numbers are expected, as in `where UD = 12`.
    numeric: bool = False
    # Whether U, D and F have a meaning on words. Without that, it shows what is meant for paths.
    reads_moves: bool = True
    # The names read so far, each on a family. None while one is being read.
    _names_read: dict[tuple[int, Family], NamedStatistic | None] = field(default_factory=dict)

    def read_standalone(self, node: expr.Expression) -> LinearStatistic:
        """A statistic that stands alone. On paths, digits that spell a word pattern are refused."""
        pattern = order_pattern(expr.strip_parentheses(node))
        if pattern and not self._on_words:
            raise self._word_pattern_on_paths(str(pattern), node.span)
        if self.family.base.has_literal_digits:
            refuse_lone_binary_digit(expr.strip_parentheses(node))
        linear = self.read_linear(node)
        note_statistic(node, self.family, self.scope)
        return linear

    def read_joint(self, node: expr.Expression) -> tuple[LinearStatistic, ...]:
        """The statistics of a joint distribution: one, or several in parentheses."""
        node = expr.strip_parentheses(node)
        return tuple(
            map(self.read_standalone, node.items if isinstance(node, expr.Group) else [node])
        )

    def read_linear(self, node: expr.Expression) -> LinearStatistic:
        """The expression as a linear combination of statistics, which may be a constant."""
        # A map counts even 0 times: it says on which object the terms around it are read.
        terms = [
            (coefficient, atom)
            for coefficient, atom in self._read_terms(node)
            if coefficient or isinstance(atom, MappedStatistic)
        ]
        return LinearStatistic(tuple(terms), self._on_words)

    def can_read(self, node: expr.Expression) -> bool:
        """Whether the node is a statistic on the family. Warnings are left for the real reading."""
        with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
            replace(self, _names_read={}).read_linear(node)
            return True
        return False

    @property
    def _on_words(self) -> bool:
        return self.family.of_words

    def _read_terms(self, node: expr.Expression) -> _Terms:
        """The terms of an expression. Whatever has no other meaning is a pattern of steps."""
        node = with_instances_named(expr.strip_parentheses(node), self.scope)
        if not self._on_words:
            self._check_digits_on_paths(node)
        elif pattern := order_pattern(node, on_words=True):
            if self.family.base.has_literal_digits and (factor := literal_digits(node, pattern)):
                return [(1, WordFactorCount(factor))]
            return [(1, OrderPatternCount(pattern))]
        match node:
            case expr.Number():
                return [(self._read_number(node, "1"), ONE)]
            case expr.SignedSum(terms):
                if self._on_words:
                    require_no_dashed_pattern(node)
                note_spaced_pattern(node)
                return [
                    (sign * coefficient, atom)
                    for sign, term in terms
                    for coefficient, atom in self._read_terms(term)
                ]
            case expr.Group():
                fix = "a list of statistics stands in a table, or on each side of ~"
                raise PatlangError("one statistic is needed here", fix, node.span)
            case expr.Juxtaposition((first, *rest)) if is_coefficient(first):
                return self._read_multiple(first, rest)
            case expr.WordNode(text) if text in QUANTITIES:
                return [(1, self._read_quantity(node))]
            case expr.WordNode(text) if self.scope.find_statistic(text, self._on_words):
                return [(1, self._read_name(node))]
            case expr.WordNode(text) if text in NAMED_WORD_TERMS:
                if not self._on_words:
                    raise self._for_words_error(f"{text} is a statistic", node.span)
                return [(1, NAMED_WORD_TERMS[text])]
            case expr.Juxtaposition((expr.WordNode(), expr.Group())):
                from patlang.notation.terms.read_calls import read_call

                read = replace(self, earlier=()).read_standalone
                if term := read_call(node, self.scope, self._on_words, read):
                    return [(1, term)]
        if applied := as_applied_map(node, self.scope):
            return [(1, self._read_through_map(*applied))]
        self._require_known_map(node)
        if self._on_words:
            return [(1, self._read_word_pattern(node))]
        return [(1, self._unambiguous_factors(self._read_path_pattern(node)))]

    def _check_digits_on_paths(self, node: expr.Expression) -> None:
        """Refuse the like of 3-2-1 on paths, and warn of other digits that look like a pattern."""
        pattern = order_pattern(node)
        if not pattern:
            note_number(node, self.family)
        elif isinstance(node, expr.SignedSum):
            raise self._word_pattern_on_paths(str(pattern), node.span)
        elif not self.numeric:
            why = f"{self.family} has paths; write {pattern}*1 to say so"
            warn(f"{pattern} is read as a number and not a pattern, as {why}", node.span)

    def _unambiguous_factors(self, pattern: Pattern) -> FactorCount | NamedStatistic:
        """The statistic that counts a pattern, with a spelling that reads back as that pattern.

        Steps that would spell a defined name, as AB may, are printed as [A][B].
        """

        def bracket_if_defined(match: re.Match[str]) -> str:
            steps = match["steps"]
            if steps and any(self.scope.find(kind, steps) for kind in (STATISTIC, MAP)):
                return "".join(f"[{step}]" for step in steps)
            return match.group()

        text = re.sub(r"\[[^]]*\]|(?P<steps>[A-Z]+)", bracket_if_defined, str(pattern))
        looks_like_latex = text.startswith("$")
        if text == str(pattern) and not looks_like_latex:
            return FactorCount(pattern)
        if isinstance(pattern, Either) or looks_like_latex:
            text = f"({text})"
        return NamedStatistic(text, LinearStatistic(((1, FactorCount(pattern)),)))

    def _read_multiple(self, first: expr.Expression, rest: list[expr.Expression]) -> _Terms:
        """The terms of `2 UU` or `2*UU`, where `first` is the coefficient."""
        body = (
            rest[0]
            if len(rest) == 1
            else expr.Juxtaposition(tuple(rest), rest[0].span.to(rest[-1].span))
        )
        if isinstance(first, expr.Number):
            if isinstance(rest[0], expr.Number):
                self._require_coefficient_and_pattern(first, rest[0], first.span.to(body.span))
            factor = self._read_number(first, shorten(expr.text_of_span(body.span)))
        else:
            assert isinstance(first, expr.Repeated) and isinstance(first.body, expr.Number)
            factor = integer_from_digits(first.body.digits)
        return [(factor * coefficient, atom) for coefficient, atom in self._read_terms(body)]

    def _require_coefficient_and_pattern(
        self, first: expr.Number, second: expr.Number, span: Span
    ) -> None:
        """Refuse two numbers side by side, unless they are the like of `2 132` on words."""
        if not (self._on_words and order_pattern(second, on_words=True)):
            fix = "write a pattern without spaces, as 132, and a product with *"
        elif len(first.digits) > 1 and order_pattern(first, on_words=True):
            fix = "put commas between patterns, or * after a coefficient"
        else:
            return
        raise PatlangError("two numbers stand side by side", fix, span)

    def _read_number(self, node: expr.Number, multiplied: str) -> int:
        """A constant, or the coefficient of the text `multiplied`. On words it has one digit."""
        if self._on_words and len(node.digits) > 1:
            digits = shorten(node.digits)
            if order_pattern(node, on_words=True):
                why = "a pattern cannot be a coefficient"
            else:
                why = "the letters of a pattern go up from 0 or 1 with none left out"
            cause = f"on words {digits} is read as a pattern, and {why}"
            raise PatlangError(cause, f"write {digits}*{multiplied} for the number", node.span)
        return integer_from_digits(node.digits)

    def _read_quantity(self, word: expr.WordNode) -> Quantity:
        """The statistic n, k or length."""
        if word.text == K.name and not (self.knows_k or self.family.knows_k):
            cause = f"k is the size of an alphabet, and {self.family} has none"
            raise PatlangError(cause, "use n or length; or name words, as --on words", word.span)
        return next(quantity for quantity in (N, K, LENGTH) if quantity.name == word.text)

    def _read_name(self, word: expr.WordNode) -> NamedStatistic | PythonStatistic:
        """The statistic that a name stands for. A `let` is read once on each family."""
        definition: Let | PythonStatistic = self.scope.find_statistic(word.text, self._on_words)
        if isinstance(definition, PythonStatistic):
            if definition.on and (definition.on == "words") != self._on_words:
                fix = f"name a family of {definition.on}"
                cause = f"{definition} is a statistic on {definition.on}"
                cause += f", which {self.family} does not have"
                raise PatlangError(cause, fix, word.span)
            return definition
        key = id(definition), self.family
        if key not in self._names_read:
            self._names_read[key] = None
            try:
                inner = replace(self, scope=definition.scope, earlier=())
                self._names_read[key] = NamedStatistic(
                    word.text, inner.read_linear(definition.expression)
                )
            except PatlangError as error:
                del self._names_read[key]
                if definition.scope is self.scope:
                    raise
                # The definition is not the user's to change, so the place of its use is shown.
                meaning = expr.text_of_span(definition.expression.span)
                cause = f"{word.text} is {shorten(meaning.replace('_k', ''))}: {error.cause}"
                raise type(error)(cause, error.fix, word.span) from None
        named = self._names_read[key]
        if named is None:
            raise circular_definition_error(word.text, word.span)
        return named

    def _read_through_map(self, name: expr.WordNode, argument: expr.Expression) -> MappedStatistic:
        """The statistic `f(p)`, whose argument is read on the family that the map comes from."""
        if not self.earlier:
            fix = f"use it in an identity, as {name.text}(p) = q, or apply it with `patlang map`"
            raise PatlangError(f"the map {name.text} cannot stand here", fix, name.span)
        *earlier, source = self.earlier
        on_source = replace(self, family=source, earlier=tuple(earlier))
        return MappedStatistic(name.text, on_source.read_standalone(argument))

    def _read_path_pattern(self, node: expr.Expression) -> Pattern:
        """A pattern of steps, on a family of paths."""
        reader = PatternReader(
            self.scope, self.family, self.family.steps or (), self._named_pattern
        )
        return reader.read_counted(node)

    def _read_word_pattern(self, node: expr.Expression) -> WordFactorCount | NamedStatistic:
        """The statistic that counts a pattern of moves, on a family of words."""
        if isinstance(node, expr.WordNode):
            steps = subscripted_steps(node.text)
            if steps is None or not is_steps("".join(step.letter for step in steps).upper()):
                keywords = (*QUANTITIES, *NAMED_WORD_TERMS)
                raise self.scope.unknown_name_error(STATISTIC, node.text, node.span, *keywords)
        if not self.reads_moves:
            raise PatlangError("this is a pattern of steps", "name a family of paths", node.span)
        reader = WordPatternReader(self.scope, self.family, DIRECTIONS, self._named_pattern)
        count = WordFactorCount(reader.read_word_pattern(node))
        if str(count).startswith("$"):
            # It would be taken for LaTeX.
            return NamedStatistic(f"({count})", LinearStatistic(((1, count),), on_words=True))
        return count

    def _require_known_map(self, node: expr.Expression) -> None:
        """Refuse what looks like a call, `name(...)`, if the name can be no part of a pattern."""
        match node:
            case expr.Juxtaposition((expr.WordNode(text, span), expr.Group() as group)):
                if text.isupper() or text == "balanced" or self._are_small_steps(text, group):
                    return
                if text == "factor" and not self.scope.find(STATISTIC, text):
                    if not self._on_words:
                        raise self._for_words_error("factor(...) is a pattern", node.span)
                    return
                if not self.scope.find(STATISTIC, text):
                    raise self.scope.unknown_name_error(MAP, text, span)

    def _are_small_steps(self, text: str, group: expr.Group) -> bool:
        """Whether what looks like a call is the like of u(d|f), which is meant as steps."""
        step_names = {"H", *(step.name for step in self.family.steps or DIRECTIONS)}
        return (
            set(text.upper()) <= step_names
            and expr.text_of_span(group.span).islower()
            and isinstance(expr.strip_parentheses(group), expr.ChoiceNode)
        )

    def _named_pattern(self, word: expr.WordNode) -> Pattern:
        """The pattern that a name stands for inside another pattern."""
        named = self._read_name(word)
        match named.body.flat if isinstance(named, NamedStatistic) else ():
            case ((1, FactorCount(pattern) | WordFactorCount(WordPattern(pattern))),):
                size = sum(1 for _ in islice(pattern.walk(), _MOST_NODES_COUNTED))
                self.scope.limits.require("states", size, "the pattern is too long", word.span)
                return pattern
        fix = "write a sum as s + t, with spaces; a multiple as 2 s; a product as product(s, t)"
        raise PatlangError(
            f"{word.text} is not a pattern, so it cannot stand in one", fix, word.span
        )

    def _for_words_error(self, subject: str, span: Span) -> PatlangError:
        """The error for something that only words have, on a family of paths."""
        cause = f"{subject} on words, and {self.family} has paths"
        return PatlangError(cause, "name a family of words, such as catalan_words", span)

    def _word_pattern_on_paths(self, pattern: str, span: Span) -> PatlangError:
        """The error for a pattern such as 132 on a family of paths."""
        fix = "name a family of words, such as faro_words"
        if pattern.isdigit():
            fix += f"; or write {pattern}*1 for the number"
        return PatlangError(
            f"{pattern} is a pattern on words, and {self.family} has paths", fix, span
        )


class AppliedMap(NamedTuple):
    """The name of a map and its argument, as in `f(UD)`."""

    name: expr.WordNode
    argument: expr.Expression


def as_applied_map(node: expr.Expression, scope: Scope) -> AppliedMap | None:
    """The map and its argument, if the node is exactly `name(...)` with the name of a map."""
    match node:
        case expr.Juxtaposition((expr.WordNode() as name, expr.Group() as argument)):
            if _names_map(name.text, scope):
                return AppliedMap(name, argument)
    return None


def _names_map(name: str, scope: Scope) -> bool:
    """Whether a name stands for a map. A statistic of the user's hides the built-in `code`."""
    definition = scope.find(MAP, name)
    if not definition:
        return False
    # Maps need NumPy, which counting a pattern must not load.
    from patlang.objects.maps import code_map

    if name == code_map.NAME and scope.find(STATISTIC, name):
        return not isinstance(definition.get(), code_map.CodeMap)
    return True


def nested_map_names(node: expr.Expression, scope: Scope) -> Iterator[tuple[expr.WordNode, ...]]:
    """For each innermost argument of maps, the names of the maps around it, from the outside in.

    `g(f(UD)) + g(DU)` gives (g, f) and (g,).
    """
    node = expr.strip_parentheses(node)
    if isinstance(node, expr.SignedSum):
        for _, term in node.terms:
            yield from nested_map_names(term, scope)
    elif isinstance(node, expr.Juxtaposition) and is_coefficient(node.items[0]):
        rest = node.items[1:]
        yield from nested_map_names(
            rest[0] if len(rest) == 1 else expr.Juxtaposition(rest, node.span), scope
        )
    elif applied := as_applied_map(node, scope):
        inner_chains = list(nested_map_names(applied.argument, scope))
        if not inner_chains:
            yield (applied.name,)
        for inner in inner_chains:
            yield (applied.name, *inner)
