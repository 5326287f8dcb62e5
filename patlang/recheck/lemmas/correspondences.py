"""Bijections, injections, and families that are equal."""

from collections.abc import Sequence
from typing import NamedTuple

from ..meaning.families import Family
from ..meaning.hypotheses import select_hypotheses, unused_note
from ..meaning.maps import Map
from ..meaning.sums import Sum, statistic_sum
from ..rejection import RejectedError, require
from ..syntax.formulas import (
    Bound,
    Factor,
    Formula,
    Multiplication,
    Number,
    Summand,
    Variable,
    summands_of,
)
from ..syntax.statements import Correspondence
from ..syntax.statistics import SIZE, Comparison, Statistic, number_term
from .maps import show_all_applicable, show_inverse
from .paths import Proof, show_contained, show_images_in, show_weight_zero, weighted_grammar


class LinearSize(NamedTuple):
    """The size `slope*n + shift`. A shift that is not written is None."""

    slope: int = 1
    shift: int | None = None

    def conditions(self) -> list[Comparison]:
        """That an object has this size for some n that is not negative, if need be a fraction."""
        if self.shift is None:
            return []
        return [Comparison(SIZE, ">=", Statistic((number_term(0), number_term(self.shift))))]


def confirm_correspondence(
    proof: Proof, correspondence: Correspondence, bounds: Sequence[Bound]
) -> list[str]:
    """Lemma 23. The maps take the source one to one into the target, or onto it, size by size.

    It returns the notes on the conditions.
    """
    source = proof.names.family(correspondence.source.family)
    target = proof.names.family(correspondence.target.family)
    are_alike = source.code == target.code and not (source.code and correspondence.maps)
    require(are_alike, "it has words on one side, and on the other side or in a map something else")
    source_size = linear_size(correspondence.source.size)
    target_size = linear_size(correspondence.target.size)

    maps = show_all_applicable(proof, correspondence.maps, source)
    _show_sizes_correspond(proof, maps, (source, source_size), (target, target_size))

    # A bound speaks of the claim's n. Only if no size is given is that the size of an object.
    usable = bounds if source_size == target_size == LinearSize() else []
    hypotheses = select_hypotheses(usable, proof.using, source, proof.names)
    notes = [unused_note(bound, source, proof.names) for bound in bounds if bound not in usable]
    source = source.where(*hypotheses.used, *source_size.conditions())
    target = target.where(*hypotheses.used, *target_size.conditions())

    if not maps:
        show_contained(proof, source, target)
        show_contained(proof, target, source)
    families = [source, *(map_.target for map_ in maps[:-1]), target]
    for map_, before, after in zip(maps, families, families[1:], strict=False):
        _show_one_to_one(proof, map_, before, after, correspondence.onto)
    return hypotheses.notes + notes


def linear_size(formula: Formula | None) -> LinearSize:
    if formula is None:
        return LinearSize()
    match summands_of(formula):
        case [Summand(multiple, False)]:
            return LinearSize(_slope(multiple))
        case [Summand(multiple, False), Summand(Number(shift), negative)]:
            return LinearSize(_slope(multiple), -shift if negative else shift)
    raise RejectedError(f"the size {formula} is not a multiple of n plus a number")


def _slope(multiple: Formula) -> int:
    match multiple:
        case Variable("n"):
            return 1
        case Multiplication([Factor(Number(slope)), Factor(Variable("n"), False)]) if slope > 0:
            return slope
    raise RejectedError(f"{multiple}, in a size, is not a positive multiple of n")


def _show_sizes_correspond(
    proof: Proof,
    maps: Sequence[Map],
    source: tuple[Family, LinearSize],
    target: tuple[Family, LinearSize],
) -> None:
    """If a path has the source's size for some n, its image has the target's size for the same n.

    For sizes an + b and cn + d, that is c(size of the path - b) - a(size of the image - d) = 0.
    """
    (source_family, source_size), (target_family, target_size) = source, target
    sums = [Sum() for _ in range(1 + len(maps))]
    sums[0].add(_size_less_shift(proof, source_family, source_size), target_size.slope)
    sums[-1].add(_size_less_shift(proof, target_family, target_size), -source_size.slope)
    show_weight_zero(proof, proof.claim, weighted_grammar(proof, source_family, maps, sums))


def _size_less_shift(proof: Proof, family: Family, size: LinearSize) -> Sum:
    total = statistic_sum(SIZE, family, proof.names)
    total.add(Sum(constant=size.shift or 0), -1)
    return total


def _show_one_to_one(proof: Proof, map_: Map, before: Family, after: Family, onto: bool) -> None:
    """The map takes `before`, which is in its source, one to one into `after`, or onto it."""
    inverse = show_inverse(proof, map_, on_both_sides=onto)
    show_images_in(proof, before, map_, after)
    if onto:
        show_contained(proof, after, map_.target)
        show_images_in(proof, after, inverse, before)
