"""Verdicts on asymptotic claims, such as count ~ 4^n/(sqrt(pi) n^(3/2)).

Both sides are reduced to one leading term c g^n n^e on each residue class of n, and these are
compared exactly. docs/internals/asymptotics.md has the argument.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from flint import arb

from patlang.algebra.equations.system import System
from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.growth.algebraic import Algebraic, working_precision
from patlang.algebra.growth.constants import RealConstant
from patlang.algebra.growth.expansions import Expansion, GrowthTerm, Order
from patlang.algebra.growth.of_formula import HAS_DECIMAL, FormulaExpander
from patlang.algebra.growth.of_series import algebraic_from_sympy, leading_terms
from patlang.algebra.growth.residues import ClassTooCoarseError, LinearInN, ResidueClass
from patlang.algebra.sequences.branch import ImpreciseError
from patlang.algebra.sequences.moments import moments
from patlang.methods.claim import MOMENTS, AsymptoticClaim, Claim, Equality, Measure
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series.recurrent import system_at
from patlang.methods.series.scaling import SizeScale
from patlang.methods.verdicts.outcomes import checked_numerically, proved, refuted, undecided
from patlang.objects.families.kind import Size
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError, shorten
from patlang.support.limits import Limits

# The sizes are split into residue classes up to this modulus.
_LARGEST_MODULUS = 720
# Where leading terms cancel, the series of that class alone is taken, at most so many times over.
_MOST_SECTIONS = 2
# A refutation shows so many significant digits.
_DIGITS = 10
_TOO_CLOSE = "two of the numbers are too close to tell apart"


class _Sides(NamedTuple):
    """The leading terms of the sequence and of the formula on a class. None stands for 0."""

    sizes: ResidueClass
    true: GrowthTerm | None
    stated: GrowthTerm | None


def by_singularities(claim: Claim, body: AsymptoticClaim, workers: Workers) -> Verdict:
    """Decides the claim from the dominant singularities of the generating functions."""
    k = _alphabet_of_large_sizes(claim, body)
    formula = body.formula if k is None else f.substitute(body.formula, {"k": f.Integer(k)})
    doubt = HAS_DECIMAL if any(map(f.is_decimal, f.walk(formula))) else None
    has_nonzero_class = False
    try:
        with working_precision():
            for sides in _sides_on_each_class(_TrueSequence(body, k), formula):
                has_nonzero_class = has_nonzero_class or sides.true is not None
                difference, why_inexact = _compare(sides)
                if difference:
                    description = f"for {sides.sizes}, {body.measure} {difference}"
                    return refuted(claim, Counterexample(description, _place=f"for {sides.sizes}"))
                doubt = doubt or why_inexact
    except ImpreciseError:
        raise NotApplicableError(_TOO_CLOSE) from None
    if not has_nonzero_class:
        raise NotApplicableError(f"{body.measure} is 0, or has no value, at all large sizes")
    return checked_numerically(claim, doubt) if doubt else proved(claim)


EXACT_METHODS = (by_singularities,)


def by_table(claim: Claim, body: AsymptoticClaim, workers: Workers, why: GiveUpError) -> Verdict:
    """No table can test a limit, so a claim that no exact method decides is undecided."""
    if not isinstance(why, NotApplicableError) or why.fix:
        return undecided(claim, why)
    return undecided(claim, PatlangError(f"{why.cause}; and no table can test a limit"))


def judge_equal_constants(claim: Claim, equality: Equality) -> Verdict:
    """The verdict on two values that a constant is given, as in c = 1/sqrt(pi) = 0.5642."""
    expander = FormulaExpander(ResidueClass(1, 0), claim.range.limits)
    shown = shorten(equality.text)
    try:
        with working_precision():
            first, second = (
                sum((term.constant for term in expander.expand(side).terms), RealConstant({}))
                for side in f.parts(equality.gap)
            )
            try:
                are_equal = first.equals(second)
            except NotApplicableError as why_inexact:
                return checked_numerically(claim, f"in {shown}, {why_inexact.cause}")
    except ImpreciseError:
        return undecided(claim, PatlangError(f"in {shown}, {_TOO_CLOSE}"))
    except GiveUpError as error:
        return undecided(claim, PatlangError(f"in {shown}, {error.cause}"))
    if are_equal:
        return proved(claim)
    return refuted(claim, Counterexample(f"the sides of {shown} differ", _place="in a constant"))


def _alphabet_of_large_sizes(claim: Claim, body: AsymptoticClaim) -> int | None:
    """The one k of the claim, if its family has a k. It gives up unless all large n are meant."""
    k = None
    if body.measure.family.has_k:
        fixed_k = claim.range.fixed_k
        if fixed_k is None or f.variables(fixed_k):
            raise NotApplicableError("asymptotics need one size of alphabet", "add: for k = 2")
        k = int(evaluate(fixed_k, {}, body.measure.family.limits))
    thresholds = claim.range.thresholds
    if thresholds is None:
        fix = "leave out the bounds on n; for even sizes, write: size 2n"
        raise NotApplicableError("the range does more than compare n with numbers", fix)
    if not claim.range.admits(Size(thresholds.n, k)):
        raise NotApplicableError("the range does not have all large n", "leave out its end")
    return k


class _TrueSequence:
    """The sequence of a claim, which gives its expansion on any residue class of n."""

    def __init__(self, body: AsymptoticClaim, k: int | None) -> None:
        self.limits: Limits = body.measure.family.limits
        self._measure = body.measure
        self._k = k
        a, b, d = SizeScale.of(body.size or f.Variable("n"), self.limits)
        self._size = LinearInN(Fraction(a, d), Fraction(b, d))
        self._system = cache(lambda measure: system_at(measure, k))
        self._leading_terms = cache(lambda system: leading_terms(system, self.limits))

    def expansion(self, sizes: ResidueClass) -> Expansion | None:
        """The expansion; or None for a mean or a variance on a class without objects."""
        if self._measure.kind not in MOMENTS:
            return self._total(self._measure, sizes)
        count_measure, total_measure, *square_measures = self._measure.power_sums
        count = self._total(count_measure, sizes)
        if count.leading is None:
            return None
        if self._variance_slope is not None:
            linear = GrowthTerm(RealConstant.of(self._variance_slope), Order.polynomial(1))
            return Expansion.asymptotically(linear.at(self._size))
        per_object = count.power(Fraction(-1))
        mean = self._total(total_measure, sizes) * per_object
        if not square_measures:
            return mean
        return self._total(square_measures[0], sizes) * per_object + -(mean * mean)

    @cached_property
    def _variance_slope(self) -> Algebraic | None:
        """For a variance that is shown to grow linearly, its limit over the size.

        The leading terms of the mean square and of the squared mean then cancel, so it cannot be
        had from those.
        """
        if self._measure.kind == "variance":
            distribution = Measure("distribution", self._measure.statistics, self._measure.family)
            with suppress(GiveUpError):
                slope = moments(self._system(distribution), self.limits).variance
                if slope is not None and not algebraic_from_sympy(slope).is_zero:
                    return algebraic_from_sympy(slope)
        return None

    def _total(self, measure: Measure, sizes: ResidueClass) -> Expansion:
        """The expansion of a sequence of integers."""
        if sizes.remainder(self._size, 1):
            return Expansion(())
        return self._coefficient(self._system(measure), self._size, sizes, _MOST_SECTIONS)

    def _coefficient(
        self, system: System, index: LinearInN, sizes: ResidueClass, sections_left: int
    ) -> Expansion:
        """The expansion of the coefficient of x^index in a series."""
        terms = self._leading_terms(system)
        if terms is None:
            return Expansion(())
        period = len(terms)
        residue = int(sizes.remainder(index, period))
        if term := terms[residue]:
            return Expansion.asymptotically(term.at(index))
        if not sections_left:
            raise NotApplicableError(f"the leading terms of the sequence cancel for {sizes}")
        # In the series of this residue alone, the index period * j + residue stands at j + 1.
        section = SizeScale(period, residue, 1).multisection(system, 1, self.limits)
        place = index.shifted(-residue).scaled(Fraction(1, period)).shifted(1)
        return self._coefficient(section, place, sizes, sections_left - 1)


def _sides_on_each_class(sequence: _TrueSequence, formula: f.Formula) -> Iterator[_Sides]:
    """Both leading terms, on classes that together have all n at which the sequence has a value."""
    pending = [ResidueClass(1, 0)]
    while pending:
        sizes = pending.pop(0)
        try:
            true = sequence.expansion(sizes)
            if true is None:
                continue
            stated = FormulaExpander(sizes, sequence.limits).expand(formula)
        except ClassTooCoarseError as coarse:
            if sizes.modulus * coarse.parts > _LARGEST_MODULUS:
                raise NotApplicableError("the period is too long") from None
            pending += sizes.split(coarse.parts)
        else:
            yield _Sides(sizes, true.leading, stated.leading)


def _compare(sides: _Sides) -> tuple[str | None, str | None]:
    """How the two leading terms differ, if they do; and why their equality is not exact, if not."""
    _, true, stated = sides
    if true is None and stated is None:
        return None, None
    if true is None:
        return "is 0, and the formula is not", None
    if stated is None:
        return f"~ {_describe(true)}, and the formula is 0", None
    why_inexact = None
    same_growth = same_constant = True
    try:
        same_growth = true.order.growth.equals(stated.order.growth)
    except NotApplicableError as error:
        why_inexact = error.cause
    same_order = same_growth and true.order.exponent == stated.order.exponent
    if same_order:
        try:
            same_constant = true.constant.equals(stated.constant)
        except NotApplicableError as error:
            why_inexact = error.cause
    if same_order and same_constant:
        return None, why_inexact
    difference = f"~ {_describe(true)}, and the formula ~ {_describe(stated)}"
    if _describe(true) == _describe(stated):
        numbers = "constants" if same_order else "growth rates"
        difference += f"; the {numbers} differ in later digits"
    return difference, None


def _describe(term: GrowthTerm) -> str:
    """A leading term with its numbers rounded, as in 0.5641895835 * 4^n * n^(-3/2)."""
    factors: list[f.Formula] = [_rounded(term.constant.ball)]
    growth = _rounded(term.order.growth.ball.real)
    if growth != f.Constant("1"):
        factors.append(f.Power(growth, f.Variable("n")))
    if term.order.exponent == 1:
        factors.append(f.Variable("n"))
    elif term.order.exponent:
        factors.append(f.Power(f.Variable("n"), f.rational(term.order.exponent)))
    return f.spell_spaced(f.times(*factors))


def _rounded(number: arb) -> f.Formula:
    digits, marker, scale = abs(number).mid().str(_DIGITS, radius=False).partition("e")
    if "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    magnitude = f.Constant(digits + marker + scale)
    return f.negated(magnitude) if number < 0 else magnitude
