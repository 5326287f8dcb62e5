"""Testing that a map is an injection or a bijection, one size after another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from patlang.methods.claim import Correspondence
from patlang.methods.enumeration.sweep import (
    Interrupted,
    Parts,
    carried,
    in_order,
    require_searchable,
    sweep,
)
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import batches, population
from patlang.objects.reading.typed import Object, spell
from patlang.objects.statistics.batch import Batch
from patlang.support.errors import NotApplicableError, PatlangError

# An image that is remembered takes the memory of so many cells.
_CELLS_PER_IMAGE = 5
# The images of some objects, as far as the first that is not in the target at the right size; and
# that one, if there is one, after its object and before what is wrong with it.
_Images = tuple[list[Object], tuple[Object, Object, str] | None]
_WRONG_SIZE = "its size is"


@dataclass(frozen=True)
class Flaw:
    """`item` has the image of `other`, or one with a `defect`. If None, `image` is missed."""

    size: Size
    item: Object | None
    image: Object
    other: Object | None = None
    defect: str | None = None


def find_flaw(
    claim: Correspondence, sizes: Sequence[Size], workers: Workers
) -> tuple[int, Flaw | None]:
    """The number of objects tested, and the first flaw. The images of one size are held at once."""
    source, target = claim.source.family, claim.target.family
    require_searchable(source, [own for size in sizes if (own := claim.source.at(size))])
    objects = 0
    for size in sizes:
        start = claim.source.at(size)
        end = claim.target.at(Size(size.n, source.alphabet(*(start or size))))
        seen: set[Object] = set()
        if start and (flaw := _map_size(claim, size, start, end, seen, workers)):
            return objects, flaw
        objects += len(seen)
        if claim.onto and end and population(target, end) != len(seen):
            # Images are distinct and in the target, so a missed object is among the first few more.
            listed = (item for batch in batches(target, end) for item in batch.objects())
            if (missed := next((item for item in listed if item not in seen), None)) is not None:
                return objects, Flaw(size, None, missed)
    return objects, None


def _map_size(
    claim: Correspondence,
    size: Size,
    start: Size,
    end: Size | None,
    seen: set[Object],
    workers: Workers,
) -> Flaw | None:
    source = claim.source.family
    try:
        with sweep(source, [start], partial(_mapped, claim, end), workers) as results:
            for _, (images, stray) in results:
                expected = len(seen) + len(images)
                seen.update(images)
                if len(seen) < expected:
                    return _collision(claim, size, start)
                if stray:
                    return _strayed(claim, size, *stray)
                what = f"the images at {size} are too many to hold"
                source.limits.require("cells", _CELLS_PER_IMAGE * len(seen), what)
    except Interrupted:
        raise Interrupted(source, start.n - 1, "the claim held on") from None
    return None


def _strayed(claim: Correspondence, size: Size, item: Object, image: Object, defect: str) -> Flaw:
    sized = claim.source.size or claim.target.size
    if defect.startswith(_WRONG_SIZE) and claim.maps and not sized:
        # The map may well be a bijection all the same, between sizes that were not named.
        cause = f"{spell(item, True)} has an image of another size; say which, with `size`"
        raise NotApplicableError(cause)
    return Flaw(size, item, image, defect=defect)


def _mapped(claim: Correspondence, end: Size | None, given: Iterator[Batch]) -> _Images:
    target = claim.target.family
    found: list[Object] = []
    for batch in given:
        parts, fine = _parts(claim, batch), np.zeros(len(batch), bool)
        for columns, part in parts:
            if end and part.steps == target.steps:
                fine[columns] = target.members(part) & (target.base.sizes(part) == end.n)
        images = in_order(parts)
        for i in np.flatnonzero(~fine).tolist():
            if defect := misfit(target, images[i], end, batch.k):
                return found + images[:i], (batch.object(i), images[i], defect)
        found += images
    return found, None


def _collision(claim: Correspondence, size: Size, start: Size) -> Flaw:
    """The first two objects with one image. Only images are kept, so the size is listed again."""
    first: dict[Object, Object] = {}
    for batch in batches(claim.source.family, start):
        for item, image in zip(batch.objects(), in_order(_parts(claim, batch)), strict=True):
            if image in first:
                return Flaw(size, item, image, first[image])
            first[image] = item
    raise PatlangError("the map has given one object two images", "make it a function")


def _parts(claim: Correspondence, batch: Batch) -> Parts:
    """The images by length. Only the last map may stray: that is for the claim to find."""
    parts = [(np.arange(len(batch)), batch)]
    for left, map_ in enumerate(claim.maps, 1 - len(claim.maps)):
        parts = carried(parts, map_.checked_images if left else map_.images)
    return parts


def misfit(target: Family, image: Object, end: Size | None, k: int | None) -> str | None:
    if defect := target.defect(image, k):
        return defect
    n = target.size(image)
    return None if end and n == end.n else f"{_WRONG_SIZE} {n}"
