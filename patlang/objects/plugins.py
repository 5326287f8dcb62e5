"""Statistics, families and maps given as Python functions.

A decorator only wraps its function in a value. Nothing is registered: the value is passed to
whatever needs it, so there is no state to reset.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.long import written
from patlang.objects.reading.typed import Object, spell
from patlang.objects.statistics.term import Setting, Term
from patlang.support.errors import NotApplicableError, PatlangError, shorten
from patlang.support.meter import tally

# The tally of calls to functions that the user wrote, whose work cannot be counted.
USER_CALLS = "calls of the user's functions"
if TYPE_CHECKING:
    from patlang.objects.patterns.scan import Array
    from patlang.objects.statistics.batch import Batch

Function = Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Definition:
    """A named function. It is given `k`, the size of the alphabet, if it has a parameter `k`."""

    name: str
    function: Function = field(repr=False)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.function(*arguments, **named)

    def __str__(self) -> str:
        return self.name

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """A built-in one is pickled by its name, so that it comes back as itself."""
        if (module := self._own_module) and self in (known := _built_in(module, self.name)):
            return _built_in_at, (module, self.name, known.index(self))
        return super().__reduce_ex__(protocol)

    @cached_property
    def _own_module(self) -> str | None:
        """The module of the function, if that is one of patlang's."""
        module = getattr(self.function, "__module__", None) or ""
        return module if module.startswith("patlang.") else None

    @cached_property
    def takes_k(self) -> bool:
        import inspect

        try:
            return "k" in inspect.signature(self.function).parameters
        except (TypeError, ValueError):  # Some functions written in C have no signature.
            return False

    def call(self, argument: Object | int, k: int | None) -> Any:
        if self.takes_k and k is None:
            fix = "give it, as -k 3, on a family that has one"
            raise PatlangError(f"{self.name} needs k, the size of the alphabet", fix)
        if not self._own_module:
            tally(USER_CALLS)
        given = written(argument) if isinstance(argument, str) else argument
        try:
            return self.function(given, k=k) if self.takes_k else self.function(given)
        except PatlangError:
            raise
        except Exception as error:
            raise self.failure(error, argument, k) from error

    def failure(self, error: Exception, argument: Object | int, k: int | None) -> PatlangError:
        import traceback

        on = f"n = {argument}" if isinstance(argument, int) else spell(argument, short=True)
        on += f" (k = {k})" if self.takes_k else ""
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return PatlangError(
            f"{self.name} failed on {on}: {type(error).__name__}: {error}",
            f"correct the function ({frame.filename}, line {frame.lineno})",
        )


@dataclass(frozen=True, eq=False)
class PythonStatistic(Definition, Term):
    """`batch`, if given, does the same to each column of an array."""

    on: str | None = None
    batch: Function | None = None

    def in_words(self) -> str:
        return "a Python function"

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        value = self.call(item, k)
        try:
            return int(value) if type(value).__name__ == "bool" else operator.index(value)
        except TypeError:
            cause = f"{self} gave {shorten(repr(value))} on {spell(item, short=True)}"
            raise PatlangError(cause, "make it return an integer") from None

    def values(self, batch: Batch, setting: Setting) -> Array:
        if self.batch is None or (self.takes_k and batch.k is None):
            return super().values(batch, setting)
        return self.batch(batch.data, batch.k)  # type: ignore[no-any-return]

    @property
    def is_costly(self) -> bool:
        return self.batch is None

    def counter(self, setting: Setting) -> Counter:
        raise NotApplicableError(f"{self} is a Python function")


@dataclass(frozen=True, eq=False)
class PythonFamily(Definition):
    """The function lists the objects of a size. `docs/python.md` explains the first five fields.

    `count(n, k)` and `unrank(n, k, ranks)` let a size be cut into shards, `draw(n, k, random)`
    gives a uniform object, and `code` lets the objects be treated as paths.
    `within` names larger families, whose maps then apply. `members(array, k)` and `sizes(array)`
    do for each column what `contains` and `size` do.
    """

    steps: tuple[Step, ...] | None = None
    contains: Definition | None = None
    size: Callable[[Any], int] = len
    up_to: int = 8
    k: int = 4
    alphabet: Callable[[int], int] | None = None
    within: tuple[str, ...] = ()
    count: Callable[[int, Any], int] | None = None
    unrank: Function | None = None
    draw: Function | None = None
    code: Any = None
    members: Function | None = None
    sizes: Function | None = None


@dataclass(frozen=True, eq=False)
class PythonMap(Definition):
    """`inverse` returns the object, or the object and its k if the source family has one."""

    source: str = ""
    target: str = ""
    inverse: Definition | None = None
    batch: Function | None = None


@overload
def statistic(function: Function) -> PythonStatistic: ...
@overload
def statistic(
    *, on: str | None = None, name: str | None = None, batch: Function | None = None
) -> Callable[[Function], PythonStatistic]: ...
def statistic(
    function: Function | None = None,
    *,
    on: str | None = None,
    name: str | None = None,
    batch: Function | None = None,
) -> PythonStatistic | Callable[[Function], PythonStatistic]:
    """Make a statistic of a function from a path (a string) or a word (a tuple) to an integer.

    `on` is "paths" or "words" if it makes sense on those alone.
    """
    if on not in (None, "paths", "words"):
        raise PatlangError(f"on={on!r} is not a kind of object", 'write on="paths" or on="words"')

    def wrap(function: Function) -> PythonStatistic:
        return PythonStatistic(_name(function, name), function, on, batch)

    return wrap if function is None else wrap(function)


@overload
def family(function: Function) -> PythonFamily: ...
@overload
def family(**options: Any) -> Callable[[Function], PythonFamily]: ...
def family(
    function: Function | None = None,
    *,
    name: str | None = None,
    steps: Mapping[str, int] | None = None,
    contains: Function | None = None,
    **options: Any,
) -> PythonFamily | Callable[[Function], PythonFamily]:
    """Make a family of a function from n, or n and k, to the objects of that size.

    They are words, unless `steps` gives each step's rise.
    """
    if steps is not None and not (
        isinstance(steps, Mapping)
        and steps
        and all(len(s) == 1 and "A" <= s <= "Z" and isinstance(r, int) for s, r in steps.items())
    ):
        raise PatlangError("steps gives each capital its rise", 'write steps={"U": 1, "D": -1}')

    def wrap(function: Function) -> PythonFamily:
        own = _name(function, name)
        alphabet = None if steps is None else tuple(Step(*item) for item in steps.items())
        test = None if contains is None else Definition(f"the test for {own}", contains)
        try:
            return PythonFamily(own, function, alphabet, test, **options)
        except TypeError:
            fix = "the options are name, steps, contains, size, up_to and k"
            raise PatlangError(f"the family {own} has an unknown option", fix) from None

    return wrap if function is None else wrap(function)


def mapping(
    source: str,
    target: str | None = None,
    *,
    name: str | None = None,
    inverse: Function | None = None,
    batch: Function | None = None,
) -> Callable[[Function], PythonMap]:
    """Make a map of a function from the family `source` to `target` (by default the same)."""
    if not isinstance(source, str):
        raise PatlangError("a map needs its families", 'write @patlang.mapping("dyck", "dyck")')

    def wrap(function: Function) -> PythonMap:
        own = _name(function, name)
        back = None if inverse is None else Definition(f"the inverse of {own}", inverse)
        return PythonMap(own, function, source, target or source, back, batch)

    return wrap


def definitions_in(module: ModuleType) -> list[Definition]:
    """The definitions at the top level of a module, also those in a list or a tuple."""
    groups = (v if isinstance(v, list | tuple) else [v] for v in vars(module).values())
    return list(dict.fromkeys(x for group in groups for x in group if isinstance(x, Definition)))


def _built_in(module: str, name: str) -> list[Definition]:
    return [own for own in definitions_in(import_module(module)) if own.name == name]


def _built_in_at(module: str, name: str, place: int) -> Definition:
    return _built_in(module, name)[place]


def _name(function: Function, given: str | None) -> str:
    name = given or getattr(function, "__name__", "")
    if not callable(function) or not name.isidentifier():
        raise PatlangError("this needs a function with a name", 'use def, or give name="..."')
    return name
