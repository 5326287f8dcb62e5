"""From the tree of a map's definition to its rules, with their guards, or its replacements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from patlang.notation.parsing import trees as s
from patlang.notation.parsing.expression import Word
from patlang.notation.scope import Scope, is_steps
from patlang.notation.statements.read_families import read_condition
from patlang.notation.statements.read_maps import called
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.maps.replacing import Replacement
from patlang.objects.maps.rulemap import RuleMap
from patlang.objects.maps.rules import Call, Guard, Right, Rule, Variable, left_side
from patlang.objects.reading.typed import EMPTY
from patlang.objects.statistics.statistic import LENGTH
from patlang.support.errors import PatlangError, nearest, shorten, warn


def read_rules(map_: RuleMap, rules: Sequence[s.Rule], scope: Scope) -> Iterator[Rule]:
    for rule in rules:
        names = [name for piece in rule.left for name in _left_names(piece, map_.source)]
        scope.limits.require("repetition", len(names), "this rule is too long", rule.span)
        left = left_side(names, map_.paths)
        variables = {item.name: item for item in left if isinstance(item, Variable)}
        if len(variables) < sum(isinstance(item, Variable) for item in left):
            fix = "give each part a name of its own"
            raise PatlangError("a variable stands twice on the left of this rule", fix, rule.span)
        right = _right(rule.right, variables, map_.target, map_, scope)
        yield Rule(left, right, rule.span, tuple(_guards(rule, variables, map_, scope)))


def read_replacements(
    node: s.MapDefinition, source: Family, target: Family
) -> tuple[Replacement, ...] | None:
    """None for a map by rules, in which `replace` may well be a variable."""
    listed = next((rule for rule in node.rules if rule.listed), None)
    if not _begins_with_replace(node.rules[0]):
        if listed:
            fix = "put each rule on a line of its own; or, to replace words, begin with `replace`"
            raise PatlangError("a comma stands before this rule", fix, listed.span)
        return None
    found: list[Replacement] = []
    for rule in node.rules:
        old, new = _word(rule.left[_begins_with_replace(rule) :], source), _word(rule.right, target)
        if not old or new is None or rule.guards:
            if not listed:
                return None
            cause = "a replacement has steps alone, and at least one on its left"
            fix = "write it as UUD -> U; variables, calls and guards are for a map by rules"
            raise PatlangError(cause, fix, rule.span)
        source.limits.require("repetition", len(old + new), "this is too long", rule.span)
        if first := next((own.old for own in found if old.startswith(own.old)), None):
            warn(f"{old} is never replaced, as {first} comes before it and fits too", rule.span)
        found.append(Replacement(old, new))
    return tuple(found)


def _begins_with_replace(rule: s.Rule) -> bool:
    first = rule.left[0]
    return len(rule.left) > 1 and isinstance(first, s.Symbol) and first.word.text == "replace"


def _word(side: s.Side, family: Family) -> str | None:
    """None if it has more than steps."""
    symbols = [piece for piece in side if isinstance(piece, s.Symbol)]
    tokens = [token for symbol in symbols for token in _tokens(symbol, family)]
    steps = {step.name for step in family.steps or ()}
    return "".join(tokens) if len(symbols) == len(side) and steps.issuperset(tokens) else None


def _guards(
    rule: s.Rule, variables: dict[str, Variable], map_: RuleMap, scope: Scope
) -> Iterator[Guard]:
    # A factor is read as a path of its own, which may go anywhere.
    free = Family(map_.source.name, replace(map_.paths, floor=None, end=None), (), scope.limits)
    reader = StatisticReader(scope, free, numeric=True)
    conditions: dict[Variable, list[Condition]] = {}
    for name, relation, value in rule.guards:
        if name.text not in variables:
            fix = nearest(name.text, variables) or "name a variable of the left side"
            raise PatlangError(f"{shorten(name.text)} is no variable of this rule", fix, name.span)
        if relation in ("avoids", "contains"):
            if isinstance(value, Word) and value.text in variables and reader.reads(value):
                fix = f"write {reader.linear(value)} for that, or give the variable another name"
                warn(f"{value.text} is read as a pattern, and not the variable: {fix}", value.span)
            restriction = s.Restriction(
                value, "avoiding" if relation == "avoids" else "holds", None
            )
            condition = read_condition(restriction, reader)[0]
        elif isinstance(value, Word) and value.text in EMPTY:
            condition = Condition(((1, LENGTH),), relation, "its length is wrong")
        else:
            test = "avoids" if relation == "!=" else "contains"
            fix = f"compare it with empty, or test a pattern, as in: {name.text} {test} ^UD$"
            raise PatlangError("a variable can be compared with empty alone", fix, value.span)
        conditions.setdefault(variables[name.text], []).append(condition)
    return (Guard(variable, free.restricted(*own)) for variable, own in conditions.items())


def _tokens(symbol: s.Symbol, family: Family) -> list[str]:
    """The steps and variables in a word such as `UU`, `rest` or `UaDb`. Steps are capitals."""
    text, steps = symbol.word.text, {step.name for step in family.steps or ()}
    if text in EMPTY:
        return []
    tokens = (
        list(text) if text.isalpha() and any(c in steps or is_steps(c) for c in text) else [text]
    )
    tokens = [
        "F" if token == "H" and "H" not in steps and "F" in steps else token for token in tokens
    ]
    for token in tokens:
        if is_steps(token) and token not in steps:
            fix = f"use its steps ({', '.join(sorted(steps))}); a variable is a small letter"
            raise PatlangError(f"{family} has no step {token}", fix, symbol.word.span)
    return tokens[:-1] + tokens[-1:] * symbol.power


def _left_names(piece: s.Symbol | s.Application, source: Family) -> list[str]:
    if isinstance(piece, s.Application):
        fix = "write steps and variables on the left, as in U a D b"
        raise PatlangError("a map can be called only on the right of a rule", fix, piece.name.span)
    return _tokens(piece, source)


def _right(
    side: s.Side, variables: dict[str, Variable], family: Family, owner: RuleMap, scope: Scope
) -> Right:
    """The steps on this side are those of `family`."""
    steps = {step.name for step in family.steps or ()}
    items: list[str | Variable | Call] = []
    for piece in side:
        if isinstance(piece, s.Application):
            callee = called(piece, owner, scope)
            items.append(
                Call(callee, _right(piece.argument, variables, callee.source, owner, scope))
            )
            continue
        whole = [piece.word.text] * piece.power if piece.word.text in variables else None
        for token in whole or _tokens(piece, family):
            if token in variables and token in steps:
                cause = f"{token} is a variable on the left, and a step of {family}"
                raise PatlangError(cause, "name the variable with a small letter", piece.word.span)
            if token not in variables and token not in steps:
                fix = nearest(token, [*variables, "empty"]) or "use the variables of the left side"
                if token in ("if", "else", "otherwise", "when", "unless"):
                    fix = "write a guard as: if a != empty, if a = empty, if a avoids UD"
                cause = (
                    f"{shorten(token)} is neither a variable of this rule nor a step of {family}"
                )
                raise PatlangError(cause, fix, piece.word.span)
            items.append(variables.get(token, token))
    return tuple(items)
