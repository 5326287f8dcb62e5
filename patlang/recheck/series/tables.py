"""The tables of a proof about series, from their JSON."""

from ..file_format import Tables, as_integer, as_integers, as_list
from ..rejection import RejectedError
from .algebraic import Approximation, Root, Series
from .polynomials import VARIABLES, Monomial, Polynomial, R


def take_root(tables: Tables) -> Root:
    """The next table, which must define R."""
    equation, start, precision = tables.take("equation", "start", "precision")
    first_terms = Approximation(_as_polynomial(start), as_integer(precision))
    return Root(_as_polynomial(equation), first_terms)


def take_series(tables: Tables, key: str, root: Root) -> list[Series]:
    """The next table, which must be a list of series under this key."""
    (values,) = tables.take(key)
    return [_as_series(value, root) for value in as_list(values)]


def _as_series(value: object, root: Root) -> Series:
    top, factors = as_list(value, 2)
    series = Series(root, _as_polynomial(top))
    for factor in as_list(factors):
        series /= _as_polynomial(factor)
    return series


def _as_polynomial(value: object) -> Polynomial:
    return Polynomial(map(_as_term, as_list(value)))


def _as_term(value: object) -> tuple[Monomial, int]:
    """A coefficient and the exponents of the variables. The last zeros may be left out."""
    numbers = as_integers(value)
    coefficient, *exponents = numbers + [0] * (1 + len(VARIABLES) - len(numbers))
    if len(exponents) > len(VARIABLES) or exponents[R] < 0:
        raise RejectedError("it is damaged: a term has too many exponents, or divides by R")
    return tuple(exponents), coefficient
