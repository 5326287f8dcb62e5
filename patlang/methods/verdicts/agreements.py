"""Verdicts on maps that are claimed to agree, and on involutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from random import Random

import numpy as np

from patlang.methods.claim import Agreement, Claim, Measure, Route, Sized
from patlang.methods.enumeration.sample import draws
from patlang.methods.enumeration.sweep import carried, sweep, through_maps, usual_sizes
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_numbers
from patlang.methods.proofs.agreement import disagreement
from patlang.methods.proofs.bijection import stray
from patlang.methods.proofs.prover import FAILED_RECOUNT
from patlang.methods.verdicts.outcomes import proved_on, refuted
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.batch import Batch, batched
from patlang.objects.statistics.statistic import ONE, N
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import panel, returned
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.errors import NotApplicableError, PatlangError

# So many paths are drawn at each size past the bound.
_DRAWS = 24


def by_grammars(claim: Claim, body: Agreement, workers: Workers) -> Verdict:
    for route in body.routes:
        for map_, _ in route:
            map_.scheme()
    # The range is left aside unless it is needed, as it makes the grammars larger.
    for family in (body.family, body.family.restricted(*claim.range.conditions() or ())):
        path = _least_failure(body, family)
        if path is None or claim.range.excludes_from(family.size(path)):
            return proved_on(claim, body.family)
        if claim.range.admits(size := Size(family.size(path))):
            if found := _counterexample(body, path, size):
                return refuted(claim, found)
            raise NotApplicableError(FAILED_RECOUNT)
    raise NotApplicableError("the range does more than compare n and k with numbers")


def by_search(claim: Claim, body: Agreement, workers: Workers, why: PatlangError) -> Verdict:
    options = workers.options
    for route in body.routes:
        options = through_maps(options, body.family, [map_ for map_, _ in route])
    sizes = usual_sizes([body.family], claim.range, options)
    objects, found = _search(body, sizes, workers)
    if found:
        return refuted(claim, found)

    def retest(further: Sequence[Size]) -> Counterexample | None:
        return _search(body, further, workers)[1]

    # An image must be in the family of the next map, so its restrictions are part of the claim.
    stops = dict.fromkeys(stop for route in body.routes for _, stop in route[1:])
    alike = [stop for stop in stops if stop.base == body.family.base]
    sides = [(Measure("distribution", (), stop), Sized(stop)) for stop in alike]
    verdict = checked_numbers(claim, sides, sizes, objects, why.cause, workers, retest=retest)
    is_open = options == workers.options and not verdict.counterexample
    return _beyond(claim, body, verdict) if is_open else verdict


def _search(
    body: Agreement, sizes: Sequence[Size], workers: Workers
) -> tuple[int, Counterexample | None]:
    """The number of objects that passed, and the first that fails."""
    objects = 0
    with sweep(body.family, sizes, partial(_first_failure, body), workers) as results:
        for size, (seen, item) in results:
            if item is not None:
                if found := _counterexample(body, item, size):
                    return objects, found
                cause = "a map gives one object different images"
                raise PatlangError(cause, "make it a plain function")
            objects += seen
    return objects, None


def _beyond(claim: Claim, body: Agreement, verdict: Verdict) -> Verdict:
    """Maps by rules are also tried on seeded random paths, up to four times as large."""
    bound, random = verdict.up_to or 0, Random(0)
    with suppress(PatlangError):
        for map_, _ in chain.from_iterable(body.routes):
            map_.scheme()
        for size in (Size(n) for n in (bound + 1, 2 * bound, 4 * bound) if n > bound):
            drawn = draws(body.family, size, _DRAWS, random) if claim.range.admits(size) else []
            objects, item = _first_failure(body, iter(drawn))
            if item is not None and (found := _counterexample(body, item, size)):
                text = f"{found.description}; it was found at random, and may not be the smallest"
                return refuted(claim, replace(found, description=text))
            if objects:
                total = (verdict.random_objects or 0) + objects
                verdict = replace(verdict, random_objects=total, random_up_to=size.n)
    return verdict


def _least_failure(body: Agreement, family: Family) -> str | None:
    """A route that strays has no grammar beyond that, so only smaller paths are compared."""
    chains = [[map_ for map_, _ in route] for route in body.routes]
    for maps, route in zip(chains, body.routes, strict=True):
        for place, (_, stop) in enumerate(route[1:], 1):
            if (path := stray(family, maps[:place], stop)) is not None:
                smaller = Condition(((1, N), (-family.size(path), ONE)), "<")
                earlier = _least_failure(body, family.restricted(smaller))
                return path if earlier is None else earlier
    found = [disagreement(family, [chains[0], maps]) for maps in chains[1:]]
    return min((path for path in found if path is not None), key=family.size, default=None)


def _first_failure(body: Agreement, batches: Iterator[Batch]) -> tuple[int, Object | None]:
    objects = 0
    for batch in batches:
        objects += len(batch)
        for i, images in enumerate(zip(*(_images(own, batch) for own in body.routes), strict=True)):
            if images[0] is None or len(set(images)) > 1:
                return objects, batch.object(i)
    return objects, None


def _images(route: Route, batch: Batch) -> list[Object | None]:
    """None where an object leaves its route."""
    parts = [(np.arange(len(batch)), batch)]
    for place, (map_, stop) in enumerate(route):
        if place and not route[place - 1][0].target.restricts(stop):
            objects = [
                (i, x) for at, part in parts for i, x in zip(at, part.objects(), strict=True)
            ]
            kept = [(i, x) for i, x in objects if not stop.defect(x, batch.k)]
            at = np.array([i for i, _ in kept], int)
            again = batched([x for _, x in kept], stop.steps, batch.n, batch.k)
            parts = [(at[inner], part) for inner, part in again]
        parts = carried(parts, map_.checked_images)
    images: list[Object | None] = [None] * len(batch)
    for at, part in parts:
        for i, image in zip(at.tolist(), part.objects(), strict=True):
            images[i] = image
    return images


def _counterexample(body: Agreement, item: Object, size: Size) -> Counterexample | None:
    """Found by applying the maps to the one object. None if the claim holds of it."""
    family, k = body.family, body.family.alphabet(*size)
    ends: list[tuple[str, Object, Family]] = []

    def shown(text: str, *images: tuple[str, Object, Family]) -> Counterexample:
        panels = (panel(item, family), *(panel(*own[1:]) for own in images[:1]))
        return Counterexample(
            f"on {family.base.spell(item, True)} ({size}), {text}",
            returned(item, family, size.k),
            returned(*images[0][1:], size.k),
            size.n,
            size.k,
            picture=Picture(panels, images[0][0]),
        )

    for route in body.routes:
        name, image, arrived = "", item, family
        for map_, stop in route:
            if name and (defect := stop.defect(image, k)):
                text = f"{name} gives {arrived.base.spell(image, True)}, which is not in {stop}"
                return shown(f"{text}: {defect}", (name, image, arrived))
            name = f"{map_.name}({name})" if name else map_.name
            image, arrived = map_.apply(image, k), map_.target
        ends.append((name, image, arrived))
    other = next((own for own in ends if own[1] != ends[0][1]), None)
    named = [own for own in (ends[0], other) if own and own[0]]
    texts = [f"{name} gives {own.base.spell(image, True)}" for name, image, own in named]
    return shown(" and ".join(texts), *named) if other else None


EXACT_METHODS = (by_grammars,)
