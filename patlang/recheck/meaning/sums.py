"""From a statistic on a family to a sum of counts of patterns on its paths."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..rejection import RejectedError, require, spend
from ..syntax.patterns import Pattern
from ..syntax.statistics import (
    Aggregate,
    Atom,
    Carried,
    Comparison,
    Name,
    Numeral,
    Product,
    Statistic,
)
from .definitions import Definitions
from .families import Family
from .pyramids import untied


@dataclass
class Sum:
    """A number that depends on a path: a constant, plus a multiple of each pattern's count."""

    constant: int = 0
    coefficients: dict[Pattern, int] = field(default_factory=dict)

    def add(self, other: Sum, times: int = 1) -> None:
        self.constant += times * other.constant
        for pattern, coefficient in other.coefficients.items():
            self.coefficients[pattern] = self.coefficients.get(pattern, 0) + times * coefficient


class FlatTerm(NamedTuple):
    """A term of a statistic, once its names are written out and its maps are noted."""

    coefficient: int
    # The maps around it, from the outside in.
    maps: tuple[str, ...]
    atom: Atom
    # The multiples that were written without a *. On words, 12 n is not twelve times n.
    bare_multiples: tuple[int, ...] = ()


def flat_terms(statistic: Statistic, names: Definitions) -> Iterator[FlatTerm]:
    for term in statistic.terms:
        spend(5)
        multiple = 1 if term.multiple is None else term.multiple
        bare = () if term.starred else (multiple,)
        for inner in _flat_atom(term.atom, names):
            coefficient = (-multiple if term.negative else multiple) * inner.coefficient
            yield FlatTerm(coefficient, inner.maps, inner.atom, bare + inner.bare_multiples)


def _flat_atom(atom: Atom, names: Definitions) -> Iterator[FlatTerm]:
    body = names.statistic(atom.text) if isinstance(atom, Name) else None
    if body is not None:
        for term in flat_terms(body, names):
            require(not term.maps, f"the definition of {atom} applies a map")
            yield term
    elif isinstance(atom, Carried):
        for term in flat_terms(atom.body, names):
            yield term._replace(maps=(atom.map, *term.maps))
    else:
        yield FlatTerm(1, (), atom)


def statistic_sum(statistic: Statistic, family: Family, names: Definitions) -> Sum:
    """A statistic of the family's objects, as a sum on their paths."""
    total = Sum()
    for term in flat_terms(statistic, names):
        require(not term.maps, f"a map cannot stand in {statistic}")
        total.add(term_sum(term, family, names))
    return total


def difference_sum(comparison: Comparison, family: Family, names: Definitions) -> Sum:
    """The left side of a comparison less its right side, as a sum on the family's paths."""
    require(
        not _compares_size_with_digits(comparison, family),
        f"in {comparison} the digits may be a number or a pattern",
    )
    total = statistic_sum(comparison.left, family, names)
    total.add(statistic_sum(comparison.right, family, names), -1)
    return total


def _compares_size_with_digits(comparison: Comparison, family: Family) -> bool:
    """Whether it is like `n <= 11` on words, where anyone would take the pattern for a number."""
    atoms = {term.atom for term in comparison.left.terms}
    has_size = bool(atoms & {Name("n"), Name("k"), Name("length")})
    first, *others = comparison.right.terms
    if others or first.multiple is not None or not isinstance(first.atom, Numeral):
        return False
    is_bare_pattern = not first.atom.enclosed and not is_number(first.atom.text, family)
    return has_size and is_bare_pattern


def term_sum(term: FlatTerm, family: Family, names: Definitions) -> Sum:
    """A term, without the maps around it, as a sum on the family's paths."""
    for multiple in term.bare_multiples:
        require(is_number(str(multiple), family), f"{multiple} is a multiple only before a *")
    total = Sum()
    total.add(_atom_sum(term.atom, family, names), term.coefficient)
    return total


def _atom_sum(atom: Atom, family: Family, names: Definitions) -> Sum:
    if isinstance(atom, Numeral) and not atom.enclosed and is_number(atom.text, family):
        return Sum(constant=int(atom.text))
    if isinstance(atom, Numeral | Name) and atom.text in family.readings:
        reading = family.readings[atom.text]
        if family.code:
            assumption = f"{atom.text} on a word w equals {reading} on {family.code}(w)"
            names.assumptions.add(assumption)
        return statistic_sum(reading, family.coding_paths(), names)
    if isinstance(atom, Numeral | Name | Carried | Aggregate | Product):
        raise RejectedError(f"{atom} cannot be read off a path of {family.name}")
    require(not family.code, f"{atom} is a pattern of steps, and {family.name} has words")
    return Sum(coefficients={untied(atom, family.rises): 1})


def is_number(digits: str, family: Family) -> bool:
    """Whether these digits, with no * after them, are a number on this family.

    One digit always is. On words, more are an order pattern. On paths they are a number unless they
    could be an order pattern, whose digits go up from 1 with none left out.
    """
    if len(digits) == 1:
        return True
    if family.code or not digits.isdigit() or digits.startswith("0"):
        return False
    return set(digits) != set("123456789"[: len(set(digits))])
