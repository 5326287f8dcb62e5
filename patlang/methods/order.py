"""For each question, the methods in the order in which they are tried.

A method returns the answer; or None, if the question is not of its kind or it has found nothing; or
it raises `NotApplicableError` or `LimitError` to say why it cannot answer. The last of each list is
the one to fall back on. It is also given the latest of those errors, to quote. `--exhaustive` goes
straight to it.

Methods are listed by name, and imported when first tried. So one may ask another question in its
turn, as a verdict asks for a table, and a command loads only what it uses.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from patlang.methods.enumeration.options import EXHAUSTIVE
from patlang.methods.enumeration.workers import Workers
from patlang.support.errors import GiveUpError, NotApplicableError, PatlangError

ORDER = {
    # These are given a measure, what is wanted of it, and the workers.
    "table": (
        "series.tabulate.by_recurrence",
        "series.tabulate.by_transfer",
        "series.tabulate.by_expansion",
        "series.tabulate.by_untying",
        "series.tabulate.by_any_recurrence",
        "series.tabulate.by_listing",
    ),
    "classes": ("enumeration.classes.by_listing",),
    "generating function": (
        "series.generating.derived",
        "series.generating.guessed",
    ),
    # These are given a claim, its body and the workers, and are named by the body's class.
    "Identity": (
        "verdicts.identities.by_counters",
        "verdicts.identities.search_together",
    ),
    "Correspondence": (
        "verdicts.bijections.by_rules",
        "verdicts.bijections.by_counting",
        "verdicts.correspondences.by_inclusion",
        "verdicts.correspondences.by_search",
    ),
    "Agreement": (
        "verdicts.agreements.by_grammars",
        "verdicts.agreements.by_search",
    ),
    "Equidistribution": (
        "numbers.distributions.at_a_glance",
        "numbers.distributions.by_equation",
        "numbers.distributions.on_tables",
    ),
    "FormulaClaim": (
        "numbers.counts.at_a_glance",
        "numbers.counts.at_the_edges",
        "numbers.counts.by_induction",
        "numbers.counts.on_a_table",
    ),
    "RecurrenceClaim": (
        "numbers.recurrences.at_a_glance",
        "numbers.recurrences.by_reduction",
        "numbers.recurrences.on_a_table",
    ),
    "TermsClaim": ("numbers.terms.on_a_table",),
    "SeriesClaim": (
        "numbers.functions.by_equation",
        "numbers.functions.on_first_terms",
    ),
}


def answer(question: str, *given: Any, workers: Workers) -> Any:
    found = exactly(question, *given, workers=workers)
    if isinstance(found, PatlangError):
        return fallback(question)(*given, workers, found)
    return found


def exactly(question: str, *given: Any, workers: Workers) -> Any:
    """The answer of the first method that has one, or else the error that says why none has."""
    if workers.options.exhaustive:
        return NotApplicableError(EXHAUSTIVE)
    why: PatlangError = NotApplicableError("there is no method for a claim of this kind")
    for name in ORDER[question][:-1]:
        try:
            if (found := method(name)(*given, workers)) is not None:
                return found
        except GiveUpError as error:
            why = error
    return why


def fallback(question: str) -> Callable[..., Any]:
    return method(ORDER[question][-1])


def method(name: str) -> Callable[..., Any]:
    module, _, function = name.rpartition(".")
    found: Callable[..., Any] = getattr(import_module(f"patlang.methods.{module}"), function)
    return found
