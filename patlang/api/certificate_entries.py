"""The entry of one proved claim in a certificate."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from patlang.methods import claim as claims
from patlang.methods.certificates.number_claims import NumberBody, counted_sides, number_goal
from patlang.methods.certificates.search import find_proof
from patlang.methods.certificates.series_tables import find_series_proof
from patlang.notation.checker_spelling import (
    require_no_parameters,
    spell_definitions,
    spell_measure_definitions,
)
from patlang.notation.scope import Scope
from patlang.support.errors import GiveUpError, NotApplicableError

_KINDS_WITHOUT_CERTIFICATE = {
    claims.Agreement: "that maps agree, or undo each other",
    claims.AsymptoticClaim: "about asymptotics",
    claims.Chain: "with a chain of formulas, or with definitions after `where`",
    claims.TermsClaim: "that list terms",
}

Entry = dict[str, Any]


def statement_of(claim: claims.Claim) -> str:
    """The claim's text, without the word `refute`."""
    return claim.text.removeprefix("refute ") if claim.refute else claim.text


def certificate_entry(claim: claims.Claim, scope: Scope) -> Entry:
    """A proof of the claim that the checker has confirmed. It gives up if it finds none."""
    search = _search_for(claim, scope)
    try:
        return search()
    except GiveUpError as error:
        cause = error.cause
    except RecursionError:
        cause = "it is nested too deeply"
    raise NotApplicableError(f"no proof was found that the checker accepts: {cause}")


def _search_for(claim: claims.Claim, scope: Scope) -> Callable[[], Entry]:
    """The search for this kind of claim. What the checker cannot read is refused here."""
    body = claim.body
    if kind := _KINDS_WITHOUT_CERTIFICATE.get(type(body)):
        raise NotApplicableError(f"the checker does not know claims {kind}")
    if not isinstance(body, NumberBody):
        definitions = spell_definitions(claim, scope)
        return lambda: find_proof(statement_of(claim), definitions, scope.limits).entry
    require_no_parameters(claim, scope)
    goal = number_goal(claim, body)
    measures = [side.measure for side in counted_sides(body)]
    definitions = spell_measure_definitions(goal.text, measures, scope)
    return partial(find_series_proof, goal, definitions, scope.limits)
