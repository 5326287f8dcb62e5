"""An identity through a map, proved by induction along the map's rules.

Each side of a statement is expanded in the parts of a rule. What the statements so far leave
unexplained suggests another, which small paths confirm. That is only a guess: the induction, which
must close for every statement and every rule, is the proof.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from patlang.methods.written_proofs.prose import too_long
from patlang.methods.written_proofs.quantities import EMPTY, Quantity, express, table
from patlang.methods.written_proofs.splitting import (
    Polynomial,
    added,
    expansion,
)
from patlang.recheck.declarations import Family, Map, Sum
from patlang.recheck.induction import Cut, Shape, grammar
from patlang.support.errors import NotApplicableError

# A quantity of the path (0) or of its image (1). None is the constant 1.
_Term = tuple[int, Quantity] | None
_Linear = dict[_Term, Fraction]
_MOST_STATEMENTS, _SAMPLES, _MOST_EXCEPTIONS = 12, 150, 4


@dataclass
class _Statement:
    """`terms` is 0 on each path of a part. Later statements are without its `pivot`."""

    part: int
    terms: _Linear

    @property
    def pivot(self) -> _Term:
        return max(filter(None, self.terms), key=lambda x: (x[1].kind == "count", x), default=None)


class Step(NamedTuple):
    """A statement's two sides on one cut, and the statements used, each on some of the parts."""

    number: int
    sides: list[Polynomial]
    reasons: dict[int, list[int]]


class Induction:
    """The first statement is the claim, except on the paths `exceptions`."""

    def __init__(self, family: Family, map_: Map | None, sums: list[Sum]) -> None:
        numbers: dict[tuple[Map | None, Shape, bool], int] = {}
        self.cuts = grammar(family, map_, numbers)
        self.parts = {number: part[:2] for part, number in numbers.items()}
        self.nonempty = {number for part, number in numbers.items() if part[2]}
        self.rises = [family.rises, dict(family.rises)]
        for own, _, _ in numbers:
            for step, rise in own.target.rises.items() if own else ():
                if self.rises[1].setdefault(step, rise) != rise:
                    raise too_long("the map gives a step another rise")
        # If no part is dropped, each copy is in the image, and so has only the target's steps.
        self.copied = family.rises
        if map_ and all(set(range(len(c.parts))) <= set(c.sides[1]) for x in self.cuts for c in x):
            self.copied = {x: rise for x, rise in family.rises.items() if x in map_.target.rises}
        for part in (part for part, (own, _) in self.parts.items() if own is None):
            able = {*self.copied, *range(3)}
            self.cuts[part] = [cut for cut in self.cuts[part] if set(cut.sides[0]) <= able]
        if len(self.parts) > _MOST_STATEMENTS:
            raise too_long()
        self.samples = self._samples()
        self.statements: list[_Statement] = []
        self._prove(sums)

    def _prove(self, sums: list[Sum]) -> None:
        claim = added(
            (None if x == "1" else (side, Quantity("count", x)), c)
            for side, own in enumerate(sums)
            for x, c in own.items()
        )
        # The claim is proved, so the paths on which it fails are not among those that it speaks of.
        misses = {w: v for w, image in self.samples[1] if (v := self._value(claim, w, image))}
        if len(misses) > _MOST_EXCEPTIONS:
            raise too_long(
                "the claim rests on the family's restrictions, which the rules do not show"
            )
        claim |= {(0, Quantity("is", w) if w else EMPTY): -value for w, value in misses.items()}
        self.statements.append(_Statement(1, claim))
        self.exceptions = list(misses)
        self.steps: dict[tuple[int, Cut], list[Step]] = {}
        for number, statement in enumerate(self.statements, 1):
            for cut in self.cuts[statement.part]:
                if all(self.samples[part] for part in cut.parts):
                    self.steps.setdefault((statement.part, cut), []).append(self._step(number, cut))

    def _step(self, number: int, cut: Cut) -> Step:
        """One statement on the paths of one cut. It adds the statements that it needs."""
        statement = self.statements[number - 1]
        sides = [self._expanded(side, cut) for side in sides_of(statement.terms)]
        difference = added([*sides[0].items(), *((key, -c) for key, c in sides[1].items())])
        while (found := self._reduced(difference, cut))[0]:
            self.statements.append(self._suggested(found[0], cut))
            if len(self.statements) > _MOST_STATEMENTS:
                raise too_long()
        return Step(number, sides, found[1])

    def _expanded(self, terms: _Linear, cut: Cut) -> Polynomial:
        found: list[tuple[tuple[_Term, ...], Fraction]] = []
        for term, coefficient in terms.items():
            if term is None:
                found.append(((None,) * len(cut.parts), coefficient))
                continue
            side, quantity = term
            slots = [x for x in cut.sides[side] if isinstance(x, int)]
            form = [
                x if isinstance(x, str) else self._shape(cut.parts[x], side)
                for x in cut.sides[side]
            ]
            for key, c in expansion(quantity, form, self.rises[side]).items():
                # A part that is copied is its own image.
                own = {
                    x: (side * bool(self.parts[cut.parts[x]][0]), q)
                    for x, q in zip(slots, key, strict=True)
                    if q
                }
                found.append((tuple(own.get(i) for i in range(len(cut.parts))), coefficient * c))
        return added(found)

    def _shape(self, part: int, side: int) -> Shape:
        map_, shape = self.parts[part]
        return (int(map_.target.floor == 0), 0, map_.target.end) if map_ and side else shape

    def _reduced(self, terms: Polynomial, cut: Cut) -> tuple[Polynomial, dict[int, list[int]]]:
        """Without the pivot of any statement; and for each statement, the parts it was used on."""
        used: dict[int, list[int]] = {}
        for number, statement in enumerate(self.statements, 1):
            for i in (i for i, part in enumerate(cut.parts) if part == statement.part):
                pivot, relation = statement.pivot, statement.terms
                if multiples := [
                    (key, c / relation[pivot])
                    for key, c in terms.items()
                    if pivot and key[i] == pivot
                ]:
                    used.setdefault(number, []).append(i)
                    terms = added(
                        [*terms.items()]
                        + [
                            ((*k[:i], x, *k[i + 1 :]), -c * d)
                            for k, c in multiples
                            for x, d in relation.items()
                        ]
                    )
        return terms, used

    def _suggested(self, terms: Polynomial, cut: Cut) -> _Statement:
        """A relation on one part: all that multiplies some product, or else any that helps."""
        guesses: list[tuple[int, list[_Linear]]] = []
        for i, part in enumerate(cut.parts):
            for others in dict.fromkeys(key[:i] + key[i + 1 :] for key in terms):
                own = {k[i]: c for k, c in terms.items() if k[:i] + k[i + 1 :] == others and k[i]}
                guesses += [(part, [own])] * bool(own)
        for i, part in enumerate(cut.parts):
            seen = sorted({key[i] for key in terms} - {None})
            guesses += [(part, [{x: Fraction(1)} for x in seen[: j + 1]]) for j in range(len(seen))]
        for part, linears in guesses:
            linears = [{None: Fraction(1)}, *linears]
            *columns, last = (
                [self._value(own, *pair) for pair in self.samples[part]] for own in linears
            )
            try:
                (fit,) = express(columns, [last])
            except NotApplicableError:
                continue
            relation = added(
                [*linears[-1].items(), *((x, -c) for j, c in fit.items() for x in linears[j])]
            )
            lead = relation[min(filter(None, relation))]
            relation = {
                x: c / (lead if all(c % lead == 0 for c in relation.values()) else 1)
                for x, c in relation.items()
            }
            return _Statement(part, relation)
        raise too_long("no short statement about how paths begin and end carries the induction")

    def _value(self, terms: _Linear, *paths: str) -> Fraction:
        total = Fraction(terms.get(None, 0))
        for term in filter(None, terms):
            rises = self.rises[term[0]]
            total += terms[term] * table(term[1].sum, "".join(rises)).value(paths[term[0]], rises)
        return total

    def _samples(self) -> dict[int, list[tuple[str, str]]]:
        """For each part the shortest paths, each with its image."""
        found: dict[int, list[tuple[str, str]]] = {part: [] for part in self.parts}
        for length in range(1, 30):
            for part in [part for part, own in reversed(found.items()) if len(own) < _SAMPLES] * 2:
                new = set()
                for cut in self.cuts[part]:
                    choices: list[tuple[int, tuple[Any, ...]]] = [
                        (len(cut.sides[0]) - len(cut.parts), ())
                    ]
                    for own in cut.parts:
                        longer = product(choices, found[own])
                        choices = [
                            (n + len(x[0]), (*xs, x))
                            for (n, xs), x in longer
                            if n + len(x[0]) <= length
                        ]
                    for _, pairs in choices[: 10 * _SAMPLES]:
                        spelt = (
                            "".join(x if isinstance(x, str) else pairs[x][s] for x in cut.sides[s])
                            for s in (0, 1)
                        )
                        new.add((next(spelt), next(spelt)))
                found[part] = sorted(new, key=lambda pair: (len(pair[0]), pair))[: 3 * _SAMPLES]
        return found


def sides_of(terms: _Linear) -> list[_Linear]:
    """The path's quantities go on the left and the image's on the right; or else by sign."""
    mixed = len({x[0] for x in terms if x}) > 1
    left = {x: c for x, c in terms.items() if ((x and not x[0]) if mixed else c > 0)}
    return [left, {x: -c for x, c in terms.items() if x not in left}]
