"""Linear algebra on the values: whether any combination gives a target, and all that give 0."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import permutations
from typing import SupportsInt

import numpy as np
from flint import fmpz_mat, nmod_mat

from patlang.discovery.sparse import Combination, exactly, projected, vanishes, without
from patlang.objects.patterns.scan import Array
from patlang.support.meter import tick

_PRIME = 2**31 - 1
# So many rows are used whatever they are modulo 2.
_FIRST = 400
# A longer combination is of no use to a reader.
_LONGEST = 120
# So many binary digits of the coefficients are sought before the system is solved whole.
_DIGITS = 12

# Rows modulo 2, by leading bit, each with the set of independent rows of which it is the sum.
_Basis = dict[int, tuple[int, int]]


def solve(matrix: Array, target: Array) -> tuple[Combination | None, bool]:
    """Some combination of early rows; and whether it is certain that no combination exists.

    One with integer coefficients would be a solution modulo every prime.
    """
    basis: _Basis = {}
    independent: list[int] = []
    for i, row in enumerate(np.packbits(matrix & 1 != 0, axis=1)):
        tick()
        bits, used = _reduced(basis, row)
        if bits:
            basis[bits.bit_length()] = bits, used | 1 << len(independent)
            independent.append(i)
    if _reduced(basis, np.packbits(target & 1 != 0))[0]:
        return None, True
    if (support := _lifted(basis, matrix[independent], target)) is not None:
        return _short(matrix, target, [independent[i] for i in support]), False
    rows = sorted({*independent, *range(min(_FIRST, len(matrix)))})
    reduced, rank = nmod_mat(np.vstack([matrix[rows], target]).T.tolist(), _PRIME).rref()
    support, column = [], 0
    for i in range(rank):
        while not int(reduced[i, column]):
            column += 1
        if column == len(rows):
            return None, len(rows) == len(matrix)
        support += [rows[column]] * bool(int(reduced[i, len(rows)]))
    return _short(matrix, target, support), False


def _reduced(basis: _Basis, packed: Array) -> tuple[int, int]:
    """What the basis leaves of a row of bits, and the set of rows that were taken from it."""
    bits, used = int.from_bytes(packed.tobytes()), 0
    while entry := basis.get(bits.bit_length()):
        bits, used = bits ^ entry[0], used ^ entry[1]
    return bits, used


def _lifted(basis: _Basis, rows: Array, target: Array) -> list[int] | None:
    """The rows in a solution with small integer coefficients, by Dixon's 2-adic lifting.

    After i rounds, target = coefficients @ rows + 2^i rest. The digits of an integer end in all
    0 or all 1, so once the rest repeats, they are all known.
    """
    rest, support = target.astype(np.int64), 0
    for _ in range(_DIGITS):
        bits, used = _reduced(basis, np.packbits(rest & 1 != 0))
        if bits:
            return None
        support |= used
        taken = rows[[i for i in range(len(rows)) if used >> i & 1]].sum(axis=0, dtype=np.int64)
        rest, before = (rest - taken) // 2, rest
        if (rest == before).all():
            return [i for i in range(len(rows)) if support >> i & 1]
    return None


def _short(matrix: Array, target: Array, support: list[int]) -> Combination | None:
    found = exactly(matrix, target, support) if 0 < len(support) <= _LONGEST else None
    return found and _shortened(matrix, target, found)


def _shortened(matrix: Array, target: Array, found: Combination) -> Combination:
    """While one row can stand for several of the terms, let it."""
    points = projected(matrix, len(found) + 8)
    while True:
        rows, weights = list(found), np.array(list(found.values()))
        spanned = np.flatnonzero(vanishes(without(points, points[rows]), points))
        shares = np.linalg.lstsq(points[rows].T, points[spanned].T)[0].T
        swaps = []
        for row, share in zip(spanned.tolist(), shares, strict=True):
            used = np.flatnonzero(abs(share) > 1e-6)
            ratios = np.round(weights[used] / share[used], 6)
            ratio, saved = Counter(ratios.tolist()).most_common(1)[0]
            gone = {rows[i] for i in used[ratios == ratio]}
            swaps += [(-saved, sorted({row, *rows} - gone))] * (saved > 1)
        tried = (exactly(matrix, target, kept) for _, kept in sorted(swaps)[:10])
        if not (shorter := next(filter(None, tried), None)):
            return found
        found = shorter


def kernel(matrix: Array) -> list[Combination]:
    """A basis of the combinations of rows that are 0, with few terms and small coefficients."""
    rows = fmpz_mat(matrix.tolist())
    spanning, nullity = (rows * rows.transpose()).nullspace()
    vectors = [_primitive(own) for own in spanning.transpose().tolist()[:nullity]]
    if not vectors:
        return []
    basis = [_primitive(own) for own in fmpz_mat([v.tolist() for v in vectors]).lll().tolist()]
    changed = True
    while changed:
        changed = False
        for i, j in permutations(range(nullity), 2):
            tick()
            for other in (basis[i] + basis[j], basis[i] - basis[j]):
                if np.count_nonzero(other) < np.count_nonzero(basis[i]):
                    basis[i], changed = _primitive(other.tolist()), True
                    break
    return [{i: int(c) for i, c in enumerate(vector) if c} for vector in basis]


def _primitive(entries: Iterable[SupportsInt]) -> Array:
    vector = np.array(list(map(int, entries)), object)
    vector //= np.gcd.reduce(vector)
    return vector.astype(np.int64) if abs(vector).max() < 2**40 else vector
