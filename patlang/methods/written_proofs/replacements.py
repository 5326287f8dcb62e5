"""Why a map that replaces words is undone by replacing them back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from patlang.methods.proofs.well_defined import why_ill_defined
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.path_sets import all_meet, avoiding
from patlang.objects.families.family import Family
from patlang.objects.maps.replace_map import ReplaceMap, Replacement
from patlang.objects.patterns import pattern as p
from patlang.support.errors import PatlangError


class ByPrefixCodes(NamedTuple):
    """No old word begins another, and no new word does. So a path has only one cutting."""

    replacements: Sequence[Replacement]


class ByDisjointWords(NamedTuple):
    """Only these words change. The old ones never overlap in the source, nor the new ones in the
    target. No other new word occurs in the source, and no other old word in the target.
    """

    replacements: Sequence[Replacement]


def explain_replacement(
    map_: ReplaceMap, source: Family, target: Family
) -> ByPrefixCodes | ByDisjointWords:
    """Why a map that takes `source` into `target` is a bijection. It gives up if that is not plain.

    In either case, the replacements read backwards are proved to take `target` into `source`.
    """
    olds = [old for old, _ in map_.replacements]
    news = [new for _, new in map_.replacements]
    changed = [pair for pair in map_.replacements if pair.old != pair.new]
    kept = [pair for pair in map_.replacements if pair.old == pair.new]
    argument: ByPrefixCodes | ByDisjointWords | None = None
    if all(news) and _is_prefix_code(olds) and _is_prefix_code(news):
        argument = ByPrefixCodes(map_.replacements)
    elif all(news) and all(len(pair.old) == 1 for pair in kept):
        # A step that is kept must not be tried before a word that begins with it.
        is_hidden = any(
            pair.old.startswith(earlier)
            for place, pair in enumerate(map_.replacements)
            for earlier in olds[:place]
        )
        if not is_hidden and _stand_apart(changed, source, target):
            argument = ByDisjointWords(changed)
    if argument is not None:
        backwards = tuple(Replacement(new, old) for old, new in [*changed, *kept])
        try:
            if not why_ill_defined(ReplaceMap("the inverse", target, source, backwards)):
                return argument
        except PatlangError:
            pass  # They are not the inverse.
    raise no_short_proof(f"the words that {map_.name} replaces can overlap")


def _is_prefix_code(words: Sequence[str]) -> bool:
    return not any(longer.startswith(word) for word, longer in permutations(words, 2))


def _stand_apart(changed: Sequence[Replacement], source: Family, target: Family) -> bool:
    """Whether all holds that `ByDisjointWords` says."""
    olds = [old for old, _ in changed]
    news = [new for _, new in changed]
    for words, others, family in ((olds, news, source), (news, olds, target)):
        absent = [*_overlaps(words), *(word for word in others if word not in words)]
        steps = {step.name for step in family.steps or ()}
        patterns = [p.concatenate(*map(p.Steps, word)) for word in absent if set(word) <= steps]
        if len(set(words)) < len(words) or not all_meet(family, map(avoiding, patterns)):
            return False
    return True


def _overlaps(words: Sequence[str]) -> Iterator[str]:
    """Each factor that is made of two occurrences of the words which share a step."""
    for first, second in product(words, repeat=2):
        if second != first and second in first:
            yield first
        for shared in range(1, min(len(first), len(second))):
            if first.endswith(second[:shared]):
                yield first + second[shared:]
