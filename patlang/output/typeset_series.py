"""A generating function as LaTeX: its formula for a paper, and all about it for a notebook."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.phrase import pieces_of
from patlang.output.displays import break_lines, definition_lines, formula_lines, system_lines
from patlang.output.escape import words_in_math
from patlang.output.typeset import typeset
from patlang.output.typeset_claims import latex_claim
from patlang.output.wrap import wrap_claim

if TYPE_CHECKING:
    from patlang.algebra.sequences.leading_term import Asymptotics
    from patlang.output.results.function import GeneratingFunction

# The characters in a line of words in a notebook.
_WORDS_WIDTH = 80
_ROOM = 50


def function_lines(function: GeneratingFunction) -> list[str]:
    """The first that it has of: a short system, a closed form, an equation, its first terms."""
    if function._system:
        return system_lines(function._system)
    if function._short_form:
        return definition_lines(f.SERIES, function._short_form)
    if function._short_equation:
        return formula_lines(function._short_equation, after=" = 0")
    return first_terms_lines(f.SERIES, function)


def first_terms_lines(left: str, function: GeneratingFunction) -> list[str]:
    return formula_lines(function._first_terms, f"{left} = ", r" + \cdots")


def recurrence_lines(recurrence: str) -> list[str]:
    """A recurrence, which is a `Phrase`, with the sizes at which it holds."""
    *relation, sizes = pieces_of(recurrence)
    assert isinstance(sizes, str)
    pieces = (piece if isinstance(piece, str) else typeset(piece, _ROOM) for piece in relation)
    return break_lines(rf"{''.join(pieces)}\allowbreak \quad {latex_claim(sizes, breaks=False)}")


def asymptotics_lines(left: str, asymptotics: Asymptotics) -> list[str]:
    """The leading term, with a line for each residue that has one."""
    lines: list[str] = []
    for residue in asymptotics.constants:
        sizes = ""
        if asymptotics.period == 2:
            sizes = rf" \quad \textrm{{for {'odd' if residue else 'even'} }} n"
        elif asymptotics.period > 2:
            sizes = rf" \quad \textrm{{for }} n \equiv {residue} \pmod{{{asymptotics.period}}}"
        if lines:
            lines[-1] += ","
        lines += formula_lines(asymptotics.formula(residue), rf"{left} \sim ", sizes)
    return lines


def notebook_latex(function: GeneratingFunction) -> str:
    """A table with each line of the terminal, in which the formulas are typeset."""
    typeset_lines = dict(_typeset_lines(function))
    texts = function._lines
    if function.proof is not None:
        texts.append(("proof", function.proof.text))
    rows = []
    for name, text in texts:
        lines = typeset_lines.get(name) or _word_lines(text)
        if name in typeset_lines and name == "asymptotics" and ", where " in text:
            lines += _word_lines(text[text.index("where ") :])
        labels = [words_in_math(f"{name}:"), *[""] * (len(lines) - 1)]
        rows += [
            rf"{label} & \displaystyle {line}" for label, line in zip(labels, lines, strict=True)
        ]
    return "\\begin{array}{ll}\n" + " \\\\\n".join(rows) + "\n\\end{array}"


def _typeset_lines(function: GeneratingFunction) -> Iterator[tuple[str, list[str]]]:
    """The lines of each formula that the function has, under the name that the terminal gives."""
    yield "series", first_terms_lines(f.SERIES, function)
    if function._short_equation:
        yield "equation", formula_lines(function._short_equation, after=" = 0")
    if function._short_form:
        yield "closed form", definition_lines(f.SERIES, function._short_form)
    if function._system:
        yield "system", system_lines(function._system)
    if function.recurrence:
        yield "recurrence", recurrence_lines(function.recurrence)
    if function._asymptotics:
        yield "asymptotics", asymptotics_lines("a(n)", function._asymptotics)
    for name, slope in function._slopes.items():
        if slope != f.Integer(0):
            yield name, formula_lines(f.times(slope, f.Variable("n")), r"\sim ")


def _word_lines(text: str) -> list[str]:
    lines = (wrap_claim(line, _WORDS_WIDTH) for line in text.split("\n"))
    return [words_in_math(line) for line in "\n".join(lines).split("\n")]
