"""Short integer combinations of the rows of a matrix that give a target.

Floating point only suggests which rows to take. Their coefficients are then solved for exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, takewhile
from math import comb
from operator import mul

import numpy as np
from flint import fmpq_mat

from patlang.objects.patterns.scan import Array, exact_type
from patlang.support.meter import staged, tick

# The coefficient of each row that takes part.
Combination = dict[int, int]

# For each number of terms: the choices of all but the last two; the values that the cover reads.
_STEMS, _READS = 500, 6 * 10**8
_DIMENSIONS, _GLANCE = 16, 200
_NEAR = 1e-9


def exactly(matrix: Array, target: Array, rows: Sequence[int]) -> Combination | None:
    """The combination of these independent rows, if it exists and its coefficients are integers."""
    chosen = np.vstack([matrix[list(rows)], target]).astype(np.int64)
    chosen = chosen.astype(exact_type(int(abs(chosen).max()) ** 2 * len(target)), copy=False)
    *gram, (*wanted, square) = (chosen @ chosen.T).tolist()
    try:
        solution = fmpq_mat([row[:-1] for row in gram]).solve(fmpq_mat([[x] for x in wanted]))
    except ZeroDivisionError:
        return None
    found = solution.entries()
    # By least squares, the target is met just if its projection is as long as itself.
    if any(c.q != 1 for c in found) or sum(map(mul, found, wanted)) != square:
        return None
    return {row: int(c.p) for row, c in zip(rows, found, strict=True) if c}


class Search:
    """Among a few rows it tries every choice. Among many, it takes the early ones first."""

    def __init__(self, matrix: Array, target: Array) -> None:
        self._matrix, self._target = matrix, target
        self._points = projected(matrix, _DIMENSIONS)
        self._coordinates = self._points.T.copy()
        self._goal = projected(target[None], _DIMENSIONS)[0]
        self._totals, self._reads = matrix.sum(axis=1, dtype=np.int64), 0

    def with_terms(self, terms: int) -> Iterator[Combination]:
        seen = set()
        for rows in map(frozenset, self._supports(terms)):
            if rows not in seen:
                seen.add(rows)
                found = exactly(self._matrix, self._target, sorted(rows))
                if found and len(found) == terms:
                    yield found

    def _supports(self, terms: int) -> Iterator[Sequence[int]]:
        if terms == 1:
            rest = without(self._points, self._goal[None])
            yield from np.flatnonzero(vanishes(rest, self._points))[:, None].tolist()
            return
        if terms > 2 and self._target.min() >= 0:
            self._reads = 0
            unsigned = np.flatnonzero(self._matrix.min(axis=1) >= 0)
            rest = self._target.astype(self._matrix.dtype if self._target.max() < 256 else np.int32)
            yield from islice(self._covers(rest, unsigned, terms), 10)
        few = max(takewhile(lambda m: comb(m, terms - 2) <= _STEMS, range(len(self._matrix) + 1)))
        stems = list(combinations(range(few), terms - 2))
        for stem in staged(f"sums of {terms} terms", stems):
            yield from ((*stem, *pair) for pair in islice(self._pairs(stem), 10))

    def _pairs(self, stem: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Two more rows complete the stem if they are parallel once it and the target are 0."""
        basis, triangle = np.linalg.qr(
            np.array([*self._points[list(stem)], self._goal]).T, "complete"
        )
        if abs(np.diag(triangle)).min() <= _NEAR * abs(triangle).max():
            return
        along, x, y = basis.T[len(stem) : len(stem) + 3].copy() @ self._coordinates
        rows = np.flatnonzero(abs(y) > 1e-6)
        # Equal slopes have the same leading digits. Only the rows that share theirs are sorted.
        digits = (x[rows] / y[rows]).view(np.int64) >> 38 & 0x3FFF
        rows = rows[np.bincount(digits)[digits] > 1]
        slopes, shares = x[rows] / y[rows], along[rows] / y[rows]
        order = np.argsort(slopes)
        parallel = np.diff(slopes[order]) <= _NEAR * (1 + abs(slopes[order[1:]]))
        # Rows that are parallel even with the target have a relation of their own.
        apart = abs(np.diff(shares[order])) > 1e-6
        if not (parallel & apart).any():
            return
        groups = np.concatenate([[0], np.cumsum(~parallel)])
        pairs = []
        for group in np.unique(groups[1:][parallel & apart])[:100]:
            members = sorted(order[groups == group])[:4]
            for i, j in combinations(members, 2):
                if abs(shares[i] - shares[j]) > 1e-6:
                    pairs.append((int(rows[i]), int(rows[j])))
        for pair in sorted(pairs, key=sum):
            chosen = self._points[[*stem, *pair]]
            if vanishes(without(self._goal[None], chosen), self._goal[None])[0]:
                yield pair

    def _covers(self, rest: Array, rows: Array, terms: int) -> Iterator[tuple[int, ...]]:
        """In a plain sum no term exceeds the target on any object, and few rows pass that test."""
        tick()
        self._reads += (len(rows) + 100) * len(rest)
        missing = int(rest.sum())
        rows = rows[self._totals[rows] == missing if terms == 1 else self._totals[rows] <= missing]
        # The last objects are the largest, and most rows fail on one of them.
        rows = rows[(self._matrix[rows, -_GLANCE:] <= rest[-_GLANCE:]).all(axis=1)]
        if not missing or self._totals[rows].max(initial=0) * terms < missing:
            return
        rows = rows[(self._matrix[rows] <= rest).all(axis=1)]
        values, totals = self._matrix[rows], self._totals[rows]
        if terms == 1:
            yield from ((row,) for row in rows.tolist())
        elif totals.max(initial=0) * terms >= missing:
            # Some term must occur on each object: try those of the one that has the fewest.
            short = np.flatnonzero(rest)
            column = short[(values != 0).sum(axis=0, dtype=np.int32)[short].argmin()]
            options = np.flatnonzero(values[:, column])
            left = np.ones(len(rows), bool)
            for i in options[np.argsort(-totals[options], kind="stable")]:
                if self._reads < _READS:
                    for others in self._covers(rest - values[i], rows[left], terms - 1):
                        yield int(rows[i]), *others
                left[i] = False


def projected(matrix: Array, dimensions: int) -> Array:
    """A few random combinations of the objects keep every linear relation, and add few.

    They are the same for all matrices of one width.
    """
    mixing = np.random.default_rng(0).standard_normal((matrix.shape[1], dimensions))
    starts = staged("comparing candidates", range(0, len(matrix), 32))
    blocks = [matrix[i : i + 32] @ mixing for i in starts]
    return np.concatenate([mixing[:0], *blocks])


def without(points: Array, directions: Array) -> Array:
    """The part of each point at right angles to the directions."""
    basis = np.linalg.qr(directions.T)[0]
    return points - points @ basis @ basis.T  # type: ignore[no-any-return]


def vanishes(rest: Array, points: Array) -> Array:
    return abs(rest).max(axis=1) <= _NEAR * abs(points).max(axis=1)  # type: ignore[no-any-return]
