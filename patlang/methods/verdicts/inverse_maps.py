"""The inverse of a bijection, written `phi^-1`.

It lives beside the verdicts because it has a grammar only once the map is proved to be a bijection
from its whole source onto its whole target. docs/internals/maps.md has the argument.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from patlang.algebra.formulas import formula as f
from patlang.methods.claim import Claim, Correspondence, SizedFamily, SizeRange
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.grammars.grammar import N as SIZE
from patlang.methods.grammars.grammar import productions_bottom_up
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.proofs.bijection import colliding_paths, is_undone_by_its_rules
from patlang.methods.proofs.chains import trusted_maps
from patlang.methods.proofs.injective import find_preimage
from patlang.methods.proofs.well_defined import least_object
from patlang.methods.verdicts.dispatch import exact_verdict
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.maps.map import INVERSE_SUFFIX, Map, RewritingSystem
from patlang.objects.reading.spellings import Object, spell
from patlang.objects.statistics.statistic import ONE, N
from patlang.output.results.verdict import PROVED, Verdict
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError

# So many preimages are remembered, since to find one may mean parsing by a grammar.
_MOST_REMEMBERED = 100_000
_UNEVEN_SIZES = "the size of an image is not a linear function of the size of the path"


class _Progression(NamedTuple):
    """The sizes start, start + step, start + 2 step, and so on."""

    start: int
    step: int

    @property
    def formula(self) -> f.Formula | None:
        """The n-th size; None if that is just n."""
        if self == (0, 1):
            return None
        n = f.Variable("n")
        multiple = n if self.step == 1 else f.times(f.Integer(self.step), n)
        return f.plus(multiple, f.Integer(self.start)) if self.start else multiple


class _Bijectivity(NamedTuple):
    """What is known of whether a map is a bijection. With neither field, it is proved to be."""

    # Why it is certainly not one.
    flaw: str | None = None
    # Why that could not be decided.
    doubt: str | None = None


@dataclass(frozen=True, eq=False)
class InverseMap(Map):
    """The map that undoes `forward`. To apply it is an error if `forward` is no bijection."""

    forward: Map
    _preimages: dict[tuple[Object, int | None], Object] = field(default_factory=dict, repr=False)

    @cached_property
    def _bijectivity(self) -> _Bijectivity:
        try:
            return _Bijectivity(flaw=_why_not_bijection(self.forward))
        except GiveUpError as error:
            doubt = f"{self.forward.name} is not proved to be a bijection: {error.cause}"
            return _Bijectivity(doubt=doubt)

    def _refuse_if_flawed(self) -> None:
        if flaw := self._bijectivity.flaw:
            forward = self.forward
            cause = (
                f"{forward.name} has no inverse, as it is no bijection from {forward.source} "
                f"onto {forward.target}: {flaw}"
            )
            fix = "correct the map, or give its true source and target where it is defined"
            raise PatlangError(cause, fix, forward.span)

    @property
    def undone_map(self) -> Map:
        self._refuse_if_flawed()
        if doubt := self._bijectivity.doubt:
            raise NotApplicableError(doubt)
        return self.forward

    @property
    def parts(self) -> list[Map]:
        """The inverses of the parts of a composition, if each is onto the next one's source."""
        forward_parts = self.forward.parts
        supplied = [self.forward.source, *(part.target for part in forward_parts)]
        accepted = [*(part.source for part in forward_parts), self.forward.target]
        if all(map(Family.is_restriction_of, accepted, supplied)):
            return [inverse_of(part) for part in reversed(forward_parts)]
        return []

    def rewriting_system(self) -> RewritingSystem:
        raise NotApplicableError(f"a rule calls {self.name}, which has no rules of its own")

    def inverse(self, inverses: dict[Map, Map]) -> Map:
        return self.undone_map

    def image(self, argument: Object, k: int | None) -> Object:
        self._refuse_if_flawed()
        if (argument, k) not in self._preimages:
            if len(self._preimages) >= _MOST_REMEMBERED:
                self._preimages.clear()
            self._preimages[argument, k], _ = find_preimage(self.forward, argument, k)
        return self._preimages[argument, k]

    def preimage(self, image: Object, k: int | None) -> tuple[Object, int | None]:
        return self.forward.image(image, k), k


@lru_cache(maxsize=256)
def inverse_of(map_: Map) -> InverseMap:
    """The inverse of a map. Whether there is one is decided when it is first used."""
    return InverseMap(map_.name + INVERSE_SUFFIX, map_.target, map_.source, map_)


def _why_not_bijection(map_: Map) -> str | None:
    """Why the map is no bijection from its source onto its target; None if it is proved to be.

    Unless its own rules undo it, it must take the size c m + d to a m + b. It is proved to be a
    bijection at each m, and neither family may have an object of any other size.
    """
    chain = trusted_maps([map_])  # This gives up unless the map has a grammar.
    if chain == [map_] and is_undone_by_its_rules(map_):
        return None
    if paths := colliding_paths([map_], map_.source):
        return f"{' and '.join(spell(path, True) for path in paths)} have the same image"
    source_sizes, target_sizes = _matching_sizes(map_)
    if _object_of_other_size(map_.source, source_sizes) is not None:
        raise NotApplicableError(_UNEVEN_SIZES)
    source = SizedFamily(map_.source, source_sizes.formula)
    target = SizedFamily(map_.target, target_sizes.formula)
    is_injection = _judge_exactly(Correspondence((map_,), source, target, onto=False))
    if is_injection.verdict != PROVED:
        raise NotApplicableError(_UNEVEN_SIZES)
    missed = _object_of_other_size(map_.target, target_sizes)
    if missed is not None:
        return f"no path has the image {spell(missed, True)}"
    is_bijection = _judge_exactly(Correspondence((map_,), source, target, onto=True))
    if is_bijection.counterexample:
        return is_bijection.counterexample.description
    if is_bijection.verdict != PROVED:
        raise NotApplicableError(is_bijection.detail)
    return None


def _matching_sizes(map_: Map) -> tuple[_Progression, _Progression]:
    """The sizes of the source and of their images, guessed from the two smallest."""
    source = map_.source
    first = least_object(source)
    if first is None:
        raise NotApplicableError(f"{source} is empty")
    first_size = source.size(first)
    first_image_size = map_.target.size(map_.image(first, None))
    second = least_object(source.restricted(Condition(((1, N), (-first_size, ONE)), ">")))
    if second is None:
        return _Progression(first_size, 1), _Progression(first_image_size, 1)
    image_growth = map_.target.size(map_.image(second, None)) - first_image_size
    if image_growth <= 0:
        raise NotApplicableError(_UNEVEN_SIZES)
    slope = Fraction(image_growth, source.size(second) - first_size)
    return (
        _Progression(first_size, slope.denominator),
        _Progression(first_image_size, slope.numerator),
    )


def _object_of_other_size(family: Family, sizes: _Progression) -> Object | None:
    """A path of the family whose size is not in the progression, or None if there is none."""
    smallest = least_object(family)
    if smallest is not None and family.size(smallest) < sizes.start:
        return smallest
    if sizes.step == 1:
        return None
    # Each nonterminal gets a residue from one derivation. All productions must agree with these.
    view = coded_family(family)
    grammar = family_grammar(view, [view.counter(())])
    residues: dict[int, int] = {}
    for head, production in productions_bottom_up(grammar.rows):
        size = production.weight[SIZE] + sum(residues[child] for child in production.children)
        if residues.setdefault(head, size % sizes.step) != size % sizes.step:
            raise NotApplicableError(_UNEVEN_SIZES)
    if residues and residues[0] != sizes.start % sizes.step:
        return smallest
    return None


def _judge_exactly(body: Correspondence) -> Verdict:
    """The exact verdict on a claim for all sizes. It gives up if there is none."""
    claim = Claim(None, "", False, body, SizeRange((), body.source.family.limits))
    with Workers(Options()) as workers:
        verdict = exact_verdict(claim, workers)
    if isinstance(verdict, GiveUpError):
        raise verdict
    return verdict
