"""Patterns on paths.

pattern  = sequence ("|" sequence)*
sequence = (atom repetition?)+
atom     = STEP | "." | "[" "^"? STEPS "]" | "^" | "$" | "@" test | "balanced"
         | ("(" | "(?=" | "(?!" | "(?<=" | "(?<!") pattern ")"
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass

from ..rejection import require
from .tokens import Token, Tokens

RELATIONS: dict[str, Callable[[int, int], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LOOKS = ("(?=", "(?!", "(?<=", "(?<!")


@dataclass(frozen=True)
class Residue:
    """The integers with this remainder: `odd`, `even` or `1 mod 3`."""

    remainder: int
    modulus: int

    def __str__(self) -> str:
        if self.modulus == 2:
            return "odd" if self.remainder else "even"
        return f"{self.remainder} mod {self.modulus}"


@dataclass(frozen=True)
class LevelTest:
    """A point whose height compares so with a level: `@0` or `@(>=2)`."""

    relation: str
    level: int

    def passes(self, height: int) -> bool:
        return RELATIONS[self.relation](height, self.level)

    def __str__(self) -> str:
        if self.relation != "=":
            return f"@({self.relation}{self.level})"
        return f"@{self.level}" if self.level >= 0 else f"@({self.level})"


@dataclass(frozen=True)
class ResidueTest:
    """A point whose height has this residue: `@(odd)`."""

    residue: Residue

    def passes(self, height: int) -> bool:
        return height % self.residue.modulus == self.residue.remainder

    def __str__(self) -> str:
        return f"@({self.residue})"


@dataclass(frozen=True)
class Step:
    """The step with this name: `U`."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class StepSet:
    """One of these steps, or if `negated` one of the others: `[UF]`, `[^D]` or `.`."""

    names: str
    negated: bool = False

    def __str__(self) -> str:
        if not self.names:
            return "."
        return f"[^{self.names}]" if self.negated else f"[{self.names}]"


@dataclass(frozen=True)
class Anchor:
    """The start of the path, `^`, or its end, `$`."""

    at_end: bool

    def __str__(self) -> str:
        return "$" if self.at_end else "^"


@dataclass(frozen=True)
class Look:
    """A point at which `body` starts, or if `behind` ends; or if `negated` does not."""

    body: Pattern
    behind: bool
    negated: bool

    def __str__(self) -> str:
        return f"(?{'<' if self.behind else ''}{'!' if self.negated else '='}{self.body})"


@dataclass(frozen=True)
class Group:
    """A pattern in parentheses."""

    body: Pattern

    def __str__(self) -> str:
        return f"({self.body})"


@dataclass(frozen=True)
class Sequence:
    """Its items, one after another."""

    items: tuple[Pattern, ...]

    def __str__(self) -> str:
        spellings = [str(item) for item in self.items]
        text = spellings[0]
        for spelling in spellings[1:]:
            needs_space = text.endswith("balanced") or spelling.startswith("balanced")
            text += f" {spelling}" if needs_space else spelling
        return text


@dataclass(frozen=True)
class Either:
    """Any one of its options."""

    options: tuple[Pattern, ...]

    def __str__(self) -> str:
        return "|".join(map(str, self.options))


@dataclass(frozen=True)
class Copies:
    """The numbers from `least` to `most`, or from `least` up if `most` is None."""

    least: int
    most: int | None


@dataclass(frozen=True)
class Repeat:
    """So many copies of `body`. A residue stands for the numbers from 1 up that have it.

    If it is `maximal`, no `body` ends where it starts, and none starts where it ends.
    """

    body: Pattern
    copies: Copies | Residue
    maximal: bool
    # Whether a + is written ^+, so that nobody takes it for a sum.
    raised: bool = False

    def __str__(self) -> str:
        match self.copies:
            case Copies(0, 1) if not self.maximal:
                return f"{self.body}?"
            case Copies(least, most) if least == most and not self.maximal:
                return f"{self.body}^{least}"
            case Copies(0, None):
                bounds = "*"
            case Copies(1, None):
                bounds = "^+" if self.raised else "+"
            case Copies(least, None):
                bounds = f"{{{least},}}"
            case Copies(least, most):
                bounds = f"{{{least}}}" if least == most else f"{{{least},{most}}}"
            case Residue():
                bounds = f"{{{self.copies}}}"
        return f"{self.body}{bounds}{'' if self.maximal else '?'}"


@dataclass(frozen=True)
class Tied:
    """A power or a maximal run whose length is a letter: `U^m` or `U{m}`. It has no counter."""

    body: Pattern
    letter: str
    maximal: bool

    def __str__(self) -> str:
        return f"{self.body}{{{self.letter}}}" if self.maximal else f"{self.body}^{self.letter}"


@dataclass(frozen=True)
class Balanced:
    """A factor that ends at the height where it starts, and keeps above it. It has no counter."""

    def __str__(self) -> str:
        return "balanced"


HeightTest = LevelTest | ResidueTest
Pattern = (
    Step
    | StepSet
    | Anchor
    | HeightTest
    | Look
    | Group
    | Sequence
    | Either
    | Repeat
    | Tied
    | Balanced
)
ANY_STEP = StepSet("", negated=True)


def are_steps(word: str) -> bool:
    """Whether a word is made of capitals from A to Z, each of which may be a step."""
    return word.isascii() and word.isalpha() and word.isupper()


def starts_pattern(token: Token) -> bool:
    return are_steps(token.text[:1]) or token.text in ("balanced", *".[^$@(", *_LOOKS)


def parse_pattern(tokens: Tokens) -> Pattern:
    options = tokens.separated(_parse_sequence, "|")
    return options[0] if len(options) == 1 else Either(options)


def _parse_sequence(tokens: Tokens) -> Pattern:
    items: list[Pattern] = []
    while not items or _sequence_goes_on(tokens, items[-1]):
        # In UD+ the run is of the D alone.
        *earlier, last = _parse_atoms(tokens)
        items += [*earlier, _parse_repetition(tokens, last)]
        require(not _repeats_nothing(items[-1]), f"{last} can be empty, so it cannot be repeated")
    return items[0] if len(items) == 1 else Sequence(tuple(items))


def _repeats_nothing(pattern: Pattern) -> bool:
    """Whether it is a repetition, other than `X?`, of something that can be empty."""
    if not isinstance(pattern, Repeat):
        return False
    is_optional = pattern.copies == Copies(0, 1) and not pattern.maximal
    return not is_optional and _can_be_empty(pattern.body)


def _can_be_empty(pattern: Pattern) -> bool:
    match pattern:
        case Step() | StepSet():
            return False
        case Sequence(items):
            return all(map(_can_be_empty, items))
        case Either(options):
            return any(map(_can_be_empty, options))
        case Repeat(_, Copies(0, _)):
            return True
        case Group(body) | Repeat(body) | Tied(body):
            return _can_be_empty(body)
    return True


def _sequence_goes_on(tokens: Tokens, previous: Pattern) -> bool:
    """A space ends a pattern, except beside the word `balanced`."""
    token = tokens.peek()
    is_joined = not token.spaced or token.text == "balanced" or previous == Balanced()
    return is_joined and starts_pattern(token)


def _parse_atoms(tokens: Tokens) -> list[Pattern]:
    """The next atom; or several, if a word of several steps comes next."""
    word = tokens.peek().text
    if word == "balanced" or are_steps(word):
        is_defined = word in tokens.names.statistics or word in tokens.names.maps
        require(not is_defined, f"the name {word} stands inside a pattern")
        tokens.take()
        return [Balanced()] if word == "balanced" else [Step(letter) for letter in word]
    if tokens.accept("."):
        return [ANY_STEP]
    if anchor := tokens.accept("^", "$"):
        return [Anchor(at_end=anchor == "$")]
    if tokens.accept("@"):
        return [_parse_height_test(tokens)]
    if tokens.accept("["):
        negated = bool(tokens.accept("^"))
        names = tokens.name()
        tokens.expect("]")
        return [StepSet(names, negated)]
    if opening := tokens.accept("(", *_LOOKS):
        body = parse_pattern(tokens)
        tokens.expect(")")
        if opening == "(":
            return [Group(body)]
        return [Look(body, behind="<" in opening, negated="!" in opening)]
    raise tokens.error("a pattern")


def _parse_height_test(tokens: Tokens) -> HeightTest:
    if not tokens.accept("("):
        return LevelTest("=", tokens.natural())
    test: HeightTest
    if _residue_comes_next(tokens):
        test = ResidueTest(_parse_residue(tokens))
    else:
        relation = tokens.accept(*RELATIONS) or "="
        test = LevelTest(relation, tokens.integer())
    tokens.expect(")")
    return test


def _residue_comes_next(tokens: Tokens) -> bool:
    return tokens.peek().text in ("odd", "even") or tokens.peek(1).text == "mod"


def _parse_residue(tokens: Tokens) -> Residue:
    if parity := tokens.accept("odd", "even"):
        return Residue(1 if parity == "odd" else 0, 2)
    remainder = tokens.natural()
    tokens.expect("mod")
    modulus = tokens.natural()
    require(remainder < modulus, f"{remainder} is no remainder modulo {modulus}")
    return Residue(remainder, modulus)


def _parse_repetition(tokens: Tokens, body: Pattern) -> Pattern:
    """The body with the repetition that is attached to it, if one is."""
    if tokens.accept_attached("?"):
        return Repeat(body, Copies(0, 1), maximal=False)
    raised = _exponent_comes_next(tokens)
    if raised:
        tokens.expect("^")
        if tokens.peek().kind == "digits":
            power = tokens.natural()
            return Repeat(body, Copies(power, power), maximal=False)
        if tokens.peek().kind == "name":
            return Tied(body, tokens.first_letter(), maximal=False)
    copies: Copies | Residue
    if sign := tokens.accept_attached("+", "*"):
        copies = Copies(1 if sign == "+" else 0, None)
    elif tokens.accept_attached("{"):
        if _is_small_letter(tokens.peek().text):
            run = Tied(body, tokens.name(), maximal=True)
            tokens.expect("}")
            return run
        copies = _parse_residue(tokens) if _residue_comes_next(tokens) else _parse_copies(tokens)
        tokens.expect("}")
    else:
        return body
    return Repeat(body, copies, maximal=not tokens.accept_attached("?"), raised=raised)


def _exponent_comes_next(tokens: Tokens) -> bool:
    """Whether a ^ comes next that is not the start of the path."""
    caret, exponent = tokens.peek(), tokens.peek(1)
    if caret.text != "^" or caret.spaced or exponent.spaced:
        return False
    return exponent.kind == "digits" or exponent.text == "+" or _is_small_letter(exponent.text[0])


def _is_small_letter(text: str) -> bool:
    return len(text) == 1 and "a" <= text <= "z"


def _parse_copies(tokens: Tokens) -> Copies:
    least = tokens.natural()
    if not tokens.accept(","):
        return Copies(least, least)
    if tokens.peek().kind != "digits":
        return Copies(least, None)
    most = tokens.natural()
    require(least <= most, f"no number is from {least} to {most}")
    return Copies(least, most)
