"""Whether two chains of maps give each path the same image.

Write an image as the number that has a binary 1 for each of its steps, at a place that tells the
step and its position: step number s of m, at position i, is the bit m i + s. With the steps D and
U, the image UD is 2^1 + 2^2. A weighted tree automaton computes that number from the path's
derivation, and whether two such automata agree is decided by linear algebra (Seidl's method).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import partial

from patlang.methods.grammars.grammar import (
    VALUE,
    Grammar,
    K,
    Production,
    ProductionDraft,
    build_grammar,
)
from patlang.methods.grammars.multilinear import MultilinearStatistic, MultilinearTerm
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.pushdown import joint_parses
from patlang.methods.proofs.chains import trusted_maps, weigh_last_images
from patlang.methods.proofs.spans import least_nonzero
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.support.limits import Limits


class _SideOfMark(IntEnum):
    """Where the image of a nonterminal stands, relative to the one step that is marked."""

    BEFORE = 0
    AROUND = 1
    AFTER = 2


_PlacedNonterminal = tuple[int, _SideOfMark]


def least_disagreement(family: Family, chains: Sequence[Sequence[Map]]) -> str | None:
    """A smallest path on which two chains differ, or None. A chain may be empty."""
    view = coded_family(family)
    limits = family.limits
    targets = [chain[-1].target if chain else family for chain in chains]
    step_names = sorted({step.name for target in targets for step in target.steps or ()})
    base = family_grammar(view, [view.counter(())])
    mark = partial(_mark_one_step, step_names, limits)
    marked = [weigh_last_images(family, trusted_maps(chain), mark) for chain in chains]
    parsed = [joint_parses(base, grammar, view.paths.steps, limits) for grammar in marked]
    failure = least_nonzero(_difference_of_images(base, parsed), limits)
    return failure.path(limits) if failure else None


def _mark_one_step(step_names: list[str], limits: Limits, grammar: Grammar) -> Grammar:
    """A grammar with a derivation for each step of each image. Its value is that step's bit."""

    def draft(production: Production, mark: int) -> ProductionDraft[_PlacedNonterminal]:
        """The production with the mark in the symbol at this index of its image.

        An index that is just outside the image puts the mark before or after it all.
        """
        source, image = production.sides
        positions: dict[int, _SideOfMark] = {}
        bit = 0
        for index, symbol in enumerate(image[: mark + 1]):
            if isinstance(symbol, int):
                positions[symbol] = _SideOfMark.BEFORE if index < mark else _SideOfMark.AROUND
            elif index < mark:
                bit += len(step_names)
            else:
                bit += step_names.index(symbol)
        children = tuple(
            (child, positions.get(slot, _SideOfMark.AFTER))
            for slot, child in enumerate(production.children)
        )
        return ProductionDraft(source, children, image, (0, 0, bit))

    def drafts(name: _PlacedNonterminal) -> Iterator[ProductionDraft[_PlacedNonterminal]]:
        head, position = name
        for production in grammar.rows[head]:
            _, image = production.sides
            if position is _SideOfMark.BEFORE:
                yield draft(production, len(image))
            elif position is _SideOfMark.AFTER:
                yield draft(production, -1)
            else:
                for mark in range(len(image)):
                    yield draft(production, mark)

    start: _PlacedNonterminal = (0, _SideOfMark.AROUND)
    return build_grammar(start, drafts, limits)


def _difference_of_images(base: Grammar, parsed: list[Grammar]) -> MultilinearStatistic:
    """The first chain's number less the second's, as a statistic of the derivations of `base`.

    Each nonterminal of `parsed` is a coordinate: the sum of 2^value over its derivations. The even
    coordinates are the first chain's, and the odd ones the second's.
    """
    productions = [(head, production) for head, row in enumerate(base.rows) for production in row]
    forms: list[list[MultilinearTerm]] = [[] for _ in productions]
    difference: Counter[int] = Counter()
    for parity, grammar in enumerate(parsed):
        sign = 1 if parity == 0 else -1
        for head, row in enumerate(grammar.rows):
            for production in row:
                coefficient = 1 << production.weight[VALUE]
                children = tuple(2 * child + parity for child in production.children)
                # Only the productions of the new start refine none of `base`.
                base_number = production.weight[K]
                if base_number:
                    forms[base_number - 1].append(
                        MultilinearTerm(2 * head + parity, coefficient, children)
                    )
                else:
                    difference[children[0]] += sign * coefficient
    dimension = 2 * max(len(grammar.rows) for grammar in parsed)
    return MultilinearStatistic(productions, forms, dict(difference), dimension)
