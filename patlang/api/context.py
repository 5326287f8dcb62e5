"""What the exported functions share: their errors, their definitions and their arguments."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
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
from patlang.support.meter import Progress, reporting_progress
from patlang.support.textfiles import read_text

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Text:
    """Statements as they could stand in a .pat file. `define` makes one."""

    text: str


# A .pat file, text from `define`, a decorated function, or a module of such functions.
# Within the package it may also be a `Scope`, alone: definitions that have been read already.
DefinitionSource = str | os.PathLike[str] | Text | Definition | ModuleType | Scope
Definitions = DefinitionSource | Iterable[DefinitionSource]


def public(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Decorate a function or a method that users call.

    - The integers of NumPy, SymPy and Sage among its arguments become Python's.
    - Its argument `progress`, if it has one, watches all of its work.
    - The internal `NotApplicableError` becomes a plain `PatlangError`.
    - Running out of stack, memory or machine integers becomes a `LimitError`.
    """
    # The converted arguments no longer have the types that `Parameters` stands for.
    untyped_function: Callable[..., Result] = function

    @wraps(function)
    def guarded(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        try:
            plain_keywords = {name: as_int(argument) for name, argument in keywords.items()}
            with reporting_progress(cast(Progress | None, plain_keywords.get("progress"))):
                return untyped_function(*map(as_int, arguments), **plain_keywords)
        except NotApplicableError as error:
            raise PatlangError(error.cause, error.fix, error.span) from None
        except RecursionError:
            cause = "the input is nested too deeply"
            raise LimitError(cause, "write it with fewer levels") from None
        except MemoryError:
            raise LimitError("the memory is used up", "ask for less") from None
        except OverflowError as error:
            raise LimitError("a number is too large for this machine", "ask for less") from error

    return guarded


def public_iterator(iterator: Iterator[Result]) -> Iterator[Result]:
    """The same iterator, with its errors converted as by `public`. It must not yield None.

    An iterator does its work after the function that made it has returned, so `public` on that
    function does not cover it.
    """
    advance = public(lambda: next(iterator, None))
    while (element := advance()) is not None:
        yield element


def define(text: str) -> Text:
    """Wrap statements as in a .pat file, to give as `definitions` or to `verify`.

    A bare string would be taken for the name of a file. The text is read when it is used.

    >>> mine = patlang.define("let mesas = UF^+D")
    >>> patlang.compile("mesas", definitions=mine)("UFFD")
    1
    """
    return Text(require_text(text, "a definition"))


def scope_of(definitions: Definitions, limits: Limits | None) -> Scope:
    """The names in force for one call: the user's definitions, and the built-in ones.

    Without definitions, the built-in names are not read until one is looked for, as that takes
    time.
    """
    sources = as_list(definitions)
    if len(sources) == 1 and isinstance(sources[0], Scope):
        return sources[0]
    limits = limits or Limits()
    if not isinstance(limits, Limits):
        raise PatlangError("limits must be a Limits", "write limits=patlang.Limits(states=100_000)")

    @cache
    def built_in_scope() -> Scope:
        from patlang.notation.prelude import prelude

        return prelude(limits)

    texts: list[tuple[str, str | None]] = []
    functions: list[Definition] = []
    for source in sources:
        if isinstance(source, Definition):
            functions.append(source)
        elif isinstance(source, ModuleType):
            functions.extend(definitions_in(source))
        else:
            texts.append(read_source(source))
    if not texts and not functions:
        return Scope(limits, built_in_scope)

    from patlang.notation.document import read_document
    from patlang.notation.unused_lets import note_faulty_lets

    distinct_functions = list(dict.fromkeys(functions))
    scope = read_document(texts, distinct_functions, built_in_scope()).require_well_defined().scope
    note_faulty_lets(scope)
    return scope


def read_source(source: object) -> tuple[str, str | None]:
    """The text of a .pat file or of `define`, with the name of its file if it has one."""
    if isinstance(source, Text):
        return source.text, None
    name = require_file_name(source, "a .pat file, patlang.define(...) or a decorated function")
    if name.endswith(".py"):
        loader = "--plugin" if ON_COMMAND_LINE.get() else "patlang.load_plugin"
        cause = f"{name} is Python, which is run only when asked for"
        raise PatlangError(cause, f"load it with {loader}")
    if "=" in name and not os.path.exists(name):
        fix = "test one claim with check; give text in Python as patlang.define(...)"
        raise PatlangError(f"there is no file named {shorten(name)!r}", fix)
    return read_text(name), name


def files_among(sources: Definitions) -> list[str]:
    """The names of the .pat files and of the plugins' files, which no output may replace."""
    names = []
    for source in as_list(sources):
        file = getattr(source, "__file__", None) if isinstance(source, ModuleType) else source
        if isinstance(file, str | os.PathLike):
            names.append(os.fsdecode(file))
    return names


def family_named(text: object, scope: Scope) -> Family:
    """The family that an argument such as "dyck avoiding UUU" stands for."""
    from patlang.notation.statements.read_families import family_from_text

    return family_from_text(require_text(text, "a family"), scope)


def require_text(argument: object, what: str) -> str:
    """The argument, which must be a string. `what` names it in the error, as "a claim"."""
    if not isinstance(argument, str):
        raise PatlangError(f"{what} must be a string, not {shorten(repr(argument))}")
    return argument


def require_texts(argument: str | Iterable[str], what: str) -> list[str]:
    """An argument that must be one string or several, as a list."""
    return [require_text(text, what) for text in as_list(argument)]


def require_file_name(argument: object, wanted: str) -> str:
    """An argument that must name a file, as a string. The error advises to give `wanted`."""
    if not isinstance(argument, str | os.PathLike):
        raise PatlangError(f"{shorten(repr(argument))} is not the name of a file", f"give {wanted}")
    return str(os.fspath(argument))


def as_list(argument: object) -> list[Any]:
    """An argument that may be one thing or several, as a list. A string is one thing."""
    if isinstance(argument, Iterable) and not isinstance(argument, str):
        return list(argument)
    return [argument]
