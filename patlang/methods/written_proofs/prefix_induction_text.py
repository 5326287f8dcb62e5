"""An induction on the prefixes of a path, in words.

The prefix is called p and its height h. The two sides are a and b, and the correction is c.
"""

from __future__ import annotations

from patlang.methods.written_proofs.expressions import Multiple, SumOfMultiples
from patlang.methods.written_proofs.phrases import explain_notation
from patlang.methods.written_proofs.prefix_induction import (
    IndicatorSum,
    PrefixIndicator,
    PrefixInduction,
    StepGains,
    evaluate_sum,
)
from patlang.methods.written_proofs.prose import (
    Paragraph,
    Prose,
    as_text,
    bracket,
    display,
    english_list,
    formula,
    join,
    paragraph,
    prose,
    sign,
    with_formulas,
)
from patlang.methods.written_proofs.quantities import sum_of_counts

# These steps come first, in this order.
_USUAL_STEPS = "UDF"
# In characters. A case that is shorter takes one line, and any other a line for each sum.
_LONG_CASE = 120


def prefix_induction_paragraphs(proof: PrefixInduction) -> list[Paragraph]:
    """The whole proof. It gives up if the correction is not plainly 0 on a whole path."""
    paragraphs = [*_definitions(proof), _plan(proof), *_cases(proof)]
    proof.require_zero_on_whole_paths()
    step_holds = with_formulas("Each time $a - b$ gains what $c$ gains. ")
    return [*paragraphs, paragraph(step_holds, _conclusion(proof))]


def _definitions(proof: PrefixInduction) -> list[Paragraph]:
    """The notation, and what a, b and c are."""
    conditions = [indicator.condition for indicator in proof.correction]
    patterns = proof.patterns + [condition.pattern for condition in conditions if condition]
    left = sum_of_counts(proof.left.items(), "p")
    right = sum_of_counts(proof.right.items(), "p")
    height = Multiple(proof.slope, formula("h"))
    correction = SumOfMultiples.positive_first([height, *_multiples(proof.correction)])
    return [
        paragraph(
            explain_notation("p", patterns),
            with_formulas(" For a prefix $p$ of the path that ends at height $h$, let"),
        ),
        display(formula("a"), sign("="), left.to_prose(), ","),
        display(formula("b"), sign("="), right.to_prose(), ","),
        display(formula("c"), sign("="), correction.to_prose(), "."),
    ]


def _plan(proof: PrefixInduction) -> Paragraph:
    """What is to be shown, and the base of the induction."""
    plan = with_formulas(
        "The claim amounts to $a = b$ on a whole path. We show, by induction on the length, that "
        f"$a - b = c$ on every prefix. On the empty one both sides are ${proof.on_empty_prefix}$. "
    )
    forbidden = [formula(factor) for factor in proof.forbidden_factors()]
    if forbidden:
        plan = prose(plan, "No path here contains ", english_list(forbidden, "or"), ". ")
    return paragraph(plan, with_formulas("Now add a step to $p$."))


def _cases(proof: PrefixInduction) -> list[Paragraph]:
    """What each step does. Steps that do the same share a case."""
    has_several_heights = len({kind.height for kind in proof.graph.kinds}) > 1
    steps_by_effect: dict[tuple[Prose, ...], list[Prose]] = {}
    for step in sorted(proof.family.rises, key=lambda step: (_USUAL_STEPS + step).index(step)):
        heights = {edge.before.height for edge in proof.graph.edges if edge.step == step}
        if not heights:
            continue
        name = formula(step)
        if has_several_heights and len(heights) == 1:
            name = prose(name, f" (only at height {min(heights)})")
        steps_by_effect.setdefault(_effect(proof.gains(step)), []).append(name)

    displays = []
    for clauses, names in steps_by_effect.items():
        lead = prose(english_list(names, "or"), ":")
        if len(as_text([paragraph(clause) for clause in clauses])) < _LONG_CASE:
            displays.append(display(lead, " ", join("; ", clauses), "."))
        else:
            displays.append(display(lead))
            displays += [display(clause, ".", depth=2) for clause in clauses]
    return displays


def _effect(gains: StepGains) -> tuple[Prose, ...]:
    """A clause for each of a, b and c, such as "a gains [p ends with U]"."""
    if not (gains.left or gains.right):
        return (prose("nothing changes"),)
    clauses = []
    for name, gain in (("a", gains.left), ("b", gains.right), ("c", gains.difference)):
        if any(gain.values()) and max(gain.values()) <= 0:
            clauses.append(prose(formula(name), " loses ", _sum_prose(_negate(gain))))
        else:
            clauses.append(prose(formula(name), " gains ", _sum_prose(gain)))
    return tuple(clauses)


def _conclusion(proof: PrefixInduction) -> Prose:
    """Why the correction is 0 on a whole path."""
    whole_paths = proof.graph.whole_paths()
    facts = []
    if proof.slope:
        facts.append(prose("ends at height ", formula(str(proof.family.end))))
    # The terms that no plain fact settles. Only their sum is the same on all whole paths.
    unsettled: IndicatorSum = {}
    for indicator, coefficient in proof.correction.items():
        if indicator.is_constant:
            continue
        values = {indicator.value(kind) for kind in whole_paths}
        condition = indicator.condition
        if len(values) == 1 and condition is not None and not indicator.height_test:
            facts.append(condition.predicate if 1 in values else condition.negated_predicate)
        else:
            unsettled[indicator] = coefficient
    if unsettled:
        if max(unsettled.values()) < 0:
            unsettled = _negate(unsettled)
        total = formula(str(evaluate_sum(unsettled, whole_paths[0])))
        facts.append(prose("has ", _sum_prose(unsettled), sign("="), total))
    if not facts:
        return prose("This is the claim.")
    return prose(
        "A whole path of the claim ", english_list(facts), with_formulas(", so there $c = 0$.")
    )


def _negate(terms: IndicatorSum) -> IndicatorSum:
    return {indicator: -coefficient for indicator, coefficient in terms.items()}


def _sum_prose(terms: IndicatorSum) -> Prose:
    return SumOfMultiples.positive_first(_multiples(terms)).to_prose()


def _multiples(terms: IndicatorSum) -> list[Multiple]:
    return [
        Multiple(coefficient, _indicator_prose(indicator))
        for indicator, coefficient in terms.items()
    ]


def _indicator_prose(indicator: PrefixIndicator) -> Prose:
    """An indicator such as [p ends with U and h = 1]. The constant 1 is the empty prose."""
    statements = []
    if indicator.condition is not None:
        statements.append(prose(formula("p"), " ", indicator.condition.predicate))
    if indicator.height_test:
        statements.append(formula(indicator.height_test))
    return bracket(english_list(statements)) if statements else Prose()
