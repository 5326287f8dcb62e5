"""From a claim in its canonical spelling to the paragraphs of its proof.

Each function raises `NotApplicableError` if it finds no proof that is short.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import TYPE_CHECKING

from patlang.methods.certificates.claims import ProofGoal
from patlang.methods.certificates.search import find_proof
from patlang.methods.certificates.statement import Definitions, Family, Sum, split
from patlang.methods.certificates.tables import TableFinder
from patlang.methods.certificates.work import metered
from patlang.methods.claim import Correspondence, Measure, SizeRange
from patlang.methods.written_proofs.bijection_induction import BijectionInduction
from patlang.methods.written_proofs.bijection_text import bijection_paragraphs
from patlang.methods.written_proofs.expressions import formula_prose
from patlang.methods.written_proofs.faro_text import faro_paragraphs
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.phrases import is_wall_of_patterns
from patlang.methods.written_proofs.prefix_induction import PrefixInduction
from patlang.methods.written_proofs.prefix_induction_text import prefix_induction_paragraphs
from patlang.methods.written_proofs.quantities import sum_of_counts
from patlang.methods.written_proofs.rule_induction import RuleInduction
from patlang.methods.written_proofs.rule_induction_text import rule_induction_paragraphs
from patlang.output.escape import printable
from patlang.output.prose import (
    InlineFormula,
    Paragraph,
    Prose,
    display,
    english_list,
    formula,
    paragraph,
    prose,
    sign,
    with_formulas,
)
from patlang.output.results.function import GeneratingFunction
from patlang.output.typeset_claims import latex_claim
from patlang.support.errors import GiveUpError, LimitError, NotApplicableError
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.methods.written_proofs.decomposition import Decomposition

_TOO_HARD = "it has too many cases, or is of a kind for which none is written"


def identity_paragraphs(claim: str, definitions: Sequence[str], limits: Limits) -> list[Paragraph]:
    """The proof of an identity. It has a part for each side after the first."""
    try:
        _, goals, finder = find_proof(claim, definitions, limits)
    except (GiveUpError, RecursionError):
        raise no_short_proof(_TOO_HARD) from None
    with _searching(limits):
        if any(len(goal.maps) > 1 for goal in goals):
            raise no_short_proof("it goes through several maps")
        family = goals[0].family
        paragraphs = faro_paragraphs(family, finder.names)
        paragraphs += _explain_names(claim, family, finder.names)
        for number, goal in enumerate(goals, 2):
            if len(goals) > 1:
                paragraphs.append(paragraph(f"The first side equals side {number}."))
            argument = _prove_goal(finder, goal)
            # Only the patterns that the claim itself lacks are a burden to its reader.
            if is_wall_of_patterns(argument, apart_from=chain.from_iterable(goal.sums)):
                raise no_short_proof("its cases would be a wall of patterns")
            paragraphs += argument
        return paragraphs


def _prove_goal(finder: TableFinder, goal: ProofGoal) -> list[Paragraph]:
    """The proof that two sides are equal: by prefixes if it can be, and else along the rules."""
    family, maps, sums = goal
    if not any(any(counts.values()) for counts in sums):
        return [paragraph("The two sides are then the same, term by term.")]
    if not maps:
        guards = [
            finder.guard(condition, family.coding_paths()) for condition in family.path_conditions
        ]
        guards += [finder.guard(condition, family) for condition in family.conditions]
        with suppress(NotApplicableError):
            return prefix_induction_paragraphs(PrefixInduction(family, guards, sums[0]))
    return rule_induction_paragraphs(RuleInduction(family, maps[0] if maps else None, sums))


def correspondence_paragraphs(claim: Correspondence, sizes: SizeRange) -> list[Paragraph]:
    """The proof that maps are a bijection or an injection."""
    if not claim.maps:
        raise no_short_proof("none is written for this kind of claim")
    try:
        return bijection_paragraphs(BijectionInduction(claim, sizes), claim)
    except LimitError:
        raise no_short_proof() from None


def _explain_names(claim: str, family: Family, definitions: Definitions) -> list[Paragraph]:
    """What the names of the claim's statistics stand for."""
    facts = []
    for keyword, name, body in definitions.used_lines():
        if keyword == "let":
            facts.append(prose(formula(name), " is ", _statistic_formula(body)))
    if not family.code and re.search(r"\bn\b", split(claim, " for | on ")[0]):
        size = sum_of_counts(definitions.counts("n", family).items(), "w")
        facts.append(prose(formula("n"), " is ", size.to_prose(), " for a path ", formula("w")))
    return [paragraph("Here ", english_list(facts), ".")] if facts else []


def _statistic_formula(statistic: str) -> Prose:
    """A sum of patterns, of which the proof will explain the signs."""
    patterns = [re.sub(r"^\d+\*", "", term) for term in split(statistic, " [-+] ")]
    return prose(InlineFormula(printable(statistic), latex_claim(statistic), tuple(patterns)))


def system_paragraphs(measure: Measure, family: str, statistics: Sequence[str]) -> list[Paragraph]:
    """The derivation of a system of equations for the measure's series.

    `family` and `statistics` are the measure's, spelt without names.
    """
    # This loads SymPy, which nothing else here needs.
    from patlang.methods.written_proofs.decomposition_text import decomposition_paragraphs

    # It notes which statistics of words the system reads off their paths.
    definitions = Definitions([])
    system = decompose(measure, family, statistics, definitions)
    with _searching(measure.family.limits):
        preamble = faro_paragraphs(definitions.family(family), definitions)
        return preamble + decomposition_paragraphs(system)


def decompose(
    measure: Measure, family: str, statistics: Sequence[str], definitions: Definitions | None = None
) -> Decomposition:
    """The system that comes of cutting the measure's paths into parts."""
    from patlang.methods.written_proofs.decomposition import AVOIDED, Decomposition

    if measure.kind not in ("distribution", "popularity", "avoidance"):
        raise no_short_proof(f"no system of equations counts {measure.kind}")
    with _searching(measure.family.limits):
        definitions = definitions or Definitions([])
        paths = definitions.family(family)
        marked = _marked_statistics(measure, statistics)
        conditions = list(paths.conditions)
        if measure.kind == "avoidance":
            conditions.append(f"{marked.pop('t')} = 0")
        marks = {mark: definitions.counts(text, paths) for mark, text in marked.items()}
        avoided = [
            _avoided_counts(text, paths.coding_paths(), definitions)
            for text in paths.path_conditions
        ]
        avoided += [_avoided_counts(text, paths, definitions) for text in conditions]
        if avoided:
            marks[AVOIDED] = {pattern: 1 for counts in avoided for pattern in counts}
        name = "K" if measure.kind == "popularity" else "G"
        return Decomposition(paths, marks, name)


def _marked_statistics(measure: Measure, statistics: Sequence[str]) -> dict[str, str]:
    """The size or statistic that each variable marks."""
    sizes = {"x": "n", "y": "k"} if "y" in measure.variables else {"x": "n"}
    variables = [variable for variable in measure.variables if variable not in sizes]
    if not variables:
        variables = ["t"]
    return sizes | dict(zip(variables, statistics, strict=False))


def _avoided_counts(condition: str, family: Family, definitions: Definitions) -> Sum:
    """The patterns that a condition forbids. It gives up if the condition says anything else."""
    if condition.endswith(" = 0"):
        counts = definitions.counts(condition.removesuffix(" = 0"), family)
        counts = {pattern: coefficient for pattern, coefficient in counts.items() if coefficient}
        if "1" not in counts and all(coefficient > 0 for coefficient in counts.values()):
            return counts
    raise no_short_proof("one of its conditions does more than forbid a pattern")


def solution_paragraphs(
    measure: Measure, function: GeneratingFunction, several: bool = False
) -> list[Paragraph]:
    """The solution of one system, or of `several` that have the same."""
    if function.status != "proved" or function._short_equation is None:
        raise no_short_proof("its equation was not derived")
    if function.variables != measure.variables:
        raise no_short_proof("it is taken from a series in two sizes")
    if measure.kind == "popularity":
        lead = (
            "The series $G$ that we want is the derivative of $K$ by $t$, at $t = 1$. "
            "Differentiating these equations, and eliminating all but $G$, leaves"
        )
    elif several:
        lead = "Eliminating all but $G$ from any one of these systems leaves"
    else:
        lead = "Eliminating all but $G$ leaves"
    equation = formula_prose(function._short_equation)
    paragraphs = [paragraph(with_formulas(lead)), display(equation, sign("="), formula("0"), ".")]
    first_terms = prose(formula_prose(function._first_terms), sign("+"), formula("...", r"\cdots"))
    if function._short_form is None:
        paragraphs.append(paragraph(with_formulas("The series $G$ is the root that begins")))
        paragraphs.append(display(first_terms, "."))
    else:
        closed_form = formula_prose(function._short_form)
        paragraphs.append(paragraph("The root that begins ", first_terms, " is"))
        paragraphs.append(display(formula("G"), sign("="), closed_form, "."))
    return paragraphs


@contextmanager
def _searching(limits: Limits) -> Iterator[None]:
    """Meters the search for a proof, and gives up if it passes a limit."""
    try:
        with metered(limits):
            yield
    except (LimitError, RecursionError):
        raise no_short_proof(_TOO_HARD) from None
