"""A basis of all the linear relations among some statistics.

The relations on the data include the true ones. Once each relation of a basis for the former is
proved, the two spaces are the same, and so the basis is complete.
"""

from __future__ import annotations

from collections.abc import Sequence

from patlang.discovery.linear import kernel
from patlang.discovery.sparse import Combination
from patlang.discovery.trial import Trial, total
from patlang.objects.statistics.statistic import Linear
from patlang.output.results.findings import Finding, Findings
from patlang.support.errors import PatlangError
from patlang.support.meter import staged


def relations(statistics: Sequence[Linear], trial: Trial) -> Findings:
    data = trial.data
    known: dict[tuple[tuple[int, int], ...], Finding | None] = {}
    while True:
        fitted = len(data.rows)
        basis = sorted(map(_normal, kernel(data.matrix(statistics))), key=_difficulty)
        for relation in staged("relations", basis):
            if not known.get(relation):
                known[relation] = _confirmed([(c, statistics[i]) for i, c in relation], trial)
        found = [finding for relation in basis if (finding := known[relation])]
        if len(found) == len(basis):
            return Findings(found, len(statistics), True, _summary(found, statistics, trial))
        if len(data.rows) == fitted:
            fix = "choose a family that has objects of small sizes"
            raise PatlangError(f"{data.setting.family} has no object to test a relation on", fix)


def _summary(found: list[Finding], statistics: Sequence[Linear], trial: Trial) -> str:
    among = f"among these {len(statistics):,} statistics on {trial.data.setting.family}"
    if not found:
        return f"There is no relation {among}."
    return f"{len(found)} independent relation{'s' * (len(found) > 1)} {among}; all others follow."


def _normal(relation: Combination) -> tuple[tuple[int, int], ...]:
    """The sign that puts fewer terms on the left; or, if that is a tie, the first statistic."""
    balance = sum(1 if c < 0 else -1 for c in relation.values()) or relation[min(relation)]
    return tuple((i, c if balance > 0 else -c) for i, c in sorted(relation.items()))


def _difficulty(relation: tuple[tuple[int, int], ...]) -> tuple[int, list[int]]:
    return len(relation), [i for i, _ in relation]


def _confirmed(terms: list[tuple[int, Linear]], trial: Trial) -> Finding | None:
    on_words = terms[0][1].on_words
    left = total([(c, own) for c, own in terms if c > 0], on_words)
    right = total([(-c, own) for c, own in terms if c < 0], on_words)
    sides = (left, right) if left.terms else (right, left)
    return trial.confirmed(*sides, sides[0] - sides[1], 0)
