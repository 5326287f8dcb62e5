"""`discover` and `relations`: finding identities, bijections and linear relations."""

from __future__ import annotations

import re
from collections.abc import Iterable
from numbers import Real
from time import monotonic

from patlang.api.context import (
    Definitions,
    family_named,
    public,
    require_text,
    require_texts,
    scope_of,
)
from patlang.discovery.confirming import IdentityTester
from patlang.discovery.data import draw_fitting_data
from patlang.discovery.fitting import FITTED_OBJECTS, LEAST_FITTED_N, find_right_sides
from patlang.discovery.relations import find_relations
from patlang.discovery.templates import usual_template_length, word_terms
from patlang.methods.claim import Equidistribution, Identity
from patlang.methods.enumeration.options import Options, require_integer
from patlang.notation.document import read_document
from patlang.notation.parsing.parse_statements import parse_family
from patlang.notation.parsing.parse_statistics import parse_statistic, parse_statistics
from patlang.notation.scope import Scope
from patlang.notation.statements.read_claims import read_identity, read_side
from patlang.objects.families.family import Family
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.results.findings import Finding, Findings
from patlang.support.errors import PatlangError, Span, shorten, warn
from patlang.support.limits import Limits
from patlang.support.meter import Progress
from patlang.support.spelling import LABEL, plain_spelling

_DEFAULT_SECONDS = 10
# The relations come from a matrix with a long integer for each pair of statistics.
_CELLS_PER_PAIR = 100
# There may be so many words of the greatest length for each unit of the limit `repetition`.
_WORDS_PER_UNIT = 2
# Relations are first fitted to so many objects, and to two more for each statistic.
_LEAST_OBJECTS_FOR_RELATIONS = 100


@public
def discover(
    statistic: str,
    on: str | None = None,
    *,
    using: str | Iterable[str] = (),
    length: int | None = None,
    alternatives: int = 3,
    seconds: float = _DEFAULT_SECONDS,
    proof: bool = False,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Findings:
    """Find a short combination of patterns that equals a statistic, or find a bijection.

    The `Findings` are a tuple of verdicts, which is empty if nothing was found. As text they can
    stand in a .pat file.

    Args:
        statistic: A statistic such as "f(132)", to find right sides with few terms. Or a claim
            such as "DU ~ UU on dyck", to find a bijection that explains it.
        on: The family, if no map tells it.
        using: The statistics that a right side may use, separated by commas or in a list.
        length: A right side may use patterns of up to so many steps. Without `using`, a length
            is chosen to suit the family. Give both to have both kinds of candidate.
        alternatives: The most right sides to return.
        seconds: How long to seek a bijection.
        proof: Whether to add a proof in words to each finding, as its `proof`.
        progress, definitions, limits: See `help(patlang)`.

    >>> patlang.discover("UU", on="dyck", using="DU, n, 1")[0].claim
    'UU = n - DU - 1 on dyck for n >= 1'
    >>> patlang.discover("DU ~ UU on dyck")[0].claim
    'bijection phi from dyck onto dyck'
    """
    require_integer("length", length, 1)
    require_integer("alternatives", alternatives, 1)
    start_time = monotonic()
    scope = scope_of(definitions, limits)
    text = require_text(statistic, "a statistic")
    if _asks_for_bijection(text):
        if require_texts(using, "a statistic") or length is not None:
            raise PatlangError(
                "candidates are for the right side of an identity, and this asks for a bijection",
                "leave out --using and --length",
            )
        findings = _discover_bijection(text, on, start_time, seconds, scope)
        return _with_proofs(findings, scope) if proof else findings
    if _is_equation(text):
        fix = "give a statistic alone, or a claim with ~; to judge an identity, use check"
        raise PatlangError("this is an identity already", fix)
    if seconds != _DEFAULT_SECONDS:
        warn("only the search for a bijection has a time limit")
    findings = _discover_right_sides(text, on, using, length, alternatives, scope)
    return _with_proofs(findings, scope) if proof else findings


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
    """Find a basis of the linear relations among some statistics, with a verdict on each.

    Args:
        on: The family.
        length: The statistics include the number of occurrences of each word up to this length.
        using: Further statistics, separated by commas or in a list.
        progress, definitions, limits: See `help(patlang)`.

    >>> print(patlang.relations("dyck", using="UU, DD, UD")[0])
    UU = DD on dyck  # proved
    """
    require_integer("length", length, 1)
    scope = scope_of(definitions, limits)
    setting = Identity(family_named(on, scope), (), ())
    word_counts = _word_statistics(setting, length or 0)
    statistics = list(dict.fromkeys(word_counts + _read_candidates(using, setting, scope)))
    if not statistics:
        fix = "give a length of words, as --length 3, or statistics, as --using 'UU, DU, n, 1'"
        raise PatlangError("there is nothing to relate", fix)
    cells = _CELLS_PER_PAIR * len(statistics) ** 2
    scope.limits.require("cells", cells, "the statistics are too many")
    object_count = _LEAST_OBJECTS_FOR_RELATIONS + 2 * len(statistics)
    data = draw_fitting_data(setting, 0, object_count)
    return find_relations(statistics, IdentityTester(data, f" on {setting.family}", Options()))


def _with_proofs(findings: Findings, scope: Scope) -> Findings:
    """The findings, each proved one with its proof in words or with why there is none."""
    from patlang.api.proofs_and_certificates import with_written_proofs

    text = "\n".join([findings.maps, *(finding.claim for finding in findings)])
    document = read_document([(text, None)], (), scope)
    claims = [(claim, document.scope) for claim in document.claims()]
    verdicts = [finding for finding in findings if isinstance(finding, Finding)]
    return findings._with_findings(with_written_proofs(verdicts, claims))


def _asks_for_bijection(text: str) -> bool:
    """Whether the text is a claim with ~ or `equinumerous`, in any spelling."""
    plain_text = plain_spelling(Span(text, 0, len(text))).text
    return re.search(rf"~|^({LABEL})?\s*equinumerous\b", plain_text) is not None


def _is_equation(text: str) -> bool:
    """Whether the text has = before any bracket or comment."""
    return re.search("^[^#(]*=", text) is not None


def _discover_right_sides(
    text: str,
    on: str | None,
    using: str | Iterable[str],
    length: int | None,
    alternatives: int,
    scope: Scope,
) -> Findings:
    """What `discover` returns for a statistic."""
    tree = parse_statistic(text, scope.limits)
    family = None if on is None else family_named(on, scope)
    setting, on_clause = read_identity([tree], family, scope)
    user_candidates = _read_candidates(using, setting, scope)
    if length is not None:
        require_few_words(setting.families[-1], length)
    elif not user_candidates:
        length = usual_template_length(setting.families[-1].steps)
    data = draw_fitting_data(setting, LEAST_FITTED_N, FITTED_OBJECTS)
    tester = IdentityTester(data, on_clause, Options())
    return find_right_sides(setting.sides[0], user_candidates, length, alternatives, tester)


def _discover_bijection(
    text: str, on: str | None, start_time: float, seconds: float, scope: Scope
) -> Findings:
    """What `discover` returns for a claim. The `seconds` count from the request's `start_time`."""
    from patlang.discovery.bijections.coded_sides import find_bijection_through_codes
    from patlang.discovery.bijections.finding import find_bijection

    if not _is_positive_number(seconds):
        raise PatlangError(f"seconds must be a positive number, not {shorten(repr(seconds))}")
    document = read_document([(text, None)], (), scope).require_well_defined()
    family = None if on is None else parse_family(require_text(on, "a family"), scope.limits)
    claims = document.claims(family)
    body = claims[0].body if len(claims) == 1 and not claims[0].refute else None
    if not isinstance(body, Equidistribution) or len(body.sides) != 2:
        fix = "write one claim with two sides, as in 'DU ~ UU on dyck'"
        raise PatlangError("this does not ask for one bijection", fix)
    has_words = any(sized.family.of_words for _, sized in body.sides)
    search = find_bijection_through_codes if has_words else find_bijection
    return search(claims[0], document.scope, float(seconds), monotonic() - start_time)


def _read_candidates(
    using: str | Iterable[str], setting: Identity, scope: Scope
) -> list[LinearStatistic]:
    """The statistics that the argument `using` lists."""
    candidates = []
    for text in require_texts(using, "a statistic"):
        for tree in parse_statistics(text, scope.limits):
            candidates.append(read_side(tree, setting, scope))
    return candidates


def _word_statistics(setting: Identity, length: int) -> list[LinearStatistic]:
    """For each word up to a length, the statistic that counts its occurrences."""
    require_few_words(setting.families[-1], length)
    family = setting.families[-1]
    return [LinearStatistic(((1, word),), family.of_words) for word in word_terms(family, length)]


def require_few_words(family: Family, length: int) -> None:
    """Refuse a length at which the words are too long, or too many."""
    letter_count = len(family.steps) if family.steps else length
    family.limits.require("repetition", length, "the words are too long")
    cause = f"the words of length {length} are too many"
    family.limits.require("repetition", letter_count**length // _WORDS_PER_UNIT, cause)


def _is_positive_number(number: object) -> bool:
    """Whether it is a real number above 0, which NaN is not."""
    return not isinstance(number, bool) and isinstance(number, Real) and float(number) > 0
