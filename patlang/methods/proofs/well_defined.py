"""Whether rules define a map: they cover each path once, terminate, and land in the target."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.finite import FiniteReader
from patlang.methods.grammars.grammar import IMAGE, VALUE, Grammar, Production
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.profile import Profile
from patlang.methods.grammars.rewriting import floor_guard
from patlang.methods.grammars.synchronous import argument_grammar, map_grammar
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.families.listing import batches, candidates
from patlang.objects.maps.covering import mismatches
from patlang.objects.maps.map import Map
from patlang.objects.maps.rules import Call
from patlang.objects.patterns.counter import Counter, per_step
from patlang.objects.patterns.product import Product
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.statistic import ONE
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.graphs import components, explore
from patlang.support.meter import Meter

# The share of the limit `cells` that is spent on seeking a path that bears a doubt out.
_AUDIT_SHARE = 1 / 10
# So many of the smallest paths are simply tried, if the exact tests cannot settle a map.
_TRIED = 2_000


@lru_cache(maxsize=256)
def certify(map_: Map) -> str | None:
    """None if the map's grammar can be trusted, and otherwise why not.

    Raises `PatlangError`, with a path that shows it, if the rules are found wrong; and
    `NotApplicableError` if it has none.
    """
    map_.scheme()
    reached = [own for own, _ in explore(map_, _callees)]
    map_.source.limits.require("nesting", len(reached), f"{map_.name} calls too many other maps")
    # A mere composition passes these tests if its parts do.
    tested = [own for own in reached if not own.parts]
    doubts = [
        x for test in (_covers, _calls_fit, _lands) for own in tested if (x := _doubt(test, own))
    ]
    edges = [[reached.index(callee) for callee in _callees(own, stepless=True)] for own in reached]
    if any(len(group) > 1 or group[0] in edges[group[0]] for group in components(edges)):
        doubts.append("a rule without steps calls itself")
    if doubts:
        paths = chain(islice(_smallest(map_.source), _TRIED), _at_guards(map_))
        meter = Meter(map_.source.limits, "cells", "the audit is too long", _AUDIT_SHARE)
        for work in map(map_.audit, paths):
            if work > meter.left:
                break
            meter.spend(work)
    return doubts[0] if doubts else None


@lru_cache(maxsize=1024)
def _doubt(test: Callable[[Map], None], map_: Map) -> str | None:
    try:
        test(map_)
    except GiveUpError as error:
        return error.cause
    return None


def _callees(map_: Map, stepless: bool = False) -> list[Map]:
    with suppress(NotApplicableError):
        rules = [r for r in map_.scheme().rules if not stepless or len(r.variables) == len(r.left)]
        return [call.map for rule in rules for call in rule.calls()]
    return []


def _smallest(family: Family) -> Iterator[str]:
    with suppress(LimitError):
        for size in map(Size, range(40)):
            if (candidates(family, size) or 0) > 50 * _TRIED:
                return
            yield from (str(path) for batch in batches(family, size) for path in batch.objects())


def _at_guards(map_: Map) -> Iterator[str]:
    """For each pattern in a guard, which small paths may lack, a path whose factor has it."""
    source = map_.source
    for rule in map_.scheme().rules:
        terms = [(g, x) for g in rule.guards for c in g.family.conditions for _, x in c.terms]
        for guard, pattern in ((guard, own) for guard, term in terms for own in term.patterns()):
            having, filled = Condition(((1, pattern),), "!="), {}
            with suppress(GiveUpError):
                filled[guard.variable] = least_object(replace(source, conditions=(having,))) or ""
            path = "".join(x if isinstance(x, str) else str(filled.get(x, "")) for x in rule.left)
            if not source.defect(path, None):
                yield path


def least_object(family: Family) -> Object | None:
    view = coded(family)
    found = least_failure(family_grammar(view, [view.counter(((1, ONE),))]))
    return found and view.code.decode(found.path(family.limits))[0]


def _require_zero(grammar: Grammar, map_: Map) -> None:
    """A derivation of another value is a path on which applying the map reports the fault."""
    if not vanishes(grammar):
        if failure := least_failure(grammar):
            map_.audit(failure.path(map_.source.limits))
        raise NotApplicableError(f"the rules of {map_.name} could not be shown to define a map")


def _covers(map_: Map) -> None:
    ways = mismatches(map_.scheme(), map_.source.limits)
    _require_zero(family_grammar(coded(map_.source), [ways]), map_)


def _calls_fit(map_: Map) -> None:
    for rule in map_.scheme().rules:
        for call in rule.calls():
            if any(isinstance(item, Call) for item in call.argument):
                raise NotApplicableError("a rule calls a map on the image of another")
            _require_inside(argument_grammar(map_, rule, call.argument), map_, call.map.source)


def _lands(map_: Map) -> None:
    _require_inside(map_grammar(map_), map_, map_.target)


def membership(family: Family, with_floor: bool = True) -> list[Counter]:
    """Counters that are all 0 on a word of the family's steps just if it is in the family."""
    view, tests = coded(family), []
    steps, end = view.paths.steps, view.paths.end
    if end is not None:
        tests.append(per_step(steps, [step.rise for step in steps], -end))
    if view.paths.floor is not None and with_floor:
        tests.append(floor_guard(view.paths, family.limits))
    return [*tests, view.guard]


def _require_inside(pairs: Grammar, map_: Map, family: Family) -> None:
    """The image of each path of the map's source is in `family`."""
    view, limits = coded(family), family.limits
    steps, floor = view.paths.steps, view.paths.floor
    source, zero = coded(map_.source), view.counter(())
    grammar = family_grammar(source, [source.counter(())], pairs)
    _require_zero(_foreign(grammar, {step.name for step in steps}), map_)
    clear = floor is None or Profile(grammar, IMAGE, steps).dips[0] >= floor
    for test in membership(family, with_floor=not clear):
        reader = FiniteReader(Product([zero, zero, test], None, limits))
        _require_zero(intersect(grammar, IMAGE, reader, limits), map_)


def _foreign(grammar: Grammar, names: set[str]) -> Grammar:
    """Its value is 0 on every derivation just if no image has a step outside `names`."""

    def shown(head: int) -> list[int]:
        rules = grammar.rows[head]
        return [own.children[x] for own in rules for x in own.sides[IMAGE] if isinstance(x, int)]

    def weighed(rule: Production, counts: bool) -> Production:
        found = sum(isinstance(x, str) and x not in names for x in rule.sides[IMAGE])
        return rule._replace(weight=(*rule.weight[:VALUE], found * counts))

    # A nonterminal that stands only in dropped variables writes nothing.
    seen = {head for head, _ in explore(0, shown)} if grammar.rows else set()
    return Grammar([[weighed(x, i in seen) for x in row] for i, row in enumerate(grammar.rows)])
