"""From the tree of a family to a `Family`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from patlang.notation.parsing import trees as s
from patlang.notation.parsing.expression import Number, Word, ungrouped
from patlang.notation.parsing.parse_statements import parse_family
from patlang.notation.scope import FAMILY, Scope
from patlang.notation.statements.read_steps import read_kdyck, read_paths
from patlang.notation.terms.doubts import note_avoided, note_statistic
from patlang.notation.terms.read_numbers import order_pattern, spell_compared
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.notation.terms.summands import summands
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.patterns.order_pattern import is_pattern
from patlang.objects.statistics.statistic import QUANTITIES
from patlang.support.errors import NotApplicableError, PatlangError, Span, shorten, warn

_WITH_ARGUMENTS = {"paths": read_paths, "kdyck": read_kdyck}


def family_from_text(text: str, scope: Scope) -> Family:
    return read_family(without_size(parse_family(text, scope.limits)), scope)


def without_size(node: s.Family) -> s.Family:
    if node.size:
        raise PatlangError("size cannot stand here", "remove it", node.size.span)
    return node


def read_family(node: s.Family, scope: Scope) -> Family:
    family = _unrestricted(node, scope)
    if node.marked is None:
        return _restricted(family, node.restrictions, scope)
    words = _heights(node.marked, family, node.span)
    # After parentheses, nothing restricts the paths.
    doubtful = () if node.enclosed else node.restrictions
    on_paths = [own for own in doubtful if _is_on_paths(own, family, words, scope)]
    paths = _restricted(family, on_paths, scope)
    numbers = re.findall(r"\b[0-9]+\b", paths.name.removeprefix(family.name))
    if any(is_pattern(digits, least=0) for digits in numbers):
        # Otherwise the 10 of n - 10 would be read back as a pattern.
        paths = replace(paths, name=f"({paths})")
    words = _heights(node.marked, paths, node.span)
    _require_one_word_a_path(words, node.span)
    return _restricted(words, [own for own in node.restrictions if own not in on_paths], scope)


def _heights(marked: Word, family: Family, span: Span) -> Family:
    from patlang.objects.families.heights import Heights

    if family.of_words:
        raise PatlangError(f"{family} has words, which have no heights", "name paths", span)
    names = [step.name + "_k" * step.is_long for step in family.steps or () if not step.is_tail]
    if marked.text not in names:
        fix = f"name one of its steps: {', '.join(names)}"
        raise PatlangError(f"{family} has no step {marked.text}", fix, marked.span)
    kind = Heights(family, names.index(marked.text))
    return Family(f"heights of {marked.text} in {family}", kind, (), family.limits)


def _require_one_word_a_path(words: Family, span: Span) -> None:
    from patlang.objects.families.heights import Heights

    assert isinstance(words.base, Heights)
    try:
        words.base.require_injective()
    except NotApplicableError as error:
        cause = f"`heights of` needs paths that an automaton can test, and {error.cause}"
        fix = "restrict them by patterns to avoid; or the words, as (heights of ...) where ..."
        raise PatlangError(cause, fix, span) from None
    except PatlangError as error:
        raise error.at(span) from None


def _is_on_paths(node: s.Restriction, paths: Family, words: Family, scope: Scope) -> bool:
    """Whether a restriction after `heights of` is on the paths. It warns if there is a doubt.

    One with steps is, and one with an order pattern is not. One with neither is if it can be.
    """
    if order_pattern(ungrouped(node.left), on_words=True) or not _has_meaning(node, paths, scope):
        return False
    terms = summands(node.left, scope) + (summands(node.right, scope) if node.right else [])
    patterns = [own.node for own in terms if order_pattern(own.node, on_words=True)]
    others = [own for own in terms if not own.is_digits]
    # As the 12 of n <= 12.
    bound = node.right if others and isinstance(node.right, Number) else None
    has_steps = not all(StatisticReader(own.scope, words).reads(own.node) for own in others)
    if not has_steps and any(own is not bound for own in patterns):
        return False
    for own in patterns:
        if not (has_steps and own is bound):
            number = _written(own.span).lstrip("0")
            fix = f"write {number}*1 for that, or ({_written(own.span)}) for the pattern"
            fix = f"the restriction has steps; write {number}*1 to say so" if has_steps else fix
            warn(f"{shorten(_written(own.span))} is read as a number: {fix}", own.span)
    if not has_steps and any(_written(own.node.span) != "n" for own in others):
        span = node.left.span.to((node.right or node.left).span)
        clause = f"{'avoiding' if node.relation == 'avoiding' else 'where'} {_written(span)}"
        inside = f"{words.name.removesuffix(paths.name)}({paths} {clause})"
        spellings = f"write {inside} for that, or ({words}) {clause} for the words"
        warn(f"{shorten(clause)} is read as a restriction of the paths: {spellings}", span)
    return True


def _has_meaning(node: s.Restriction, family: Family, scope: Scope) -> bool:
    with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
        read_condition(node, StatisticReader(scope, family, numeric=True))
        return True
    return False


def _written(span: Span) -> str:
    return " ".join(span.text[span.start : span.end].split())


def _restricted(family: Family, restrictions: Sequence[s.Restriction], scope: Scope) -> Family:
    # A condition on paths may speak of the k of the words with which they are compared.
    reader = StatisticReader(scope, family, knows_k=True, numeric=True)
    name, conditions = family.name, []
    for avoiding, group in groupby(restrictions, lambda own: own.relation == "avoiding"):
        read = [read_condition(restriction, reader) for restriction in group]
        conditions += [condition for condition, _ in read]
        name += f" {'avoiding' if avoiding else 'where'} {', '.join(text for _, text in read)}"
    return replace(family.restricted(*conditions), name=name)


def _unrestricted(node: s.Family, scope: Scope) -> Family:
    if node.enclosed:
        family = read_family(node.enclosed, scope)
        # Only around or after `heights of` can the parentheses make a difference.
        matter = node.marked or (node.restrictions and family.name.startswith("heights of "))
        return replace(family, name=f"({family})") if matter else family
    name = node.name
    if name.text in _WITH_ARGUMENTS:
        paths, text = _WITH_ARGUMENTS[name.text](node.arguments or (), node.span, scope)
        return Family(text, paths, (), scope.limits)
    if not (entry := scope.find(FAMILY, name.text)):
        raise scope.unknown(FAMILY, name.text, name.span, *_WITH_ARGUMENTS)
    if node.arguments:
        fix = "remove them; sizes are given with -n, -k or --up-to, or in a claim with `for`"
        raise PatlangError(f"{name.text} takes no arguments", fix, node.arguments[0].span)
    named: Family = entry.get()
    return named


def read_condition(node: s.Restriction, reader: StatisticReader) -> tuple[Condition, str]:
    if node.right is not None:
        left, right = reader.whole(node.left), reader.linear(node.right)
        if left.is_constant and right.is_constant and reader.numeric:
            # Nobody compares two numbers, so digits may have been meant as patterns.
            doubting = StatisticReader(reader.scope, reader.family, knows_k=True)
            for side in (node.left, node.right):
                doubting.linear(side)
            note_statistic(node.right, reader.family, reader.scope)
        bare = reader.family.of_words and isinstance(node.right, Number) and not left.is_constant
        if bare and (pattern := order_pattern(node.right, True)):
            spellings = f"write {pattern}*1 for the number, or ({pattern}) for the pattern"
            if not pattern.least or all(basic in QUANTITIES for _, basic in left.flat):
                raise PatlangError(f"{pattern} can be read in two ways", spellings, node.right.span)
            warn(f"{pattern} is read as a pattern: {spellings}", node.right.span)
        text = f"{left} {node.relation} {spell_compared(right, node.right)}"
        breach = f"it does not have {text}"
        return Condition((left - right).flat, node.relation, breach, (left, right)), text
    statistic = reader.whole(node.left)
    if statistic.is_constant:
        fix = "write a pattern, such as UD, or 3-2-1 without spaces"
        raise PatlangError("this is a constant, which restricts nothing", fix, node.left.span)
    if node.relation == "avoiding":
        note_avoided(node.left, reader.family, reader.scope)
        relation, breach = "=", f"it contains {statistic}"
    else:
        relation, breach = "!=", f"{statistic} does not hold of it"
    return Condition(statistic.flat, relation, breach, (statistic,)), str(statistic)
