"""The arguments of `paths(...)` and `kdyck(...)`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.notation.parsing.trees import Argument
from patlang.notation.scope import FORMULA, Scope
from patlang.notation.statements.read_formulas import expanded, read_integer, style_of
from patlang.objects.families.kind import Kind
from patlang.objects.families.long_steps import LongSteps
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import RESET, Step
from patlang.support.digits import decimal
from patlang.support.errors import PatlangError, Span

_USAGE = "write it as paths(U=2, D=-1, F=0, width(F)=2, floor=0, end=any, size=U+F)"


def read_kdyck(arguments: Sequence[Argument], span: Span, scope: Scope) -> tuple[Kind, str]:
    """The paths, and their canonical spelling."""
    if len(arguments) != 1 or arguments[0].key not in (None, f.Variable("k")):
        raise PatlangError("kdyck takes one number: how far D falls", "write kdyck(2)", span)
    if (fall := _small(arguments[0], scope)) < 1:
        raise PatlangError("D must fall by at least 1", "write kdyck(2)", arguments[0].span)
    return Paths((Step("U", 1), Step("D", -fall)), (0, 1)), f"kdyck({fall})"


def read_paths(arguments: Sequence[Argument], span: Span, scope: Scope) -> tuple[Kind, str]:
    given: dict[str, Argument] = {}
    for argument in arguments:
        key = _key(argument)
        if given.setdefault(key, argument) is not argument:
            raise PatlangError(f"{key} is given twice", "remove one of them", argument.span)
    typed = dict(given)
    # One order for the steps, so that two spellings of a family are the same family.
    keys = sorted(filter(_is_step, given), key=lambda key: ("UDFL" + ascii_uppercase).index(key[0]))
    if not keys:
        raise PatlangError("paths needs at least one step", _USAGE, span)
    for key, other in pairwise(keys):
        if key[0] == other[0]:
            fix = f"keep one: {key[0]}_k has every length, and {key[0]} is {key[0]}_1"
            raise PatlangError(f"{key[0]} is given twice", fix, given[other].span)
    units = [_step(key, given.pop(key), given.pop(f"width({key})", None), scope) for key in keys]
    steps = (*(own[0] for own in units), *dict.fromkeys(x for own in units for x in own[1:]))
    floor, end = (_height(given.pop(key, None), scope) for key in ("floor", "end"))
    paths = Paths(steps, _sizes(given.pop("size", None), steps, end, scope), floor, end)
    for key, argument in given.items():
        raise PatlangError(f"{key} is the width of no step", _USAGE, argument.span)
    _require_sound(paths, span)
    text = f"paths({', '.join(f'{key}={_spelt(own, scope)}' for key, own in typed.items())})"
    return LongSteps(paths, steps) if len(steps) > len(keys) else paths, text


def _spelt(argument: Argument, scope: Scope) -> str:
    """A number is given by its value, as in kdyck(2). A formula with names stays as it is."""
    if f.variables(argument.value):
        return f.spell(argument.value, style=style_of([argument.value], scope))
    return decimal(read_integer(argument.value, argument.span, scope))


def _step(key: str, rise: Argument, width: Argument | None, scope: Scope) -> list[Step]:
    """A step, and the tail with which it can go on, if it has one."""
    name, index = key[0], key[2:]
    if not index:
        wide = _small(width, scope) if width else 1
        if rise.value == f.Variable("reset") and not scope.find(FORMULA, "reset"):
            return [Step(name, -1, wide, RESET), Step(RESET, -1, 0)]
        return [Step(name, _small(rise, scope), wide)]
    if not (unit := _multiple(rise.value, index)):
        fix = f"write {name}_k=k or {name}_k=-k"
        raise PatlangError(f"the rise of {key} must be a multiple of {index}", fix, rise.span)
    growth = _multiple(width.value, index) if width else 0
    scope.limits.require("repetition", max(abs(unit), growth), "this is too large", rise.span)
    wide = growth or (_small(width, scope) if width else 1)
    return [Step(name, unit, wide, name.lower()), Step(name.lower(), unit, growth)]


def _multiple(formula: f.Formula, index: str) -> int:
    """The c of a formula that is written c times `index`, and otherwise 0."""
    match formula:
        case f.Addition(((sign, term),)):
            return sign * _multiple(term, index)
        case f.Product(((1, f.Integer(factor)), (1, term))):
            return factor * _multiple(term, index)
    return int(formula == f.Variable(index))


def _key(argument: Argument) -> str:
    match argument.key:
        case f.Variable(name) if name in ("floor", "end", "size") or _is_step(name):
            return name
        case f.Product(
            ((1, f.Variable("width")), (1, f.Variable(name) | f.Product(((1, f.Variable(name)),))))
        ) if _is_step(name):
            return f"width({name})"
    cause = "this is neither a step (one capital, with its rise) nor an option"
    raise PatlangError(cause, _USAGE, argument.span)


def _is_step(name: str) -> bool:
    return bool(re.fullmatch("[A-Z](_[a-z])?", name))


def _small(argument: Argument, scope: Scope) -> int:
    value = read_integer(argument.value, argument.span, scope)
    scope.limits.require("repetition", abs(value), "this number is too large", argument.span)
    return value


def _height(argument: Argument | None, scope: Scope) -> int | None:
    if argument is None:
        return 0
    free = argument.value in (f.Variable("any"), f.Variable("none"))
    return None if free else _small(argument, scope)


def _sizes(
    argument: Argument | None, steps: tuple[Step, ...], end: int | None, scope: Scope
) -> tuple[int, ...]:
    if argument is None or argument.value == f.Variable("width"):
        return tuple(step.width for step in steps)
    if argument.value == f.Variable("length"):
        return tuple(int(not step.is_tail) for step in steps)
    names = [step.name + "_k" * step.is_long for step in steps if not step.is_tail]
    fix = f"write size=length, or a sum of steps such as size={'+'.join(names)}"
    if argument.value == f.Variable("semilength"):
        # The rises add up to 0, so they can be added to the widths to make each half whole.
        for sign in (0, 1, -1) if end == 0 else (0,):
            doubled = [step.width + sign * step.rise for step in steps]
            if all(share >= 0 and share % 2 == 0 for share in doubled):
                return tuple(share // 2 for share in doubled)
        raise PatlangError("these paths have no whole semilength", fix, argument.span)
    formula = expanded(argument.value, argument.span, scope, names)
    if not _is_linear(formula) or not f.variables(formula) <= set(names):
        raise PatlangError("the size must be a sum of steps", fix, argument.span)
    units = ({other: int(other == name) for other in names} for name in names)
    sizes = tuple(int(evaluate(formula, unit, scope.limits)) for unit in units)
    scope.limits.require("repetition", max(sizes), "this size is too large", argument.span)
    return sizes + (0,) * (len(steps) - len(names))


def _is_linear(formula: f.Formula) -> bool:
    match formula:
        case f.Addition(terms):
            return all(sign > 0 and _is_linear(term) for sign, term in terms)
        case f.Product(((1, f.Integer()), (1, term))):
            return _is_linear(term)
    return isinstance(formula, f.Variable)


def _require_sound(paths: Paths, span: Span) -> None:
    if min(step.width for step in paths.steps) < 0:
        raise PatlangError("a width cannot be negative", _USAGE, span)
    if paths.floor is not None and paths.floor > min(0, paths.end or 0):
        fix = "lower the floor, or write floor=none"
        raise PatlangError("the paths would start or end below their floor", fix, span)
    if not paths.finite:
        fix = "let more steps count towards the size, as with size=length"
        if tails := [step.name for step in paths.steps if step.is_long]:
            widths = ", ".join(f"width({name}_k)=k" for name in tails)
            fix = f"let each step count by its length, with {widths} and size=width"
        raise PatlangError("one size could have infinitely many of these paths", fix, span)
