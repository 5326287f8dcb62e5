"""The explanation of a statistic: its terms in words, an example of each, and its automaton."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from textwrap import indent

from patlang.methods.explain.automaton import describe_automaton, without_unused_left_step
from patlang.methods.proofs.well_defined import least_object
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.families.paths import Paths
from patlang.objects.reading.spellings import Object, spell
from patlang.objects.statistics.statistic import ONE, LinearStatistic
from patlang.objects.statistics.term import PatternTerm, Term
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import panel_of
from patlang.support.errors import GiveUpError

# The terms after so many go without examples.
_MOST_ILLUSTRATED = 8


def explain_statistic(statistic: LinearStatistic, family: Family) -> str:
    """The text that `explain` prints for a statistic on a family."""
    heading = str(statistic)
    expanded = str(LinearStatistic(statistic.flat, statistic.on_words))
    if expanded != heading:
        heading += f" = {expanded}"
    paragraphs = [f"{heading}, on {family}"]
    for place, (_, term) in enumerate(statistic.flat):
        paragraphs.append(f"{term}: {term.in_words()}.")
        most_patterns = max(0, _MOST_ILLUSTRATED - place)
        for pattern in list(term.patterns())[:most_patterns]:
            examples = _examples(pattern, term, without_unused_left_step(statistic, family))
            paragraphs += [indent(example, "    ") for example in examples]
    paragraphs.append(describe_automaton(statistic, family))
    return "\n\n".join(paragraphs)


def _examples(pattern: PatternTerm, term: Term, family: Family) -> list[str]:
    """Paragraphs on a smallest object with a pattern of the term, and on one with it twice."""
    paragraphs: dict[Object, str] = {}
    for occurrences in (1, 2):
        try:
            example = _smallest_with(pattern, occurrences, family)
        except GiveUpError:
            example = pattern.example
            if example is None or family.why_not_member(example, None):
                break
        if example is None:
            if not paragraphs:
                return [f"It occurs in no object of {family}."]
            break
        paragraphs[example] = _describe_example(example, pattern, term, family)
    return list(paragraphs.values())


def _describe_example(example: Object, pattern: Term, term: Term, family: Family) -> str:
    """How often the pattern occurs in the object, with a drawing if that fits the terminal."""
    count = family.plan(((1, pattern),)).value_on(example, 0, None)
    picture = Picture((panel_of(example, family, [pattern]),))
    ending = f":\n{picture}" if picture.fits_terminal else "."
    subject = " it" if term == pattern else f", the pattern {pattern}"
    times = "times" if count > 1 else "time"
    text = f"In {spell(example, True)}{subject} occurs {count} {times}"
    if term != pattern and not family.has_k:
        n = family.size(example)
        term_value = family.plan(((1, term),)).value_on(example, n, family.alphabet(n, None))
        text += f", and the value is {term_value}"
    return text + ending


def _smallest_with(pattern: Term, occurrences: int, family: Family) -> Object | None:
    """A smallest object with at least so many occurrences, 1 or 2. None if there is none."""
    if occurrences == 1:
        has_enough = Condition(((1, pattern),), "!=")
    else:
        has_enough = Condition(((1, pattern), (-1, ONE)), ">")
    paths = family.base.lattice
    if paths and paths.floor is None and paths.end is None:
        # A path that stays above the axis and returns to it makes the better example.
        excursions = replace(family, base=Paths(paths.steps, paths.shares))
        with suppress(GiveUpError):
            if excursion := _smallest_with(pattern, occurrences, excursions):
                return excursion
    return least_object(family.restricted(has_enough))
