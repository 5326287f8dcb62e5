"""From an expression to a pattern on paths."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import dropwhile, pairwise

from patlang.notation.parsing import expression as expr
from patlang.notation.parsing.parameters import no_value_error
from patlang.notation.scope import STATISTIC, Scope
from patlang.notation.terms.doubts import note_product
from patlang.notation.terms.parity_doubts import note_runs_of_powers
from patlang.notation.terms.read_instances import with_instances_named
from patlang.notation.terms.read_lengths import read_step_length, subscripted_steps
from patlang.objects.families.family import Family
from patlang.objects.patterns import pattern as patterns
from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.patterns.marked_automaton import build_marked_automaton
from patlang.objects.patterns.tied_powers import exponent_letters, map_tied_powers, regular_superset
from patlang.objects.reading.spellings import step_named
from patlang.support.errors import PatlangError, Span, shorten, warn

QUANTITIES = ("n", "k", "length")
# The letters that a tied power may be given in place of its own, in the order of preference.
_SPARE_LETTERS = "mjpqrsabcegiotvwxyz"


@dataclass(frozen=True)
class PatternReader:
    """Reads patterns on the steps of a family. `named` gives the pattern of a defined name."""

    scope: Scope
    family: Family
    steps: tuple[Step, ...]
    named: Callable[[expr.WordNode], patterns.Pattern]
    # The letters of the tied powers so far.
    _letters_in_use: list[str] = field(default_factory=list)

    def read_counted(self, node: expr.Expression) -> patterns.Pattern:
        """A whole pattern, whose occurrences are to be counted. It must be able to occur."""
        self._letters_in_use[:] = [power.letter for power in _tied_powers(node)]
        pattern = self._read(node)
        self._require_ties(node, pattern)
        try:
            if not self._occurs(pattern):
                raise self._why_impossible(pattern)
        except PatlangError as error:
            raise error.at(node.span) from None
        note_product(node, pattern, self.scope)
        note_runs_of_powers(pattern, self._occurs, node.span)
        return pattern

    def _read(self, node: expr.Expression) -> patterns.Pattern:
        """The pattern of any part of an expression."""
        node = with_instances_named(node, self.scope)
        match node:
            case expr.WordNode():
                return patterns.concatenate(*self._read_word(node))
            case expr.StepSet(letters, negated, span):
                return self._read_step_set(letters, negated, span)
            case expr.AnchorNode(at_end):
                return patterns.Anchor(at_end)
            case expr.HeightNode(relation, height, modulus):
                return patterns.Height(HeightTest(relation, height, modulus))
            case expr.LookNode(behind, negated, body):
                return patterns.Lookaround(self._read(body), behind, negated)
            case expr.Group((only,)):
                return self._read(only)
            case expr.ChoiceNode(options):
                alternatives: list[patterns.Pattern] = []
                for option in options:
                    alternatives += _options(self._read(option))
                return patterns.Either(tuple(alternatives))
            case expr.Juxtaposition(items):
                pattern = patterns.concatenate(*map(self._read, items))
                self._note_plus(node)
                return pattern
            case expr.Repeated(expr.WordNode(text), (first, *rest)) if self._is_subscript(
                text, first
            ):
                word = expr.WordNode(text + first.symbol, node.span)
                return self._read(expr.Repeated(word, tuple(rest), node.span))
            case expr.Repeated(body, operators):
                parts = (
                    self._read_word(body) if isinstance(body, expr.WordNode) else [self._read(body)]
                )
                return self._repeat_last(parts, operators)
            case expr.Relations():
                cause = f"{node} is a pattern on words, and {self.family} has paths"
                raise PatlangError(cause, "name a family of words, or write steps", node.span)
            case expr.Number():
                fix = "a coefficient comes first, as in 2 UU or 2 (UD|DU); a power is U^2"
                raise PatlangError("a number cannot stand inside a pattern", fix, node.span)
        fix = "write X|Y for either of two patterns, and put + between whole patterns"
        what = "a sum" if isinstance(node, expr.SignedSum) else "a list"
        raise PatlangError(f"{what} cannot stand inside a pattern", fix, node.span)

    def _repeat_last(
        self, parts: list[patterns.Pattern], operators: tuple[expr.Postfix, ...]
    ) -> patterns.Pattern:
        """The parts in a row, with the operators on the last: `UD+` repeats the D alone."""
        *before, last = parts
        for operator in operators:
            if operator.symbol == f"^{operator.letter}" and self._is_start_anchor(last, operator):
                before += [last, patterns.Anchor(at_end=False)]
                (last,) = self._read_word(expr.WordNode(operator.letter, operator.span))
            else:
                last = _repeat(last, operator)
        return patterns.concatenate(*before, last)

    def _read_word(self, word: expr.WordNode) -> list[patterns.Pattern]:
        """The patterns that a word stands for: one for a name, or one for each of its steps."""
        text = word.text
        if text in QUANTITIES:
            fix = (
                f"a power must be a number; a sum has spaces, and coefficients first: UU + 2 {text}"
            )
            raise PatlangError(f"{text} cannot stand inside a pattern", fix, word.span)
        if self.scope.find(STATISTIC, text):
            return [self._with_fresh_letters(self.named(word), word)]
        if text == "balanced":
            return [patterns.Balanced()]
        if all(step_named(letter, self.steps) for letter in text) or _looks_like_steps(text):
            defined = [letter for letter in text if self.scope.find(STATISTIC, letter)]
            if defined:
                name = defined[0]
                spellings = f"write [{name.upper()}] for that, or set {name} apart by spaces"
                warn(f"the {name} in {shorten(text)} is read as a step: {spellings}", word.span)
            return [patterns.Steps(self._step_name(letter, word.span)) for letter in text]
        steps = subscripted_steps(text)
        if steps and _looks_like_steps("".join(letter for letter, _ in steps)):
            return [self._read_subscripted(*step, word.span) for step in steps]
        if len(text) == 1 and word.span.text.endswith("^(", 0, word.span.start):
            raise no_value_error(text, word.span)
        raise self.scope.unknown_name_error(STATISTIC, text, word.span, *QUANTITIES, "balanced")

    def _is_subscript(self, text: str, operator: expr.Postfix) -> bool:
        """Whether the operator is the subscript of a step, as in D_{12}. The parser takes it for a
        run.
        """
        braces = operator.symbol.startswith("{") and operator.symbol.endswith("}")
        return braces and text.endswith("_") and not self.scope.find(STATISTIC, text)

    def _read_subscripted(self, letter: str, subscript: str, span: Span) -> patterns.Pattern:
        """The pattern of one step, with the lengths that its subscript allows."""
        step = next(step for step in self.steps if step.name == self._step_name(letter, span))
        if self.scope.built_in and not step.is_long:
            subscript = ""
        return read_step_length(step, subscript, self.family.name, self.scope.limits, span)

    def _read_step_set(self, letters: str, negated: bool, span: Span) -> patterns.Pattern:
        """The pattern of `[UF]` or `[^U]`. With long steps it is a choice of patterns."""
        steps = subscripted_steps(letters)
        if steps is None:
            raise PatlangError("a subscript follows its step", "write it as [U D_2]", span)
        options = [self._read_subscripted(*step, span) for step in steps]
        names = {option.names for option in options if isinstance(option, patterns.Steps)}
        if len(names) == len(set(options)):
            return patterns.Steps(
                "".join(step.name for step in self.steps if step.name in names), negated
            )
        either = patterns.Either(tuple(options)) if len(options) > 1 else options[0]
        if negated:
            return patterns.concatenate(
                patterns.Lookaround(either, behind=False, negated=True),
                patterns.Steps("", negated=True),
            )
        return either

    def _is_start_anchor(self, before: patterns.Pattern, power: expr.Postfix) -> bool:
        """Whether the ^ of what was parsed as a tied power is the start of the path.

        What can be empty has no power, so in `@0^u` the path starts with a u.
        """
        letter = power.letter
        has_meaning = step_named(letter, self.steps) or self.scope.find(STATISTIC, letter)
        return patterns.may_be_empty(before) and bool(has_meaning)

    def _with_fresh_letters(
        self, pattern: patterns.Pattern, word: expr.WordNode
    ) -> patterns.Pattern:
        """A named pattern, with its tied powers renamed so that they tie to nothing outside it."""
        renaming = {}
        for letter in dict.fromkeys(exponent_letters(pattern)):
            free = [spare for spare in letter + _SPARE_LETTERS if spare not in self._letters_in_use]
            if not free:
                fix = "use fewer tied powers"
                raise PatlangError("this pattern has too many letters", fix, word.span)
            renaming[letter] = free[0]
            self._letters_in_use.append(free[0])
        return map_tied_powers(pattern, lambda tied: replace(tied, letter=renaming[tied.letter]))

    def _require_ties(self, node: expr.Expression, pattern: patterns.Pattern) -> None:
        """Refuse a tied power whose letter stands only once."""
        for power in _tied_powers(node):
            letter = power.letter
            if exponent_letters(pattern).count(letter) == 1:
                untied = "+" if power.maximal else "+?"
                fix = f"use it twice, as in U^{letter} D^{letter}; or write {untied} for any power"
                cause = f"{letter} stands only once, so it ties nothing"
                if f"_{letter}" in expr.text_of_span(node.span):
                    cause = "the length of a step cannot be tied to a power"
                    fix = "give each case that you need, as in UD + U^2D_2"
                raise PatlangError(cause, fix, power.span)

    def _step_name(self, letter: str, span: Span) -> str:
        """The name of the family's step that a letter stands for."""
        if name := step_named(letter, self.steps):
            return name
        names = ", ".join(step.name for step in self.steps if not step.is_tail)
        fix = f"use its steps ({names}), or name another family"
        raise PatlangError(f"{self.family} has no step {letter.upper()}", fix, span)

    def _note_plus(self, chain: expr.Juxtaposition) -> None:
        """Warn of a + that is read as a run and may be meant as a sum; between names, refuse it.

        It may be so meant between two words, or before needless brackets.
        """
        for i, (left, right) in enumerate(pairwise(chain.items), 1):
            # The second word may open with a test, as in @0UD+@0UU.
            first = next(dropwhile(_is_opening_test, chain.items[i:]), right)
            after = first.body if isinstance(first, expr.Repeated) else first
            if not (isinstance(left, expr.Repeated) and left.operators[-1].symbol == "+"):
                continue
            words = [side for side in (left.body, after) if isinstance(side, expr.WordNode)]
            if len(words) == 2 or _is_needlessly_bracketed(right):
                span = chain.span
                plus = left.operators[-1].span
                head = shorten(span.text[span.start : plus.start])
                tail = shorten(span.text[plus.end : span.end].strip())
                if any(self.scope.find(STATISTIC, word.text) for word in words):
                    fix = f"write {head} + {tail} for a sum, or {head}^+ {tail} for a run"
                    raise PatlangError("this + can be read in two ways", fix, plus)
                spellings = f"write {head} + {tail} for a sum, or {head}^+{tail} for the run"
                warn(f"the + in {head}+{tail} is read as a run: {spellings}", plus)

    def _occurs(self, pattern: patterns.Pattern) -> bool:
        """Whether the pattern can occur in some word of the steps, if its powers are not tied."""
        return build_marked_automaton(
            regular_superset(pattern), self.steps, self.scope.limits
        ).can_occur()

    def _why_impossible(self, pattern: patterns.Pattern) -> PatlangError:
        """The error for a pattern that cannot occur, with the likeliest reason."""
        cause = f"{shorten(str(pattern))} cannot occur"
        if self._occurs(_without_maximality(pattern)):
            cause += ": a maximal run cannot have one more of what it repeats beside it"
            return PatlangError(
                cause, _advise_merged_run(pattern) or "write X+? for plain repetition"
            )
        if patterns.may_be_empty(pattern):
            fix = "add a step, as in @0U or .$"
            return PatlangError(f"{cause}: only nonempty factors are counted", fix)
        fix = "check its heights, anchors and lookarounds"
        return PatlangError(f"{cause}: no word of steps meets all its conditions", fix)


def _tied_powers(root: expr.Expression) -> list[expr.Postfix]:
    """The powers with a letter in an expression, from the outside in."""
    powers = []
    queue = [root]
    for node in queue:
        queue += expr.subexpressions(node)
        if isinstance(node, expr.Repeated):
            powers += [operator for operator in node.operators if operator.letter]
    return powers


def _looks_like_steps(text: str) -> bool:
    """Whether a word is meant as steps, even if the family does not have them."""
    return text.isascii() and text.isalpha() and (text.isupper() or not text.upper().strip("UDFLH"))


def _is_opening_test(node: expr.Expression) -> bool:
    """Whether the node reads no step and can open a pattern: a height, or a lookbehind."""
    return isinstance(node, expr.HeightNode) or (isinstance(node, expr.LookNode) and node.behind)


def _is_needlessly_bracketed(node: expr.Expression) -> bool:
    if isinstance(node, expr.StepSet):
        return len(node.letters) == 1 and not node.negated
    return isinstance(node, expr.Group) and not isinstance(
        expr.strip_parentheses(node), expr.ChoiceNode
    )


def _options(pattern: patterns.Pattern) -> tuple[patterns.Pattern, ...]:
    return pattern.items if isinstance(pattern, patterns.Either) else (pattern,)


def _repeat(body: patterns.Pattern, operator: expr.Postfix) -> patterns.Pattern:
    """The pattern repeated as the operator says."""
    if operator.symbol == " *":
        fix = "a coefficient comes first, as in 2*UU; a run is attached, as in U*"
        raise PatlangError("patterns cannot be multiplied", fix, operator.span)
    if operator.symbol != "?" and patterns.may_be_empty(body):
        cause = f"{shorten(str(body))} can be empty, so it cannot be repeated"
        raise PatlangError(cause, "repeat something that has at least one step", operator.span)
    if operator.letter:
        return patterns.TiedPower(body, operator.letter, operator.maximal)
    if operator.modulus:
        return patterns.repeat_with_residue(body, operator.low, operator.modulus, operator.maximal)
    return patterns.Repeat(body, operator.low, operator.high, operator.maximal)


def _without_maximality(pattern: patterns.Pattern) -> patterns.Pattern:
    """The pattern with plain repetitions in place of its maximal runs."""
    match pattern:
        case patterns.Repeat(body) | patterns.TiedPower(body):
            return replace(pattern, body=_without_maximality(body), maximal=False)
        case patterns.Concatenation(parts) | patterns.Either(parts):
            return replace(pattern, items=tuple(map(_without_maximality, parts)))
    return pattern


def _advise_merged_run(pattern: patterns.Pattern) -> str | None:
    """How to write a run that stands beside a copy of what it repeats, as in `U U+`; or None."""
    parts = list(pattern.parts) if isinstance(pattern, patterns.Concatenation) else []
    for i, run in enumerate(parts):
        if not (isinstance(run, patterns.Repeat) and run.maximal):
            continue
        unit = list(run.body.parts) if isinstance(run.body, patterns.Concatenation) else [run.body]
        # The run and the copies beside it are parts[start:end].
        start, end = i, i + 1
        while start >= len(unit) and parts[start - len(unit) : start] == unit:
            start -= len(unit)
        while parts[end : end + len(unit)] == unit:
            end += len(unit)
        copies = (end - start - 1) // len(unit)
        if not copies:
            continue
        if run.period > 1:
            return f"write {shorten(str(_without_maximality(pattern)))} for plain repetition"
        high = run.high + copies if run.high else run.high
        longer = replace(run, low=run.low + copies, high=high)
        merged = patterns.concatenate(*parts[:start], longer, *parts[end:])
        fix = f"write {shorten(str(merged))} for the longer run"
        if (run.low, run.high) != (1, None):
            return fix
        first = shorten(str(patterns.concatenate(*parts[:i], run.body)))
        rest = shorten(str(patterns.concatenate(*parts[i + 1 :]))) if parts[i + 1 :] else "..."
        return f"{fix}, or {first} + {rest} for a sum"
    return None
