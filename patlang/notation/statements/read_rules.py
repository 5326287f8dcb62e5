"""From the tree of a map's definition to its rules, with their guards, or its replacements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import WordNode
from patlang.notation.scope import Scope, is_steps
from patlang.notation.statements.read_families import read_condition
from patlang.notation.statements.read_maps import resolve_called_map
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.maps.replace_map import Replacement
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.maps.rules import Call, Guard, Rule, RuleRightSide, Variable, left_side
from patlang.objects.reading.spellings import EMPTY_SPELLINGS
from patlang.objects.statistics.statistic import LENGTH
from patlang.support.errors import PatlangError, Span, did_you_mean, shorten, warn


def read_rules(map_: RuleMap, rules: Sequence[trees.RuleNode], scope: Scope) -> Iterator[Rule]:
    """The rules of a map, with their steps checked against its source and its target."""
    for rule in rules:
        names = [name for piece in rule.left for name in _left_names(piece, map_.source)]
        scope.limits.require("repetition", len(names), "this rule is too long", rule.span)
        left = left_side(names, map_.paths)
        variables = {part.name: part for part in left if isinstance(part, Variable)}
        if len(variables) < sum(isinstance(part, Variable) for part in left):
            fix = "give each part a name of its own"
            raise PatlangError("a variable stands twice on the left of this rule", fix, rule.span)
        right = _read_right_side(rule.right, variables, map_.target, map_, scope)
        yield Rule(left, right, rule.span, tuple(_read_guards(rule, variables, map_, scope)))


def read_replacements(
    node: trees.MapDefinition, source: Family, target: Family
) -> tuple[Replacement, ...] | None:
    """The replacements of a map that is defined as in `replace UUD -> U, DD -> D`.

    None for a map by rules, in which `replace` may well be a variable.
    """
    with_comma = next((rule for rule in node.rules if rule.has_comma), None)
    if not _begins_with_replace(node.rules[0]):
        if with_comma:
            fix = "put each rule on a line of its own; or, to replace words, begin with `replace`"
            raise PatlangError("a comma stands before this rule", fix, with_comma.span)
        return None
    replacements: list[Replacement] = []
    for rule in node.rules:
        left = rule.left[1:] if _begins_with_replace(rule) else rule.left
        old = _word_of_steps(left, source)
        new = _word_of_steps(rule.right, target)
        if not old or new is None or rule.guards:
            if not with_comma:
                return None
            cause = "a replacement has steps alone, and at least one on its left"
            fix = "write it as UUD -> U; variables, calls and guards are for a map by rules"
            raise PatlangError(cause, fix, rule.span)
        source.limits.require("repetition", len(old + new), "this is too long", rule.span)
        prefix = next(
            (earlier.old for earlier in replacements if old.startswith(earlier.old)), None
        )
        if prefix:
            warn(f"{old} is never replaced, as {prefix} comes before it and fits too", rule.span)
        replacements.append(Replacement(old, new))
    return tuple(replacements)


def _begins_with_replace(rule: trees.RuleNode) -> bool:
    first = rule.left[0]
    return (
        len(rule.left) > 1 and isinstance(first, trees.SymbolNode) and first.word.text == "replace"
    )


def _word_of_steps(side: trees.RuleSide, family: Family) -> str | None:
    """The steps on one side of a rule. None if it has variables or calls."""
    symbols = [piece for piece in side if isinstance(piece, trees.SymbolNode)]
    tokens = [token for symbol in symbols for token in _split_symbol(symbol, family)]
    steps = {step.name for step in family.steps or ()}
    return "".join(tokens) if len(symbols) == len(side) and steps.issuperset(tokens) else None


def _read_guards(
    rule: trees.RuleNode, variables: dict[str, Variable], map_: RuleMap, scope: Scope
) -> Iterator[Guard]:
    """The guards of a rule: one for each guarded variable, with all the conditions on it."""
    # A factor is read as a path of its own, which may go anywhere.
    factors = Family(map_.source.name, replace(map_.paths, floor=None, end=None), (), scope.limits)
    reader = StatisticReader(scope, factors, numeric=True)
    conditions_on: dict[Variable, list[Condition]] = {}
    for guard in rule.guards:
        name = guard.variable
        if name.text not in variables:
            fix = did_you_mean(name.text, variables) or "name a variable of the left side"
            raise PatlangError(f"{shorten(name.text)} is no variable of this rule", fix, name.span)
        condition = _read_guard_condition(guard, variables, reader)
        conditions_on.setdefault(variables[name.text], []).append(condition)
    for variable, conditions in conditions_on.items():
        yield Guard(variable, factors.restricted(*conditions))


def _read_guard_condition(
    guard: trees.GuardNode, variables: dict[str, Variable], reader: StatisticReader
) -> Condition:
    """The condition that a guard such as `a avoids UU` or `a != empty` puts on its variable."""
    name, relation, operand = guard
    if relation in ("avoids", "contains"):
        if isinstance(operand, WordNode) and operand.text in variables and reader.can_read(operand):
            fix = f"write {reader.read_linear(operand)} for that, or give the variable another name"
            warn(f"{operand.text} is read as a pattern, and not the variable: {fix}", operand.span)
        restriction = trees.Restriction(
            operand, "avoiding" if relation == "avoids" else "holds", None
        )
        return read_condition(restriction, reader).condition
    if isinstance(operand, WordNode) and operand.text in EMPTY_SPELLINGS:
        return Condition(((1, LENGTH),), relation, "its length is wrong")
    test = "avoids" if relation == "!=" else "contains"
    fix = f"compare it with empty, or test a pattern, as in: {name.text} {test} ^UD$"
    raise PatlangError("a variable can be compared with empty alone", fix, operand.span)


def _split_symbol(symbol: trees.SymbolNode, family: Family) -> list[str]:
    """The steps and variables in a word such as `UU`, `rest` or `UaDb`. Steps are capitals.

    A power repeats the last of them.
    """
    text = symbol.word.text
    if text in EMPTY_SPELLINGS:
        return []
    steps = {step.name for step in family.steps or ()}
    has_steps = text.isalpha() and any(letter in steps or is_steps(letter) for letter in text)
    tokens = list(text) if has_steps else [text]
    if "F" in steps and "H" not in steps:
        tokens = ["F" if token == "H" else token for token in tokens]
    for token in tokens:
        if is_steps(token) and token not in steps:
            fix = f"use its steps ({', '.join(sorted(steps))}); a variable is a small letter"
            raise PatlangError(f"{family} has no step {token}", fix, symbol.word.span)
    return tokens[:-1] + tokens[-1:] * symbol.power


def _left_names(piece: trees.SymbolNode | trees.Application, source: Family) -> list[str]:
    """The steps and variables in one piece of the left side of a rule."""
    if isinstance(piece, trees.Application):
        fix = "write steps and variables on the left, as in U a D b"
        raise PatlangError("a map can be called only on the right of a rule", fix, piece.name.span)
    return _split_symbol(piece, source)


def _read_right_side(
    side: trees.RuleSide,
    variables: dict[str, Variable],
    family: Family,
    owner: RuleMap,
    scope: Scope,
) -> RuleRightSide:
    """The right side of a rule of `owner`, or the argument of a call in it.

    The steps on this side are those of `family`.
    """
    parts: list[str | Variable | Call] = []
    for piece in side:
        if isinstance(piece, trees.Application):
            callee = resolve_called_map(piece, owner, scope)
            argument = _read_right_side(piece.argument, variables, callee.source, owner, scope)
            parts.append(Call(callee, argument))
            continue
        if piece.word.text in variables and piece.power > 0:
            tokens = [piece.word.text] * piece.power
        else:
            tokens = _split_symbol(piece, family)
        for token in tokens:
            _require_step_or_variable(token, variables, family, piece.word.span)
            parts.append(variables.get(token, token))
    return tuple(parts)


def _require_step_or_variable(
    token: str, variables: dict[str, Variable], family: Family, span: Span
) -> None:
    """Refuse a name on the right of a rule that is both a step and a variable, or neither."""
    is_step = any(step.name == token for step in family.steps or ())
    if token in variables and is_step:
        cause = f"{token} is a variable on the left, and a step of {family}"
        raise PatlangError(cause, "name the variable with a small letter", span)
    if token not in variables and not is_step:
        if token in ("if", "else", "otherwise", "when", "unless"):
            fix = "write a guard as: if a != empty, if a = empty, if a avoids UD"
        else:
            fix = did_you_mean(token, [*variables, "empty"]) or "use the variables of the left side"
        cause = f"{shorten(token)} is neither a variable of this rule nor a step of {family}"
        raise PatlangError(cause, fix, span)
