"""The parts of a proof that maps are an injection or a bijection between two families.

`docs/internals/maps.md` says how they fit together.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from patlang.methods.claim import Correspondence, Identity, SizeRange
from patlang.methods.proofs.chains import (
    ChainLink,
    image_grammar,
    silent_link,
    trusted_maps,
    value_machine,
    weigh_along_chain,
)
from patlang.methods.proofs.injective import preimages, shared_image
from patlang.methods.proofs.prover import Refuted, decide_identity
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.methods.proofs.well_defined import membership_counters, why_ill_defined
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map, RewritingSystem
from patlang.objects.maps.rules import Call, Variable
from patlang.objects.patterns.counter import Counter, step_weight_counter
from patlang.objects.patterns.pattern import Steps
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import ONE, LinearStatistic, N
from patlang.support.errors import NotApplicableError, PatlangError

# The size (slope * n + offset) / divisor, as these three numbers.
_SizeFormula = tuple[int, int, int]
_SIZE_N: _SizeFormula = (1, 0, 1)


def follows_from_reversed_rules(claim: Correspondence) -> bool:
    """Whether the claim follows from each map's being undone by its own rules, read backwards.

    The maps must also keep the size, and each must be given just what it accepts: all of it, if
    the claim is of a bijection.
    """
    maps = trusted_maps(claim.maps)
    if claim.source.size or claim.target.size:
        return False
    supplied = [claim.source.family, *(map_.target for map_ in maps)]
    accepted = [*(map_.source for map_ in maps), claim.target.family]
    for supplied_family, accepted_family in zip(supplied, accepted, strict=True):
        if not supplied_family.is_restriction_of(accepted_family):
            return False
        if claim.onto and not accepted_family.is_restriction_of(supplied_family):
            return False
    return all(map(is_undone_by_its_rules, maps)) and all(map(_keeps_size, maps))


def path_with_misplaced_image(
    claim: Correspondence, domain: Family, source_size: _SizeFormula, target_size: _SizeFormula
) -> str | None:
    """A path of `domain` whose image is not in the target at its size, if there is one."""
    target = claim.target.family
    path = path_with_image_outside(domain, claim.maps, target)
    if path is not None:
        return path
    return _path_with_wrong_image_size(domain, claim.maps, target, source_size, target_size)


def colliding_paths(maps: Sequence[Map], domain: Family) -> list[str]:
    """Two paths of `domain` with one image, or an empty list if there are no such.

    Raises `NotApplicableError` if a later map of the chain is not injective on all of its domain,
    since the paths that it confuses need not be images under the earlier ones.
    """
    for index, map_ in enumerate(trusted_maps(maps)):
        image = None if is_undone_by_its_rules(map_) else shared_image(map_, domain)
        if image is not None:
            if index > 0:
                raise NotApplicableError(f"{map_.name} is not injective on all of {domain}")
            return preimages(map_, domain, image)
        domain = map_.target
    return []


def path_with_image_outside(domain: Family, maps: Sequence[Map], target: Family) -> str | None:
    """A path of `domain` whose image is not in `target`, or None if there is none.

    Membership is several tests, and the path is a smallest one that fails the first test to fail.
    """
    chain = trusted_maps(maps)
    *earlier, last = chain
    if last.target.is_restriction_of(target):
        return None
    image_steps = coded_family(last.target).paths.steps
    target_names = {step.name for step in target.steps or ()}
    foreign_steps = step_weight_counter(
        image_steps, [step.name not in target_names for step in image_steps]
    )
    first_images = image_grammar(chain[0], domain)
    tests: list[Counter]
    if last.target.base == target.base:
        tests = [coded_family(target).guard]
    else:
        tests = [foreign_steps, *membership_counters(target)]
    for test in tests:
        links = [*map(silent_link, earlier), ChainLink(last, value_machine(test, domain.limits))]
        grammar = weigh_along_chain(first_images, links)
        if not vanishes(grammar):
            failure = least_failure(grammar)
            assert failure
            return failure.path(domain.limits)
    return None


@lru_cache(maxsize=256)
def is_undone_by_its_rules(map_: Map) -> bool:
    """Whether its rules, read backwards, define its inverse on the whole of its target.

    The inverse of a proved bijection counts too, since that bijection undoes it.
    """
    inverses: dict[Map, Map] = {}
    with suppress(PatlangError):
        if map_.undone_map:
            return True
        backwards = map_.inverse(inverses)
        schemes = [
            (callee.rewriting_system(), inverse.rewriting_system())
            for callee, inverse in inverses.items()
        ]
        if all(_undoes(forth, back) and _undoes(back, forth) for forth, back in schemes):
            return not why_ill_defined(backwards)
    return False


def _undoes(first: RewritingSystem, second: RewritingSystem) -> bool:
    """Whether each right side of `first` matches the left side of `second` part by part.

    As `second` covers each path in one way only, it then cuts an image just where it was joined.
    """
    if first.transducer:
        return False
    for rule, reversed_rule in zip(first.rules, second.rules, strict=True):
        for part, symbol in zip(rule.right, reversed_rule.left, strict=True):
            if isinstance(symbol, Variable) and not _fits(part, symbol, first.paths, second.paths):
                return False
    return True


def _fits(part: str | Variable | Call, variable: Variable, source: Paths, target: Paths) -> bool:
    """Whether all that a part of a right side can write is a factor that `variable` matches."""
    if isinstance(part, Variable):
        paths = source
        side = part.side
        may_end_anywhere = part.ends_anywhere
    elif isinstance(part, Call) and part.map.target.base.lattice:
        paths = part.map.target.base.lattice
        side = 1 if paths.floor == 0 else 0
        may_end_anywhere = paths.end != 0
    else:
        return False
    rises = {step.name: step.rise for step in target.steps}
    has_same_rises = all(rises.get(step.name, step.rise) == step.rise for step in paths.steps)
    keeps_to_side = variable.side in (0, side)
    ends_as_needed = variable.ends_anywhere or not may_end_anywhere
    return has_same_rises and keeps_to_side and ends_as_needed


def _keeps_size(map_: Map) -> bool:
    return _path_with_wrong_image_size(map_.source, [map_], map_.target, _SIZE_N, _SIZE_N) is None


def _path_with_wrong_image_size(
    domain: Family,
    maps: Sequence[Map],
    target: Family,
    source_size: _SizeFormula,
    target_size: _SizeFormula,
) -> str | None:
    """A smallest path that has `source_size` for some n, while its image lacks `target_size`.

    Write the sizes as s = (a n + b) / d and t = (c n + e) / f. Without n, they say that
    c d s + a e - c b = a f t. That is an identity for the prover, with t as a count of steps.
    """
    a, b, d = source_size
    c, e, f = target_size
    paths = coded_family(target).paths
    image_names = {step.name for step in maps[-1].target.steps or ()}
    from_path = LinearStatistic(((c * d, N), (a * e - c * b, ONE)))
    from_image = LinearStatistic(
        tuple(
            (a * f * share, FactorCount(Steps(step.name)))
            for share, step in zip(paths.shares, paths.steps, strict=True)
            if step.name in image_names
        )
    )
    identity = Identity(domain, tuple(maps), (from_path, from_image))
    outcome = decide_identity(identity, SizeRange((), domain.limits))
    return str(outcome.counterexample) if isinstance(outcome, Refuted) else None
