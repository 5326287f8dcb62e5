"""Patterns in words."""

from __future__ import annotations

from itertools import groupby

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.patterns.order_pattern import OrderPattern

_RELATIONS = {"=": "", "!=": "other than ", "<": "below ", ">": "above "}


def of_order(pattern: OrderPattern) -> str:
    names = "abcdefghijlmopqrstuvwxyz"
    if len(pattern.letters) > len(names):
        return "the number of places where the letters are in this order"
    order = names[pattern.comparisons[0][0]]
    order += "".join(f" {'<='[equal]} {names[j]}" for _, j, equal in pattern.comparisons)
    letters = iter(names)
    blocks = ["".join(next(letters) for _ in block) for block in pattern.blocks]
    if len(blocks) == 1:
        return f"the number of factors {blocks[0]} with {order}"
    return f"the number of subsequences {'...'.join(blocks)} with {order}, where ... is any gap"


def of_steps(pattern: p.Pattern) -> str:
    match pattern:
        case p.Steps("", _):
            return "any step"
        case p.Steps(names, negated):
            return f"a step other than {', '.join(names)}" if negated else " or ".join(names)
        case p.Long(name, test):
            lengths = _height(test).replace("height", "length").replace("below", "under")
            lengths = "any length" if test == p.ANY else lengths.replace("above", "over")
            return f"{name} of {lengths}"
        case p.Anchor(at_end):
            return f"(at the {'end' if at_end else 'start'} of the path)"
        case p.Height(test):
            return f"(at {_height(test)})"
        case p.Look(body, behind, negated):
            return f"({'not ' * negated}{'preceded' if behind else 'followed'} by {body})"
        case p.Either(items):
            return "either " + ", or ".join(map(_inner, items))
        case p.Balanced():
            return "a balanced factor (it ends at its first height, and is never lower)"
        case p.Tied(body, letter, maximal):
            return (
                f"a maximal run of exactly {letter} {body}"
                if maximal
                else f"{letter} copies of {body}"
            )
        case p.Repeat():
            return _repeat(pattern)
    phrases: list[str] = []
    for plain, items_ in groupby(
        pattern.parts, lambda item: len(str(item)) == 1 and str(item).isalpha()
    ):
        words = list(map(_inner, items_))
        phrases += ["".join(words)] if plain else words
    text, stepped = "", False
    for phrase in phrases:
        # A condition on a point stands between the steps, without a "then".
        step = not phrase.startswith("(")
        text += (", then " if step and stepped else " ") + phrase
        stepped |= step
    return text.strip()


def _inner(pattern: p.Pattern) -> str:
    text = of_steps(pattern)
    return (
        f"[{text}]"
        if ", " in text and not isinstance(pattern, p.Repeat | p.Steps | p.Balanced)
        else text
    )


def _repeat(repeat: p.Repeat) -> str:
    low, high, body = repeat.low, repeat.high, repeat.body
    if (low, high, repeat.maximal) == (0, 1, False):
        return f"perhaps {_inner(body)}"
    number = f"{low} or more" if high is None else f"{low}" if low == high else f"{low} to {high}"
    if repeat.period > 1:
        number = ", ".join(str(low + i * repeat.period) for i in range(3)) + ", ..."
    if repeat.maximal:
        return f"a maximal run of {'exactly ' * (low == high)}{number} {body}"
    return f"{number} copies of {body}"


def _height(test: HeightTest) -> str:
    if test.relation == "mod":
        parity = ("an even height", "an odd height")
        return (
            parity[test.value] if test.modulus == 2 else f"a height {test.value} mod {test.modulus}"
        )
    if test.relation in _RELATIONS:
        return f"{'a ' * (test.relation != '=')}height {_RELATIONS[test.relation]}{test.value}"
    return f"height {test.value} or {'more' if test.relation == '>=' else 'less'}"
