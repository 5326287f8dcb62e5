"""A `let` is read only where it is used, so one that nothing uses is tried here."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from string import ascii_uppercase

from patlang.notation.scope import FAMILY, STATISTIC, Let, Scope
from patlang.notation.statements.read_families import family_from_text
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.paths import FREE_PATHS, Paths
from patlang.objects.patterns.alphabet import Step
from patlang.support.errors import PatlangError, PatlangWarning, warn_of


def note_faulty_lets(scope: Scope, used_on: Iterable[Family] | None = None) -> None:
    """Warn of each `let` of `scope` that has a meaning on no family.

    Without `used_on`, the families of the claims, any capital may turn out to be a step.
    """
    lets = [let for let in scope.local_definitions(STATISTIC) if isinstance(let, Let)]
    if not lets:
        return
    steps = FREE_PATHS.steps
    if used_on is None:
        letters = set("".join(let.expression.span.text for let in lets)) - set("UDFL")
        steps += tuple(Step(name, 0) for name in ascii_uppercase if name in letters)
    families = [
        *(used_on or ()),
        *(family.get() for family in scope.local_definitions(FAMILY)),
        Family("any family here", Paths(steps, (1,) * len(steps), None, None), (), scope.limits),
        family_from_text("words", scope),
    ]
    readers = [
        StatisticReader(scope, family, knows_k=True, numeric=True)
        for family in dict.fromkeys(families)
    ]
    for let in lets:
        if error := _why_unusable(let, readers):
            span = let.expression.span
            placed = PatlangError(f"this let cannot be used: {error.cause}", error.fix, span)
            warn_of(placed)


def _why_unusable(let: Let, readers: list[StatisticReader]) -> PatlangError | None:
    """The most telling error of a `let` that none of the readers can read; otherwise None."""
    errors = []
    for reader in readers:
        try:
            with warnings.catch_warnings(action="ignore", category=PatlangWarning):
                reader.read_linear(let.expression)
            return None
        except PatlangError as error:
            errors.append(error)
        except RecursionError:
            return None
    # A pattern of the other kind of object is not the fault that is looked for.
    telling = (error for error in errors if "is a pattern on words" not in error.cause)
    return next(telling, errors[0])
