"""The conditions of a family in words, as "have no F at an odd height and avoid UU"."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.statistic import LENGTH, ONE, LinearStatistic, N
from patlang.objects.statistics.term import PatternTerm, Term
from patlang.objects.statistics.wording import describe_height, order_in_variables
from patlang.output.prose import Prose, english_list, formula, pattern_formula, prose
from patlang.support.comparisons import RELATIONS


class _Clause(NamedTuple):
    """What is said of some objects, as "begin with " and "UU"."""

    verb: str
    complement: Prose = Prose()
    # The terms that it shows as symbols, each with the name under which it shows it.
    symbols: tuple[tuple[str, Term], ...] = ()


_AVOID = "avoid "
_AMOUNTS = {
    "=": "exactly",
    "!=": "other than",
    "<": "less than",
    "<=": "at most",
    ">": "more than",
    ">=": "at least",
}
_SIGNS_IN_WORDS = {"<=": "≤", ">=": "≥", "...": "…"}


def _point_at(test: HeightTest) -> p.Pattern:
    return p.concatenate(p.ANY_STEP, p.Height(test))


GOES_BELOW_AXIS = _point_at(HeightTest("<", 0))
GOES_ABOVE_AXIS = _point_at(HeightTest(">", 0))
ENDS_OFF_AXIS = p.concatenate(_point_at(HeightTest("!=", 0)), p.Anchor(at_end=True))
# What is said of the paths that avoid one of these.
_SHAPE_PHRASES = {
    GOES_BELOW_AXIS: "never go below the axis",
    GOES_ABOVE_AXIS: "never go above the axis",
    ENDS_OFF_AXIS: "end on the axis",
}


def condition_clauses(family: Family) -> list[Prose]:
    """What follows "the paths that". All that they avoid is gathered in the last clause."""
    clauses = []
    avoided = []
    for verb, complement, _ in _clauses(family):
        if verb == _AVOID:
            avoided.append(complement)
        else:
            clauses.append(prose(verb, complement))
    if avoided:
        clauses.append(prose(_AVOID, english_list(avoided)))
    return clauses


def condition_explanations(family: Family) -> list[Prose]:
    """A sentence on each name or pattern that `condition_clauses` shows as a symbol."""
    symbols = [symbol for clause in _clauses(family) for symbol in clause.symbols]
    sentences = [_explanation(name, term) for name, term in symbols]
    return list(dict.fromkeys(filter(None, sentences)))


def _clauses(family: Family) -> list[_Clause]:
    clauses = [clause for each in family.conditions for clause in _clauses_of(each, family)]
    return list(dict.fromkeys(clauses))


def _clauses_of(condition: Condition, family: Family) -> Iterator[_Clause]:
    """What is said of the objects that meet a condition, as "do not begin with F"."""
    varying = [(coefficient, term) for coefficient, term in condition.terms if term != ONE]
    bound = -sum(coefficient for coefficient, term in condition.terms if term == ONE)
    is_sum_of_patterns = bool(varying) and all(
        coefficient > 0 and isinstance(term, PatternTerm) for coefficient, term in varying
    )
    if is_sum_of_patterns and (condition.relation, bound) == ("=", 0):
        yield from (_occurrence(term, False, family) for _, term in varying)
        return
    clause = None
    if len(varying) == 1 and varying[0][0] == 1:
        clause = _bound(varying[0][1], condition.relation, bound, family)
    yield clause or _comparison(condition, family)


def _comparison(condition: Condition, family: Family) -> _Clause:
    """The condition as a formula, which is the user's own if that is known."""
    terms = [term for _, term in condition.terms if term not in (ONE, N)]
    symbols = tuple((str(term), term) for term in terms)
    if len(condition.sides) == 2:
        left, right = condition.sides
        text = f"{left} {condition.relation} {right}"
        if len(terms) == 1 and list(left.flat) == [(1, terms[0])]:
            symbols = ((str(left), terms[0]),)
    else:
        text = f"{LinearStatistic(condition.terms, family.of_words)} {condition.relation} 0"
    return _Clause("have ", formula(text), symbols)


def _bound(term: Term, relation: str, bound: int, family: Family) -> _Clause | None:
    """The clause for a comparison of one term with a number, if there are words for it."""
    # No term here is negative, so these say whether the comparison asks just for a value above 0.
    passes = [bool(RELATIONS[relation](value, bound)) for value in (0, 1, abs(bound) + 2)]
    is_presence = bound <= 1 and passes == [False, True, True]
    is_absence = bound <= 1 and passes == [True, False, False]
    if term == LENGTH and (is_presence or is_absence):
        return _Clause("are not empty" if is_presence else "are empty")
    if term in (N, LENGTH):
        return _Clause(f"have {'size' if term == N else 'length'} {_AMOUNTS[relation]} {bound}")
    if not isinstance(term, PatternTerm):
        return None
    if is_presence or is_absence:
        return _occurrence(term, is_presence, family)
    noun = "occurrence" if bound == 1 else "occurrences"
    amount = _AMOUNTS[relation].replace("less", "fewer")
    return _about_pattern(f"have {amount} {bound} {noun} of ", term)


def _about_pattern(verb: str, term: Term) -> _Clause:
    name = str(term)
    # The key to the signs is for patterns on paths alone.
    symbol = pattern_formula(name) if isinstance(term, FactorCount) else formula(name)
    return _Clause(verb, symbol, ((name, term),))


def _occurrence(term: Term, occurs: bool, family: Family) -> _Clause:
    """That a pattern occurs, or that it does not. An anchor or a height is put in words."""
    if isinstance(term, FactorCount) and not occurs and term.pattern in _SHAPE_PHRASES:
        return _Clause(_SHAPE_PHRASES[term.pattern])
    negation = "" if occurs else "do not "
    match _items(term):
        case (p.Anchor(at_end=False), *inside, p.Anchor(at_end=True)) if word := _word_of(inside):
            return _Clause("are " if occurs else "are not ", formula(word))
        case (p.Anchor(at_end=False), *rest) if word := _word_of(rest):
            return _Clause(f"{negation}begin with ", formula(word))
        case (*rest, p.Anchor(at_end=True)) if word := _word_of(rest):
            return _Clause(f"{negation}end with ", formula(word))
        case (p.Height(test), *rest) if word := _word_of(rest):
            level_steps = {step.name for step in family.steps or () if step.rise == 0}
            place = " at " if word in level_steps else " that starts at "
            complement = prose(formula(word), place, describe_height(test))
            return _Clause("have some " if occurs else "have no ", complement)
    return _about_pattern("contain " if occurs else _AVOID, term)


def _items(term: Term) -> tuple[p.Pattern, ...]:
    """What a pattern on paths has one after another. Any other term has no items."""
    if not isinstance(term, FactorCount):
        return ()
    return term.pattern.items if type(term.pattern) is p.Concatenation else (term.pattern,)


def _word_of(items: Sequence[p.Pattern]) -> str:
    """The word that these single steps spell. It is empty if they are anything else."""
    word = ""
    for item in items:
        if type(item) is not p.Steps or item.negated or len(item.names) != 1:
            return ""
        word += item.names
    return word


def _explanation(name: str, term: Term) -> Prose:
    """The sentence that says what a term is. It is empty if the term has no words."""
    opening = prose("Here ", formula(name))
    if word := _word_of(_items(term)):
        if name == word:
            return prose("A word of steps occurs where it is a factor: its steps are consecutive.")
        return prose(opening, " counts the factors ", formula(word), ".")
    if isinstance(term, OrderPatternCount) and (variables := order_in_variables(term.pattern)):
        blocks, order = variables
        letters = formula("...".join(blocks), r" \cdots ".join(blocks))
        counted = prose(letters, " with ", formula(order, order))
        if len(blocks) == 1:
            return prose(opening, " counts the factors ", counted, ".")
        gaps = ", where the dots stand for any gap."
        return prose(opening, " counts the subsequences ", counted, gaps)
    meaning = term.in_words()
    if meaning == str(term):
        return Prose()
    for plain, sign in _SIGNS_IN_WORDS.items():
        meaning = meaning.replace(plain, sign)
    return prose(opening, f" is {meaning}.")
