"""How a quantity of a path such as U a D b is made up of quantities of its parts a and b.

A counter's run through the whole is linear in the matrix of each part. So a formula that holds on
some paths whose matrices span those of all paths holds on all, and it is fitted to just those.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, TypeVar

from patlang.methods.proofs.spans import extends
from patlang.methods.written_proofs.prose import combination, formula, too_long
from patlang.methods.written_proofs.quantities import (
    Quantity,
    Table,
    candidates,
    express,
    spell_test,
    table,
)
from patlang.recheck.factors import Parser, passes
from patlang.recheck.induction import Shape, forms
from patlang.recheck.machines import window
from patlang.support.errors import NotApplicableError
from patlang.support.graphs import explore

Key = TypeVar("Key", bound=Hashable)
# Steps, and the shapes of the parts between them.
Form = Sequence[str | Shape]
# The coefficient of each product, which has a factor for each part. None is the factor 1.
Polynomial = dict[tuple[Any, ...], Fraction]
_MOST_WORDS, _MOST_PARTS = 6_000, 30
_USUAL = {(("D", -1), ("U", 1)): "Dyck path", (("D", -1), ("F", 0), ("U", 1)): "Motzkin path"}


def parts_of(form: Form) -> list[Shape]:
    return [item for item in form if not isinstance(item, str)]


def filled(form: Form, words: Iterable[str]) -> list[str]:
    rest = iter(words)
    return [item if isinstance(item, str) else next(rest) for item in form]


def added(terms: Iterable[tuple[Key, Fraction | int]]) -> dict[Key, Fraction]:
    total: Counter[Key] = Counter()
    for key, coefficient in terms:
        total[key] += coefficient  # type: ignore[assignment]
    return {key: Fraction(coefficient) for key, coefficient in total.items() if coefficient}


def expansion(quantity: Quantity, form: Form, rises: dict[str, int]) -> Polynomial:
    """A quantity of every path of this form. Most need no more than the first few candidates."""
    with suppress(NotApplicableError):
        return _expansion(quantity, form, rises, thorough=False)
    return _expansion(quantity, form, rises, thorough=True)


def _expansion(quantity: Quantity, form: Form, rises: dict[str, int], thorough: bool) -> Polynomial:
    steps, whole = "".join(rises), table(quantity.sum, "".join(rises))
    height: int | None = 0
    axes = []
    for item in form:
        if height is None and whole.machine.tests:
            raise too_long("a height is tested after a part whose rise varies")
        if isinstance(item, str):
            height = None if height is None else height + rises[item]
            continue
        own = [quantity.pattern] * bool(quantity.pattern)
        pool = candidates(own, steps, "ends begins is", height or 0, thorough)
        if quantity.kind == "count":
            pool += [
                Quantity("count", _moved(quantity.pattern, steps, item, height or 0)),
                quantity,
            ]
        tables = {x: table(x.sum, steps) for x in pool}
        if not thorough:
            # Those that earlier ones explain on a few paths are unlikely to be needed.
            few = [*_shortest(item, tuple(rises.items())), *spanning(item, [whole], rises)]
            echelon = {0: dict.fromkeys(range(len(few)), 1)}
            values = {x: [own.value(word, rises) for word in few] for x, own in tables.items()}
            kept = [x for x in tables if extends(echelon, dict(enumerate(values[x])))]
            tables = {x: tables[x] for x in kept}
        words = spanning(item, [whole, *tables.values()], rises, abs(height or 0))
        columns = {x: [own.value(word, rises) for word in words] for x, own in tables.items()}
        axes.append((words, {None: [1] * len(words)} | columns))
        height = None if height is None or item[2] is None else height + item[2] - item[1]
    return fitted(axes, lambda words: {(): whole.value("".join(filled(form, words)), rises)})


@lru_cache(maxsize=64)
def _shortest(shape: Shape, rises: tuple[tuple[str, int], ...]) -> list[str]:
    side, start, end = shape
    found, walks = [], [("", start)]
    for _ in range(12):
        found += [word for word, height in walks if end in (None, height)]
        longer = ((word + step, height + rise) for word, height in walks for step, rise in rises)
        walks = [walk for walk in longer if walk[1] * side >= 0][:3_000]
    return found[:120]


def _moved(pattern: str, steps: str, shape: Shape, shift: int) -> str:
    """The pattern as it reads on a part that starts at the height `shift`."""

    def moved(found: re.Match[str]) -> str:
        (parser := Parser(steps)).read(found[0])
        (test,), (side, start, _) = parser.tests, shape
        reach = abs(test[1]) + abs(shift) + abs(start) + sum(window([test])[2:]) + 1
        heights = (h - start + shift for h in range(-reach, reach + 1) if h * side >= 0)
        return "" if all(passes(h, test) for h in heights) else spell_test(test, shift)

    text = re.sub(r"@-?\d+|@\([^()]*\)", moved, pattern)
    # A test that stood alone in a lookaround or an alternative cannot be left out.
    return pattern if re.search(r"[(|=!][)|]|^\||\|$", text) else text


def fitted(
    axes: Sequence[tuple[Sequence[Any], dict[Any, list[int]]]],
    values: Callable[[Sequence[Any]], dict[tuple[Any, ...], int]],
) -> Polynomial:
    """A function of several parts, as a sum of products of columns: one from each part's axis.

    An axis has some points, and each column's values on them. The function's value is a sum too,
    whose keys are kept at the end of each product.
    """
    grid = list(product(*(range(len(points)) for points, _ in axes)))
    if len(grid) > _MOST_WORDS:
        raise too_long()
    found: dict[tuple[Any, ...], Fraction] = added(
        ((*at, *key), value)
        for at in grid
        for key, value in values(
            [points[i] for i, (points, _) in zip(at, axes, strict=True)]
        ).items()
    )
    for i, (points, columns) in enumerate(axes):
        others = list(dict.fromkeys((key[:i], key[i + 1 :]) for key in found))
        slices = [[found.get((*a, at, *b), 0) for at in range(len(points))] for a, b in others]
        names = list(columns)
        fits = zip(others, express([*columns.values()], slices), strict=True)
        found = {(*a, names[j], *b): c for (a, b), fit in fits for j, c in fit.items()}
    return found


def spanning(
    shape: Shape, tables: list[Table], rises: dict[str, int], shift: int = 0, alike: bool = False
) -> list[str]:
    """Paths of a shape whose matrices span those of all. With `alike`, one for each matrix.

    The matrices are taken from enough heights that a part of a part is covered too.
    """
    margin = shift + 2 * max(map(abs, rises.values()))
    starts = []
    for own in tables:
        low, high, period = window(own.machine.tests)
        levels = (
            range(low - period - margin, high + period + margin + 1) if own.machine.tests else [0]
        )
        starts += [(own, row, level) for row in range(own.size) for level in levels]
    cuts: dict[Shape, list[Form]] = {}
    for own_shape, _ in explore(
        shape, lambda x: (y for f in forms(*x, rises) for y in parts_of(f))
    ):
        cuts[own_shape] = list(forms(*own_shape, rises))
        if len(cuts) > _MOST_PARTS:
            raise too_long()
    found: dict[Shape, list[str]] = {x: [] for x in cuts}
    echelons: dict[Shape, dict[Any, dict[Any, int]]] = {x: {} for x in cuts}
    tried: set[tuple[Shape, str]] = set()
    while fresh := sorted(
        {
            (x, "".join(filled(form, words)))
            for x in cuts
            for form in cuts[x]
            for words in product(*(found[part] for part in parts_of(form)))
        }
        - tried,
        key=lambda pair: (len(pair[1]), pair[1]),
    ):
        for x, word in fresh:
            tried.add((x, word))
            runs = tuple(own.run(word, rises, row, level + x[1]) for own, row, level in starts)
            entries = [((i, to), 1) for i, (to, _) in enumerate(runs)]
            entries += [((i, -1), weight) for i, (_, weight) in enumerate(runs)]
            if extends(echelons[x], {runs: 1} if alike else dict(entries)):
                found[x].append(word)
            if len(found[x]) > 60:
                raise too_long()
    return found[shape]


def spell_form(form: Form, names: Iterable[str]) -> str:
    items = filled(form, names)
    return formula(" ".join(items), r"\,".join(items)) if items else "empty"


def spell_shape(shape: Shape, rises: dict[str, int]) -> str:
    """A noun phrase in the singular, with its article."""
    side, start, end = shape
    if start == 0 and not end:
        noun = ("bridge", "walk") if side == 0 else ("excursion", "meander")
        usual = _USUAL.get(tuple(sorted(rises.items()))) if side and end == 0 else None
        name = "upside-down " * (side < 0) + (usual or noun[end is None])
        return f"{'an' if name[0] in 'eu' else 'a'} {name}"
    facts = []
    if end is not None:
        apart = f"{abs(end - start)} {'above' if end > start else 'below'}"
        facts.append(f"ends {apart if end != start else 'level with'} its start")
    if side:
        limit = f"more than {abs(start)} " * bool(start) + ("below" if side > 0 else "above")
        facts.append(f"never goes {limit} {'it' if facts else 'its start'}")
    return f"a path that {' and '.join(facts)}"


def spell_polynomial(terms: Polynomial, names: Sequence[str]) -> str:
    """A factor is a quantity of a part, or (1, a quantity of its image). 1 - [empty] is one too."""
    products: dict[tuple[str, ...], Fraction] = {}
    for key, coefficient in terms.items():
        pairs = ((0, x) if x is None or isinstance(x, Quantity) else x for x in key)
        spelt = (
            x.of(name + "'" * side) if x else ""
            for (side, x), name in zip(pairs, names, strict=False)
        )
        products[tuple(spelt)] = coefficient
    for key, coefficient in list(products.items()):
        for i in (i for i, factor in enumerate(key) if factor.endswith("empty]")):
            without = (*key[:i], "", *key[i + 1 :])
            if key in products and products.get(without) == -coefficient:
                del products[key], products[without]
                products[
                    *key[:i], key[i].replace("empty", "not\6empty"), *key[i + 1 :]
                ] = -coefficient
    ordered = sorted(products, key=lambda key: (not any(key), "".join(key).count("[\1"), key[::-1]))
    return combination((products[key], "".join(key)) for key in ordered)
