"""The arguments of `paths(...)` and `kdyck(...)`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.evaluate import evaluate
from patlang.notation.parsing.trees import Argument
from patlang.notation.scope import FORMULA, Scope
from patlang.notation.statements.read_formulas import expand_definitions, read_integer, style_of
from patlang.objects.families.kind import Kind
from patlang.objects.families.long_steps import LongSteps
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import RESET, Step
from patlang.support.digits import integer_text
from patlang.support.errors import PatlangError, Span

_STEP_ORDER = "UDFL" + ascii_uppercase
_USAGE = "write it as paths(U=2, D=-1, F=0, width(F)=2, floor=0, end=any, size=U+F)"


def read_kdyck(arguments: Sequence[Argument], span: Span, scope: Scope) -> tuple[Kind, str]:
    """The paths of `kdyck(...)`, and their canonical spelling."""
    if len(arguments) != 1 or arguments[0].key not in (None, formulas.Variable("k")):
        raise PatlangError("kdyck takes one number: how far D falls", "write kdyck(2)", span)
    fall = _read_small_integer(arguments[0], scope)
    if fall < 1:
        raise PatlangError("D must fall by at least 1", "write kdyck(2)", arguments[0].span)
    return Paths((Step("U", 1), Step("D", -fall)), (0, 1)), f"kdyck({fall})"


def read_paths(arguments: Sequence[Argument], span: Span, scope: Scope) -> tuple[Kind, str]:
    """The paths of `paths(...)`, and their canonical spelling."""
    by_key: dict[str, Argument] = {}
    for argument in arguments:
        key = _read_key(argument)
        if key in by_key:
            raise PatlangError(f"{key} is given twice", "remove one of them", argument.span)
        by_key[key] = argument
    unread = dict(by_key)
    heads = []
    tails = []
    for key in _step_keys(by_key, span):
        head, *tail = _read_step(key, unread.pop(key), unread.pop(f"width({key})", None), scope)
        heads.append(head)
        tails += tail
    steps = (*heads, *dict.fromkeys(tails))
    floor = _read_height(unread.pop("floor", None), scope)
    end = _read_height(unread.pop("end", None), scope)
    paths = Paths(steps, _read_shares(unread.pop("size", None), steps, end, scope), floor, end)
    if unread:
        key = next(iter(unread))
        raise PatlangError(f"{key} is the width of no step", _USAGE, unread[key].span)
    _require_sound(paths, span)
    texts = [f"{key}={_spell_argument(argument, scope)}" for key, argument in by_key.items()]
    kind = LongSteps(paths, steps) if tails else paths
    return kind, f"paths({', '.join(texts)})"


def spell_step_names(steps: Sequence[Step]) -> list[str]:
    """The steps as a user names them: a long one as D_k, and its tail not at all."""
    return [f"{step.name}_k" if step.is_long else step.name for step in steps if not step.is_tail]


def _step_keys(by_key: dict[str, Argument], span: Span) -> list[str]:
    """The keys that name steps, in one order, so that two spellings give the same family."""
    keys = sorted(filter(_is_step_name, by_key), key=lambda key: _STEP_ORDER.index(key[0]))
    if not keys:
        raise PatlangError("paths needs at least one step", _USAGE, span)
    for key, next_key in pairwise(keys):
        letter = key[0]
        if next_key.startswith(letter):
            fix = f"keep one: {letter}_k has every length, and {letter} is {letter}_1"
            raise PatlangError(f"{letter} is given twice", fix, by_key[next_key].span)
    return keys


def _spell_argument(argument: Argument, scope: Scope) -> str:
    """The text of an argument: a number by its value, and a formula with names as it is."""
    if formulas.variables(argument.value):
        return formulas.spell(argument.value, style=style_of([argument.value], scope))
    return integer_text(read_integer(argument.value, argument.span, scope))


def _read_step(key: str, rise: Argument, width: Argument | None, scope: Scope) -> list[Step]:
    """A step, and the tail with which it can go on, if it has one.

    A long step D_k is kept as a D followed by k - 1 copies of its tail d.
    """
    name, _, index = key.partition("_")
    if not index:
        first_width = _read_small_integer(width, scope) if width else 1
        if rise.value == formulas.Variable("reset") and not scope.find(FORMULA, "reset"):
            return [Step(name, -1, first_width, RESET), Step(RESET, -1, 0)]
        return [Step(name, _read_small_integer(rise, scope), first_width)]
    unit = _coefficient_of(rise.value, index)
    if not unit:
        fix = f"write {name}_k=k or {name}_k=-k"
        raise PatlangError(f"the rise of {key} must be a multiple of {index}", fix, rise.span)
    growth = _coefficient_of(width.value, index) if width else 0
    scope.limits.require("repetition", max(abs(unit), growth), "this is too large", rise.span)
    if growth:
        first_width = growth
    elif width:
        first_width = _read_small_integer(width, scope)
    else:
        first_width = 1
    return [Step(name, unit, first_width, name.lower()), Step(name.lower(), unit, growth)]


def _coefficient_of(formula: formulas.Formula, index: str) -> int:
    """The c of a formula that is written c times `index`, and otherwise 0."""
    match formula:
        case formulas.Addition(((sign, term),)):
            return sign * _coefficient_of(term, index)
        case formulas.Product(((1, formulas.Integer(factor)), (1, term))):
            return factor * _coefficient_of(term, index)
    return 1 if formula == formulas.Variable(index) else 0


def _read_key(argument: Argument) -> str:
    """What stands before the = of an argument: a step, an option, or the like of `width(F)`."""
    match argument.key:
        case formulas.Variable(name) if name in ("floor", "end", "size") or _is_step_name(name):
            return name
        case formulas.Product(
            (
                (1, formulas.Variable("width")),
                (1, formulas.Variable(name) | formulas.Product(((1, formulas.Variable(name)),))),
            )
        ) if _is_step_name(name):
            return f"width({name})"
    cause = "this is neither a step (one capital, with its rise) nor an option"
    raise PatlangError(cause, _USAGE, argument.span)


def _is_step_name(name: str) -> bool:
    return bool(re.fullmatch("[A-Z](_[a-z])?", name))


def _read_small_integer(argument: Argument, scope: Scope) -> int:
    """The integer of an argument, which must be within the limit `repetition`."""
    number = read_integer(argument.value, argument.span, scope)
    scope.limits.require("repetition", abs(number), "this number is too large", argument.span)
    return number


def _read_height(argument: Argument | None, scope: Scope) -> int | None:
    """The height of the floor or of the end: 0 by default, and None for `any` or `none`."""
    if argument is None:
        return 0
    is_free = argument.value in (formulas.Variable("any"), formulas.Variable("none"))
    return None if is_free else _read_small_integer(argument, scope)


def _read_shares(
    argument: Argument | None, steps: tuple[Step, ...], end: int | None, scope: Scope
) -> tuple[int, ...]:
    """How much each step adds to the size of a path, by the argument `size=...`."""
    if argument is None or argument.value == formulas.Variable("width"):
        return tuple(step.width for step in steps)
    if argument.value == formulas.Variable("length"):
        return tuple(0 if step.is_tail else 1 for step in steps)
    names = spell_step_names(steps)
    fix = f"write size=length, or a sum of steps such as size={'+'.join(names)}"
    if argument.value == formulas.Variable("semilength"):
        # The rises add up to 0, so they can be added to the widths to make each half whole.
        for sign in (0, 1, -1) if end == 0 else (0,):
            doubled = [step.width + sign * step.rise for step in steps]
            if all(share >= 0 and share % 2 == 0 for share in doubled):
                return tuple(share // 2 for share in doubled)
        raise PatlangError("these paths have no whole semilength", fix, argument.span)
    formula = expand_definitions(argument.value, argument.span, scope, names)
    if not _is_positive_combination(formula) or not formulas.variables(formula) <= set(names):
        raise PatlangError("the size must be a sum of steps", fix, argument.span)
    single_steps = ({step_name: int(step_name == name) for step_name in names} for name in names)
    shares = tuple(int(evaluate(formula, one_step, scope.limits)) for one_step in single_steps)
    scope.limits.require("repetition", max(shares), "this size is too large", argument.span)
    return shares + (0,) * (len(steps) - len(names))


def _is_positive_combination(formula: formulas.Formula) -> bool:
    """Whether the formula is a sum of variables with whole coefficients, none subtracted."""
    match formula:
        case formulas.Addition(terms):
            return all(sign > 0 and _is_positive_combination(term) for sign, term in terms)
        case formulas.Product(((1, formulas.Integer()), (1, term))):
            return _is_positive_combination(term)
    return isinstance(formula, formulas.Variable)


def _require_sound(paths: Paths, span: Span) -> None:
    """Refuse paths with a negative width, below their floor, or infinitely many of one size."""
    if min(step.width for step in paths.steps) < 0:
        raise PatlangError("a width cannot be negative", _USAGE, span)
    if paths.floor is not None and paths.floor > min(0, paths.end or 0):
        fix = "lower the floor, or write floor=none"
        raise PatlangError("the paths would start or end below their floor", fix, span)
    if not paths.has_finite_sizes:
        fix = "let more steps count towards the size, as with size=length"
        if long_steps := [step.name for step in paths.steps if step.is_long]:
            widths = ", ".join(f"width({name}_k)=k" for name in long_steps)
            fix = f"let each step count by its length, with {widths} and size=width"
        raise PatlangError("one size could have infinitely many of these paths", fix, span)
