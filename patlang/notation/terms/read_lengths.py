"""The steps in a word such as `UD_2D_k`, each with the lengths that its subscript allows."""

from __future__ import annotations

import re
from typing import NamedTuple

from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.patterns.pattern import ANY_LENGTH, LongStep, Pattern, Steps
from patlang.objects.reading.spellings import SUBSCRIPTS, zero_length_error
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, Span
from patlang.support.limits import Limits

_STEP = re.compile(r"([A-Za-z])(?:_(\([^()]*\)|\{[^{}]*\}|[0-9]+|[a-z])|([₀-₉]+|ₖ))?")


class SubscriptedStep(NamedTuple):
    """The letter of a step, and its subscript without brackets, which may be empty."""

    letter: str
    subscript: str


def subscripted_steps(text: str) -> list[SubscriptedStep] | None:
    """The steps of a word such as `UD_2`. None if the text is no such word."""
    if _STEP.sub("", text):
        return None
    steps = []
    for letter, after_underscore, lowered in _STEP.findall(text):
        subscript = after_underscore if after_underscore else lowered.translate(SUBSCRIPTS)
        steps.append(SubscriptedStep(letter, subscript.strip("({ })")))
    return steps


def read_step_length(
    step: Step, subscript: str, family_name: str, limits: Limits, span: Span
) -> Pattern:
    """The pattern of a step whose length is as its subscript says, as in `D_2` or `D_(>=2)`."""
    if subscript in ("", "1"):
        return Steps(step.name)
    if not step.is_long:
        fix = f"write {step.name}; or name a family that has one, such as air_pockets"
        raise PatlangError(f"{family_name} has no long step {step.name}", fix, span)
    if subscript == "k":
        return LongStep(step.name, ANY_LENGTH)
    match = re.fullmatch(r"([<>!]=|[<>=]|)\s*([0-9]+)(?:\s*mod\s*0*([1-9][0-9]*))?", subscript)
    if not match:
        fix = f"write {step.name}_k for any length (two need not be equal), or as {step.name}_(>=2)"
        raise PatlangError(f"{subscript} is not a length", fix, span)
    relation, length_digits, modulus_digits = match.groups()
    length = integer_from_digits(length_digits)
    modulus = integer_from_digits(modulus_digits) if modulus_digits else 1
    limits.require("repetition", max(length, modulus), "this step is too long for a pattern", span)
    if modulus_digits:
        test = HeightTest("mod", length % modulus, modulus)
    else:
        test = HeightTest(relation or "=", length)
    if not any(map(test.holds, range(1, length + modulus + 1))):
        raise zero_length_error(span)
    return Steps(step.name) if test == HeightTest("=", 1, 1) else LongStep(step.name, test)
