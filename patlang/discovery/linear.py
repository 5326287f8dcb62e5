"""Linear algebra on the values: whether any combination gives a target, and all that give 0.

A matrix has a row for each candidate and a column for each object.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple, SupportsInt

import numpy as np
from flint import fmpz_mat, nmod_mat

from patlang.discovery.sparse import (
    FLOAT_MARGIN,
    Combination,
    exact_combination,
    is_negligible,
    orthogonal_part,
    random_projection,
)
from patlang.objects.patterns.scan import Array
from patlang.support.meter import tick

_PRIME = 2**31 - 1
# Modulo that prime, so many of the first rows are used whatever they are modulo 2.
_ROWS_ALWAYS_USED = 400
# A longer combination is of no use to a reader.
_MOST_TERMS = 120
# So many binary digits of the coefficients are sought before the system is solved modulo the prime.
_LIFTED_DIGITS = 12
# To shorten a combination, the rows are projected to so many more dimensions than it has terms.
_SPARE_DIMENSIONS = 8
# Of the exchanges that might shorten it, so many are tried exactly.
_EXCHANGES_TRIED = 10
# Smaller entries are kept as machine integers, with room to add them.
_MACHINE_ENTRY_BOUND = 2**40


class SystemOutcome(NamedTuple):
    """What solving a whole system shows. It may give no combination and yet not rule one out."""

    combination: Combination | None
    is_impossible: bool


class _BinaryRow(NamedTuple):
    """A row modulo 2, as the bits of an integer."""

    bits: int
    # Bit i is set if the i-th independent row of the matrix was added in to make it.
    summands: int


# An echelon basis modulo 2. The key of a row is the place of its leading bit.
_BinaryBasis = dict[int, _BinaryRow]
# Such a basis, and the rows of the matrix that are independent of all before them.
BinaryEchelon = tuple[_BinaryBasis, list[int]]


def solve_system(
    matrix: Array, target: Array, echelon: BinaryEchelon | None = None
) -> SystemOutcome:
    """Seek an integer combination of rows, early ones if possible, that gives the target.

    Such a combination would be a solution modulo every prime. So if all the rows have no solution
    modulo 2, or modulo one large prime, it is certain that there is none.

    `echelon` is `basis_modulo_2(matrix)`, if that is known already.
    """
    basis, independent_rows = echelon or basis_modulo_2(matrix)
    if _reduce_modulo_2(basis, np.packbits(target & 1 != 0)).bits:
        return SystemOutcome(None, is_impossible=True)
    lifted = _support_by_lifting(basis, matrix[independent_rows], target)
    if lifted is not None:
        support = [independent_rows[i] for i in lifted]
    else:
        rows = sorted({*independent_rows, *range(min(_ROWS_ALWAYS_USED, len(matrix)))})
        pivots = _support_modulo_prime(matrix[rows], target)
        if pivots is None:
            return SystemOutcome(None, is_impossible=len(rows) == len(matrix))
        support = [rows[i] for i in pivots]
    return SystemOutcome(_short_combination(matrix, target, support), is_impossible=False)


def basis_modulo_2(matrix: Array) -> BinaryEchelon:
    """A basis of the rows modulo 2, and the rows that are independent of all before them."""
    basis: _BinaryBasis = {}
    independent_rows: list[int] = []
    for i, packed_row in enumerate(np.packbits(matrix & 1 != 0, axis=1)):
        tick()
        bits, summands = _reduce_modulo_2(basis, packed_row)
        if bits:
            basis[bits.bit_length()] = _BinaryRow(bits, summands | 1 << len(independent_rows))
            independent_rows.append(i)
    return basis, independent_rows


def _reduce_modulo_2(basis: _BinaryBasis, packed_row: Array) -> _BinaryRow:
    """What the basis leaves of a row of bits, and the set of rows that were taken from it."""
    bits = int.from_bytes(packed_row.tobytes())
    summands = 0
    while pivot := basis.get(bits.bit_length()):
        bits ^= pivot.bits
        summands ^= pivot.summands
    return _BinaryRow(bits, summands)


def _support_by_lifting(basis: _BinaryBasis, rows: Array, target: Array) -> list[int] | None:
    """The rows in a solution with small integer coefficients, by Dixon's 2-adic lifting.

    After i rounds, target = coefficients @ rows + 2^i rest. The digits of an integer end in all
    0 or all 1, so once the rest repeats, they are all known. None if that does not happen soon.
    """

    def members(row_set: int) -> list[int]:
        return [i for i in range(len(rows)) if row_set >> i & 1]

    rest = target.astype(np.int64)
    support = 0
    for _ in range(_LIFTED_DIGITS):
        bits, summands = _reduce_modulo_2(basis, np.packbits(rest & 1 != 0))
        if bits:
            return None
        support |= summands
        next_rest = (rest - rows[members(summands)].sum(axis=0, dtype=np.int64)) // 2
        if (next_rest == rest).all():
            return members(support)
        rest = next_rest
    return None


def _support_modulo_prime(rows: Array, target: Array) -> list[int] | None:
    """The rows in a solution modulo the prime, by Gaussian elimination. None if there is none."""
    # In the transposed system each row is a column, and the target is the last one.
    echelon, rank = nmod_mat(np.vstack([rows, target]).T.tolist(), _PRIME).rref()
    target_column = len(rows)
    support = []
    pivot_column = 0
    for i in range(rank):
        while not int(echelon[i, pivot_column]):
            pivot_column += 1
        if pivot_column == target_column:
            return None
        if int(echelon[i, target_column]):
            support.append(pivot_column)
    return support


def _short_combination(matrix: Array, target: Array, support: list[int]) -> Combination | None:
    """The integer combination of these rows, shortened while one row can stand for several."""
    if not 0 < len(support) <= _MOST_TERMS:
        return None
    combination = exact_combination(matrix, target, support)
    if not combination:
        return combination
    points = random_projection(matrix, len(combination) + _SPARE_DIMENSIONS)
    while True:
        for rows in _smaller_supports(points, combination)[:_EXCHANGES_TRIED]:
            shorter = exact_combination(matrix, target, rows)
            if shorter:
                combination = shorter
                break
        else:
            return combination


def _smaller_supports(points: Array, combination: Combination) -> list[list[int]]:
    """Sets of rows that seem, in floating point, to give the same sum. The smallest come first.

    Let a row be the sum of the terms' rows, each times a share. Taking in c times that row removes
    every term whose coefficient is c times its share. So c is chosen as the commonest such ratio.
    """
    rows = list(combination)
    coefficients = np.array(list(combination.values()))
    spanned_rows = np.flatnonzero(is_negligible(orthogonal_part(points, points[rows]), points))
    all_shares, *_ = np.linalg.lstsq(points[rows].T, points[spanned_rows].T)
    supports = []
    for new_row, shares in zip(spanned_rows.tolist(), all_shares.T, strict=True):
        involved = np.flatnonzero(abs(shares) > FLOAT_MARGIN)
        ratios = np.round(coefficients[involved] / shares[involved], decimals=6)
        commonest_ratio, removed_count = Counter(ratios.tolist()).most_common(1)[0]
        if removed_count > 1:
            removed_rows = {rows[i] for i in involved[ratios == commonest_ratio]}
            supports.append(sorted({new_row, *rows} - removed_rows))
    return sorted(supports, key=lambda support: (len(support), support))


def integer_kernel(matrix: Array) -> list[Combination]:
    """A basis of the combinations of rows that are 0, with few terms and small coefficients.

    It is the exact null space of the Gram matrix, reduced by LLL and then thinned out.
    """
    rows = fmpz_mat(matrix.tolist())
    null_columns, nullity = (rows * rows.transpose()).nullspace()
    if not nullity:
        return []
    null_vectors = null_columns.transpose().tolist()[:nullity]
    lattice = fmpz_mat([_primitive_vector(vector).tolist() for vector in null_vectors])
    basis = [_primitive_vector(vector) for vector in lattice.lll().tolist()]
    _thin_out(basis)
    return [
        {row: int(coefficient) for row, coefficient in enumerate(vector) if coefficient}
        for vector in basis
    ]


def _thin_out(basis: list[Array]) -> None:
    """Add vectors of a basis to each other, or subtract them, while that leaves fewer terms."""
    has_changed = True
    while has_changed:
        has_changed = False
        for i, j in permutations(range(len(basis)), 2):
            tick()
            for replacement in (basis[i] + basis[j], basis[i] - basis[j]):
                if np.count_nonzero(replacement) < np.count_nonzero(basis[i]):
                    basis[i] = _primitive_vector(replacement.tolist())
                    has_changed = True
                    break


def _primitive_vector(entries: Iterable[SupportsInt]) -> Array:
    """The vector, divided by the greatest common divisor of its entries."""
    vector = np.array(list(map(int, entries)), object)
    vector //= np.gcd.reduce(vector)
    return vector.astype(np.int64) if abs(vector).max() < _MACHINE_ENTRY_BOUND else vector
