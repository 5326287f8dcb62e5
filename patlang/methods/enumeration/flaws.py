"""Testing that a map is an injection or a bijection, one size after another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from patlang.methods.claim import Correspondence
from patlang.methods.enumeration.sweep import (
    ImageParts,
    Interrupted,
    images_of_parts,
    objects_in_order,
    require_searchable,
    sweep,
)
from patlang.methods.enumeration.workers import Workers
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_members, list_batches
from patlang.objects.reading.spellings import Object, spell
from patlang.objects.statistics.batch import Batch
from patlang.support.errors import NotApplicableError, PatlangError

# An image that is remembered takes the memory of so many cells.
_CELLS_PER_IMAGE = 5
_WRONG_SIZE = "its size is"


class _Stray(NamedTuple):
    """An object whose image is not in the target at the right size."""

    source: Object
    image: Object
    reason: str


class _ShardImages(NamedTuple):
    """The images of the objects of a shard, as far as the first that strays."""

    images: list[Object]
    stray: _Stray | None


@dataclass(frozen=True)
class Flaw:
    """Why a map is no bijection: two objects collide, an image strays, or an object is missed."""

    size: Size
    # The object that has `image`. None if `image` is an object of the target that is missed.
    preimage: Object | None
    image: Object
    # An earlier object with the same image.
    earlier_preimage: Object | None = None
    # Why the image is not in the target.
    stray_reason: str | None = None


def find_flaw(
    claim: Correspondence, sizes: Sequence[Size], workers: Workers
) -> tuple[int, Flaw | None]:
    """The number of objects tested, and the first flaw. The images of one size are held at once."""
    source = claim.source.family
    target = claim.target.family
    require_searchable(source, [size for size in map(claim.source.object_size, sizes) if size])
    objects = 0
    for size in sizes:
        source_size = claim.source.object_size(size)
        target_size = claim.target.object_size(
            Size(size.n, source.alphabet(*(source_size or size)))
        )
        images: set[Object] = set()
        if source_size:
            flaw = _collect_images(claim, size, source_size, target_size, images, workers)
            if flaw:
                return objects, flaw
        objects += len(images)
        if claim.onto and target_size and count_members(target, target_size) != len(images):
            missed = _first_missed(target, target_size, images)
            if missed is not None:
                return objects, Flaw(size, None, missed)
    return objects, None


def _first_missed(target: Family, size: Size, images: set[Object]) -> Object | None:
    """The first object of a size that is no image. At most one more is listed than are images."""
    for batch in list_batches(target, size):
        for member in batch.objects():
            if member not in images:
                return member
    return None


def _collect_images(
    claim: Correspondence,
    size: Size,
    source_size: Size,
    target_size: Size | None,
    images: set[Object],
    workers: Workers,
) -> Flaw | None:
    """Add the images of one size to `images`. It stops at a flaw, and returns that."""
    source = claim.source.family
    task = partial(_map_shard, claim, target_size)
    try:
        with sweep(source, [source_size], task, workers) as shards:
            for _, shard in shards:
                count_if_distinct = len(images) + len(shard.images)
                images.update(shard.images)
                if len(images) < count_if_distinct:
                    return _first_collision(claim, size, source_size)
                if shard.stray:
                    return _flaw_of_stray(claim, size, shard.stray)
                cause = f"the images at {size} are too many to hold"
                source.limits.require("cells", _CELLS_PER_IMAGE * len(images), cause)
    except Interrupted:
        raise Interrupted(source, source_size.n - 1, "the claim held on") from None
    return None


def _flaw_of_stray(claim: Correspondence, size: Size, stray: _Stray) -> Flaw:
    """The flaw that a stray image is. It gives up if only the size is wrong, and none was named."""
    names_a_size = claim.source.size or claim.target.size
    if stray.reason.startswith(_WRONG_SIZE) and claim.maps and not names_a_size:
        # The map may well be a bijection all the same, between sizes that were not named.
        cause = f"{spell(stray.source, True)} has an image of another size; say which, with `size`"
        raise NotApplicableError(cause)
    return Flaw(size, stray.source, stray.image, stray_reason=stray.reason)


def _map_shard(
    claim: Correspondence, target_size: Size | None, sources: Iterator[Batch]
) -> _ShardImages:
    """The images of some objects. They are tested in bulk, and one by one where that fails."""
    target = claim.target.family
    earlier_images: list[Object] = []
    for batch in sources:
        parts = _images_by_length(claim, batch)
        fits = np.zeros(len(batch), bool)
        for columns, part in parts:
            if target_size and part.steps == target.steps:
                fits[columns] = target.members(part) & (target.base.sizes(part) == target_size.n)
        images = objects_in_order(parts)
        for i in np.flatnonzero(~fits).tolist():
            if reason := why_image_strays(target, images[i], target_size, batch.k):
                stray = _Stray(batch.object(i), images[i], reason)
                return _ShardImages(earlier_images + images[:i], stray)
        earlier_images += images
    return _ShardImages(earlier_images, None)


def _first_collision(claim: Correspondence, size: Size, source_size: Size) -> Flaw:
    """The first two objects with one image. Only images are kept, so the size is listed again."""
    preimages: dict[Object, Object] = {}
    for batch in list_batches(claim.source.family, source_size):
        images = objects_in_order(_images_by_length(claim, batch))
        for source, image in zip(batch.objects(), images, strict=True):
            if image in preimages:
                return Flaw(size, source, image, preimages[image])
            preimages[image] = source
    raise PatlangError("the map has given one object two images", "make it a function")


def _images_by_length(claim: Correspondence, batch: Batch) -> ImageParts:
    """The images under the chain. Only the last map may stray: that is for the claim to find."""
    parts = [(np.arange(len(batch)), batch)]
    for place, map_ in enumerate(claim.maps, 1):
        is_last = place == len(claim.maps)
        parts = images_of_parts(parts, map_.images if is_last else map_.checked_images)
    return parts


def why_image_strays(
    target: Family, image: Object, target_size: Size | None, k: int | None
) -> str | None:
    """Why an image is not in the target at the right size, or None if it is."""
    if reason := target.why_not_member(image, k):
        return reason
    n = target.size(image)
    return None if target_size and n == target_size.n else f"{_WRONG_SIZE} {n}"
