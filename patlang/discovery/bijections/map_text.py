"""Writing the maps that the search gives as the text of a .pat file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from patlang.discovery.bijections.matching import (
    COPY,
    MIRROR,
    MatchedRule,
    RulesByMap,
    TrivialMapFinder,
)
from patlang.discovery.bijections.parts import Part, PartDescription, PartPair, WeightedFamily
from patlang.discovery.bijections.small_paths import ANY_STEP, PathTest
from patlang.notation.scope import Scope
from patlang.notation.statements.family_names import unrestricted_name
from patlang.objects.maps.rules import Variable, left_side
from patlang.support.graphs import coarsest_partition

# Whether a guard is needed is tried on so many paths of its variable, and so many of each other.
_PATHS_TRIED = 150
_PATHS_OF_OTHER_VARIABLES = 2


class MapText(NamedTuple):
    """The definition of a map, without its name. It stands in a list of maps that call each other.

    Each {} in `text` is for the name of a map, and `calls` has the places of those in the list.
    """

    text: str
    calls: tuple[int, ...] = ()


# One map of a composition, followed by the maps that it calls. None is the built-in `reverse`.
MapLink = list[MapText] | None


class _RuleText(NamedTuple):
    """One line of a map, and the pair of parts of each map that it calls."""

    text: str
    calls: list[PartPair]


def write_rule_maps(
    rules_by_map: RulesByMap, trivial_map: TrivialMapFinder, scope: Scope
) -> list[MapText]:
    """The maps that the search for rules gave, with those that come out alike merged."""
    place_of = {pair: i for i, pair in enumerate(rules_by_map)}
    maps = []
    for pair, rules in rules_by_map.items():
        lines = [_write_rule(rule, pair.source, trivial_map) for rule in rules]
        lines.sort(key=_shortest_left_side_first)
        header = f"{_write_family(pair.source, scope)} -> {_write_family(pair.target, scope)}"
        text = "\n    ".join([header, *(line.text for line in lines)])
        calls = tuple(place_of[called] for line in lines for called in line.calls)
        maps.append(MapText(text, calls))
    return _merge_equal_maps(maps)


def write_one_rule_map(
    source: WeightedFamily, target: WeightedFamily, rule: str, calls: Sequence[int] = ()
) -> MapText:
    """The map between two sides that has just this rule."""
    header = _escape_braces(f"{source.family} -> {target.family}")
    return MapText(f"{header}\n    {rule}", tuple(calls))


def write_swap_map(
    source: WeightedFamily, target: WeightedFamily, first: str, second: str
) -> MapText:
    """The map that exchanges two words, and leaves all other steps as they are."""
    images = {first: second, second: first}
    for step in source.small_paths.rises:
        images.setdefault(step, step)
    replacements = ", ".join(f"{word} -> {image}" for word, image in images.items())
    return write_one_rule_map(source, target, f"replace {replacements}")


def write_composition(
    source: WeightedFamily, target: WeightedFamily, links: Sequence[MapLink]
) -> list[MapText]:
    """The map that applies the links in turn, followed by all of their maps."""
    image = "a"
    calls: list[int] = []
    helper_maps: list[MapText] = []
    for link in links:
        if link is None:
            image = f"reverse({image})"
            continue
        # The composition itself will take the first place in the list.
        offset = 1 + len(helper_maps)
        image = "{}(" + image + ")"
        calls.insert(0, offset)
        for map_ in link:
            helper_maps.append(MapText(map_.text, tuple(offset + i for i in map_.calls)))
    composition = write_one_rule_map(source, target, f"a -> {image}", calls)
    return _merge_equal_maps([composition, *helper_maps])


def write_inverse(
    source: WeightedFamily, target: WeightedFamily, backward_maps: Sequence[MapText]
) -> list[MapText]:
    """The inverse of a map from `target` to `source`, followed by that map and those it calls."""
    inverse = write_one_rule_map(source, target, "a -> {}^-1(a)", [1])
    moved = [MapText(map_.text, tuple(1 + i for i in map_.calls)) for map_ in backward_maps]
    return [inverse, *moved]


def write_named_maps(maps: Sequence[MapText], names: Sequence[str]) -> str:
    """The definitions as they stand in a file, with one of the names for each map."""
    definitions = []
    for name, map_ in zip(names, maps, strict=False):
        body = map_.text.format(*(names[i] for i in map_.calls))
        definitions.append(f"map {name}: {body}\n")
    return "\n".join(definitions)


def _merge_equal_maps(maps: list[MapText]) -> list[MapText]:
    """Maps with the same rules, whose calls are again to such maps, become one."""
    blocks = coarsest_partition([map_.text for map_ in maps], [map_.calls for map_ in maps])
    representatives = [maps[blocks.index(block)] for block in dict.fromkeys(blocks)]
    return [MapText(map_.text, tuple(blocks[i] for i in map_.calls)) for map_ in representatives]


def _shortest_left_side_first(rule: _RuleText) -> tuple[int, str]:
    """The key by which the rules of a map are listed."""
    left, _, _ = rule.text.removeprefix("empty ").partition("->")
    return left.count(" "), rule.text


def _escape_braces(text: str) -> str:
    """The text, safe to pass through `str.format`."""
    return text.replace("{", "{{").replace("}", "}}")


def _write_family(part: Part, scope: Scope) -> str:
    """A part as a family. A target that has no description is given as the family around it."""
    description = part.description or PartDescription(keeps_conditions=False, tests=[])
    family = part.side.family
    text = family.name if description.keeps_conditions else unrestricted_name(family, scope)
    avoided = [test.pattern for test in description.tests if not test.contains]
    if avoided:
        text += f" avoiding {', '.join(avoided)}"
    conditions = [
        "length >= 1" if test.pattern == ANY_STEP else f"{test.pattern} >= 1"
        for test in description.tests
        if test.contains
    ]
    if conditions:
        text += f" where {', '.join(conditions)}"
    return _escape_braces(text)


def _write_rule(rule: MatchedRule, source: Part, trivial_map: TrivialMapFinder) -> _RuleText:
    """A rule of the map from `source`, such as `U a D b -> U {}(b) D a  if a != empty`."""
    unused_names = iter(ascii_lowercase)
    left = [
        symbol if isinstance(symbol, str) else next(unused_names) for symbol in rule.left.symbols
    ]
    pairs = rule.variable_pairs
    # The variables of the left, in the order in which their images stand on the right.
    variables = (rule.order.index(place) for place in range(len(pairs)))
    right = []
    calls = []
    for symbol in rule.right.symbols:
        if isinstance(symbol, str):
            right.append(symbol)
            continue
        variable = next(variables)
        name = ascii_lowercase[variable]
        if trivial_map(pairs[variable]) == COPY:
            right.append(name)
        elif trivial_map(pairs[variable]) == MIRROR:
            right.append(f"reverse({name})")
        else:
            right.append("{}(" + name + ")")
            calls.append(pairs[variable])
    text = f"{' '.join(left) or 'empty'} -> {' '.join(right) or 'empty'}"
    guards = ", ".join(_write_guards(left, rule.left.parts, source))
    if guards:
        text += f"  if {guards}"
    return _RuleText(text, calls)


def _write_guards(left: list[str], parts: list[Part], source: Part) -> Iterator[str]:
    """The guards that keep each variable of a left side to its part.

    None is needed against a path that does not fit the variable's place, or with which the whole
    would not be in the map's `source`.
    """
    small_paths = source.side.small_paths
    variables = [
        symbol for symbol in left_side(left, small_paths.lattice) if isinstance(symbol, Variable)
    ]
    description = source.description or PartDescription(keeps_conditions=True, tests=[])

    def is_in_source(filling: Sequence[int]) -> bool:
        """Whether the left side, with these paths for its variables, is a path of the source."""
        path_of = {
            variable.name: small_paths.paths[i]
            for variable, i in zip(variables, filling, strict=True)
        }
        path = "".join(path_of.get(symbol, symbol) for symbol in left)
        if description.keeps_conditions:
            why_not = source.side.family.why_not_member(path, None)
        else:
            why_not = small_paths.lattice.why_not_member(path, None)
        if why_not:
            return False
        return all(test.occurs_in(path) == test.contains for test in description.tests)

    # The paths that each variable stands for, given the guards so far.
    allowed = [part.mask for part in parts]
    for i, (variable, part) in enumerate(zip(variables, parts, strict=True)):
        samples = [np.flatnonzero(mask)[:_PATHS_OF_OTHER_VARIABLES].tolist() for mask in allowed]
        fits = small_paths.paths_fitting(variable)
        # The paths outside its part that the variable would match without a guard.
        intruders = np.zeros_like(fits)
        for j in np.flatnonzero(fits & ~part.mask)[:_PATHS_TRIED].tolist():
            intruders[j] = any(map(is_in_source, product(*samples[:i], [j], *samples[i + 1 :])))
        tests = small_paths.separating_tests(part.mask, intruders) or []
        allowed[i] = np.logical_and.reduce([fits, *(test.mask for test in tests)])
        for test in tests:
            yield _write_guard(variable.name, test)


def _write_guard(variable_name: str, test: PathTest) -> str:
    if test.pattern == ANY_STEP:
        return f"{variable_name} {'!=' if test.contains else '='} empty"
    return f"{variable_name} {'contains' if test.contains else 'avoids'} {test.pattern}"
