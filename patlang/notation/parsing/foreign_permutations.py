"""Advice on permutations and classes that are written as in Sage, in Permuta or in print."""

from __future__ import annotations

import re

from patlang.objects.patterns.order_pattern import spells_order_pattern
from patlang.support.errors import Span, shorten

_LIST = r"\d+(?:\s*,\s*\d+)+"
_PERMUTATION = rf"(?:\b(?:Permutation|Perm)\s*)?(?:[(\[]\s*)+{_LIST}(?:\s*[)\]])+"
_CLASS = r"\b(?:Av|Av_n|S_n|Basis|Permutations)\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_FOREIGN = re.compile(rf"(?P<class>{_CLASS})|{_PERMUTATION}(?:\s*,\s*{_PERMUTATION})*")
# So many characters on each side of a fault are searched.
_CONTEXT_LENGTH = 300


def advise_on_permutations(span: Span) -> str | None:
    """How to write `[1,3,2]`, `Perm((0,2,1))` or `Av(132)`, if a fault starts within such text."""
    first = max(0, span.start - _CONTEXT_LENGTH)
    for match in _FOREIGN.finditer(span.text, first, span.start + _CONTEXT_LENGTH):
        if not match.start() <= span.start < match.end():
            continue
        patterns = [re.sub(r"\D", "", text) for text in _permutations_in(match.group())]
        if not patterns or not all(map(_is_order_pattern, patterns)):
            return None
        basis = shorten(", ".join("-".join(_from_1(digits)) for digits in patterns))
        if match["class"]:
            return f"write permutations avoiding {basis}"
        return f"write a classical pattern with dashes: {basis}"
    return None


def _permutations_in(text: str) -> list[str]:
    """Each permutation of a text: a list of single digits, or else a row of digits."""
    lists = re.findall(r"\b\d\b(?:\s*,\s*\d\b)+", text)
    return lists if lists else re.findall(r"\d(?:-?\d)*", text)


def _is_order_pattern(digits: str) -> bool:
    return spells_order_pattern(digits) or spells_order_pattern(digits, least=0)


def _from_1(digits: str) -> list[str]:
    """The letters of a pattern, renumbered if they start at 0 and will still be digits."""
    shift = 1 if "0" in digits and "9" not in digits else 0
    return [str(int(digit) + shift) for digit in digits]
