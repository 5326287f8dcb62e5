"""A decomposition in words: the forms of a path, what each unknown counts, and the equations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import sympy

from patlang.algebra.formulas.formula import Addition, Variable
from patlang.algebra.symbolic import signed_term
from patlang.methods.certificates.cuts import Shape
from patlang.methods.written_proofs.decomposition import AVOIDED, Decomposition, UnknownSeries
from patlang.methods.written_proofs.expressions import PowerOfVariable, formula_prose
from patlang.methods.written_proofs.linear_fit import ProductSum
from patlang.methods.written_proofs.phrases import (
    QuantityOfPath,
    form_prose,
    name_shape,
    polynomial_prose,
)
from patlang.methods.written_proofs.quantities import IS_EMPTY, PathQuantity, sum_of_counts
from patlang.methods.written_proofs.splitting import parts_of
from patlang.output.prose import (
    MathSpace,
    Paragraph,
    Prose,
    display,
    english_list,
    formula,
    join,
    paragraph,
    pattern_formula,
    prose,
    sign,
)

_PATH = formula("w")


def decomposition_paragraphs(system: Decomposition) -> list[Paragraph]:
    """The derivation of the system, as far as its equations."""
    forms = []
    for shape in dict.fromkeys(unknown.shape for unknown in system.symbols):
        forms += _forms(system, shape)
    uses_brackets = any(line.content.has_bracket for line in forms)
    return [
        *forms,
        *_unknowns(system),
        _lead_to_equations(system, uses_brackets),
        *_equations(system),
    ]


def _forms(system: Decomposition, shape: Shape) -> list[Paragraph]:
    """The forms of a shape, and how each quantity is made up in each of them."""
    needed: set[PathQuantity] = set()
    for unknown in system.symbols:
        if unknown.shape == shape:
            needed.update(unknown.quantities)
    # Parts of the same shape at the same place in different forms share their letter.
    letters: dict[tuple[int, Shape], str] = {}
    spellings = []
    cases = []
    for form in system.forms(shape):
        places = enumerate(parts_of(form))
        names = [letters.setdefault(place, ascii_lowercase[len(letters)]) for place in places]
        spelling = form_prose(form, names)
        spellings.append(spelling)
        sums = [
            display(quantity.of("w"), sign("="), _polynomial(terms, names))
            for quantity, terms in system.expansions[shape, tuple(form)].items()
            if form and quantity in needed and not _is_evident(quantity)
        ]
        if sums:
            cases += [paragraph("If ", _PATH, sign("="), spelling, ", then"), *sums]
    opening = paragraph(
        prose("Let ", _PATH, " be ", name_shape(shape, system.rises).with_article, ". "),
        prose("In exactly one way it is ", english_list(spellings, "or")),
        _where_clause(letters, system.rises),
        ".",
    )
    return [opening, *cases]


def _where_clause(letters: dict[tuple[int, Shape], str], rises: dict[str, int]) -> Prose:
    """What the letters stand for, as in ", where a and b are each a Dyck path"."""
    names_by_shape: dict[Shape, list[Prose]] = {}
    for (_, shape), letter in letters.items():
        names_by_shape.setdefault(shape, []).append(formula(letter))
    facts = []
    for shape, names in names_by_shape.items():
        verb = " are each " if len(names) > 1 else " is "
        facts.append(prose(english_list(names), verb, name_shape(shape, rises).with_article))
    return prose(", where ", join("; ", facts)) if facts else Prose()


def _polynomial(terms: ProductSum, part_names: Sequence[str]) -> Prose:
    return polynomial_prose(
        (tuple(map(_name_factor, factors, part_names)), coefficient)
        for factors, coefficient in terms.items()
    )


def _name_factor(quantity: PathQuantity | None, part_name: str) -> QuantityOfPath | None:
    return None if quantity is None else QuantityOfPath(quantity, part_name)


def _is_evident(quantity: PathQuantity) -> bool:
    """Whether a reader needs no formula for it: it is emptiness, or counts single steps."""
    is_one_step = re.fullmatch(r"[A-Z.]|\[[A-Z]+\]", quantity.pattern) is not None
    return quantity == IS_EMPTY or (quantity.kind == "count" and is_one_step)


def _unknowns(system: Decomposition) -> list[Paragraph]:
    """The weight of a path, and what each unknown is the sum of."""
    usual_weight = _weight(system, next(iter(system.symbols)))
    paragraphs = [paragraph("Give a path ", _PATH, " the weight ", usual_weight, ", and let")]
    for number, (unknown, symbol) in enumerate(system.symbols.items(), 1):
        weight = _weight(system, unknown)
        total = "its sum" if weight == usual_weight else prose("the sum of ", weight)
        paths = _paths_counted(system, unknown)
        stop = "." if number == len(system.symbols) else ","
        paragraphs.append(
            display(_symbol_prose(symbol), " be ", total, " over every ", paths, stop)
        )
    return paragraphs


def _weight(system: Decomposition, unknown: UnknownSeries) -> Prose:
    """The weight that the unknown gives to a path w, as in x^U(w) t^UD(w)."""
    powers = []
    for mark, exponent in zip(system.marks, unknown.exponents, strict=True):
        if exponent and mark != AVOIDED:
            counts = [(count.pattern, coefficient) for count, coefficient in exponent]
            powers.append(PowerOfVariable(mark, sum_of_counts(counts, "w")))
    if not powers:
        return prose("1")
    return join(MathSpace.BREAKABLE, [power.to_prose() for power in powers])


def _paths_counted(system: Decomposition, unknown: UnknownSeries) -> Prose:
    """What follows "every", as in "Dyck path that begins with UD"."""
    facts = [condition.predicate for condition in unknown.conditions]
    avoided = dict(zip(system.marks, unknown.exponents, strict=True)).get(AVOIDED)
    if avoided:
        patterns = [pattern_formula(count.pattern) for count, _ in avoided]
        facts.append(prose("avoids ", english_list(patterns)))
    name = name_shape(unknown.shape, system.rises)
    if not facts:
        return prose(name.without_article)
    link = " that " if name.clause is None else " and "
    return prose(name.without_article, link, english_list(facts))


def _lead_to_equations(system: Decomposition, uses_brackets: bool) -> Paragraph:
    sentences: list[Prose | str] = [
        "Each form of a path gives one summand below, in the same order."
    ]
    if len(system.equations) > len(system.symbols):
        sentences.append("The first equation only puts in the constant terms of the exponents.")
    if AVOIDED in system.marks:
        sentences.append("A path avoids a pattern just if the sum above for that pattern is 0.")
    if uses_brackets and "t" in system.marks:
        identity = formula("t^[S] = 1 + (t - 1)[S]", "t^{[S]} = 1 + (t - 1)[S]")
        sentences.append(prose("Use that ", identity, "."))
    return paragraph(join(" ", [*sentences, "Thus"]))


def _equations(system: Decomposition) -> list[Paragraph]:
    displays = []
    for symbol, summands in system.equations.items():
        terms = [_factor(summand, list(system.equations)) for summand in summands if summand != 0]
        right_side = formula_prose(Addition(tuple(map(signed_term, terms))))
        displays.append(display(_symbol_prose(symbol), sign("="), right_side))
    return displays


def _symbol_prose(symbol: Any) -> Prose:
    return formula_prose(Variable(symbol.name))


def _factor(summand: Any, unknowns: list[Any]) -> Any:
    """The summand as a product. Its factors are mostly those of the parts."""
    factors = [
        sympy.collect(factor, unknowns, sympy.factor) if factor.is_Add else factor
        for factor in sympy.Mul.make_args(sympy.factor(summand))
    ]
    return sympy.Mul(*factors)
