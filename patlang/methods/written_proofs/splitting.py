"""How a quantity of a path such as U a D b is made up of quantities of its parts a and b.

For example, UU(U a D b) = UU(a) + UU(b) + 1 - [a is empty] on Dyck paths.

A counter's run through the whole is linear in the matrix of each part. So a formula that holds on
some paths whose matrices span those of all paths holds on all, and it is fitted to just those.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import Any

from patlang.methods.certificates.cuts import Shape, forms
from patlang.methods.certificates.pattern_text import read_height_test
from patlang.methods.proofs.spans import add_if_independent
from patlang.methods.written_proofs.candidates import candidate_conditions, spell_height_test
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.linear_fit import FitAxis, ProductSum, fit_products
from patlang.methods.written_proofs.quantities import MinimalCounter, PathQuantity, minimal_counter
from patlang.objects.patterns.alphabet import HeightWindow
from patlang.support.errors import NotApplicableError
from patlang.support.graphs import explore

# A way to cut a path: steps, and the shapes of the parts between them.
PathForm = Sequence[str | Shape]

_MOST_SHAPES = 30
_MOST_SPANNING_PATHS = 60
# The bounds on the short paths on which candidates are screened, and on the search for them.
_SCREENING_PATHS = 120
_SCREENING_LENGTHS = 12
_SCREENING_PREFIXES = 3_000


def parts_of(form: PathForm) -> list[Shape]:
    return [element for element in form if not isinstance(element, str)]


def fill_in(form: PathForm, parts: Iterable[str]) -> list[str]:
    """The form, with the next of `parts` in place of each shape."""
    remaining = iter(parts)
    return [element if isinstance(element, str) else next(remaining) for element in form]


def expand_in_parts(quantity: PathQuantity, form: PathForm, rises: dict[str, int]) -> ProductSum:
    """The quantity of every path of this form, as a polynomial in quantities of its parts."""
    # Most need no more than the first few candidates.
    with suppress(NotApplicableError):
        return _expand(quantity, form, rises, thorough=False)
    return _expand(quantity, form, rises, thorough=True)


def _expand(
    quantity: PathQuantity, form: PathForm, rises: dict[str, int], thorough: bool
) -> ProductSum:
    whole = minimal_counter(quantity.as_counts, "".join(rises))
    # It is None after a part that may end at any height.
    height: int | None = 0
    axes = []
    for element in form:
        if height is None and whole.table.tests:
            raise no_short_proof("a height is tested after a part whose rise varies")
        if isinstance(element, str):
            rise: int | None = rises[element]
        else:
            axes.append(_part_axis(quantity, whole, element, height or 0, rises, thorough))
            _, start, end = element
            rise = None if end is None else end - start
        height = None if height is None or rise is None else height + rise
    return fit_products(axes, lambda parts: {(): whole.value("".join(fill_in(form, parts)), rises)})


def _part_axis(
    quantity: PathQuantity,
    whole: MinimalCounter,
    shape: Shape,
    start_height: int,
    rises: dict[str, int],
    thorough: bool,
) -> FitAxis:
    """Paths that span a part, and the values on them of the quantities that may matter."""
    steps = "".join(rises)
    patterns = [quantity.pattern] if quantity.pattern else []
    candidates = candidate_conditions(
        patterns, steps, ("ends", "begins", "is"), start_height, thorough
    )
    if quantity.kind == "count":
        shifted_pattern = _shift_height_tests(quantity.pattern, shape, start_height)
        candidates += [PathQuantity("count", shifted_pattern), quantity]
    counters = {candidate: minimal_counter(candidate.as_counts, steps) for candidate in candidates}
    if not thorough:
        counters = _screen(counters, whole, shape, rises)
    paths = spanning_paths(shape, [whole, *counters.values()], rises, abs(start_height))
    columns: dict[PathQuantity | None, list[int]] = {None: [1] * len(paths)}
    for candidate, counter in counters.items():
        columns[candidate] = [counter.value(path, rises) for path in paths]
    return FitAxis(paths, columns)


def _screen(
    counters: dict[PathQuantity, MinimalCounter],
    whole: MinimalCounter,
    shape: Shape,
    rises: dict[str, int],
) -> dict[PathQuantity, MinimalCounter]:
    """The candidates, without those that earlier ones explain on a few paths."""
    paths = [*_shortest_paths(shape, tuple(rises.items())), *spanning_paths(shape, [whole], rises)]
    # The span starts with the constant 1.
    echelon = {0: dict.fromkeys(range(len(paths)), 1)}
    independent = {}
    for candidate, counter in counters.items():
        values = {i: counter.value(path, rises) for i, path in enumerate(paths)}
        if add_if_independent(echelon, values):
            independent[candidate] = counter
    return independent


@lru_cache(maxsize=64)
def _shortest_paths(shape: Shape, rises: tuple[tuple[str, int], ...]) -> list[str]:
    side, start, end = shape
    paths = []
    prefixes = [("", start)]
    for _ in range(_SCREENING_LENGTHS):
        paths += [prefix for prefix, height in prefixes if end in (None, height)]
        longer = []
        for prefix, height in prefixes:
            for step, rise in rises:
                if (height + rise) * side >= 0:
                    longer.append((prefix + step, height + rise))
        prefixes = longer[:_SCREENING_PREFIXES]
    return paths[:_SCREENING_PATHS]


def _shift_height_tests(pattern: str, shape: Shape, start_height: int) -> str:
    """The pattern as it reads on a part that starts at `start_height` and takes that for 0."""
    side, start, _ = shape

    def shift_test(spelling: re.Match[str]) -> str:
        """The test as the part sees it, or nothing if the part passes it everywhere."""
        test = read_height_test(spelling[0])
        reach = abs(test.value) + abs(start_height) + abs(start) + test.modulus + 1
        heights = (height for height in range(-reach, reach + 1) if height * side >= 0)
        if all(test.holds(height - start + start_height) for height in heights):
            return ""
        return spell_height_test(test, start_height)

    shifted = re.sub(r"@-?\d+|@\([^()]*\)", shift_test, pattern)
    # A test that stood alone in a lookaround or an alternative cannot be left out.
    has_empty_group = re.search(r"[(|=!][)|]|^\||\|$", shifted)
    return pattern if has_empty_group else shifted


def spanning_paths(
    shape: Shape,
    counters: list[MinimalCounter],
    rises: dict[str, int],
    shift: int = 0,
    every_matrix: bool = False,
) -> list[str]:
    """Paths of a shape whose matrices span those of all. With `every_matrix`, one for each matrix.

    A path's matrix says where it takes each state of each counter, and with what weight. This is a
    least fixed point: the paths kept so far are put into the forms of each shape, and a new path
    is kept if its matrix is independent of theirs.
    """
    starts = _starts(counters, margin=shift + 2 * max(map(abs, rises.values())))
    forms_by_shape = _reachable_forms(shape, rises)
    kept: dict[Shape, list[str]] = {part: [] for part in forms_by_shape}
    echelons: dict[Shape, dict[Any, dict[Any, int]]] = {part: {} for part in forms_by_shape}
    tried: set[tuple[Shape, str]] = set()
    while True:
        untried = _assemble(forms_by_shape, kept) - tried
        if not untried:
            return kept[shape]
        tried |= untried
        for part, path in sorted(untried, key=_shortest_path_first):
            _, start, _ = part
            runs = tuple(
                counter.run(path, rises, state, height + start) for counter, state, height in starts
            )
            if add_if_independent(echelons[part], {runs: 1} if every_matrix else _matrix(runs)):
                kept[part].append(path)
            if len(kept[part]) > _MOST_SPANNING_PATHS:
                raise no_short_proof()


def _starts(counters: list[MinimalCounter], margin: int) -> list[tuple[MinimalCounter, int, int]]:
    """Each counter with each of its states, at enough heights to cover a part of a part too."""
    starts = []
    for counter in counters:
        heights = range(1)
        if counter.table.tests:
            low, high, period = HeightWindow.of(counter.table.tests)
            heights = range(low - period - margin, high + period + margin + 1)
        for state in range(counter.state_count):
            starts += [(counter, state, height) for height in heights]
    return starts


def _reachable_forms(shape: Shape, rises: dict[str, int]) -> dict[Shape, list[PathForm]]:
    """The forms of the shape, of its parts, of their parts, and so on."""

    def inner_shapes(outer: Shape) -> Iterable[Shape]:
        return (part for form in forms(outer, rises) for part in parts_of(form))

    forms_by_shape: dict[Shape, list[PathForm]] = {}
    for part, _ in explore(shape, inner_shapes):
        forms_by_shape[part] = list(forms(part, rises))
        if len(forms_by_shape) > _MOST_SHAPES:
            raise no_short_proof()
    return forms_by_shape


def _assemble(
    forms_by_shape: dict[Shape, list[PathForm]], paths: dict[Shape, list[str]]
) -> set[tuple[Shape, str]]:
    """Each path, with its shape, that comes of putting these paths into a form."""
    assembled = set()
    for shape, shape_forms in forms_by_shape.items():
        for form in shape_forms:
            for parts in product(*(paths[part] for part in parts_of(form))):
                assembled.add((shape, "".join(fill_in(form, parts))))
    return assembled


def _shortest_path_first(shape_and_path: tuple[Shape, str]) -> tuple[int, str]:
    _, path = shape_and_path
    return len(path), path


def _matrix(runs: Sequence[tuple[int, int]]) -> dict[Any, int]:
    """A sparse matrix: row i has a 1 at the state in which run i ends, and its weight at -1."""
    matrix = {(i, state): 1 for i, (state, _) in enumerate(runs)}
    return matrix | {(i, -1): weight for i, (_, weight) in enumerate(runs)}
