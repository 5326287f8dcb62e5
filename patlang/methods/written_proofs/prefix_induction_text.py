"""An induction on the prefixes of a path, in words.

The prefix is called p and its height h. The two sides are a and b, and the correction is c.
"""

from __future__ import annotations

from patlang.methods.written_proofs.expressions import Multiple, SumOfMultiples
from patlang.methods.written_proofs.giving_up import as_short_text
from patlang.methods.written_proofs.phrases import is_wall_of_patterns
from patlang.methods.written_proofs.prefix_induction import (
    IndicatorSum,
    PrefixIndicator,
    PrefixInduction,
    StepGains,
    evaluate_sum,
)
from patlang.methods.written_proofs.quantities import sum_of_counts
from patlang.methods.written_proofs.state_table import TableMove, TableRow, state_table
from patlang.output.prose import (
    Paragraph,
    Prose,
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

# These steps come first, in this order.
_USUAL_STEPS = "UDF"
# In characters. A case that is shorter takes one line, and any other a line for each sum.
_LONG_CASE = 120


def prefix_induction_paragraphs(proof: PrefixInduction) -> list[Paragraph]:
    """The whole proof. It gives up if the correction is not plainly 0 on a whole path.

    Where the cases would be a wall of patterns, a table of states takes their place if it is small.
    """
    cases = _cases(proof)
    opening = [*_definitions(proof, cases), _plan(proof), *cases]
    if is_wall_of_patterns(opening) and (table := state_table(proof)):
        return _by_table(proof, table)
    proof.require_zero_on_whole_paths()
    step_holds = with_formulas("Each time $a - b$ gains what $c$ gains. ")
    return [*opening, paragraph(step_holds, _conclusion(proof))]


def _sides(proof: PrefixInduction, stop: str) -> list[Paragraph]:
    """What a and b are."""
    left = sum_of_counts(proof.left.items(), "p")
    right = sum_of_counts(proof.right.items(), "p")
    return [
        display(formula("a"), sign("="), left.to_prose(), ","),
        display(formula("b"), sign("="), right.to_prose(), stop),
    ]


def _definitions(proof: PrefixInduction, cases: list[Paragraph]) -> list[Paragraph]:
    """What a, b and c are; and h, if the correction or one of the cases speaks of it."""
    height = Multiple(proof.slope, formula("h"))
    total = SumOfMultiples.positive_first([height, *_multiples(proof.correction)])
    correction = display(formula("c"), sign("="), total.to_prose(), ".")
    formulas = [piece for line in [correction, *cases] for piece in line.content.formulas()]
    has_height = any(piece.text.split(" ")[0] == "h" for piece in formulas)
    ending = " that ends at height $h$" if has_height else ""
    lead = paragraph(with_formulas(f"For a prefix $p$ of the path{ending}, let"))
    return [lead, *_sides(proof, ","), correction]


def _by_table(proof: PrefixInduction, table: list[TableRow]) -> list[Paragraph]:
    """The proof as a table, with a line for each state."""
    plan = with_formulas(
        "The claim amounts to $a = b$ on a whole path. Read the path step by step, from state 1 of "
        "the table below. A line has a state and its number $c$; and for each step that can come "
        "next, the state to which it leads and what it adds to $a$ and to $b$."
    )
    lines = []
    for number, row in enumerate(table, 1):
        moves = [
            _table_move(step, row.moves[step]) for step in sorted(row.moves, key=_usual_steps_first)
        ]
        state = prose(f"State {number}, ", formula(f"c = {row.difference}"), ": ")
        lines.append(display(state, join("; ", moves) if moves else "no step", "."))
    ends = [str(number) for number, row in enumerate(table, 1) if row.may_end_here]
    conclusion = prose(
        with_formulas("At the start $a - b = c$, and each step adds the same to $a - b$ as to "),
        with_formulas("$c$. A whole path ends in state "),
        english_list(ends, "or"),
        with_formulas(", where $c = 0$."),
    )
    lead = paragraph(with_formulas("For a prefix $p$ of the path, let"))
    return [lead, *_sides(proof, "."), paragraph(plan), *lines, paragraph(conclusion)]


def _table_move(step: str, move: TableMove) -> Prose:
    """One entry of the table, as "U to 3, a + 1"."""
    gains = [
        formula(f"{side} {'+' if gain > 0 else '-'} {abs(gain)}")
        for side, gain in (("a", move.left_gain), ("b", move.right_gain))
        if gain
    ]
    return join(", ", [prose(formula(step), f" to {move.target + 1}"), *gains])


def _usual_steps_first(step: str) -> int:
    return (_USUAL_STEPS + step).index(step)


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
    for step in sorted(proof.family.rises, key=_usual_steps_first):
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
        if len(as_short_text([paragraph(clause) for clause in clauses])) < _LONG_CASE:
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
