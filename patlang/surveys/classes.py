"""The classes of equidistributed patterns, and what different classes share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from patlang.output.results.survey import Coincidence, PatternClass
from patlang.output.results.verdict import REFUTED, Verdict
from patlang.surveys.subject import Subject

Member = TypeVar("Member")

# Patterns are first compared on the sizes up to this.
_FIRST_SIZES = 7


class SortedPatterns(NamedTuple):
    """Some patterns, sorted into classes. `absent` has the verdict on each that never occurs."""

    classes: list[PatternClass]
    absent: dict[str, Verdict]


def group_by(members: Iterable[Member], key: Callable[[Member], Hashable]) -> list[list[Member]]:
    """The members in groups with the same key, in the order of their first members."""
    groups: dict[Hashable, list[Member]] = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return list(groups.values())


def early_distribution(subject: Subject, pattern: str) -> str:
    """The first rows of a pattern's distribution, as a key. Equidistributed ones share it."""
    rows = subject.first_terms(pattern, "distribution", _FIRST_SIZES)
    return pattern if rows is None else repr([row.counts for row in rows.rows])


def sort_patterns(subject: Subject, patterns: Sequence[str]) -> SortedPatterns:
    """The classes of some patterns whose distributions begin alike, each with its series."""
    absent = {}
    for pattern in patterns:
        verdict = subject.judge(f"{_as_side(pattern)} = 0 on {subject.on}")
        if verdict.verdict != REFUTED and not _occurs_early(subject, pattern):
            absent[pattern] = verdict
    occurring = [pattern for pattern in patterns if pattern not in absent]
    classes = [
        PatternClass(
            patterns=group.patterns,
            equidistributions=group.verdicts,
            distribution=subject.series(group.patterns[0]),
            popularity=subject.series(group.patterns[0], "popularity"),
            avoidance=subject.series(group.patterns[0], "avoidance"),
        )
        for group in _split(subject, occurring, "{} ~ {}")
    ]
    return SortedPatterns(classes, absent)


def candidates_to_coincide(classes: Sequence[PatternClass], kind: str) -> list[list[str]]:
    """Groups of classes whose "popularity" or "avoidance" begins alike, by their first patterns."""

    def beginning(pattern_class: PatternClass) -> Hashable:
        series = pattern_class.popularity if kind == "popularity" else pattern_class.avoidance
        if series.first_terms is None:
            return pattern_class.patterns
        return tuple(row.value for row in series.first_terms.rows[: _FIRST_SIZES + 1])

    groups = group_by(classes, beginning)
    return [[member.patterns[0] for member in group] for group in groups if len(group) > 1]


def find_coincidences(subject: Subject, patterns: Sequence[str], kind: str) -> list[Coincidence]:
    """The sets among these patterns that have the same "popularity" or "avoidance"."""
    groups = _split(subject, patterns, f"{kind}({{}}) = {kind}({{}})")
    return [group for group in groups if group.verdicts]


def _split(subject: Subject, patterns: Sequence[str], claim_form: str) -> list[Coincidence]:
    """The patterns in groups, in each of which a claim holds of the first and each other one.

    `claim_form` has two places for patterns, and must state an equivalence relation.
    """
    groups: list[Coincidence] = []
    for pattern in patterns:
        for index, group in enumerate(groups):
            claim = claim_form.format(group.patterns[0], pattern)
            verdict = subject.judge(f"{claim} on {subject.on}")
            if verdict.holds:
                groups[index] = Coincidence((*group.patterns, pattern), (*group.verdicts, verdict))
                break
        else:
            groups.append(Coincidence((pattern,), ()))
    return groups


def _occurs_early(subject: Subject, pattern: str) -> bool:
    """Whether a small object has the pattern."""
    totals = subject.first_terms(pattern, "popularity", _FIRST_SIZES)
    return totals is not None and any(row.value for row in totals.rows)


def _as_side(pattern: str) -> str:
    """A pattern as the side of an identity, where digits alone might be taken for a number."""
    return f"({pattern})" if pattern.isdigit() else pattern
