"""The grammar of a map that a transducer computes, from the grammar of the paths that it reads."""

from __future__ import annotations

from typing import NamedTuple

from patlang.methods.grammars.grammar import (
    SOURCE,
    TOO_LARGE,
    Grammar,
    Production,
    ProductionDraft,
    Spelling,
    build_grammar,
)
from patlang.objects.maps.map import Transducer
from patlang.support.limits import Limits
from patlang.support.meter import Meter


class _Triple(NamedTuple):
    """A new nonterminal: an old one, with the steps that are held back before it and after it."""

    nonterminal: int
    held_before: str
    held_after: str


# A production of the new grammar. None is its start.
_TripleDraft = ProductionDraft[_Triple | None]
# For each nonterminal and the steps held before it: its productions, by the steps held after it.
_ProductionTable = dict[tuple[int, str], dict[str, list[_TripleDraft]]]


class _PartialRun(NamedTuple):
    """A run of the transducer on the beginning of a production."""

    held: str
    children: tuple[_Triple, ...]
    image: Spelling


def transducer_grammar(grammar: Grammar, transducer: Transducer, limits: Limits) -> Grammar:
    """The paths that the transducer reads to the end, each with what it writes as the image.

    This is the triple construction. A production must spell its children in their order.
    """
    table = _productions_of_triples(grammar, transducer, limits)

    def drafts(triple: _Triple | None) -> list[_TripleDraft]:
        if triple is not None:
            return table[triple.nonterminal, triple.held_before][triple.held_after]
        # After the whole path, the transducer writes what it makes of the steps that it holds.
        endings: list[_TripleDraft] = []
        for held in table[0, ""]:
            if last_move := transducer(held, None):
                endings.append(
                    ProductionDraft((0,), (_Triple(0, "", held),), (0, *last_move.output))
                )
        return endings

    return build_grammar(None, drafts, limits)


def _productions_of_triples(
    grammar: Grammar, transducer: Transducer, limits: Limits
) -> _ProductionTable:
    """The productions of each triple that is met from the start, in rounds until none is new."""
    table: _ProductionTable = {(0, ""): {}}
    meter = Meter(limits, "proof", TOO_LARGE)
    previous_size = -1
    while True:
        size = len(table) + sum(map(len, table.values()))
        if size <= previous_size:
            return table
        previous_size = size
        for head, held in reversed(list(table)):
            by_held_after: dict[str, list[_TripleDraft]] = {}
            for production in grammar.rows[head]:
                for run in _runs_on(production, held, transducer, table):
                    draft: _TripleDraft = ProductionDraft(
                        production.sides[SOURCE], run.children, run.image
                    )
                    by_held_after.setdefault(run.held, []).append(draft)
            table[head, held] = by_held_after
            meter.spend(1 + sum(map(len, by_held_after.values())))


def _runs_on(
    production: Production, held: str, transducer: Transducer, table: _ProductionTable
) -> list[_PartialRun]:
    """The runs on a whole production that the table knows of. It gains the children met."""
    runs = [_PartialRun(held, (), ())]
    for symbol in production.sides[SOURCE]:
        longer_runs = []
        for run in runs:
            if isinstance(symbol, str):
                if move := transducer(run.held, symbol):
                    image = (*run.image, *move.output)
                    longer_runs.append(_PartialRun(move.held, run.children, image))
                continue
            child = production.children[symbol]
            for held_after in table.setdefault((child, run.held), {}):
                children = (*run.children, _Triple(child, run.held, held_after))
                longer_runs.append(_PartialRun(held_after, children, (*run.image, symbol)))
        runs = longer_runs
    return runs
