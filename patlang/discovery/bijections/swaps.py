"""Maps that exchange two short words wherever they stand, as UDF and UFD."""

from __future__ import annotations

import re

import numpy as np

from patlang.discovery.bijections.parts import Part
from patlang.support.meter import tick

# The words are so short that there are at most so many of their length.
_MOST_WORDS = 81
_LONGEST_WORD = 6
# So many of the paths that must move are tried first, as most exchanges fail on them.
_TRIED_FIRST = 5


def find_swap(source: Part, target: Part) -> tuple[str, str] | None:
    """Two words, the longer first, whose exchange carries one part to the other; or None."""
    small_paths = source.side.small_paths
    if small_paths is not target.side.small_paths:
        return None
    # A path that would have another weight as its own image must move.
    moving = np.flatnonzero(source.mask & (source.weights != target.weights)).tolist()
    if not moving:
        return None
    paths = small_paths.paths
    source_weights = source.weights.tolist()
    target_weights = target.weights.tolist()
    places_to_try = [*moving[:_TRIED_FIRST], *np.flatnonzero(source.mask).tolist()]

    def is_bijection(first: str, second: str) -> bool:
        """Whether the exchange keeps each weight, and reaches each path of the target."""
        either_word = re.compile(f"{first}|{second}")
        partner_of = {first: second, second: first}
        images = set()
        for i in places_to_try:
            image = either_word.sub(lambda match: partner_of[match[0]], paths[i])
            j = small_paths.place_of.get(image)
            if j is None or target_weights[j] != source_weights[i]:
                return False
            images.add(j)
        return len(images) == int(target.mask.sum())

    words = small_paths.short_words(_MOST_WORDS, _LONGEST_WORD)
    size_and_rise = {
        word: (small_paths.lattice.size(word), small_paths.heights(word)[-1]) for word in words
    }
    # One of the two words must occur in the first path that moves.
    for word in words:
        if word not in paths[moving[0]]:
            continue
        tick()
        for partner in words:
            # Two single steps need not be alike, as a path may have as many of each.
            are_alike = size_and_rise[partner] == size_and_rise[word]
            if partner != word and (are_alike or len(word) == len(partner) == 1):
                first, second = sorted((word, partner), key=len, reverse=True)
                if is_bijection(first, second):
                    return first, second
    return None
