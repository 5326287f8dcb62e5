"""The faro poset and its multichains.

A multichain is kept as a word with two letters for each element: `j i` for the pair ji, and `i i`
for the singleton i. Its size counts a pair twice and a singleton once.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from patlang.objects.builtin import faro
from patlang.objects.builtin.words import are_words
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import family, mapping
from patlang.objects.reading.spellings import Word


def _precedes(lower: Word, upper: Word) -> bool:
    """Whether one element is at most another in the poset, which compares letter by letter."""
    lower_first, lower_last = lower
    upper_first, upper_last = upper
    return lower_first <= upper_first and lower_last <= upper_last


def _elements(chain: Word) -> list[Word]:
    """The elements of a multichain, each as its two letters."""
    return [chain[start : start + 2] for start in range(0, len(chain), 2)]


def _faro_word_of(chain: Word) -> Word:
    """The faro word whose blocks are the chain's elements. A singleton's letter stands once."""
    return tuple(x for element in _elements(chain) for x in dict.fromkeys(element))


def _check_multichain(chain: Word, k: int) -> str | bool:
    """True for a multichain over 1..k, and otherwise the reason why it is not one."""
    elements = _elements(chain)
    if len(chain) % 2 or not all(1 <= i <= j <= k for j, i in elements):
        return "it is not a list of elements of the faro poset, each as two letters"
    if not all(_precedes(lower, upper) for lower, upper in pairwise(elements)):
        return "its elements are not in order"
    return True


def _are_multichains(chains: Array, k: int) -> Array:
    """Whether each column is a multichain over 1..k."""
    if len(chains) % 2:
        return np.zeros(chains.shape[1], bool)
    ordered = (chains[0::2] >= chains[1::2]).all(axis=0) & (chains[:-2] <= chains[2:]).all(axis=0)
    return are_words(chains, k) & ordered


@family(
    contains=_check_multichain,
    members=_are_multichains,
    size=lambda chain: len(_faro_word_of(chain)),
    sizes=lambda chains: len(chains) - (chains[:-1:2] == chains[1::2]).sum(axis=0),
    up_to=7,
    k=5,
)
def multichains(n: int, k: int) -> Iterator[Word]:
    """The multichains of size n in the faro poset over 1..k, by depth-first search."""
    poset = [(j, i) for j in range(1, k + 1) for i in range(1, j + 1)]

    @cache
    def elements_above(lower: Word) -> list[tuple[Word, int]]:
        """The elements that may follow `lower`, each with its size."""
        return [(upper, len(set(upper))) for upper in reversed(poset) if _precedes(lower, upper)]

    # The unfinished chains, each with the size that it still lacks.
    pending: list[tuple[Word, int]] = [((), n)]
    while pending:
        chain, size_left = pending.pop()
        if not size_left:
            yield chain
            continue
        top = chain[-2:] if chain else (1, 1)
        pending += [
            (chain + element, size_left - size)
            for element, size in elements_above(top)
            if size <= size_left
        ]


@mapping("faro_words", "multichains", inverse=_faro_word_of)
def blocks(word: Word) -> Word:
    """The multichain of the blocks of a faro word."""
    return tuple(x for block in faro.blocks(word) for x in (block[0], block[-1]))
