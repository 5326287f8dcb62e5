"""Short integer combinations of the rows of a matrix that give a target.

A matrix has a row for each candidate and a column for each object. Floating point only suggests
which rows to take, a "support". Their coefficients are then solved for exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, takewhile
from math import comb
from operator import mul

import numpy as np
from flint import fmpq_mat

from patlang.objects.patterns.scan import Array, exact_type
from patlang.support.meter import iterate_as_stage, tick

# The coefficient of each row that takes part.
Combination = dict[int, int]

# A number above this is taken not to be 0.
FLOAT_MARGIN = 1e-6
# A number below this share of those that it came from is taken to be 0.
_ROUNDING_ERROR = 1e-9
# The search projects the rows to so many dimensions. A projection takes so many rows at a time.
_DIMENSIONS = 16
_ROWS_PER_BLOCK = 32

# A stem is a choice of all but the last two rows. So many are tried for each number of terms.
_MOST_STEMS = 500
# So many supports are taken from one stem, and from the search for plain sums.
_SUPPORTS_PER_SOURCE = 10
# For one stem, pairs are taken from so many classes of parallel rows, and so many rows of each.
_MOST_PARALLEL_CLASSES = 100
_ROWS_PER_CLASS = 4

# The search for plain sums reads about so many values. A step of it counts as so many more rows.
_MOST_VALUES_READ = 6 * 10**8
_ROWS_PER_STEP = 100
# It first compares rows on so many of the last objects.
_FIRST_COMPARED = 200


def exact_combination(matrix: Array, target: Array, rows: Sequence[int]) -> Combination | None:
    """The combination of these independent rows, if it exists and its coefficients are integers.

    It solves the normal equations of least squares over the rationals.
    """
    vectors = np.vstack([matrix[list(rows)], target]).astype(np.int64)
    largest_product = int(abs(vectors).max()) ** 2 * len(target)
    vectors = vectors.astype(exact_type(largest_product), copy=False)
    products = vectors @ vectors.T
    gram = fmpq_mat(products[:-1, :-1].tolist())
    *products_with_target, target_square = products[-1].tolist()
    try:
        coefficients = gram.solve(fmpq_mat([[x] for x in products_with_target])).entries()
    except ZeroDivisionError:
        return None
    if any(coefficient.q != 1 for coefficient in coefficients):
        return None
    # The target is met just if its projection on the rows is as long as itself.
    if sum(map(mul, coefficients, products_with_target)) != target_square:
        return None
    return {
        row: int(coefficient.p)
        for row, coefficient in zip(rows, coefficients, strict=True)
        if coefficient
    }


class SparseSearch:
    """The search for combinations with a given number of terms.

    Among a few rows it tries every choice. Among many, all but the last two terms are early rows,
    unless the combination is a plain sum of rows without negative values.
    """

    def __init__(self, matrix: Array, target: Array, points: Array | None = None) -> None:
        """`points` is `as_points(matrix)`, if that is known already."""
        self._matrix = matrix
        self._target = target
        self._points = as_points(matrix) if points is None else points
        self._points_transposed = self._points.T.copy()
        self._target_point = as_points(target[None])[0]
        self._row_totals = matrix.sum(axis=1, dtype=np.int64)
        self._values_read = 0

    def with_terms(self, term_count: int) -> Iterator[Combination]:
        """Distinct combinations that give the target exactly, with just so many terms."""
        seen_supports = set()
        for support in map(frozenset, self._likely_supports(term_count)):
            if support in seen_supports:
                continue
            seen_supports.add(support)
            combination = exact_combination(self._matrix, self._target, sorted(support))
            if combination and len(combination) == term_count:
                yield combination

    def _likely_supports(self, term_count: int) -> Iterator[Sequence[int]]:
        """Sets of so many rows that seem to span the target."""
        if term_count == 1:
            off_target = orthogonal_part(self._points, self._target_point[None])
            for row in np.flatnonzero(is_negligible(off_target, self._points)).tolist():
                yield [row]
            return
        if term_count > 2 and self._target.min() >= 0:
            self._values_read = 0
            unsigned_rows = np.flatnonzero(self._matrix.min(axis=1) >= 0)
            # A comparison is quickest in the matrix's own type, which is mostly a byte.
            rest_type = self._matrix.dtype if self._target.max() < 2**8 else np.int32
            sums = self._plain_sums(self._target.astype(rest_type), unsigned_rows, term_count)
            yield from islice(sums, _SUPPORTS_PER_SOURCE)
        for stem in iterate_as_stage(f"sums of {term_count} terms", self._stems(term_count - 2)):
            for pair in islice(self._completing_pairs(stem), _SUPPORTS_PER_SOURCE):
                yield (*stem, *pair)

    def _stems(self, stem_length: int) -> list[tuple[int, ...]]:
        """All choices of so many among the first few rows, as few as keeps them affordable."""
        row_counts = range(len(self._matrix) + 1)
        row_count = max(takewhile(lambda n: comb(n, stem_length) <= _MOST_STEMS, row_counts))
        return list(combinations(range(row_count), stem_length))

    def _completing_pairs(self, stem: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Pairs of rows that span the target together with the stem, the earliest first.

        Two rows do so if they are parallel modulo the stem and the target, but not modulo the stem
        alone. So each row is projected to a plane at right angles to the stem and the target, and
        sorting by the slope in that plane brings such rows together.
        """
        spanning_points = np.array([*self._points[list(stem)], self._target_point])
        axes, triangle = np.linalg.qr(spanning_points.T, "complete")
        if abs(np.diag(triangle)).min() <= _ROUNDING_ERROR * abs(triangle).max():
            return  # The stem and the target are dependent already.
        # After the axes of the stem come that of the target, and two that span the plane.
        along_target, x, y = axes.T[len(stem) : len(stem) + 3].copy() @ self._points_transposed
        rows = np.flatnonzero(abs(y) > FLOAT_MARGIN)
        rows = rows[_shares_leading_bits(x[rows] / y[rows])]
        places = _parallel_pairs(x[rows] / y[rows], along_target[rows] / y[rows])
        pairs = [(int(rows[i]), int(rows[j])) for i, j in places]
        target = self._target_point[None]
        for pair in sorted(pairs, key=sum):
            if is_negligible(orthogonal_part(target, self._points[[*stem, *pair]]), target)[0]:
                yield pair

    def _plain_sums(self, rest: Array, rows: Array, term_count: int) -> Iterator[tuple[int, ...]]:
        """Choices of so many of these `rows` whose sum is `rest`, by backtracking.

        No row is negative, so no term exceeds `rest` on any object, and few rows pass that test.
        As in Knuth's Algorithm X, it branches on the object that the fewest rows can cover.
        """
        tick()
        self._values_read += (len(rows) + _ROWS_PER_STEP) * len(rest)
        rest_total = int(rest.sum())
        if term_count == 1:
            rows = rows[self._row_totals[rows] == rest_total]
        else:
            rows = rows[self._row_totals[rows] <= rest_total]
        # The last objects are the largest, and most rows fail on one of them.
        rows = rows[(self._matrix[rows, -_FIRST_COMPARED:] <= rest[-_FIRST_COMPARED:]).all(axis=1)]
        if not rest_total or self._row_totals[rows].max(initial=0) * term_count < rest_total:
            return
        rows = rows[(self._matrix[rows] <= rest).all(axis=1)]
        if term_count == 1:
            for row in rows.tolist():
                yield (row,)
            return
        totals = self._row_totals[rows]
        if totals.max(initial=0) * term_count < rest_total:
            return

        values = self._matrix[rows]
        uncovered_objects = np.flatnonzero(rest)
        rows_per_object = (values != 0).sum(axis=0, dtype=np.int32)
        hardest_object = uncovered_objects[rows_per_object[uncovered_objects].argmin()]
        branches = np.flatnonzero(values[:, hardest_object])
        # Once a branch is done, all sums with its row are known.
        is_available = np.ones(len(rows), bool)
        for i in branches[np.argsort(-totals[branches], kind="stable")]:
            if self._values_read >= _MOST_VALUES_READ:
                return
            for later_rows in self._plain_sums(
                rest - values[i], rows[is_available], term_count - 1
            ):
                yield (int(rows[i]), *later_rows)
            is_available[i] = False


def _shares_leading_bits(slopes: Array) -> Array:
    """For each slope, whether another may equal it. This is quicker than sorting them all."""
    # These are the first 14 of the 52 bits of a float's mantissa.
    leading_bits = slopes.view(np.int64) >> 38 & 0x3FFF
    is_shared: Array = np.bincount(leading_bits)[leading_bits] > 1
    return is_shared


def _parallel_pairs(slopes: Array, target_shares: Array) -> list[tuple[int, int]]:
    """Pairs of places at which the slopes are equal, and the shares of the target differ.

    Rows that agree in both have a relation in which the target takes no part.
    """
    order = np.argsort(slopes)
    # These compare each row, in that order, with the next.
    is_parallel = np.diff(slopes[order]) <= _ROUNDING_ERROR * (1 + abs(slopes[order[1:]]))
    is_useful = is_parallel & (abs(np.diff(target_shares[order])) > FLOAT_MARGIN)
    if not is_useful.any():
        return []
    classes = np.concatenate([[0], np.cumsum(~is_parallel)])
    pairs = []
    for parallel_class in np.unique(classes[1:][is_useful])[:_MOST_PARALLEL_CLASSES]:
        members = sorted(order[classes == parallel_class])[:_ROWS_PER_CLASS]
        for i, j in combinations(members, 2):
            if abs(target_shares[i] - target_shares[j]) > FLOAT_MARGIN:
                pairs.append((i, j))
    return pairs


def as_points(matrix: Array) -> Array:
    """The rows as points in the few dimensions in which the search works."""
    return random_projection(matrix, _DIMENSIONS)


def random_projection(matrix: Array, dimensions: int) -> Array:
    """The rows as points in a few dimensions, each a random combination of the objects.

    That keeps every linear relation among the rows, and adds few short ones. The combinations are
    the same for all matrices of one width.
    """
    mixing = np.random.default_rng(0).standard_normal((matrix.shape[1], dimensions))
    starts = iterate_as_stage("comparing candidates", range(0, len(matrix), _ROWS_PER_BLOCK))
    blocks = [matrix[i : i + _ROWS_PER_BLOCK] @ mixing for i in starts]
    no_points = np.empty((0, dimensions))
    return np.concatenate([no_points, *blocks])


def orthogonal_part(points: Array, directions: Array) -> Array:
    """The part of each point that is at right angles to all the directions."""
    axes, _ = np.linalg.qr(directions.T)
    remainders: Array = points - points @ axes @ axes.T
    return remainders


def is_negligible(remainders: Array, points: Array) -> Array:
    """For each point, whether what remains of it is no more than rounding error."""
    answers: Array = abs(remainders).max(axis=1) <= _ROUNDING_ERROR * abs(points).max(axis=1)
    return answers
