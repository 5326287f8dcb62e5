"""Statistics, families and maps given as Python functions.

A decorator only wraps its function in a value. Nothing is registered: the value is passed to
whatever needs it, so there is no state to reset.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.unit_steps import spell_long_steps
from patlang.objects.reading.spellings import Object, spell
from patlang.objects.statistics.term import Setting, Term
from patlang.support.errors import NotApplicableError, PatlangError, shorten
from patlang.support.meter import tally

# The tally of calls to functions that the user wrote, whose work cannot be counted.
USER_CALLS = "calls of the user's functions"
if TYPE_CHECKING:
    from patlang.objects.families.kind import Growth, Kind, Restatement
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
        """Pickle a built-in definition by its name, so that it comes back as itself."""
        module = self._patlang_module
        if module:
            namesakes = _built_ins_named(module, self.name)
            if self in namesakes:
                return _built_in_at, (module, self.name, namesakes.index(self))
        return super().__reduce_ex__(protocol)

    @cached_property
    def _patlang_module(self) -> str | None:
        """The module of the function, if that is one of patlang's."""
        module = getattr(self.function, "__module__", None) or ""
        return module if module.startswith("patlang.") else None

    @cached_property
    def takes_k(self) -> bool:
        """Whether the function has a parameter named `k`."""
        import inspect

        try:
            return "k" in inspect.signature(self.function).parameters
        except (TypeError, ValueError):  # Some functions written in C have no signature.
            return False

    def call(self, argument: Object | int, k: int | None) -> Any:
        """Call the function on an object or a size. What it raises becomes a `PatlangError`."""
        if self.takes_k and k is None:
            fix = "give it, as -k 3, on a family that has one"
            raise PatlangError(f"{self.name} needs k, the size of the alphabet", fix)
        if not self._patlang_module:
            tally(USER_CALLS)
        plain_argument = spell_long_steps(argument) if isinstance(argument, str) else argument
        try:
            return (
                self.function(plain_argument, k=k)
                if self.takes_k
                else self.function(plain_argument)
            )
        except PatlangError:
            raise
        except Exception as error:
            raise self.failure(error, argument, k) from error

    def failure(self, error: Exception, argument: Object | int, k: int | None) -> PatlangError:
        """The error that tells the user where their function failed, and on what."""
        import traceback

        on = f"n = {argument}" if isinstance(argument, int) else spell(argument, short=True)
        on += f" (k = {k})" if self.takes_k else ""
        frame = traceback.extract_tb(error.__traceback__)[-1]
        return PatlangError(
            f"{self.name} failed on {on}: {type(error).__name__}: {error}",
            f"correct the function ({frame.filename}, line {frame.lineno})",
        )


@dataclass(frozen=True)
class BuiltInStatistic:
    """What a code is given, to be asked for the counter of one of patlang's Python statistics."""

    name: str


@dataclass(frozen=True, eq=False)
class PythonStatistic(Definition, Term):
    """A statistic that a Python function computes from one object.

    `on` is "paths" or "words" if it applies to those alone. `batch(array, k)`, if there is one,
    computes the statistic of each column of an array.
    """

    on: str | None = None
    batch: Function | None = None

    def in_words(self) -> str:
        return "a Python function"

    def value(self, item: Object, n: int, k: int | None, setting: Setting) -> int:
        returned = self.call(item, k)
        try:
            # The type is told by its name, so as to take NumPy's booleans too.
            return int(returned) if type(returned).__name__ == "bool" else operator.index(returned)
        except TypeError:
            cause = f"{self} gave {shorten(repr(returned))} on {spell(item, short=True)}"
            raise PatlangError(cause, "make it return an integer") from None

    def values(self, batch: Batch, setting: Setting) -> Array:
        if self.batch is None or (self.takes_k and batch.k is None):
            return super().values(batch, setting)
        return self.batch(batch.data, batch.k)  # type: ignore[no-any-return]

    @property
    def is_costly(self) -> bool:
        return self.batch is None

    def counter(self, setting: Setting) -> Counter:
        if self._patlang_module and self.on == "words":
            with suppress(NotApplicableError):
                return setting.read_off(BuiltInStatistic(self.name))
        raise NotApplicableError(f"{self} is a Python function")


@dataclass(frozen=True, eq=False)
class PythonFamily(Definition):
    """A family whose objects of each size a Python function lists.

    Users may set the first five fields, which `docs/python.md` explains. The rest serve the
    built-in families. `alphabet(n)` gives k where the size determines it.

    `count(n, k)` and `unrank(n, k, ranks)` let a size be cut into shards, `draw(n, k, random)`
    gives a uniform object, and `code` lets the objects be treated as paths.
    `within` names larger families, whose maps then apply. `members(array, k)` and `sizes(array)`
    do for each column what `contains` and `size` do. `growth`, `with_alphabet` and `restatements`
    are those of a `Kind`.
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
    growth: Growth | None = None
    with_alphabet: Callable[[int], Kind] | None = None
    restatements: tuple[Restatement, ...] = ()


@dataclass(frozen=True, eq=False)
class PythonMap(Definition):
    """A map from the family `source` to the family `target`, given as a Python function.

    `inverse` returns the object, or the object and its k if the source family has one.
    `batch(array, k)`, if there is one, maps each column of an array.
    """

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
        return PythonStatistic(_definition_name(function, name), function, on, batch)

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
    if steps is not None and not _are_valid_steps(steps):
        raise PatlangError("steps gives each capital its rise", 'write steps={"U": 1, "D": -1}')

    def wrap(function: Function) -> PythonFamily:
        family_name = _definition_name(function, name)
        alphabet = (
            None if steps is None else tuple(Step(letter, rise) for letter, rise in steps.items())
        )
        test = None if contains is None else Definition(f"the test for {family_name}", contains)
        try:
            return PythonFamily(family_name, function, alphabet, test, **options)
        except TypeError:
            fix = "the options are name, steps, contains, size, up_to and k"
            raise PatlangError(f"the family {family_name} has an unknown option", fix) from None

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
        map_name = _definition_name(function, name)
        inverse_definition = (
            None if inverse is None else Definition(f"the inverse of {map_name}", inverse)
        )
        return PythonMap(map_name, function, source, target or source, inverse_definition, batch)

    return wrap


def definitions_in(module: ModuleType) -> list[Definition]:
    """The definitions at the top level of a module, also those in a list or a tuple."""
    definitions: list[Definition] = []
    for attribute in vars(module).values():
        members = attribute if isinstance(attribute, list | tuple) else [attribute]
        definitions += [member for member in members if isinstance(member, Definition)]
    return list(dict.fromkeys(definitions))


def _are_valid_steps(steps: object) -> bool:
    """Whether `steps` maps one or more capital letters to integers."""
    if not isinstance(steps, Mapping) or not steps:
        return False
    return all(
        len(letter) == 1 and "A" <= letter <= "Z" and isinstance(rise, int)
        for letter, rise in steps.items()
    )


def _built_ins_named(module: str, name: str) -> list[Definition]:
    """The definitions of a module that have this name. Maps on different families may share one."""
    return [
        definition
        for definition in definitions_in(import_module(module))
        if definition.name == name
    ]


def _built_in_at(module: str, name: str, place: int) -> Definition:
    """The built-in definition that a pickle refers to."""
    return _built_ins_named(module, name)[place]


def _definition_name(function: Function, chosen_name: str | None) -> str:
    """The name that the user chose, or else that of the function."""
    name = chosen_name or getattr(function, "__name__", "")
    if not callable(function) or not name.isidentifier():
        raise PatlangError("this needs a function with a name", 'use def, or give name="..."')
    return name
