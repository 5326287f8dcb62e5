"""The names in force: those of a file, then those of the scope around it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

from patlang.notation.parsing.expression import Expression
from patlang.support.errors import PatlangError, Span, nearest, shorten
from patlang.support.limits import Limits

Value = TypeVar("Value")

STATISTIC, FAMILY, MAP, FORMULA = KINDS = ("statistic", "family", "map", "formula")
# A statistic may have a second definition, which holds on words.
ON_WORDS = "statistic on words"

_KEYWORDS = (
    "n k length empty paths kdyck let family map formula refute on for and avoiding where size gf "
    "count popularity avoidance bijection injection equal equinumerous from onto into"
)


class Let(NamedTuple):
    """A named statistic. It is read anew on each family, in the scope where it was written."""

    value: Expression
    scope: Scope


class Lazy(Generic[Value]):
    """A definition that is resolved when first used, so that it may use later ones."""

    def __init__(self, name: str, span: Span | None, resolve: Callable[[], Value]) -> None:
        self._name, self._span, self._resolve = name, span, resolve
        self._started = False
        self._values: list[Value] = []

    def get(self) -> Value:
        if not self._values:
            if self._started:
                raise circular(self._name, self._span)
            self._started = True
            self._values.append(self._resolve())
        return self._values[0]


class Scope:
    """Each kind has its own names. `outer` is called only when a name is not found here."""

    def __init__(self, limits: Limits, outer: Callable[[], Scope] | None = None) -> None:
        self.limits = limits
        self._outer = outer
        # A file that has a pattern such as 3-2-1 means 321 to be consecutive.
        self.writes_dashes = False
        # A built-in name such as peaks speaks of D_k also where D has only one length.
        self.built_in = False
        self._entries: dict[str, dict[str, list[Any]]] = {kind: {} for kind in (*KINDS, ON_WORDS)}

    def define(self, kind: str, name: str, entry: object, span: Span | None = None) -> None:
        """Only a map may be defined several times, for different families."""
        if (
            name in _KEYWORDS.split()
            or is_steps(name)
            or (kind == FORMULA and name in ("x", "y", "t"))
        ):
            raise PatlangError(f"{name} has a meaning already", "choose another name", span)
        if name in self._entries[kind] and kind != MAP:
            raise PatlangError(f"{name} is defined twice", "rename or remove one of them", span)
        self._entries[kind].setdefault(name, []).append(entry)

    def own(self, kind: str) -> list[Any]:
        return [entry for entries in self._entries[kind].values() for entry in entries]

    def levels(self, kind: str, name: str) -> Iterator[list[Any]]:
        """The definitions of a name in each scope, the innermost first."""
        yield self._entries[kind].get(name, [])
        if self._outer:
            yield from self._outer().levels(kind, name)

    def every(self, kind: str, name: str) -> Iterator[Any]:
        return (entry for level in self.levels(kind, name) for entry in level)

    def find(self, kind: str, name: str) -> Any:
        return None if is_steps(name) else next(self.every(kind, name), None)

    def statistic(self, name: str, on_words: bool) -> Any:
        """The innermost definition; of two in one scope, that for the kind of object."""
        if is_steps(name):
            return None
        levels = zip(self.levels(STATISTIC, name), self.levels(ON_WORDS, name), strict=True)
        found = (words + plain if on_words else plain for plain, words in levels)
        return next(filter(None, found), [None])[0]

    def names(self, kind: str) -> list[str]:
        outer = self._outer().names(kind) if self._outer else []
        return list(dict.fromkeys([*self._entries[kind], *outer]))

    def unknown(self, kind: str, name: str, span: Span | None, *others: str) -> PatlangError:
        """`others` are names that could have stood here too."""
        for other in KINDS:
            if other != kind and self.find(other, name):
                fix = f"apply it, as in {name}(UD) = ..." if other == MAP else f"name a {kind}"
                return PatlangError(f"{name} is a {other}, and a {kind} is needed", fix, span)
        near = nearest(name, [*self.names(kind), *others])
        if kind == STATISTIC and (long := re.fullmatch(r"([A-Z])([0-9]+)", name)):
            near = near or long.expand(r"write \1^\2 for a power, or \1_{\2} for a long step")
        if kind == STATISTIC and name in ("p", "q"):
            near = f"define it; or, for a value, let it stand alone: count(n - UD = {name})"
        if kind != FAMILY and name in ("count", "gf", "popularity", "avoidance"):
            # These cannot be defined.
            near = f"{name} begins a claim, and is no part of a statistic"
            near += ": give only what is inside it" if name == "gf" else ": let it stand alone"
        fix = near or "define it, or load its definition with --with or --plugin"
        return PatlangError(f"there is no {kind} named {shorten(name)}", fix, span)


def is_steps(name: str) -> bool:
    """Such a word is never a name, so to read it needs no definitions."""
    return not name.strip("UDFLH")


def circular(name: str, span: Span | None) -> PatlangError:
    return PatlangError(
        f"{name} is defined in terms of itself", "give one of them a new name", span
    )
