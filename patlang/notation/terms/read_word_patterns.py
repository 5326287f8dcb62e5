"""From an expression to a pattern on words: moves, relations and literal factors."""

from __future__ import annotations

from patlang.notation.parsing import expression as expr
from patlang.notation.scope import MAP, STATISTIC
from patlang.notation.terms.read_lengths import read_step_length
from patlang.notation.terms.read_patterns import PatternReader
from patlang.objects.patterns import pattern as patterns
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.word_pattern import WordPattern, has_moves, literal_factor
from patlang.objects.reading.spellings import step_named
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, Span, shorten, warn

# The moves from a letter to the next, for each relation of the first to the second.
_MOVES = {"<": "U", ">": "D", "=": "F", "<=": "UF", ">=": "DF", "!=": "UD"}


class WordPatternReader(PatternReader):
    """Reads patterns on a family of words. Its `steps` are the three directions."""

    def read_word_pattern(self, node: expr.Expression) -> WordPattern:
        """A whole pattern, whose occurrences are to be counted. It must be able to occur."""
        pattern = self.read_counted(node)
        options = node.options if isinstance(node, expr.ChoiceNode) else (node,)
        spellings = [self._spell_as_written(option) for option in options]
        if not all(spellings):
            return WordPattern(pattern)
        return WordPattern(pattern, "|".join(spellings))

    def read_counted(self, node: expr.Expression) -> patterns.Pattern:
        self._require_whole_factors(node)
        return super().read_counted(node)

    def _read(self, node: expr.Expression) -> patterns.Pattern:
        if isinstance(node, expr.Relations):
            return self._read_relations(node)
        if letters := self._factor_letters(node):
            return literal_factor(letters)
        pattern = super()._read(node)
        if any(isinstance(part, patterns.Balanced | patterns.TiedPower) for part in pattern.walk()):
            cause = f"balanced factors and tied powers are for paths, and {self.family} has words"
            raise PatlangError(cause, "give each case that you need, as in UD + UUDD", node.span)
        return pattern

    def _read_relations(self, node: expr.Relations) -> patterns.Pattern:
        """The pattern of `(>=, <)`, which is `[DF]U`."""
        pattern = patterns.concatenate(*(patterns.Steps(_MOVES[sign]) for sign in node.signs))
        if len(node.signs) == 3:
            # Many papers write a triple for three letters at any distance.
            meaning = "four letters side by side, and not three at any distance"
            warn(f"{node} is read as {meaning}: write {pattern} to say so", node.span)
        return pattern

    def _factor_letters(self, node: expr.Expression) -> tuple[int, ...]:
        """The letters of `factor(13)` or `factor(10, 2)`. Any other node has none."""
        match node:
            case expr.Juxtaposition((word, expr.Group(items))) if self._is_factor(word):
                numbers = [item.digits for item in items if isinstance(item, expr.Number)]
            case _:
                return ()
        if len(numbers) < len(items):
            fix = "write factor(13) for the letters 1 and 3, or factor(10, 2) for 10 and 2"
            raise PatlangError("a factor is made of letters", fix, node.span)
        letters = tuple(map(integer_from_digits, numbers if len(numbers) > 1 else numbers[0]))
        cause = "this letter is too large for a pattern"
        self.scope.limits.require("repetition", max(letters), cause, node.span)
        return letters

    def _is_factor(self, node: expr.Expression) -> bool:
        """Whether the node is the word `factor`, and the user has not defined that."""
        if not (isinstance(node, expr.WordNode) and node.text == "factor"):
            return False
        return not (self.scope.find(STATISTIC, node.text) or self.scope.find(MAP, node.text))

    def _require_whole_factors(self, node: expr.Expression) -> None:
        """Refuse a literal factor beside other parts, which might or might not share its letter."""
        if self._factor_letters(node):
            return
        if self._is_factor(node):
            fix = "write factor(13) alone; in a longer pattern, test its letters, as in @1.@3U"
            raise PatlangError("a factor stands by itself", fix, node.span)
        for part in expr.subexpressions(node):
            self._require_whole_factors(part)

    def _spell_as_written(self, node: expr.Expression) -> str:
        """The canonical text of relations or of a literal factor. Any other node has none."""
        if isinstance(node, expr.Relations):
            return str(node) if len(node.signs) != 3 else ""
        letters = self._factor_letters(node)
        if not letters:
            return ""
        separator = ", " if max(letters) > 9 else ""
        return f"factor({separator.join(map(str, letters))})"

    def _read_subscripted(self, letter: str, subscript: str, span: Span) -> patterns.Pattern:
        """The pattern of one move, with the sizes that its subscript allows."""
        name = self._step_name(letter, span)
        if subscript in ("", "k"):
            return patterns.Steps(name)
        if name == "F":
            raise PatlangError("a level has no size", "write F; or F^2 for two of them", span)
        step = next(step for step in self.steps if step.name == name)
        long_step = step._replace(tail=name.lower())
        sized = read_step_length(long_step, subscript, self.family.name, self.scope.limits, span)
        test = sized.test if isinstance(sized, patterns.LongStep) else HeightTest("=", 1)
        return (
            patterns.Steps(name) if test == patterns.ANY_LENGTH else patterns.SizedMove(name, test)
        )

    def _step_name(self, letter: str, span: Span) -> str:
        if name := step_named(letter, self.steps):
            return name
        fix = "use U for an ascent, D for a descent and F for a level; or name a family of paths"
        raise PatlangError(
            f"{self.family} has words, which have no step {letter.upper()}", fix, span
        )

    def _occurs(self, pattern: patterns.Pattern) -> bool:
        return WordPattern(pattern).marked_automaton(self.scope.limits).accepting != frozenset()

    def _why_impossible(self, pattern: patterns.Pattern) -> PatlangError:
        if not has_moves(pattern):
            cause = f"{shorten(str(pattern))} cannot occur: no letter meets all its conditions"
            return PatlangError(cause, "check its tests, anchors and lookarounds")
        return super()._why_impossible(pattern)
