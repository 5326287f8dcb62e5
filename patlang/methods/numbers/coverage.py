"""What a check of numbers leaves untested. One that could not have failed is no pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.edges import edges
from patlang.methods.claim import Claim, Range, Sides, value_at
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.blind_spots import blind_spots, sizes_that_show
from patlang.methods.verdicts.outcomes import checked, refuted, undecided, wider_bounds
from patlang.methods.verdicts.vacuity import admitted
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import CHECKED, Counterexample, Verdict
from patlang.support.errors import LimitError, PatlangError, shorten

# A range that has an n so far past those tested is taken to be endless.
_FAR = 1200

# Tests the claim at further sizes, and gives its first failure there.
Retest = Callable[[Sequence[Size]], Counterexample | None]


def checked_numbers(
    claim: Claim,
    sides: Sides,
    sizes: Sequence[Size],
    objects: int | None,
    reason: str,
    workers: Workers,
    unreached: Sequence[f.Bracket] = (),
    retest: Retest | None = None,
) -> Verdict:
    """`checked`, unless a part of the claim played no role at these sizes and would at later ones.

    Where those are cheap, the claim is tested there too. Under a bound of the user's own it is
    not: it is still checked, and the reason names that part.
    """
    verdict = checked(claim, sizes, objects, reason)
    if verdict.verdict != CHECKED or (not unreached and is_whole_range(claim.range, sizes)):
        return verdict
    gaps = [f"{shorten(f.spell(own))} changes only at a later size" for own in unreached]
    further: list[Size] = []
    for spot in blind_spots(sides, sizes, workers):
        seen_at = set[int]()
        if retest and workers.options.up_to is None and not gaps:
            with suppress(LimitError):
                for size in sizes_that_show(spot, sides, claim.range, sizes, workers):
                    if size not in further and (found := retest([size])):
                        return refuted(claim, found)
                    further += [size] * (size not in further)
                    seen_at.add(size.n)
        if len(seen_at) < spot.sizes_lacking:
            gaps.append(spot.description)
    if not gaps:
        also = f"; it was also tested at {' and at '.join(map(str, further))}" * bool(further)
        return replace(verdict, reason=reason + also)
    if workers.options.up_to is not None:
        return replace(verdict, reason=f"{reason}; {gaps[0]}")
    cause = f"it holds for n <= {verdict.up_to}, but {gaps[0]}; it is not proved, as {reason}"
    return undecided(claim, PatlangError(cause, wider_bounds(claim)))


def is_whole_range(range_: Range, sizes: Sequence[Size]) -> bool:
    """Whether the range has no other sizes, so that nothing is left to test."""
    endless = range_.admits(sizes[-1]._replace(n=sizes[-1].n + _FAR))
    has_k = any(size.k for size in sizes)
    return not endless and all(map(set(sizes).__contains__, admitted(range_, has_k)))


def late_sizes(formula: f.Formula, range_: Range, last: Size) -> list[Size]:
    """The sizes of the range past `last` at which a formula may change its form."""
    if last.k and range_.fixed_k:
        formula = f.substitute(formula, {"k": range_.fixed_k})
    at = dict.fromkeys(f.variables(formula), 0) | {"n": last.n, "k": last.k or 0}
    late = [n for n in edges(formula, "n", at, range_.limits) if n > last.n]
    found = [last._replace(n=n) for n in late]
    for n in [last.n, *late] if last.k else ():
        least = 1 if n > last.n else at["k"] + 1
        ks = edges(formula, "k", at | {"n": n}, range_.limits)
        found += [Size(n, k) for k in ks if k >= least]
    if last.k and (fixed := range_.fixed_k):
        found = [Size(own.n, value_at(fixed, own, range_.limits) or 1) for own in found]
    return sorted(filter(range_.admits, set(found) - {last}))


def late_brackets(formula: f.Formula, range_: Range, last: Size) -> list[f.Bracket]:
    """The brackets in n or in k that have not done changing by `last`."""
    brackets = (part for part in f.walk(formula) if isinstance(part, f.Bracket))
    alone = (own for own in brackets if f.variables(own) in ({"n"}, {"k"}))
    return [own for own in alone if len(late_sizes(own, range_, last)) > 1]
