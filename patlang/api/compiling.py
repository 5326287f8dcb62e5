"""`compile`, and the `Statistic` that it returns."""

from __future__ import annotations

import io
import os
import string
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Any

from patlang.api.context import (
    Definitions,
    family_named,
    public,
    public_iterator,
    require_file_name,
    require_text,
    scope_of,
)
from patlang.methods.enumeration.options import require_integer
from patlang.notation.parsing import expression
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import STATISTIC, Scope, is_steps
from patlang.notation.terms.read_numbers import order_pattern
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.paths import FREE_PATHS
from patlang.objects.reading.evaluator import StatisticEvaluator, ValueBlock
from patlang.objects.reading.findstat import objects_of, without_findstat_headings
from patlang.objects.reading.spellings import EMPTY_SPELLINGS
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.objects.statistics.term import Term
from patlang.support.errors import PatlangError, PatlangWarning, shorten, warn
from patlang.support.limits import Limits
from patlang.support.textfiles import read_text_chunks, shown_name

if TYPE_CHECKING:
    from patlang.output.pictures.picture import Picture


@dataclass(frozen=True)
class Statistic:
    """A statistic that `compile` has read. Call it on a path or a word to get its value.

    >>> peaks = patlang.compile("UD")
    >>> peaks("UUDDUD")
    2
    """

    _linear: LinearStatistic
    _family: Family = field(repr=False)
    # Where no family is named, `peaks` and `10` have a second meaning, which words are given.
    _on_words: Statistic | None = field(default=None, repr=False)
    # Warnings that wait for a path, since on a word `021` is rightly a pattern.
    _warnings_on_paths: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # For a pattern of steps, that second meaning is read only when a word comes, to start sooner.
    _read_for_words: Callable[[], Statistic] | None = field(default=None, repr=False, compare=False)
    # What to say of a path, if a pattern such as `D_2` has a meaning on words alone.
    _error_on_paths: PatlangError | None = field(default=None, repr=False, compare=False)

    @public
    def __call__(self, item: str | Iterable[int], k: int | None = None) -> int:
        """The value on one path or word. `k` is the size of a word's alphabet, if that matters."""
        return self._meaning_for(item)._valuation(k).on_object(item)

    @public
    def on_file(self, file: str | os.PathLike[str], k: int | None = None) -> Iterator[int]:
        """The values on the objects in a file, which has one on each line.

        The file is never held whole. "-" is standard input. `k` is as for a single object.
        """
        blocks = public_iterator(self._value_blocks(file, k))
        return map(int, chain.from_iterable(blocks))

    @public
    def draw(self, item: str | Iterable[int], k: int | None = None) -> Picture:
        """A picture of a path or a word, with the occurrences of each pattern marked."""
        from patlang.output.pictures.picture import Picture
        from patlang.output.results.returned import panel_of

        meaning = self._meaning_for(item)
        terms = [term for _, term in meaning._linear.flat]
        return Picture((panel_of(meaning._family.read(item, k), meaning._family, terms),))

    @public
    def explain(self) -> str:
        """A description of how the statistic was read, with examples and its automaton."""
        from patlang.methods.explain.explanation import explain_statistic

        return explain_statistic(self._linear, self._family)

    @public
    def to_dot(self) -> str:
        """The automaton that counts the statistic, in the DOT language of Graphviz."""
        from patlang.methods.explain.automaton import draw_automaton

        return draw_automaton(self._linear, self._family)

    @public
    def to_latex(self) -> str:
        """The statistic in LaTeX, for math mode."""
        from patlang.output.typeset_claims import latex_claim

        return latex_claim(str(self), breaks=False)

    def __str__(self) -> str:
        return str(self._linear)

    def __repr__(self) -> str:
        return f"<statistic {shorten(str(self), 200)} on {self._family}>"

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __reduce__(self) -> tuple[Any, ...]:
        # `pickle` alone cannot find a user's function, whose name the decorator has taken.
        import cloudpickle

        on_words = self._on_words
        if self._read_for_words:
            with suppress(PatlangError), warnings.catch_warnings(action="ignore"):
                on_words = self._read_for_words()
        fields = self._linear, self._family, on_words, self._warnings_on_paths
        return _unpickle_statistic, (cloudpickle.dumps(fields),)

    def _meaning_for(self, path_or_word: object) -> Statistic:
        """The statistic as it is meant on this object, which matters if it has two meanings."""
        if self._on_words and looks_like_word(path_or_word):
            return self._on_words
        if self._read_for_words and _is_row_of_letters(path_or_word):
            return self._read_for_words()
        if self._error_on_paths and not looks_like_word(path_or_word):
            raise self._error_on_paths
        return self

    def _valuation(self, k: int | None) -> StatisticEvaluator:
        """What reads objects and evaluates the statistic. It gives the warnings that waited."""
        require_integer("k", k, 1)
        for message in self._warnings_on_paths:
            warn(message)
        return StatisticEvaluator(self._family, self._linear.flat, k)

    def _value_blocks(self, file: str | os.PathLike[str], k: int | None) -> Iterator[ValueBlock]:
        """The values on the lines of a file, many at a time."""
        name = require_file_name(file, "the name of a text file")
        if self._on_words or self._read_for_words:
            require_integer("k", k, 1)
            return self._value_blocks_in_either_meaning(name, k)
        return self._valuation(k).on_file(read_text_chunks(name), shown_name(name))

    def _value_blocks_in_either_meaning(self, name: str, k: int | None) -> Iterator[ValueBlock]:
        """The values on the lines of a file, whose first object says whether it has words."""
        chunks = read_text_chunks(name)
        beginning = next(chunks, "")
        first = _first_object(beginning)
        meaning = self
        if _is_row_of_letters(first) and not self._reads_as_path(first):
            meaning = self._meaning_for(first)
        yield from meaning._valuation(k).on_file(chain([beginning], chunks), shown_name(name))

    def _reads_as_path(self, text: str) -> bool:
        """Whether some numbers spell a path, as 1 -1 does."""
        with suppress(PatlangError):
            self._family.read(text)
            return True
        return False


def _unpickle_statistic(pickled_fields: bytes) -> Statistic:
    import pickle

    return Statistic(*pickle.loads(pickled_fields))


@public
def compile(
    statistic: str,
    on: str | None = None,
    *,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Statistic:
    """Read a pattern or another statistic, and return a `Statistic` to call on objects.

    Args:
        statistic: Its text, such as "DD(UD)*UU" or "UU - 2 DU".
        on: The family that the objects must belong to. Without it they may be any words of steps,
            or any words of letters.
        definitions, limits: See `help(patlang)`.

    >>> patlang.compile("DD(UD)*UU", on="dyck")("UUDDUDUUDD")
    1
    >>> patlang.compile("21")([3, 1, 5, 3])
    2
    """
    return compile_in_scope(statistic, on, scope_of(definitions, limits))


def compile_in_scope(text: str, on: str | None, scope: Scope) -> Statistic:
    """What `compile` returns, given the names in force.

    If no family is named, the text may have a meaning on paths, on words, or on both.
    """
    tree = parse_statistic(require_text(text, "a statistic"), scope.limits)
    if on is not None:
        return _read_on_family(tree, family_named(on, scope), scope)
    all_paths = family_of_all_paths(scope)
    on_words = _read_on_words(tree, scope)
    if on_words is None:
        return _read_steps(tree, all_paths, scope)
    with suppress(PatlangError), warnings.catch_warnings(action="ignore", category=PatlangWarning):
        on_paths = StatisticReader(scope, all_paths).read_standalone(tree)
        if any(_may_be_meant_for_paths(term) for _, term in on_paths.flat + on_words._linear.flat):
            return Statistic(on_paths, all_paths, on_words, _digit_warnings(tree, all_paths, scope))
    return on_words


def looks_like_word(path_or_word: object) -> bool:
    """Whether an object, as the user gave it, is a word of letters and not a path of steps."""
    if isinstance(path_or_word, str):
        text = path_or_word.strip("[({\\$ ")
        return text[:1].isdigit() or text.startswith("Perm")
    if isinstance(path_or_word, Sequence) and path_or_word:
        return not isinstance(path_or_word[0], str)
    return True


def family_of_all_paths(scope: Scope) -> Family:
    """The family that a path is taken to be of when none is named."""
    return Family("the free family of U, D, F and L", FREE_PATHS, (), scope.limits)


def _read_on_family(tree: expression.Expression, family: Family, scope: Scope) -> Statistic:
    return Statistic(StatisticReader(scope, family).read_standalone(tree), family)


def _read_steps(tree: expression.Expression, all_paths: Family, scope: Scope) -> Statistic:
    """A statistic that may have steps. It is for paths, unless only words give it a meaning."""

    @cache
    def read_for_words() -> Statistic:
        return _read_on_family(tree, family_named("words", scope), scope)

    try:
        return replace(_read_on_family(tree, all_paths, scope), _read_for_words=read_for_words)
    except PatlangError as error:
        with suppress(PatlangError):
            return replace(read_for_words(), _error_on_paths=error)
        raise


def _is_row_of_letters(path_or_word: object) -> bool:
    """Whether an object is surely a word. A row of 0 and 1 is likelier a path in binary."""
    if isinstance(path_or_word, str):
        digits = set(path_or_word) & set(string.digits)
        return looks_like_word(path_or_word) and digits != {"0", "1"}
    return (
        isinstance(path_or_word, Sequence) and bool(path_or_word) and looks_like_word(path_or_word)
    )


def _first_object(beginning: str) -> str:
    """The first object that is not empty, in the beginning of a file; or "" if there is none."""
    for line in io.StringIO("".join(without_findstat_headings(iter([beginning])))):
        uncommented, _, _ = line.partition("#")
        for text in map(str.strip, objects_of(uncommented)):
            if text not in ("", "[]", *EMPTY_SPELLINGS):
                return text
    return ""


def _read_on_words(tree: expression.Expression, scope: Scope) -> Statistic | None:
    """The statistic on all words, if it has no steps and something in it belongs to words."""
    nodes = [tree]
    for node in nodes:  # The list grows until it has every node of the tree.
        nodes += expression.subexpressions(node)
    names = [node.text for node in nodes if isinstance(node, expression.WordNode)]
    if any(map(is_steps, names)):
        return None
    all_words = family_named("words", scope)
    if any(map(order_pattern, nodes)) and not any(scope.find(STATISTIC, name) for name in names):
        # It can only be meant for words, so an error in reading it is the user's to see.
        return _read_on_family(tree, all_words, scope)
    with suppress(PatlangError):
        linear = StatisticReader(scope, all_words, reads_moves=False).read_standalone(tree)
        if any(term.on for _, term in linear.flat):
            return Statistic(linear, all_words)
    return None


def _may_be_meant_for_paths(term: Term) -> bool:
    """Whether a term belongs to paths, or is an order pattern with a 0, as the number 10 is."""
    return term.on == "paths" or (isinstance(term, OrderPatternCount) and not term.pattern.least)


def _digit_warnings(tree: expression.Expression, family: Family, scope: Scope) -> tuple[str, ...]:
    """The warnings about digits that nobody would write for a number, such as 01 and 0-1."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        StatisticReader(scope, family, numeric=True).read_linear(tree)
    return tuple(str(warning.message) for warning in caught or ())
