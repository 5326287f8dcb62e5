"""Verdicts on injections and bijections by a map that codes its words as paths, such as f."""

from __future__ import annotations

from patlang.methods.claim import Claim, Correspondence
from patlang.methods.enumeration.flaws import Flaw, find_flaw, why_image_strays
from patlang.methods.enumeration.workers import Workers
from patlang.methods.proofs.encodings import (
    K_IS_N,
    Outsider,
    Side,
    bounds_of,
    possible_outsider,
    sides_of,
)
from patlang.methods.verdicts.correspondences import refuted_by_flaw, refuted_by_least_flaw
from patlang.methods.verdicts.outcomes import proved_unless_vacuous
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.maps.map import Map
from patlang.objects.reading.spellings import Object
from patlang.output.results.verdict import Verdict
from patlang.support.errors import NotApplicableError


def by_encoding(claim: Claim, body: Correspondence, workers: Workers) -> Verdict | None:
    """Decides a claim about a code, which is injective: the two sides must have the same paths."""
    source = body.source.family
    if len(body.maps) != 1 or not source.of_words or body.target.family.of_words:
        return None
    (map_,) = body.maps
    words = _view_encoded_by(map_, source)
    if words is None:
        return None

    images, paths = sides_of(words, body.source, body.target)
    bounds = bounds_of(claim.range, source.has_k)
    outsider = possible_outsider(images, paths, bounds)
    if outsider is None and body.onto:
        if words.family.has_k and not source.has_k and body.source.size is None:
            # The source is restated, so k is n but at n = 0. That size is listed.
            paths = Side(paths.view, [*paths.equations, K_IS_N])
            _, flaw = find_flaw(body, list(filter(claim.range.admits, [Size(0)])), workers)
            if flaw:
                return refuted_by_flaw(claim, body, flaw)
        outsider = possible_outsider(paths, images, bounds)
    if outsider is not None:
        flaw = _flaw_at(claim, body, words, outsider)
        if flaw is None:
            raise NotApplicableError("the sizes and the range ask more than an automaton can test")
        return refuted_by_least_flaw(claim, body, flaw, workers)
    if words.code.assumption and not words.family.conditions:
        raise NotApplicableError(f"to prove it would assume {words.code.assumption} itself")
    return proved_unless_vacuous(claim, source)


def _view_encoded_by(map_: Map, source: Family) -> CodedFamily | None:
    """The words of the source, seen as their images under the map; None if that is no code."""
    for family in (source, *source.restatements):
        try:
            view = coded_family(family)
        except NotApplicableError:
            continue
        if map_.encodes(view):
            return view
    return None


def _flaw_at(
    claim: Claim, body: Correspondence, words: CodedFamily, outsider: Outsider
) -> Flaw | None:
    """The flaw that a path shows, found again without any automaton; or None if it shows none."""
    source = body.source.family
    size = outsider.size if source.has_k else Size(outsider.size.n)
    if size.n < 0 or (size.k is not None and size.k < 1) or not claim.range.admits(size):
        return None
    source_size = body.source.object_size(size)
    k = source.alphabet(*(source_size or size))
    target_size = body.target.object_size(Size(size.n, k))
    stray_reason = why_image_strays(body.target.family, outsider.path, target_size, k)
    word = _preimage(words, source, source_size, outsider.path)
    if word is not None and stray_reason:
        return Flaw(size, word, outsider.path, stray_reason=stray_reason)
    if word is None and not stray_reason and body.onto:
        return Flaw(size, None, outsider.path)
    return None


def _preimage(words: CodedFamily, source: Family, size: Size | None, path: str) -> Object | None:
    """The word of the source that has this size and this path, if there is one."""
    code = words.code
    all_paths = Family("the paths of the code", code.paths, code.conditions, source.limits)
    if size is None or all_paths.why_not_member(path, None):
        return None
    word, k = code.decode(path)
    has_size = source.size(word) == size.n and k in (None, source.alphabet(*size))
    return word if has_size and not source.why_not_member(word, size.k) else None
