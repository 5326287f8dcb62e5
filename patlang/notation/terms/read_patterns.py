"""From an expression to a pattern on paths."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import dropwhile, pairwise

from patlang.notation.parsing import expression as e
from patlang.notation.scope import STATISTIC, Scope
from patlang.notation.terms.doubts import note_product
from patlang.notation.terms.parity import note_runs_of_powers
from patlang.notation.terms.read_lengths import of_length, subscripted_steps
from patlang.objects.families.family import Family
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.patterns.marked import mark
from patlang.objects.patterns.ties import letters, loosened, with_powers
from patlang.objects.reading.typed import step_named
from patlang.support.errors import PatlangError, Span, shorten, warn

QUANTITIES = ("n", "k", "length")


@dataclass(frozen=True)
class PatternReader:
    """`named` gives the pattern that a defined name stands for."""

    scope: Scope
    family: Family
    steps: tuple[Step, ...]
    named: Callable[[e.Word], p.Pattern]
    # The letters of the tied powers so far.
    _taken: list[str] = field(default_factory=list)

    def whole(self, node: e.Expression) -> p.Pattern:
        """A pattern to be counted: it must be able to occur."""
        self._taken[:] = [power.letter for power in _powers(node)]
        pattern = self._read(node)
        self._require_ties(node, pattern)
        try:
            if not self._occurs(pattern):
                raise self._impossible(pattern)
        except PatlangError as error:
            raise error.at(node.span) from None
        note_product(node, pattern, self.scope)
        note_runs_of_powers(pattern, self._occurs, node.span)
        return pattern

    def _read(self, node: e.Expression) -> p.Pattern:
        match node:
            case e.Word():
                return p.concatenate(*self._word(node))
            case e.StepSet(letters, negated, span):
                return self._step_set(letters, negated, span)
            case e.Anchor(at_end):
                return p.Anchor(at_end)
            case e.Height(relation, value, modulus):
                return p.Height(HeightTest(relation, value, modulus))
            case e.Look(behind, negated, body):
                return p.Look(self._read(body), behind, negated)
            case e.Group((only,)):
                return self._read(only)
            case e.Choice(options):
                read = [self._read(option) for option in options]
                return p.Either(tuple(x for own in read for x in _options(own)))
            case e.Chain(items):
                pattern = p.concatenate(*map(self._read, items))
                self._note_plus(node)
                return pattern
            case e.Repeated(e.Word(text), (first, *rest)) if self._is_subscript(text, first):
                word = e.Word(text + first.symbol, node.span)
                return self._read(e.Repeated(word, tuple(rest), node.span))
            case e.Repeated(body, operators):
                *before, last = self._word(body) if isinstance(body, e.Word) else [self._read(body)]
                for operator in operators:
                    if operator.symbol == f"^{operator.letter}" and self._is_start(last, operator):
                        word = e.Word(operator.letter, operator.span)
                        before, (last,) = [*before, last, p.Anchor(False)], self._word(word)
                    else:
                        last = _repeated(last, operator)
                return p.concatenate(*before, last)
            case e.Number():
                fix = "a coefficient comes first, as in 2 UU or 2 (UD|DU); a power is U^2"
                raise PatlangError("a number cannot stand inside a pattern", fix, node.span)
        fix = "write X|Y for either of two patterns, and put + between whole patterns"
        what = "a sum" if isinstance(node, e.Sum) else "a list"
        raise PatlangError(f"{what} cannot stand inside a pattern", fix, node.span)

    def _word(self, word: e.Word) -> list[p.Pattern]:
        text = word.text
        if text in QUANTITIES:
            fix = (
                f"a power must be a number; a sum has spaces, and coefficients first: UU + 2 {text}"
            )
            raise PatlangError(f"{text} cannot stand inside a pattern", fix, word.span)
        if self.scope.find(STATISTIC, text):
            return [self._apart(self.named(word), word)]
        if text == "balanced":
            return [p.Balanced()]
        if all(step_named(letter, self.steps) for letter in text) or _looks_like_steps(text):
            if name := next((own for own in text if self.scope.find(STATISTIC, own)), None):
                spellings = f"write [{name.upper()}] for that, or set {name} apart by spaces"
                warn(f"the {name} in {shorten(text)} is read as a step: {spellings}", word.span)
            return [p.Steps(self._step(letter, word.span)) for letter in text]
        steps = subscripted_steps(text)
        if steps and _looks_like_steps("".join(letter for letter, _ in steps)):
            return [self._of_length(*step, word.span) for step in steps]
        raise self.scope.unknown(STATISTIC, text, word.span, *QUANTITIES, "balanced")

    def _is_subscript(self, text: str, operator: e.Postfix) -> bool:
        """The parser takes the braces of D_{12} for a run."""
        braces = operator.symbol.startswith("{") and operator.symbol.endswith("}")
        return braces and text.endswith("_") and not self.scope.find(STATISTIC, text)

    def _of_length(self, letter: str, subscript: str, span: Span) -> p.Pattern:
        step = next(step for step in self.steps if step.name == self._step(letter, span))
        subscript = "" if self.scope.built_in and not step.is_long else subscript
        return of_length(step, subscript, self.family.name, self.scope.limits, span)

    def _step_set(self, letters: str, negated: bool, span: Span) -> p.Pattern:
        if (steps := subscripted_steps(letters)) is None:
            raise PatlangError("a subscript follows its step", "write it as [U D_2]", span)
        read = [self._of_length(*step, span) for step in steps]
        names = {own.names for own in read if isinstance(own, p.Steps)}
        if len(names) == len(set(read)):
            return p.Steps("".join(s.name for s in self.steps if s.name in names), negated)
        either = p.Either(tuple(read)) if len(read) > 1 else read[0]
        return p.concatenate(p.Look(either, False, True), p.Steps("", True)) if negated else either

    def _is_start(self, before: p.Pattern, power: e.Postfix) -> bool:
        """What can be empty has no power, so in `@0^u` the path starts with a u."""
        letter = power.letter
        known = step_named(letter, self.steps) or self.scope.find(STATISTIC, letter)
        return p.may_be_empty(before) and bool(known)

    def _apart(self, pattern: p.Pattern, word: e.Word) -> p.Pattern:
        """A named pattern has letters of its own: those that are taken are changed."""
        new = {}
        for letter in dict.fromkeys(letters(pattern)):
            free = (own for own in letter + "mjpqrsabcegiotvwxyz" if own not in self._taken)
            if (own := next(free, None)) is None:
                fix = "use fewer tied powers"
                raise PatlangError("this pattern has too many letters", fix, word.span)
            new[letter] = own
            self._taken.append(own)
        return with_powers(pattern, lambda tied: replace(tied, letter=new[tied.letter]))

    def _require_ties(self, node: e.Expression, pattern: p.Pattern) -> None:
        for power in _powers(node):
            if letters(pattern).count(letter := power.letter) == 1:
                untied = "+" if power.maximal else "+?"
                fix = f"use it twice, as in U^{letter} D^{letter}; or write {untied} for any power"
                cause = f"{letter} stands only once, so it ties nothing"
                if f"_{letter}" in node.span.text[node.span.start : node.span.end]:
                    cause = "the length of a step cannot be tied to a power"
                    fix = "give each case that you need, as in UD + U^2D_2"
                raise PatlangError(cause, fix, power.span)

    def _step(self, letter: str, span: Span) -> str:
        if name := step_named(letter, self.steps):
            return name
        names = ", ".join(step.name for step in self.steps if not step.is_tail)
        fix = f"use its steps ({names}), or name another family"
        raise PatlangError(f"{self.family} has no step {letter.upper()}", fix, span)

    def _note_plus(self, chain: e.Chain) -> None:
        """A bare + may be meant as a sum: between two words, or before needless brackets."""
        for at, (left, right) in enumerate(pairwise(chain.items), 1):
            # The second word may open with a test, as in @0UD+@0UU.
            first = next(dropwhile(_opens, chain.items[at:]), right)
            after = first.body if isinstance(first, e.Repeated) else first
            if not (isinstance(left, e.Repeated) and left.operators[-1].symbol == "+"):
                continue
            words = [own for own in (left.body, after) if isinstance(own, e.Word)]
            if len(words) == 2 or _needlessly_bracketed(right):
                span, plus = chain.span, left.operators[-1].span
                head = shorten(span.text[span.start : plus.start])
                tail = shorten(span.text[plus.end : span.end].strip())
                if any(self.scope.find(STATISTIC, word.text) for word in words):
                    fix = f"write {head} + {tail} for a sum, or {head}^+ {tail} for a run"
                    raise PatlangError("this + can be read in two ways", fix, plus)
                spellings = f"write {head} + {tail} for a sum, or {head}^+{tail} for the run"
                warn(f"the + in {head}+{tail} is read as a run: {spellings}", plus)

    def _occurs(self, pattern: p.Pattern) -> bool:
        return mark(loosened(pattern), self.steps, self.scope.limits).can_occur()

    def _impossible(self, pattern: p.Pattern) -> PatlangError:
        cause = f"{shorten(str(pattern))} cannot occur"
        if self._occurs(_plain(pattern)):
            cause += ": a maximal run cannot have one more of what it repeats beside it"
            return PatlangError(cause, _merged_run(pattern) or "write X+? for plain repetition")
        if p.may_be_empty(pattern):
            fix = "add a step, as in @0U or .$"
            return PatlangError(f"{cause}: only nonempty factors are counted", fix)
        fix = "check its heights, anchors and lookarounds"
        return PatlangError(f"{cause}: no word of steps meets all its conditions", fix)


def _powers(node: e.Expression) -> list[e.Postfix]:
    nodes = [node]
    for own in nodes:
        nodes += e.parts(own)
    return [x for own in nodes if isinstance(own, e.Repeated) for x in own.operators if x.letter]


def _looks_like_steps(text: str) -> bool:
    return text.isascii() and text.isalpha() and (text.isupper() or not text.upper().strip("UDFLH"))


def _opens(node: e.Expression) -> bool:
    return isinstance(node, e.Height) or (isinstance(node, e.Look) and node.behind)


def _needlessly_bracketed(node: e.Expression) -> bool:
    if isinstance(node, e.StepSet):
        return len(node.letters) == 1 and not node.negated
    return isinstance(node, e.Group) and not isinstance(e.ungrouped(node), e.Choice)


def _options(pattern: p.Pattern) -> tuple[p.Pattern, ...]:
    return pattern.items if isinstance(pattern, p.Either) else (pattern,)


def _repeated(body: p.Pattern, operator: e.Postfix) -> p.Pattern:
    if operator.symbol == " *":
        fix = "a coefficient comes first, as in 2*UU; a run is attached, as in U*"
        raise PatlangError("patterns cannot be multiplied", fix, operator.span)
    if operator.symbol != "?" and p.may_be_empty(body):
        cause = f"{shorten(str(body))} can be empty, so it cannot be repeated"
        raise PatlangError(cause, "repeat something that has at least one step", operator.span)
    if operator.letter:
        return p.Tied(body, operator.letter, operator.maximal)
    if operator.modulus:
        return p.with_residue(body, operator.low, operator.modulus, operator.maximal)
    return p.Repeat(body, operator.low, operator.high, operator.maximal)


def _plain(pattern: p.Pattern) -> p.Pattern:
    """With plain repetitions in place of the maximal runs."""
    match pattern:
        case p.Repeat(body) | p.Tied(body):
            return replace(pattern, body=_plain(body), maximal=False)
        case p.Concatenation(items) | p.Either(items):
            return replace(pattern, items=tuple(map(_plain, items)))
    return pattern


def _merged_run(pattern: p.Pattern) -> str | None:
    """How to write a run that stands beside a copy of what it repeats."""
    items = list(pattern.parts) if isinstance(pattern, p.Concatenation) else []
    for at, run in enumerate(items):
        if not (isinstance(run, p.Repeat) and run.maximal):
            continue
        unit = list(run.body.parts) if isinstance(run.body, p.Concatenation) else [run.body]
        start, end = at, at + 1
        while start >= len(unit) and items[start - len(unit) : start] == unit:
            start -= len(unit)
        while items[end : end + len(unit)] == unit:
            end += len(unit)
        if more := (end - start - 1) // len(unit):
            if run.period > 1:
                return f"write {shorten(str(_plain(pattern)))} for plain repetition"
            longer = replace(run, low=run.low + more, high=run.high and run.high + more)
            merged = p.concatenate(*items[:start], longer, *items[end:])
            fix = f"write {shorten(str(merged))} for the longer run"
            if (run.low, run.high) != (1, None):
                return fix
            first = shorten(str(p.concatenate(*items[:at], run.body)))
            rest = shorten(str(p.concatenate(*items[at + 1 :]))) if items[at + 1 :] else "..."
            return f"{fix}, or {first} + {rest} for a sum"
    return None
