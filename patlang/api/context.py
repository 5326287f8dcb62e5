"""What every function of the interface starts with: the definitions in force, and the limits."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, wraps
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, cast

from patlang.notation.scope import Scope
from patlang.objects.families.family import Family
from patlang.objects.plugins import Definition, definitions_in
from patlang.support.digits import as_int
from patlang.support.errors import (
    ON_COMMAND_LINE,
    LimitError,
    NotApplicableError,
    PatlangError,
    shorten,
)
from patlang.support.limits import Limits
from patlang.support.meter import Progress, watched
from patlang.support.textfiles import read_text

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Text:
    """What could stand in a .pat file."""

    text: str


# A .pat file, text from `define`, a decorated function, or a module of such functions.
Source = str | os.PathLike[str] | Text | Definition | ModuleType
Definitions = Source | Iterable[Source]


def public(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Takes the integers of NumPy, SymPy and Sage, and makes Python's own limits ours.

    The function's argument `progress`, if it has one, is put to watch all of its work.
    """

    @wraps(function)
    def guarded(*arguments: Parameters.args, **named: Parameters.kwargs) -> Result:
        try:
            plain: Callable[..., Result] = function
            given = {name: as_int(value) for name, value in named.items()}
            with watched(cast(Progress | None, given.get("progress"))):
                return plain(*map(as_int, arguments), **given)
        except NotApplicableError as error:
            raise PatlangError(error.cause, error.fix, error.span) from None
        except RecursionError:
            raise LimitError(
                "the input is nested too deeply", "write it with fewer levels"
            ) from None
        except MemoryError:
            raise LimitError("the memory is used up", "ask for less") from None
        except OverflowError as error:
            raise LimitError("a number is too large for this machine", "ask for less") from error

    return guarded


def define(text: str) -> Text:
    """Statements as in a .pat file, to give as `definitions`, or to `verify`."""
    return Text(require_text(text, "a definition"))


def require_text(given: object, what: str) -> str:
    if not isinstance(given, str):
        raise PatlangError(f"{what} must be a string, not {shorten(repr(given))}")
    return given


def scope_of(definitions: Definitions, limits: Limits | None) -> Scope:
    """The built-in names are not read until one is looked for, as that takes time."""
    limits = limits or Limits()
    if not isinstance(limits, Limits):
        raise PatlangError("limits must be a Limits", "write limits=patlang.Limits(states=100_000)")

    @cache
    def built_in() -> Scope:
        from patlang.notation.prelude import prelude

        return prelude(limits)

    sources, functions = [], []
    for source in listed(definitions):
        if isinstance(source, Definition | ModuleType):
            functions += [source] if isinstance(source, Definition) else definitions_in(source)
        else:
            sources.append(text_of(source))
    if not sources and not functions:
        return Scope(limits, built_in)
    from patlang.notation.document import read_document
    from patlang.notation.unused import note_faulty_lets

    scope = read_document(sources, list(dict.fromkeys(functions)), built_in()).certified().scope
    note_faulty_lets(scope)
    return scope


def text_of(source: object) -> tuple[str, str | None]:
    """A text, and the name of its file."""
    if isinstance(source, Text):
        return source.text, None
    name = file_name(source, "a .pat file, patlang.define(...) or a decorated function")
    if name.endswith(".py"):
        fix = f"load it with {'--plugin' if ON_COMMAND_LINE.get() else 'patlang.load_plugin'}"
        raise PatlangError(f"{name} is Python, which is run only when asked for", fix)
    if "=" in name and not os.path.exists(name):
        fix = "test one claim with check; give text in Python as patlang.define(...)"
        raise PatlangError(f"there is no file named {shorten(name)!r}", fix)
    return read_text(name), name


def files_among(sources: Definitions) -> list[str]:
    """The names of the .pat files and of the plugins' files, which no output may replace."""
    given = [
        getattr(source, "__file__", None) if isinstance(source, ModuleType) else source
        for source in listed(sources)
    ]
    return [os.fsdecode(name) for name in given if isinstance(name, str | os.PathLike)]


def file_name(given: object, wanted: str) -> str:
    if not isinstance(given, str | os.PathLike):
        raise PatlangError(f"{shorten(repr(given))} is not the name of a file", f"give {wanted}")
    return str(os.fspath(given))


def texts(given: str | Iterable[str], what: str) -> list[str]:
    """One string, or several."""
    return [require_text(own, what) for own in listed(given)]


def family_named(text: object, scope: Scope) -> Family:
    from patlang.notation.statements.read_families import family_from_text

    return family_from_text(require_text(text, "a family"), scope)


def listed(given: object) -> list[Any]:
    """One thing or several, as a list."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
