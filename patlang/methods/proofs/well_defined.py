"""Whether rules define a map: they cover each path once, terminate, and land in the target.

`docs/internals/maps.md` gives the induction by which these tests suffice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import IMAGE, VALUE, Grammar, Production
from patlang.methods.grammars.guards import floor_guard
from patlang.methods.grammars.height_bounds import HeightBounds
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.of_maps import argument_grammar, map_grammar
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.maps.map import Map
from patlang.objects.maps.match_counter import extra_match_counter
from patlang.objects.maps.rules import Call, Guard, Rule, Variable
from patlang.objects.patterns.counter import Counter, step_weight_counter
from patlang.objects.patterns.product import CounterProduct
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.statistic import ONE
from patlang.objects.statistics.term import Term
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.graphs import explore, strongly_connected_components
from patlang.support.meter import Meter

# The share of the limit `cells` that is spent on seeking a path that bears a doubt out.
_AUDIT_SHARE = 1 / 10
# So many of the smallest paths are simply tried, if the exact tests cannot settle a map.
_PATHS_TRIED = 2_000
# They are sought among so many sizes, and in none that has more candidates to list than this.
_SIZES_TRIED = 40
_MOST_CANDIDATES = 50 * _PATHS_TRIED


@lru_cache(maxsize=256)
def why_ill_defined(map_: Map) -> str | None:
    """Why the map is not known to be well defined, or None if it is and its grammar can be trusted.

    Raises `PatlangError`, with a path that shows it, if the rules turn out to be wrong; and
    `NotApplicableError` if the map has no grammar.
    """
    if map_.undone_map:
        return None
    map_.rewriting_system()  # This raises if there is no grammar.
    reached = [callee for callee, _ in explore(map_, _callees)]
    map_.source.limits.require("nesting", len(reached), f"{map_.name} calls too many other maps")
    # A mere composition passes these tests if its parts do, and an inverse needs none of them.
    tested = [callee for callee in reached if not callee.parts and not _is_inverse(callee)]
    doubts = []
    for test in (_require_one_match, _require_arguments_in_sources, _require_images_in_target):
        for callee in tested:
            if doubt := _why_test_gives_up(test, callee):
                doubts.append(doubt)
    if _may_recurse_without_steps(reached):
        doubts.append("a rule without steps calls itself")
    if not doubts:
        return None
    _audit_some_paths(map_)
    return doubts[0]


def _is_inverse(map_: Map) -> bool:
    """Whether the map is the inverse of one that is proved to be a bijection."""
    with suppress(NotApplicableError):
        return map_.undone_map is not None
    return False


def least_object(family: Family) -> Object | None:
    """A smallest object of the family, or None if it is empty."""
    view = coded_family(family)
    # Where every object has the value 1, each is a failure.
    derivation = least_failure(family_grammar(view, [view.counter(((1, ONE),))]))
    if derivation is None:
        return None
    smallest, _ = view.code.decode(derivation.path(family.limits))
    return smallest


def membership_counters(family: Family, with_floor: bool = True) -> list[Counter]:
    """Counters that are all 0 on a word of the family's steps just if it is in the family."""
    return membership_counters_of(coded_family(family), with_floor)


def membership_counters_of(view: CodedFamily, with_floor: bool = True) -> list[Counter]:
    """Counters that are all 0 on a word of steps just if it is the path of an object."""
    paths = view.paths
    counters = []
    if paths.end is not None:
        counters.append(
            step_weight_counter(paths.steps, [step.rise for step in paths.steps], -paths.end)
        )
    if paths.floor is not None and with_floor:
        counters.append(floor_guard(paths, view.family.limits))
    return [*counters, view.guard]


# Termination


def _callees(map_: Map, only_stepless: bool = False) -> list[Map]:
    """The maps that its rules call; or only those that a rule with no step on its left calls."""
    with suppress(NotApplicableError):
        rules = map_.rewriting_system().rules
        if only_stepless:
            rules = [rule for rule in rules if len(rule.variables) == len(rule.left)]
        return [call.map for rule in rules for call in rule.calls()]
    return []


def _may_recurse_without_steps(maps: list[Map]) -> bool:
    """Whether there is a cycle of calls in which no rule takes a step off its path."""
    edges = [[maps.index(callee) for callee in _callees(map_, only_stepless=True)] for map_ in maps]
    return any(
        len(group) > 1 or group[0] in edges[group[0]]
        for group in strongly_connected_components(edges)
    )


# The exact tests. Each returns if the map passes, and raises if it fails or cannot be told.


@lru_cache(maxsize=1024)
def _why_test_gives_up(test: Callable[[Map], None], map_: Map) -> str | None:
    """Why the test cannot settle the map, or None if the map passes it."""
    try:
        test(map_)
    except GiveUpError as error:
        return error.cause
    return None


def _require_one_match(map_: Map) -> None:
    """Require that the rules match each path of the source in exactly one way."""
    extra_matches = extra_match_counter(map_.rewriting_system(), map_.source.limits)
    _require_zero(family_grammar(coded_family(map_.source), [extra_matches]), map_)


def _require_arguments_in_sources(map_: Map) -> None:
    """Require that the argument of each call is in the source of the map that is called."""
    for rule in map_.rewriting_system().rules:
        for call in rule.calls():
            if any(isinstance(part, Call) for part in call.argument):
                raise NotApplicableError("a rule calls a map on the image of another")
            _require_images_in(call.map.source, argument_grammar(map_, rule, call.argument), map_)


def _require_images_in_target(map_: Map) -> None:
    _require_images_in(map_.target, map_grammar(map_), map_)


def _require_images_in(family: Family, with_images: Grammar, map_: Map) -> None:
    """Require that the image that the grammar gives to each path of the source is in `family`."""
    view = coded_family(family)
    limits = family.limits
    steps = view.paths.steps
    floor = view.paths.floor
    source = coded_family(map_.source)
    zero = view.counter(())
    grammar = family_grammar(source, [source.counter(())], with_images)
    _require_zero(_count_foreign_steps(grammar, {step.name for step in steps}), map_)
    keeps_to_floor = floor is None or HeightBounds(grammar, IMAGE, steps).dips[0] >= floor
    for counter in membership_counters(family, with_floor=not keeps_to_floor):
        reader = CounterReader(CounterProduct([zero, zero, counter], None, limits))
        _require_zero(intersect(grammar, IMAGE, reader, limits), map_)


def _require_zero(grammar: Grammar, map_: Map) -> None:
    """Require that every derivation has the value 0.

    A derivation of another value is a path on which applying the map reports the fault.
    """
    if vanishes(grammar):
        return
    if failure := least_failure(grammar):
        map_.audit(failure.path(map_.source.limits))
    raise NotApplicableError(f"the rules of {map_.name} could not be shown to define a map")


def _count_foreign_steps(grammar: Grammar, step_names: set[str]) -> Grammar:
    """The grammar, with values that are all 0 just if no image has a step outside `step_names`."""

    def children_in_image(head: int) -> Iterator[int]:
        for production in grammar.rows[head]:
            for symbol in production.sides[IMAGE]:
                if isinstance(symbol, int):
                    yield production.children[symbol]

    # A nonterminal that stands only in dropped variables writes nothing.
    writing = {head for head, _ in explore(0, children_in_image)} if grammar.rows else set()

    def with_count(head: int, production: Production) -> Production:
        image = production.sides[IMAGE] if head in writing else ()
        foreign = sum(isinstance(symbol, str) and symbol not in step_names for symbol in image)
        return production._replace(weight=(*production.weight[:VALUE], foreign))

    return Grammar(
        [
            [with_count(head, production) for production in row]
            for head, row in enumerate(grammar.rows)
        ]
    )


# Trying paths, where the exact tests leave a doubt


def _audit_some_paths(map_: Map) -> None:
    """Apply the map to paths that are likely to show a fault, which is then raised."""
    paths = chain(islice(_smallest_paths(map_.source), _PATHS_TRIED), _paths_at_guards(map_))
    meter = Meter(map_.source.limits, "cells", "the audit is too long", _AUDIT_SHARE)
    for path in paths:
        work = map_.audit(path)
        if work > meter.left:
            break
        meter.spend(work)


def _smallest_paths(family: Family) -> Iterator[str]:
    """The paths of the family in order of size, for as long as they are quick to list."""
    with suppress(LimitError):
        for size in map(Size, range(_SIZES_TRIED)):
            if (count_candidates(family, size) or 0) > _MOST_CANDIDATES:
                return
            for batch in list_batches(family, size):
                yield from map(str, batch.objects())


def _paths_at_guards(map_: Map) -> Iterator[str]:
    """For each pattern in a guard, which small paths may lack, a path whose factor has it."""
    for rule in map_.rewriting_system().rules:
        for guard in rule.guards:
            for pattern in _patterns_of(guard):
                factor = _least_path_with(pattern, map_.source)
                path = _fill_left_side(rule, guard.variable, factor)
                if not map_.source.why_not_member(path, None):
                    yield path


def _patterns_of(guard: Guard) -> Iterator[Term]:
    for condition in guard.family.conditions:
        for _, term in condition.terms:
            yield from term.patterns()


def _least_path_with(pattern: Term, family: Family) -> str:
    """A smallest path of the family's base that has the pattern, or else the empty path."""
    has_pattern = Condition(((1, pattern),), "!=")
    with suppress(GiveUpError):
        return str(least_object(replace(family, conditions=(has_pattern,))) or "")
    return ""


def _fill_left_side(rule: Rule, variable: Variable, factor: str) -> str:
    """The left side of the rule, with `factor` for this variable and nothing for the others."""
    pieces = []
    for symbol in rule.left:
        if isinstance(symbol, str):
            pieces.append(symbol)
        elif symbol == variable:
            pieces.append(factor)
    return "".join(pieces)
