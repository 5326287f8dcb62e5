"""A formula as LaTeX, for math mode. It needs no package, and MathJax and KaTeX read it too."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.output.escape import latex_name, with_break_points
from patlang.support.digits import integer_text

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}


class _Binding(IntEnum):
    """How tightly a formula holds together, and so where it needs parentheses."""

    ADDITION = 0
    # A big sum, or a quotient with a slash: it would seem to take in a factor that follows.
    OPEN_ENDED = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class _Box(NamedTuple):
    """A typeset formula. If it `is_tall`, what encloses it must grow with it."""

    latex: str
    binding: _Binding = _Binding.ATOM
    is_tall: bool = False
    # Before a parenthesis it would look like a function, as in G(1 + x).
    ends_in_name: bool = False


def typeset(formula: f.Formula, room: int | None = None, style: f.Style = f.PLAIN) -> str:
    """The LaTeX of `formula`, without dollars. `style` says which names the user has defined.

    With `room`, it is for running text: a fraction or a root of more characters than that is
    written in a form that TeX can break.
    """
    return _Typesetter(room, style.values, style.functions).box(formula).latex


@dataclass(frozen=True)
class _Typesetter:
    """Typesets a formula from its leaves up, with parentheses only where they are needed."""

    # The most characters that a fraction or a root may have, or None if there is no limit.
    room: int | None
    # The variables that are words. Any other name of several letters is their product.
    words: frozenset[str]
    # The user's own functions, which have no notation even if a built-in one of their name has.
    defined: frozenset[str]
    # In an exponent, or a bound of a sum, a built-up fraction would be too small to read.
    in_script: bool = False

    def box(self, formula: f.Formula) -> _Box:
        """The formula, typeset without outer parentheses."""
        match formula:
            case f.Integer(number):
                digits = (
                    integer_text(number)
                    if self.room is None
                    else with_break_points(integer_text(number))
                )
                return _Box(digits, _Binding.ADDITION if number < 0 else _Binding.ATOM)
            case f.Constant(name):
                return _constant(name)
            case f.Variable() if letters := self._letters(formula):
                return self.box(f.times(*letters))
            case f.Power(base, exponent) if letters := self._letters(base):
                return self.box(f.times(*letters[:-1], f.Power(letters[-1], exponent)))
            case f.Variable(name):
                return _Box(latex_name(name), ends_in_name=len(name) > 1 or not name.islower())
            case f.Addition(terms):
                return self._addition(terms)
            case f.Product(factors):
                return self._product(factors)
            case f.Power(base, exponent):
                below = self._operand(base, _Binding.ATOM)
                latex = f"{below.latex}^{{{self._script(exponent)}}}"
                return _Box(latex, _Binding.POWER, below.is_tall)
            case f.Call():
                return self._call(formula)
            case f.Bracket(left, relation, right):
                sign = _RELATIONS.get(relation, relation)
                inside = _row([self.box(left), self.box(right)], f" {sign} ")
                return self._enclose("[", inside, "]", formula)
            case f.IndexedSum(index, low, high, body):
                first = self._script(low)
                last = self._script(high)
                within = replace(self, words=self.words | {index})
                summand = within._operand(body, _Binding.OPEN_ENDED)
                latex = rf"\sum_{{{latex_name(index)}={first}}}^{{{last}}} {summand.latex}"
                return _Box(latex, _Binding.OPEN_ENDED, is_tall=True)

    def _letters(self, formula: f.Formula) -> list[f.Formula]:
        """The factors of a name such as tz, of which a power takes only the last."""
        if type(formula) is not f.Variable or formula.name in self.words:
            return []
        is_product = len(formula.name) > 1 and formula.name.isalpha()
        return [f.Variable(letter) for letter in formula.name] if is_product else []

    def _script(self, formula: f.Formula) -> str:
        """The LaTeX of an exponent, or of a bound of a sum."""
        return replace(self, room=None, in_script=True).box(formula).latex

    def _fits(self, formula: f.Formula) -> bool:
        return self.room is None or len(f.spell(formula)) <= self.room

    def _enclose(self, opening: str, inside: _Box, closing: str, formula: f.Formula) -> _Box:
        """The box of `formula` between delimiters, which grow with it if it is tall."""
        # TeX breaks no line between \left and \right.
        if inside.is_tall and self._fits(formula):
            opening, closing = rf"\left{opening}", rf"\right{closing}"
        return _Box(f"{opening}{inside.latex}{closing}", is_tall=inside.is_tall)

    def _operand(self, formula: f.Formula, binding: _Binding) -> _Box:
        """The formula, in parentheses if it binds less tightly than `binding`."""
        return self._parenthesize(self.box(formula), binding, formula)

    def _parenthesize(self, box: _Box, binding: _Binding, formula: f.Formula) -> _Box:
        """The box of `formula`, in parentheses if it binds less tightly than `binding`."""
        return self._enclose("(", box, ")", formula) if box.binding < binding else box

    def _addition(self, terms: Sequence[tuple[int, f.Formula]]) -> _Box:
        pieces: list[str] = []
        is_tall = False
        for sign, term in terms:
            if pieces:
                pieces.append(" + " if sign > 0 else " - ")
            elif sign < 0:
                pieces.append("-")
            box = self._operand(term, _Binding.OPEN_ENDED)
            pieces.append(box.latex)
            is_tall |= box.is_tall
        return _Box("".join(pieces) if pieces else "0", _Binding.ADDITION, is_tall)

    def _product(self, factors: Sequence[tuple[int, f.Formula]]) -> _Box:
        """A product in its own order: a*b/c/d*e is the fraction ab over cd, and then e."""
        groups: list[tuple[list[f.Formula], list[f.Formula]]] = [([], [])]
        for sign, factor in factors:
            above, below = groups[-1]
            if sign <= 0:
                below.append(factor)
            elif below:
                groups.append(([factor], []))
            else:
                above.append(factor)
        parts: list[tuple[_Box, f.Formula]] = []
        for above, below in groups:
            if below:
                top, bottom = _product_of(above), _product_of(below)
                parts.append((self._fraction(top, bottom), f.over(top, bottom)))
            else:
                parts += [(self.box(factor), factor) for factor in above]
        return self._side_by_side(parts) if parts else _Box("1")

    def _side_by_side(self, factors: Sequence[tuple[_Box, f.Formula]]) -> _Box:
        """The product of some factors, each given as its box and its formula."""
        *earlier, (last, last_formula) = factors
        boxes = [self._parenthesize(box, _Binding.PRODUCT, formula) for box, formula in earlier]
        boxes.append(self._parenthesize(last, _Binding.OPEN_ENDED, last_formula))
        pieces = [boxes[0].latex]
        for before, after in pairwise(boxes):
            pieces += [self._times(before, after), after.latex]
        binding = min(_Binding.PRODUCT, boxes[-1].binding)
        is_tall = any(box.is_tall for box in boxes)
        return _Box("".join(pieces), binding, is_tall, boxes[-1].ends_in_name)

    def _times(self, before: _Box, after: _Box) -> str:
        """What stands between two factors: a dot if they would read as one number or a call."""
        opens = after.latex.startswith(("(", r"\left("))
        is_number = after.latex[0].isdigit() or after.latex.startswith(r"\frac")
        if is_number or (opens and before.ends_in_name):
            return r" \cdot "
        if opens and self.room is not None and before.latex.endswith(")"):
            return r"\allowbreak "
        is_word = after.latex.startswith(r"\mathrm") or before.ends_in_name
        return r"\," if is_word or before.latex.endswith("!") else " "

    def _fraction(self, top: f.Formula, bottom: f.Formula) -> _Box:
        """A built-up fraction; or one with a slash, if it is in a script or too wide."""
        if self.in_script or not (self._fits(top) and self._fits(bottom)):
            sides = [self._operand(top, _Binding.PRODUCT), self._operand(bottom, _Binding.POWER)]
            slash = "/" if self.room is None else r"/\allowbreak "
            return _row(sides, slash)._replace(binding=_Binding.OPEN_ENDED)
        latex = rf"\frac{{{self.box(top).latex}}}{{{self.box(bottom).latex}}}"
        return _Box(latex, _Binding.PRODUCT, is_tall=True)

    def _call(self, call: f.Call) -> _Box:
        """A function applied to its arguments, in the usual notation if it has one."""
        match None if call.function in self.defined else call:
            case f.Call("sqrt", (radicand,)) if self._fits(radicand):
                inside = self.box(radicand)
                return _Box(rf"\sqrt{{{inside.latex}}}", _Binding.POWER, inside.is_tall)
            case f.Call("sqrt", (radicand,)):
                return self.box(f.Power(radicand, f.over(f.Integer(1), f.Integer(2))))
            case f.Call("binomial", (top, bottom)):
                # \binom would need the package amsmath.
                latex = rf"{{{self._script(top)} \choose {self._script(bottom)}}}"
                return _Box(latex, is_tall=True)
            case f.Call("factorial", (argument,)):
                inside = self._operand(argument, _Binding.ATOM)
                return _Box(f"{inside.latex}!", _Binding.POWER, inside.is_tall)
            case f.Call("floor" | "ceil" as name, (argument,)):
                return self._enclose(rf"\l{name} ", self.box(argument), rf"\r{name} ", call)
        arguments = _row([self.box(argument) for argument in call.arguments], ", ")
        enclosed = self._enclose("(", arguments, ")", call)
        return enclosed._replace(latex=latex_name(call.function) + enclosed.latex)


def _constant(name: str) -> _Box:
    """The number pi, or a decimal such as 1.5e-7."""
    if name == f.PI.name:
        return _Box(r"\pi ")
    digits, _, exponent = name.partition("e")
    if exponent:
        return _Box(rf"{digits} \cdot 10^{{{int(exponent)}}}", _Binding.PRODUCT)
    return _Box(digits)


def _row(boxes: Sequence[_Box], separator: str) -> _Box:
    """The boxes side by side, with the separator between each two."""
    latex = separator.join(box.latex for box in boxes)
    return _Box(latex, _Binding.ADDITION, any(box.is_tall for box in boxes))


def _product_of(factors: Sequence[f.Formula]) -> f.Formula:
    return factors[0] if len(factors) == 1 else f.times(*factors)
