"""The parts of a proof that maps are an injection or a bijection between two families."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from patlang.methods.claim import Correspondence, Identity, Range
from patlang.methods.proofs.chains import idle, links, pairs, through, valuing
from patlang.methods.proofs.injective import preimages, shared_image
from patlang.methods.proofs.prover import Refuted, decide
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.methods.proofs.well_defined import certify, membership
from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map, Scheme
from patlang.objects.maps.rules import Call, Variable
from patlang.objects.patterns.counter import per_step
from patlang.objects.patterns.pattern import Steps
from patlang.objects.statistics.occurrences import Factors
from patlang.objects.statistics.statistic import ONE, Linear, N
from patlang.support.errors import NotApplicableError, PatlangError

# The a, b and d of a size (a n + b) / d.
_Scale = tuple[int, int, int]
_PLAIN = 1, 0, 1


def read_backwards(claim: Correspondence) -> bool:
    """Whether the claim follows from each map's being undone by its own rules, read backwards."""
    maps = [map_ for map_, _ in links(claim.maps)]
    given = [claim.source.family, *(map_.target for map_ in maps)]
    wanted = [*(map_.source for map_ in maps), claim.target.family]
    joints = zip(given, wanted, strict=True)
    return (
        not (claim.source.size or claim.target.size)
        and all(a.restricts(b) and (b.restricts(a) or not claim.onto) for a, b in joints)
        and all(map(_is_undone, maps))
        and all(_wrong_size(own.source, [own], own.target, _PLAIN, _PLAIN) is None for own in maps)
    )


def misplaced(claim: Correspondence, domain: Family, before: _Scale, after: _Scale) -> str | None:
    """A path of `domain` whose image is not in the target at its size, if there is one."""
    target = claim.target.family
    if (path := stray(domain, claim.maps, target)) is None:
        return _wrong_size(domain, claim.maps, target, before, after)
    return path


def collision(maps: Sequence[Map], domain: Family) -> list[str]:
    """Two paths of `domain` with one image, or none if there are no such."""
    for place, (map_, _) in enumerate(links(maps)):
        if not _is_undone(map_) and (image := shared_image(map_, domain)) is not None:
            if place:
                raise NotApplicableError(f"{map_.name} is not injective on all of {domain}")
            return preimages(map_, domain, image)
        domain = map_.target
    return []


@lru_cache(maxsize=256)
def _is_undone(map_: Map) -> bool:
    """Whether its rules, read backwards, define its inverse on the whole of its target."""
    inverses: dict[Map, Map] = {}
    with suppress(PatlangError):
        backwards = map_.inverse(inverses)
        schemes = [(own.scheme(), inverse.scheme()) for own, inverse in inverses.items()]
        if all(_undoes(a, b) and _undoes(b, a) for a, b in schemes):
            return not certify(backwards)
    return False


def _undoes(first: Scheme, second: Scheme) -> bool:
    """Whether each right side of `first` matches the left side of `second` part by part.

    As `second` covers each path in one way only, it then cuts an image just where it was joined.
    """
    return not first.transducer and all(
        _fits(part, variable, first.paths, second.paths)
        for rule, back in zip(first.rules, second.rules, strict=True)
        for part, variable in zip(rule.right, back.left, strict=True)
        if isinstance(variable, Variable)
    )


def _fits(part: str | Variable | Call, variable: Variable, source: Paths, target: Paths) -> bool:
    if isinstance(part, Variable):
        paths, side, is_open = source, part.side, part.open
    elif isinstance(part, Call) and (base := part.map.target.base.lattice):
        paths, side, is_open = base, int(base.floor == 0), base.end != 0
    else:
        return False
    rises = {step.name: step.rise for step in target.steps}
    same_rises = all(rises.get(step.name, step.rise) == step.rise for step in paths.steps)
    return same_rises and variable.side in (0, side) and (variable.open or not is_open)


def stray(domain: Family, maps: Sequence[Map], target: Family) -> str | None:
    """A path whose image is not in `target`: a smallest one that fails the first test to fail."""
    *chain, last = (map_ for map_, _ in links(maps))
    if last.target.restricts(target):
        return None
    steps, names = coded(last.target).paths.steps, {step.name for step in target.steps or ()}
    foreign = per_step(steps, [step.name not in names for step in steps])
    first = pairs([*chain, last][0], domain)
    alike = last.target.base == target.base
    for test in [coded(target).guard] if alike else [foreign, *membership(target)]:
        grammar = through(first, [*map(idle, chain), (last, valuing(test, domain.limits))])
        if not vanishes(grammar):
            failure = least_failure(grammar)
            assert failure
            return failure.path(domain.limits)
    return None


def _wrong_size(
    domain: Family, maps: Sequence[Map], target: Family, before: _Scale, after: _Scale
) -> str | None:
    """A smallest path that has the size `before` for some n, and its image not the size `after`."""
    paths, (a, b, d), (c, e, f) = coded(target).paths, before, after
    known = {step.name for step in maps[-1].target.steps or ()}
    shares = zip(paths.shares, paths.steps, strict=True)
    size = Linear(
        tuple((a * f * n, Factors(Steps(step.name))) for n, step in shares if step.name in known)
    )
    identity = Identity(domain, tuple(maps), (Linear(((c * d, N), (a * e - c * b, ONE))), size))
    found = decide(identity, Range((), domain.limits))
    return str(found.item) if isinstance(found, Refuted) else None
