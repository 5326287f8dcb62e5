"""A family in the words of a paper, as LaTeX for running text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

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
from patlang.objects.families.long_steps import LongSteps
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.statistic import ONE, N
from patlang.objects.statistics.term import PatternTerm, Term
from patlang.output.escape import latex_text
from patlang.output.typeset_claims import latex_claim


class KindInWords(NamedTuple):
    """What some objects are called, the sentences that define them, and what their size is."""

    plural: str
    definition: str = ""
    size: str = "its length"


_DYCK = (Step("D", -1), Step("U", 1))
_MOTZKIN = (Step("D", -1), Step("F", 0), Step("U", 1))
# The paths that have a name, by their steps, their floor and their end.
_NAMED_PATHS = {
    (_DYCK, 0, 0): "Dyck paths",
    (_DYCK, None, 0): "grand Dyck paths",
    (_DYCK, 0, None): "ballot paths",
    (_MOTZKIN, 0, 0): "Motzkin paths",
    (_MOTZKIN, 0, None): "Motzkin meanders",
    ((Step("D", -1), Step("F", 0, 2), Step("U", 1)), 0, 0): r"Schr\"oder paths",
}
_KINDS_OF_WORDS: dict[type[Kind], KindInWords] = {
    Compositions: KindInWords(
        "compositions", "A composition is a word of positive integers.", "the sum of its letters"
    ),
    SetPartitions: KindInWords(
        "restricted growth words",
        "Such a word starts with $1$, and each later letter is a positive integer that exceeds the "
        "largest letter before it by at most $1$. These words stand for set partitions.",
    ),
    InversionSequences: KindInWords(
        "inversion sequences", r"These are the words $w_1 \cdots w_n$ with $0 \le w_i < i$."
    ),
    AscentSequences: KindInWords(
        "ascent sequences",
        "Such a word starts with $0$, and each later letter is a nonnegative integer that exceeds "
        "the number of ascents before it by at most $1$.",
    ),
}
# The built-in families that Python lists, by name.
_LISTED = {
    "words": KindInWords(r"words over $\{1, \dots, k\}$"),
    "permutations": KindInWords("permutations", "They are written in one-line notation."),
    "faro_words": KindInWords(
        r"faro words over $\{1, \dots, k\}$", r"A word is faro if $w_i \le w_{i+2}$ for all $i$."
    ),
    "faro_permutations": KindInWords(
        "faro permutations", "A permutation is faro if $w_i < w_{i+2}$ for all $i$."
    ),
    "dumont": KindInWords("Dumont permutations of the second kind", size="half its length"),
}
# A word of steps, perhaps tied to an end of the path or to the height at which it starts.
_PLAIN_FACTOR = re.compile(
    r"(?P<start>\^)?(?:@\(?(?P<height>\d+|odd|even)\)?)?([A-Z]+)(?P<end>\$)?"
)
_RELATIONS_IN_WORDS = {"<=": "≤", ">=": "≥", "...": "…"}


def in_math(text: str) -> str:
    """A pattern, a statistic or a claim, between dollars."""
    return f"${latex_claim(text)}$"


def listed(phrases: Iterable[str], conjunction: str = "and") -> str:
    """One or more phrases, as in "a, b and c"."""
    *earlier, last = phrases
    return f"{', '.join(earlier)} {conjunction} {last}" if earlier else last


def family_phrase(family: Family) -> str:
    """The objects without an article, as in "Dyck paths with no factor UUU"."""
    return " ".join([_kind_in_words(family.base).plural, *_restrictions(family.conditions)])


def family_definition(family: Family) -> str:
    """The sentences that explain `family_phrase`, and say what the size of an object is."""
    kind = _kind_in_words(family.base)
    member = "word" if family.of_words else "path"
    sentences = [kind.definition, *_explanations(family.conditions)]
    sentences.append(f"The size of a {member} is {kind.size}.")
    return " ".join(filter(None, sentences))


def _kind_in_words(kind: Kind) -> KindInWords:
    match kind:
        case Paths():
            return _paths_in_words(kind)
        case LongSteps():
            return _paths_in_words(kind.units)
        case HeightWords():
            return _heights_in_words(kind)
        case FixedAlphabet(letters):
            shown = (
                [*map(str, letters)] if len(letters) < 5 else [letters[0], r"\dots", letters[-1]]
            )
            return KindInWords(rf"words over $\{{{', '.join(map(str, shown))}\}}$")
        case ListedKind(function) if function._patlang_module and function.name in _LISTED:
            return _LISTED[function.name]
        case ListedKind(function):
            plural = f"objects that the function {in_math(function.name)} lists"
            return KindInWords(plural, size="the $n$ for which it is listed")
    return _KINDS_OF_WORDS.get(type(kind), KindInWords("objects of this kind", size="$n$"))


def _heights_in_words(kind: HeightWords) -> KindInWords:
    paths = kind.family
    assert paths.steps is not None
    of_paths = _kind_in_words(paths.base)
    step = in_math(paths.steps[kind.marked].name)
    if (of_paths.plural, step, paths.conditions) == ("Dyck paths", in_math("U"), ()):
        rule = r"$w_1 = 0$ and $0 \le w_{i+1} \le w_i + 1$"
        return KindInWords("Catalan words", rf"A word $w_1 \cdots w_n$ is Catalan if {rule}.")
    meaning = (
        f"A word of heights lists, from left to right, the heights at which the steps {step} start "
        f"in one of the {family_phrase(paths)}."
    )
    definition = f"{meaning} {family_definition(paths)}"
    return KindInWords("words of heights", definition, "that of its path")


def _paths_in_words(paths: Paths) -> KindInWords:
    name = _NAMED_PATHS.get((tuple(sorted(paths.steps)), paths.floor, paths.end))
    heads = [step for step in paths.steps if not step.is_tail]
    steps = listed(_step_in_words(step, paths.steps) for step in heads)
    facts = ["starts at the origin", f"has the steps {steps}"]
    if paths.floor is not None:
        facts.append(f"never goes below {_level(paths.floor)}")
    facts.append("ends at any height" if paths.end is None else f"ends on {_level(paths.end)}")
    definition = f"Such a path {', '.join(facts[:-1])}, and {facts[-1]}."
    return KindInWords(name or "lattice paths", definition, _size_in_words(paths))


def _level(height: int) -> str:
    return f"the line of height ${height}$" if height else "the horizontal axis"


def _step_in_words(step: Step, steps: Sequence[Step]) -> str:
    if step.tail == RESET:
        return f"{in_math(step.name)} (which drops from a positive height to the axis)"
    if not step.is_long:
        return f"${latex_claim(step.name)} = ({step.width}, {step.rise})$"
    (tail,) = (each for each in steps if each.name == step.tail)
    vector = f"({_linear_in_j(step.width, tail.width)}, {_linear_in_j(step.rise, tail.rise)})"
    return rf"${latex_claim(step.name)}_j = {vector}$ for all $j \ge 1$"


def _linear_in_j(first: int, slope: int) -> str:
    """The formula that is `first` at j = 1, and has this slope."""
    if not slope:
        return str(first)
    multiple = {1: "j", -1: "-j"}.get(slope, f"{slope}j")
    return multiple if first == slope else f"{multiple}{first - slope:+}"


def _size_in_words(paths: Paths) -> str:
    share_of = {step.name: share for step, share in zip(paths.steps, paths.shares, strict=True)}
    heads = [step for step in paths.steps if not step.is_tail]
    shares = {
        in_math(step.name) if not step.is_long else f"${latex_claim(step.name)}_j$": (
            _linear_in_j(share_of[step.name], share_of.get(step.tail, 0))
        )
        for step in heads
    }
    counted = {name: share for name, share in shares.items() if share != "0"}
    if set(counted.values()) != {"1"}:
        return "the sum of " + listed(
            f"${share}$ for each {name}" for name, share in counted.items()
        )
    return "its number of steps" + ("" if counted == shares else f" {listed(counted)}")


def _forbids_patterns(condition: Condition) -> bool:
    """Whether the condition says just that none of some patterns occurs."""
    return condition.relation == "=" and all(
        coefficient > 0 and isinstance(term, PatternTerm) for coefficient, term in condition.terms
    )


def _restrictions(conditions: Sequence[Condition]) -> list[str]:
    """What follows the name of the objects: "with no ...", and "that satisfy ..."."""
    forbidden = []
    relations = []
    for condition in conditions:
        if condition.terms and _forbids_patterns(condition):
            forbidden += [f"no {_occurrence(term)}" for _, term in condition.terms]
        else:
            relations.append(in_math(_relation_text(condition)))
    clauses = []
    if forbidden:
        clauses.append(f"with {listed(dict.fromkeys(forbidden))}")
    if relations:
        clauses.append(f"{'and ' if forbidden else ''}with {listed(relations)}")
    return clauses


def _relation_text(condition: Condition) -> str:
    """The condition as the user wrote it, if that is known."""
    sides = [str(side) for side in condition.sides]
    if not sides:
        multiples = (f"{number} {term}".removeprefix("1 ") for number, term in condition.terms)
        sides = [" + ".join(multiples)]
    left, right, *_ = *sides, "0"
    return f"{left} {condition.relation} {right}"


def _occurrence(term: Term) -> str:
    """An occurrence of a pattern, as in "factor F that starts at an odd height"."""
    plain = _PLAIN_FACTOR.fullmatch(str(term)) if isinstance(term, FactorCount) else None
    if plain is None:
        return f"occurrence of {in_math(str(term))}"
    word = plain[3]
    text = f"{'step' if len(word) == 1 else 'factor'} {in_math(word)}"
    places = [f"at the {end}" for end in ("start", "end") if plain[end]]
    if height := plain["height"]:
        place = f"height ${height}$" if height.isdigit() else f"an {height} height"
        places.append(f"that starts at {place}")
    return f"{text} {listed(places)}" if places else text


def _explanations(conditions: Sequence[Condition]) -> list[str]:
    """A sentence on each name or pattern in the conditions that `_restrictions` leaves obscure."""
    sentences = []
    for condition in conditions:
        terms = [term for _, term in condition.terms if term not in (ONE, N)]
        if _forbids_patterns(condition):
            terms = [term for term in terms if _occurrence(term).startswith("occurrence")]
        elif len(terms) == 1 and condition.sides and len(condition.sides[0].flat) == 1:
            ((coefficient, term),) = condition.sides[0].flat
            if coefficient == 1 and term == terms[0]:
                sentences.append(_explanation(str(condition.sides[0]), term))
                continue
        sentences += [_explanation(str(term), term) for term in terms]
    return list(dict.fromkeys(filter(None, sentences)))


def _explanation(name: str, term: Term) -> str:
    """The sentence that says what a term is; or "", if the term has no words."""
    meaning = term.in_words()
    if meaning == str(term):
        return ""
    if isinstance(term, FactorCount) and not _occurrence(term).startswith("occurrence"):
        return f"Here {in_math(name)} counts each {_occurrence(term)}."
    if isinstance(term, OrderPatternCount):
        # Its letters and their order are mathematics.
        parts = re.fullmatch(r".* (factors|subsequences) (\S+) with ([^,]*)(.*)", meaning)
        if parts:
            factor = parts[2].replace("...", r" \cdots ")
            gaps = ", where the dots stand for any gap" if parts[4] else ""
            return f"Here {in_math(name)} counts the {parts[1]} ${factor}$ with ${parts[3]}${gaps}."
    for plain, sign in _RELATIONS_IN_WORDS.items():
        meaning = meaning.replace(plain, sign)
    return f"Here {in_math(name)} is {latex_text(meaning)}."
