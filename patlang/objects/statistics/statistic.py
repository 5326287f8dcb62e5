"""Statistics: integer combinations of patterns, quantities and functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from patlang.objects.patterns.counter import Counter, per_step
from patlang.objects.patterns.order_pattern import is_pattern
from patlang.objects.statistics.term import Run, Setting, Term
from patlang.support.digits import decimal
from patlang.support.errors import PatlangError

if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.reading.typed import Object
    from patlang.objects.statistics.batch import Batch


@dataclass(frozen=True)
class Quantity(Term):
    """A constant or a size. It needs no reading, so it is its own `Run`."""

    name: str
    meaning: str
    climbs = False

    def __str__(self) -> str:
        return self.name

    def in_words(self) -> str:
        return self.meaning

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        tails = (step.name for step in setting.steps or () if step.is_tail)
        return self.total(len(item) - sum(str(item).count(tail) for tail in tails), n, k)

    def values(self, batch: Batch, setting: Setting) -> Array:
        import numpy as np

        length: Any = len(batch.data)
        # The tails of long steps come last among the steps.
        if self == LENGTH and batch.steps and batch.steps[-1].is_tail:
            length = (batch.data < sum(not step.is_tail for step in batch.steps)).sum(axis=0)
        return np.asarray(self.total(length, batch.n, batch.k))  # type: ignore[arg-type]

    def run(self, setting: Setting) -> Run:
        return self

    def read(self, piece: Array, height: int) -> None:
        return

    def total(self, length: int, n: int, k: int | None) -> int:
        if (value := {"1": 1, "n": n, "k": k, "length": length}[self.name]) is None:
            raise PatlangError("k, the size of the alphabet, is not known", "give it, as -k 3")
        return value

    def counter(self, setting: Setting) -> Counter:
        if self == ONE and setting.steps:
            return per_step(setting.steps, [0] * len(setting.steps), 1)
        return setting.read_off(self)


ONE, N, K, LENGTH = QUANTITIES = (
    Quantity("1", "the constant 1"),
    Quantity("n", "the size of the object"),
    Quantity("k", "the size of the alphabet"),
    Quantity("length", "the number of steps or letters"),
)


@dataclass(frozen=True)
class Named:
    name: str
    body: Linear
    looseness = 0

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Carried:
    """`f(p)`: the statistic p, read one map earlier than the terms around it."""

    map: str
    body: Linear
    looseness = 0

    def __str__(self) -> str:
        return f"{self.map}({self.body})"


Atom = Term | Named | Carried
# Each basic statistic once, with a coefficient that is not zero.
Terms = tuple[tuple[int, Term], ...]


@dataclass(frozen=True)
class Linear:
    """A statistic as it was written. On words, numbers are spelt so as not to read as patterns."""

    terms: tuple[tuple[int, Atom], ...]
    on_words: bool = False

    def __sub__(self, other: Linear) -> Linear:
        return Linear(self.terms + tuple((-c, atom) for c, atom in other.terms), self.on_words)

    def __str__(self) -> str:
        text = "".join(f" {'+-'[c < 0]} {self._term(abs(c), atom)}" for c, atom in self.terms)
        return "-" * text.startswith(" -") + text[3:] if text else "0"

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Names that use each other twice would otherwise be hashed exponentially often.
        return hash(self.terms)

    @cached_property
    def layers(self) -> dict[int, Terms]:
        """The terms without names, by the number of maps that they stand in."""
        found: dict[int, list[tuple[int, Term]]] = {}
        for depth, coefficient, basic in self._expanded():
            found.setdefault(depth, []).append((coefficient, basic))
        return {depth: collected(terms) for depth, terms in found.items()}

    @property
    def flat(self) -> Terms:
        return self.layers.get(0, ())

    @property
    def is_constant(self) -> bool:
        return all(basic == ONE for terms in self.layers.values() for _, basic in terms)

    def _expanded(self) -> Iterator[tuple[int, int, Term]]:
        for coefficient, atom in self.terms:
            if isinstance(atom, Named | Carried):
                for depth, terms in atom.body.layers.items():
                    for inner, basic in terms:
                        yield depth + isinstance(atom, Carried), coefficient * inner, basic
            else:
                yield 0, coefficient, atom

    def _term(self, size: int, atom: Atom) -> str:
        digits, text = decimal(size), str(atom)
        unclear = size > 9 and (self.on_words or is_pattern(digits))
        if atom == ONE:
            return f"{digits}*1" if unclear else digits
        times = "*" if unclear or text[0].isdigit() else " "
        if atom.looseness > (size == 1) and self.terms != ((1, atom),):
            text = f"({text})"
        return text if size == 1 else digits + times + text


_Term = TypeVar("_Term", bound=Atom)


def collected(terms: Iterable[tuple[int, _Term]]) -> tuple[tuple[int, _Term], ...]:
    total: dict[_Term, int] = {}
    for coefficient, term in terms:
        total[term] = total.get(term, 0) + coefficient
    return tuple((coefficient, term) for term, coefficient in total.items() if coefficient)
