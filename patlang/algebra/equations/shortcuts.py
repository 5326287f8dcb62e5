"""Ways round a hard elimination: power sums, and forms that are read off digits and checked."""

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
_SIZES = ((31, 16), (89, 32))
# Where an equation is sought. A value of x fails if the coefficients there share a factor.
_BASES = (2**127 - 1, 2**130, 2**160 + 1)
# The same with t: each x, and about what power of it t is. That must pass the degree in x.
_POINTS = ((2**31 - 1, 20), (2**32, 24), (2**36 + 1, 28), (2**61 - 1, 40))
# There a resultant of degree d, with its check, costs d^5 steps for so many of its bits.
_BITS_PER_STEP = 40
# The coefficients of an equation, and the base of the digits that they were read off.
_Guess = tuple[list[Polynomial], int]


def products(parts: list[Polynomial], count: int, meter: AlgebraMeter) -> list[Polynomial]:
    """The polynomial whose roots are the products of `count` negated roots, times the lead.

    Polynomials are lists of coefficients from the constant up, which must not be 0. The method is
    Newton's identities, from coefficients to power sums and back.
    """
    degree, times = len(parts) - 1, meter.times
    if 2 * count > degree:
        # Such a root is also one for the reversed polynomial, and the roots that it leaves out.
        return products(parts[::-1], degree - count, meter)
    total, held = comb(degree, count), comb(degree - 1, count - 1) if count else 0
    upper = _first(parts, count, total // 2, meter)
    # The roots for the reversed polynomial are the inverses, times the first and last coefficient.
    lower = _first(parts[::-1], count, (total - 1) // 2, meter)
    lead, last = parts[-1], parts[0]
    whole = (-1) ** total * times(lead ** (total - held), last**held)
    return [times(p, whole) / (lead * last) ** k for k, p in enumerate(lower)] + upper[::-1]


def _first(
    parts: list[Polynomial], count: int, terms: int, meter: AlgebraMeter
) -> list[Polynomial]:
    """The highest coefficient of the new polynomial, which is 1, and so many `terms` below it."""
    *rest, lead = parts
    # Times the leading coefficient the old roots are those of a monic polynomial.
    monic = [meter.times(p, lead**i) * (-1) ** (i + 1) for i, p in enumerate(reversed(rest))]
    sums = [lead * 0]
    for k in range(1, count * terms + 1):
        own = (meter.times(c, sums[k - i]) for i, c in enumerate(monic[: k - 1], 1))
        sums.append(-sum(own, k * monic[k - 1] if k <= len(monic) else sums[0]))
    powers = [
        _from_sums(sums[k : count * k + 1 : k], lead, meter)[-1]
        * (-1) ** count
        * lead**k
        / lead ** (k * count)
        for k in range(1, terms + 1)
    ]
    return _from_sums(powers, lead, meter)


def _from_sums(sums: list[Polynomial], like: Polynomial, meter: AlgebraMeter) -> list[Polynomial]:
    """The coefficients, from the top, of the monic polynomial whose roots have these power sums."""
    found = [like**0]
    for k in range(1, len(sums) + 1):
        found.append(-sum(map(meter.times, reversed(found), sums), like * 0) / k)
    return found


def shortened(value: Quotient, modulus: Polynomial) -> Quotient:
    """The same value modulo an irreducible polynomial in generator 0, and most often far smaller.

    Over the derivative of the modulus, an element has a small numerator (Kronecker's form). It is
    read off the digits of its value at large integers, and then checked exactly.
    """
    meter, context, polynomials = (
        value.meter,
        modulus.context(),
        (value.top, value.bottom, modulus),
    )
    _, *degrees = map(max, zip(*(p.degrees() for p in polynomials), strict=True))
    used = [i for i, degree in enumerate(degrees, 1) if degree > 0]
    for bits, stride in _SIZES:
        base, places = 2**bits - 1, {i: stride**k for k, i in enumerate(used)}
        size = bits * sum(int(degrees[i - 1]) * place for i, place in places.items())
        meter.spend(size * int(modulus.degrees()[0]) ** 3)
        point: dict[str | int, int] = {i: base**place for i, place in places.items()}
        a, b, m = (_at(p, point) for p in polynomials)
        image = a * m.derivative() * (b % m).xgcd(m)[1] % m
        # A wrong guess shows as numbers far longer than the given ones, not worth reading.
        if image.numer().height_bits() > 2 * size + bits * stride:
            continue
        below, *above = (
            _from_digits(int(c), base, stride, [context.gen(i) for i in used])
            for c in (image.denom(), *image.numer().coeffs())
        )
        top = sum((c * context.gen(0) ** i for i, c in enumerate(above)), modulus * 0)
        found = Quotient(meter, top, below * modulus.derivative(0))
        gap = meter.times(value.top, found.bottom) - meter.times(found.top, value.bottom)
        if not Quotient(meter, gap).modulo(modulus):
            return found
    return value


def characteristic(value: Quotient, modulus: Polynomial) -> Polynomial | None:
    """An equation in generator 1 for a value modulo an irreducible polynomial in 0.

    A resultant would carry the discriminant of the modulus, which is far larger. This equation is
    read off the digits of its values at large integers, and then checked exactly.
    """
    match modulus.context().nvars():
        case 3:
            guesses = _guesses_in_x(value, modulus)
        case 4:
            guesses = _guesses_in_x_and_t(value, modulus)
        case _:
            return None
    goal = modulus.context().gen(1)
    for parts, base in guesses:
        is_short = all(abs(c) < base >> 8 for part in parts for c in part.coeffs())
        if is_short and is_root(value, parts, modulus):
            return sum((part * goal**i for i, part in enumerate(parts)), goal * 0)
    return None


def _guesses_in_x(value: Quotient, modulus: Polynomial) -> Iterator[_Guess]:
    """From the traces of the value's powers at a large x."""
    degree, x = int(modulus.degrees()[0]), modulus.context().gen(2)
    size = degree * int(value.bottom.degrees()[2] + modulus.degrees()[2])
    value.meter.renewed().spend(size**2 * degree**2 // 3)
    for base in _BASES:
        a, b, m = (_at(p, {2: base}) for p in (value.top, value.bottom, modulus))
        image, power, traces, found = a * b.xgcd(m)[1] % m, m.derivative(), [], [fmpq(1)]
        for k in range(1, degree + 1):
            # Euler: the trace of p/m' is the highest coefficient of p over that of m.
            power = power * image % m
            traces.append(power[degree - 1] / m[degree])
            found.append(-sum(map(mul, reversed(found), traces), fmpq(0)) / k)
        numbers = fmpq_poly(found[::-1]).numer().coeffs()
        yield [_from_digits(int(c), base, 1, [x]) for c in numbers], base


def _guesses_in_x_and_t(value: Quotient, modulus: Polynomial) -> Iterator[_Guess]:
    """From the resultant at a large x and a far larger t, where the discriminant is a number."""
    _, goal, x, t = modulus.context().gens()
    meter, degree = value.meter.renewed(), int(modulus.degrees()[0])
    relation = value.bottom * goal - value.top
    for base, stride in _POINTS:
        # With t a multiple of x, a power of x could be lost with the common factor.
        far = base**stride + 2 * 3 * 5 * 7 * 11 + 1
        bits = far.bit_length() * degree * int(relation.degrees()[3] + modulus.degrees()[3])
        if (steps := bits * degree**5 // _BITS_PER_STEP) > meter.left:
            return
        meter.spend(steps)
        point: dict[str | int, int] = {2: base, 3: far}
        _, found = modulus.subs(point).resultant(relation.subs(point), 0).primitive()
        parts = []
        for part in by_power(found, 1):
            in_t = _from_digits(int(part.leading_coefficient()), far, 1, [t])
            digits = (_from_digits(int(c), base, 1, [x]) * t ** key[3] for key, c in in_t.terms())
            parts.append(sum(digits, t * 0))
        # A degree in x that comes near the stride has most likely run over into that of t.
        if max(part.degrees()[2] for part in parts) < stride - 1:
            yield parts, base


def is_root(value: Quotient, parts: list[Polynomial], modulus: Polynomial) -> bool:
    """Whether the polynomial with these coefficients is 0 at the value.

    It is evaluated by halves, so that only the last few products are long.
    """
    # The root times the leading coefficient has a monic polynomial, so remainders are exact.
    root, lead = modulus.context().gen(0), by_power(modulus, 0)[-1]

    def scaled(polynomial: Polynomial, degree: int) -> Polynomial:
        own = enumerate(by_power(polynomial, 0))
        return sum((c * lead ** (degree - i) * root**i for i, c in own), root * 0)

    monic = scaled(modulus, int(modulus.degrees()[0])) / lead
    degree = int(max(value.top.degrees()[0], value.bottom.degrees()[0]))
    top, bottom = scaled(value.top, degree), scaled(value.bottom, degree)

    @cache
    def powers(k: int) -> tuple[Polynomial, Polynomial]:
        if k == 1:
            return top, bottom
        (a, b), (c, d) = powers(k // 2), powers(k - k // 2)
        return a * c % monic, b * d % monic

    def cleared(own: list[Polynomial]) -> Polynomial:
        """The polynomial at the value, times the power of its denominator that this needs."""
        tick()
        if len(own) == 1:
            return own[0]
        low, high = own[: len(own) // 2], own[len(own) // 2 :]
        return (cleared(low) * powers(len(high))[1] + cleared(high) * powers(len(low))[0]) % monic

    return not cleared(parts)


def remainders(pair: list[Polynomial], modulus: Polynomial) -> list[Polynomial]:
    """A numerator and a denominator, multiplied alike and reduced in generator 0."""
    generator, degree = modulus.context().gen(0), modulus.degrees()[0]
    if ((lead := modulus // generator**degree) ** 2).is_one():
        return [p % modulus for p in pair]
    while (excess := max(p.degrees()[0] for p in pair) - degree) >= 0:
        shift, high = generator**excess * modulus, generator ** (degree + excess)
        pair = [p * lead - p // high * shift for p in pair]
    return pair


def _at(polynomial: Polynomial, point: dict[str | int, int]) -> fmpq_poly:
    """In generator 0, with integers for all the others."""
    return fmpq_poly([c.leading_coefficient() for c in by_power(polynomial.subs(point), 0)])


def _from_digits(number: int, base: int, stride: int, variables: list[Polynomial]) -> Polynomial:
    """The polynomial with small coefficients that is `number` at base, base^stride, and so on."""
    total, place = variables[0] * 0, 0
    while number:
        number, digit = divmod(number + base // 2, base)
        powers = [place // stride**k % stride for k in range(len(variables) - 1)]
        powers.append(place // stride ** len(powers))
        total += (digit - base // 2) * prod(v**e for v, e in zip(variables, powers, strict=True))
        place += 1
    return total
