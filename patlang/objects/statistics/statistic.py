"""Statistics: integer combinations of terms, of named statistics, and of those under a map."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from patlang.objects.patterns.counter import Counter, step_weight_counter
from patlang.objects.patterns.order_pattern import spells_order_pattern
from patlang.objects.statistics.term import LOOSE_IN_SUM, TIGHT, Setting, StreamEvaluation, Term
from patlang.support.digits import integer_text
from patlang.support.errors import PatlangError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.spellings import Object
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class Quantity(Term):
    """The constant 1, or a size of the object: n, k or its length.

    It does not depend on the steps of a path, so it is also its own evaluation in pieces.
    """

    name: str
    meaning: str
    needs_height = False

    def __str__(self) -> str:
        return self.name

    def in_words(self) -> str:
        return self.meaning

    def value(self, path_or_word: Object, n: int, k: int | None, setting: Setting) -> int:
        tails = sum(str(path_or_word).count(tail) for tail in setting.tails)
        return self.total(len(path_or_word) - tails, n, k)

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        length: Any = len(batch.data)
        # The tails of long steps come last among the steps.
        if self == LENGTH and batch.steps and batch.steps[-1].is_tail:
            first_tail = sum(not step.is_tail for step in batch.steps)
            length = (batch.data < first_tail).sum(axis=0)
        return np.asarray(self.total(length, batch.n, batch.k))  # type: ignore[arg-type]

    def start_stream(self, setting: Setting) -> StreamEvaluation:
        return self

    def read(self, piece: Array, height: int) -> None:
        """Ignore a piece of the path."""

    def total(self, length: int, n: int, k: int | None) -> int:
        """Its value on an object with these sizes."""
        quantity = {"1": 1, "n": n, "k": k, "length": length}[self.name]
        if quantity is None:
            raise PatlangError("k, the size of the alphabet, is not known", "give it, as -k 3")
        return quantity

    def counter(self, setting: Setting) -> Counter:
        if self == ONE and setting.steps:
            return step_weight_counter(setting.steps, [0] * len(setting.steps), constant=1)
        return setting.read_off(self)


ONE = Quantity("1", "the constant 1")
N = Quantity("n", "the size of the object")
K = Quantity("k", "the size of the alphabet")
LENGTH = Quantity("length", "the number of steps or letters")
QUANTITIES = (ONE, N, K, LENGTH)


@dataclass(frozen=True)
class NamedStatistic:
    """A statistic that is written by its name, such as `peaks`."""

    name: str
    body: LinearStatistic
    looseness = TIGHT

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class MappedStatistic:
    """A statistic under a map, `f(p)`: p is read one map earlier than the terms around it."""

    map: str
    body: LinearStatistic
    looseness = TIGHT

    def __str__(self) -> str:
        return f"{self.map}({self.body})"


# What a coefficient can multiply, in a statistic as it was written.
Atom = Term | NamedStatistic | MappedStatistic
# A statistic in normal form: each term once, with a coefficient that is not zero.
Terms = tuple[tuple[int, Term], ...]


@dataclass(frozen=True)
class LinearStatistic:
    """A statistic as it was written: a sum of atoms, each with an integer coefficient."""

    terms: tuple[tuple[int, Atom], ...]
    # On words, numbers are spelt so as not to read as order patterns.
    on_words: bool = False

    def __sub__(self, subtrahend: LinearStatistic) -> LinearStatistic:
        negated = tuple((-coefficient, atom) for coefficient, atom in subtrahend.terms)
        return LinearStatistic(self.terms + negated, self.on_words)

    def __str__(self) -> str:
        if not self.terms:
            return "0"
        pieces: list[str] = []
        for coefficient, atom in self.terms:
            if pieces:
                pieces.append(" - " if coefficient < 0 else " + ")
            elif coefficient < 0:
                pieces.append("-")
            pieces.append(self._spell_multiple(abs(coefficient), atom))
        return "".join(pieces)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Names that use each other twice would otherwise be hashed exponentially often.
        return hash(self.terms)

    @cached_property
    def layers(self) -> dict[int, Terms]:
        """Its terms with all names written out, by the number of maps that they stand under.

        For `f(UD) - UU`, layer 1 holds UD and layer 0 holds -UU.
        """
        terms_by_depth: dict[int, list[tuple[int, Term]]] = {}
        for depth, coefficient, term in self._expand():
            terms_by_depth.setdefault(depth, []).append((coefficient, term))
        return {depth: collect_like_terms(terms) for depth, terms in terms_by_depth.items()}

    @property
    def flat(self) -> Terms:
        """Its terms that stand under no map, with all names written out."""
        return self.layers.get(0, ())

    @property
    def is_constant(self) -> bool:
        """Whether it has no term but the constant 1."""
        return all(term == ONE for terms in self.layers.values() for _, term in terms)

    def _expand(self) -> Iterator[tuple[int, int, Term]]:
        """Each term inside it, as the number of maps around it, its coefficient, and the term."""
        for coefficient, atom in self.terms:
            if not isinstance(atom, NamedStatistic | MappedStatistic):
                yield 0, coefficient, atom
                continue
            maps_around = 1 if isinstance(atom, MappedStatistic) else 0
            for depth, terms in atom.body.layers.items():
                for inner_coefficient, term in terms:
                    yield depth + maps_around, coefficient * inner_coefficient, term

    def _spell_multiple(self, multiple: int, atom: Atom) -> str:
        """The text of a multiple of an atom, without its sign."""
        digits = integer_text(multiple)
        reads_as_pattern = multiple > 9 and (self.on_words or spells_order_pattern(digits))
        if atom == ONE:
            return f"{digits}*1" if reads_as_pattern else digits
        text = str(atom)
        if multiple == 1:
            stands_alone = self.terms == ((1, atom),)
            return f"({text})" if atom.looseness == LOOSE_IN_SUM and not stands_alone else text
        times = "*" if reads_as_pattern or text[0].isdigit() else " "
        if atom.looseness != TIGHT:
            text = f"({text})"
        return digits + times + text


_SomeAtom = TypeVar("_SomeAtom", bound=Atom)


def collect_like_terms(terms: Iterable[tuple[int, _SomeAtom]]) -> tuple[tuple[int, _SomeAtom], ...]:
    """The same sum with like terms collected, and without those that cancel."""
    coefficients: dict[_SomeAtom, int] = {}
    for coefficient, term in terms:
        coefficients[term] = coefficients.get(term, 0) + coefficient
    return tuple((coefficient, term) for term, coefficient in coefficients.items() if coefficient)
