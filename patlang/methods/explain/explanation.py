"""The explanation of a statistic: its terms in words, an example of each, and its automaton."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from textwrap import indent

from patlang.methods.explain.automaton import description, narrowed
from patlang.methods.proofs.well_defined import least_object
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.families.paths import Paths
from patlang.objects.reading.typed import Object, spell
from patlang.objects.statistics.statistic import ONE, Linear
from patlang.objects.statistics.term import Term
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import panel
from patlang.support.errors import GiveUpError

# The terms after these go without examples.
_ILLUSTRATED = 8


def explanation(statistic: Linear, family: Family) -> str:
    expanded = Linear(statistic.flat, statistic.on_words)
    head = f"{statistic}" + f" = {expanded}" * (str(expanded) != str(statistic))
    parts = [f"{head}, on {family}"]
    for place, (_, basic) in enumerate(statistic.flat):
        parts.append(f"{basic}: {basic.in_words()}.")
        for pattern in [*basic.patterns()][: _ILLUSTRATED - place if place < _ILLUSTRATED else 0]:
            examples = _examples(pattern, basic, narrowed(statistic, family))
            parts += [indent(own, "    ") for own in examples]
    return "\n\n".join([*parts, description(statistic, family)])


def _examples(pattern: Term, term: Term, family: Family) -> list[str]:
    """A smallest object with a pattern of the term, and one with it more than once."""
    shown: dict[Object, str] = {}
    for least in (1, 2):
        try:
            item = _smallest(pattern, least, family)
        except GiveUpError:
            item = pattern.example
            if item is None or family.defect(item, None):
                break
        if item is None:
            return list(shown.values()) or [f"It occurs in no object of {family}."]
        count = family.plan(((1, pattern),)).one(item, 0, None)
        picture = Picture((panel(item, family, [pattern]),))
        drawing = f":\n{picture}" if picture.fits_terminal else "."
        what = " it" if term == pattern else f", the pattern {pattern}"
        text = f"In {spell(item, True)}{what} occurs {count} time{'s' * (count > 1)}"
        if term != pattern and not family.has_k:
            n, plan = family.size(item), family.plan(((1, term),))
            text += f", and the value is {plan.one(item, n, family.alphabet(n, None))}"
        shown[item] = text + drawing
    return list(shown.values())


def _smallest(pattern: Term, least: int, family: Family) -> Object | None:
    """An object with at least so many occurrences."""
    enough = (
        Condition(((1, pattern),), "!=")
        if least == 1
        else Condition(((1, pattern), (-1, ONE)), ">")
    )
    if (base := family.base.lattice) and (base.floor, base.end) == (None, None):
        # A path that stays above the axis and returns to it makes the better example.
        arched = replace(family, base=Paths(base.steps, base.shares))
        with suppress(GiveUpError):
            if found := _smallest(pattern, least, arched):
                return found
    return least_object(family.restricted(enough))
