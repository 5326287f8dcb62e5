"""The conditions on a path that a proof about some patterns may need.

An occurrence of UUD that lies only partly in a path needs the path to end with U or UU, to begin
with D or UD, or to be U. So the candidates are the prefixes, suffixes and factors of the patterns.
They are only guesses: a proof uses those that make its equations solvable.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from patlang.methods.certificates.pattern_text import read_pattern
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.quantities import IS_EMPTY, PathQuantity, QuantityKind
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest

# A pattern without lookarounds or alternatives, but for those of its loops. An element is a step,
# a test of the height, or a loop, which is the tuple of the chains that it may repeat.
_Chain = tuple["str | tuple[_Chain, ...]", ...]

_MOST_CHAINS = 100
_LONGEST_CHAIN = 16
_MOST_CANDIDATES = 600


def candidate_conditions(
    patterns: Sequence[str],
    steps: str,
    kinds: Collection[QuantityKind],
    start_height: int = 0,
    thorough: bool = True,
) -> list[PathQuantity]:
    """What an occurrence that lies partly in a path could need of it, the simplest first.

    To be `thorough` is to add tests of the height, and all short words, for the ends of maximal
    runs.
    """
    unfolder = _Unfolder(steps, start_height)
    chains = []
    for pattern in patterns:
        for chain in islice(unfolder.chains((read_pattern(pattern),), ()), _MOST_CHAINS):
            if thorough or "@" not in _spell_chain(chain):
                chains.append(chain)
    prefixes = {prefix for chain in chains for prefix in _prefixes(chain)}
    suffixes = {suffix for chain in chains for suffix in _suffixes(chain)}
    factors = {factor for prefix in prefixes for factor in _suffixes(prefix)}

    candidates = [IS_EMPTY]
    candidates += _conditions({"ends": prefixes, "begins": suffixes, "is": factors}, kinds)
    if thorough:
        short: set[_Chain] = {word for length in (1, 2) for word in product(steps, repeat=length)}
        candidates += _conditions({"ends": short, "begins": short, "is": short}, kinds)
    if len(candidates) > _MOST_CANDIDATES:
        raise no_short_proof()
    return list(dict.fromkeys(candidates))


def _conditions(
    chains_by_kind: dict[QuantityKind, set[_Chain]], kinds: Collection[QuantityKind]
) -> list[PathQuantity]:
    """A condition for each chain of one of the `kinds`, the simplest first."""
    conditions = []
    for kind, chains in chains_by_kind.items():
        if kind not in kinds:
            continue
        for chain in chains:
            if _needs_a_step(chain):
                conditions.append(PathQuantity(kind, _spell_chain(chain)))
            elif kind == "is":
                conditions.append(PathQuantity("may be", _spell_chain(chain)))
    return sorted(conditions, key=_complexity)


def _complexity(condition: PathQuantity) -> tuple[bool, int, str, PathQuantity]:
    pattern = condition.pattern
    return "@" in pattern, len(pattern), pattern[::-1], condition


def spell_height_test(test: HeightTest, start_height: int = 0) -> str:
    """The test, for a path that starts at `start_height` and takes that for 0."""
    level = test.value - start_height
    return str(test._replace(value=level % test.modulus if test.relation == "mod" else level))


class _Unfolder(NamedTuple):
    """Unfolds patterns on these steps into chains."""

    steps: str
    start_height: int

    def chains(self, patterns: tuple[p.Pattern, ...], chain: _Chain) -> Iterator[_Chain]:
        """The ways to go on from `chain` with what the patterns look at, lookarounds included."""
        if len(chain) > _LONGEST_CHAIN:
            raise no_short_proof()
        if not patterns:
            yield chain
            return
        rest = patterns[1:]
        match patterns[0]:
            case p.Steps() as choice:
                if names := self._names(choice):
                    yield from self.chains(rest, (*chain, self._spell_steps(names)))
            case p.Height(test):
                with_test = (*chain, spell_height_test(test, self.start_height))
                yield from [*self.chains(rest, chain), *self.chains(rest, with_test)]
            case p.Anchor():
                yield from self.chains(rest, chain)
            case p.Concatenation(parts):
                yield from self.chains((*parts, *rest), chain)
            case p.Either(options):
                for option in options:
                    yield from self.chains((option, *rest), chain)
            case p.Repeat() as repeat:
                yield from self._repeated(repeat, rest, chain)
            case p.Lookaround() as look:
                yield from self.chains(rest, chain)
                yield from self._looked_at(look, rest, chain)

    def _repeated(
        self, repeat: p.Repeat, rest: tuple[p.Pattern, ...], chain: _Chain
    ) -> Iterator[_Chain]:
        body, least, most = repeat.body, repeat.low, repeat.high
        if repeat.maximal:
            none_before = p.Lookaround(body, behind=True, negated=True)
            none_after = p.Lookaround(body, behind=False, negated=True)
            plain = replace(repeat, maximal=False)
            yield from self.chains((none_before, plain, none_after, *rest), chain)
        elif least == 0 and most is None:
            turn = (body,) * repeat.period
            bodies = tuple(dict.fromkeys(islice(self.chains(turn, ()), _MOST_CHAINS)))
            # The loop over all its bodies, and the loop over each one alone.
            for loop in dict.fromkeys([bodies, *((single,) for single in bodies)]):
                yield from self.chains(rest, (*chain, loop))
        else:
            if least == 0:
                yield from self.chains(rest, chain)
            if most != 0:
                high = None if most is None else most - 1
                fewer = replace(repeat, low=max(least - 1, 0), high=high)
                yield from self.chains((body, fewer, *rest), chain)

    def _looked_at(
        self, look: p.Lookaround, rest: tuple[p.Pattern, ...], chain: _Chain
    ) -> Iterator[_Chain]:
        """The chains that include what a lookaround sees."""
        if look.behind and not chain:
            yield from self.chains((look.body, *rest), chain)
            if look.negated:
                for step in self.steps:
                    yield from self.chains((p.Steps(step), *rest), chain)
        else:
            yield from self.chains((look.body,), () if look.behind else chain)

    def _names(self, choice: p.Steps) -> str:
        return "".join(step for step in self.steps if (step in choice.names) != choice.negated)

    def _spell_steps(self, names: str) -> str:
        if len(names) == 1:
            return names
        return "." if names == self.steps else f"[{names}]"


def _prefixes(chain: _Chain) -> Iterator[_Chain]:
    """The nonempty prefixes of a chain, with those that stop inside the body of a loop."""
    for length, element in enumerate(chain, 1):
        yield chain[:length]
        if isinstance(element, str):
            continue
        for body in element:
            for prefix in _prefixes(body[:-1]):
                yield chain[:length] + prefix


def _suffixes(chain: _Chain) -> Iterator[_Chain]:
    return map(_mirror, _prefixes(_mirror(chain)))


def _mirror(chain: _Chain) -> _Chain:
    """The chain read from right to left."""
    return tuple(
        element if isinstance(element, str) else tuple(map(_mirror, element))
        for element in reversed(chain)
    )


def _needs_a_step(chain: _Chain) -> bool:
    """Whether the chain has a step outside its loops, and so cannot match the empty path."""
    return any(isinstance(element, str) and not element.startswith("@") for element in chain)


def _spell_chain(chain: _Chain) -> str:
    """The chain as a pattern."""
    spellings = []
    for element in chain:
        if isinstance(element, str):
            spellings.append(element)
        else:
            body = "|".join(map(_spell_chain, element))
            spellings.append(f"{body}*?" if len(body) == 1 else f"({body})*?")
    return "".join(spellings)
