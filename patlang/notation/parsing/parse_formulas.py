"""Parsing formulas (`grammars/formula.lark`)."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from lark import Token

from patlang.algebra.formulas import formula as formulas
from patlang.notation.parsing import trees
from patlang.notation.parsing.local_names import LocalName, variables_at
from patlang.notation.parsing.parse_statistics import StatisticBuilder
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, Span, shorten, warn
from patlang.support.limits import Limits
from patlang.support.spelling import Spelling

# What a rule builds: a formula, with its place in the text or without.
Operand = formulas.Formula | trees.PlacedFormula
# What the user has defined a name as: any of "formula", "function" (a formula with arguments),
# and "let" or "map". A built-in word gives way to these.
Meanings = Callable[[str], Container[str]]
A_NUMBER = re.compile(r"A[0-9]{6}")
_OPENING_BRACKET = re.compile(r"\s*[(\[{]")
# An exponent of digits with a letter right after it. The letters of series are left out: x^2t.
_EXPONENT_TIMES = re.compile(r"(?:\^|\*\*)\s*(-?\d{1,9})([a-s])\b")
# A brace that is not LaTeX's way to pass an argument, as those of 2^{n/2} are.
_OPEN_BRACE = re.compile(r"(?:(?P<printed>\\\{)|[-+*=(\d]\s*\{)\s*\Z")
_CLOSE_BRACE = re.compile(r"\s*(?:\\right|\\[bB]igg?r?)?\\?\}")
_SUM_INDEX = re.compile(r"\s*\(\s*\w+\s*=")
# The power in G^2(x), and arguments with a comma, as in G(x, 1).
_SERIES_EXPONENT = re.compile(r"\s*\^\s*(?:\d+|\{\d+\})")
_SEVERAL_ARGUMENTS = re.compile(r"\s*\([^()]{0,1000},")
# These letters are variables, and so never the unknown series of an equation.
VARIABLE_LETTERS = "nktuvwxyz"


# So many characters before a formula are searched for the brace that opens it.
_BRACE_DISTANCE = 20
# At most so many letters in front of a function's name are read as factors, as the x of xC(x) is.
_MOST_LETTERS_BEFORE_CALL = 4


class _SumIndex(NamedTuple):
    """The `j = 0..n` of a sum."""

    name: Token
    low: Operand
    high: Operand


class _BeforeParenthesis(NamedTuple):
    """A letter that stands before a parenthesis in an equation, and may prove to be its series.

    `variables` are those of G(x, t). Without them, `is_like_call` tells G(x^2) from G(1 + x).
    """

    letter: str
    variables: str | None
    is_like_call: bool
    span: Span


def without_span(operand: Operand) -> formulas.Formula:
    """The formula without its place in the text."""
    return operand.formula if isinstance(operand, trees.PlacedFormula) else operand


def _with_signs(children: tuple[Token | Operand, ...]) -> tuple[tuple[int, formulas.Formula], ...]:
    """Each operand with -1 if it follows - or /, else +1."""
    return tuple(
        (-1 if isinstance(before, Token) and before in "-/" else 1, without_span(child))
        for before, child in zip((None, *children), children, strict=False)
        if not isinstance(child, Token)
    )


def _without_exponent(formula: formulas.Formula) -> formulas.Formula:
    """The base of a power, and any other formula as it is."""
    return formula.base if isinstance(formula, formulas.Power) else formula


def _has_x(formula: formulas.Formula) -> bool:
    """Whether x, or z in its place, is in the formula, even as a letter of a product like tx."""
    return not {"x", "z"}.isdisjoint("".join(formulas.variables(formula)))


def _looks_like_argument(formula: formulas.Formula) -> bool:
    """Whether it is likelier an argument than a factor: one term, n + 1, or x + x^2."""
    match formula:
        case formulas.Addition(((_, first), (_, formulas.Integer()))) if formulas.variables(
            first
        ) == {"n"}:
            return True
        case formulas.Addition(terms) if len(terms) > 1:
            return all(_has_x(term) for _, term in terms)
    return True


def _only_groups(enclosed: trees.PlacedFormula, name: str) -> bool:
    """Whether it is a sum in square brackets that holds the name before it, as in G[z + zG]."""
    is_square = enclosed.span.text[enclosed.span.start] == "["
    has_name = any(name in word for word in formulas.variables(enclosed.formula))
    return is_square and has_name and isinstance(enclosed.formula, formulas.Addition)


def _may_be_floor(formula: formulas.Formula) -> bool:
    """Whether square brackets around the formula may be those of a floor."""
    match formula:
        case formulas.Product((*_, (-1, formulas.Integer()))):
            return True
    return not _has_x(formula) and any(map(_is_quotient_or_root, formulas.walk(formula)))


def _is_quotient_or_root(formula: formulas.Formula) -> bool:
    if isinstance(formula, formulas.Product):
        return any(exponent < 0 for exponent, _ in formula.factors)
    return isinstance(formula, formulas.Call) and formula.function == "sqrt"


def _note_braces(inner: trees.PlacedFormula) -> None:
    """Warn of braces around a quotient: they only group, but often mean the fractional part."""
    text = inner.span.text
    start, end = inner.span.start, inner.span.end
    opening = _OPEN_BRACE.search(text, max(0, start - _BRACE_DISTANCE), start)
    if not (opening and _CLOSE_BRACE.match(text, end) and _may_be_floor(inner.formula)):
        return
    match inner.formula:
        case formulas.Product(((1, formulas.Integer()), (-1, divisor))) if formulas.variables(
            divisor
        ):
            return  # Nobody asks for the fractional part of 2/(n + 1).
    # LaTeX prints no braces for {\frac{n}{2}}.
    if opening["printed"] or "\\" not in text[start:end]:
        shown = shorten(formulas.spell(inner.formula))
        spellings = (
            f"write ({shown}) for that, or ({shown} - floor({shown})) for the fractional part"
        )
        warn(f"the braces around {shown} are read as parentheses: {spellings}", inner.span)


def _series_argument_error(letter: str, span: Span) -> PatlangError:
    """The error for the like of G(x^2) in an equation of the series G."""
    cause = (
        f"this reads as {letter} at another argument, and an equation can have only {letter} itself"
    )
    return PatlangError(cause, "for a product, put * before the parenthesis", span)


class FormulaBuilder(StatisticBuilder):
    """Builds formulas, and refuses or warns of those that can be read in two ways.

    A method that is named after a rule of `formula.lark` builds the tree of that rule.
    """

    def __init__(self, spelt: Spelling, limits: Limits, meanings: Meanings = lambda _: ()) -> None:
        super().__init__(spelt, limits)
        self.meanings = meanings
        # After `satisfies`, these say if the unknown is the sequence a or the series G.
        self.in_recurrence = False
        self.in_equation = False
        self.local_names: dict[str, LocalName] = {}
        self._before_parentheses: list[_BeforeParenthesis] = []
        # What stands in parentheses of its own, by its identity, and where.
        self._in_parentheses: dict[int, trees.PlacedFormula] = {}
        # The series that are written with their variables, by their identity.
        self._with_variables: dict[int, formulas.Variable] = {}
        # The numbers that stand in no parentheses of their own, by their identity.
        self._numerals: dict[int, formulas.Integer] = {}

    def tokens(self, token: Token) -> list[Token]:
        """The tokens for a name, which before a bracket may be a sum, a function or a factor.

        C(x) is a call or a product, according to what C is. So is the end of xC(x).
        """
        text = self.spelt.text
        end = token.end_pos or 0
        if not token.type.endswith("VARIABLE"):
            return super().tokens(token)
        grammar_prefix = token.type.removesuffix("VARIABLE")
        if series_type := self._series_token_type(token):
            return [token.update(grammar_prefix + series_type)]
        if not _OPENING_BRACKET.match(text, end):
            return [token]
        is_free = "formula" not in self.meanings(token) and token not in self._value_names
        if (
            token.lower() == "sum"
            and "function" not in self.meanings(token)
            and (is_free or _SUM_INDEX.match(text, end))
        ):
            return [token.update(f"{grammar_prefix}SUM")]
        if not (is_free or self._is_recurrence_term(token)):
            return [token]
        for cut in range(min(len(token), _MOST_LETTERS_BEFORE_CALL + 1)):
            name = token[cut:]
            if self._is_function(name):
                call = token.update(f"{grammar_prefix}FUNCTION", name)
                return [token.update(value=token[:cut]), call] if cut else [call]
        return [token]

    def _series_token_type(self, token: Token) -> str | None:
        """The type of a name that ends in a series with its variables, as xG(x) and G^2(x) do."""
        text = self.spelt.text
        end = token.end_pos or 0
        exponent = _SERIES_EXPONENT.match(text, end)
        after = exponent.end() if exponent else end
        variables = variables_at(text, after)
        name = str(token) if token in self.local_names else token[-1]
        if name in self.local_names:
            is_series = variables is not None and variables == self.local_names[name].variables
            is_series = is_series and (name == token or not self._has_meaning(token))
        else:
            if not self._may_end_in_unknown(token) or not text[after:].lstrip().startswith("("):
                return None
            span = self.spelt.span(end - 1, after + 1)
            if not variables and _SEVERAL_ARGUMENTS.match(text, after):
                if not any(self._is_function(token[cut:]) for cut in range(len(token))):
                    raise _series_argument_error(name, span)
                return None
            self._before_parentheses.append(_BeforeParenthesis(name, variables, False, span))
            is_series = variables is not None
        if not is_series:
            return None
        return "RAISED_SERIES" if exponent else "SERIES"

    def _has_meaning(self, name: str) -> bool:
        """Whether the name is that of a formula or a function."""
        return "formula" in self.meanings(name) or self._is_function(name)

    def _may_end_in_unknown(self, name: str) -> bool:
        """Whether the last letter of a name could be the unknown series of an equation."""
        letter = name[-1]
        if not self.in_equation or not letter.isalpha() or letter in VARIABLE_LETTERS:
            return False
        if name[1:] and any(self._has_meaning(name[cut:]) for cut in range(len(name) - 1)):
            return letter == formulas.SERIES and "formula" in self.meanings(name)
        is_index = re.search(rf"[({{,]\s*{letter}\s*=[^=]*\.\.", self.spelt.text)
        is_taken = is_index or self.is_defined(letter) or name.lower() == "sum"
        return letter == formulas.SERIES or not is_taken

    def is_defined(self, name: str) -> bool:
        """Whether the user has defined the name as a formula, with arguments or without."""
        return any(kind in self.meanings(name) for kind in ("formula", "function"))

    def variables_of_unknown(self, unknown: str) -> tuple[str, ...]:
        """The variables with which the series of an equation is written, if it has any.

        It refuses the series at other arguments. G(1 + x) is a product, but not beside G(x).
        """
        uses = [use for use in self._before_parentheses if use.letter == unknown]
        variables = next((use.variables for use in uses if use.variables), None)
        for use in uses:
            if use.is_like_call or use.variables != variables:
                raise _series_argument_error(unknown, use.span)
        return tuple(variables.split(",")) if variables else ()

    def series_at_variables(self, span: Span, name: Token, *variables: Token) -> formulas.Variable:
        series = formulas.Variable(str(name))
        self._with_variables[id(series)] = series
        return series

    def raised_series(
        self, span: Span, name: Token, exponent: formulas.Integer, *variables: Token
    ) -> formulas.Power:
        return formulas.Power(self.series_at_variables(span, name), exponent)

    def _is_function(self, name: str) -> bool:
        """Whether the name can be called here."""
        if A_NUMBER.fullmatch(name) and "formula" not in self.meanings(name):
            return True
        if formulas.function_named(name) and "formula" not in self.meanings(name):
            return True
        if "function" in self.meanings(name) and not self._is_index_of_its_definition(name):
            return True
        return self._is_recurrence_term(name)

    @cached_property
    def _value_names(self) -> set[str]:
        """The names that the statement gives to values, such as the p of count(UD = p)."""
        return set(re.findall(r"=\s*(\w+)\s*[,)]", self.spelt.text))

    def _is_index_of_its_definition(self, name: str) -> bool:
        """Whether the statement defines this function, and has a sum with its name as the index.

        In `formula j(m) = sum(j = 0..m, j(m - j))`, the last call could only be a circle.
        """
        header = rf"(?s)\s*formula\s+{name}\s*\(.*[({{,]\s*{name}\s*="
        return bool(re.match(header, self.spelt.text))

    def _is_recurrence_term(self, name: str) -> bool:
        """Whether the name is the a of a(n) in a recurrence."""
        return self.in_recurrence and name == formulas.TERM

    def formula(self, span: Span, *children: Token | Operand) -> trees.PlacedFormula:
        terms = _with_signs(children)
        first_sign, first_term = terms[0]
        self._numerals.pop(id(_without_exponent(first_term)), None)
        if len(terms) == 1 and first_sign == 1:
            whole = trees.PlacedFormula(first_term, span)
        else:
            whole = trees.PlacedFormula(formulas.Addition(terms), span)
        _note_braces(whole)
        return whole

    exponent = formula

    def product(self, span: Span, *children: Token | Operand) -> formulas.Product:
        """A product or a quotient. One with two readings, such as `a/b c`, is refused."""
        for child, later in zip(children, children[2:], strict=False):
            if isinstance(child, Token) and child == "/" and not isinstance(later, Token):
                fix = "write a/(b c) or a/b * c"
                raise PatlangError("a/b c can be read in two ways", fix, self.span(child))
        for before, after in pairwise(children):
            if not isinstance(before, Token) and not isinstance(after, Token):
                self._require_product(without_span(before), without_span(after), span)
                self._require_no_call(_without_exponent(without_span(before)), without_span(after))
        return formulas.Product(_with_signs(children))

    def _require_product(
        self, before: formulas.Formula, after: formulas.Formula, span: Span
    ) -> None:
        """Refuse a number after a factor, unless the two are clearly a product.

        (n - 1)2^n is a product; but 1 2 may be a list, and (n - 1)2 a square from print.
        """
        if id(_without_exponent(after)) in self._numerals and id(before) in self._numerals:
            fix = "separate terms with commas, and write a product with *"
            raise PatlangError("two numbers stand side by side", fix, span)
        if before == formulas.Variable("mod") and id(after) in self._numerals:
            raise PatlangError("formulas have no mod", "write n mod 2 as n - 2 floor(n/2)", span)
        if id(after) in self._numerals:
            digits = shorten(formulas.spell(after))
            fix = f"write *{digits} for a product, or put ^ before it for a power"
            raise PatlangError(f"the {digits} after a factor can be read in two ways", fix, span)

    def _require_no_call(self, before: formulas.Formula, after: formulas.Formula) -> None:
        """Refuse, or warn of, a product that looks like a call.

        C(x^2) is a product if C takes no argument, but is seldom meant as one.
        """
        if not isinstance(before, formulas.Variable):
            return
        if id(before) in self._in_parentheses or id(before) in self._with_variables:
            return
        argument = self._in_parentheses.get(id(after))
        if argument is None:
            argument = self._in_parentheses.get(id(_without_exponent(after)))
        if argument is None or not _looks_like_argument(argument.formula):
            return
        name = before.name if "formula" in self.meanings(before.name) else before.name[-1]
        is_formula = "formula" in self.meanings(name)
        only_groups = _only_groups(argument, name)
        if self.in_equation and name not in self.local_names:
            use = _BeforeParenthesis(name, None, not only_groups, argument.span)
            self._before_parentheses.append(use)
            if name == formulas.SERIES:
                return
        if name == formulas.SERIES and not is_formula and self._is_definition:
            raise _series_argument_error(name, argument.span)
        has_variables = name in self.local_names and self.local_names[name].variables
        if not is_formula or not (has_variables or formulas.variables(argument.formula)):
            return
        if {name, before.name} & self._value_names:
            return
        shown = f"({shorten(formulas.spell(argument.formula))})"
        fix = f"write {name}*{shown} for that, or define {name}(z) for a call"
        if name in self.local_names and only_groups:
            return
        if name != before.name or name in self.local_names:
            raise PatlangError(f"{before.name}{shown} reads as a product", fix, argument.span)
        warn(f"{name}{shown} is read as a product: {fix}", argument.span)

    @property
    def _is_definition(self) -> bool:
        return bool(re.match(r"\s*formula\b", self.spelt.text))

    def _require_one_name(self, operand: Operand, fix: str, span: Span) -> None:
        """Refuse a name that may be a product of letters: if np is one, np! may be n p!.

        `fix` has a {} for the name.
        """
        match without_span(operand):
            case formulas.Variable(name) if len(name) > 1 and name not in self._value_names:
                if "formula" not in self.meanings(name) and not name.startswith("sqrt"):
                    fix = fix.format(shorten(name))
                    raise PatlangError(f"{shorten(name)} can be read in two ways here", fix, span)

    def power(self, span: Span, base: Operand, exponent: Operand | None = None) -> formulas.Formula:
        if exponent is None:
            return without_span(base)
        self._note_exponent(without_span(base), span)
        if span.text[span.end - 1] == "!":
            raise PatlangError("a^b! can be read in two ways", "write (a^b)! or a^(b!)", span)
        return formulas.Power(without_span(base), without_span(exponent))

    def _note_exponent(self, base: formulas.Formula, span: Span) -> None:
        """Warn of (-1)^2n, which is a product but often typed for a power. n^2k seldom is."""
        operator_at = max(
            span.text.rfind(operator, span.start, span.end) for operator in ("^", "**")
        )
        typed = _EXPONENT_TIMES.match(span.text, operator_at) if operator_at >= 0 else None
        if not typed or typed.end(1) != span.end or base == formulas.Variable("n"):
            return
        digits, letter = typed.groups()
        names_series = _has_x(base) and self.meanings(letter)
        if not names_series and "function" not in self.meanings(letter):
            power = shorten(span.text[span.start : typed.start(1)])
            spellings = f"{power}({digits}{letter}) for the power, or {power}{digits}*{letter}"
            warn(f"{power}{digits}{letter} is read as a product: write {spellings} for that", span)

    def decimal(self, span: Span, digits: Token) -> formulas.Constant:
        return formulas.Constant(digits.rstrip("."))

    def integer(self, span: Span, digits: Token) -> formulas.Integer:
        number = formulas.Integer(integer_from_digits(digits))
        self._numerals[id(number)] = number
        return number

    def variable(self, span: Span, name: Token) -> formulas.Variable:
        return formulas.Variable(str(name))

    def call(self, span: Span, name: Token, *operands: Operand) -> formulas.Formula:
        arguments = tuple(map(without_span, operands))
        if name == "\\frac":
            return formulas.over(*arguments)
        is_named = "function" in self.meanings(name) or A_NUMBER.fullmatch(name)
        if is_named or self._is_recurrence_term(name):
            return formulas.Call(str(name), arguments)
        function = formulas.function_named(name.lstrip("\\")) or ""
        arity = formulas.FUNCTIONS[function]
        if len(arguments) != arity:
            example = f"{function}({', '.join('nk'[:arity])})"
            if name == "C":
                example += " or catalan(n); or define it: formula C(z) = ..."
            raise PatlangError("wrong number of arguments", f"write it as {example}", span)
        return formulas.Call(function, arguments)

    def infix(self, span: Span, above: Operand, name: Token, below: Operand) -> formulas.Formula:
        r"""TeX's {a \over b} or {a \choose b}."""
        macro = "\\frac" if name == "\\over" else "\\binom"
        return self.call(span, name.update(value=macro), above, below)

    def factorial(self, span: Span, argument: Operand) -> formulas.Formula:
        self._require_one_name(argument, "write ({})!, or put a space between the factors", span)
        return formulas.Call("factorial", (without_span(argument),))

    def square(self, span: Span, inner: trees.PlacedFormula) -> Operand:
        """Square brackets, which group unless they may mean a coefficient, [x^n], or a floor."""
        content = inner.formula
        factors = formulas.parts(content) if isinstance(content, formulas.Product) else (content,)
        if all(
            isinstance(_without_exponent(factor), formulas.Variable) for factor in factors
        ) and _has_x(content):
            fix = "for a coefficient, claim a formula for count(...); for a factor, use ( )"
            raise PatlangError("these brackets can be read in two ways", fix, span)
        if _may_be_floor(inner.formula):
            text = shorten(formulas.spell(inner.formula))
            fix = f"write floor({text}) or ({text})"
            raise PatlangError("these brackets can be read in two ways", fix, span)
        return self.parenthesised(span, inner)

    def bracket(
        self, span: Span, left: Operand, relation: Token, right: Operand
    ) -> formulas.Bracket:
        """An Iverson bracket, such as [n = 0]."""
        return formulas.Bracket(without_span(left), str(relation), without_span(right))

    def parenthesised(self, span: Span, inner: trees.PlacedFormula) -> Operand:
        inner = inner._replace(formula=formulas.enclose_long_name(inner.formula))
        self._in_parentheses[id(inner.formula)] = inner._replace(span=span)
        return inner

    def index(self, span: Span, name: Token, low: Operand, high: Operand) -> _SumIndex:
        return _SumIndex(name, low, high)

    def bounded_index(self, span: Span, low: Operand, name: Token, high: Operand) -> _SumIndex:
        return _SumIndex(name, low, high)

    def summation(self, span: Span, keyword: Token, *children: Any) -> formulas.IndexedSum:
        """A sum, with its index before or after its body, or with its bounds as LaTeX has them."""
        match children:
            case (_SumIndex(name, low, high), body) | (body, _SumIndex(name, low, high)):
                return formulas.IndexedSum(
                    str(name), without_span(low), without_span(high), without_span(body)
                )
        name, low, high, body = children
        if not isinstance(high, trees.PlacedFormula):
            self._require_one_name(high, "put the upper bound of the sum in braces", span)
        return formulas.IndexedSum(
            str(name), without_span(low), without_span(high), without_span(body)
        )
