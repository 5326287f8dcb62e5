"""The tree of a formula: a generating function with square roots, or a closed form in n."""

from __future__ import annotations

from dataclasses import dataclass

# The number of arguments of each function.
FUNCTIONS = {
    "sqrt": 1,
    "binomial": 2,
    "floor": 1,
    "ceil": 1,
    "factorial": 1,
    "catalan": 1,
    "fibonacci": 1,
}


@dataclass(frozen=True)
class Integer:
    value: int


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Addition:
    """Each term with its sign, +1 or -1."""

    terms: tuple[tuple[int, Formula], ...]


@dataclass(frozen=True)
class Product:
    """Each factor with +1 if it multiplies, -1 if it divides."""

    factors: tuple[tuple[int, Formula], ...]


@dataclass(frozen=True)
class Power:
    base: Formula
    exponent: Formula


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Formula, ...]


@dataclass(frozen=True)
class Bracket:
    """Iverson's bracket: 1 if the relation (=, !=, <, <=, >, >=) holds, else 0."""

    left: Formula
    relation: str
    right: Formula


Formula = Integer | Variable | Addition | Product | Power | Call | Bracket
