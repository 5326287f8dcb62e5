"""`compile`, and the statistics that it returns."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, Any

from patlang.api.context import Definitions, family_named, file_name, public, require_text, scope_of
from patlang.methods.enumeration.options import require_integer
from patlang.notation.parsing import expression as e
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import STATISTIC, Scope, is_steps
from patlang.notation.terms.read_numbers import order_pattern
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.paths import FREE
from patlang.objects.reading.lines import Block, Valuation
from patlang.objects.statistics.occurrences import Subwords
from patlang.objects.statistics.statistic import Linear
from patlang.support.errors import PatlangError, PatlangWarning, shorten, warn
from patlang.support.limits import Limits
from patlang.support.textfiles import shown_name, streamed

if TYPE_CHECKING:
    from patlang.output.pictures.picture import Picture


@dataclass(frozen=True)
class Statistic:
    """A compiled statistic. Call it on a path or a word to get its value."""

    _linear: Linear
    _family: Family = field(repr=False)
    # Where no family is named, `peaks` and `10` have a second meaning, which words are given.
    _on_words: Statistic | None = field(default=None, repr=False)
    # Warnings that wait for a path, since on a word `021` is rightly a pattern.
    _doubts: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @public
    def __call__(self, item: str | Iterable[int], k: int | None = None) -> int:
        return self._for(item)._valuation(k).one(item)

    @public
    def on_file(self, file: str | os.PathLike[str], k: int | None = None) -> Iterator[int]:
        """The value on each line of a file, which is never held whole. "-" is standard input."""
        return map(int, chain.from_iterable(self._blocks(file, k)))

    def _blocks(self, file: str | os.PathLike[str], k: int | None) -> Iterator[Block]:
        name = file_name(file, "the name of a text file")
        return self._valuation(k).file(streamed(name), shown_name(name))

    def _for(self, item: object) -> Statistic:
        return self._on_words if self._on_words and is_word(item) else self

    def _valuation(self, k: int | None) -> Valuation:
        require_integer("k", k, 1)
        for doubt in self._doubts:
            warn(doubt)
        return Valuation(self._family, self._linear.flat, k)

    def __reduce__(self) -> tuple[Any, ...]:
        # `pickle` alone cannot find a user's function, whose name the decorator has taken.
        import cloudpickle

        fields = self._linear, self._family, self._on_words, self._doubts
        return _unpickled, (cloudpickle.dumps(fields),)

    def __str__(self) -> str:
        return str(self._linear)

    def __repr__(self) -> str:
        return f"<statistic {shorten(str(self), 200)} on {self._family}>"

    @public
    def draw(self, item: str | Iterable[int], k: int | None = None) -> Picture:
        """The object, with the occurrences of each pattern marked."""
        from patlang.output.pictures.picture import Picture
        from patlang.output.results.returned import panel

        own = self._for(item)
        terms = [basic for _, basic in own._linear.flat]
        return Picture((panel(own._family.read(item, k), own._family, terms),))

    @public
    def explain(self) -> str:
        """How the statistic was read, in words, with examples and its automaton."""
        from patlang.methods.explain.explanation import explanation

        return explanation(self._linear, self._family)

    @public
    def to_dot(self) -> str:
        """Its counting automaton, for Graphviz."""
        from patlang.methods.explain.automaton import dot

        return dot(self._linear, self._family)

    def to_latex(self) -> str:
        """For math mode."""
        from patlang.output.typeset_claims import latex_claim

        return latex_claim(str(self), breaks=False)

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"


def _unpickled(data: bytes) -> Statistic:
    import pickle

    return Statistic(*pickle.loads(data))


@public
def compile(
    statistic: str,
    on: str | None = None,
    *,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Statistic:
    """A statistic such as "DD(UD)*UU". Without `on` it takes any word of steps, or of letters."""
    return read_statistic(statistic, on, scope_of(definitions, limits))


def read_statistic(text: str, on: str | None, scope: Scope) -> Statistic:
    tree = parse_statistic(require_text(text, "a statistic"), scope.limits)
    family = any_path(scope) if on is None else family_named(on, scope)
    if on is not None or not (words := _on_words(tree, scope)):
        return Statistic(StatisticReader(scope, family).whole(tree), family)
    with suppress(PatlangError), warnings.catch_warnings(action="ignore", category=PatlangWarning):
        linear = StatisticReader(scope, family).whole(tree)
        terms = [basic for _, basic in linear.flat + words._linear.flat]
        if any(x.on == "paths" or (isinstance(x, Subwords) and not x.pattern.least) for x in terms):
            return Statistic(linear, family, words, _doubts_on_paths(tree, family, scope))
    return words


def _doubts_on_paths(tree: e.Expression, family: Family, scope: Scope) -> tuple[str, ...]:
    """The warnings about digits that nobody would write for a number, such as 01 and 0-1."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        StatisticReader(scope, family, numeric=True).linear(tree)
    return tuple(str(own.message) for own in caught or ())


def is_word(item: object) -> bool:
    if isinstance(item, str):
        return item.strip("[({\\$ ")[:1].isdigit()
    return not (isinstance(item, Sequence) and item and isinstance(item[0], str))


def any_path(scope: Scope) -> Family:
    return Family("the free family of U, D, F and L", FREE, (), scope.limits)


def _on_words(tree: e.Expression, scope: Scope) -> Statistic | None:
    """The statistic on all words, if it has no steps and something in it belongs to words."""
    nodes = [tree]
    for node in nodes:
        nodes += e.parts(node)
    names = [node.text for node in nodes if isinstance(node, e.Word)]
    if any(map(is_steps, names)):
        return None
    family = family_named("words", scope)
    if any(map(order_pattern, nodes)) and not any(scope.find(STATISTIC, name) for name in names):
        return Statistic(StatisticReader(scope, family).whole(tree), family)
    with suppress(PatlangError):
        linear = StatisticReader(scope, family).whole(tree)
        if any(term.on for _, term in linear.flat):
            return Statistic(linear, family)
    return None
