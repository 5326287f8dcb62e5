"""Displayed formulas, in lines that fit the page. The lines need no package.

A sum or a product is broken between its parts. A fraction or a root cannot be, so if one is too
wide, its long polynomials get names, and lines of their own.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from patlang.algebra.formulas import formula as f
from patlang.algebra.short_forms import is_polynomial, symbol_count
from patlang.output.typeset import typeset

# In ems: a line of the class article at any of its sizes, less a margin for our estimates.
_LINE = 31.0
_INDENT = 2.0
# The characters of a fraction or a root that may stand unbroken in a formula of several lines.
_ROOM = 50
# Names for the long parts of a formula. They are no steps, and no unknowns of a short system.
_PART_NAMES = "PQSVW"

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.")
# In ems. Signs have the space around them.
_WIDTHS = (
    dict.fromkeys(["+", "-"], 1.23)
    | dict.fromkeys(["=", "<", ">", r"\sim", r"\le", r"\ge", r"\ne", r"\cdots", r"\sum"], 1.4)
    | dict.fromkeys("()[],.", 0.4)
    | dict.fromkeys([r"\left", r"\right", r"\,", r"\frac"], 0.25)
    | dict.fromkeys([" ", r"\allowbreak", r"\mathrm", r"\mathit", r"\textrm"], 0.0)
    | {r"\sqrt": 1.0, r"\cdot": 0.73, r"\quad": 1.0, r"\qquad": 2.0, "t": 0.37, "x": 0.58}
)
_WIDTH_OF_CAPITAL = 0.8
_WIDTH_OF_OTHER = 0.52
_SCRIPT_SCALE = 0.85
# A line may start with a sign, or where the typesetter has allowed it.
_BREAK = re.compile(r"(?= [-+=] )|\\allowbreak ")
# What a pair of open parentheses costs a break, in ems left empty.
_COST_OF_NESTING = 8


def definition_lines(left: str, formula: f.Formula) -> list[str]:
    """The lines of "left = formula", and then those that define any parts that it has named."""
    named_parts: dict[f.Formula, f.Formula] = {}
    for name in _PART_NAMES:
        if is_polynomial(formula) or latex_width(f"{left} = {typeset(formula)}") <= _LINE:
            break
        part = max(_polynomials_in(formula), key=symbol_count)
        named_parts[part] = f.Variable(name)
        formula = _replace(formula, part, f.Variable(name))
    lines = formula_lines(formula, before=f"{left} = ")
    for part, variable in named_parts.items():
        lines[-1] += ","
        lead = "" if part != next(iter(named_parts)) else r"\textrm{where } "
        lines += formula_lines(part, before=f"{lead}{typeset(variable)} = ")
    return lines


def formula_lines(formula: f.Formula, before: str = "", after: str = "") -> list[str]:
    """A formula between two pieces of LaTeX, in as many lines as it needs."""
    whole = before + typeset(formula) + after
    if latex_width(whole) <= _LINE:
        return [whole]
    return break_lines(before + typeset(formula, _ROOM) + after)


def system_lines(equations: Iterable[f.Bracket]) -> list[str]:
    """The lines of some equations, with commas between them."""
    lines: list[str] = []
    for equation in equations:
        if lines:
            lines[-1] += ","
        lines += formula_lines(equation.right, before=f"{typeset(equation.left)} = ")
    return lines


def break_lines(latex: str) -> list[str]:
    """A formula's LaTeX in lines, of which the later ones are indented.

    Each line in turn ends at the place that fits and costs least, by the room that it leaves and
    the parentheses that are open there.
    """
    pieces = _unbreakable_pieces(latex)
    widths = [latex_width(piece) for piece in pieces]
    lines: list[str] = []
    start = 0
    while start < len(pieces):
        room = _LINE - _INDENT if lines else _LINE
        depth = 0
        choices: list[tuple[float, int]] = []
        for end in range(start + 1, len(pieces) + 1):
            room -= widths[end - 1]
            if room < 0 and choices:
                break
            depth += pieces[end - 1].count("(") - pieces[end - 1].count(")")
            choices.append((room + _COST_OF_NESTING * depth, end))
        else:
            choices = choices[-1:]
        _, end = min(choices)
        line = "".join(pieces[start:end]).strip()
        if lines and lines[-1].endswith(")") and line.startswith("("):
            line = rf"\cdot {line}"
        lines.append(rf"\qquad {{}}{line}" if lines else line)
        start = end
    return lines


def as_array(lines: Sequence[str]) -> str:
    """Lines as one formula, for math mode."""
    if len(lines) == 1:
        return lines[0]
    rows = " \\\\[1ex]\n".join(rf"\displaystyle {line}" for line in lines)
    return f"\\begin{{array}}{{l}}\n{rows}\n\\end{{array}}"


def as_display(lines: Sequence[str], stop: str = "") -> str:
    """Lines as a display that may run over pages, ended by `stop`. Several need amsmath."""
    if len(lines) == 1:
        return rf"\[ {lines[0]}{stop} \]"
    rows = " \\displaybreak[1]\\\\\n".join(f"& {line}" for line in lines)
    return f"\\begin{{align*}}\n{rows}{stop}\n\\end{{align*}}"


def latex_width(latex: str) -> float:
    """About how many ems wide a formula is in a display."""
    return _group_width(iter(_TOKEN.findall(latex)))


def _group_width(tokens: Iterator[str]) -> float:
    """The width of the tokens up to the brace that closes their group, which it consumes."""
    width = 0.0
    for token in tokens:
        if token == "}":
            break
        if token == "{":
            width += _group_width(tokens)
        elif token in "^_":
            width += _SCRIPT_SCALE * _argument_width(tokens)
        elif token == r"\frac":
            width += _WIDTHS[token] + max(_argument_width(tokens), _argument_width(tokens))
        else:
            width += _WIDTHS.get(token, _WIDTH_OF_CAPITAL if token.isupper() else _WIDTH_OF_OTHER)
    return width


def _argument_width(tokens: Iterator[str]) -> float:
    return _group_width(tokens) if next(tokens, "") == "{" else _WIDTH_OF_OTHER


def _unbreakable_pieces(latex: str) -> list[str]:
    """The formula, cut wherever a line may start: outside all braces and growing delimiters."""
    pieces: list[str] = []
    depth = 0
    for piece in filter(None, _BREAK.split(latex)):
        # The first line has more than its left side.
        if depth or (len(pieces) == 1 and piece.startswith(" = ")):
            pieces[-1] += piece
        else:
            pieces.append(piece)
        tokens = _TOKEN.findall(piece)
        depth += sum(map(tokens.count, ("{", r"\left"))) - sum(map(tokens.count, ("}", r"\right")))
    return pieces


def _polynomials_in(formula: f.Formula) -> Iterator[f.Formula]:
    """The largest polynomials in a formula. The polynomial terms of a sum are one, together."""
    if is_polynomial(formula):
        yield formula
        return
    gathered = _gathered(formula)
    for part in f.parts(gathered):
        yield from _polynomials_in(part)


def _gathered(formula: f.Formula) -> f.Formula:
    """A sum with its polynomial terms made into one term, and so a product with its factors."""
    if isinstance(formula, f.Addition):
        plain = tuple(term for term in formula.terms if is_polynomial(term[1]))
        others = tuple(term for term in formula.terms if term not in plain)
        if len(plain) > 1:
            return f.Addition(((1, f.Addition(plain)), *others))
    if isinstance(formula, f.Product):
        plain = tuple(
            (1, part) for sign, part in formula.factors if sign > 0 and is_polynomial(part)
        )
        others = tuple(factor for factor in formula.factors if factor not in plain)
        if len(plain) > 1:
            return f.Product(((1, f.Product(plain)), *others))
    return formula


def _replace(formula: f.Formula, part: f.Formula, name: f.Formula) -> f.Formula:
    """The formula with a name in place of one of the `_polynomials_in` it."""
    if is_polynomial(formula):
        return name if formula == part else formula
    if part not in _polynomials_in(formula):
        return formula
    gathered = _gathered(formula)
    if part not in f.parts(gathered):
        gathered = formula
    return f.map_parts(gathered, lambda inner: _replace(inner, part, name))
