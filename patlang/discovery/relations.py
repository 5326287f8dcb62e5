"""A basis of all the linear relations among some statistics.

The relations on the data include the true ones. Once each relation of a basis for the former is
proved, the two spaces are the same, and so the basis is complete.
"""

from __future__ import annotations

from collections.abc import Sequence

from patlang.discovery.confirming import IdentityTester, combine_statistics
from patlang.discovery.linear import integer_kernel
from patlang.discovery.sparse import Combination
from patlang.objects.families.family import Family
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.results.findings import Finding, Findings
from patlang.support.errors import PatlangError
from patlang.support.meter import iterate_as_stage

# A sum that is 0, as pairs of the place of a statistic and its coefficient, in order of place.
_Relation = tuple[tuple[int, int], ...]


def find_relations(statistics: Sequence[LinearStatistic], tester: IdentityTester) -> Findings:
    """A basis of the relations. It is fitted again, with the counterexamples, until all hold."""
    data = tester.data
    family = data.setting.family
    confirmed: dict[_Relation, Finding] = {}
    while True:
        fitted_count = len(data.points)
        kernel = integer_kernel(data.value_matrix(statistics))
        basis = sorted(map(_with_normal_sign, kernel), key=_shortest_and_earliest)
        for relation in iterate_as_stage("relations", basis):
            if relation not in confirmed:
                finding = _confirm_relation(relation, statistics, tester)
                if finding:
                    confirmed[relation] = finding
                elif not data.points and _counts_patterns(relation, statistics):
                    break  # The family is too large for the prover, and each try is slow.
        if all(relation in confirmed for relation in basis):
            findings = [confirmed[relation] for relation in basis]
            summary = _summary(len(findings), len(statistics), family)
            return Findings(findings, len(statistics), True, summary)
        if len(data.points) == fitted_count:
            fix = "choose a family that has objects of small sizes"
            cause = f"{family} has no object to test a relation on, among the sizes within reach"
            raise PatlangError(cause, fix)


def _counts_patterns(relation: _Relation, statistics: Sequence[LinearStatistic]) -> bool:
    """Whether the relation is among counts of patterns in a path, and nothing else."""
    terms = (term for place, _ in relation for _, term in statistics[place].flat)
    return all(isinstance(term, FactorCount) for term in terms)


def _with_normal_sign(combination: Combination) -> _Relation:
    """The relation with the sign that makes fewer terms positive; or, in a tie, the first one.

    The positive terms will be the left side.
    """
    negative_count = sum(coefficient < 0 for coefficient in combination.values())
    positive_count = len(combination) - negative_count
    if positive_count == negative_count:
        sign = 1 if combination[min(combination)] > 0 else -1
    else:
        sign = 1 if positive_count < negative_count else -1
    return tuple((place, sign * coefficient) for place, coefficient in sorted(combination.items()))


def _shortest_and_earliest(relation: _Relation) -> tuple[int, list[int]]:
    """The key by which relations are listed."""
    return len(relation), [place for place, _ in relation]


def _confirm_relation(
    relation: _Relation, statistics: Sequence[LinearStatistic], tester: IdentityTester
) -> Finding | None:
    """The finding that a relation holds for all n, as an identity without minus signs."""
    added = []
    subtracted = []
    for place, coefficient in relation:
        if coefficient > 0:
            added.append((coefficient, statistics[place]))
        else:
            subtracted.append((-coefficient, statistics[place]))
    first_place, _ = relation[0]
    on_words = statistics[first_place].on_words
    left = combine_statistics(added, on_words)
    right = combine_statistics(subtracted, on_words)
    if not left.terms:
        left, right = right, left
    return tester.confirm(left, right, left - right, latest_start=0)


def _summary(relation_count: int, statistic_count: int, family: Family) -> str:
    among = f"among these {statistic_count:,} statistics on {family}"
    if not relation_count:
        return f"There is no relation {among}."
    noun = "relation" if relation_count == 1 else "relations"
    return f"{relation_count} independent {noun} {among}; all others follow."
