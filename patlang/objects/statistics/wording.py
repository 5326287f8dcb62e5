"""Patterns described in English, as `patlang explain` prints them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.patterns.word_pattern import WordPattern, has_moves

# Names for the letters of an order pattern. The sizes n and k are left out.
_VARIABLES = "abcdefghijlmopqrstuvwxyz"
# A phrase for each comparison of a height with a number.
_HEIGHT_PHRASES = {
    "=": "height {}",
    "!=": "a height other than {}",
    "<": "a height below {}",
    ">": "a height above {}",
    "<=": "height {} or less",
    ">=": "height {} or more",
}
# What is said of a path, and what is said of a word in its place.
_ON_WORDS = (("path", "word"), ("step", "move"), ("height", "letter"), ("length", "size"))


def order_in_variables(pattern: OrderPattern) -> tuple[list[str], str] | None:
    """The blocks and their order: for 1-32, ["a", "bc"] and "a < c < b". None if it is too long."""
    if len(pattern.letters) > len(_VARIABLES):
        return None
    least, _, _ = pattern.comparisons[0]
    order = _VARIABLES[least]
    for _, j, equal in pattern.comparisons:
        order += f" {'=' if equal else '<'} {_VARIABLES[j]}"
    variables = iter(_VARIABLES)
    return ["".join(next(variables) for _ in block) for block in pattern.blocks], order


def describe_order_pattern(pattern: OrderPattern) -> str:
    """What an order pattern counts: for 132, "the number of factors abc with a < c < b"."""
    variables = order_in_variables(pattern)
    if variables is None:
        return "the number of places where the letters are in this order"
    blocks, order = variables
    if len(blocks) == 1:
        return f"the number of factors {blocks[0]} with {order}"
    return f"the number of subsequences {'...'.join(blocks)} with {order}, where ... is any gap"


def describe_word_pattern(pattern: WordPattern) -> str:
    """What a pattern of moves counts on a word, in the words that are used for paths."""
    if pattern.spelling and pattern.letter_tests and len(pattern.steps) == 2:
        return "the number of places where these very letters stand side by side"
    phrase = describe_path_pattern(pattern.pattern)
    for on_paths, on_words in _ON_WORDS:
        phrase = phrase.replace(on_paths, on_words)
    if not has_moves(pattern.pattern):
        return f"the number of letters that pass these tests: {phrase}"
    key = "here U is an ascent, D a descent and F a level"
    has_directions = any(name in phrase for name in "UDF")
    return f"the number of factors that are {phrase}" + (f"; {key}" if has_directions else "")


def describe_path_pattern(pattern: p.Pattern) -> str:
    """What a pattern matches: for `DU+`, "D, then a maximal run of 1 or more U"."""
    match pattern:
        case p.Steps("", _):
            return "any step"
        case p.Steps(names, negated):
            return f"a step other than {', '.join(names)}" if negated else " or ".join(names)
        case p.LongStep(name, test):
            return f"{name} of {_describe_length(test)}"
        case p.Anchor(at_end):
            return f"(at the {'end' if at_end else 'start'} of the path)"
        case p.Height(test):
            return f"(at {describe_height(test)})"
        case p.Lookaround(body, behind, negated):
            verb = "preceded" if behind else "followed"
            return f"(not {verb} by {body})" if negated else f"({verb} by {body})"
        case p.Either(options):
            return "either " + ", or ".join(map(_describe_part, options))
        case p.Balanced():
            return "a balanced factor (it ends at its first height, and is never lower)"
        case p.TiedPower(body, letter, maximal):
            if maximal:
                return f"a maximal run of exactly {letter} {body}"
            return f"{letter} copies of {body}"
        case p.Repeat():
            return _describe_repeat(pattern)
    return _describe_sequence(pattern.parts)


def _describe_sequence(parts: Sequence[p.Pattern]) -> str:
    """Patterns that follow one another. Single steps side by side are written as one word."""
    phrases: list[str] = []
    for are_single_steps, group in groupby(parts, _is_single_step):
        descriptions = list(map(_describe_part, group))
        if are_single_steps:
            phrases.append("".join(descriptions))
        else:
            phrases += descriptions
    text = ""
    has_steps_before = False
    for phrase in phrases:
        # A condition on a point stands between the steps, without a "then".
        is_condition = phrase.startswith("(")
        text += ", then " if has_steps_before and not is_condition else " "
        text += phrase
        if not is_condition:
            has_steps_before = True
    return text.strip()


def _is_single_step(pattern: p.Pattern) -> bool:
    spelling = str(pattern)
    return len(spelling) == 1 and spelling.isalpha()


def _describe_part(pattern: p.Pattern) -> str:
    """A part of a larger pattern, in brackets if its commas could be taken for the outer ones."""
    text = describe_path_pattern(pattern)
    if ", " in text and not isinstance(pattern, p.Repeat | p.Steps | p.Balanced):
        return f"[{text}]"
    return text


def _describe_repeat(repeat: p.Repeat) -> str:
    low, high = repeat.low, repeat.high
    if (low, high) == (0, 1) and not repeat.maximal:
        return f"perhaps {_describe_part(repeat.body)}"
    if repeat.period > 1:
        copies = ", ".join(str(low + i * repeat.period) for i in range(3)) + ", ..."
    elif high is None:
        copies = f"{low} or more"
    elif low < high:
        copies = f"{low} to {high}"
    else:
        copies = f"exactly {low}" if repeat.maximal else f"{low}"
    if repeat.maximal:
        return f"a maximal run of {copies} {repeat.body}"
    return f"{copies} copies of {repeat.body}"


def describe_height(test: HeightTest) -> str:
    """The heights that pass a test, as "an odd height"."""
    if test.relation != "mod":
        return _HEIGHT_PHRASES[test.relation].format(test.value)
    if test.modulus == 2:
        return "an odd height" if test.value else "an even height"
    return f"a height {test.value} mod {test.modulus}"


def _describe_length(test: HeightTest) -> str:
    """The lengths of a long step that pass a test, in the words that are used for heights."""
    if test == p.ANY_LENGTH:
        return "any length"
    phrase = describe_height(test)
    return phrase.replace("height", "length").replace("below", "under").replace("above", "over")
