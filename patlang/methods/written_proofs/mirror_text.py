"""The proof of an equidistribution that the mirror image explains."""

from __future__ import annotations

from patlang.methods.claim import Equidistribution, Identity, SizeRange
from patlang.methods.proofs.bijection import path_with_image_outside
from patlang.methods.proofs.prover import Proved, decide_identity
from patlang.methods.written_proofs.mirror_image import (
    is_mirror_map,
    mirror_in_words,
    mirror_pattern,
    opposite_steps,
)
from patlang.methods.written_proofs.path_sets import is_subset
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.pattern import Steps
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import ONE, LinearStatistic, MappedStatistic, N
from patlang.objects.statistics.term import Term
from patlang.output.prose import (
    Paragraph,
    Prose,
    english_list,
    formula,
    paragraph,
    pattern_formula,
    prose,
)


def mirror_paragraphs(claim: Equidistribution, mirror: Map) -> list[Paragraph] | None:
    """The proof by the mirror image, or None unless the second side is the first read backwards.

    The prover confirms each sentence, through the rules of the map `mirror`.
    """
    if len(claim.sides) != 2 or not is_mirror_map(mirror):
        return None
    (statistics, source), (mirrored_statistics, target) = claim.sides
    lattice = mirror.source.base.lattice
    assert lattice
    if source.size != target.size or not _are_exchanged(source.family, target.family, mirror):
        return None
    opposite = opposite_steps(lattice) or {}
    images: dict[Term, Term] = {}
    for statistic, mirrored in zip(statistics, mirrored_statistics, strict=True):
        for _, term in statistic.flat:
            if isinstance(term, FactorCount):
                images[term] = FactorCount(mirror_pattern(term.pattern, opposite))
            elif term not in (ONE, N):
                return None
        terms = {(times, images.get(term, term)) for times, term in statistic.flat}
        if terms != set(mirrored.flat):
            return None
    shares = dict(zip((step.name for step in lattice.steps), lattice.shares, strict=True))
    size = [(share, step) for step, share in shares.items() if share]
    carried = [(_single(term), _single(image)) for term, image in images.items()]
    if not all(_carries(mirror, source.family, *pair) for pair in carried):
        return None
    if not _carries(mirror, source.family, _single(N), _count_of_steps(size)):
        return None
    return [paragraph(mirror_in_words(lattice), _argument(source.family, target.family, images))]


def _argument(source: Family, target: Family, images: dict[Term, Term]) -> Prose:
    other = prose("itself") if source == target else formula(target.name)
    text = prose(" It is a bijection from ", formula(source.name), " onto ", other)
    text = prose(text, " that keeps the size")
    turns = []
    for term, image in images.items():
        pattern, mirrored = pattern_formula(str(term)), pattern_formula(str(image))
        turns.append(prose("each occurrence of ", pattern, " into one of ", mirrored))
    if not turns:
        return prose(text, ".")
    return prose(text, ", and it turns ", english_list(turns), ", and conversely.")


def _are_exchanged(source: Family, target: Family, mirror: Map) -> bool:
    """Whether the mirror image takes each of the families into the other."""
    return all(
        is_subset(family, mirror.source)
        and path_with_image_outside(family, [mirror], other) is None
        for family, other in ((source, target), (target, source))
    )


def _single(term: Term) -> LinearStatistic:
    return LinearStatistic(((1, term),))


def _count_of_steps(shares: list[tuple[int, str]]) -> LinearStatistic:
    return LinearStatistic(tuple((share, FactorCount(Steps(step))) for share, step in shares))


def _carries(mirror: Map, family: Family, given: LinearStatistic, image: LinearStatistic) -> bool:
    """Whether the one statistic of each path is proved to be the other of its mirror image."""
    on_path = LinearStatistic(((1, MappedStatistic(mirror.name, given)),))
    identity = Identity(family, (mirror,), (on_path, image))
    return isinstance(decide_identity(identity, SizeRange((), family.limits)), Proved)
