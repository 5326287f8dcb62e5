"""The conditions under which a claim is made: the restrictions of its family, and its range.

A claim that holds under some of its conditions holds under all. So a proof names those that it is
`using`. The others were parsed, but need no counter.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..rejection import RejectedError, require
from ..syntax.formulas import (
    Bound,
    Factor,
    Formula,
    Multiplication,
    Number,
    Summation,
    Variable,
    summands_of,
)
from ..syntax.patterns import Step, StepSet, are_steps
from ..syntax.statistics import (
    SIZE,
    Carried,
    Comparison,
    Name,
    Numeral,
    Statistic,
    Term,
    number_term,
)
from ..syntax.tokens import children, listed, walk
from .definitions import Definitions
from .families import Family
from .sums import is_number

Condition = Comparison | Bound

# A proof may use one of these in place of a greater bound of the claim.
_EARLIER_STARTS = {f"n >= {start}": start for start in range(10)}


class Hypotheses(NamedTuple):
    # Conditions that follow from those of the claim.
    used: tuple[Comparison, ...]
    # A line for each condition of the claim that is not among them.
    notes: list[str]


def select_hypotheses(
    given: Sequence[Condition], using: Sequence[str], family: Family, names: Definitions
) -> Hypotheses:
    """The conditions that are named in `using`, each of which must follow from those `given`."""
    by_text = {str(condition): condition for condition in given}
    least_size = max((_least_size(condition, family) for condition in given), default=0)
    used = []
    earlier_starts = []
    for text in using:
        if text in by_text:
            used.append(as_comparison(by_text[text]))
        elif text in _EARLIER_STARTS:
            start = _EARLIER_STARTS[text]
            require(start <= least_size, f"{text} does not follow from the claim's conditions")
            earlier_starts.append(Comparison(SIZE, ">=", Statistic((number_term(start),))))
            used.append(earlier_starts[-1])
        else:
            raise RejectedError(f"{text} is not one of the claim's conditions")

    proviso = "".join(f", if {start}" for start in earlier_starts)
    notes = []
    for condition in given:
        if str(condition) not in using or by_text[str(condition)] != condition:
            notes.append(unused_note(condition, family, names) + proviso)
    return Hypotheses(tuple(used), notes)


def _least_size(condition: Condition, family: Family) -> int:
    """The least n that a condition such as `n > 3` allows. Any other may allow 0."""
    match condition:
        case Bound(Variable("n"), "=" | ">=" | ">" as relation, Number(value)):
            pass
        case Comparison(left, "=" | ">=" | ">" as relation, Statistic([term])) if left == SIZE:
            value = _constant(term, family) or 0
        case _:
            return 0
    return value + 1 if relation == ">" else value


def _constant(term: Term, family: Family) -> int | None:
    """The value of a term that is plainly a number."""
    match term:
        case Term(Numeral(digits, False), negative, None) if is_number(digits, family):
            return -int(digits) if negative else int(digits)
        case Term(Numeral("1", False), negative, int(multiple), True):
            return -multiple if negative else multiple
    return None


def as_comparison(condition: Condition) -> Comparison:
    """A condition as a comparison of statistics. A bound must be linear in n and k."""
    if isinstance(condition, Comparison):
        return condition
    left, right = _linear_statistic(condition.left), _linear_statistic(condition.right)
    return Comparison(left, condition.relation, right)


def _linear_statistic(formula: Formula) -> Statistic:
    terms = []
    for summand in summands_of(formula):
        match summand.formula:
            case Number(value):
                terms.append(number_term(-value if summand.negative else value))
            case Variable("n" | "k" as name):
                terms.append(Term(Name(name), summand.negative))
            case Multiplication(
                [Factor(Number(value)), Factor(Variable("n" | "k" as name), False)]
            ):
                terms.append(Term(Name(name), summand.negative, value, starred=True))
            case _:
                raise RejectedError(f"{formula} is not a sum of multiples of n, k and 1")
    return Statistic(tuple(terms))


def unused_note(condition: Condition, family: Family, names: Definitions) -> str:
    """The line that says that the proof does without a condition, which must make sense."""
    if isinstance(condition, Bound):
        sizes = {"n", "k"} if "k" in family.readings else {"n"}
        require(_free_variables(condition) <= sizes, f"{condition} is no bound on the sizes")
        return f"even without {condition}"
    undefined = _undefined_names(condition.left, family, names)
    undefined |= _undefined_names(condition.right, family, names)
    if undefined:
        return f"even without {condition}, whatever is meant by {listed(sorted(undefined))}"
    return f"even without {condition}"


def _free_variables(node: object) -> set[str]:
    """The variables in a bound, or in a part of one, that are not the index of a sum."""
    if isinstance(node, Variable):
        return {node.name}
    if isinstance(node, Summation):
        in_body = _free_variables(node.body) - {node.index}
        return in_body | _free_variables((node.first, node.last))
    return {name for child in children(node) for name in _free_variables(child)}


def _undefined_names(statistic: Statistic, family: Family, names: Definitions) -> set[str]:
    """The names in a restriction, such as `area`, for which the proof has no definition."""
    undefined = set()
    for term in statistic.terms:
        word = str(term.atom)
        if are_steps(word) and not set(word) <= set(family.rises) and not names.statistic(word):
            undefined.add(word)
            continue
        for node in walk(term):
            require(_fits(node, family), f"{word} means nothing in a restriction of {family.name}")
            if isinstance(node, Name) and node.text not in ("n", "k", "length"):
                body = names.statistic(node.text)
                undefined |= {node.text} if body is None else _undefined_names(body, family, names)
    return undefined


def _fits(node: object, family: Family) -> bool:
    """Whether a node can stand in a restriction of the family."""
    if isinstance(node, Step | StepSet):
        steps = node.name if isinstance(node, Step) else node.names
        return not family.code and set(steps) <= set(family.rises)
    if isinstance(node, Numeral) and not family.code:
        return is_number(node.text, family) and not node.enclosed
    return not isinstance(node, Carried)
