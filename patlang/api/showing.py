"""`apply_map`, `sample` and `draw`."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import TYPE_CHECKING

from patlang.api.compiling import any_path, is_word, read_statistic
from patlang.api.context import Definitions, family_named, public, require_text, scope_of, texts
from patlang.api.tabulating import sized
from patlang.methods.enumeration import sample as sampling
from patlang.methods.enumeration.options import require_integer
from patlang.methods.proofs.injective import inverted
from patlang.notation.parsing.parse_statements import parse_maps
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import Scope
from patlang.notation.statements.read_maps import chains, map_names
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.reading.typed import Object
from patlang.objects.statistics.term import Term
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import Path, Word, panel, returned
from patlang.support.errors import PatlangError, for_caller, shorten, warn
from patlang.support.limits import Limits
from patlang.support.meter import Progress

# A letter of the alphabet takes the memory of so many cells.
_CELLS_PER_LETTER = 10
if TYPE_CHECKING:
    from numpy.random import Generator

Given = str | Iterable[int]


@public
def apply_map(
    name: str,
    item: Given,
    k: int | None = None,
    *,
    inverse: bool = False,
    on: str | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Path | Word:
    """The image of an object under a map, or a composition such as "reverse(deutsch)"."""
    scope = scope_of(definitions, limits)
    maps, read, k = _mapped(name, item, k, on, scope, inverse)
    for map_ in reversed(maps) if inverse else maps:
        read, k = inverted(map_, read, k) if inverse else (map_.apply(read, k), k)
    return returned(read, maps[0].source if inverse else maps[-1].target, k)


@public
def sample(
    on: str,
    n: int,
    k: int | None = None,
    *,
    count: int = 1,
    seed: int | Random | Generator | None = None,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> list[Path | Word]:
    """Independent, uniform random objects of size n. The same seed gives the same objects."""
    family = family_named(on, scope_of(definitions, limits))
    require_integer("count", count, 0)
    size = sized(family, n, k)
    found = sampling.sample(family.at(size.k), size, count, _random(seed))
    if len(found) < count:
        raise PatlangError(f"{family} has no object with {size}", "choose another size")
    return [returned(item, family, size.k) for item in found]


@public
def draw(
    item: Given,
    mark: str | Iterable[str] = (),
    *,
    on: str | None = None,
    map: str | None = None,
    k: int | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Picture:
    """An object with the occurrences of the patterns `mark`; with `map`, beside its image."""
    scope = scope_of(definitions, limits)
    marks = texts(mark, "a pattern")
    if map is None:
        family = _family_of(item, marks, on, scope)
        stages = [(family.read(item, k), family)]
    else:
        maps, read, k = _mapped(map, item, k, on, scope, inverse=False)
        stages = [(read, maps[0].source)]
        for map_ in maps:
            stages.append((map_.apply(stages[-1][0], k), map_.target))
    terms = [_marked(text, [family for _, family in stages], scope) for text in marks]
    panels = (
        panel(own, family, [basic for found in terms for basic in found.get(family, ())])
        for own, family in stages
    )
    return Picture(tuple(panels), map or "")


def _random(seed: object) -> Random:
    """A generator, of Python's or NumPy's, is drawn from; so it gives other objects each time."""
    if isinstance(seed, Random):
        return seed
    if callable(draw_bytes := getattr(seed, "bytes", None)):
        return Random(draw_bytes(32))
    if seed is None or isinstance(seed, int | float | str | bytes | bytearray):
        return Random(seed)
    raise PatlangError(f"{shorten(repr(seed))} is not a seed", "give an integer, or a generator")


def _family_of(item: Given, marks: list[str], on: str | None, scope: Scope) -> Family:
    if on is not None:
        return family_named(on, scope)
    if marks:
        return read_statistic(marks[0], None, scope)._for(item)._family
    return family_named("words", scope) if is_word(item) else any_path(scope)


def _marked(text: str, families: list[Family], scope: Scope) -> dict[Family, list[Term]]:
    """The terms of a statistic, on each of the families on which it makes sense."""
    tree = parse_statistic(text, scope.limits)
    found, errors = {}, []
    for family in families:
        try:
            found[family] = [basic for _, basic in StatisticReader(scope, family).whole(tree).flat]
        except PatlangError as error:
            errors.append(error)
    if not found:
        raise errors[-1]
    if not any(x.patterns() for own in found.values() for x in own):
        warn(f"{text} has no pattern, so nothing is marked")
    return found


def _mapped(
    name: str, item: Given, k: int | None, on: str | None, scope: Scope, inverse: bool
) -> tuple[tuple[Map, ...], Object, int | None]:
    """The first maps of this name that can take the object; the object; and its k."""
    require_integer("k", k, 1)
    names = map_names(parse_maps(require_text(name, "a map"), scope.limits))
    own = None if on is None else family_named(on, scope)
    errors = []
    for maps in chains(names, own, scope):
        family = maps[-1].target if inverse else own or maps[0].source
        try:
            read = family.read(item, k)
        except PatlangError as error:
            errors.append(error)
            continue
        if k is None and family.has_k and not isinstance(read, str):
            k = max(read, default=1)
            warn(f"k is taken to be {k}, the largest letter; " + for_caller("give another with -k"))
        k = family.alphabet(family.size(read), k)
        scope.limits.require("cells", _CELLS_PER_LETTER * (k or 0), "the alphabet is too large")
        return maps, read, k
    raise errors[0]
