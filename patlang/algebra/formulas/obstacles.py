"""The part of a formula that keeps it from being proved, as the user wrote it.

The induction works on shifted copies of a formula, so its own errors speak of those, or of some
later effect of a part that it could not rewrite. This only words a failure, and decides nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.recurrent_functions import RECURRENT_FUNCTIONS
from patlang.support.errors import GiveUpError, NotApplicableError, shorten

# Each value of these is a sum of several hypergeometric terms, or of unknown ones.
_OF_HIGHER_ORDER = ("fibonacci", "lucas", *RECURRENT_FUNCTIONS, f.TERM)


@contextmanager
def blame_obstacle(formula: f.Formula) -> Iterator[None]:
    """If the proof inside fails and `formula` has an obstacle, that is given as the cause."""
    try:
        yield
    except GiveUpError:
        cause = next(_obstacles(formula), None)
        if cause:
            raise NotApplicableError(cause) from None
        raise


def _obstacles(part: f.Formula) -> Iterator[str]:
    """A sentence for each obstacle in `part`, from the outside in, that matters for large n."""
    if isinstance(part, f.Product) and any(map(_is_off_for_large_n, part.switches)):
        return
    cause = _obstacle(part)
    if cause:
        yield cause
    for inner in f.parts(part):
        yield from _obstacles(inner)


def _obstacle(part: f.Formula) -> str | None:
    """Why `part` itself cannot be rewritten as hypergeometric terms, or None."""
    match part:
        case f.IndexedSum():
            return _obstacle_of_sum(part)
        case f.Bracket(left, _, right) if max(_degree(left), _degree(right)) > 1:
            return f"the formula has a bracket that is not linear, {_quoted(part)}"
        case f.Call("sqrt", (argument,)) if _degree(argument):
            return f"the formula has a root that varies, {_quoted(part)}"
        case f.Call(_, arguments) if max(map(_degree, arguments)) > 1:
            return f"the formula has an argument that is not linear, in {_quoted(part)}"
        case f.Power(base, exponent) if _degree(exponent) > (0 if _degree(base) else 1):
            return f"the formula has a power that is not hypergeometric, {_quoted(part)}"
        case f.Product(factors):
            for sign, factor in factors:
                if sign < 0 and _has_several_terms(factor):
                    return (
                        f"the formula has a divisor that is not hypergeometric, {_quoted(factor)}"
                    )
    return None


def _obstacle_of_sum(total: f.IndexedSum) -> str | None:
    """Why a sum can be neither written out nor telescoped, or None."""
    if max(_degree(total.low), _degree(total.high)) > 1:
        return f"the formula has a sum whose bounds are not linear, {_quoted(total)}"
    if not _has_varying_bound(total):
        return None
    for part in f.walk(total.body):
        if isinstance(part, f.IndexedSum) and _has_varying_bound(part):
            return f"the formula has a sum inside a sum, {_quoted(part)}"
        is_of_higher_order = isinstance(part, f.Call) and part.function in _OF_HIGHER_ORDER
        if is_of_higher_order and total.index in f.variables(part):
            return f"the formula has a sum whose terms are not hypergeometric, {_quoted(total)}"
    return None


def _has_varying_bound(total: f.IndexedSum) -> bool:
    return bool(f.variables(total.low) or f.variables(total.high))


def _quoted(part: f.Formula) -> str:
    return shorten(f.spell(part))


def _is_off_for_large_n(switch: f.Bracket) -> bool:
    """Whether a bracket bounds n from above by a constant, as [n <= 3] does."""
    bounded = switch.relation in ("=", "<", "<=") and not f.variables(switch.right)
    return bounded and switch.left == f.Variable("n")


def _degree(part: f.Formula) -> int:
    """0 for a constant, 1 for what is linear, and more for anything else.

    A bracket counts as a constant, and a floor as its argument, as they are on residue classes.
    """
    if isinstance(part, f.Bracket) or not f.variables(part):
        return 0
    match part:
        case f.Variable():
            return 1
        case f.Addition() | f.Call("floor" | "ceil"):
            return max(map(_degree, f.parts(part)))
        case f.Product(factors):
            return sum(_degree(factor) * (1 if sign > 0 else 2) for sign, factor in factors)
        case f.Power(base, f.Integer(exponent)) if exponent >= 0:
            return _degree(base) * exponent
    return 2


def _has_several_terms(divisor: f.Formula) -> bool:
    """Whether a divisor looks like a sum of hypergeometric terms, such as 2^n + 1."""
    for part in f.walk(divisor):
        if isinstance(part, f.Call) and part.function in _OF_HIGHER_ORDER and f.variables(part):
            return True
        if isinstance(part, f.Addition) and len(set(map(_is_polynomial, f.parts(part)))) > 1:
            return True
    return False


def _is_polynomial(formula: f.Formula) -> bool:
    """Whether it has no function or exponent that varies, floors aside."""
    for part in f.walk(formula):
        if isinstance(part, f.Power) and f.variables(part.exponent):
            return False
        if (
            isinstance(part, f.Call)
            and part.function not in ("floor", "ceil")
            and f.variables(part)
        ):
            return False
    return True
