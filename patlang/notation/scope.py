"""The names in force: those of a file, then those of the scope around it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from patlang.notation.map_names import MapOfEachFamily, inverted_name
from patlang.notation.parsing.expression import Expression
from patlang.notation.parsing.foreign_permutations import advise_on_permutations
from patlang.support.digits import integer_text
from patlang.support.errors import PatlangError, Span, did_you_mean, shorten
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.notation.parsing.trees import DefinitionWithParameters, Statement

Value = TypeVar("Value")

# The kinds of thing that can have a name.
STATISTIC = "statistic"
FAMILY = "family"
MAP = "map"
FORMULA = "formula"
KINDS = (STATISTIC, FAMILY, MAP, FORMULA)
# A statistic may have a second definition, which holds on words.
ON_WORDS = "statistic on words"
# A name may have another definition, which holds when arguments follow it.
STATISTIC_WITH_PARAMETERS = "statistic with parameters"
FAMILY_WITH_PARAMETERS = "family with parameters"

_RESERVED_WORDS = (
    "n k length empty paths kdyck let family map formula refute on for and avoiding where size gf "
    "count popularity avoidance bijection injection equal equinumerous from onto into"
)

_LATE_MAPS = {built_in_map.value for built_in_map in MapOfEachFamily}


class Let(NamedTuple):
    """A named statistic. It is read anew on each family, in the scope where it was written."""

    expression: Expression
    scope: Scope


class TemplateInstance(NamedTuple):
    """A definition at some values of its parameters, and its name there, such as `pk(2)`."""

    name: str
    definition: Statement
    scope: Scope


class DefinitionTemplate(NamedTuple):
    """A statistic or a family with parameters, and the scope where it was written."""

    node: DefinitionWithParameters
    scope: Scope

    @property
    def usage(self) -> str:
        return f"{self.node.name.text}({', '.join(self.node.parameters)})"

    def instance(self, numbers: Sequence[int], span: Span) -> TemplateInstance:
        """The definition at these arguments, which stand at `span`."""
        if len(numbers) != len(self.node.parameters):
            raise PatlangError("wrong number of arguments", f"write it as {self.usage}", span)
        for number in numbers:
            self.scope.limits.require("repetition", abs(number), "this number is too large", span)
        values = dict(zip(self.node.parameters, numbers, strict=True))
        name = f"{self.node.name.text}({', '.join(map(integer_text, numbers))})"
        try:
            definition = self.node.parse_at(values)
        except PatlangError as error:
            raise type(error)(f"in {name}: {error.cause}", error.fix, error.span) from None
        return TemplateInstance(name, definition, self.scope.with_parameters(values))


class Lazy(Generic[Value]):
    """A definition that is resolved when first used, so that it may use later ones."""

    def __init__(self, name: str, span: Span | None, resolve: Callable[[], Value]) -> None:
        self._name = name
        self._span = span
        self._resolve = resolve
        self._started = False
        # Empty until the definition is resolved.
        self._resolved: list[Value] = []

    def get(self) -> Value:
        """What is defined. A definition that needs itself is refused."""
        if not self._resolved:
            if self._started:
                raise circular_definition_error(self._name, self._span)
            self._started = True
            try:
                self._resolved.append(self._resolve())
            finally:
                # After an error, a second attempt is no circle.
                self._started = False
        return self._resolved[0]


class Scope:
    """The definitions of one document, inside those of the scope around it.

    Each kind has its own names. A statistic is kept as a `Let` or a Python function, and
    anything else as a `Lazy`. `outer` is called only when a name is missing here.
    """

    def __init__(self, limits: Limits, outer: Callable[[], Scope] | None = None) -> None:
        self.limits = limits
        self._outer = outer
        # A file that has a pattern such as 3-2-1 means 321 to be consecutive.
        self.writes_dashes = False
        # A built-in name such as peaks speaks of D_k also where D has only one length.
        self.built_in = False
        self._definitions: dict[str, dict[str, list[Any]]] = {
            kind: {}
            for kind in (*KINDS, ON_WORDS, STATISTIC_WITH_PARAMETERS, FAMILY_WITH_PARAMETERS)
        }
        # The values of the parameters of the statement that is being read.
        self.parameters: Mapping[str, int] = {}
        # The statistics with parameters that have been called here, by names such as pk(2).
        self.instances: dict[str, Let] = {}

    def with_parameters(self, values: Mapping[str, int]) -> Scope:
        """The same scope, in whose formulas these letters stand for numbers."""
        scope = copy(self)
        scope.parameters = values
        return scope

    def define(self, kind: str, name: str, definition: object, span: Span | None = None) -> None:
        """Give a name its definition. Only a map may have several, for different families."""
        if (
            name in _RESERVED_WORDS.split()
            or is_steps(name)
            or (kind == FORMULA and name in ("x", "y", "t"))
        ):
            raise PatlangError(f"{name} has a meaning already", "choose another name", span)
        if stem := inverted_name(name):
            cause = f"{name} cannot be defined: it stands for the inverse of a map {stem}"
            raise PatlangError(cause, "choose a name of letters and digits", span)
        if name in self._definitions[kind] and kind != MAP:
            raise PatlangError(f"{name} is defined twice", "rename or remove one of them", span)
        self._definitions[kind].setdefault(name, []).append(definition)

    def local_definitions(self, kind: str) -> list[Any]:
        """The definitions of one kind in this scope itself, without those around it."""
        return list(chain.from_iterable(self._definitions[kind].values()))

    def definitions_by_scope(self, kind: str, name: str) -> Iterator[list[Any]]:
        """The definitions of a name in each scope, the innermost first.

        For a map, `phi^-1` has those of `phi`.
        """
        if kind == MAP:
            name = inverted_name(name) or name
        if kind == STATISTIC and name in self.instances:
            yield [self.instances[name]]
        else:
            yield self._definitions[kind].get(name, [])
        if kind == MAP and name in _LATE_MAPS and name in self._definitions[STATISTIC]:
            # These names were free for the user's statistics before they named maps.
            return
        if self._outer:
            yield from self._outer().definitions_by_scope(kind, name)

    def all_definitions(self, kind: str, name: str) -> Iterator[Any]:
        """All the definitions of a name, the innermost first."""
        return chain.from_iterable(self.definitions_by_scope(kind, name))

    def find(self, kind: str, name: str) -> Any:
        """The innermost definition of a name, or None."""
        return None if is_steps(name) else next(self.all_definitions(kind, name), None)

    def is_built_in(self, kind: str, name: str) -> bool:
        """Whether the name has a built-in definition, and none of the user's hides it."""
        if self.built_in or self._outer is None:
            return self.find(kind, name) is not None
        return name not in self._definitions[kind] and self._outer().is_built_in(kind, name)

    def find_statistic(self, name: str, on_words: bool) -> Any:
        """The innermost definition of a statistic, or None.

        On words, one that is made `on words` goes before a plain one of the same scope.
        """
        if is_steps(name):
            return None
        levels = zip(
            self.definitions_by_scope(STATISTIC, name),
            self.definitions_by_scope(ON_WORDS, name),
            strict=True,
        )
        for plain, for_words in levels:
            if on_words and for_words:
                return for_words[0]
            if plain:
                return plain[0]
        return None

    def names(self, kind: str) -> list[str]:
        """All the names of one kind that are in force, the innermost first."""
        outer = self._outer().names(kind) if self._outer else []
        return list(dict.fromkeys([*self._definitions[kind], *outer]))

    def unknown_name_error(
        self, kind: str, name: str, span: Span | None, *keywords: str
    ) -> PatlangError:
        """The error for a name that has no definition of this kind.

        `keywords` are words that could have stood there too, and that it may be a misspelling of.
        """
        stem = inverted_name(name)
        if stem and not self.find(MAP, stem):
            cause = f"^-1 gives the inverse of a map, and there is no map named {shorten(stem)}"
            return PatlangError(cause, did_you_mean(stem, self.names(MAP)) or "name a map", span)
        if template := self.find(FAMILY_WITH_PARAMETERS, name) or self.find(
            STATISTIC_WITH_PARAMETERS, name
        ):
            cause = f"{name} is a {STATISTIC if template.node.keyword == 'let' else FAMILY}"
            fix = f"where one is needed, write {template.usage}, with numbers"
            return PatlangError(f"{cause} with parameters", fix, span)
        for actual in KINDS:
            if actual != kind and self.find(actual, name):
                fix = f"apply it, as in {name}(UD) = ..." if actual == MAP else f"name a {kind}"
                return PatlangError(f"{name} is a {actual}, and a {kind} is needed", fix, span)
        foreign = advise_on_permutations(span) if span else None
        fix = foreign or self._advise_on_unknown(kind, name, keywords)
        return PatlangError(f"there is no {kind} named {shorten(name)}", fix, span)

    def _advise_on_unknown(self, kind: str, name: str, keywords: tuple[str, ...]) -> str:
        """What to write in place of a name that has no definition at all."""
        if kind != FAMILY and name in ("count", "gf", "popularity", "avoidance"):
            # These cannot be defined.
            remedy = "give only what is inside it" if name == "gf" else "let it stand alone"
            return f"{name} begins a claim, and is no part of a statistic: {remedy}"
        if kind == STATISTIC and name in ("p", "q"):
            return f"define it; or, for a value, let it stand alone: count(n - UD = {name})"
        if suggestion := did_you_mean(name, [*self.names(kind), *keywords]):
            return suggestion
        if kind == STATISTIC and (step_and_number := re.fullmatch(r"([A-Z])([0-9]+)", name)):
            return step_and_number.expand(r"write \1^\2 for a power, or \1_{\2} for a long step")
        return "define it, or load its definition with --with or --plugin"


def is_steps(name: str) -> bool:
    """Whether a word has only the usual steps. It is then never a name, and needs no look-up."""
    return not name.strip("UDFLH")


def circular_definition_error(name: str, span: Span | None) -> PatlangError:
    """The error for a definition that needs itself."""
    return PatlangError(
        f"{name} is defined in terms of itself", "give one of them a new name", span
    )
