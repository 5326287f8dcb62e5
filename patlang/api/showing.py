"""`apply_map`, `sample` and `draw`: the functions that give or show single objects."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from patlang.api.compiling import compile_in_scope, family_of_all_paths, looks_like_word
from patlang.api.context import (
    Definitions,
    family_named,
    public,
    require_text,
    require_texts,
    scope_of,
)
from patlang.api.tabulating import require_size
from patlang.methods.enumeration import sample as sampling
from patlang.methods.enumeration.options import require_integer
from patlang.methods.proofs.injective import find_preimage
from patlang.notation.parsing.parse_statements import parse_maps
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import Scope
from patlang.notation.statements.read_maps import map_names, resolve_map_chains
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.term import Term
from patlang.output.pictures.panels import Panel, WordPanel
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import Path, Word, as_path_or_word, panel_of
from patlang.support.errors import PatlangError, advice_for_caller, shorten, warn
from patlang.support.limits import Limits
from patlang.support.meter import Progress

if TYPE_CHECKING:
    from numpy.random import Generator

# A letter of the alphabet takes the memory of so many cells.
_CELLS_PER_LETTER = 10
# So many bytes are drawn from a generator of NumPy's, to seed one of Python's.
_SEED_BYTES = 32
# As text, a longer permutation is shown by its letters alone.
_LONGEST_PLOT = 60

# A path or a word as the user gives it, in any spelling.
UserObject = str | Iterable[int]


@public
def apply_map(
    name: str,
    item: UserObject,
    k: int | None = None,
    *,
    inverse: bool = False,
    on: str | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Path | Word:
    """Return the image of an object under a map: a path as a string, or a word as a tuple.

    Args:
        name: The name of the map, or a composition such as "reverse(deutsch)".
        item: The path or the word.
        k: The size of a word's alphabet. By default it is the largest letter, with a warning.
        inverse: Whether to return the object that has `item` as its image.
        on: The source family, if the name has maps on several.
        definitions, limits: See `help(patlang)`.

    >>> patlang.apply_map("deutsch", "UDUD")
    'UUDD'
    >>> patlang.apply_map("deutsch", "UUDD", inverse=True)
    'UDUD'
    """
    scope = scope_of(definitions, limits)
    maps, current, k = _read_map_call(name, item, k, on, scope, inverse)
    if inverse:
        for map_ in reversed(maps):
            current, k = find_preimage(map_, current, k)
        return as_path_or_word(current, maps[0].source, k)
    for map_ in maps:
        current = map_.apply(current, k)
    return as_path_or_word(current, maps[-1].target, k)


def typeset_map(name: str, on: str | None, definitions: Definitions, limits: Limits | None) -> str:
    """The LaTeX that defines a map, or each map of a composition."""
    from patlang.output.typeset_maps import maps_latex

    scope = scope_of(definitions, limits)
    names = map_names(parse_maps(name, scope.limits))
    maps, *_ = resolve_map_chains(names, None if on is None else family_named(on, scope), scope)
    return "\n\n".join(dict.fromkeys(map(maps_latex, maps)))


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
    """Return a list of independent, uniform random objects of one size.

    Args:
        on: The family.
        n: The size.
        k: The size of the alphabet, if the family needs one.
        count: The number of objects.
        seed: An integer, which gives the same objects each time; or a generator of Python's or
            NumPy's, which is drawn from.
        progress, definitions, limits: See `help(patlang)`.

    >>> [len(path) for path in patlang.sample("dyck", 10, count=3, seed=1)]
    [20, 20, 20]
    """
    family = family_named(on, scope_of(definitions, limits))
    require_integer("count", count, 0)
    size = require_size(family, n, k)
    objects = sampling.sample(family.at_k(size.k), size, count, _generator_from(seed))
    if len(objects) < count:
        raise PatlangError(f"{family} has no object with {size}", "choose another size")
    return [as_path_or_word(object_, family, size.k) for object_ in objects]


@public
def draw(
    item: UserObject,
    mark: str | Iterable[str] = (),
    *,
    on: str | None = None,
    map: str | None = None,
    k: int | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Picture:
    r"""Return a picture of an object. Print it, or call its `to_svg` or `to_tikz`.

    Args:
        item: The path or the word.
        mark: A pattern whose occurrences are marked, or a list of patterns.
        on: The family, which tells the steps.
        map: The name of a map, to show the object beside its image.
        k: The size of a word's alphabet.
        definitions, limits: See `help(patlang)`.

    >>> print(patlang.draw("UUDD"))
     /\
    /  \
    UUDD
    """
    scope = scope_of(definitions, limits)
    marks = require_texts(mark, "a pattern")
    # The object and its images, and the family of each.
    if map is None:
        families = [_family_to_draw_in(item, marks, on, scope)]
        objects = [families[0].read(item, k)]
    else:
        maps, source_object, k = _read_map_call(map, item, k, on, scope, inverse=False)
        families = [maps[0].source, *(map_.target for map_ in maps)]
        objects = [source_object]
        for map_ in maps:
            objects.append(map_.apply(objects[-1], k))
    marked_terms = [_terms_to_mark(text, families, scope) for text in marks]
    panels = []
    for object_, family in zip(objects, families, strict=True):
        terms = [term for by_family in marked_terms for term in by_family.get(family, ())]
        panel = panel_of(object_, family, terms)
        # Over a named alphabet, it is by chance that a word is a permutation.
        if not family.has_k or (on is None and map is None and k is None):
            panel = _plotted_if_permutation(panel)
        panels.append(panel)
    return Picture(tuple(panels), map or "")


def _plotted_if_permutation(panel: Panel) -> Panel:
    """The panel with a plot, if it shows a permutation that is short enough for a terminal."""
    if not isinstance(panel, WordPanel) or panel.columns or len(panel.letters) > _LONGEST_PLOT:
        return panel
    is_permutation = sorted(panel.letters) == list(range(1, len(panel.letters) + 1))
    return replace(panel, is_plotted=is_permutation)


def _generator_from(seed: object) -> Random:
    """The random generator that the argument `seed` stands for."""
    if isinstance(seed, Random):
        return seed
    # A generator of NumPy's is known by this method, so that NumPy need not be imported.
    draw_bytes = getattr(seed, "bytes", None)
    if callable(draw_bytes):
        return Random(draw_bytes(_SEED_BYTES))
    if seed is None or isinstance(seed, int | float | str | bytes | bytearray):
        return Random(seed)
    raise PatlangError(f"{shorten(repr(seed))} is not a seed", "give an integer, or a generator")


def _family_to_draw_in(
    user_object: UserObject, marks: list[str], on: str | None, scope: Scope
) -> Family:
    """The family that is named; or else that of the first mark, or all words or all paths."""
    if on is not None:
        return family_named(on, scope)
    if marks:
        return compile_in_scope(marks[0], None, scope)._meaning_for(user_object)._family
    if looks_like_word(user_object):
        return family_named("words", scope)
    return family_of_all_paths(scope)


def _terms_to_mark(text: str, families: list[Family], scope: Scope) -> dict[Family, list[Term]]:
    """The terms of a statistic, on each of the families on which it makes sense."""
    tree = parse_statistic(text, scope.limits)
    terms_by_family = {}
    errors = []
    # Beside a path, a pattern of steps is marked on the path alone.
    is_for_paths = any(
        not family.of_words and StatisticReader(scope, family).can_read(tree) for family in families
    )
    for family in families:
        try:
            reader = StatisticReader(scope, family, reads_moves=not is_for_paths)
            statistic = reader.read_standalone(tree)
            terms_by_family[family] = [term for _, term in statistic.flat]
        except PatlangError as error:
            errors.append(error)
    if not terms_by_family:
        raise errors[-1]
    if not any(term.patterns() for terms in terms_by_family.values() for term in terms):
        warn(f"{text} has no pattern, so nothing is marked")
    return terms_by_family


class _MapCall(NamedTuple):
    """Maps to apply in turn, the object to start from, and the size of its alphabet."""

    maps: tuple[Map, ...]
    argument: Object
    k: int | None


def _read_map_call(
    name: str, user_object: UserObject, k: int | None, on: str | None, scope: Scope, inverse: bool
) -> _MapCall:
    """Read a map's name and its argument. Of maps with one name, take the first that fits it."""
    require_integer("k", k, 1)
    names = map_names(parse_maps(require_text(name, "a map"), scope.limits))
    named_family = None if on is None else family_named(on, scope)
    errors = []
    for maps in resolve_map_chains(names, named_family, scope):
        family = maps[-1].target if inverse else (named_family or maps[0].source)
        try:
            argument = family.read(user_object, k)
        except PatlangError as error:
            errors.append(error)
            continue
        if k is None and family.has_k and not isinstance(argument, str):
            k = max(argument, default=1)
            warn(
                f"k is taken to be {k}, the largest letter; "
                + advice_for_caller("give another with -k")
            )
        k = family.alphabet(family.size(argument), k)
        scope.limits.require("cells", _CELLS_PER_LETTER * (k or 0), "the alphabet is too large")
        return _MapCall(maps, argument, k)
    raise errors[0]
