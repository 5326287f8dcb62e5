"""Verdicts on claims, and the report of several."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from patlang.objects.reading.typed import spell
from patlang.output.escape import latex_text, markup_text, notebook_html, printable
from patlang.output.grid import Grid, Math
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import Path, Word, as_json
from patlang.output.results.sections import listing
from patlang.output.results.written import WrittenProof
from patlang.output.typeset_claims import latex_claim
from patlang.output.wrap import wrapped
from patlang.support.digits import abbreviated, decimal, long_repr, rational
from patlang.support.errors import shorten

PROVED, CHECKED, REFUTED, UNDECIDED = VERDICTS = ("proved", "checked", "refuted", "undecided")


class TermValue(NamedTuple):
    """The value of one term, before its coefficient. Side 0 is the left."""

    side: int
    coefficient: int
    term: str
    value: int


@dataclass(frozen=True)
class Counterexample:
    """`values` are those of the two sides. A claim about numbers of objects has no `object`."""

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

    __repr__ = long_repr

    def __str__(self) -> str:
        return "\n".join([self.description, *self._drawing(), *self._table()])

    def to_json(self) -> dict[str, Any]:
        return {
            "object": as_json(self.object),
            "image": as_json(self.image),
            "other": as_json(self.other),
            "n": self.n,
            "k": self.k,
            "values": [v.numerator if v.denominator == 1 else rational(v) for v in self.values],
            "terms": [term._asdict() for term in self.terms],
            "description": self.description,
        }

    def _drawing(self) -> list[str]:
        if self._counted:
            return list(self._counted)
        if self.picture and self.picture.fits_terminal:
            return ["", str(self.picture)]
        # The description may have cut these short.
        named = (("object", self.object), ("image", self.image))
        return [f"{name}: {spell(item)}" for name, item in named if item and len(item) > 50]

    def _grid(self) -> Grid:
        rows = [(("left", "right")[t.side], t.coefficient, t.term, t.value) for t in self.terms]
        return Grid(("side", "coefficient", "term", "value"), tuple(rows))

    def _table(self) -> list[str]:
        return ["", self._grid().to_text()] if self.terms else []

    def _repr_html_(self) -> str:
        picture = self.picture.to_svg() if self.picture and self.picture.fits_terminal else ""
        table = self._grid().to_html() if self.terms else ""
        return notebook_html(f"<p>{markup_text(self.description)}</p>{picture}{table}")


@dataclass(frozen=True)
class Verdict:
    """`reason` says why a claim is only checked, or undecided.

    A checked claim holds on the `objects` with n and k at most `up_to` and `k`. It also holds on
    `random_objects` larger ones, with n at most `random_up_to`. A refuted claim may still be proved
    from n = `holds_from` on. A proved one has `certified` and `proof` if they were asked for.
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

    @property
    def holds(self) -> bool:
        return self.verdict == REFUTED if self.refute else self.verdict in (PROVED, CHECKED)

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
        return self.reason or "for every size"

    @property
    def _evidence(self) -> str:
        """All that a checked claim was tested on."""
        far = f", and {self.random_objects} at random up to n = {self.random_up_to}"
        return self._bound + far * bool(self.random_objects)

    @property
    def _bound(self) -> str:
        bound = f"n <= {self.up_to}" + (f", k <= {self.k}" if self.k is not None else "")
        if not self.objects:
            return bound
        return f"{bound}, {abbreviated(self.objects)} object{'s' * (self.objects > 1)}"

    @property
    def _brief(self) -> str:
        if found := self.counterexample:
            item = found.image if found.object is None else found.object
            size = ", ".join(
                f"{a} = {b}" for a, b in (("n", found.n), ("k", found.k)) if b is not None
            )
            if item is None:
                return f"at {size}" if size else "not a power series"
            return f"by {shorten(spell(item), 24)} ({size})"
        return self._bound if self.verdict == CHECKED else ""

    @property
    def _cell(self) -> str:
        """The verdict and its evidence, for a typeset table."""
        link = " for " if self.verdict == CHECKED else " "
        text = link.join(filter(None, [self.verdict, self._brief])).replace("<=", "≤")
        return text if self.holds else f"{text}: does not hold"

    def __str__(self) -> str:
        return self._text(None)

    def _text(self, width: int | None) -> str:
        lines = [
            wrapped(x, width, hang="    ") for x in (self.line, f"{self.outcome}: {self.detail}")
        ]
        return "\n".join(lines + str(self.counterexample or "").split("\n")[1:])

    def __repr__(self) -> str:
        return f"<{self.outcome}: {shorten(self.claim, 200)}>"

    @property
    def line(self) -> str:
        """The claim as it would stand in a .pat file."""
        label = printable(self.label or "")
        quotes = next((pair for pair in ('""', "''") if pair[0] not in label), "«»")
        return f"{quotes[0]}{label}{quotes[1]}: {self.claim}" if label else self.claim

    def to_json(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "claim": self.claim,
            "verdict": self.verdict,
            "holds": self.holds,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "reason": self.reason,
            "up_to": self.up_to,
            "k": self.k,
            "objects": self.objects,
            "random_objects": self.random_objects,
            "random_up_to": self.random_up_to,
            "holds_from": self.holds_from,
            **({} if self.certified is None else {"certified": self.certified}),
            **({} if self.proof is None else self.proof.to_json()),
        }

    def to_latex(self) -> str:
        return rf"${latex_claim(self.claim, breaks=False)}$ \quad ({latex_text(self.outcome)})"

    def _repr_html_(self) -> str:
        head = f"<p><code>{markup_text(self.line)}</code>: <b>{self.outcome}</b>"
        if not self.counterexample:
            return notebook_html(f"{head}, {markup_text(self.detail)}</p>")
        since = f", but proved for n &ge; {self.holds_from}" * (self.holds_from is not None)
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
        counts = Counter(verdict.outcome for verdict in self)
        order = sorted(counts, key=lambda outcome: VERDICTS.index(outcome.split(",")[0]))
        parts = ", ".join(f"{counts[own]} {own.replace(',', '')}" for own in order)
        failed = sum(not verdict.holds for verdict in self)
        ending = f"{failed} {'does' if failed == 1 else 'do'} not hold" if failed else "All hold"
        return f"{decimal(len(self))} claim{'s' * (len(self) != 1)}: {parts}. {ending}."

    def to_text(self, width: int | None = None) -> str:
        """A table, the reasons why some claims are only checked, and all about those that fail.

        If the table is wider than `width`, the claims are listed by section instead.
        """
        reasons = [v.reason for v in self if v.verdict == CHECKED]
        notes = {reason: f"[{i}]" for i, reason in enumerate(dict.fromkeys(reasons), 1)}
        rows = tuple(
            (
                v.label or "",
                v.verdict if v.holds else v.outcome.upper(),
                f"{v._brief} {notes[v.reason]}" if v.verdict == CHECKED else v._brief,
                v.claim,
            )
            for v in self
        )
        shown = [i for i in range(4) if any(row[i] for row in rows)]
        header = ("label", "verdict", "evidence", "claim")
        grid = Grid(
            tuple(header[i] for i in shown), tuple(tuple(r[i] for i in shown) for r in rows)
        )
        table = grid.to_text()
        if width and max(map(len, table.split("\n"))) > width:
            table = listing(rows, width)
        why = "\n".join(
            wrapped(f"Not proved: {x}.", width, f"{note} ") for x, note in notes.items()
        )
        failures = [verdict._text(width) for verdict in self if not verdict.holds]
        return "\n\n".join(filter(None, [table, why, *failures, wrapped(self.summary, width)]))

    def __str__(self) -> str:
        return self.to_text()

    def to_json(self) -> dict[str, Any]:
        return {"claims": [verdict.to_json() for verdict in self]}

    def to_latex(self) -> str:
        """A `tabular`; or, if it would not fit a page, a `longtable`, which needs that package."""
        return self._grid().to_latex(longtable=len(self) > 25)

    def _grid(self) -> Grid:
        rows = tuple((v.label or "", Math(v.claim, latex_claim(v.claim)), v._cell) for v in self)
        first = 0 if any(verdict.label for verdict in self) else 1
        return Grid(("label", "claim", "verdict")[first:], tuple(row[first:] for row in rows))

    def _repr_html_(self) -> str:
        failures = "".join(verdict._repr_html_() for verdict in self if not verdict.holds)
        return notebook_html(f"{self._grid().to_html()}{failures}<p>{self.summary}</p>")
