"""`discover` and `relations`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from numbers import Real
from time import monotonic

from patlang.api.context import Definitions, family_named, public, require_text, scope_of, texts
from patlang.discovery import fitting
from patlang.discovery.data import Data, reach
from patlang.discovery.relations import relations as basis
from patlang.discovery.templates import usual_length, words
from patlang.discovery.trial import Trial
from patlang.methods.claim import Equidistribution, Identity
from patlang.methods.enumeration.options import Options, require_integer
from patlang.notation.document import read_document
from patlang.notation.parsing.parse_statements import parse_family
from patlang.notation.parsing.parse_statistics import parse_statistic, parse_statistics
from patlang.notation.scope import Scope
from patlang.notation.statements.read_claims import read_identity, read_side
from patlang.objects.statistics.statistic import Linear
from patlang.output.results.findings import Findings
from patlang.support.errors import PatlangError, Span, shorten, warn
from patlang.support.limits import Limits
from patlang.support.meter import Progress
from patlang.support.spelling import LABEL, plain

_SECONDS = 10
# The relations come from a matrix with a long integer for each pair of statistics.
_CELLS_PER_PAIR = 100
# There may be so many words of the greatest length for each unit of the limit `repetition`.
_WORDS_PER_UNIT = 2


@public
def discover(
    statistic: str,
    on: str | None = None,
    *,
    using: str | Iterable[str] = (),
    length: int | None = None,
    alternatives: int = 3,
    seconds: float = _SECONDS,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Findings:
    """Right sides for a statistic such as "f(132)", with as few terms as can be found.

    The candidates are the statistics in `using`, or else templates of up to `length` steps. Give
    both to have both.

    Given a claim such as "DU ~ UU on dyck", it seeks a bijection for up to `seconds`.
    """
    require_integer("length", length, 1)
    require_integer("alternatives", alternatives, 1)
    began, scope = monotonic(), scope_of(definitions, limits)
    text = require_text(statistic, "a statistic")
    if re.search(rf"~|^({LABEL})?\s*equinumerous\b", plain(Span(text, 0, len(text))).text):
        if texts(using, "a statistic") or length is not None:
            cause = (
                "candidates are for the right side of an identity, and this asks for a bijection"
            )
            raise PatlangError(cause, "leave out --using and --length")
        return _bijection(text, on, began, seconds, scope)
    if re.search("^[^#(]*=", text):
        fix = "give a statistic alone, or a claim with ~; to judge an identity, use check"
        raise PatlangError("this is an identity already", fix)
    if seconds != _SECONDS:
        warn("only the search for a bijection has a time limit")
    tree = parse_statistic(text, scope.limits)
    setting, ending = read_identity([tree], None if on is None else family_named(on, scope), scope)
    own = _own(using, setting, scope)
    if length is not None:
        _words(setting, length)
    elif not own:
        length = usual_length(setting.families[-1].steps)
    data = Data(setting).draw(fitting.START, reach(setting), fitting.OBJECTS)
    trial = Trial(data, ending, Options())
    return fitting.discover(setting.sides[0], own, length, alternatives, trial)


@public
def relations(
    on: str,
    length: int | None = None,
    *,
    using: str | Iterable[str] = (),
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Findings:
    """A basis of the linear relations among the words up to `length` and the statistics `using`."""
    require_integer("length", length, 1)
    scope = scope_of(definitions, limits)
    setting = Identity(family_named(on, scope), (), ())
    statistics = list(dict.fromkeys(_words(setting, length or 0) + _own(using, setting, scope)))
    if not statistics:
        fix = "give a length of words, as --length 3, or statistics, as --using 'UU, DU, n, 1'"
        raise PatlangError("there is nothing to relate", fix)
    scope.limits.require(
        "cells", _CELLS_PER_PAIR * len(statistics) ** 2, "the statistics are too many"
    )
    data = Data(setting).draw(0, reach(setting), 100 + 2 * len(statistics))
    return basis(statistics, Trial(data, f" on {setting.family}", Options()))


def _bijection(text: str, on: str | None, began: float, seconds: float, scope: Scope) -> Findings:
    """The time that has gone since the request `began` counts against the `seconds`."""
    from patlang.discovery.bijections.finding import find_bijection

    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not seconds > 0:
        raise PatlangError(f"seconds must be a positive number, not {shorten(repr(seconds))}")
    document = read_document([(text, None)], (), scope).certified()
    family = None if on is None else parse_family(require_text(on, "a family"), scope.limits)
    claims = document.claims(family)
    body = claims[0].body if len(claims) == 1 and not claims[0].refute else None
    if not isinstance(body, Equidistribution) or len(body.sides) != 2:
        fix = "write one claim with two sides, as in 'DU ~ UU on dyck'"
        raise PatlangError("this does not ask for one bijection", fix)
    return find_bijection(claims[0], document.scope, float(seconds), monotonic() - began)


def _own(using: str | Iterable[str], setting: Identity, scope: Scope) -> list[Linear]:
    lists = (parse_statistics(text, scope.limits) for text in texts(using, "a statistic"))
    return [read_side(tree, setting, scope) for trees in lists for tree in trees]


def _words(setting: Identity, length: int) -> list[Linear]:
    family = setting.families[-1]
    limits, letters = family.limits, len(family.steps) if family.steps else length
    limits.require("repetition", length, "the words are too long")
    what = f"the words of length {length} are too many"
    limits.require("repetition", letters**length // _WORDS_PER_UNIT, what)
    return [Linear(((1, word),), family.of_words) for word in words(family.steps, length)]
