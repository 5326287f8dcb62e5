"""Verdicts on maps that are claimed to agree, and on involutions.

Each side of such a claim is a route: maps to apply in turn, each with the family that its argument
must be in. The claim fails on an object that leaves a route, or that two routes take to different
images.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np

from patlang.methods.claim import Agreement, Claim, Measure, MeasuredSide, Route, Sides, SizedFamily
from patlang.methods.enumeration.sample import draw_batches
from patlang.methods.enumeration.sweep import bound_for_maps, images_of_parts, sweep, usual_sizes
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import checked_if_covered
from patlang.methods.proofs.agreement import least_disagreement
from patlang.methods.proofs.bijection import path_with_image_outside
from patlang.methods.proofs.prover import FAILED_RECOUNT
from patlang.methods.verdicts.outcomes import proved_unless_vacuous, refuted, refuted_at_random
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.maps.map import Map
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.batch import Batch, batches_by_length
from patlang.objects.statistics.statistic import ONE, N
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import as_path_or_word, panel_of
from patlang.output.results.verdict import Counterexample, Verdict
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError

# So many paths are drawn at each size past the bound.
_DRAWS = 24


class _Arrival(NamedTuple):
    """Where some maps have taken an object. `name` spells them, as g(f); with none it is empty."""

    name: str
    image: Object
    family: Family

    def in_words(self) -> str:
        return f"{self.name} gives {self.family.base.spell(self.image, True)}"


def by_grammars(claim: Claim, body: Agreement, workers: Workers) -> Verdict:
    """Proves or refutes the claim for all sizes, if every map is given by rules."""
    _require_rules(body)
    conditions = claim.range.conditions() or ()
    # The range is left aside unless it is needed, as it makes the grammars larger.
    for family in (body.family, body.family.restricted(*conditions)):
        path = _least_failure(body, family)
        if path is None or claim.range.excludes_from(family.size(path)):
            return proved_unless_vacuous(claim, body.family)
        size = Size(family.size(path))
        if claim.range.admits(size):
            if counterexample := _confirm_failure(body, path, size):
                return refuted(claim, counterexample)
            raise NotApplicableError(FAILED_RECOUNT)
    raise NotApplicableError("the range does more than compare n and k with numbers")


EXACT_METHODS = (by_grammars,)


def by_search(claim: Claim, body: Agreement, workers: Workers, why: GiveUpError) -> Verdict:
    """Tests the claim on every object up to a bound. `why` says why it was not proved."""
    options = workers.options
    for route in body.routes:
        options = bound_for_maps(options, body.family, _maps_of(route))
    sizes = usual_sizes([body.family], claim.range, options)
    objects, counterexample = _search(body, sizes, workers)
    if counterexample:
        return refuted(claim, counterexample)

    def retest(further: Sequence[Size]) -> Counterexample | None:
        _, later_counterexample = _search(body, further, workers)
        return later_counterexample

    sides = _sides_to_cover(body)
    verdict = checked_if_covered(claim, sides, sizes, objects, why.cause, workers, retest=retest)
    maps_lowered_bound = options != workers.options
    if maps_lowered_bound or verdict.counterexample:
        return verdict
    return _try_random_paths(claim, body, verdict)


def _maps_of(route: Route) -> list[Map]:
    return [map_ for map_, _ in route]


def _require_rules(body: Agreement) -> None:
    """Gives up unless every map is given by rules."""
    for route in body.routes:
        for map_ in _maps_of(route):
            map_.require_grammar()


def _sides_to_cover(body: Agreement) -> Sides:
    """The families on the routes whose restrictions must play a role, for the check to be a pass.

    An image must be in the family of the next map, so those restrictions are part of the claim.
    """
    domains = dict.fromkeys(domain for route in body.routes for _, domain in route[1:])
    return [
        MeasuredSide(Measure("distribution", (), domain), SizedFamily(domain))
        for domain in domains
        if domain.base == body.family.base
    ]


def _least_failure(body: Agreement, family: Family) -> str | None:
    """A least path of the family on which the claim fails. None proves that there is none.

    Where a path leaves a route, the route has no grammar, so only smaller paths are compared.
    """
    chains = [_maps_of(route) for route in body.routes]
    for maps, route in zip(chains, body.routes, strict=True):
        for place, (_, domain) in enumerate(route[1:], 1):
            leaving = path_with_image_outside(family, maps[:place], domain)
            if leaving is not None:
                is_smaller = Condition(((1, N), (-family.size(leaving), ONE)), "<")
                earlier = _least_failure(body, family.restricted(is_smaller))
                return leaving if earlier is None else earlier
    failures = [least_disagreement(family, [chains[0], maps]) for maps in chains[1:]]
    return min((path for path in failures if path is not None), key=family.size, default=None)


def _search(
    body: Agreement, sizes: Sequence[Size], workers: Workers
) -> tuple[int, Counterexample | None]:
    """The number of objects that passed, and the first that fails."""
    passed = 0
    with sweep(body.family, sizes, partial(_first_failure, body), workers) as outcomes:
        for size, (tested, failure) in outcomes:
            if failure is not None:
                if counterexample := _confirm_failure(body, failure, size):
                    return passed, counterexample
                cause = "a map gives one object different images"
                raise PatlangError(cause, "make it a plain function")
            passed += tested
    return passed, None


def _try_random_paths(claim: Claim, body: Agreement, verdict: Verdict) -> Verdict:
    """The verdict after maps by rules are tried on seeded paths, up to four times as large."""
    bound = verdict.up_to or 0
    random = Random(0)
    with suppress(PatlangError):
        _require_rules(body)
        for n in (bound + 1, 2 * bound, 4 * bound):
            size = Size(n)
            if n <= bound or not claim.range.admits(size):
                continue
            tested, failure = _first_failure(body, draw_batches(body.family, size, _DRAWS, random))
            counterexample = None if failure is None else _confirm_failure(body, failure, size)
            if counterexample:
                return refuted_at_random(claim, counterexample)
            if tested:
                total = (verdict.random_objects or 0) + tested
                verdict = replace(verdict, random_objects=total, random_up_to=n)
    return verdict


def _first_failure(body: Agreement, batches: Iterator[Batch]) -> tuple[int, Object | None]:
    """The number of objects in the batches that were read, and the first on which it fails."""
    tested = 0
    for batch in batches:
        tested += len(batch)
        images_by_route = [_images_along(route, batch) for route in body.routes]
        for i, images in enumerate(zip(*images_by_route, strict=True)):
            if images[0] is None or len(set(images)) > 1:
                return tested, batch.object(i)
    return tested, None


def _images_along(route: Route, batch: Batch) -> list[Object | None]:
    """The image of each object at the end of the route, or None where it leaves the route."""
    # Maps split a batch into parts. Each part comes with the places of its objects in `batch`.
    parts = [(np.arange(len(batch)), batch)]
    previous_map = None
    for map_, domain in route:
        if previous_map is not None and not previous_map.target.is_restriction_of(domain):
            kept_places = []
            kept_objects = []
            for places, part in parts:
                for place, object_ in zip(places, part.objects(), strict=True):
                    if not domain.why_not_member(object_, batch.k):
                        kept_places.append(place)
                        kept_objects.append(object_)
            place_of = np.array(kept_places, int)
            kept_parts = batches_by_length(kept_objects, domain.steps, batch.n, batch.k)
            parts = [(place_of[indices], part) for indices, part in kept_parts]
        parts = images_of_parts(parts, map_.checked_images)
        previous_map = map_
    images: list[Object | None] = [None] * len(batch)
    for places, part in parts:
        for i, image in zip(places.tolist(), part.objects(), strict=True):
            images[i] = image
    return images


def _confirm_failure(body: Agreement, source: Object, size: Size) -> Counterexample | None:
    """The counterexample from applying the maps to one object. None if the claim holds of it."""
    family = body.family
    k = family.alphabet(*size)
    arrivals = []
    for route in body.routes:
        arrival = _Arrival("", source, family)
        for map_, domain in route:
            defect = domain.why_not_member(arrival.image, k) if arrival.name else None
            if defect:
                text = f"{arrival.in_words()}, which is not in {domain}: {defect}"
                return _describe_failure(family, source, size, text, arrival)
            name = f"{map_.name}({arrival.name})" if arrival.name else map_.name
            arrival = _Arrival(name, map_.apply(arrival.image, k), map_.target)
        arrivals.append(arrival)
    first = arrivals[0]
    differing = next((arrival for arrival in arrivals if arrival.image != first.image), None)
    if differing is None:
        return None
    mapped = [arrival for arrival in (first, differing) if arrival.name]
    text = " and ".join(arrival.in_words() for arrival in mapped)
    return _describe_failure(family, source, size, text, mapped[0])


def _describe_failure(
    family: Family, source: Object, size: Size, text: str, pictured: _Arrival
) -> Counterexample:
    """The counterexample on the object `source`, drawn beside the image in `pictured`."""
    panels = (panel_of(source, family), panel_of(pictured.image, pictured.family))
    return Counterexample(
        f"on {family.base.spell(source, True)} ({size}), {text}",
        as_path_or_word(source, family, size.k),
        as_path_or_word(pictured.image, pictured.family, size.k),
        size.n,
        size.k,
        picture=Picture(panels, pictured.name),
    )
