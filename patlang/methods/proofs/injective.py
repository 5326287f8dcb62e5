"""Whether a map is injective: whether its grammar spells no image in two ways."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from patlang.methods.grammars.grammar import (
    IMAGE,
    SOURCE,
    Grammar,
    K,
    N,
    Production,
    ProductionDraft,
    build_grammar,
)
from patlang.methods.grammars.height_bounds import HeightBounds
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.of_families import family_grammar
from patlang.methods.grammars.of_maps import word_grammar
from patlang.methods.grammars.pushdown import joint_parses
from patlang.methods.proofs.chains import image_grammar, trusted_maps
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.product import Weight
from patlang.objects.reading.spellings import Object, spell
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.graphs import explore
from patlang.support.limits import Limits


def shared_image(map_: Map, family: Family) -> str | None:
    """A smallest image that two paths of `family` have, or None if there is none.

    The map must be well defined, and `family` a part of its source.
    """
    target = coded_family(map_.target)
    limits = family.limits
    target_grammar = family_grammar(target, [target.counter(())])

    def pairs_with_one_image(grammar: Grammar) -> Grammar:
        parsed = joint_parses(
            target_grammar, _grammar_of_images(grammar), target.paths.steps, limits
        )
        return _pairs_of_parses(parsed, limits)

    # What is injective on all words of steps needs no stack to be read back.
    on_all_words = word_grammar(map_)
    if on_all_words is not None:
        with suppress(GiveUpError):
            if vanishes(pairs_with_one_image(on_all_words)):
                return None
    pairs = pairs_with_one_image(image_grammar(map_, family))
    if vanishes(pairs):
        return None
    failure = least_failure(pairs)
    return failure.path(limits) if failure else None


def preimages(map_: Map, family: Family, image: str) -> list[str]:
    """The paths of `family` with this image, or two of them. The map must be well defined."""
    limits = family.limits
    rows = intersect(image_grammar(map_, family), IMAGE, _PathReader(image), limits).rows
    # One derivation takes the first production of each row. If each production has its index in
    # the row as its value, then every other derivation has a positive value.
    only_first = [[production._replace(weight=(0, 0, 1)) for production in row[:1]] for row in rows]
    all_but_first = [
        [production._replace(weight=(0, 0, index)) for index, production in enumerate(row)]
        for row in rows
    ]
    paths = []
    for weighted_rows in (only_first, all_but_first):
        if derivation := least_failure(Grammar(weighted_rows)):
            paths.append(derivation.path(limits))
    return paths


def find_preimage(map_: Map, image: Object, k: int | None) -> tuple[Object, int | None]:
    """The object that has this image, with its k.

    The map's inverse is tried first. If that fails, the image is parsed by the map's grammar.
    """
    try:
        return map_.invert(image, k)
    except PatlangError as error:
        try:
            chain = trusted_maps([map_])
        except NotApplicableError:
            raise error from None
    preimage = image
    for part in reversed(chain):
        preimage = _only_preimage(part, preimage)
    if defect := map_.source.why_not_member(preimage, k):
        raise map_.source.not_member_error(f"the preimage {spell(preimage, True)}", defect, None)
    return preimage, k


def _only_preimage(map_: Map, image: Object) -> str:
    """The one path with this image. Raises `PatlangError` if there is none, or more than one."""
    paths = preimages(map_, map_.source, str(image))
    if len(paths) == 1:
        return paths[0]
    listed = " and of ".join(spell(path, True) for path in paths) if paths else "no path"
    cause = f"under {map_.name}, {spell(image, True)} is the image of {listed}"
    raise PatlangError(cause, f"check that {map_.name} is a bijection")


def _grammar_of_images(grammar: Grammar) -> Grammar:
    """The grammar of the images alone, with one derivation for each derivation of `grammar`.

    Raises `NotApplicableError` if a child that the image omits has several derivations.
    """
    dropped = set()
    for row in grammar.rows:
        for production in row:
            for slot, child in enumerate(production.children):
                if slot not in production.sides[IMAGE]:
                    dropped.add(child)
    for child in dropped:
        descendants = explore(child, grammar.edges.__getitem__)
        if any(len(grammar.rows[head]) > 1 for head, _ in descendants):
            raise NotApplicableError("a rule drops a variable that stands for several paths")
    return Grammar([list(map(_with_sides_swapped, row)) for row in grammar.rows])


def _with_sides_swapped(production: Production) -> Production:
    source, image = production.sides
    return Production((image, source), production.children)


def _pairs_of_parses(parsed: Grammar, limits: Limits) -> Grammar:
    """A derivation for each two parses of one path. Its value is 0 just if they are the same.

    Two parses spell one path just if they have the same production of the unambiguous grammar at
    each node. So this is the square of a tree automaton, which is the usual test of its ambiguity.
    """
    # The productions of each nonterminal, by the production of the unambiguous grammar they refine.
    refinements: list[dict[int, list[Production]]] = [{} for _ in parsed.rows]
    for head, row in enumerate(parsed.rows):
        for production in row:
            refinements[head].setdefault(production.weight[K], []).append(production)

    def drafts(heads: tuple[int, int]) -> Iterator[ProductionDraft[tuple[int, int]]]:
        first_head, second_head = heads
        for base_number, firsts in refinements[first_head].items():
            seconds = refinements[second_head].get(base_number, ())
            for i, first in enumerate(firsts):
                for j, second in enumerate(seconds):
                    children = tuple(zip(first.children, second.children, strict=True))
                    value = 0 if first_head == second_head and i == j else 1
                    yield ProductionDraft(
                        first.sides[SOURCE], children, weight=(first.weight[N], 0, value)
                    )

    return build_grammar((0, 0), drafts, limits)


class _PathReader:
    """A reader that accepts one path alone. Its state is a place in that path."""

    def __init__(self, path: str) -> None:
        self._path = path
        self.steps: tuple[Step, ...] = ()
        self.start = 0
        self.initial: Weight = (0, 0, 0)

    def step(self, place: int, name: str) -> list[tuple[int, Weight]]:
        return [(place + 1, ())] if self._path.startswith(name, place) else []

    def finish(self, place: int) -> list[Weight]:
        return [()] if place == len(self._path) else []

    def enter(self, place: int, profile: HeightBounds, child: int) -> tuple[int, None]:
        return place, None

    def leave(self, place: int, aside: None, profile: HeightBounds, child: int) -> int:
        return place
