"""Proving that a map given by rules is a bijection: its rules, read backwards, undo it."""

from __future__ import annotations

from patlang.automata.pattern import Steps
from patlang.errors import OutsideMethodError, PatlangError
from patlang.model.claim import Correspondence, Identity, Range
from patlang.model.maps import Map
from patlang.model.paths import Paths
from patlang.model.rulemap import RuleMap
from patlang.model.rules import Call, Variable
from patlang.model.statistic import Linear, N
from patlang.proof.certify import certify
from patlang.proof.prover import Proved, decide


def prove_correspondence(claim: Correspondence) -> None:
    """Returns only if the claim holds at every size. Otherwise raises `OutsideMethodError`."""
    for map_ in claim.maps:
        _require_bijection(map_)
    given = [claim.source.family, *(map_.target for map_ in claim.maps)]
    wanted = [*(map_.source for map_ in claim.maps), claim.target.family]
    pairs = list(zip(given, wanted, strict=True))
    if not all(a.restricts(b) and (b.restricts(a) or not claim.onto) for a, b in pairs):
        raise OutsideMethodError("the families are not those between which the map is defined")
    if claim.source.size or claim.target.size or not all(map(_keeps_size, claim.maps)):
        raise OutsideMethodError("the map changes the size")


def _require_bijection(map_: Map) -> None:
    if not isinstance(map_, RuleMap):
        raise OutsideMethodError(f"{map_.name} is a Python function")
    inverses: dict[Map, RuleMap] = {}
    try:
        doubt = certify(map_) or certify(map_.inverse(inverses))
    except PatlangError:
        doubt = "its rules, read backwards, do not define a map"
    pairs = [(own, inverse) for own, inverse in inverses.items() if isinstance(own, RuleMap)]
    if doubt or not all(_undoes(a, b) and _undoes(b, a) for a, b in pairs):
        raise OutsideMethodError(doubt or "its rules, read backwards, may cut an image elsewhere")


def _undoes(first: RuleMap, second: RuleMap) -> bool:
    """Whether each right side of `first` matches the left side of `second` part by part.

    As `second` covers each path in one way only, it then cuts an image just where it was joined.
    """
    return all(
        _fits(part, variable, first.paths, second.paths)
        for rule, back in zip(first.rules, second.rules, strict=True)
        for part, variable in zip(rule.right, back.left, strict=True)
        if isinstance(variable, Variable)
    )


def _fits(part: str | Variable | Call, variable: Variable, source: Paths, target: Paths) -> bool:
    if isinstance(part, Variable):
        paths, side, is_open = source, part.side, part.open
    elif isinstance(part, Call) and isinstance(base := part.map.target.base, Paths):
        paths, side, is_open = base, int(base.floor == 0), base.end != 0
    else:
        return False
    rises = {step.name: step.rise for step in target.steps}
    same_rises = all(rises.get(step.name, step.rise) == step.rise for step in paths.steps)
    return same_rises and variable.side in (0, side) and (variable.open or not is_open)


def _keeps_size(map_: Map) -> bool:
    paths = map_.target.base
    assert isinstance(paths, Paths)
    shares = zip(paths.sizes, paths.steps, strict=True)
    size = Linear(tuple((share, Steps(step.name)) for share, step in shares))
    identity = Identity(map_.source, (map_,), (Linear(((1, N),)), size))
    return isinstance(decide(identity, Range((), map_.source.limits)), Proved)
