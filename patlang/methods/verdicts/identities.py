"""Verdicts on identities between statistics, such as f(UD) = UU + 1.

The prover decides an identity for all sizes (docs/internals/proofs.md). One that is outside its
reach is searched up to a bound, and then tried on larger objects.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from patlang.methods.claim import Claim, Identity, SizeRange
from patlang.methods.enumeration.counterexamples import SearchProgress, search_identities
from patlang.methods.enumeration.sweep import bound_for_maps, usual_sizes
from patlang.methods.enumeration.workers import Workers
from patlang.methods.numbers.coverage import is_whole_range
from patlang.methods.proofs.prover import Proved, decide_identity
from patlang.methods.recount import objects_by_stage, statistic_value
from patlang.methods.verdicts.outcomes import (
    UnprovedIdentity,
    advice_to_raise_bounds,
    checked,
    proved_unless_vacuous,
    refuted,
    refuted_at_random,
    refuted_by_design,
    undecided,
)
from patlang.methods.verdicts.random_trial import (
    LongPatternTrial,
    try_long_patterns,
    try_random_objects,
)
from patlang.objects.families.kind import Size
from patlang.objects.reading.spellings import Object
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.objects.statistics.term import Term
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import as_path_or_word, panel_of
from patlang.output.results.verdict import Counterexample, TermValue, Verdict
from patlang.support.digits import short_number_text
from patlang.support.errors import PatlangError, shorten


def by_counters(claim: Claim, identity: Identity, workers: Workers) -> Verdict:
    """Proves or refutes the identity for all sizes, from the counting automata of its terms."""
    decision = decide_identity(identity, claim.range)
    if isinstance(decision, Proved):
        return proved_unless_vacuous(claim, identity.family)
    counterexample = _describe_failure(identity, decision.counterexample, decision.size)
    return refuted(claim, counterexample, decision.holds_from)


EXACT_METHODS = (by_counters,)


def search_together(group: Sequence[UnprovedIdentity], workers: Workers) -> list[Verdict]:
    """The verdicts on identities with one family and one chain of maps, from a single listing."""
    family = group[0].identity.family
    options = bound_for_maps(workers.options, family, group[0].identity.maps)
    tasks = [
        (unproved.identity, usual_sizes([unproved.identity.family], unproved.claim.range, options))
        for unproved in group
    ]
    usual_last = usual_sizes([family], SizeRange((), family.limits), options)[-1]
    verdicts = []
    for unproved, (_, sizes), searched in zip(
        group, tasks, search_identities(tasks, workers), strict=True
    ):
        bound = sizes[-1] if sizes and sizes[-1].n > usual_last.n else usual_last
        verdicts.append(_verdict_after_search(unproved, sizes, searched, bound))
    return verdicts


def _verdict_after_search(
    unproved: UnprovedIdentity, sizes: list[Size], searched: SearchProgress, bound: Size
) -> Verdict:
    """The verdict once `sizes` are searched. What passed is also tried on objects past `bound`.

    It is no pass if some term could not have occurred in any object that was tested.
    """
    claim, identity, reason = unproved
    if searched.counterexample:
        return refuted(claim, _describe_failure(identity, *searched.counterexample))
    has_untested_sizes = searched.objects > 0 and not is_whole_range(claim.range, sizes)
    if has_untested_sizes:
        targeted = try_long_patterns(identity, claim.range, bound)
    else:
        targeted = LongPatternTrial(searched, unseen=[])
    if failure := targeted.searched.counterexample:
        return refuted_by_design(claim, _describe_failure(identity, *failure))
    trial = try_random_objects(identity, claim.range, bound)
    if failure := trial.searched.counterexample:
        return refuted_at_random(claim, _describe_failure(identity, *failure))
    longest = max(searched.longest, targeted.searched.longest, trial.searched.longest)
    gap = _describe_untested_term(identity, longest, targeted.unseen)
    if has_untested_sizes and gap:
        cause = f"{gap}, and {reason}"
        return undecided(claim, PatlangError(cause, advice_to_raise_bounds(claim)))
    verdict = checked(claim, sizes, searched.objects, reason)
    if not trial.largest_n:
        return verdict
    return replace(verdict, random_objects=trial.searched.objects, random_up_to=trial.largest_n)


def _describe_untested_term(identity: Identity, longest: int, unseen: list[Term]) -> str | None:
    """Names a term that is 0 up to the `longest` length tested, or else an `unseen` pattern."""
    least_lengths = {term: term.least_length(family.setting) for _, family, term in identity.terms}
    for term, least_length in least_lengths.items():
        if least_length > longest:
            return f"no object tested is long enough to hold {shorten(str(term))}"
    if unseen:
        return f"no object tested contains {shorten(str(unseen[0]))}"
    return None


def _describe_failure(identity: Identity, source: Object, size: Size) -> Counterexample:
    """The counterexample to show: the left side and the first that differs, term by term."""
    objects = objects_by_stage(identity, source, size)
    families = identity.families

    def value_of(statistic: LinearStatistic) -> int:
        return statistic_value(identity, statistic, objects, size)

    left = identity.sides[0]
    right = next(side for side in identity.sides if value_of(side) != value_of(left))
    term_values = tuple(
        TermValue(index, coefficient, str(atom), value_of(LinearStatistic(((1, atom),))))
        for index, side in enumerate((left, right))
        for coefficient, atom in side.terms
    )
    stages = zip(
        objects,
        families,
        identity.terms_by_stage(left),
        identity.terms_by_stage(right),
        strict=True,
    )
    panels = tuple(
        panel_of(object_, family, [term for _, term in (*left_terms, *right_terms)])
        for object_, family, left_terms, right_terms in stages
    )
    image = None
    description = f"on {identity.family.base.spell(source, True)} ({size})"
    if identity.maps:
        image = as_path_or_word(objects[-1], families[-1], size.k)
        description += f", with image {families[-1].base.spell(objects[-1], True)},"
    left_value = value_of(left)
    right_value = value_of(right)
    description += f" the left side is {short_number_text(left_value)}"
    description += f" and the right {short_number_text(right_value)}"
    map_names = dict.fromkeys(map_.name for map_ in identity.maps)
    return Counterexample(
        description,
        as_path_or_word(source, identity.family, size.k),
        image,
        size.n,
        size.k,
        (left_value, right_value),
        term_values,
        picture=Picture(panels, ", ".join(map_names)),
    )
