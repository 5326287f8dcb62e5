"""The interface of a map between families, and maps that are Python functions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from patlang.objects.families.coding import CodedFamily
from patlang.objects.families.family import Family
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.scan import Array
from patlang.objects.plugins import PythonMap
from patlang.objects.reading.spellings import Object, as_object, spell
from patlang.objects.statistics.batch import Batch, batches_by_length
from patlang.support.errors import NotApplicableError, PatlangError, Span

if TYPE_CHECKING:
    from patlang.objects.maps.rules import Rule


# The name of a map with this after it is the name of its inverse.
INVERSE_SUFFIX = "^-1"


class TransducerMove(NamedTuple):
    """What a transducer does on one step: the steps that it then holds back, and its output."""

    held: str
    output: str


# It takes the steps that are held back and the next step, which is None at the end of the path.
# It returns None where it is stuck.
Transducer = Callable[[str, str | None], TransducerMove | None]


class RewritingSystem(NamedTuple):
    """What a map's grammar is made from: the paths that it reads, and rules or a transducer."""

    paths: Paths
    rules: Sequence[Rule]
    transducer: Transducer | None = None


@dataclass(frozen=True, eq=False)
class Map(ABC):
    """A map from one family to another. Engines know a map by this interface alone.

    A kind of map must give `image`. With `rewriting_system`, claims about it can be proved.
    """

    name: str
    source: Family
    target: Family
    # Its name in the text that defines it, if there is one.
    span: Span | None = field(default=None, repr=False, kw_only=True)

    @abstractmethod
    def image(self, argument: Object, k: int | None) -> Object:
        """The image of an object of the source. It has not been tested against the target."""

    def preimage(self, image: Object, k: int | None) -> tuple[Object, int | None]:
        """A candidate for the object, with its k, that has this image. `invert` tests it."""
        try:
            return self.inverse({}).image(image, k), k
        except PatlangError as error:
            cause = f"the rules of {self.name} cannot be read backwards: {error.cause}"
            raise PatlangError(cause, "write the inverse as a map of its own") from None

    def rewriting_system(self) -> RewritingSystem:
        """What its grammar is made from. Raises `NotApplicableError` if it has no grammar."""
        raise NotApplicableError(f"{self.name} is a Python function")

    @property
    def undone_map(self) -> Map | None:
        """For an inverse, the bijection that it undoes. Its grammar is then made from that one's.

        Raises `NotApplicableError` if that map is not proved to be a bijection.
        """
        return None

    def require_grammar(self) -> None:
        """Raises `NotApplicableError` unless the map is of a kind that has a grammar."""
        if not self.parts and not self.undone_map:
            self.rewriting_system()

    def inverse(self, inverses: dict[Map, Map]) -> Map:
        """The map that its rules give when read backwards, which need not be a true inverse.

        It is added to `inverses`, and so is that of each map that it calls.
        """
        raise PatlangError(f"{self.name} is a Python function")

    @property
    def parts(self) -> list[Map]:
        """The maps that it applies in turn, if it is no more than their composition."""
        return []

    @property
    def works_on_arrays(self) -> bool:
        """Whether it maps a whole batch at once."""
        return False

    def encodes(self, view: CodedFamily) -> bool:
        """Whether it is the bijection by which a family is seen as paths."""
        return False

    def audit(self, path: str) -> int:
        """Apply the map, and test all that can go wrong. Returns the work done, in cells."""
        return len(self.apply(path, None))

    def apply(self, argument: Object, k: int | None) -> Object:
        """The image of an object of the source. Raises `PatlangError` if outside the target."""
        image = self.image(argument, k)
        if defect := self.target.why_not_member(image, k):
            raise self.outside_target_error(argument, image, defect)
        return image

    def invert(self, image: Object, k: int | None) -> tuple[Object, int | None]:
        """The object of the source that has this image, with its k.

        The candidate is mapped forwards again, so a wrong inverse raises `PatlangError`.
        """
        preimage, preimage_k = self.preimage(image, k)
        alphabet = self.source.alphabet(self.source.size(preimage), preimage_k)
        if k is not None and k not in (preimage_k, alphabet):
            cause = f"{spell(image, True)} is the image of a word with k = {alphabet}, not {k}"
            if alphabet is None:
                cause = f"the objects of {self.source} have no k"
            raise PatlangError(cause, "leave k out")
        if (
            self.source.why_not_member(preimage, preimage_k)
            or self.image(preimage, alphabet) != image
        ):
            shown = spell(image, True)
            cause = f"the inverse of {self.name} finds no object with the image {shown}"
            raise PatlangError(cause, f"check that {self.name} is a bijection")
        return preimage, preimage_k

    def images(self, batch: Batch) -> list[tuple[Array, Batch]]:
        """The images, in batches by length, each with the columns that they come from."""
        images = self._images_of(batch.objects(), batch.k)
        return batches_by_length(images, self.target.steps, batch.n, batch.k)

    def checked_images(self, batch: Batch) -> list[tuple[Array, Batch]]:
        """The same as `images`. Raises `PatlangError` if one of them is not in the target."""
        groups = self.images(batch)
        # A map that works on arrays answers for its images, as a test of them would take longer.
        if self.works_on_arrays:
            return groups
        for columns, images in groups:
            strays = columns[~self.target.members(images)]
            if len(strays):
                self.apply(batch.object(strays[0]), batch.k)  # This raises, and says why.
        return groups

    def outside_target_error(
        self, argument: Object, image: Object, defect: str, rule: Rule | None = None
    ) -> PatlangError:
        """The error for an image outside the target, at the `rule` that wrote it if known."""
        return PatlangError(
            f"{self.name} sends {spell(argument, True)} to {spell(image, True)}, "
            f"which is not in {self.target}: {defect}",
            "correct the map, or give it a larger target",
            rule.span if rule else self.span,
        )

    def _images_of(self, arguments: list[Object], k: int | None) -> list[Object]:
        return [self.image(argument, k) for argument in arguments]


@dataclass(frozen=True, eq=False)
class FunctionMap(Map):
    """A map that a Python function computes."""

    function: PythonMap

    def image(self, argument: Object, k: int | None) -> Object:
        returned = self.function.call(argument, k)
        try:
            return as_object(returned, self.target.steps, "")
        except PatlangError as error:
            # To spell the object takes longer than most maps, so it is left until it is needed.
            cause = f"{self.name}, on {spell(argument, short=True)},{error.cause}"
            raise PatlangError(cause, error.fix) from None

    def preimage(self, image: Object, k: int | None) -> tuple[Object, int | None]:
        inverse = self.function.inverse
        if inverse is None:
            raise PatlangError(f"{self.name} has no inverse", "give it one: mapping(inverse=...)")
        returned = inverse.call(image, k)
        # A word's k is the image's if that has one. If not, the inverse must say.
        if self.source.has_k and not self.target.has_k:
            is_pair = isinstance(returned, tuple) and len(returned) == 2
            if not (is_pair and isinstance(returned[1], int)):
                raise PatlangError(f"{inverse} must return a word and its k")
            returned, k = returned
        return as_object(returned, self.source.steps, inverse.name), k

    def images(self, batch: Batch) -> list[tuple[Array, Batch]]:
        if self.function.batch is None:
            return super().images(batch)
        data = self.function.batch(batch.data, batch.k)
        return [(np.arange(len(batch)), replace(batch, steps=self.target.steps, data=data))]

    @property
    def works_on_arrays(self) -> bool:
        return self.function.batch is not None

    def encodes(self, view: CodedFamily) -> bool:
        return self.function.function is view.code.encode
