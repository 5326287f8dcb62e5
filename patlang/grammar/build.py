"""The weighted grammar of a family: what the prover and the generating functions start from."""

from __future__ import annotations

from collections.abc import Sequence

from patlang.automata.counter import Counter
from patlang.automata.product import Product
from patlang.grammar.finite import FiniteReader
from patlang.grammar.intersect import intersect
from patlang.grammar.shapes import path_grammar
from patlang.grammar.weighted import SOURCE, Grammar
from patlang.model.coding import Coded


def family_grammar(
    view: Coded, counters: Sequence[Counter], base: Grammar | None = None
) -> Grammar:
    """One derivation for each object, weighted by n, k and the counters.

    `base` has one derivation for each of the family's paths, and perhaps others.
    """
    limits = view.family.limits
    reader = FiniteReader(Product([*view.grades, *counters], view.guard, limits))
    return intersect(base or path_grammar(view.paths, limits), SOURCE, reader, limits)
