"""Putting a fitted identity to the prover, or failing that to objects that it has not seen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from patlang.algebra.formulas import formula as f
from patlang.discovery.data import FittingData
from patlang.methods.claim import Claim, Identity, SizeRange
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.sample import can_draw_directly
from patlang.methods.verdicts.judge import judge
from patlang.objects.families.kind import Size
from patlang.objects.statistics.statistic import LinearStatistic, collect_like_terms
from patlang.output.results.findings import Finding
from patlang.output.results.verdict import CHECKED, PROVED, REFUTED, Verdict
from patlang.support.errors import LimitError

# An identity that is not proved is tested on so many objects beyond those it was fitted to.
_UNSEEN_OBJECTS = 400
# Of those that refute it, so many join the data.
_COUNTEREXAMPLES_KEPT = 20


@dataclass(frozen=True)
class IdentityTester:
    """Judges fitted identities. An object that refutes one joins the `data`, for the next fit."""

    data: FittingData
    # What ends the text of a claim, such as " on dyck". It is empty if a map tells the family.
    on_clause: str
    options: Options

    def confirm(
        self,
        left: LinearStatistic,
        right: LinearStatistic,
        listed_side: LinearStatistic,
        latest_start: int,
    ) -> Finding | None:
        """The finding that left = right from some n on, or None if that is refuted or undecided.

        That n is the least possible, and at most `latest_start`. The `terms` of the finding are
        those of `listed_side`.
        """
        start = 0
        while True:
            verdict = self._judge_from(start, left, right)
            if verdict.hit_limit:
                raise LimitError(f"an identity could not be tested: {verdict.reason}")
            counterexample = verdict.counterexample
            if not counterexample:
                break
            assert counterexample.object is not None and counterexample.n is not None
            if counterexample.n >= latest_start:
                size = Size(counterexample.n, counterexample.k)
                self._add_to_data(counterexample.object, size)
                return None
            start = counterexample.n + 1
        if verdict.verdict == CHECKED:
            verdict = self._test_on_unseen_objects(left - right, verdict)
        if verdict.verdict not in (PROVED, CHECKED):
            return None
        terms = tuple((coefficient, str(term)) for coefficient, term in listed_side.terms)
        return Finding(**vars(verdict), terms=terms)

    def _judge_from(self, start: int, left: LinearStatistic, right: LinearStatistic) -> Verdict:
        """The verdict on left = right for n >= start."""
        setting = self.data.setting
        text = f"{left} = {right}{self.on_clause}"
        if start:
            lower_bound = f.Bracket(f.Variable("n"), ">=", f.Integer(start))
            sizes = SizeRange((lower_bound,), setting.family.limits)
            text += f" for {sizes}"
        else:
            sizes = SizeRange((), setting.family.limits)
        identity = Identity(setting.family, setting.maps, (left, right))
        (verdict,) = judge([Claim(None, text, False, identity, sizes)], self.options)
        return verdict

    def _add_to_data(self, path_or_word: str | Sequence[int], size: Size) -> None:
        """Add an object, given as a verdict shows it."""
        if isinstance(path_or_word, str):
            self.data.add([self.data.setting.family.read(path_or_word)], size)
        else:
            self.data.add([tuple(path_or_word)], size)

    def _test_on_unseen_objects(self, difference: LinearStatistic, verdict: Verdict) -> Verdict:
        """The verdict "checked", after a test that `difference` is 0 on larger objects too.

        A fit is no evidence on the objects that it was fitted to.
        """
        setting = self.data.setting
        fitted_n = self.data.largest_n
        if verdict.up_to is not None and verdict.up_to > fitted_n:
            return verdict
        most_n = 2 * fitted_n if can_draw_directly(setting.family) else fitted_n + 1
        unseen = FittingData(setting)
        unseen.add_random(fitted_n + 1, most_n, _UNSEEN_OBJECTS)
        errors = zip(unseen.points, unseen.values_of(difference), strict=True)
        counterexamples = [point for point, error in errors if error != 0]
        if counterexamples:
            for point in counterexamples[:_COUNTEREXAMPLES_KEPT]:
                self.data.add([point.object], point.size)
            return replace(verdict, verdict=REFUTED)
        reason = (
            f"{verdict.reason}; fitted on n <= {fitted_n}, "
            f"it holds on {len(unseen.points)} random objects up to {most_n}"
        )
        return replace(verdict, reason=reason)


def combine_statistics(
    multiples: Sequence[tuple[int, LinearStatistic]], on_words: bool
) -> LinearStatistic:
    """The sum of some multiples of statistics, with like terms collected.

    The terms that are added come first, then a positive constant, then those that are subtracted.
    """
    terms = collect_like_terms(
        (multiple * coefficient, term)
        for multiple, statistic in multiples
        for coefficient, term in statistic.terms
    )

    def place(signed_term: tuple[int, object]) -> tuple[bool, bool]:
        coefficient, term = signed_term
        return coefficient < 0, coefficient > 0 and str(term) == "1"

    return LinearStatistic(tuple(sorted(terms, key=place)), on_words)
