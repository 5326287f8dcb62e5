"""The weighted grammar of a family: what the prover and the generating functions start from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import SOURCE, Grammar, ProductionDraft, build_grammar
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.of_paths import path_grammar
from patlang.methods.grammars.of_sums import sum_class_grammar
from patlang.objects.families.coding import CodedFamily
from patlang.objects.families.sum_grammar import SumCode
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.product import CounterProduct
from patlang.support.errors import NotApplicableError


def family_grammar(
    view: CodedFamily, counters: Sequence[Counter], base: Grammar | None = None
) -> Grammar:
    """The grammar with one derivation for each object, weighted by n, k and the counters.

    `base` has one derivation for each of the family's paths, and perhaps others.
    """
    if isinstance(view.code, SumCode):
        if base is not None:
            raise NotApplicableError("the permutations are read by their blocks, not as paths")
        return sum_class_grammar(view, counters)
    limits = view.family.limits
    product = CounterProduct([*view.size_counters, *counters], view.guard, limits)
    if base is None:
        base = code_grammar(view, product.has_stack)
    elif view.code.grammar:
        # The guard would not shut out the paths of `base` that the code's grammar lacks.
        raise NotApplicableError("the family is given by a grammar, not as lattice paths")
    return intersect(base, SOURCE, CounterReader(product), limits)


def code_grammar(view: CodedFamily, stacked: bool) -> Grammar:
    """The grammar of the paths of a family's code, before any condition."""
    limits = view.family.limits
    step_grammar = view.code.grammar
    if step_grammar is None:
        return path_grammar(view.paths, limits, stacked)

    def drafts(nonterminal: int) -> Iterator[ProductionDraft[int]]:
        for right_side in step_grammar.productions[nonterminal]:
            children = tuple(symbol for symbol in right_side if isinstance(symbol, int))
            slots = count()
            spelling = (next(slots) if isinstance(symbol, int) else symbol for symbol in right_side)
            yield ProductionDraft(tuple(spelling), children)

    return build_grammar(0, drafts, limits)
