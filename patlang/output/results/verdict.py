"""Verdicts on claims, and the report of several."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from patlang.objects.reading.spellings import spell
from patlang.output.escape import latex_text, markup_text, notebook_html, printable
from patlang.output.grid import Grid, MathCell
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import Path, Word, object_to_json
from patlang.output.results.sections import ReportRow, list_by_section
from patlang.output.results.written import WrittenProof
from patlang.output.typeset_claims import latex_claim
from patlang.output.wrap import wrap_claim
from patlang.support.digits import integer_text, long_repr, rational_text, short_number_text
from patlang.support.errors import shorten

PROVED = "proved"
CHECKED = "checked"
REFUTED = "refuted"
UNDECIDED = "undecided"
VERDICTS = (PROVED, CHECKED, REFUTED, UNDECIDED)

# A description may cut short an object that is longer than this.
_LONGEST_IN_A_DESCRIPTION = 50
# The characters of an object in a table of verdicts.
_LONGEST_IN_A_TABLE = 24
# With more claims than this, a table in LaTeX runs over pages.
_CLAIMS_ON_A_PAGE = 25


def spell_parameters(choices: Sequence[Mapping[str, int]]) -> str:
    """Values of parameters, as in `j = 2, 3`, `i = 1, j = 2` or `(i, j) = (1, 1), (1, 2)`."""
    if len(choices) == 1:
        return ", ".join(f"{name} = {number}" for name, number in choices[0].items())
    form = "({})" if len(choices[0]) > 1 else "{}"
    values = (form.format(", ".join(map(str, choice.values()))) for choice in choices)
    return f"{form.format(', '.join(choices[0]))} = {', '.join(values)}"


class TermValue(NamedTuple):
    """The value of one term, before its coefficient. Side 0 is the left."""

    side: int
    coefficient: int
    term: str
    value: int


@dataclass(frozen=True)
class Counterexample:
    """An object, or a size, at which a claim fails.

    `values` are those of the two sides. A claim about numbers of objects has no `object`.
    """

    description: str
    object: Path | Word | None = None
    image: Path | Word | None = None
    n: int | None = None
    k: int | None = None
    values: tuple[int | Fraction, ...] = ()
    terms: tuple[TermValue, ...] = ()
    # A second object with the same image.
    other: Path | Word | None = None
    picture: Picture | None = field(default=None, repr=False, compare=False)
    # For a claim about numbers: lines with some of the objects that were counted.
    _counted: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # A few words on where the claim fails, if that is at no object and no size.
    _place: str = field(default="not a power series", repr=False, compare=False)
    # The values of the claim's parameters, if it has any.
    parameters: Mapping[str, int] = field(default_factory=dict, repr=False, hash=False)

    __repr__ = long_repr

    def __str__(self) -> str:
        return "\n".join([self.description, *self._drawing(), *self._table()])

    def to_json(self) -> dict[str, Any]:
        return {
            "object": object_to_json(self.object),
            "image": object_to_json(self.image),
            "other": object_to_json(self.other),
            "n": self.n,
            "k": self.k,
            "values": [_json_number(number) for number in self.values],
            "terms": [term._asdict() for term in self.terms],
            "description": self.description,
            **({"parameters": dict(self.parameters)} if self.parameters else {}),
        }

    def _drawing(self) -> list[str]:
        """The lines that show the objects: a picture if it fits, or else their spelling."""
        if self._counted:
            return list(self._counted)
        if self.picture and self.picture.fits_terminal:
            return ["", str(self.picture)]
        return [
            f"{role}: {spell(member)}"
            for role, member in (("object", self.object), ("image", self.image))
            if member and len(member) > _LONGEST_IN_A_DESCRIPTION
        ]

    def _brief(self) -> str:
        """A few words on where the claim fails, as in "by UUDD (n = 2)"."""
        sizes = (*self.parameters.items(), ("n", self.n), ("k", self.k))
        size = ", ".join(f"{name} = {number}" for name, number in sizes if number is not None)
        member = self.image if self.object is None else self.object
        if member is None:
            return f"at {size}" if size else self._place
        return f"by {shorten(spell(member), _LONGEST_IN_A_TABLE)} ({size})"

    def _grid(self) -> Grid:
        """The value of each term."""
        rows = tuple(
            ("right" if term.side else "left", term.coefficient, term.term, term.value)
            for term in self.terms
        )
        return Grid(("side", "coefficient", "term", "value"), rows)

    def _table(self) -> list[str]:
        return ["", self._grid().to_text()] if self.terms else []

    def _repr_html_(self) -> str:
        picture = self.picture.to_svg() if self.picture and self.picture.fits_terminal else ""
        table = self._grid().to_html() if self.terms else ""
        return notebook_html(f"<p>{markup_text(self.description)}</p>{picture}{table}")


@dataclass(frozen=True)
class Verdict:
    """What is known of a claim: that it is proved, checked, refuted or undecided.

    `reason` says why a claim is only checked, or undecided.

    A checked claim holds on the `objects` with n and k at most `up_to` and `k`. It also holds on
    `random_objects` larger ones, with n at most `random_up_to`. A refuted claim may still be proved
    from n = `holds_from` on. A proved one has `certified` and `proof` if they were asked for.

    If a claim with parameters is checked or undecided, it is proved at the values `proved_for`,
    and checked at the values `checked_for`.
    """

    label: str | None
    claim: str
    verdict: str
    refute: bool = False
    counterexample: Counterexample | None = None
    reason: str | None = None
    up_to: int | None = None
    k: int | None = None
    objects: int | None = None
    holds_from: int | None = None
    hit_limit: bool = False
    random_objects: int | None = None
    random_up_to: int | None = None
    certified: bool | None = None
    proof: WrittenProof | None = None
    proved_for: tuple[Mapping[str, int], ...] = field(default=(), hash=False)
    checked_for: tuple[Mapping[str, int], ...] = field(default=(), hash=False)

    @property
    def holds(self) -> bool:
        """Whether the claim is proved or checked; or, under `refute`, whether it is refuted."""
        if self.refute:
            return self.verdict == REFUTED
        return self.verdict in (PROVED, CHECKED)

    def __bool__(self) -> bool:
        return self.holds

    @property
    def outcome(self) -> str:
        """The verdict, and under `refute` whether that was the one asked for."""
        if not self.refute or self.verdict == UNDECIDED:
            return self.verdict
        return "refuted, as claimed" if self.holds else f"{self.verdict}, not refuted"

    @property
    def detail(self) -> str:
        """One line on what stands behind the verdict."""
        if self.counterexample:
            since = f"; proved for n >= {self.holds_from}" if self.holds_from is not None else ""
            return self.counterexample.description + since
        if self.verdict == CHECKED:
            return f"{self._evidence}; not proved: {self.reason}"
        return self.reason if self.reason else "for every size"

    @property
    def _evidence(self) -> str:
        """All that a checked claim was tested on."""
        if not self.random_objects:
            return self._range_checked
        random = f"{self.random_objects} at random up to n = {self.random_up_to}"
        return f"{self._range_checked}, and {random}"

    @property
    def _range_checked(self) -> str:
        """The sizes at which every object was tested, and how many those are."""
        text = f"n <= {self.up_to}"
        if self.up_to is None:
            # Only an asymptotic claim is checked without any size.
            text = "the leading terms agree numerically"
        if tested := self.proved_for + self.checked_for:
            noun = "values" if len(tested) > 1 else "value"
            sizes = "every n" if self.up_to is None and not self.checked_for else text
            text = f"{len(tested)} {noun} of {', '.join(tested[0])}, {sizes}"
        if self.k is not None:
            text += f", k <= {self.k}"
        if self.objects:
            noun = "objects" if self.objects > 1 else "object"
            text += f", {short_number_text(self.objects)} {noun}"
        return text

    @property
    def _brief(self) -> str:
        """The evidence in a few words, for a table. It is empty for a proof."""
        if self.counterexample:
            return self.counterexample._brief()
        return self._range_checked if self.verdict == CHECKED else ""

    @property
    def _cell(self) -> str:
        """The verdict and its evidence, for a typeset table."""
        text = self.verdict
        if self._brief:
            link = " for " if self.verdict == CHECKED else " "
            text += link + self._brief.replace("<=", "≤")
        return text if self.holds else f"{text}: does not hold"

    def __str__(self) -> str:
        return self._text(None)

    def _text(self, width: int | None) -> str:
        """The claim, its verdict and any counterexample, in lines of this width."""
        heading = (self.line, f"{self.outcome}: {self.detail}")
        lines = [wrap_claim(line, width, hang="    ") for line in heading]
        if self.counterexample:
            # Its first line is already in the detail.
            lines += str(self.counterexample).split("\n")[1:]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<{self.outcome}: {shorten(self.claim, 200)}>"

    @property
    def line(self) -> str:
        """The claim as it would stand in a .pat file."""
        if not self.label:
            return self.claim
        return f"{_quote(printable(self.label))}: {self.claim}"

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "label": self.label,
            "claim": self.claim,
            "verdict": self.verdict,
            "holds": self.holds,
            "counterexample": self.counterexample.to_json() if self.counterexample else None,
            "reason": self.reason,
            "up_to": self.up_to,
            "k": self.k,
            "objects": self.objects,
            "random_objects": self.random_objects,
            "random_up_to": self.random_up_to,
            "holds_from": self.holds_from,
        }
        if self.proved_for or self.checked_for:
            fields["proved_for"] = [dict(values) for values in self.proved_for]
            fields["checked_for"] = [dict(values) for values in self.checked_for]
        if self.certified is not None:
            fields["certified"] = self.certified
        if self.proof is not None:
            fields |= self.proof.to_json()
        return fields

    def to_latex(self) -> str:
        return rf"${latex_claim(self.claim, breaks=False)}$ \quad ({latex_text(self.outcome)})"

    def _repr_html_(self) -> str:
        head = f"<p><code>{markup_text(self.line)}</code>: <b>{self.outcome}</b>"
        if not self.counterexample:
            return notebook_html(f"{head}, {markup_text(self.detail)}</p>")
        since = "" if self.holds_from is None else f", but proved for n &ge; {self.holds_from}"
        return notebook_html(f"{head}{since}</p>{self.counterexample._repr_html_()}")


class Report(tuple[Verdict, ...]):
    """The verdicts on several claims. It is true if they all hold."""

    @property
    def holds(self) -> bool:
        return all(verdict.holds for verdict in self)

    def __bool__(self) -> bool:
        return self.holds

    @property
    def summary(self) -> str:
        """One line on how many claims have each outcome, and whether all hold."""
        counts = Counter(verdict.outcome for verdict in self)
        outcomes = sorted(counts, key=lambda outcome: VERDICTS.index(outcome.split(",")[0]))
        tally = ", ".join(f"{counts[outcome]} {outcome.replace(',', '')}" for outcome in outcomes)
        failures = sum(not verdict.holds for verdict in self)
        ending = "All hold"
        if failures:
            ending = "1 does not hold" if failures == 1 else f"{failures} do not hold"
        noun = "claim" if len(self) == 1 else "claims"
        return f"{integer_text(len(self))} {noun}: {tally}. {ending}."

    def to_text(self, width: int | None = None) -> str:
        """A table, the reasons why some claims are only checked, and all about those that fail.

        If the table is wider than `width`, the claims are listed by section instead.
        """
        reasons = dict.fromkeys(verdict.reason for verdict in self if verdict.verdict == CHECKED)
        note_marks = {reason: f"[{number}]" for number, reason in enumerate(reasons, 1)}
        rows = [_report_row(verdict, note_marks) for verdict in self]
        table = _without_empty_columns(rows).to_text()
        if width and max(map(len, table.split("\n"))) > width:
            table = list_by_section(rows, width)
        notes = "\n".join(
            wrap_claim(f"Not proved: {reason}.", width, f"{mark} ")
            for reason, mark in note_marks.items()
        )
        failures = [verdict._text(width) for verdict in self if not verdict.holds]
        blocks = [table, notes, *failures, wrap_claim(self.summary, width)]
        return "\n\n".join(block for block in blocks if block)

    def __str__(self) -> str:
        return self.to_text()

    def to_json(self) -> dict[str, Any]:
        return {"claims": [verdict.to_json() for verdict in self]}

    def to_latex(self) -> str:
        """A `tabular`; or, if it would not fit a page, a `longtable`, which needs that package."""
        return self._grid().to_latex(longtable=len(self) > _CLAIMS_ON_A_PAGE)

    def _grid(self) -> Grid:
        """The table for LaTeX and HTML. It has labels only if some claim has one."""
        rows = [
            (MathCell(verdict.claim, latex_claim(verdict.claim)), verdict._cell) for verdict in self
        ]
        if not any(verdict.label for verdict in self):
            return Grid(("claim", "verdict"), tuple(rows))
        labelled = ((_label(verdict), *row) for verdict, row in zip(self, rows, strict=True))
        return Grid(("label", "claim", "verdict"), tuple(labelled))

    def _repr_html_(self) -> str:
        failures = "".join(verdict._repr_html_() for verdict in self if not verdict.holds)
        return notebook_html(f"{self._grid().to_html()}{failures}<p>{self.summary}</p>")


def _report_row(verdict: Verdict, note_marks: dict[str | None, str]) -> ReportRow:
    """A verdict's row. A failure is in capitals, and a checked claim points to its note."""
    evidence = verdict._brief
    if verdict.verdict == CHECKED:
        evidence += f" {note_marks[verdict.reason]}"
    outcome = verdict.verdict if verdict.holds else verdict.outcome.upper()
    return ReportRow(_label(verdict), outcome, evidence, verdict.claim)


def _without_empty_columns(rows: list[ReportRow]) -> Grid:
    names = [name for name in ReportRow._fields if any(getattr(row, name) for row in rows)]
    return Grid(tuple(names), tuple(tuple(getattr(row, name) for name in names) for row in rows))


def _label(verdict: Verdict) -> str:
    return "" if verdict.label is None else verdict.label


def _quote(label: str) -> str:
    """The label in quotation marks that it does not contain."""
    if '"' not in label:
        return f'"{label}"'
    if "'" not in label:
        return f"'{label}'"
    return f"«{label}»"


def _json_number(number: int | Fraction) -> int | str:
    """An integer as itself, and any other fraction as text."""
    return number.numerator if number.denominator == 1 else rational_text(number)
