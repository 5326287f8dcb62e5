"""Nothing depends on a machine word of 64 bits: in a browser it has 32.

NumPy is made to choose its integers as it does there, so these tests can fail on any machine.
"""

from math import comb
from random import Random

import numpy as np
import pytest
from flint import fmpz

import patlang
from patlang.algebra.sequences.guess import PRIME
from patlang.api.context import family_named, scope_of
from patlang.discovery import linear, pool
from patlang.objects.builtin import faro
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import list_batches


class Narrow(np.ndarray):
    """An array whose sums have 32 bits, unless it has more itself or more are asked for."""

    def _sum_type(self, dtype):
        is_small = self.dtype.kind in "biu" and self.itemsize <= 4
        return np.int32 if dtype is None and is_small else dtype

    def sum(self, axis=None, dtype=None, **options):
        return np.asarray(self).sum(axis, self._sum_type(dtype), **options)

    def cumsum(self, axis=None, dtype=None, out=None):
        return super().cumsum(axis, self._sum_type(dtype), out)


def narrowed(make, place_of_type):
    def make_narrow(*arguments, **options):
        array = make(*arguments, **options)
        if array.dtype != np.int64 or "dtype" in options or len(arguments) > place_of_type:
            return array
        narrow = array.astype(np.int32)
        return narrow.view(Narrow) if (narrow == array).all() else array

    return make_narrow


@pytest.fixture(autouse=True)
def narrow_numpy(monkeypatch):
    for name, place_of_type in (("array", 1), ("arange", 3), ("full", 2)):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name), place_of_type))


def test_the_imitation_overflows():
    assert np.array([2**30, 2**30]).sum() < 0
    assert np.array([2**30, 2**30], np.int64).sum() == 2**31


def test_the_area_of_a_long_path():
    assert patlang.compile("area", "dyck")("U" * 50_000 + "D" * 50_000) == 50_000**2


def test_large_coefficients():
    table = patlang.table("2000000000 UD", "dyck", n=3, exhaustive=True)
    assert table.rows[0].counts == {2 * 10**9: 1, 4 * 10**9: 3, 6 * 10**9: 1}


def test_the_first_of_very_many_ranks():

    family = family_named("faro_permutations", scope_of((), None))
    assert comb(40, 20) > 2**32
    (batch,) = list_batches(family, Size(40), range(1))
    assert batch.objects() == [tuple(x for i in range(1, 21) for x in (i, i + 20))]


@pytest.mark.parametrize("prime", [PRIME, linear._PRIME])
def test_a_modulus_is_a_prime_that_fits_the_word(prime):
    assert fmpz(prime).is_prime() and prime < 2**31


@pytest.mark.parametrize("width", [31, 61])
def test_candidates_are_not_told_apart_by_pythons_hash(width):
    assert pool._digest(np.array([1], object)) != pool._digest(np.array([1 << width], object))


def test_an_alphabet_longer_than_any_range():
    (word,) = patlang.sample("faro_words", n=4, k=10**20, seed=1)
    assert word[0] <= word[2] and word[1] <= word[3] and 2**32 < max(word) <= 10**20
    expected = Random(1).sample(range(1, 2**30 + 5), 4)
    assert sorted(faro._draw_distinct(4, 2**30 + 5, Random(1))) == sorted(expected)
