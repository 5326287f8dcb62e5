"""The classical patterns that the restrictions of a family of permutations forbid."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from patlang.objects.families.kind import Condition
from patlang.objects.patterns.order_pattern import OrderPattern, standardise
from patlang.objects.reading.spellings import Word
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.statistic import ONE
from patlang.objects.statistics.term import PatternTerm, Term
from patlang.support.comparisons import RELATIONS

# Some permutations, each to be avoided as a classical pattern.
Basis = frozenset[Word]


def basis_of(conditions: Iterable[Condition]) -> Basis:
    """Classical patterns that every permutation avoids which meets the conditions."""
    return frozenset(
        term.pattern.letters
        for condition in conditions
        for term in _forbidden_terms(condition)
        if isinstance(term, OrderPatternCount) and _is_avoided_as_classical(term.pattern)
    )


def forces_avoidance(basis: Basis, pattern: Word) -> bool:
    """Whether each permutation that avoids the basis avoids this classical pattern too."""
    return any(contains(pattern, smaller) for smaller in basis)


def follows_from(basis: Basis, condition: Condition) -> bool:
    """Whether the condition can be seen to hold on each permutation that avoids the basis."""
    forbidden = _forbidden_terms(condition)
    return bool(forbidden) and all(
        isinstance(term, OrderPatternCount) and forces_avoidance(basis, term.pattern.letters)
        for term in forbidden
    )


def contains(word: Word, pattern: Word) -> bool:
    """Whether a short word has an occurrence of a classical pattern."""
    return any(standardise(letters) == pattern for letters in combinations(word, len(pattern)))


def _forbidden_terms(condition: Condition) -> list[Term]:
    """The patterns of a condition that says just that none of them occurs. Any other has none."""
    constant = sum(number for number, term in condition.terms if term == ONE)
    summands = [(number, term) for number, term in condition.terms if term != ONE]
    if not all(isinstance(term, PatternTerm) for _, term in summands):
        return []
    if len({number > 0 for number, _ in summands}) != 1:
        return []
    # Each occurrence moves the value the same way. So the condition must hold without any, and
    # fail from the least move on: there, where the value passes 0, and far beyond.
    least_move = min((number for number, _ in summands), key=abs)
    nearest = constant + least_move
    holds = RELATIONS[condition.relation]
    can_pass_zero = nearest * least_move < 0
    failing_values = [nearest, least_move, *([0] if can_pass_zero else [])]
    if not holds(constant, 0) or any(holds(value, 0) for value in failing_values):
        return []
    return [term for _, term in summands]


def _is_avoided_as_classical(pattern: OrderPattern) -> bool:
    """Whether a permutation that avoids the pattern also avoids it with a dash at every place.

    That is so for 12, and for 13-2: on the way from the 1 of 1-3-2 to its 3, some ascent passes
    the value of the 2. The same goes for their symmetries.
    """
    letters = pattern.letters
    if len(set(letters)) < len(letters):
        return False
    adjacent = [block for block in pattern.blocks if len(block) > 1]
    if not adjacent or len(letters) == 2:
        return True
    return len(letters) == 3 and adjacent in ([(1, 3)], [(3, 1)])
