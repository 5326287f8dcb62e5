"""Exact linear algebra for proofs in words: sums with named terms, and fitting them to values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple, TypeVar

from flint import fmpq, fmpq_mat

from patlang.methods.written_proofs.giving_up import no_short_proof

Key = TypeVar("Key", bound=Hashable)
# The coefficient of each product, which has a factor for each part. None is the factor 1.
ProductSum = dict[tuple[Any, ...], Fraction]
_Vector = Sequence[Fraction | int]
# The nonzero rows of a matrix in which each column of a basis is a unit vector.
_Tableau = list[list[Any]]

_MOST_GRID_POINTS = 6_000


def collect_terms(terms: Iterable[tuple[Key, Fraction | int]]) -> dict[Key, Fraction]:
    """The total coefficient of each key, without those that cancel."""
    totals: dict[Key, Fraction | int] = {}
    for key, coefficient in terms:
        totals[key] = totals.get(key, 0) + coefficient
    return {key: Fraction(total) for key, total in totals.items() if total}


def express(
    columns: Sequence[_Vector], targets: Sequence[_Vector], sparse: bool = False
) -> list[dict[int, Fraction]]:
    """Each target as a combination of the earliest columns that will do, by Gaussian elimination.

    A combination gives the coefficient of each column that it uses, by the column's index. If
    `sparse`, a column is then exchanged for a later one as long as that saves terms. It gives up
    if a target is no combination of the columns.
    """
    width = len(columns) + len(targets)
    rows = set(zip(*columns, *targets, strict=True))
    entries = [fmpq(number.numerator, number.denominator) for row in rows for number in row]
    echelon_form, rank = fmpq_mat(len(rows), width, entries).rref()
    tableau = echelon_form.tolist()[:rank]
    basis = [next(j for j, number in enumerate(row) if number) for row in tableau]
    if any(j >= len(columns) for j in basis):
        raise no_short_proof(
            "no short statement about how paths begin and end carries the induction"
        )
    while sparse:
        exchange = _best_exchange(tableau, len(columns))
        if exchange is None:
            break
        i, j = exchange
        tableau = _pivot(tableau, i, j)
        basis[i] = j

    basis_rows = sorted(zip(basis, tableau, strict=True))
    return [
        {
            j: Fraction(int(row[target].p), int(row[target].q))
            for j, row in basis_rows
            if row[target]
        }
        for target in range(len(columns), width)
    ]


def _best_exchange(tableau: _Tableau, first_target: int) -> tuple[int, int] | None:
    """The row and column of the pivot that simplifies the solution most, or None if none does."""
    solution = [row[first_target:] for row in tableau]
    best_exchange = None
    least_cost = _cost(solution)
    for j in range(first_target):
        for i, row in enumerate(tableau):
            if row[j] and any(solution[i]):
                cost = _cost(_pivot(tableau, i, j, first_column=first_target))
                if cost < least_cost:
                    best_exchange = (i, j)
                    least_cost = cost
    return best_exchange


def _pivot(tableau: _Tableau, i: int, j: int, first_column: int = 0) -> _Tableau:
    """The tableau from `first_column` on, once column j has entered the basis in row i."""
    pivot_row = [number / tableau[i][j] for number in tableau[i][first_column:]]
    new_rows = []
    for row in tableau:
        if row is tableau[i]:
            new_rows.append(pivot_row)
        else:
            pairs = zip(row[first_column:], pivot_row, strict=True)
            new_rows.append([number - row[j] * in_pivot_row for number, in_pivot_row in pairs])
    return new_rows


def _cost(solution: _Tableau) -> int:
    """The number of terms, with a fraction counted twice."""
    return sum(bool(number) + (number.q != 1) for row in solution for number in row)


class FitAxis(NamedTuple):
    """One argument of a function that is to be fitted."""

    points: Sequence[Any]
    # The functions of this argument that the fit may use: by its name, each one's value at the
    # points.
    columns: dict[Any, list[int]]


def fit_products(
    axes: Sequence[FitAxis], function: Callable[[Sequence[Any]], dict[tuple[Any, ...], int]]
) -> ProductSum:
    """A function of several arguments, as a sum of products with one column from each axis.

    The function is tabulated on the grid of all points, and then one axis after another is changed
    from points to columns. Its value is itself a sum, whose keys are kept at the end of each
    product.
    """
    grid = list(product(*(range(len(axis.points)) for axis in axes)))
    if len(grid) > _MOST_GRID_POINTS:
        raise no_short_proof()
    tabulation = []
    for indices in grid:
        arguments = [axis.points[i] for i, axis in zip(indices, axes, strict=True)]
        for key, coefficient in function(arguments).items():
            tabulation.append(((*indices, *key), coefficient))
    terms = collect_terms(tabulation)
    for position, axis in enumerate(axes):
        terms = _fit_axis(terms, position, axis)
    return terms


def _fit_axis(terms: ProductSum, position: int, axis: FitAxis) -> ProductSum:
    """The same function, with a column's name in place of a point's index at this position."""
    contexts = list(dict.fromkeys((key[:position], key[position + 1 :]) for key in terms))
    slices = [
        [terms.get((*before, i, *after), 0) for i in range(len(axis.points))]
        for before, after in contexts
    ]
    names = list(axis.columns)
    fits = express(list(axis.columns.values()), slices)
    new_terms: ProductSum = {}
    for (before, after), fit in zip(contexts, fits, strict=True):
        for j, coefficient in fit.items():
            new_terms[*before, names[j], *after] = coefficient
    return new_terms
