"""Whether a map is injective: whether its grammar spells no image in two ways."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from patlang.methods.grammars.build import family_grammar
from patlang.methods.grammars.grammar import (
    IMAGE,
    SOURCE,
    Draft,
    Grammar,
    K,
    N,
    Production,
    written,
)
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.profile import Profile
from patlang.methods.grammars.pushdown import parses
from patlang.methods.grammars.synchronous import word_grammar
from patlang.methods.proofs.chains import links, pairs
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.objects.families.coding import coded
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.product import Weight
from patlang.objects.reading.typed import Object, spell
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError
from patlang.support.graphs import explore
from patlang.support.limits import Limits


def shared_image(map_: Map, family: Family) -> str | None:
    """A smallest image that two paths of `family` have, or None if there is none.

    The map must be well defined, and `family` a part of its source.
    """
    target, limits = coded(map_.target), family.limits
    images = family_grammar(target, [target.counter(())])

    def shared(grammar: Grammar) -> Grammar:
        return _twice(parses(images, _flipped(grammar), target.paths.steps, limits), limits)

    # What is injective on all words of steps needs no stack to be read back.
    if (words := word_grammar(map_)) is not None:
        with suppress(GiveUpError):
            if vanishes(shared(words)):
                return None
    twice = shared(pairs(map_, family))
    failure = None if vanishes(twice) else least_failure(twice)
    return failure.path(limits) if failure else None


def preimages(map_: Map, family: Family, image: str) -> list[str]:
    """The paths of `family` with this image, or two of them. The map must be well defined."""
    limits = family.limits
    found = intersect(pairs(map_, family), IMAGE, _PathReader(image), limits)
    # One derivation takes the first production of each row, and any other has a positive value.
    first = [[rule._replace(weight=(0, 0, 1)) for rule in row[:1]] for row in found.rows]
    other = [[rule._replace(weight=(0, 0, i)) for i, rule in enumerate(row)] for row in found.rows]
    return [own.path(limits) for rows in (first, other) if (own := least_failure(Grammar(rows)))]


def inverted(map_: Map, item: Object, k: int | None) -> tuple[Object, int | None]:
    """`map_.invert`; and where that finds nothing, the image is parsed by the map's grammar."""
    try:
        return map_.invert(item, k)
    except PatlangError as error:
        try:
            chain = [own for own, _ in links([map_])]
        except NotApplicableError:
            raise error from None
    for own in reversed(chain):
        found, shown = preimages(own, own.source, str(item)), spell(item, True)
        if len(found) != 1:
            both = " and of ".join(spell(path, True) for path in found) or "no path"
            cause = f"under {own.name}, {shown} is the image of {both}"
            raise PatlangError(cause, f"check that {own.name} is a bijection")
        (item,) = found
    if defect := map_.source.defect(item, k):
        raise map_.source.outsider(f"the preimage {spell(item, True)}", defect, None)
    return item, k


def _flipped(grammar: Grammar) -> Grammar:
    """The grammar of the images alone, with one derivation for each derivation of `grammar`."""
    dropped = {
        child
        for row in grammar.rows
        for rule in row
        for slot, child in enumerate(rule.children)
        if slot not in rule.sides[IMAGE]
    }
    below = (head for child in dropped for head, _ in explore(child, grammar.edges.__getitem__))
    if any(len(grammar.rows[head]) > 1 for head in below):
        raise NotApplicableError("a rule drops a variable that stands for several paths")
    return Grammar(
        [[Production(rule.sides[::-1], rule.children) for rule in row] for row in grammar.rows]
    )


def _twice(parsed: Grammar, limits: Limits) -> Grammar:
    """A derivation for each two of `parses` that spell one path. Its value is 0 if they are one.

    They spell one path just if they have the same production of the unambiguous grammar at each
    node. So this is the square of a tree automaton, which is the usual test of its ambiguity.
    """
    alike: list[dict[int, list[Production]]] = [{} for _ in parsed.rows]
    for row, own in zip(parsed.rows, alike, strict=True):
        for rule in row:
            own.setdefault(rule.weight[K], []).append(rule)

    def drafts(pair: tuple[int, int]) -> Iterator[Draft[tuple[int, int]]]:
        for number, firsts in alike[pair[0]].items():
            for i, a in enumerate(firsts):
                for j, b in enumerate(alike[pair[1]].get(number, ())):
                    children = tuple(zip(a.children, b.children, strict=True))
                    differ = int((pair[0], i) != (pair[1], j))
                    yield Draft(a.sides[SOURCE], children, weight=(a.weight[N], 0, differ))

    return written((0, 0), drafts, limits)


class _PathReader:
    """Reads one path alone. Its state is a place in that path."""

    def __init__(self, path: str) -> None:
        self._path = path
        self.steps: tuple[Step, ...] = ()
        self.start = 0
        self.initial: Weight = (0, 0, 0)

    def step(self, place: int, name: str) -> list[tuple[int, Weight]]:
        return [(place + 1, ())] * self._path.startswith(name, place)

    def finish(self, place: int) -> list[Weight]:
        return [()] * (place == len(self._path))

    def enter(self, place: int, profile: Profile, child: int) -> tuple[int, None]:
        return place, None

    def leave(self, place: int, aside: None, profile: Profile, child: int) -> int:
        return place
