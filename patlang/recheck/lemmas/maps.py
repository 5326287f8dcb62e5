"""Lemmas about maps: that rules define one, and that it has an inverse."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from ..automata.rule_matches import RuleMatchCounter
from ..meaning.families import LENGTH, Family
from ..meaning.maps import Map, Rule, Slot, Variable, reachable_maps, slots, variables_of
from ..rejection import RejectedError, require
from ..syntax.patterns import LevelTest
from ..syntax.statistics import ZERO, Comparison
from .paths import Proof, never_at, show_contained, show_counter_is_zero, show_images_in


def show_applicable(proof: Proof, name: str, given: Family) -> list[Map]:
    """Lemma 20. The map of this name takes each path of `given` to one path of its target.

    It returns the maps by rules of which it is the composition, in the order in which they apply.
    """
    map_ = proof.names.map(name, given)
    show_contained(proof, given, map_.source)
    if not map_.composes:
        show_defined(proof, map_)
        return [map_]
    maps = show_all_applicable(proof, map_.composes, map_.source)
    show_contained(proof, maps[-1].target, map_.target)
    return maps


def show_all_applicable(proof: Proof, names: Sequence[str], given: Family) -> list[Map]:
    """The same for a composition, whose names are given from the outside in."""
    maps = []
    for name in reversed(names):
        maps += show_applicable(proof, name, given)
        given = proof.names.map(name, given).target
    return maps


def show_defined(proof: Proof, map_: Map) -> None:
    """Lemma 19. The rules give each path of the source one image, which is in the target.

    The same is shown of each map that they call, by one induction on the length of the path.
    """
    maps = reachable_maps(map_)
    require(_calls_end(maps), f"the rules of {map_.name} without steps call each other in a loop")
    for caller in maps:
        if caller in proof.defined_maps:
            continue
        proof.defined_maps.add(caller)
        for rule in caller.rules:
            _require_linear(rule)
        lemma = f"the rules of {caller.name} match each path in one way"
        show_counter_is_zero(proof, lemma, caller.source, RuleMatchCounter(caller))
        for rule in caller.rules:
            for variable, callee in rule.calls.items():
                _show_variable_in(proof, caller, rule._replace(calls={}), variable, callee.source)
        show_images_in(proof, caller.source, caller, caller.target)


def _calls_end(maps: Sequence[Map]) -> bool:
    """A rule with a step calls maps on shorter paths. The other calls must have no cycle."""
    stepless_calls: TopologicalSorter[Map] = TopologicalSorter()
    for caller in maps:
        for rule in caller.rules:
            if not rule.has_step:
                stepless_calls.add(caller, *rule.calls.values())
    try:
        stepless_calls.prepare()
    except CycleError:
        return False
    return True


def _require_linear(rule: Rule) -> None:
    """Each variable stands once on the left and at most once on the right, as a cut's parts do."""
    left, right = variables_of(rule.left), variables_of(rule.right)
    if not set(right) <= set(left):
        raise RejectedError("a variable on the right of a rule is not on its left")
    is_linear = len(set(left)) == len(left) and len(set(right)) == len(right)
    require(is_linear, "a variable stands twice on one side of a rule")


def _show_variable_in(
    proof: Proof, map_: Map, rule: Rule, variable: Variable, family: Family
) -> None:
    """Wherever the rule matches, what it puts in for the variable is in the family.

    That is the image under a rule with the same left side, whose right side is just the variable.
    """
    name = f"{variable} in {' '.join(map(str, rule.left))}"
    if variable in rule.calls:
        name = f"the image of {name}"
    projection = Map(name, map_.source, family, [rule._replace(right=(variable,))])
    show_images_in(proof, map_.source, projection, family)


def show_inverse(proof: Proof, map_: Map, on_both_sides: bool) -> Map:
    """Lemma 21. The rules read backwards are a map that undoes `map_`, which must be defined.

    If asked, it also shows that `map_` undoes them. It returns that backward map.
    """
    backwards = {
        forward: Map(f"{forward.name} backwards", forward.target, forward.source)
        for forward in reachable_maps(map_)
    }
    for forward, backward in backwards.items():
        for rule in forward.rules:
            calls = {variable: backwards[callee] for variable, callee in rule.calls.items()}
            backward.rules.append(Rule(rule.right, rule.left, calls))
    show_defined(proof, backwards[map_])
    for forward in backwards:
        _show_images_match_right_sides(proof, forward)
    if on_both_sides:
        for backward in backwards.values():
            _show_images_match_right_sides(proof, backward)
    return backwards[map_]


def _show_images_match_right_sides(proof: Proof, map_: Map) -> None:
    """What a rule puts in for a variable is something that the variable matches on that side.

    So the rule read backwards matches the image, and cuts it into the very pieces it was made of.
    """
    for rule in map_.rules:
        for variable, slot in slots(rule.right, map_.target).items():
            _show_variable_in(proof, map_, rule, variable, _paths_of(variable, slot, map_.target))


def _paths_of(variable: Variable, slot: Slot, family: Family) -> Family:
    """All that a variable matches in this slot, each taken as a path that starts at height 0."""
    conditions = []
    if slot.side < 0:
        conditions.append(never_at(LevelTest(">", 0)))
    if variable.nonempty:
        conditions.append(Comparison(LENGTH, ">", ZERO))
    return Family(
        "its shape",
        family.rises,
        floor=0 if slot.side > 0 else None,
        end=None if slot.is_open else 0,
        path_conditions=tuple(conditions),
    )
