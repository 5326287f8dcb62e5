"""An identity through a map, proved by induction along the map's rules.

Each side of a statement is expanded in the parts of a rule. What the statements so far leave
unexplained suggests another, which small paths confirm. That is only a guess: the induction, which
must close for every statement and every rule, is the proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from patlang.methods.certificates.cuts import Cut, PathGrammar, Shape
from patlang.methods.certificates.statement import Family, Map, Sum
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.linear_fit import ProductSum, collect_terms, express
from patlang.methods.written_proofs.quantities import IS_EMPTY, PathQuantity, minimal_counter
from patlang.methods.written_proofs.splitting import expand_in_parts
from patlang.support.errors import NotApplicableError

# The two sides of a map, as indices of `Cut.sides`.
PATH_SIDE = 0
IMAGE_SIDE = 1

# The part that is any path of the claim's family.
_CLAIMED_PART = 1
_MOST_STATEMENTS = 12
_MOST_EXCEPTIONS = 4
_MOST_PARTS_OF_A_COPY = 3
_SAMPLES_PER_PART = 150
_LONGEST_SAMPLE = 29


class SidedQuantity(NamedTuple):
    """A quantity of a path, or of its image."""

    side: int
    quantity: PathQuantity


# A sum of multiples of quantities. The key None is the constant 1.
LinearForm = dict[SidedQuantity | None, Fraction]


class _Sample(NamedTuple):
    path: str
    image: str

    def on_side(self, side: int) -> str:
        return self.image if side == IMAGE_SIDE else self.path


@dataclass
class InductionStatement:
    """The statement that the sum `terms` is 0 on each path of a part."""

    part: int
    terms: LinearForm

    @property
    def pivot(self) -> SidedQuantity | None:
        """The quantity that this statement eliminates: a count, if it has one."""
        quantities = (term for term in self.terms if term is not None)
        return max(quantities, key=lambda term: (term.quantity.kind == "count", term), default=None)

    def sides(self) -> tuple[LinearForm, LinearForm]:
        """The statement as an equation.

        The path's quantities go on the left and the image's on the right. If it has only one
        kind, the positive terms go on the left.
        """
        has_both_kinds = len({term.side for term in self.terms if term is not None}) > 1
        left: LinearForm = {}
        right: LinearForm = {}
        for term, coefficient in self.terms.items():
            if has_both_kinds:
                goes_left = term is not None and term.side == PATH_SIDE
            else:
                goes_left = coefficient > 0
            if goes_left:
                left[term] = coefficient
            else:
                right[term] = -coefficient
        return left, right


class InductionStep(NamedTuple):
    """The proof of one statement on the paths of one cut. Statements are numbered from 1."""

    number: int
    # The statement's two sides, in the quantities of the cut's parts.
    left: ProductSum
    right: ProductSum
    # For each statement that is used, the places in the cut of the parts that it is used on.
    hypotheses: dict[int, list[int]]


class RuleInduction:
    """A proof that `sums`, of counts on a path and on its image, add up to 0.

    Making one searches for the proof, and gives up if there is no short one. The first of its
    `statements` is the claim, except on the paths `exceptions`. Its `steps` prove each statement on
    each cut of the statement's part.
    """

    def __init__(self, family: Family, map_: Map | None, sums: list[Sum]) -> None:
        grammar = PathGrammar(family, map_)
        self.cuts = grammar.cuts
        self.parts = grammar.parts
        # The rise of each step, by side.
        self.rises = [family.rises, self._image_rises(family)]
        # The rise of each step that a copied part can have.
        self.copied_rises = self._copied_rises(family, map_)
        self._drop_impossible_cuts()
        if len(self.parts) > _MOST_STATEMENTS:
            raise no_short_proof()
        self._samples = self._shortest_samples()
        self.exceptions: list[str] = []
        self.statements: list[InductionStatement] = []
        self.steps: dict[tuple[int, Cut], list[InductionStep]] = {}
        self._state_claim(sums)
        self._prove_statements()

    def _image_rises(self, family: Family) -> dict[str, int]:
        rises = dict(family.rises)
        for part in self.parts.values():
            if part.map is None:
                continue
            for step, rise in part.map.target.rises.items():
                if rises.setdefault(step, rise) != rise:
                    raise no_short_proof("the map gives a step another rise")
        return rises

    def _copied_rises(self, family: Family, map_: Map | None) -> dict[str, int]:
        """If no part is dropped, each copy is in the image, and so has only the target's steps."""
        if map_ is None or any(_drops_a_part(cut) for cuts in self.cuts for cut in cuts):
            return family.rises
        return {step: rise for step, rise in family.rises.items() if step in map_.target.rises}

    def _drop_impossible_cuts(self) -> None:
        """Drops the cuts of copied parts that have a step which no copy can have."""
        possible = {*self.copied_rises, *range(_MOST_PARTS_OF_A_COPY)}
        for number, part in self.parts.items():
            if part.map is None:
                cuts = self.cuts[number]
                self.cuts[number] = [cut for cut in cuts if set(cut.sides[PATH_SIDE]) <= possible]

    def _state_claim(self, sums: list[Sum]) -> None:
        """Makes the claim the first statement, corrected on each path that it leaves out."""
        terms: list[tuple[SidedQuantity | None, int]] = []
        for side, counts in enumerate(sums):
            for pattern, coefficient in counts.items():
                count = SidedQuantity(side, PathQuantity("count", pattern))
                terms.append((None if pattern == "1" else count, coefficient))
        claim = collect_terms(terms)
        # The claim is proved, so the paths on which it fails are not among those that it speaks of.
        errors = {}
        for sample in self._samples[_CLAIMED_PART]:
            error = self._evaluate(claim, sample)
            if error:
                errors[sample.path] = error
        if len(errors) > _MOST_EXCEPTIONS:
            raise no_short_proof(
                "the claim rests on the family's restrictions, which the rules do not show"
            )
        for path, error in errors.items():
            is_this_path = PathQuantity("is", path) if path else IS_EMPTY
            claim[SidedQuantity(PATH_SIDE, is_this_path)] = -error
        self.exceptions = list(errors)
        self.statements.append(InductionStatement(_CLAIMED_PART, claim))

    def _prove_statements(self) -> None:
        # The list grows as the steps need more statements.
        for number, statement in enumerate(self.statements, 1):
            for cut in self.cuts[statement.part]:
                if all(self._samples[part] for part in cut.parts):
                    step = self._prove_on_cut(number, cut)
                    self.steps.setdefault((statement.part, cut), []).append(step)

    def _prove_on_cut(self, number: int, cut: Cut) -> InductionStep:
        """Proves one statement on the paths of one cut, and adds the statements that this needs."""
        left, right = (self._expand(side, cut) for side in self.statements[number - 1].sides())
        negated_right = [(factors, -coefficient) for factors, coefficient in right.items()]
        difference = collect_terms([*left.items(), *negated_right])
        while True:
            remainder, hypotheses = self._reduce(difference, cut)
            if not remainder:
                return InductionStep(number, left, right, hypotheses)
            self.statements.append(self._guess_statement(remainder, cut))
            if len(self.statements) > _MOST_STATEMENTS:
                raise no_short_proof()

    def _expand(self, terms: LinearForm, cut: Cut) -> ProductSum:
        """A sum of quantities of a whole path of the cut, in the quantities of its parts."""
        products: list[tuple[tuple[SidedQuantity | None, ...], Fraction]] = []
        for term, coefficient in terms.items():
            if term is None:
                products.append(((None,) * len(cut.parts), coefficient))
                continue
            for factors, multiplier in self._expand_quantity(term, cut):
                products.append((factors, coefficient * multiplier))
        return collect_terms(products)

    def _expand_quantity(
        self, term: SidedQuantity, cut: Cut
    ) -> Iterator[tuple[tuple[SidedQuantity | None, ...], Fraction]]:
        """The products that make up one quantity, with their factors in the order of the parts."""
        spelling = cut.sides[term.side]
        places = [symbol for symbol in spelling if isinstance(symbol, int)]
        form = [
            symbol if isinstance(symbol, str) else self._shape(cut.parts[symbol], term.side)
            for symbol in spelling
        ]
        expansion = expand_in_parts(term.quantity, form, self.rises[term.side])
        for quantities, coefficient in expansion.items():
            factors: list[SidedQuantity | None] = [None] * len(cut.parts)
            for place, quantity in zip(places, quantities, strict=True):
                if quantity is not None:
                    # A part that is copied is its own image.
                    is_copied = self.parts[cut.parts[place]].map is None
                    factors[place] = SidedQuantity(PATH_SIDE if is_copied else term.side, quantity)
            yield tuple(factors), coefficient

    def _shape(self, number: int, side: int) -> Shape:
        """The shape of a part's paths, or of their images."""
        part = self.parts[number]
        if part.map is None or side == PATH_SIDE:
            return part.shape
        target = part.map.target
        return int(target.floor == 0), 0, target.end

    def _reduce(self, terms: ProductSum, cut: Cut) -> tuple[ProductSum, dict[int, list[int]]]:
        """The sum without the pivot of any statement, and the places where each one was used."""
        hypotheses: dict[int, list[int]] = {}
        for number, statement in enumerate(self.statements, 1):
            pivot = statement.pivot
            if pivot is None:
                continue
            for place, part in enumerate(cut.parts):
                if part == statement.part and any(factors[place] == pivot for factors in terms):
                    hypotheses.setdefault(number, []).append(place)
                    terms = _eliminate_pivot(terms, place, statement)
        return terms, hypotheses

    def _guess_statement(self, remainder: ProductSum, cut: Cut) -> InductionStatement:
        """A relation on one part that holds on the samples, and that simplifies the remainder."""
        for part, guesses in _guesses(remainder, cut):
            relation = self._relation_on_samples(part, [{None: Fraction(1)}, *guesses])
            if relation is not None:
                return InductionStatement(part, _normalize(relation))
        raise no_short_proof(
            "no short statement about how paths begin and end carries the induction"
        )

    def _relation_on_samples(self, part: int, sums: list[LinearForm]) -> LinearForm | None:
        """The last sum minus a combination of the others that equals it on the samples, if any."""
        *columns, target = (
            [self._evaluate(terms, sample) for sample in self._samples[part]] for terms in sums
        )
        try:
            (fit,) = express(columns, [target])
        except NotApplicableError:
            return None
        # Each of the earlier sums is one term, with the coefficient 1.
        subtracted = [(term, -coefficient) for j, coefficient in fit.items() for term in sums[j]]
        return collect_terms([*sums[-1].items(), *subtracted])

    def _evaluate(self, terms: LinearForm, sample: _Sample) -> Fraction:
        total = Fraction(terms.get(None, 0))
        for term, coefficient in terms.items():
            if term is not None:
                rises = self.rises[term.side]
                counter = minimal_counter(term.quantity.as_counts, "".join(rises))
                total += coefficient * counter.value(sample.on_side(term.side), rises)
        return total

    def _shortest_samples(self) -> dict[int, list[_Sample]]:
        """For each part the shortest paths, each with its image."""
        samples: dict[int, list[_Sample]] = {part: [] for part in self.parts}
        for length in range(1, _LONGEST_SAMPLE + 1):
            lacking = [part for part in reversed(samples) if len(samples[part]) < _SAMPLES_PER_PART]
            # Twice, since a part may be made of another that has grown in this round.
            for part in [*lacking, *lacking]:
                longer: set[_Sample] = set()
                for cut in self.cuts[part]:
                    longer.update(_samples_of_cut(cut, samples, length))
                by_length = sorted(longer, key=lambda sample: (len(sample.path), sample))
                samples[part] = by_length[: 3 * _SAMPLES_PER_PART]
        return samples


def _drops_a_part(cut: Cut) -> bool:
    return not set(range(len(cut.parts))) <= set(cut.sides[IMAGE_SIDE])


def _eliminate_pivot(terms: ProductSum, place: int, statement: InductionStatement) -> ProductSum:
    """The sum, less the multiples of the statement that cancel its pivot at this place."""
    pivot = statement.pivot
    products = list(terms.items())
    for factors, coefficient in terms.items():
        if factors[place] == pivot:
            multiplier = coefficient / statement.terms[pivot]
            for term, term_coefficient in statement.terms.items():
                new_factors = (*factors[:place], term, *factors[place + 1 :])
                products.append((new_factors, -multiplier * term_coefficient))
    return collect_terms(products)


def _guesses(remainder: ProductSum, cut: Cut) -> Iterator[tuple[int, list[LinearForm]]]:
    """Parts, each with some sums of which the last may be a combination of the others and 1."""
    # First, all that multiplies one product of the other parts' quantities.
    for place, part in enumerate(cut.parts):
        by_cofactor: dict[tuple[SidedQuantity | None, ...], LinearForm] = {}
        for factors, coefficient in remainder.items():
            terms = by_cofactor.setdefault(factors[:place] + factors[place + 1 :], {})
            if factors[place] is not None:
                terms[factors[place]] = coefficient
        yield from ((part, [terms]) for terms in by_cofactor.values() if terms)
    # Then any relation between the quantities of one part.
    for place, part in enumerate(cut.parts):
        quantities = sorted({factors[place] for factors in remainder} - {None})
        for length in range(1, len(quantities) + 1):
            yield part, [{quantity: Fraction(1)} for quantity in quantities[:length]]


def _normalize(relation: LinearForm) -> LinearForm:
    """The relation divided by its first coefficient, if that divides all the others."""
    leading = relation[min(term for term in relation if term is not None)]
    if any(coefficient % leading for coefficient in relation.values()):
        return relation
    return {term: coefficient / leading for term, coefficient in relation.items()}


def _samples_of_cut(cut: Cut, samples: dict[int, list[_Sample]], longest: int) -> Iterator[_Sample]:
    """Paths of the cut with at most `longest` steps, made of the samples of its parts."""
    step_count = len(cut.sides[PATH_SIDE]) - len(cut.parts)
    # The length so far, and a sample for each part so far.
    choices: list[tuple[int, tuple[_Sample, ...]]] = [(step_count, ())]
    for part in cut.parts:
        choices = [
            (length + len(sample.path), (*chosen, sample))
            for (length, chosen), sample in product(choices, samples[part])
            if length + len(sample.path) <= longest
        ]
    for _, chosen in choices[: 10 * _SAMPLES_PER_PART]:
        path = _spell_side(cut.sides[PATH_SIDE], [sample.path for sample in chosen])
        image = _spell_side(cut.sides[IMAGE_SIDE], [sample.image for sample in chosen])
        yield _Sample(path, image)


def _spell_side(spelling: Sequence[str | int], parts: Sequence[str]) -> str:
    return "".join(symbol if isinstance(symbol, str) else parts[symbol] for symbol in spelling)
