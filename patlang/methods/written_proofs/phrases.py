"""Phrases that several kinds of proof share: forms, shapes and polynomials."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from patlang.methods.certificates.cuts import Shape
from patlang.methods.written_proofs.expressions import Multiple, SumOfMultiples
from patlang.methods.written_proofs.quantities import IS_EMPTY, IS_NOT_EMPTY, PathQuantity
from patlang.methods.written_proofs.splitting import PathForm, fill_in
from patlang.output.prose import (
    Paragraph,
    Prose,
    formula,
    prose,
)

# A pattern is intricate if it has so many characters, with a run or a choice among them.
_LONG_PATTERN = 10
_MOST_INTRICATE_PATTERNS = 8

# The excursions that have a name, by their steps in alphabetical order.
_NAMED_EXCURSIONS = {
    (("D", -1), ("U", 1)): "Dyck path",
    (("D", -1), ("F", 0), ("U", 1)): "Motzkin path",
}


def is_wall_of_patterns(paragraphs: Iterable[Paragraph], apart_from: Iterable[str] = ()) -> bool:
    """Whether the paragraphs have too many intricate patterns for a reader to follow."""
    exempt = set(apart_from)
    intricate = [
        pattern
        for paragraph in paragraphs
        for piece in paragraph.content.formulas()
        for pattern in piece.patterns
        if pattern not in exempt and len(pattern) >= _LONG_PATTERN and re.search(r"[*+?|]", pattern)
    ]
    return len(intricate) > _MOST_INTRICATE_PATTERNS


def form_prose(form: PathForm, part_names: Iterable[str]) -> Prose:
    """A form with its parts named, as in U a D b."""
    symbols = fill_in(form, part_names)
    if not symbols:
        return prose("empty")
    return formula(" ".join(symbols), r"\,".join(symbols))


class ShapeName(NamedTuple):
    """What a path of some shape is called: "Dyck path", or "path that ends 1 above its start"."""

    noun: str
    # What follows "that", or None if the noun says it all.
    clause: str | None = None

    @property
    def without_article(self) -> str:
        return self.noun if self.clause is None else f"{self.noun} that {self.clause}"

    @property
    def with_article(self) -> str:
        article = "an" if self.noun.startswith(("e", "u")) else "a"
        return f"{article} {self.without_article}"


def name_shape(shape: Shape, rises: dict[str, int]) -> ShapeName:
    """The name of the paths of this shape that have these steps."""
    side, start, end = shape
    if start == 0 and end in (0, None):
        return ShapeName(_usual_noun(side, end == 0, rises))
    facts = []
    if end == start:
        facts.append("ends level with its start")
    elif end is not None:
        direction = "above" if end > start else "below"
        facts.append(f"ends {abs(end - start)} {direction} its start")
    if side:
        distance = f"more than {abs(start)} " if start else ""
        direction = "below" if side > 0 else "above"
        landmark = "it" if facts else "its start"
        facts.append(f"never goes {distance}{direction} {landmark}")
    return ShapeName("path", " and ".join(facts))


def _usual_noun(side: int, ends_on_axis: bool, rises: dict[str, int]) -> str:
    """The name in the literature of a path that starts on the axis."""
    if side == 0:
        return "bridge" if ends_on_axis else "walk"
    noun = "meander"
    if ends_on_axis:
        noun = _NAMED_EXCURSIONS.get(tuple(sorted(rises.items())), "excursion")
    return f"upside-down {noun}" if side < 0 else noun


class QuantityOfPath(NamedTuple):
    """A quantity of the path that has the name `path`."""

    quantity: PathQuantity
    path: str


# A product, with a factor for each part. None is the factor 1.
NamedProduct = tuple[QuantityOfPath | None, ...]


def polynomial_prose(terms: Iterable[tuple[NamedProduct, Fraction]]) -> Prose:
    """A sum of products: first those with the fewest conditions, and last the constant."""
    coefficients = dict(terms)
    _merge_complements(coefficients)
    products = {
        tuple(map(_factor_prose, factors)): coefficient
        for factors, coefficient in coefficients.items()
    }
    multiples = [
        Multiple(products[factors], prose(*factors)) for factors in sorted(products, key=_order)
    ]
    return SumOfMultiples.positive_first(multiples).to_prose()


def _merge_complements(coefficients: dict[NamedProduct, Fraction]) -> None:
    """Rewrites each pair of terms X - X [a is empty] as the one term X [a is not empty]."""
    for factors, coefficient in list(coefficients.items()):
        for i, factor in enumerate(factors):
            if factor is None or factor.quantity != IS_EMPTY:
                continue
            without = (*factors[:i], None, *factors[i + 1 :])
            if factors in coefficients and coefficients.get(without) == -coefficient:
                del coefficients[factors], coefficients[without]
                complement = QuantityOfPath(IS_NOT_EMPTY, factor.path)
                coefficients[*factors[:i], complement, *factors[i + 1 :]] = -coefficient


def _factor_prose(factor: QuantityOfPath | None) -> Prose:
    return Prose() if factor is None else factor.quantity.of(factor.path)


def _order(factors: Sequence[Prose]) -> tuple[bool, int, list[tuple[bool, list[str]]]]:
    is_constant = not any(factors)
    conditions = sum(factor.has_bracket for factor in factors)
    return is_constant, conditions, [factor.sort_key() for factor in reversed(factors)]
