"""The values in `count(UD = p, UDU = 3)`: p is a variable, and 3 restricts the family."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from patlang.algebra.formulas import formula as formulas
from patlang.methods import claim as claims
from patlang.methods.series.scaling import SizeScale
from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import Expression, Number, WordNode
from patlang.notation.scope import FORMULA, STATISTIC, Scope, is_steps
from patlang.notation.statements.read_formulas import read_formula, read_integer
from patlang.notation.terms.read_numbers import order_pattern, spell_compared
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.kind import Condition
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.statistic import LENGTH, ONE, LinearStatistic, N, collect_like_terms
from patlang.support.digits import integer_from_digits, integer_text
from patlang.support.errors import PatlangError, did_you_mean, warn


class NamedMeasure(NamedTuple):
    """A measure with the `names` of its statistics' values, and its spelling."""

    measure: claims.Measure
    names: tuple[str, ...]
    title: str


def size_variables(has_k: bool) -> tuple[str, ...]:
    """The variables that give the size of an object: n, and on words over an alphabet also k."""
    return ("n", "k") if has_k else ("n",)


def read_count(
    node: trees.MeasureNode,
    sized: claims.SizedFamily,
    scope: Scope,
    may_use_values: Sequence[trees.PlacedFormula],
) -> NamedMeasure:
    """The measure of `count(...)`: the distribution of the statistics that equal a variable.

    `may_use_values` are the formulas of the claim that may speak of these variables. If there
    are none, a variable is refused.
    """
    family = sized.family
    reader = StatisticReader(scope, family)
    sizes = size_variables(family.has_k)
    used = _variables_used(node, may_use_values, sizes, scope)
    statistic_of: dict[str, LinearStatistic] = {}
    texts = []
    for left, right in node.conditions:
        statistic = reader.read_standalone(left)
        if (
            isinstance(right, WordNode)
            and right.text not in sizes
            and _is_new_variable(right, reader, used)
        ):
            if right.text in statistic_of:
                raise PatlangError(f"{right.text} is taken", "use another name", right.span)
            if not may_use_values:
                fix = f"write a number in place of {right.text}"
                raise PatlangError("this needs one number for each size", fix, right.span)
            statistic_of[right.text] = statistic
            texts.append(f"{statistic} = {right.text}")
            continue
        compared, text = _read_compared(right, statistic, reader)
        if sized.size and any(term == N for _, term in (*compared.flat, *statistic.terms)):
            cause = "with size, this n could be the claim's or the size of the object"
            fix = "restrict the family with where, in which n is the size of the object"
            raise PatlangError(cause, fix, right.span)
        texts.append(f"{statistic} = {text}")
        breach = f"it does not have {texts[-1]}"
        condition = Condition((statistic - compared).flat, "=", breach, (statistic, compared))
        family = family.restricted(condition)
        family = replace(family, name=f"{family} where {statistic} = {compared}")
    title = f"count({', '.join(texts)})" if texts else "count"
    measure = claims.Measure("distribution", tuple(statistic_of.values()), family)
    return NamedMeasure(measure, tuple(statistic_of), title)


def _variables_used(
    node: trees.MeasureNode,
    may_use_values: Sequence[trees.PlacedFormula],
    sizes: Sequence[str],
    scope: Scope,
) -> set[str]:
    """The variables of the formulas, if each name after an = in `count(...)` is taken for one."""
    candidates = [right.text for _, right in node.conditions if isinstance(right, WordNode)]
    used: set[str] = set()
    if candidates:
        for formula in may_use_values:
            with warnings.catch_warnings(action="ignore"):
                used |= formulas.variables(read_formula(*formula, scope, (*sizes, *candidates)))
    return used


def _is_new_variable(word: WordNode, reader: StatisticReader, used: Collection[str]) -> bool:
    """Whether a name is a new variable. One that has a meaning keeps it if the claim allows.

    The claim does not if its formulas use the name, as a statistic cannot stand in them.
    """
    name = word.text
    scope = reader.scope
    defined = scope.find_statistic(name, reader.family.of_words)
    formula = _formula_of_sizes(word, reader)
    if formula is not None:
        if name not in used:
            return False
        if _as_statistic(formula, word, reader):
            fix = f"write {formulas.spell(formula)} for that, or another name for a variable"
            warn(f"{name} is read as the formula of that name: {fix}", word.span)
            return False
    if name in used:
        # A small letter, as the h of count(height = h), is a step only where it must be.
        is_statistic = defined or name == "length" or (name.isupper() and reader.can_read(word))
        if is_statistic or formula is not None:
            why = "as the formula or the range uses it, and not in its other meaning"
            warn(f"{name} is read as a variable, {why}: give the variable another name", word.span)
        return True
    if name == "k" and reader.family.knows_k:
        fix = "write (k) to say so, or p for a variable"
        warn(f"k is read as the size of the alphabet, as no formula uses it: {fix}", word.span)
    if defined or is_steps(name) or reader.can_read(word):
        return False
    if len(name) > 1 and (near := did_you_mean(name, scope.names(STATISTIC))):
        warn(f"{name} is read as a variable, which the formula does not use: {near}", word.span)
    return True


def _formula_of_sizes(word: WordNode, reader: StatisticReader) -> formulas.Formula | None:
    """The formula of this name, if it has one value at each size, and no statistic hides it."""
    name = word.text
    scope = reader.scope
    if scope.find(FORMULA, name) and not scope.find_statistic(name, reader.family.of_words):
        sizes = size_variables(reader.family.has_k)
        with suppress(PatlangError):
            return read_formula(formulas.Variable(name), word.span, scope, sizes)
    return None


def _as_statistic(
    formula: formulas.Formula, word: WordNode, reader: StatisticReader
) -> LinearStatistic | None:
    """The formula as a statistic, if it is a*n + b with integers a >= 0 and b."""
    if "k" in formulas.variables(formula):
        return None
    with suppress(PatlangError):
        if not formulas.variables(formula):
            slope = 0
            constant = read_integer(formula, word.span, reader.scope)
            divisor = 1
        else:
            slope, constant, divisor = SizeScale.of(formula, reader.scope.limits)
        if divisor == 1:
            return LinearStatistic(
                collect_like_terms([(slope, N), (constant, ONE)]), reader.family.of_words
            )
    return None


def _is_comparable_to_pattern(statistic: LinearStatistic) -> bool:
    """Whether a 12 compared with this statistic is as likely the ascents as twelve.

    Beside `inversions` it is not.
    """
    if any(isinstance(atom, OrderPatternCount) for _, atom in statistic.terms):
        return True
    return any(
        term in (N, LENGTH)
        or (isinstance(term, OrderPatternCount) and len(term.pattern.blocks) == 1)
        for _, term in statistic.flat
    )


def _read_compared(
    node: Expression, statistic: LinearStatistic, reader: StatisticReader
) -> tuple[LinearStatistic, str]:
    """What `statistic` is compared with, and its spelling."""
    on_words = reader.family.of_words
    if isinstance(node, Number):
        pattern = order_pattern(node, on_words=True) if on_words else None
        if not (pattern and statistic.is_constant):
            number = integer_from_digits(node.digits)
            if pattern and (node.digits.startswith("0") or _is_comparable_to_pattern(statistic)):
                spellings = f"write {number}*1 for that, or ({pattern}) for the pattern"
                warn(f"{pattern} is read as a number: {spellings}", node.span)
            return LinearStatistic(((number, ONE),), on_words), integer_text(number)
    if isinstance(node, WordNode) and (formula := _formula_of_sizes(node, reader)) is not None:
        compared = _as_statistic(formula, node, reader)
        if compared is None:
            cause = f"{node.text} is a formula, and not one that can stand for a value"
            fix = f"write p in its place, and add to the range: for p = {node.text}"
            raise PatlangError(cause, fix, node.span)
        return compared, str(compared)
    compared = reader.read_linear(node)
    text = spell_compared(compared, node)
    if text.isidentifier() and text not in ("n", "k") and not isinstance(node, WordNode):
        # Without them, a variable of this name would be meant if the formula had one.
        return compared, f"({text})"
    return compared, text
