"""Ways round a hard elimination: power sums, and forms that are read off digits and checked."""

from __future__ import annotations

from math import comb, prod
from operator import mul

from flint import fmpq, fmpq_poly

from patlang.algebra.equations.polynomials import AlgebraMeter, Polynomial, by_power
from patlang.algebra.equations.quotients import Quotient

# Guesses at the size of a short form: Mersenne primes above its coefficients, by their bits, each
# with a bound on its degree in every variable but the last.
_SIZES = ((31, 16), (89, 32))
# Where an equation is sought. A value of x fails if the coefficients there share a factor.
_BASES = (2**127 - 1, 2**130, 2**160 + 1)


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
    """An equation in generator 1 for a value modulo an irreducible polynomial in 0, over Z[x].

    A resultant would carry the discriminant of the modulus, which is far larger. This equation is
    read off the digits of the traces of the value's powers at a large x, and then checked exactly.
    """
    if (context := modulus.context()).nvars() != 3:
        return None
    degree, meter, (_, goal, x) = int(modulus.degrees()[0]), value.meter.renewed(), context.gens()
    size = degree * int(value.bottom.degrees()[2] + modulus.degrees()[2])
    meter.spend(size**2 * degree**2 // 3)
    for base in _BASES:
        a, b, m = (_at(p, {2: base}) for p in (value.top, value.bottom, modulus))
        image, power, traces, found = a * b.xgcd(m)[1] % m, m.derivative(), [], [fmpq(1)]
        for k in range(1, degree + 1):
            # Euler: the trace of p/m' is the highest coefficient of p over that of m.
            power = power * image % m
            traces.append(power[degree - 1] / m[degree])
            found.append(-sum(map(mul, reversed(found), traces), fmpq(0)) / k)
        numbers = fmpq_poly(found[::-1]).numer().coeffs()
        parts = [_from_digits(int(c), base, 1, [x]) for c in numbers]
        if all(abs(c) < base >> 8 for part in parts for c in part.coeffs()):
            equation = sum((part * goal**i for i, part in enumerate(parts)), x * 0)
            return equation if is_root(value, parts, modulus) else None
    return None


def is_root(value: Quotient, parts: list[Polynomial], modulus: Polynomial) -> bool:
    """Whether the polynomial with these coefficients is 0 at the value, by Horner's rule."""
    total, scale = parts[-1], modulus**0
    for part in reversed(parts[:-1]):
        scale *= value.bottom
        total, scale = remainders([total * value.top + part * scale, scale], modulus)
    return not total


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
