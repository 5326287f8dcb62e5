"""The automata that only some kinds of term have, beside the counter of `Term.counter`.

Each capability is a class of one method, which a kind of term may inherit. An engine asks through
the function of the same name, which also says what happens for a term without it.

| function               | what it gives                          | who needs it                |
|------------------------|----------------------------------------|-----------------------------|
| `presence_counter`     | whether the term is 0                  | `avoiding` in a family      |
| `clipped_counter`      | the term, within a range               | `where` in a family         |
| `occurrence_automaton` | one run for each occurrence            | proofs by linear spans      |
| `counted_markings`     | the automaton of its marked paths      | generating functions        |
| `transfer_counter`     | a counter with no stack, perhaps lazy  | tables by transfer          |
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

from patlang.objects.patterns.counter import Counter
from patlang.objects.patterns.marked_automaton import MarkedAutomaton
from patlang.objects.statistics.term import Setting, Term
from patlang.support.errors import NotApplicableError

if TYPE_CHECKING:
    from patlang.objects.statistics.letter_machines import PatternRuns
    from patlang.objects.statistics.pushdown import OccurrenceAutomaton


class HasPresenceCounter(ABC):
    """A term that is never negative, and whose zeros are easier to recognise than its values."""

    @abstractmethod
    def presence_counter(self, setting: Setting) -> Counter:
        """A counter that is 0 where the term is 0, and positive elsewhere."""


def presence_counter(term: Term, setting: Setting) -> Counter | None:
    """A counter that is 0 where the term is 0, and positive elsewhere; or None."""
    if capped := _capped_by_letters(term, setting, 1):
        return capped
    if isinstance(term, HasPresenceCounter):
        return term.presence_counter(setting)
    return None


def _capped_by_letters(term: Term, setting: Setting, cap: int) -> Counter | None:
    """The counter of the lesser of the term and `cap`, if a code that spells letters has one."""
    reader = setting.letter_reader
    return reader.capped_counter(term, cap, setting.limits) if reader else None


class HasClippedCounter(ABC):
    """A term whose values in a bounded range may have a counter, even if the term has none."""

    @abstractmethod
    def clipped_counter(self, setting: Setting, low: int, high: int) -> Counter:
        """A counter that agrees with it from `low` to `high`, and stays on its side of them."""


def clipped_counter(term: Term, setting: Setting, low: int, high: int) -> Counter:
    """A counter that agrees with the term from `low` to `high`; by default, its exact counter."""
    if capped := _capped_by_letters(term, setting, max(1, high)):
        return capped
    if isinstance(term, HasClippedCounter):
        return term.clipped_counter(setting, low, high)
    return term.counter(setting)


class HasOccurrenceAutomaton(ABC):
    """A term that may be a sum, over the occurrences of a pattern, of a number for each."""

    @abstractmethod
    def occurrence_automaton(self, setting: Setting) -> OccurrenceAutomaton:
        """The automaton with one run for each occurrence, whose weight is that number."""


def occurrence_automaton(term: Term, setting: Setting) -> OccurrenceAutomaton | PatternRuns:
    """The automaton with one run for each occurrence. Raises a `GiveUpError` if there is none."""
    if setting.letter_reader and (runs := setting.letter_reader.occurrence_automaton(term)):
        return runs
    if isinstance(term, HasOccurrenceAutomaton):
        return term.occurrence_automaton(setting)
    term.counter(setting)  # If this fails too, its reason tells the user more.
    raise NotApplicableError(f"{term} is not a sum over occurrences")


class CountedMarkings(NamedTuple):
    """A term as the number of markings that an automaton accepts."""

    automaton: MarkedAutomaton
    # Whether each marking counts as many times as it has steps between its marks.
    by_length: bool


class HasCountedMarkings(ABC):
    """A term that may count the markings that a finite automaton accepts."""

    @abstractmethod
    def counted_markings(self, setting: Setting) -> CountedMarkings | None:
        """Those markings, or None if this term is not such a count."""


def counted_markings(term: Term, setting: Setting) -> CountedMarkings | None:
    """The markings that the term counts, or None if it is not such a count."""
    if isinstance(term, HasCountedMarkings):
        return term.counted_markings(setting)
    return None


class HasTransferCounter(ABC):
    """A term that can be counted with no stack, if a state may hold a number such as the height."""

    @abstractmethod
    def transfer_counter(self, setting: Setting) -> Counter:
        """A counter that may be lazy, but has no stack."""


def transfer_counter(term: Term, setting: Setting) -> Counter:
    """A counter that may be lazy, but has no stack; by default, the term's exact counter."""
    if isinstance(term, HasTransferCounter):
        return term.transfer_counter(setting)
    return term.counter(setting)
