"""What a check of numbers leaves untested. One that could not have failed is no pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.breakpoints import find_breakpoints
from patlang.methods.claim import Claim, Sides, SizeRange, integer_value
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.blind_spots import find_blind_spots, sizes_that_show
from patlang.methods.verdicts.outcomes import advice_to_raise_bounds, checked, refuted, undecided
from patlang.methods.verdicts.vacuity import some_admitted_sizes
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import CHECKED, Counterexample, Verdict
from patlang.support.errors import LimitError, PatlangError, shorten

# A range that has an n so far past those tested is taken to be endless.
_ENDLESS_DISTANCE = 1200

# Tests the claim at further sizes, and gives its first failure there.
Retest = Callable[[Sequence[Size]], Counterexample | None]


def checked_if_covered(
    claim: Claim,
    sides: Sides,
    sizes: Sequence[Size],
    objects: int | None,
    reason: str,
    workers: Workers,
    unreached: Sequence[f.Bracket] = (),
    retest: Retest | None = None,
) -> Verdict:
    """The verdict on a claim that passed its tests at `sizes`; `reason` says why it is not proved.

    It is `checked`, unless a part of the claim played no role at these sizes and would at later
    ones: a blind spot of the `sides`, or one of the `unreached` brackets. Where those later sizes
    are cheap, the claim is tested there by `retest`, and otherwise it is undecided. Under a bound
    of the user's own it is not retested: it is still checked, and the reason names that part.
    """
    verdict = checked(claim, sizes, objects, reason)
    if verdict.verdict != CHECKED or (not unreached and is_whole_range(claim.range, sizes)):
        return verdict
    user_set_bound = workers.options.up_to is not None
    gaps = [f"{shorten(f.spell(bracket))} changes only at a later size" for bracket in unreached]
    retested: list[Size] = []
    for spot in find_blind_spots(sides, sizes, workers):
        seen_at_n: set[int] = set()
        if retest and not user_set_bound and not gaps:
            with suppress(LimitError):
                for size in sizes_that_show(spot, sides, claim.range, sizes, workers):
                    if size not in retested:
                        if counterexample := retest([size]):
                            return refuted(claim, counterexample)
                        retested.append(size)
                    seen_at_n.add(size.n)
        if len(seen_at_n) < spot.sizes_lacking:
            gaps.append(spot.description)
    if not gaps:
        if retested:
            reason += f"; it was also tested at {' and at '.join(map(str, retested))}"
        return replace(verdict, reason=reason)
    if user_set_bound:
        return replace(verdict, reason=f"{reason}; {gaps[0]}")
    cause = f"it holds for n <= {verdict.up_to}, but {gaps[0]}; it is not proved, as {reason}"
    return undecided(claim, PatlangError(cause, advice_to_raise_bounds(claim)))


def is_whole_range(range_: SizeRange, sizes: Sequence[Size]) -> bool:
    """Whether the range has no other sizes, so that nothing is left to test."""
    last = sizes[-1]
    if range_.admits(last._replace(n=last.n + _ENDLESS_DISTANCE)):
        return False
    has_k = any(size.k for size in sizes)
    tested = set(sizes)
    return all(size in tested for size in some_admitted_sizes(range_, has_k))


def late_sizes(formula: f.Formula, range_: SizeRange, last: Size) -> list[Size]:
    """The sizes of the range past `last` at which a formula may change its form."""
    limits = range_.limits
    fixed_k = range_.fixed_k if last.k else None
    if fixed_k:
        formula = f.substitute(formula, {"k": fixed_k})
    point = dict.fromkeys(f.variables(formula), 0) | {"n": last.n, "k": last.k or 0}
    late_ns = [n for n in find_breakpoints(formula, "n", point, limits) if n > last.n]
    sizes = [last._replace(n=n) for n in late_ns]
    if last.k:
        for n in [last.n, *late_ns]:
            least_k = 1 if n > last.n else last.k + 1
            edges_in_k = find_breakpoints(formula, "k", point | {"n": n}, limits)
            sizes += [Size(n, k) for k in edges_in_k if k >= least_k]
    if fixed_k:
        sizes = [Size(size.n, integer_value(fixed_k, size, limits) or 1) for size in sizes]
    return sorted(filter(range_.admits, set(sizes) - {last}))


def late_brackets(formula: f.Formula, range_: SizeRange, last: Size) -> list[f.Bracket]:
    """The brackets in n alone or in k alone that still change past the size `last`."""
    return [
        part
        for part in f.walk(formula)
        if isinstance(part, f.Bracket)
        and f.variables(part) in ({"n"}, {"k"})
        and len(late_sizes(part, range_, last)) > 1
    ]
