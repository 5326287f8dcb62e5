"""A decomposition in words: the forms of a path, what each unknown counts, and the equations."""

from __future__ import annotations

import re
from string import ascii_lowercase
from typing import Any

import sympy

from patlang.algebra.formulas.formula import Addition, Variable
from patlang.algebra.symbolic import signed_term
from patlang.methods.written_proofs.decomposition import AVOIDED, Decomposition, Unknown
from patlang.methods.written_proofs.prose import (
    formula,
    listed,
    mathematics,
    notation,
    power,
    sign,
)
from patlang.methods.written_proofs.quantities import EMPTY, Quantity, counts
from patlang.methods.written_proofs.splitting import (
    parts_of,
    spell_form,
    spell_polynomial,
    spell_shape,
)
from patlang.recheck.induction import Shape

_W = formula("w")


def system_text(system: Decomposition) -> list[str]:
    text = [notation("w", [x.pattern for own in system.expansions.values() for x in own])]
    for shape in dict.fromkeys(own.shape for own in system.symbols):
        text += _forms(system, shape)
    usual = _weight(system, next(iter(system.symbols)))
    indicated = any("[\1" in own for own in text[1:]) and "t" in system.marks
    text.append(f"Give a path {_W} the weight {usual}, and let")
    for unknown, symbol in system.symbols.items():
        weight = _weight(system, unknown)
        summed = "its sum" if weight == usual else f"the sum of {weight}"
        name = mathematics(Variable(symbol.name))
        text.append(f"\t{name} be {summed} over every {_counted(system, unknown)},")
    text[-1] = f"{text[-1][:-1]}."
    lead = "Each form of a path gives one summand below, in the same order."
    if len(system.equations) > len(system.symbols):
        lead += " The first equation only puts in the constant terms of the exponents."
    if AVOIDED in system.marks:
        lead += " A path avoids a pattern just if the sum above for that pattern is 0."
    if indicated:
        lead += f" Use that {formula('t^[S] = 1 + (t - 1)[S]', 't^{[S]} = 1 + (t - 1)[S]')}."
    text.append(f"{lead} Thus")
    for symbol, row in system.equations.items():
        summands = [_factored(own, list(system.equations)) for own in row if own != 0]
        right = mathematics(Addition(tuple(map(signed_term, summands))))
        text.append(f"\t{mathematics(Variable(symbol.name))}{sign('=')}{right}")
    return text


def _forms(system: Decomposition, shape: Shape) -> list[str]:
    """The forms of a shape, and how each quantity is made up in each of them."""
    needed = {x for own in system.symbols if own.shape == shape for x in own.quantities}
    ways, lines = [], []
    letters: dict[tuple[int, Shape], str] = {}
    for form in system.forms(shape):
        places = enumerate(parts_of(form))
        names = [letters.setdefault(place, ascii_lowercase[len(letters)]) for place in places]
        ways.append(spell_form(form, names))
        sums = [
            f"\t{quantity.of('w')}{sign('=')}{spell_polynomial(terms, names)}"
            for quantity, terms in system.expansions[shape, tuple(form)].items()
            if form and quantity in needed and not _is_evident(quantity)
        ]
        lines += [f"If {_W}{sign('=')}{ways[-1]}, then", *sums] * bool(sums)
    where = []
    for part in dict.fromkeys(part for _, part in letters):
        names = [formula(name) for (_, own), name in letters.items() if own == part]
        verb = "are each" if len(names) > 1 else "is"
        where.append(f"{listed(names)} {verb} {spell_shape(part, system.rises)}")
    text = f"Let {_W} be {spell_shape(shape, system.rises)}. "
    text += f"In exactly one way it is {listed(ways, 'or')}"
    return [f"{text}, where {'; '.join(where)}." if where else f"{text}.", *lines]


def _is_evident(quantity: Quantity) -> bool:
    one_step = re.fullmatch(r"[A-Z.]|\[[A-Z]+\]", quantity.pattern)
    return quantity == EMPTY or (quantity.kind == "count" and bool(one_step))


def _weight(system: Decomposition, unknown: Unknown) -> str:
    factors = [
        power(mark, counts(((x.pattern, c) for x, c in exponent), "w"))
        for mark, exponent in zip(system.marks, unknown.exponents, strict=True)
        if exponent and mark != AVOIDED
    ]
    return "\4".join(factors) or "1"


def _counted(system: Decomposition, unknown: Unknown) -> str:
    facts = [own.said for own in unknown.conditions]
    if avoided := dict(zip(system.marks, unknown.exponents, strict=True)).get(AVOIDED):
        facts.append(f"avoids {listed([formula(x.pattern) for x, _ in avoided])}")
    _, _, kind = spell_shape(unknown.shape, system.rises).partition(" ")
    return f"{kind} {'and' if ' that ' in kind else 'that'} {listed(facts)}" if facts else kind


def _factored(summand: Any, unknowns: list[Any]) -> Any:
    """The factors are mostly those of the parts."""
    factors = sympy.Mul.make_args(sympy.factor(summand))
    return sympy.Mul(
        *(sympy.collect(x, unknowns, sympy.factor) if x.is_Add else x for x in factors)
    )
