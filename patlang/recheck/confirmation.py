"""Confirms one proof."""

from .file_format import ProofText, as_proof
from .lemmas.correspondences import confirm_correspondence
from .lemmas.identities import confirm_identity
from .lemmas.paths import Proof
from .meaning.definitions import Definitions
from .rejection import RejectedError, limited_work, require
from .series.closed_forms import confirm_series_equation
from .series.distributions import confirm_equidistribution
from .series.sequences import confirm_recurrence, confirm_relation
from .syntax.series import Equidistribution, Recurrence, Relation, SeriesEquation
from .syntax.statements import Claim, Correspondence, Identity, parse_proof


def confirm(proof: object) -> list[str]:
    """The lines that say what a proof shows. It raises `RejectedError` unless the claim holds.

    `proof` is one entry of a certificate's `proofs`, as `json.loads` gives it. The first line has
    the claim, and the others all that the claim depends on. They are printed from the trees.
    """
    try:
        with limited_work():
            return _confirm(as_proof(proof))
    except RecursionError:
        cause = "it is nested too deeply, or defines a name by itself"
    raise RejectedError(cause)


def _confirm(text: ProofText) -> list[str]:
    claim, definitions = parse_proof(text.claim, text.definitions)
    names = Definitions(definitions)
    notes = _confirm_claim(Proof(str(claim), names, text.using, text.tables), claim)
    text.tables.require_all_used()
    require(not names.unused, "a definition is left over")
    notes += [f"where {definition}" for definition in definitions]
    notes += [f"assuming that {assumption}" for assumption in sorted(names.assumptions)]
    return [f"confirmed: {claim}", *(f"    {note}" for note in notes)]


def _confirm_claim(proof: Proof, claim: Claim) -> list[str]:
    """Returns only if the claim holds, with the notes that go under it."""
    match claim.body:
        case Identity():
            return confirm_identity(proof, claim.body, claim.bounds)
        case Correspondence():
            return confirm_correspondence(proof, claim.body, claim.bounds)
        case SeriesEquation():
            return confirm_series_equation(proof, claim.body, claim.bounds)
        case Equidistribution():
            return confirm_equidistribution(proof, claim.body, claim.bounds)
        case Relation():
            return confirm_relation(proof, claim.body, claim.bounds)
        case Recurrence():
            return confirm_recurrence(proof, claim.body, claim.bounds)
