"""Identities: statistics that are equal on each object, or on each object and its images."""

from collections.abc import Sequence
from typing import NamedTuple

from ..meaning import faro
from ..meaning.families import Family
from ..meaning.hypotheses import select_hypotheses
from ..meaning.maps import Map
from ..meaning.sums import FlatTerm, Sum, flat_terms, term_sum
from ..rejection import RejectedError, require
from ..syntax.formulas import Bound
from ..syntax.statements import Identity
from ..syntax.statistics import Name
from .maps import show_applicable
from .paths import Proof, show_weight_zero, weighted_grammar


class _Stage(NamedTuple):
    """The object, or its image under the first few maps of the claim."""

    family: Family
    # The number of maps by rules that lead to its path. A word and its code have the same path.
    path_number: int


def confirm_identity(proof: Proof, identity: Identity, bounds: Sequence[Bound]) -> list[str]:
    """Lemma 22. The first side less each other side is 0. It returns notes on the conditions."""
    first, *others = (list(flat_terms(side, proof.names)) for side in identity.sides)
    chain = _chain_of_maps([term for side in (first, *others) for term in side])
    family = _family(proof, identity, chain)
    hypotheses = select_hypotheses([*family.conditions, *bounds], proof.using, family, proof.names)
    family = family.unrestricted().where(*hypotheses.used)
    stages, maps = _show_stages(proof, family, chain)
    for other in others:
        sums = [Sum() for _ in range(1 + len(maps))]
        for sign, side in ((1, first), (-1, other)):
            for term in side:
                stage = _stage_of(term, stages)
                sums[stage.path_number].add(term_sum(term, stage.family, proof.names), sign)
        show_weight_zero(proof, proof.claim, weighted_grammar(proof, family, maps, sums))
    return hypotheses.notes


def _chain_of_maps(terms: Sequence[FlatTerm]) -> tuple[str, ...]:
    """The maps of the identity from the outside in. Each term stands under the first few."""
    chain = max((term.maps for term in terms), key=len)
    for term in terms:
        require(term.maps == chain[: len(term.maps)], "its terms go through different maps")
    return chain


def _family(proof: Proof, identity: Identity, chain: Sequence[str]) -> Family:
    """The family after `on`, or else the source of the map that is applied first."""
    if identity.family is not None:
        return proof.names.family(identity.family)
    if not chain:
        raise RejectedError("it names no family")
    if chain[-1] in faro.SOURCES and not proof.names.defines_map(chain[-1]):
        return proof.names.faro_family(chain[-1])
    return proof.names.map(chain[-1], None).source


def _show_stages(
    proof: Proof, family: Family, chain: Sequence[str]
) -> tuple[list[_Stage], list[Map]]:
    """Shows that the maps apply in turn. It returns the stages, and the maps by rules in order."""
    stages = [_Stage(family, 0)]
    maps: list[Map] = []
    for name in reversed(chain):
        given = stages[-1].family
        if given.code:
            is_code = name == given.code and not proof.names.defines_map(name)
            require(is_code, f"the only map that it knows on {given.name} is {given.code}")
            stages.append(_Stage(given.coding_paths(), 0))
        else:
            maps += show_applicable(proof, name, given)
            stages.append(_Stage(proof.names.map(name, given).target, len(maps)))
    return stages, maps


def _stage_of(term: FlatTerm, stages: Sequence[_Stage]) -> _Stage:
    """Each map around a term takes it one stage back. But n and k are always the object's."""
    if term.atom in (Name("n"), Name("k")):
        return stages[0]
    return stages[-1 - len(term.maps)]
