"""The survey of a family: its series, and those of each class of its patterns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from patlang.output.escape import html_block, notebook_html
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.table import Table
from patlang.output.results.verdict import CHECKED, PROVED, Verdict

_OEIS_SEARCH = "https://oeis.org/search?q="
# A search of the OEIS is for at most so many terms.
_TERMS_IN_SEARCH = 24


@dataclass(frozen=True)
class Series:
    """A generating function, with the table of its first terms if that could be had.

    On a family of words with an alphabet of k letters, the table has k = n.
    """

    function: GeneratingFunction
    first_terms: Table | None

    @property
    def terms(self) -> list[str]:
        """The digits of the first terms. A distribution is a triangle, read by rows."""
        if self.first_terms is None:
            return []
        return [term for term in self.first_terms.to_oeis().split(",") if term]

    @property
    def oeis_link(self) -> str | None:
        """The address of a search for the terms in the OEIS.

        It leaves out the first term and the zeros after it, on which entries often differ.
        """
        terms = self.terms[1:]
        while terms and terms[0] == "0":
            del terms[0]
        return _OEIS_SEARCH + ",".join(terms[:_TERMS_IN_SEARCH]) if terms else None

    def to_json(self) -> dict[str, Any]:
        first_terms = [int(term) for term in self.terms]
        return self.function.to_json() | {"first_terms": first_terms, "oeis": self.oeis_link}


@dataclass(frozen=True)
class PatternClass:
    """Patterns with one distribution, and the series that they share.

    `equidistributions` has the verdict on the first pattern and each later one. `mirror_pairs` has
    the pairs of patterns whose equidistribution is explained by the mirror image.
    """

    patterns: tuple[str, ...]
    equidistributions: tuple[Verdict, ...]
    distribution: Series
    popularity: Series
    avoidance: Series
    mirror_pairs: tuple[tuple[str, str], ...] = ()

    @property
    def status(self) -> str:
        """Whether the equidistribution is "proved" or only "checked"."""
        return weakest_verdict(self.equidistributions)

    def to_json(self) -> dict[str, Any]:
        return {
            "patterns": list(self.patterns),
            "status": self.status,
            "mirror_pairs": [list(pair) for pair in self.mirror_pairs],
            "distribution": self.distribution.to_json(),
            "popularity": self.popularity.to_json(),
            "avoidance": self.avoidance.to_json(),
        }


class Coincidence(NamedTuple):
    """Patterns that share a sequence, with the verdict on the first and each later one."""

    patterns: tuple[str, ...]
    verdicts: tuple[Verdict, ...]

    @property
    def status(self) -> str:
        return weakest_verdict(self.verdicts)

    def to_json(self) -> dict[str, Any]:
        return {"patterns": list(self.patterns), "status": self.status}


class SameCounts(NamedTuple):
    """A built-in family with the same counts, as "dyck size n + 1", and the proof of that."""

    family: str
    verdict: Verdict


class Transport(NamedTuple):
    """An identity for a pattern under a map or its inverse; or None, and the reason."""

    map: str
    pattern: str
    identity: Verdict | None
    reason: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "map": self.map,
            "pattern": self.pattern,
            "claim": None if self.identity is None else self.identity.claim,
            "verdict": None if self.identity is None else self.identity.verdict,
            "reason": self.reason if self.identity is None else self.identity.reason,
        }


class SurveyInWords(NamedTuple):
    """What a paper says of the objects of a survey, as LaTeX.

    `family` names them, and `definition` has the sentences that define them. `same_counts` names
    the objects of each family with the same counts, with their size. `map` defines the map, and
    `sources` names the objects on which it, and then its inverse, was studied.
    """

    family: str
    definition: str
    same_counts: tuple[str, ...]
    map: str
    sources: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Survey:
    """All patterns up to `length` on a family.

    `count` is the series of the family itself. `mirror_symmetry` is "proved" or "checked" if the
    family is its own mirror image, and otherwise None. `absent` has the verdict on each pattern
    that never occurs. `same_popularity` and `same_avoidance` name classes by their first patterns.
    """

    family: str
    length: int
    count: Series
    same_counts: tuple[SameCounts, ...]
    mirror_symmetry: str | None
    classes: tuple[PatternClass, ...]
    absent: Mapping[str, Verdict]
    same_popularity: tuple[Coincidence, ...]
    same_avoidance: tuple[Coincidence, ...]
    transport: tuple[Transport, ...]
    _in_words: SurveyInWords
    _of_words: bool = False
    # The variables that mark a size: x, and on words with an alphabet of k letters also y.
    _sizes: tuple[str, ...] = ("x",)
    # Whether a pattern of digits stands for those very letters, as on binary words.
    _literal_patterns: bool = False
    # The user's definitions, as statements of a .pat file.
    _definitions: tuple[str, ...] = field(default=())

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<survey of {self.family}: {len(self.classes)} classes of patterns>"

    def to_text(self, width: int | None = None) -> str:
        """The survey for a terminal. With a `width`, its lines are wrapped."""
        from patlang.output.surveys.text import survey_text

        return survey_text(self, width)

    def to_pat(self) -> str:
        """A .pat file that states the results, with the definitions that it needs."""
        from patlang.output.surveys.claims import survey_claims

        return survey_claims(self)

    def to_latex(self) -> str:
        """A section of a paper."""
        from patlang.output.surveys.latex import survey_latex

        return survey_latex(self)

    def to_json(self) -> dict[str, Any]:
        fields = {
            "family": self.family,
            "length": self.length,
            "count": self.count.to_json(),
            "same_counts": [match.family for match in self.same_counts],
            "mirror_symmetry": self.mirror_symmetry,
            "classes": [row.to_json() for row in self.classes],
            "absent": [
                {"pattern": pattern, "status": verdict.verdict}
                for pattern, verdict in self.absent.items()
            ],
            "same_popularity": [group.to_json() for group in self.same_popularity],
            "same_avoidance": [group.to_json() for group in self.same_avoidance],
        }
        if self.transport:
            fields["transport"] = [transport.to_json() for transport in self.transport]
        return fields

    def _repr_html_(self) -> str:
        return notebook_html(html_block(self.to_text(100)))


def weakest_verdict(verdicts: Iterable[Verdict]) -> str:
    """Of verdicts that hold: "proved" if they all are, and otherwise "checked"."""
    return PROVED if all(verdict.verdict == PROVED for verdict in verdicts) else CHECKED
