"""The family that is surveyed, and the questions that can be put about it."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from patlang.api.checking import check
from patlang.api.context import DefinitionSource, family_named, scope_of
from patlang.api.tabulating import generating_function, table
from patlang.notation.scope import Scope
from patlang.objects.families.family import Family
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.survey import Series
from patlang.output.results.table import Table
from patlang.output.results.verdict import PROVED, UNDECIDED, Verdict
from patlang.support.errors import PatlangError, PatlangWarning
from patlang.support.limits import Limits

# The last size whose terms are shown, for a sequence and for a triangle.
_LAST_TERM = 14
_LAST_ROW = 8
# A first look at a table lists at most so many objects, and stops at a smaller size if need be.
_OBJECTS_FOR_FIRST_TERMS = 300_000


@dataclass(frozen=True)
class Subject:
    """A family, given as the text `on`, with the definitions and the limits of the survey.

    It can be sent to another process, which reads the definitions again. Its questions give no
    warnings, since those about the user's text were given when that was first read. None of them
    raises an error either, so that one hard question costs only its own answer.
    """

    on: str
    sources: tuple[DefinitionSource, ...]
    limits: Limits

    def __reduce__(self) -> tuple[Any, ...]:
        return _shared_subject, (self.on, self.sources, self.limits)

    @cached_property
    def scope(self) -> Scope:
        with without_warnings():
            return scope_of(self.sources, self.limits)

    @cached_property
    def family(self) -> Family:
        with without_warnings():
            return family_named(self.on, self.scope)

    def judge(self, claim: str) -> Verdict:
        """The verdict on a claim. It is undecided if the claim cannot be judged at all."""
        try:
            with without_warnings():
                return check(claim, definitions=self.scope)
        except PatlangError as error:
            return Verdict(None, claim, UNDECIDED, reason=error.cause)

    def series(self, pattern: str | None, kind: str = "distribution") -> Series:
        """The generating function of a pattern, or of the family itself, with its first terms."""
        try:
            with without_warnings():
                function = generating_function(pattern, self.on, kind=kind, definitions=self.scope)
        except PatlangError as error:
            title = f"{kind} of {pattern}" if pattern else "number of objects"
            function = GeneratingFunction(
                f"{title} on {self.family}", ("x",), "unknown", {}, 0, reason=error.cause
            )
        is_triangle = pattern is not None and kind == "distribution"
        last_size = _LAST_ROW if is_triangle else _LAST_TERM
        if function.status != PROVED:
            # The objects may have to be listed.
            last_size = min(last_size, _LAST_ROW)
        return Series(function, self.first_terms(pattern, kind, last_size))

    def first_terms(self, pattern: str | None, kind: str, last_size: int) -> Table | None:
        """The table up to `last_size`, or as far as is cheap. Words have k = n in it."""
        k = "n" if self.family.has_k else None
        for up_to in range(last_size, 0, -2):
            with suppress(PatlangError), without_warnings():
                scope = self._for_first_terms.scope
                return table(pattern, self.on, up_to=up_to, k=k, kind=kind, definitions=scope)
        return None

    @cached_property
    def _for_first_terms(self) -> Subject:
        """The same subject, with a low limit on the objects that may be listed."""
        objects = min(self.limits.objects, _OBJECTS_FOR_FIRST_TERMS)
        return replace(self, limits=replace(self.limits, objects=objects))


@lru_cache(maxsize=1)
def _shared_subject(on: str, sources: tuple[DefinitionSource, ...], limits: Limits) -> Subject:
    """The subject that the tasks of one process share, with all that is remembered of its maps."""
    return Subject(on, sources, limits)


@contextmanager
def without_warnings() -> Iterator[None]:
    """A block in which patlang gives no warnings."""
    with warnings.catch_warnings(action="ignore", category=PatlangWarning):
        yield
