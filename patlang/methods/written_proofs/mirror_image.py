"""Mirror images: of a pattern, and the maps whose rules make that of a path."""

from __future__ import annotations

from dataclasses import replace

from patlang.objects.families.paths import Paths
from patlang.objects.maps.map import Map
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.maps.rules import Call
from patlang.objects.patterns import pattern as p
from patlang.output.prose import Prose, english_list, formula, prose


def opposite_steps(lattice: Paths) -> dict[str, str] | None:
    """The mirror image of each step, by name. None unless each has exactly one."""
    opposite = {}
    for step in lattice.steps:
        names = [
            other.name
            for other in lattice.steps
            if (other.rise, other.width) == (-step.rise, step.width)
        ]
        if step.rise == 0:
            names = [step.name]
        if len(names) != 1:
            return None
        opposite[step.name] = names[0]
    return opposite


def is_mirror_map(map_: Map) -> bool:
    """Whether each rule writes its left side backwards, with the mirror image of each symbol.

    By induction, the map then takes each path to its mirror image.
    """
    if not isinstance(map_, RuleMap) or map_.source.base != map_.target.base:
        return False
    opposite = opposite_steps(map_.paths)
    if opposite is None:
        return False
    for rule in map_.rules:
        mirrored = tuple(
            opposite[symbol] if isinstance(symbol, str) else Call(map_, (symbol,))
            for symbol in reversed(rule.left)
        )
        if rule.right != mirrored:
            return False
    return True


def mirror_pattern(pattern: p.Pattern, opposite: dict[str, str]) -> p.Pattern:
    """The pattern read backwards. On paths that end on the axis, the heights stay as they are."""
    mirrored = pattern.map_parts(lambda part: mirror_pattern(part, opposite))
    match mirrored:
        case p.Steps(names):
            return replace(mirrored, names="".join(opposite.get(name, name) for name in names))
        case p.Anchor(at_end):
            return p.Anchor(not at_end)
        case p.Lookaround():
            return replace(mirrored, behind=not mirrored.behind)
        case p.Concatenation(items):
            return replace(mirrored, items=items[::-1])
    return mirrored


def mirror_in_words(lattice: Paths) -> Prose:
    """The sentence that says what the mirror image of a path is."""
    opposite = opposite_steps(lattice) or {}
    pairs = [
        prose(formula(step.name), " and ", formula(opposite[step.name]))
        for step in lattice.steps
        if step.rise > 0
    ]
    exchange = prose(", with ", english_list(pairs), " exchanged") if pairs else Prose()
    return prose("The mirror image of a path has its steps in reverse order", exchange, ".")
