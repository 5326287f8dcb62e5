"""Families defined in words, as "Motzkin paths that have no F at an odd height"."""

from __future__ import annotations

from patlang.methods.written_proofs.prose import (
    Prose,
    english_list,
    formula,
    pattern_formula,
    prose,
)
from patlang.methods.written_proofs.quantities import sum_of_counts
from patlang.objects.families.alphabets import FixedAlphabet
from patlang.objects.families.compositions import Compositions
from patlang.objects.families.family import Family
from patlang.objects.families.growing_words import (
    AscentSequences,
    InversionSequences,
    SetPartitions,
)
from patlang.objects.families.heights import HeightWords
from patlang.objects.families.kind import Condition, Kind
from patlang.objects.families.listed import ListedKind
from patlang.objects.families.paths import Paths
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.statistics.occurrences import FactorCount
from patlang.objects.statistics.statistic import LENGTH, ONE, LinearStatistic, N
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.wording import describe_height
from patlang.support.comparisons import RELATIONS

_DYCK_STEPS = frozenset({Step("U", 1), Step("D", -1)})
_MOTZKIN_STEPS = _DYCK_STEPS | {Step("F", 0)}
# The paths that every reader knows, by their steps, floor and end.
_WELL_KNOWN: dict[tuple[frozenset[Step], int | None, int | None], str] = {
    (_DYCK_STEPS, 0, 0): "Dyck paths",
    (_MOTZKIN_STEPS, 0, 0): "Motzkin paths",
}
_NOUNS: dict[type[Kind], str] = {
    AscentSequences: "ascent sequences",
    Compositions: "compositions",
    InversionSequences: "inversion sequences",
    SetPartitions: "restricted growth words",
}
_AVOID = "avoid "
_AMOUNTS = {
    "=": "exactly",
    "!=": "other than",
    "<": "less than",
    "<=": "at most",
    ">": "more than",
    ">=": "at least",
}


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


def family_in_words(family: Family) -> Prose:
    """The objects of a family, in the plural and without an article.

    A kind of object that has no description keeps its name.
    """
    noun, clauses = _kind_in_words(family)
    avoided = []
    for condition in dict.fromkeys(family.conditions):
        clause = _condition_in_words(condition, family.of_words)
        if clause.pieces[0] == _AVOID:
            avoided.append(prose(*clause.pieces[1:]))
        else:
            clauses.append(clause)
    if avoided:
        clauses.append(prose(_AVOID, english_list(avoided)))
    return prose(noun, " that ", english_list(clauses)) if clauses else noun


def size_in_words(paths: Paths) -> Prose:
    """What follows "the size of a path is", as "its number of U steps"."""
    shares = {step.name: share for step, share in zip(paths.steps, paths.shares, strict=True)}
    if set(shares.values()) == {1}:
        return prose("its number of steps")
    counted = {name: share for name, share in shares.items() if share}
    if set(counted.values()) == {1}:
        return prose("its number of ", english_list(list(map(formula, counted))), " steps")
    if all(shares[step.name] == step.width for step in paths.steps):
        return prose("its width")
    total = sum_of_counts(counted.items(), "w").to_prose()
    return prose(total, ", if the path is ", formula("w"))


def is_well_known(family: Family) -> bool:
    """Whether it is just the Dyck paths by semilength, or the Motzkin paths by length."""
    paths = family.base.lattice
    if paths is None or family.conditions:
        return False
    name = _WELL_KNOWN.get((frozenset(paths.steps), paths.floor, paths.end))
    shares = {step.name: share for step, share in zip(paths.steps, paths.shares, strict=True)}
    if name == "Dyck paths":
        return shares == {"U": 1, "D": 0}
    return name is not None and set(shares.values()) == {1}


def _kind_in_words(family: Family) -> tuple[Prose, list[Prose]]:
    """The noun for the objects before any restriction, and the clauses that follow "that"."""
    kind = family.base
    if kind.lattice:
        return _paths_in_words(kind.lattice)
    if isinstance(kind, HeightWords) and kind.family.base.lattice:
        is_dyck = family_in_words(kind.family) == prose("Dyck paths")
        if is_dyck and kind.family.base.lattice.steps[kind.marked].name == "U":
            return prose("Catalan words"), []
        step = formula(kind.family.base.lattice.steps[kind.marked].name)
        paths = family_in_words(kind.family)
        noun = prose("words (of the heights at which the ", step, " steps start, in ", paths, ")")
        return noun, []
    if isinstance(kind, ListedKind):
        return prose(kind.function.name.replace("_", " ")), []
    if isinstance(kind, FixedAlphabet):
        return prose(f"words on the letters {kind.letters[0]} to {kind.letters[-1]}"), []
    if type(kind) in _NOUNS:
        return prose(_NOUNS[type(kind)]), []
    return prose("objects of ", formula(family.name)), []


def _paths_in_words(paths: Paths) -> tuple[Prose, list[Prose]]:
    if name := _WELL_KNOWN.get((frozenset(paths.steps), paths.floor, paths.end)):
        return prose(name), []
    vectors = [f"{step.name} = ({step.width}, {step.rise})" for step in paths.steps]
    steps = english_list([formula(vector, vector) for vector in vectors])
    clauses = ["start at the origin"]
    if paths.floor is not None:
        clauses.append(f"never go below {_level_in_words(paths.floor)}")
    if paths.end is not None:
        clauses.append(f"end {'at' if paths.end else 'on'} {_level_in_words(paths.end)}")
    return prose("paths with the steps ", steps), list(map(prose, clauses))


def _level_in_words(height: int) -> str:
    return f"height {height}" if height else "the axis"


def _condition_in_words(condition: Condition, on_words: bool) -> Prose:
    """What is said of the objects that meet a condition, as "do not begin with F"."""
    varying = [(coefficient, term) for coefficient, term in condition.terms if term != ONE]
    bound = -sum(coefficient for coefficient, term in condition.terms if term == ONE)
    relation = condition.relation
    if len(varying) == 1 and varying[0][0] == 1:
        ((_, term),) = varying
        if clause := _bound_in_words(term, relation, bound):
            return clause
    is_sum_of_patterns = all(
        coefficient > 0 and isinstance(term, FactorCount) for coefficient, term in varying
    )
    if varying and is_sum_of_patterns and (relation, bound) == ("=", 0):
        return prose(_AVOID, english_list([pattern_formula(str(term)) for _, term in varying]))
    if len(condition.sides) == 2:
        left, right = condition.sides
        return prose("have ", formula(f"{left} {relation} {right}"))
    statistic = str(LinearStatistic(condition.terms, on_words))
    if on_words and len(varying) == 1 and (relation, bound) == ("=", 0):
        return prose(_AVOID, formula(statistic))
    return prose("have ", formula(f"{statistic} {relation} 0"))


def _bound_in_words(term: Term, relation: str, bound: int) -> Prose | None:
    """The clause for a comparison of one term with a number, if there are words for it."""
    # No term here is negative, so these say whether the comparison asks just for a value above 0.
    passes = [bool(RELATIONS[relation](value, bound)) for value in (0, 1, abs(bound) + 2)]
    is_presence = bound <= 1 and passes == [False, True, True]
    is_absence = bound <= 1 and passes == [True, False, False]
    if term == LENGTH and (is_presence or is_absence):
        return prose("are not empty" if is_presence else "are empty")
    if term in (N, LENGTH):
        return prose(f"have {'size' if term == N else 'length'} {_AMOUNTS[relation]} {bound}")
    if not isinstance(term, FactorCount):
        return None
    if is_presence or is_absence:
        return _occurrence_in_words(term.pattern, is_presence)
    noun = "occurrence" if bound == 1 else "occurrences"
    amount = _AMOUNTS[relation].replace("less", "fewer")
    return prose(f"have {amount} {bound} {noun} of ", pattern_formula(str(term)))


def _occurrence_in_words(pattern: p.Pattern, occurs: bool) -> Prose:
    """That a pattern occurs, or that it does not. An anchor or a height is put in words."""
    if not occurs and pattern in _SHAPE_PHRASES:
        return prose(_SHAPE_PHRASES[pattern])
    items = pattern.items if type(pattern) is p.Concatenation else (pattern,)
    negation = "" if occurs else "do not "
    match items:
        case (p.Anchor(at_end=False), *inside, p.Anchor(at_end=True)) if word := _word_of(inside):
            return prose("are " if occurs else "are not ", formula(word))
        case (p.Anchor(at_end=False), *rest) if word := _word_of(rest):
            return prose(negation, "begin with ", formula(word))
        case (*rest, p.Anchor(at_end=True)) if word := _word_of(rest):
            return prose(negation, "end with ", formula(word))
        case (p.Height(test), *rest) if word := _word_of(rest):
            place = f" that starts at {describe_height(test)}"
            if word == "F":
                place = f" at {describe_height(test)}"
            return prose("have some " if occurs else "have no ", formula(word), place)
    return prose("contain " if occurs else _AVOID, pattern_formula(str(pattern)))


def _word_of(items: tuple[p.Pattern, ...] | list[p.Pattern]) -> str:
    """The word that these single steps spell. It is empty if they are anything else."""
    names = [str(item) for item in items]
    return "".join(names) if all(len(name) == 1 and name.isalpha() for name in names) else ""
