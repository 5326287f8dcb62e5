"""From what is counted on a family to its generating function."""

from collections.abc import Sequence
from math import lcm

from ..induction.grammar import Cut, Grammar
from ..lemmas.correspondences import linear_size
from ..lemmas.paths import Proof, counting_grammar
from ..meaning.families import Family
from ..meaning.sums import statistic_sum
from ..rejection import require
from ..syntax.families import SizedFamily
from ..syntax.formulas import Measure
from ..syntax.statistics import SIZE, ZERO, Comparison, Name, Statistic, Term
from .algebraic import Root, Series
from .polynomials import FIRST_MARK, VARIABLES, term
from .systems import System, WeightedCut, confirm_counts, confirm_totals, solution_of
from .tables import take_series

_ALPHABET = Statistic((Term(Name("k")),))
_MARKS = VARIABLES[FIRST_MARK:]


def has_k(family: Family) -> bool:
    """Whether its objects have a second size k. Only the faro words do."""
    return family.code == "f"


def variables_of(measure: Measure, family: Family) -> list[str]:
    """The variables of a generating function: those of the sizes, then one for each statistic."""
    marked = measure.statistics if measure.kind == "distribution" else ()
    require(len(marked) <= len(_MARKS), f"{measure} has more statistics than there are marks")
    return [*(("x", "y") if has_k(family) else ("x",)), *_MARKS[: len(marked)]]


def measure_series(
    proof: Proof, root: Root, measure: Measure, family: Family, stretch: int = 1
) -> Series:
    """Lemma 31. The generating function of a measure, with x^stretch in place of x."""
    statistics = [SIZE, _ALPHABET] if has_k(family) else [SIZE]
    if measure.kind == "avoidance":
        family = family.where(Comparison(measure.statistics[0], "=", ZERO))
    else:
        statistics += measure.statistics
    sums = [statistic_sum(statistic, family, proof.names) for statistic in statistics]
    grammar = counting_grammar(proof, family, sums)

    system = _system(grammar, variables_of(measure, family), stretch)
    counts = solution_of(system, take_series(proof.tables, "counts", root))
    whole = confirm_counts(system, counts, root)
    if measure.kind != "popularity":
        return whole
    totals = solution_of(system, take_series(proof.tables, "totals", root))
    return confirm_totals(system, counts, totals, root)


def _system(grammar: Grammar, variables: Sequence[str], stretch: int) -> System:
    """The parts that the whole needs. A cut's weights are the exponents, and then the gain."""

    def weighted(cut: Cut) -> WeightedCut:
        exponents = dict(zip(variables, cut.weights, strict=False))
        exponents["x"] *= stretch
        return WeightedCut(term(1, **exponents), cut.parts, gain=cut.weights[-1])

    system: dict[int, list[WeightedCut]] = {}
    needed = [0]
    for part in needed:
        if part not in system:
            system[part] = [weighted(cut) for cut in grammar[part]]
            needed += [inner for cut in grammar[part] for inner in cut.parts]
    return system


def common_period(families: Sequence[SizedFamily]) -> int:
    """The least common multiple of the slopes a in their sizes an + b."""
    return lcm(*(linear_size(sized.size).slope for sized in families))


def sized_series(
    proof: Proof, root: Root, measure: Measure, sized: SizedFamily, period: int
) -> Series:
    """Lemma 32. A series that has at x^(period * n) the measure on the objects of size an + b.

    It may have terms at other powers of x too, even at negative ones.
    """
    slope, shift = linear_size(sized.size)
    stretch = period // slope
    series = measure_series(proof, root, measure, proof.names.family(sized.family), stretch)
    return series * term(1, x=-stretch * (shift or 0))
