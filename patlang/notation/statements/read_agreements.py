"""From the tree of a claim that maps agree, or that one is an involution, to its body."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.methods.claim import Agreement
from patlang.notation.parsing import expression as expr
from patlang.notation.scope import MAP, STATISTIC, Scope
from patlang.notation.statements.family_names import source_name
from patlang.notation.statements.read_maps import resolve_map_chains, spell_chain
from patlang.notation.terms.read_statistics import as_applied_map
from patlang.objects.families.family import Family
from patlang.support.errors import PatlangError


def composed_map_names(node: expr.Expression, scope: Scope) -> list[expr.WordNode] | None:
    """The maps in `m2(m1)`, in the order in which they are applied. None for anything else."""
    node = expr.strip_parentheses(node)
    if applied := as_applied_map(node, scope):
        inner = composed_map_names(applied.argument, scope)
        return [*inner, applied.name] if inner else None
    if not isinstance(node, expr.WordNode) or scope.find(STATISTIC, node.text):
        return None
    return [node] if scope.find(MAP, node.text) else None


def read_agreement(
    sides: Sequence[Sequence[expr.WordNode]], family: Family | None, scope: Scope
) -> tuple[Agreement, str]:
    """The claim that compositions of maps agree on a family, and its canonical spelling.

    With one side, that is claimed to be an involution: applied twice, it agrees with no map.
    """
    first = resolve_map_chains(sides[0], family, scope, partly=True)[0]
    family_name: str | None
    if family:
        family_name = str(family)
    else:
        family_name = source_name(first[:1], sides[0][:1], scope)
        family = first[0].source
    compositions = [
        first,
        *(resolve_map_chains(names, family, scope, partly=True)[0] for names in sides[1:]),
    ]
    is_involution = len(compositions) == 1
    targets = [maps[-1].target for maps in compositions]
    if is_involution:
        targets.append(family)
    for target in targets:
        if target.of_words != targets[0].of_words:
            cause = f"one of {targets[0]} and {target} has paths, and the other words"
            raise PatlangError(cause, "compare maps into families of one kind", sides[-1][-1].span)
    routes = [tuple((map_, map_.source) for map_ in maps) for maps in compositions]
    text = " = ".join(map(spell_chain, compositions))
    if is_involution:
        (once,) = routes
        # The second time round, the first map must be given a member of the family again.
        twice = (*once, (first[0], family), *once[1:])
        routes = [twice, ()]
        text = f"involution {text}"
    if family_name:
        text += f" on {family_name}"
    return Agreement(family, tuple(routes)), text
