"""Counting order patterns on long words."""

import random
from itertools import combinations, product
from math import comb

import numpy as np
import pytest

import patlang
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.reading import long_word


def order_patterns(length):
    for letters in product(range(1, length + 1), repeat=length):
        if set(letters) == set(range(1, max(letters) + 1)):
            for cuts in (
                cuts for i in range(1, length) for cuts in combinations(range(1, length), i)
            ):
                ends = zip((0, *cuts), (*cuts, length), strict=True)
                yield OrderPattern(tuple(letters[a:b] for a, b in ends))


def naive_count(pattern, word):
    letters = [letter for block in pattern.blocks for letter in block]
    joined = [i > 0 for block in pattern.blocks for i in range(len(block))]
    return sum(
        all(at[i] == at[i - 1] + 1 for i, is_joined in enumerate(joined) if is_joined)
        and [sorted({word[j] for j in at}).index(word[i]) + 1 for i in at] == letters
        for at in combinations(range(len(word)), len(letters))
    )


def test_each_method_for_long_words_agrees_with_the_definition():
    chance = random.Random(0)
    short = [*order_patterns(2), *order_patterns(3)]
    for pattern in short * 2 + chance.sample(list(order_patterns(4)), 80):
        word = chance.choices(range(chance.choice([2, 5, 20])), k=11)
        ranks = long_word.ranks_of(np.array(word))
        expected = naive_count(pattern, word)
        # Few letters favour the method that fixes their values, and many favour any other.
        for length, distinct in ((11, 1), (11, 10**6), (10**30, 10**6)):
            assert long_word.best_method(pattern, length, distinct).count(ranks) == expected, (
                pattern
            )


def test_classical_patterns_on_words_of_ten_thousand_letters():
    n = 10_000
    falling = list(range(n, 0, -1))
    assert patlang.compile("inversions")(falling) == comb(n, 2)
    assert patlang.compile("6-5-4-3-2-1")(falling) == comb(n, 6) > 2**64
    assert patlang.compile("1-3-2")([1, *falling[:-1]]) == comb(n - 1, 2)
    assert patlang.compile("3-21")(falling) == comb(n - 1, 2)
    assert patlang.compile("2-4-1-3")([x for x in (2, 4, 1, 3) for _ in range(2500)]) == 2500**4
    with pytest.raises(patlang.LimitError, match="too many places"):
        patlang.compile("2-4-1-3")(falling)
