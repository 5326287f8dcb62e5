"""Finding the maps that names stand for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from patlang.notation.map_names import MapOfEachFamily, inverted_name
from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import WordNode
from patlang.notation.scope import FAMILY, MAP, Lazy, Scope
from patlang.objects.families.family import Family
from patlang.objects.maps.code_map import CodeMap, code_map
from patlang.objects.maps.identity_map import identity_map
from patlang.objects.maps.map import Map
from patlang.support.errors import NotApplicableError, PatlangError, Span, warn


def map_names(side: trees.RuleSide) -> list[WordNode]:
    """The names in `m2(m1)`, in the order in which the maps are applied."""
    first = side[0]
    name = first.name if isinstance(first, trees.Application) else first.word
    if len(side) > 1 or (isinstance(first, trees.SymbolNode) and first.power != 1):
        fix = "name one map, or compose them as in reverse(deutsch)"
        raise PatlangError("this is not a map", fix, name.span)
    return [*map_names(first.argument), name] if isinstance(first, trees.Application) else [name]


def resolve_map_chains(
    names: Sequence[WordNode], family: Family | None, scope: Scope, partly: bool = False
) -> list[tuple[Map, ...]]:
    """The chains of maps that the names may stand for, each in the order of application.

    On a given `family` there is one. Without it there is one for each source of the first map.
    If `partly`, a later map may be defined on only a part of the target of the map before it.
    """
    first_name, *later_names = names
    starts = [_map_on(first_name, family, scope)] if family else _overloads(first_name, scope)
    complete = []
    errors = []
    for first in starts:
        try:
            chain = [first]
            for name in later_names:
                chain.append(_next_map(name, chain[-1], scope, partly))
            complete.append(tuple(chain))
        except PatlangError as error:
            errors.append(error)
    if not complete:
        raise errors[0]
    return complete


def _next_map(name: WordNode, previous: Map, scope: Scope, partly: bool) -> Map:
    """The map of this name on the target of `previous`; or else, if `partly`, on a part of it."""
    if inverted_name(name.text) == previous.name and isinstance(previous, CodeMap):
        from patlang.methods.verdicts.inverse_maps import inverse_of

        return inverse_of(previous)
    family = previous.target
    overloads = _maps_with_fixed_source(name, scope)
    on_parts = [map_ for map_ in overloads if map_.source.is_restriction_of(family)]
    if partly and on_parts and not _best_overload(name, family, scope):
        return on_parts[0]
    return _map_on(name, family, scope)


def spell_chain(maps: Sequence[Map]) -> str:
    """The text `m2(m1)` of maps that are applied in this order."""
    return "(".join(map_.name for map_ in reversed(maps)) + ")" * (len(maps) - 1)


def require_paths(family: Family, span: Span) -> None:
    """Refuse a family on which no map can be defined by rules."""
    if not family.base.lattice:
        fix = "name a family of lattice paths with finitely many steps, or write the map in Python"
        raise PatlangError(f"rules cannot work on {family}", fix, span)


def _overloads(name: WordNode, scope: Scope) -> list[Map]:
    """All the maps of this name, the innermost first. There must be one."""
    if maps := _maps_with_fixed_source(name, scope):
        return maps
    definition = scope.find(MAP, name.text)
    if definition:
        fix = "name a family of words with `on` or --on, such as permutations avoiding 1-3-2"
        if definition is MapOfEachFamily.IDENTITY:
            fix = "name a family with `on` or --on"
        elif inverted_name(name.text):
            fix = "state the claim through code, on a family of words"
        raise PatlangError(f"{name.text} depends on the family", fix, name.span)
    raise scope.unknown_name_error(MAP, name.text, name.span)


def _maps_with_fixed_source(name: WordNode, scope: Scope) -> list[Map]:
    """The maps of this name, the innermost first, but for `code` and `identity`."""
    return _maps_among(scope.all_definitions(MAP, name.text), name)


def _maps_among(definitions: Iterable[Lazy[Map] | MapOfEachFamily], name: WordNode) -> list[Map]:
    """The maps that some definitions give to a name. For `phi^-1` they are their inverses."""
    maps = [definition.get() for definition in definitions if isinstance(definition, Lazy)]
    if inverted_name(name.text) is None:
        return maps
    from patlang.methods.verdicts.inverse_maps import inverse_of

    return [inverse_of(map_) for map_ in maps]


def _map_of_each_family(name: WordNode, family: Family, scope: Scope) -> Map | None:
    """The built-in `code` or `identity` on the family, if that is what the name stands for."""
    definition = scope.find(MAP, name.text)
    if definition is MapOfEachFamily.IDENTITY:
        return identity_map(family)
    if definition is MapOfEachFamily.CODE and inverted_name(name.text) is None:
        return _code_on(name, family, scope)
    return None


def _code_on(name: WordNode, family: Family, scope: Scope) -> Map:
    """The map `code` on a family, into the least named family that holds its paths."""
    try:
        map_ = code_map(family)
    except NotApplicableError as error:
        fix = "name a family of words that has one, such as permutations avoiding 1-3-2"
        cause = f"{name.text} is not defined on {family}: {error.cause}"
        raise PatlangError(cause, fix, name.span) from None
    if family.base.code_within(family.conditions).image:
        return map_
    named = (scope.find(FAMILY, family_name).get() for family_name in scope.names(FAMILY))
    targets = [target for target in named if map_.target.is_restriction_of(target)]
    if not targets:
        return map_
    return replace(map_, target=max(targets, key=lambda target: len(target.conditions)))


def _best_overload(name: WordNode, family: Family, scope: Scope) -> Map | None:
    """Of the innermost maps of this name that take `family`, the one with the smallest source.

    It warns if that passes over a map of the user's on the same kind of objects.
    """
    passed_over: list[Map] = []
    for level in scope.definitions_by_scope(MAP, name.text):
        maps = _maps_among(level, name)
        fitting = [map_ for map_ in maps if family.is_restriction_of(map_.source)]
        if not fitting:
            passed_over += maps
            continue
        similar = [map_ for map_ in passed_over if map_.source.base == family.base]
        if similar:
            why = f"yours is defined on {similar[0].source}"
            warn(f"on {family}, the built-in {name.text} is used: {why}", name.span)
        best, *rivals = fitting
        for rival in rivals:
            if _is_proper_part(rival.source, best.source):
                best = rival
        return best
    return None


def _is_proper_part(part: Family, whole: Family) -> bool:
    return part.is_restriction_of(whole) and not whole.is_restriction_of(part)


def _map_on(name: WordNode, family: Family, scope: Scope) -> Map:
    """The map of this name that takes `family`. There must be one."""
    if map_ := _map_of_each_family(name, family, scope):
        return map_
    if map_ := _best_overload(name, family, scope):
        return map_
    names = dict.fromkeys(map_.source.name for map_ in _overloads(name, scope))
    sources = ", ".join(
        f"another {source}" if source == family.name else source for source in names
    )
    fix = "use such a family, or a part of one given by `avoiding` or `where`"
    raise PatlangError(f"{name.text} is defined on {sources}, not on {family}", fix, name.span)


def resolve_called_map(call: trees.Application, owner: Map, scope: Scope) -> Map:
    """The map that a call stands for, on the right of a rule of the map `owner`.

    If no map of that name takes the argument's family, it is the first that has all its steps.
    """
    name = call.name
    if name.text == owner.name:
        return owner
    family = owner.source
    match call.argument:
        case (trees.Application() as inner,):
            family = resolve_called_map(inner, owner, scope).target
    if scope.find(MAP, name.text) is MapOfEachFamily.IDENTITY:
        fix = "write the variable alone, which copies it"
        raise PatlangError(f"{name.text} cannot be called in a rule", fix, name.span)
    overloads = _overloads(name, scope)
    callee = _best_overload(name, family, scope)
    if callee is None:
        steps = set(family.steps or ())
        with_steps = (map_ for map_ in overloads if steps <= set(map_.source.steps or ()))
        callee = next(with_steps, overloads[0])
    if callee.source.of_words or callee.target.of_words:
        fix = "call a map from paths to paths"
        raise PatlangError(f"{name.text} cannot be called in a rule", fix, name.span)
    return callee
