"""Ways to avoid a hard elimination: power sums, and polynomials read off digits and checked.

A polynomial with small coefficients can be read off its value at a large integer (Kronecker's
substitution): 2003001 at x = 1000 is 2 x^2 + 3 x + 1. So a computation is done once, on integers,
and its result is taken as a guess that is then verified exactly.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import comb, prod
from operator import mul

from flint import fmpq, fmpq_poly

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial, by_power
from patlang.algebra.equations.quotients import Quotient
from patlang.support.meter import tick

# Guesses at the size of a short form: Mersenne primes above its coefficients, by their bits, each
# with a bound on its degree in every variable but the last.
_SHORT_FORM_SIZES = ((31, 16), (89, 32))
# Where an equation is sought. A value of x fails if the coefficients there share a factor.
_BASES = (2**127 - 1, 2**130, 2**160 + 1)
# The same with t: each x, and about what power of it t is. That must pass the degree in x.
_POINTS = ((2**31 - 1, 20), (2**32, 24), (2**36 + 1, 28), (2**61 - 1, 40))
# There a resultant of degree d, with its check, costs d^5 steps for so many of its bits.
_BITS_PER_STEP = 40
# The coefficients of an equation, and the base of the digits that they were read off.
_Guess = tuple[list[Polynomial], int]
# A guess is checked only if its coefficients are so many bits shorter than that base.
_MARGIN_BITS = 8
# The places of x and t in the ring of a root, the goal G, x and t.
_X = 2
_T = 3


def polynomial_of_root_products(
    parts: list[Polynomial], count: int, meter: AlgebraMeter
) -> list[Polynomial]:
    """The polynomial whose roots are the products of `count` negated roots, times the lead.

    Polynomials are lists of coefficients from the constant up, which must not be 0. The method is
    Newton's identities, from coefficients to power sums and back.
    """
    degree = len(parts) - 1
    if 2 * count > degree:
        # Such a root is also one for the reversed polynomial, and the roots that it leaves out.
        return polynomial_of_root_products(parts[::-1], degree - count, meter)
    total = comb(degree, count)
    # So many of the products have any one root as a factor.
    with_one_root = comb(degree - 1, count - 1) if count else 0
    upper = _top_coefficients(parts, count, total // 2, meter)
    # The roots for the reversed polynomial are the inverses, times the first and last coefficient.
    lower = _top_coefficients(parts[::-1], count, (total - 1) // 2, meter)
    lead = parts[-1]
    constant = parts[0]
    new_constant = (-1) ** total * meter.times(
        lead ** (total - with_one_root), constant**with_one_root
    )
    lower = [
        meter.times(part, new_constant) / (lead * constant) ** k for k, part in enumerate(lower)
    ]
    return lower + upper[::-1]


def _top_coefficients(
    parts: list[Polynomial], count: int, terms: int, meter: AlgebraMeter
) -> list[Polynomial]:
    """The highest coefficient of the products' polynomial, which is 1, and `terms` below it."""
    *rest, lead = parts
    # Times the leading coefficient the old roots are those of a monic polynomial.
    monic = [meter.times(part, lead**i) * (-1) ** (i + 1) for i, part in enumerate(reversed(rest))]
    zero = lead * 0
    power_sums = [zero]
    for k in range(1, count * terms + 1):
        last_term = k * monic[k - 1] if k <= len(monic) else zero
        earlier = (meter.times(part, power_sums[k - i]) for i, part in enumerate(monic[: k - 1], 1))
        power_sums.append(-sum(earlier, last_term))
    # The k-th power sum of the products is an elementary symmetric function of the k-th powers.
    new_power_sums = []
    for k in range(1, terms + 1):
        symmetric = _from_power_sums(power_sums[k : count * k + 1 : k], lead, meter)[-1]
        new_power_sums.append(symmetric * (-1) ** count * lead**k / lead ** (k * count))
    return _from_power_sums(new_power_sums, lead, meter)


def _from_power_sums(
    sums: list[Polynomial], of_same_ring: Polynomial, meter: AlgebraMeter
) -> list[Polynomial]:
    """The coefficients, from the top, of the monic polynomial whose roots have these power sums."""
    parts = [of_same_ring**0]
    for k in range(1, len(sums) + 1):
        parts.append(-sum(map(meter.times, reversed(parts), sums), of_same_ring * 0) / k)
    return parts


def shorten_modulo(fraction: Quotient, modulus: Polynomial) -> Quotient:
    """An equal fraction modulo an irreducible polynomial in generator 0, most often far smaller.

    Over the derivative of the modulus, an element has a small numerator (Kronecker's form). It is
    read off the digits of its value at large integers, and then checked exactly.
    """
    meter = fraction.meter
    context = modulus.context()
    polynomials = fraction.top, fraction.bottom, modulus
    _, *degrees = map(max, zip(*(p.degrees() for p in polynomials), strict=True))
    variables = [i for i, degree in enumerate(degrees, 1) if degree > 0]
    for bits, stride in _SHORT_FORM_SIZES:
        base = 2**bits - 1
        places = {i: stride**k for k, i in enumerate(variables)}
        size = bits * sum(int(degrees[i - 1]) * place for i, place in places.items())
        meter.spend(size * int(modulus.degrees()[0]) ** 3)
        point: dict[str | int, int] = {i: base**place for i, place in places.items()}
        top_at, bottom_at, modulus_at = (_specialise(p, point) for p in polynomials)
        inverse = _inverse_modulo(bottom_at % modulus_at, modulus_at)
        image = top_at * modulus_at.derivative() * inverse % modulus_at
        # A wrong guess shows as numbers far longer than the given ones, not worth reading.
        if image.numer().height_bits() > 2 * size + bits * stride:
            continue
        denominator, *parts = (
            _from_digits(int(number), base, stride, [context.gen(i) for i in variables])
            for number in (image.denom(), *image.numer().coeffs())
        )
        top = sum((part * context.gen(0) ** i for i, part in enumerate(parts)), modulus * 0)
        short = Quotient(meter, top, denominator * modulus.derivative(0))
        gap = meter.times(fraction.top, short.bottom) - meter.times(short.top, fraction.bottom)
        if not Quotient(meter, gap).modulo(modulus):
            return short
    return fraction


def characteristic_polynomial(fraction: Quotient, modulus: Polynomial) -> Polynomial | None:
    """An equation in generator 1 for `fraction`, modulo an irreducible polynomial in 0; or None.

    A resultant would carry the discriminant of the modulus, which is far larger. This equation is
    read off the digits of its values at large integers, and then checked exactly.
    """
    match modulus.context().nvars():
        case 3:
            guesses = _guesses_in_x(fraction, modulus)
        case 4:
            guesses = _guesses_in_x_and_t(fraction, modulus)
        case _:
            return None
    goal = modulus.context().gen(1)
    for parts, base in guesses:
        is_short = all(
            abs(number) < base >> _MARGIN_BITS for part in parts for number in part.coeffs()
        )
        if is_short and is_root(fraction, parts, modulus):
            return sum((part * goal**i for i, part in enumerate(parts)), goal * 0)
    return None


def _guesses_in_x(fraction: Quotient, modulus: Polynomial) -> Iterator[_Guess]:
    """Guesses at the equation, from the traces of the fraction's powers at a large x."""
    degree = int(modulus.degrees()[0])
    x = modulus.context().gen(_X)
    size = degree * int(fraction.bottom.degrees()[_X] + modulus.degrees()[_X])
    fraction.meter.with_full_allowance().spend(size**2 * degree**2 // 3)
    for base in _BASES:
        top_at, bottom_at, modulus_at = (
            _specialise(p, {_X: base}) for p in (fraction.top, fraction.bottom, modulus)
        )
        image = top_at * _inverse_modulo(bottom_at, modulus_at) % modulus_at
        power = modulus_at.derivative()
        traces = []
        from_top = [fmpq(1)]
        for k in range(1, degree + 1):
            # Euler: for a modulus m, the trace of p/m' is the top coefficient of p over that of m.
            power = power * image % modulus_at
            traces.append(power[degree - 1] / modulus_at[degree])
            from_top.append(-sum(map(mul, reversed(from_top), traces), fmpq(0)) / k)
        numbers = fmpq_poly(from_top[::-1]).numer().coeffs()
        yield [_from_digits(int(number), base, 1, [x]) for number in numbers], base


def _guesses_in_x_and_t(fraction: Quotient, modulus: Polynomial) -> Iterator[_Guess]:
    """Guesses at the equation, from the resultant at a large x and a far larger t.

    There the discriminant is a mere number, which is divided out with the content.
    """
    _, goal, x, t = modulus.context().gens()
    meter = fraction.meter.with_full_allowance()
    degree = int(modulus.degrees()[0])
    relation = fraction.bottom * goal - fraction.top
    for base, stride in _POINTS:
        # With t a multiple of x, a power of x could be lost with the common factor.
        base_of_t = base**stride + 2 * 3 * 5 * 7 * 11 + 1
        bits = base_of_t.bit_length() * degree * int(relation.degrees()[_T] + modulus.degrees()[_T])
        steps = bits * degree**5 // _BITS_PER_STEP
        if steps > meter.left:
            return
        meter.spend(steps)
        point: dict[str | int, int] = {_X: base, _T: base_of_t}
        _, resultant = modulus.subs(point).resultant(relation.subs(point), 0).primitive()
        parts = []
        for part in by_power(resultant, 1):
            in_t = _from_digits(int(part.leading_coefficient()), base_of_t, 1, [t])
            terms = (
                _from_digits(int(number), base, 1, [x]) * t ** exponents[_T]
                for exponents, number in in_t.terms()
            )
            parts.append(sum(terms, t * 0))
        # A degree in x that comes near the stride has most likely run over into that of t.
        if max(part.degrees()[_X] for part in parts) < stride - 1:
            yield parts, base


def is_root(fraction: Quotient, parts: list[Polynomial], modulus: Polynomial) -> bool:
    """Whether the polynomial with the coefficients `parts` is 0 at `fraction`, modulo `modulus`.

    It is evaluated by halves, so that only the last few products are long.
    """
    # The root times the leading coefficient has a monic polynomial, so remainders are exact.
    root = modulus.context().gen(0)
    lead = by_power(modulus, 0)[-1]

    def in_scaled_root(polynomial: Polynomial, degree: int) -> Polynomial:
        terms = enumerate(by_power(polynomial, 0))
        return sum((part * lead ** (degree - i) * root**i for i, part in terms), root * 0)

    monic = in_scaled_root(modulus, int(modulus.degrees()[0])) / lead
    degree = int(max(fraction.top.degrees()[0], fraction.bottom.degrees()[0]))
    top = in_scaled_root(fraction.top, degree)
    bottom = in_scaled_root(fraction.bottom, degree)

    @cache
    def top_power(k: int) -> Polynomial:
        return top if k == 1 else top_power(k // 2) * top_power(k - k // 2) % monic

    @cache
    def bottom_power(k: int) -> Polynomial:
        return bottom if k == 1 else bottom_power(k // 2) * bottom_power(k - k // 2) % monic

    def numerator_of(piece: list[Polynomial]) -> Polynomial:
        """A polynomial at the fraction, times the power of its denominator that this needs."""
        tick()
        if len(piece) == 1:
            return piece[0]
        middle = len(piece) // 2
        low = numerator_of(piece[:middle]) * bottom_power(len(piece) - middle)
        high = numerator_of(piece[middle:]) * top_power(middle)
        return (low + high) % monic

    return not numerator_of(parts)


def reduce_pair(pair: list[Polynomial], modulus: Polynomial) -> list[Polynomial]:
    """A numerator and a denominator, multiplied alike and reduced in generator 0."""
    generator = modulus.context().gen(0)
    degree = modulus.degrees()[0]
    lead = modulus // generator**degree
    if (lead**2).is_one():
        return [p % modulus for p in pair]
    while (excess := max(p.degrees()[0] for p in pair) - degree) >= 0:
        multiple = generator**excess * modulus
        highest_power = generator ** (degree + excess)
        pair = [p * lead - p // highest_power * multiple for p in pair]
    return pair


def _inverse_modulo(polynomial: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    _, inverse, _ = polynomial.xgcd(modulus)
    return inverse


def _specialise(polynomial: Polynomial, point: dict[str | int, int]) -> fmpq_poly:
    """The polynomial in generator 0 that is left with the integers `point` for all the others."""
    return fmpq_poly([part.leading_coefficient() for part in by_power(polynomial.subs(point), 0)])


def _from_digits(number: int, base: int, stride: int, variables: list[Polynomial]) -> Polynomial:
    """The polynomial with small coefficients that is `number` at base, base^stride, and so on."""
    total = variables[0] * 0
    place = 0
    while number:
        number, digit = divmod(number + base // 2, base)
        powers = [place // stride**k % stride for k in range(len(variables) - 1)]
        powers.append(place // stride ** len(powers))
        total += (digit - base // 2) * prod(
            variable**power for variable, power in zip(variables, powers, strict=True)
        )
        place += 1
    return total
