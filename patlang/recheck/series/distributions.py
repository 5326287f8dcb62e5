"""`~` and `equinumerous`: the sides have one distribution at each size."""

from collections.abc import Sequence

from ..lemmas.paths import Proof
from ..rejection import RejectedError, require
from ..syntax.formulas import Bound
from ..syntax.series import Equidistribution, families_of
from .measures import common_period, has_k, sized_series, variables_of
from .polynomials import X, Y
from .tables import take_root
from .values import Point, require_bounds_on


def confirm_equidistribution(
    proof: Proof, claim: Equidistribution, bounds: Sequence[Bound]
) -> list[str]:
    """Lemma 35. The series of two sides differ by a polynomial that has no term in the range."""
    sized = families_of(claim.sides)
    families = [proof.names.family(each.family) for each in sized]
    variables = {
        tuple(variables_of(side.subject, family))
        for side, family in zip(claim.sides, families, strict=True)
    }
    require(len(variables) == 1, "the sides have different sizes, or numbers of statistics")
    require_bounds_on(["n", "k"] if has_k(families[0]) else ["n"], bounds)

    root = take_root(proof.tables)
    period = common_period(sized)
    first, *others = (
        sized_series(proof, root, side.subject, family, period)
        for side, family in zip(claim.sides, sized, strict=True)
    )
    for other in others:
        difference = (first - other).as_polynomial()
        if difference is None:
            raise RejectedError("the series of two sides differ by more than a polynomial")
        for exponents in difference.terms:
            n, remainder = divmod(exponents[X], period)
            if n >= 0 and remainder == 0:
                size = Point({"n": n, "k": exponents[Y]})
                require(not size.admits(bounds), f"the distributions differ at n = {n}")
    return []
