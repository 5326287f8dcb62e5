"""The built-in families that are proved to have as many objects of each size as the subject."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from patlang.notation.prelude import prelude
from patlang.notation.scope import FAMILY
from patlang.objects.families.coding import coded_family
from patlang.output.results.survey import SameCounts
from patlang.output.results.verdict import PROVED
from patlang.support.errors import PatlangError
from patlang.surveys.subject import Subject

# The size n of the subject is compared with these sizes n + shift of a built-in family.
_SHIFTS = (0, 1, -1, 2, -2, 3, -3)
# The counts are compared up to this size before a proof is tried.
_LAST_SIZE = 12


def find_same_counts(subject: Subject) -> list[SameCounts]:
    """For each built-in family with the same counts, the least shift of size that makes it so."""
    counts = _counts(subject, _LAST_SIZE)
    if not any(counts):
        return []
    matches = []
    for name in prelude(subject.limits).names(FAMILY):
        if name == subject.on or not subject.scope.is_built_in(FAMILY, name):
            continue
        their_counts = _counts(replace(subject, on=name), _LAST_SIZE + max(_SHIFTS))
        for shift in _SHIFTS:
            match = _proved_match(subject, counts, name, their_counts, shift)
            if match:
                matches.append(match)
                break
    return matches


def _counts(subject: Subject, last_size: int) -> list[int | None]:
    """The first counts of a family about which they could be proved; or else an empty list."""
    with suppress(PatlangError):
        if not subject.family.has_k:
            coded_family(subject.family)
            table = subject.first_terms(None, "distribution", last_size)
            if table is not None and len(table.rows) > last_size:
                return [row.value for row in table.rows]
    return []


def _proved_match(
    subject: Subject,
    counts: list[int | None],
    name: str,
    their_counts: list[int | None],
    shift: int,
) -> SameCounts | None:
    """The proof that the size n of the subject has as many objects as their size n + `shift`.

    The range leaves out the sizes that would be negative for them. It also leaves out n = 0 if
    only that differs, since authors disagree on whether there is an empty object.
    """
    if not their_counts:
        return None
    first = max(0, -shift)
    if first == 0 and counts[0] != their_counts[shift]:
        first = 1
    if any(counts[n] != their_counts[n + shift] for n in range(first, len(counts))):
        return None
    description = name
    if shift:
        description += f" size n {'+' if shift > 0 else '-'} {abs(shift)}"
    if first:
        description += f" for n >= {first}"
    verdict = subject.judge(f"equinumerous {subject.on} and {description}")
    return SameCounts(description, verdict) if verdict.verdict == PROVED else None
