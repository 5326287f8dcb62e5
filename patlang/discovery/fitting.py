"""Finding a right side for a statistic: fit one, test it, and fit again with what refuted it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import count, islice, takewhile

from patlang.discovery.confirming import IdentityTester, combine_statistics
from patlang.discovery.linear import SystemOutcome, solve_system
from patlang.discovery.pool import CandidatePool, build_pool
from patlang.discovery.sparse import Combination, SparseSearch
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.results.findings import Finding, Findings
from patlang.support.errors import PatlangError

# An identity may fail below this size, so no smaller object is fitted.
LEAST_FITTED_N = 4
# The first fit is to about so many objects.
FITTED_OBJECTS = 2_500

# The sparse search goes up to so many terms, and gives so many fits with each number of them.
_MOST_SPARSE_TERMS = 7
_FITS_PER_LENGTH = 40
# Up to so many terms, it misses nothing.
_EXHAUSTIVE_TERMS = 2
# A round ends when so many counterexamples have joined the data. The next one fits afresh.
_COUNTEREXAMPLES_PER_ROUND = 4
_MOST_ROUNDS = 12
# What a minus sign adds to the cost of a right side, in the units of a candidate's cost.
_MINUS_COST = 2


def find_right_sides(
    target: LinearStatistic,
    user_candidates: Sequence[LinearStatistic],
    length: int | None,
    most_answers: int,
    tester: IdentityTester,
    first_pool: CandidatePool | None = None,
) -> Findings:
    """Up to `most_answers` confirmed identities `target = ...`, the shortest first.

    Their terms are among `user_candidates` and, if there is a `length`, the templates up to it.
    `first_pool` is the pool of these on the data as they are now, if that is known already.
    """
    data = tester.data
    if not data.points:
        fix = "choose a family that has objects of small sizes"
        raise PatlangError(f"{data.setting.family} has no object to fit an identity to", fix)
    findings: dict[str, Finding] = {}  # by the text of the claim

    def is_worth_trying(term_count: int) -> bool:
        """Whether more answers are wanted. One may have one term more than the best so far."""
        return len(findings) < most_answers and all(
            term_count <= len(finding.terms) + 1 for finding in findings.values()
        )

    for round_number in range(_MOST_ROUNDS):
        fitted_count = len(data.points)
        if round_number == 0 and first_pool is not None:
            pool = first_pool
        else:
            pool = build_pool(data, user_candidates, length, target)
        target_values = data.values_of(target)
        # Solving the whole system is slow, so it is done at most once, and only if needed.
        solve_whole = cache(partial(_solve_with_pool, pool, target_values))
        for right in _fitted_right_sides(pool, target_values, solve_whole, is_worth_trying):
            if not _is_restatement(target, right):
                finding = tester.confirm(target, right, right, LEAST_FITTED_N)
                if finding:
                    findings[finding.claim] = finding
            counterexample_count = len(data.points) - fitted_count
            if len(findings) >= most_answers or counterexample_count >= _COUNTEREXAMPLES_PER_ROUND:
                break
        if len(findings) >= most_answers or len(data.points) == fitted_count:
            break

    among = f"among these {pool.candidate_count:,} candidates"
    if findings:
        answers = sorted(findings.values(), key=lambda finding: len(finding.terms))
        return Findings(answers, pool.candidate_count, False, f"Found {among}; the shortest first.")
    is_certain = solve_whole().is_impossible
    if is_certain:
        why = (
            "This is certain: "
            f"the linear system for n >= {LEAST_FITTED_N} has no solution in integers."
        )
    else:
        why = "The search ran out, so there may be one."
    return Findings((), pool.candidate_count, is_certain, f"For {target}: none {among}. {why}")


def _solve_with_pool(pool: CandidatePool, target_values: Array) -> SystemOutcome:
    return solve_system(pool.values, target_values, pool.echelon)


def _is_restatement(target: LinearStatistic, right: LinearStatistic) -> bool:
    """Whether a right side is just the target's own terms again."""
    return not any((target - right).layers.values()) and bool(right.terms)


def _fitted_right_sides(
    pool: CandidatePool,
    target_values: Array,
    solve_whole: Callable[[], SystemOutcome],
    is_worth_trying: Callable[[int], bool],
) -> Iterator[LinearStatistic]:
    """Right sides that are true of the data: the fewest terms first, and then the simplest."""
    if not target_values.any():
        yield LinearStatistic(())
        return
    search = SparseSearch(pool.values, target_values, pool.points)
    for term_count in takewhile(is_worth_trying, count(1)):
        # The whole system may give a fit that the sparse search misses, or cannot reach.
        whole_fit: Combination = {}
        if term_count > _EXHAUSTIVE_TERMS:
            outcome = solve_whole()
            if outcome.is_impossible:
                return
            if outcome.combination is not None:
                whole_fit = outcome.combination
        if term_count > max(_MOST_SPARSE_TERMS, len(whole_fit)):
            return
        fits: list[Combination] = []
        if term_count <= _MOST_SPARSE_TERMS:
            fits += islice(search.with_terms(term_count), _FITS_PER_LENGTH)
        if len(whole_fit) == term_count and whole_fit not in fits:
            fits.append(whole_fit)
        yield from _as_statistics(pool, fits)


def _as_statistics(pool: CandidatePool, fits: list[Combination]) -> Iterator[LinearStatistic]:
    """The combinations of rows as statistics, the simplest first.

    A row may stand for several candidates. A lone term is given in all those ways, and a sum only
    with the simplest candidate of each row.
    """

    def cost(fit: Combination) -> int:
        return sum(
            pool.costs[row] + abs(coefficient) + (_MINUS_COST if coefficient < 0 else 0)
            for row, coefficient in fit.items()
        )

    for fit in sorted(fits, key=cost):
        first_row = min(fit)
        choice_count = len(pool.equivalents[first_row]) if len(fit) == 1 else 1
        for choice in range(choice_count):
            candidates = {row: pool.candidate(row, choice) for row in sorted(fit)}
            multiples = [(fit[row], candidate) for row, candidate in candidates.items()]
            yield combine_statistics(multiples, candidates[first_row].on_words)
