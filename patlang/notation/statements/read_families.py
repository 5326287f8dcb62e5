"""From the tree of a family to a `Family`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from patlang.algebra.formulas.formula import Variable
from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import (
    Expression,
    Group,
    Number,
    WordNode,
    strip_parentheses,
    text_of_span,
)
from patlang.notation.parsing.foreign_permutations import advise_on_permutations
from patlang.notation.parsing.parse_statements import parse_family
from patlang.notation.scope import FAMILY, FAMILY_WITH_PARAMETERS, DefinitionTemplate, Scope
from patlang.notation.statements.read_differences import read_differences
from patlang.notation.statements.read_formulas import read_integer
from patlang.notation.statements.read_steps import read_kdyck, read_paths, spell_step_names
from patlang.notation.terms.doubts import note_avoided, note_statistic
from patlang.notation.terms.read_numbers import order_pattern, spell_compared
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.notation.terms.summands import summands
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.patterns.order_pattern import spells_order_pattern
from patlang.objects.statistics.statistic import ONE, QUANTITIES, LinearStatistic
from patlang.support.digits import integer_from_digits
from patlang.support.errors import NotApplicableError, PatlangError, Span, shorten, warn

_WITH_ARGUMENTS = {"paths": read_paths, "kdyck": read_kdyck}


class _SpeltCondition(NamedTuple):
    """A condition, with its canonical spelling."""

    condition: Condition
    text: str


def family_from_text(text: str, scope: Scope) -> Family:
    """The family that a text such as `dyck avoiding UUU` stands for."""
    return read_family(require_no_size(parse_family(text, scope.limits)), scope)


def require_no_size(node: trees.FamilyNode) -> trees.FamilyNode:
    """The tree as it is, for a place where a `size` is refused."""
    if node.size:
        raise PatlangError("size cannot stand here", "remove it", node.size.span)
    return node


def read_family(node: trees.FamilyNode, scope: Scope) -> Family:
    """The family of a tree, whose size is left to the caller.

    After `heights of`, each restriction is put either on the paths or on their words.
    """
    family = _read_unrestricted(node, scope)
    if node.marked_step is None:
        return _restrict(family, node.restrictions, scope)
    words = _words_of_heights(node.marked_step, family, node.span)
    # After parentheses, nothing restricts the paths.
    doubtful = () if node.enclosed else node.restrictions
    on_paths = [
        restriction
        for restriction in doubtful
        if _restricts_paths(restriction, family, words, scope)
    ]
    paths = _restrict(family, on_paths, scope)
    numbers = re.findall(r"\b[0-9]+\b", paths.name.removeprefix(family.name))
    if any(spells_order_pattern(digits, least=0) for digits in numbers):
        # Otherwise the 10 of n - 10 would be read back as a pattern.
        paths = replace(paths, name=f"({paths})")
    words = _words_of_heights(node.marked_step, paths, node.span)
    _require_one_word_a_path(words, node.span)
    return _restrict(
        words,
        [restriction for restriction in node.restrictions if restriction not in on_paths],
        scope,
    )


def _words_of_heights(marked: WordNode, family: Family, span: Span) -> Family:
    """The family of words `heights of <marked> in <family>`."""
    from patlang.objects.families.heights import HeightWords

    if family.of_words:
        raise PatlangError(f"{family} has words, which have no heights", "name paths", span)
    names = spell_step_names(family.steps or ())
    if marked.text not in names:
        fix = f"name one of its steps: {', '.join(names)}"
        raise PatlangError(f"{family} has no step {marked.text}", fix, marked.span)
    kind = HeightWords(family, names.index(marked.text))
    return Family(f"heights of {marked.text} in {family}", kind, (), family.limits)


def _require_one_word_a_path(words: Family, span: Span) -> None:
    """Refuse a family of heights in which two paths may have the same word."""
    from patlang.objects.families.heights import HeightWords

    assert isinstance(words.base, HeightWords)
    try:
        words.base.require_injective()
    except NotApplicableError as error:
        cause = f"`heights of` needs paths that an automaton can test, and {error.cause}"
        fix = "restrict them by patterns to avoid; or the words, as (heights of ...) where ..."
        raise PatlangError(cause, fix, span) from None
    except PatlangError as error:
        raise error.at(span) from None


def _restricts_paths(node: trees.Restriction, paths: Family, words: Family, scope: Scope) -> bool:
    """Whether a restriction after `heights of` is on the paths. It warns if there is a doubt.

    One with steps is, and one with an order pattern is not. One with neither is if it can be.
    """
    if order_pattern(strip_parentheses(node.left), on_words=True) or not _has_meaning(
        node, paths, scope
    ):
        return False
    terms = summands(node.left, scope)
    if node.right:
        terms += summands(node.right, scope)
    like_patterns = [term.node for term in terms if order_pattern(term.node, on_words=True)]
    statistics = [term for term in terms if not term.is_digits]
    # As the 12 of n <= 12.
    bound = node.right if statistics and isinstance(node.right, Number) else None
    has_steps = not all(
        StatisticReader(term.scope, words, reads_moves=False).can_read(term.node)
        for term in statistics
    )
    if not has_steps and any(digits is not bound for digits in like_patterns):
        return False
    for digits in like_patterns:
        if not (has_steps and digits is bound):
            _note_read_as_number(digits, has_steps)
    if not has_steps and any(_text_on_one_line(term.node.span) != "n" for term in statistics):
        _note_read_on_paths(node, paths, words)
    return True


def _note_read_as_number(digits: Expression, has_steps: bool) -> None:
    text = _text_on_one_line(digits.span)
    number = text.lstrip("0")
    if has_steps:
        fix = f"the restriction has steps; write {number}*1 to say so"
    else:
        fix = f"write {number}*1 for that, or ({text}) for the pattern"
    warn(f"{shorten(text)} is read as a number: {fix}", digits.span)


def _note_read_on_paths(node: trees.Restriction, paths: Family, words: Family) -> None:
    span = node.left.span.to(node.right.span) if node.right else node.left.span
    keyword = "avoiding" if node.relation == "avoiding" else "where"
    clause = f"{keyword} {_text_on_one_line(span)}"
    inside = f"{words.name.removesuffix(paths.name)}({paths} {clause})"
    spellings = f"write {inside} for that, or ({words}) {clause} for the words"
    warn(f"{shorten(clause)} is read as a restriction of the paths: {spellings}", span)


def _has_meaning(node: trees.Restriction, family: Family, scope: Scope) -> bool:
    """Whether the restriction can be read on the family."""
    with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
        read_condition(node, StatisticReader(scope, family, numeric=True))
        return True
    return False


def _text_on_one_line(span: Span) -> str:
    return " ".join(text_of_span(span).split())


def _restrict(family: Family, restrictions: Sequence[trees.Restriction], scope: Scope) -> Family:
    """The family with the restrictions, which are added to its name."""
    # A condition on paths may speak of the k of the words with which they are compared.
    reader = StatisticReader(scope, family, knows_k=True, numeric=True)
    name = family.name
    conditions = []
    for avoiding, group in groupby(restrictions, lambda clause: clause.relation == "avoiding"):
        clauses = [read_condition(restriction, reader) for restriction in group]
        conditions += [condition for condition, _ in clauses]
        name += f" {'avoiding' if avoiding else 'where'} {', '.join(text for _, text in clauses)}"
    return replace(family.restricted(*conditions), name=name)


def _read_unrestricted(node: trees.FamilyNode, scope: Scope) -> Family:
    """The family that stands before the restrictions: a name, a call, or one in parentheses."""
    if node.enclosed:
        family = read_family(node.enclosed, scope)
        # Only around or after `heights of` can the parentheses make a difference.
        keeps_parentheses = node.marked_step or (
            node.restrictions and family.name.startswith("heights of ")
        )
        return replace(family, name=f"({family})") if keeps_parentheses else family
    name = node.name
    if node.arguments and (template := scope.find(FAMILY_WITH_PARAMETERS, name.text)):
        return _read_instance(template, node.arguments, scope)
    if name.text in _WITH_ARGUMENTS:
        paths, text = _WITH_ARGUMENTS[name.text](node.arguments or (), node.span, scope)
        return Family(text, paths, (), scope.limits)
    definition = scope.find(FAMILY, name.text)
    if not definition:
        raise scope.unknown_name_error(FAMILY, name.text, name.span, *_WITH_ARGUMENTS)
    if node.arguments and name.text == "words" and _is_all_words(definition.get()):
        return _read_fixed_alphabet(node.arguments, node.span, definition.get(), scope)
    if node.arguments:
        fix = "remove them; sizes are given with -n, -k or --up-to, or in a claim with `for`"
        raise PatlangError(f"{name.text} takes no arguments", fix, node.arguments[0].span)
    named: Family = definition.get()
    return named


def _is_all_words(family: Family) -> bool:
    return family.base.with_alphabet(1) is not None and not family.conditions


def _read_fixed_alphabet(
    arguments: Sequence[trees.Argument], span: Span, words: Family, scope: Scope
) -> Family:
    """The family `words(3)`: the words of one alphabet, which have no k."""
    from patlang.objects.families.alphabets import FixedAlphabet

    if len(arguments) != 1 or arguments[0].key not in (None, Variable("k")):
        raise PatlangError("words takes one number: its greatest letter", "write words(3)", span)
    (argument,) = arguments
    if argument.value == Variable("k"):
        fix = "write a number, as in words(3); or just words, for every k"
        raise PatlangError("k has no one value here", fix, argument.span)
    k = read_integer(argument.value, argument.span, scope)
    if k < 1:
        raise PatlangError("an alphabet has at least 1 letter", "write words(3)", argument.span)
    scope.limits.require("repetition", k, "this alphabet is too large", argument.span)
    return replace(words, name=f"words({k})", base=FixedAlphabet(range(1, k + 1)))


def _read_instance(
    template: DefinitionTemplate, arguments: Sequence[trees.Argument], scope: Scope
) -> Family:
    """A family with parameters, at these arguments."""
    for argument in arguments:
        if argument.key is not None:
            fix = f"give just the numbers, in the order of {template.usage}"
            raise PatlangError("an argument has no name here", fix, argument.span)
    numbers = [read_integer(argument.value, argument.span, scope) for argument in arguments]
    instance = template.instance(numbers, arguments[0].span.to(arguments[-1].span))
    assert isinstance(instance.definition, trees.FamilyDefinition)
    return replace(read_family(instance.definition.family, instance.scope), name=instance.name)


def read_condition(node: trees.Restriction, reader: StatisticReader) -> _SpeltCondition:
    """The condition of one clause after `avoiding` or `where`."""
    if failures := read_differences(node, reader):
        breach = f"it does not have {failures}"
        return _SpeltCondition(Condition(((1, failures),), "=", breach), str(failures))
    if node.right is not None:
        return _read_comparison(node.left, node.relation, node.right, reader)
    is_tuple = reader.family.of_words and isinstance(node.left, Group) and len(node.left.items) > 1
    if is_tuple and (fix := advise_on_permutations(node.left.span)):
        raise PatlangError("a pattern has no commas", fix, node.left.span)
    statistic = reader.read_standalone(node.left)
    if statistic.is_constant:
        fix = "write a pattern, such as UD, or 3-2-1 without spaces"
        raise PatlangError("this is a constant, which restricts nothing", fix, node.left.span)
    if node.relation == "avoiding":
        note_avoided(node.left, reader.family, reader.scope)
        relation = "="
        breach = f"it contains {statistic}"
    else:
        relation = "!="
        breach = f"{statistic} does not hold of it"
    return _SpeltCondition(
        Condition(statistic.flat, relation, breach, (statistic,)), str(statistic)
    )


def _read_comparison(
    left_node: Expression, relation: str, right_node: Expression, reader: StatisticReader
) -> _SpeltCondition:
    """The condition of a clause such as `where UD <= 2`."""
    left = reader.read_standalone(left_node)
    if (
        reader.family.of_words
        and isinstance(right_node, Number)
        and _is_plain_bound(left, right_node)
    ):
        right = LinearStatistic(((integer_from_digits(right_node.digits), ONE),), on_words=True)
    else:
        right = reader.read_linear(right_node)
    if left.is_constant and right.is_constant and reader.numeric:
        # Nobody compares two numbers, so digits may have been meant as patterns.
        # They are read again for the sake of the warnings.
        doubting = StatisticReader(reader.scope, reader.family, knows_k=True)
        doubting.read_linear(left_node)
        doubting.read_linear(right_node)
        note_statistic(right_node, reader.family, reader.scope)
    if reader.family.of_words and isinstance(right_node, Number) and not left.is_constant:
        _check_digits_compared_with(left, right_node)
    text = f"{left} {relation} {spell_compared(right, right_node)}"
    breach = f"it does not have {text}"
    return _SpeltCondition(Condition((left - right).flat, relation, breach, (left, right)), text)


def _is_plain_bound(statistic: LinearStatistic, node: Number) -> bool:
    """Whether the node is like the 20 of `where height <= 20` on words, which can only be a number.

    It spells no pattern; nor does it stand beside one in digits, for which it might be a slip.
    """
    if node.digits.startswith("0") or order_pattern(node, on_words=True) or statistic.is_constant:
        return False
    spellings = (str(atom) for _, atom in statistic.terms if atom != ONE)
    return not any(spelling.replace("-", "").isdigit() for spelling in spellings)


def _check_digits_compared_with(statistic: LinearStatistic, digits: Number) -> None:
    """Refuse, or warn of, the 12 of `where asc = 12` on words, which is a pattern."""
    pattern = order_pattern(digits, on_words=True)
    if not pattern:
        return
    spellings = f"write {pattern}*1 for the number, or ({pattern}) for the pattern"
    if pattern.least == 0 or all(term in QUANTITIES for _, term in statistic.flat):
        raise PatlangError(f"{pattern} can be read in two ways", spellings, digits.span)
    warn(f"{pattern} is read as a pattern: {spellings}", digits.span)
