"""A family in the words of a paper or a proof, as "Motzkin paths that avoid UU"."""

from __future__ import annotations

from collections.abc import Sequence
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
from patlang.objects.families.kind import Kind
from patlang.objects.families.listed import ListedKind
from patlang.objects.families.long_steps import LongSteps
from patlang.objects.families.paths import Paths
from patlang.objects.patterns.alphabet import RESET, Step
from patlang.output.condition_words import condition_clauses, condition_explanations
from patlang.output.prose import Prose, english_list, formula, join, prose
from patlang.output.typeset_claims import latex_claim


class _KindInWords(NamedTuple):
    """What some objects are called, the sentences that define them, and what their size is."""

    plural: Prose
    definition: Prose = Prose()
    size: Prose = prose("its length")
    # For a text that has no room for the definition: what follows the plural, and then "that".
    details: Prose = Prose()
    clauses: tuple[Prose, ...] = ()


def _math(text: str) -> Prose:
    """A formula of ours that is the same in plain text and in LaTeX."""
    return formula(text, text)


def _set_of_letters(letters: Sequence[int | str]) -> Prose:
    """A set of letters, among which "..." stands for those that are left out."""
    text = ", ".join(map(str, letters))
    return formula("{" + text + "}", r"\{" + text.replace("...", r"\dots") + r"\}")


_DYCK_STEPS = frozenset({Step("U", 1), Step("D", -1)})
_MOTZKIN_STEPS = _DYCK_STEPS | {Step("F", 0)}
# The paths that have a name, by their steps, their floor and their end.
_NAMED_PATHS: dict[tuple[frozenset[Step], int | None, int | None], str] = {
    (_DYCK_STEPS, 0, 0): "Dyck paths",
    (_DYCK_STEPS, None, 0): "grand Dyck paths",
    (_DYCK_STEPS, 0, None): "ballot paths",
    (_MOTZKIN_STEPS, 0, 0): "Motzkin paths",
    (_MOTZKIN_STEPS, 0, None): "Motzkin meanders",
    (_DYCK_STEPS | {Step("F", 0, 2)}, 0, 0): "Schröder paths",
}
# The names that every reader knows, with each step's share of the usual size.
_WELL_KNOWN = {"Dyck paths": {"U": 1, "D": 0}, "Motzkin paths": {"U": 1, "F": 1, "D": 1}}

_WORD = formula("w_1 ... w_n", r"w_1 \cdots w_n")
_UP_TO_K = _set_of_letters([1, "...", "k"])
_KINDS_OF_WORDS: dict[type[Kind], _KindInWords] = {
    Compositions: _KindInWords(
        prose("compositions"),
        prose("A composition is a word of positive integers."),
        prose("the sum of its letters"),
    ),
    SetPartitions: _KindInWords(
        prose("restricted growth words"),
        prose(
            "Such a word starts with 1, and each later letter is a positive integer that exceeds "
            "the largest letter before it by at most 1. These words stand for set partitions."
        ),
    ),
    InversionSequences: _KindInWords(
        prose("inversion sequences"),
        prose(
            "These are the words ", _WORD, " with ", formula("0 <= w_i < i", r"0 \le w_i < i"), "."
        ),
    ),
    AscentSequences: _KindInWords(
        prose("ascent sequences"),
        prose(
            "Such a word starts with 0, and each later letter is a nonnegative integer that "
            "exceeds the number of ascents before it by at most 1."
        ),
    ),
}
_FOR_ALL_I = prose(" for all ", _math("i"), ".")
# The built-in families that Python lists, by name.
_LISTED = {
    "words": _KindInWords(prose("words over ", _UP_TO_K)),
    "permutations": _KindInWords(
        prose("permutations"), prose("They are written in one-line notation.")
    ),
    "faro_words": _KindInWords(
        prose("faro words over ", _UP_TO_K),
        prose("A word is faro if ", formula("w_i <= w_{i+2}", r"w_i \le w_{i+2}"), _FOR_ALL_I),
    ),
    "faro_permutations": _KindInWords(
        prose("faro permutations"),
        prose("A permutation is faro if ", _math("w_i < w_{i+2}"), _FOR_ALL_I),
    ),
    "dumont": _KindInWords(
        prose("Dumont permutations of the second kind"), size=prose("half its length")
    ),
}
_CATALAN_GROWTH = formula("0 <= w_{i+1} <= w_i + 1", r"0 \le w_{i+1} \le w_i + 1")
_CATALAN_WORDS = _KindInWords(
    prose("Catalan words"),
    prose("A word ", _WORD, " is Catalan if ", _math("w_1 = 0"), " and ", _CATALAN_GROWTH, "."),
)


def family_phrase(family: Family, size: str = "") -> Prose:
    """The objects without an article, as in "Dyck paths of size n that avoid UUU".

    It leaves the steps and the like to `family_definition`.
    """
    noun = _kind_in_words(family).plural
    if size:
        noun = prose(noun, " of size ", formula(size))
    return _restricted(noun, condition_clauses(family))


def family_definition(family: Family) -> Prose:
    """The sentences that explain `family_phrase`, and say what the size of an object is."""
    kind = _kind_in_words(family)
    member = "word" if family.of_words else "path"
    size = prose(f"The size of a {member} is ", kind.size, ".")
    return join(" ", filter(None, [kind.definition, *condition_explanations(family), size]))


def family_in_words(family: Family) -> Prose:
    """`family_phrase` for a text with no `family_definition`: it gives the steps, if need be."""
    kind = _kind_in_words(family)
    clauses = [*kind.clauses, *condition_clauses(family)]
    return _restricted(prose(kind.plural, kind.details), clauses)


def size_in_words(paths: Paths) -> Prose:
    """What follows "the size of a path is", as "its number of U steps"."""
    share_of = _shares(paths)
    heads = [step for step in paths.steps if not step.is_tail]
    shares = {
        _step_symbol(step): _linear_in_j(share_of[step.name], share_of.get(step.tail, 0))
        for step in heads
    }
    counted = {symbol: share for symbol, share in shares.items() if share != "0"}
    if set(shares.values()) == {"1"}:
        return prose("its number of steps")
    if set(counted.values()) == {"1"}:
        return prose("its number of ", english_list(list(counted)), " steps")
    # A reset is not given as a vector, so the reader does not know its width.
    if all(share_of[step.name] == step.width and step.tail != RESET for step in paths.steps):
        return prose("its width")
    summands = [prose(_math(share), " for each ", symbol) for symbol, share in counted.items()]
    return prose("the sum of ", english_list(summands))


def is_well_known(family: Family) -> bool:
    """Whether it is just the Dyck paths by semilength, or the Motzkin paths by length."""
    paths = family.base.lattice
    if paths is None or family.conditions:
        return False
    return _WELL_KNOWN.get(_name_of(paths)) == _shares(paths)


def _restricted(noun: Prose, clauses: Sequence[Prose]) -> Prose:
    return prose(noun, " that ", english_list(clauses)) if clauses else noun


def _kind_in_words(family: Family) -> _KindInWords:
    """The objects before any restriction. A kind that has no description keeps its name."""
    kind = family.base
    match kind:
        case Paths():
            return _paths_in_words(kind)
        case LongSteps():
            return _paths_in_words(kind.units)
        case HeightWords():
            return _heights_in_words(kind)
        case FixedAlphabet(letters):
            is_short = len(letters) < 5
            alphabet = _set_of_letters(letters if is_short else (letters[0], "...", letters[-1]))
            return _KindInWords(prose("words over ", alphabet))
        case ListedKind(function) if function._patlang_module and function.name in _LISTED:
            return _LISTED[function.name]
        case ListedKind(function):
            plural = prose("objects listed by the function ", formula(function.name))
            return _KindInWords(plural, size=prose("the ", _math("n"), " for which it is listed"))
    if type(kind) in _KINDS_OF_WORDS:
        return _KINDS_OF_WORDS[type(kind)]
    return _KindInWords(prose("objects of ", formula(family.name)), size=_math("n"))


def _heights_in_words(kind: HeightWords) -> _KindInWords:
    paths = kind.family
    assert paths.steps is not None
    marked = paths.steps[kind.marked].name
    if is_well_known(paths) and frozenset(paths.steps) == _DYCK_STEPS and marked == "U":
        return _CATALAN_WORDS
    where = prose("at which the ", formula(marked), " steps start")
    meaning = prose("A word of heights lists, from left to right, the heights ", where)
    return _KindInWords(
        prose("words of heights"),
        prose(meaning, " in one of the ", family_phrase(paths), ". ", family_definition(paths)),
        size=prose("that of its path"),
        details=prose(" (those ", where, ", in ", family_in_words(paths), ")"),
    )


def _name_of(paths: Paths) -> str:
    return _NAMED_PATHS.get((frozenset(paths.steps), paths.floor, paths.end), "lattice paths")


def _shares(paths: Paths) -> dict[str, int]:
    """What each step adds to the size, by its name."""
    return {step.name: share for step, share in zip(paths.steps, paths.shares, strict=True)}


def _paths_in_words(paths: Paths) -> _KindInWords:
    name = _name_of(paths)
    heads = [step for step in paths.steps if not step.is_tail]
    steps = english_list([_step_in_words(step, paths.steps) for step in heads])
    clauses = [prose("start at the origin")]
    if paths.floor is not None:
        clauses.append(prose("never go below ", _level(paths.floor)))
    if paths.end is None:
        clauses.append(prose("end at any height"))
    else:
        clauses.append(prose("end at " if paths.end else "end on ", _level(paths.end)))
    definition = prose("These paths have the steps ", steps, ". They ", english_list(clauses), ".")
    kind = _KindInWords(prose(name), definition, size_in_words(paths))
    if name in _WELL_KNOWN:
        return kind
    return kind._replace(details=prose(" with the steps ", steps), clauses=tuple(clauses))


def _level(height: int) -> Prose:
    return prose("height ", _math(str(height))) if height else prose("the axis")


def _step_symbol(step: Step) -> Prose:
    """The name of a step. That of a long one has its length j as a subscript."""
    subscript = "_j" if step.is_long else ""
    return formula(step.name + subscript, latex_claim(step.name) + subscript)


def _step_in_words(step: Step, steps: Sequence[Step]) -> Prose:
    if step.tail == RESET:
        return prose(formula(step.name), " (which drops from a positive height to the axis)")
    (symbol,) = _step_symbol(step).formulas()
    if step.is_long:
        (tail,) = (each for each in steps if each.name == step.tail)
        vector = f"({_linear_in_j(step.width, tail.width)}, {_linear_in_j(step.rise, tail.rise)})"
        lengths = prose(" for all ", formula("j >= 1", r"j \ge 1"))
    else:
        vector, lengths = f"({step.width}, {step.rise})", Prose()
    return prose(formula(f"{symbol.text} = {vector}", f"{symbol.latex} = {vector}"), lengths)


def _linear_in_j(first: int, slope: int) -> str:
    """The formula that is `first` at j = 1, and has this slope."""
    if not slope:
        return str(first)
    multiple = {1: "j", -1: "-j"}.get(slope, f"{slope}j")
    return multiple if first == slope else f"{multiple}{first - slope:+}"
