"""The interface of a map between families, and maps that are Python functions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from patlang.objects.families.coding import Coded
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import PythonMap
from patlang.objects.reading.typed import Object, as_object, spell
from patlang.objects.statistics.batch import Batch, batched
from patlang.support.errors import NotApplicableError, PatlangError, Span

if TYPE_CHECKING:
    from patlang.objects.maps.rules import Rule

# From the steps held back and the next, or None at the end: those then held, and those written.
# It gives None where it is stuck.
Transducer = Callable[[str, str | None], tuple[str, str] | None]


class Scheme(NamedTuple):
    """What a map's grammar is made from: the paths that it reads, and rules or a transducer."""

    paths: Paths
    rules: Sequence[Rule]
    transducer: Transducer | None = None


@dataclass(frozen=True, eq=False)
class Map(ABC):
    """Engines know a map by this alone. `span` is its name where it is defined, if in a text."""

    name: str
    source: Family
    target: Family
    span: Span | None = field(default=None, repr=False, kw_only=True)

    @abstractmethod
    def image(self, item: Object, k: int | None) -> Object:
        """The image of an object of the source. It has not been tested against the target."""

    def preimage(self, item: Object, k: int | None) -> tuple[Object, int | None]:
        """A candidate for the object, with its k, whose image is `item`."""
        try:
            return self.inverse({}).image(item, k), k
        except PatlangError as error:
            cause = f"the rules of {self.name} cannot be read backwards: {error.cause}"
            raise PatlangError(cause, "write the inverse as a map of its own") from None

    def scheme(self) -> Scheme:
        """Raises `NotApplicableError` if the map has no grammar."""
        raise NotApplicableError(f"{self.name} is a Python function")

    def inverse(self, made: dict[Map, Map]) -> Map:
        """The map that its scheme gives when read backwards. `made` gathers those of callees."""
        raise PatlangError(f"{self.name} is a Python function")

    @property
    def parts(self) -> list[Map]:
        """The maps that it applies in turn, if it is no more than their composition."""
        return []

    @property
    def on_arrays(self) -> bool:
        """Whether it maps a whole batch at once."""
        return False

    def encodes(self, view: Coded) -> bool:
        """Whether it is the bijection by which a family is seen as paths."""
        return False

    def audit(self, path: str) -> int:
        """Apply the map, and test all that can go wrong. Returns the work done, in cells."""
        return len(self.apply(path, None))

    def apply(self, item: Object, k: int | None) -> Object:
        image = self.image(item, k)
        if defect := self.target.defect(image, k):
            raise self.stray(item, image, defect)
        return image

    def invert(self, item: Object, k: int | None) -> tuple[Object, int | None]:
        given = k
        found, k = self.preimage(item, k)
        if given not in (None, k):
            cause = f"{spell(item, True)} is the image of a word with k = {k}, not {given}"
            raise PatlangError(cause, "leave k out")
        alphabet = self.source.alphabet(self.source.size(found), k)
        if self.source.defect(found, k) or self.image(found, alphabet) != item:
            cause = f"the inverse of {self.name} finds no object with the image {spell(item, True)}"
            raise PatlangError(cause, f"check that {self.name} is a bijection")
        return found, k

    def images(self, batch: Batch) -> list[tuple[Array, Batch]]:
        """The images, in batches by length, each with the columns that they come from."""
        images = self._images(batch.objects(), batch.k)
        return batched(images, self.target.steps, batch.n, batch.k)

    def checked_images(self, batch: Batch) -> list[tuple[Array, Batch]]:
        found = self.images(batch)
        # A map that works on arrays answers for its images, as a test of them would take longer.
        for columns, images in () if self.on_arrays else found:
            for column in columns[~self.target.members(images)][:1]:
                self.apply(batch.object(column), batch.k)
        return found

    def stray(
        self, item: Object, image: Object, defect: str, rule: Rule | None = None
    ) -> PatlangError:
        """The error for an image outside the target, at the `rule` that wrote it if known."""
        return PatlangError(
            f"{self.name} sends {spell(item, True)} to {spell(image, True)}, "
            f"which is not in {self.target}: {defect}",
            "correct the map, or give it a larger target",
            rule.span if rule else self.span,
        )

    def _images(self, objects: list[Object], k: int | None) -> list[Object]:
        return [self.image(item, k) for item in objects]


@dataclass(frozen=True, eq=False)
class FunctionMap(Map):
    function: PythonMap

    def image(self, item: Object, k: int | None) -> Object:
        value = self.function.call(item, k)
        try:
            return as_object(value, self.target.steps, "")
        except PatlangError as error:
            # To spell the object takes longer than most maps, so it is left until it is needed.
            cause = f"{self.name}, on {spell(item, short=True)},{error.cause}"
            raise PatlangError(cause, error.fix) from None

    def preimage(self, item: Object, k: int | None) -> tuple[Object, int | None]:
        inverse = self.function.inverse
        if inverse is None:
            raise PatlangError(f"{self.name} has no inverse", "give it one: mapping(inverse=...)")
        found = inverse.call(item, k)
        # A word's k is the image's if that has one. If not, the inverse must say.
        if self.source.has_k and not self.target.has_k:
            if not (isinstance(found, tuple) and len(found) == 2 and isinstance(found[1], int)):
                raise PatlangError(f"{inverse} must return a word and its k")
            found, k = found
        return as_object(found, self.source.steps, inverse.name), k

    def images(self, batch: Batch) -> list[tuple[Array, Batch]]:
        if self.function.batch is None:
            return super().images(batch)
        data = self.function.batch(batch.data, batch.k)
        return [(np.arange(len(batch)), replace(batch, steps=self.target.steps, data=data))]

    @property
    def on_arrays(self) -> bool:
        return self.function.batch is not None

    def encodes(self, view: Coded) -> bool:
        return self.function.function is view.code.encode
