"""Maps that exchange two short words wherever they stand, as UDF and UFD."""

from __future__ import annotations

import re

import numpy as np

from patlang.discovery.bijections.parts import Part
from patlang.support.meter import tick

# The words are so short that there are at most so many of their length.
_WORDS, _LONGEST = 81, 6


def find_swap(left: Part, right: Part) -> tuple[str, str] | None:
    """Two words, the longer first, whose exchange carries one part to the other on the stock."""
    stock = left.side.stock
    if stock is not right.side.stock or (left.weights == right.weights).all():
        return None
    # These must move, so they are tried first.
    moving = np.flatnonzero(left.mask & (left.weights != right.weights)).tolist()
    paths, given, wanted = stock.paths, left.weights.tolist(), right.weights.tolist()
    members = [*moving[:5], *np.flatnonzero(left.mask).tolist()]

    def carries(first: str, second: str) -> bool:
        either, other = re.compile(f"{first}|{second}"), {first: second, second: first}
        images = set()
        for i in members:
            j = stock.index.get(either.sub(lambda found: other[found[0]], paths[i]))
            if j is None or wanted[j] != given[i]:
                return False
            images.add(j)
        return len(images) == int(right.mask.sum())

    shapes = {
        word: (stock.base.size(word), stock.heights(word)[-1])
        for word in stock.words(_WORDS, _LONGEST)
    }
    for word in (word for word in shapes if moving and word in paths[moving[0]]):
        tick()
        # Words must be alike in size and rise. Two steps need not be, as they may be as many.
        alike = (own for own in shapes if shapes[own] == shapes[word] or len(own + word) == 2)
        for other in (own for own in alike if own != word):
            first, second = sorted((word, other), key=len, reverse=True)
            if carries(first, second):
                return first, second
    return None
