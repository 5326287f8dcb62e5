"""The automata that only some kinds of statistic have."""

from __future__ import annotations

from typing import TYPE_CHECKING

from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.marked import Marked
from patlang.objects.statistics.term import Setting, Term

if TYPE_CHECKING:
    from patlang.objects.statistics.stacked import Guesser


def presence_counter(term: Term, setting: Setting) -> Counter | None:
    return term.presence(setting)


def clipped_counter(term: Term, setting: Setting, low: int, high: int) -> Counter:
    return term.clipped(setting, low, high)


def occurrence_automaton(term: Term, setting: Setting) -> Guesser:
    return term.guesser(setting)


def counted_markings(term: Term, setting: Setting) -> tuple[Marked, bool] | None:
    return term.marked(setting)


def transfer_counter(term: Term, setting: Setting) -> Counter:
    return term.tally(setting)
