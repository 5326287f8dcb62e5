"""Trying the methods for a question in order, until one of them answers.

A method is a function of the question and the workers. It returns the answer; or None, if the
question is not of its kind or it has found nothing; or it raises `GiveUpError` to say why it cannot
answer. When no method answers, the caller falls back on listing, guessing or testing, and quotes
that reason. `--exhaustive` goes straight to the fallback.

Each list stands beside its methods, and may depend only on those above it here:

- tables: `series/tabulate.py`;
- generating functions: `series/generating.py`;
- claims: one list for each kind of claim, chosen by `verdicts/dispatch.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar, TypeVarTuple

from patlang.methods.enumeration.options import EXHAUSTIVE
from patlang.methods.enumeration.workers import Workers
from patlang.support.errors import GiveUpError, NotApplicableError

Question = TypeVarTuple("Question")
Answer = TypeVar("Answer")


def first_answer(
    methods: Iterable[Callable[[*Question, Workers], Answer | None]],
    question: tuple[*Question],
    workers: Workers,
) -> Answer | GiveUpError:
    """The answer of the first method that has one, or else the last reason that any gave."""
    if workers.options.exhaustive:
        return NotApplicableError(EXHAUSTIVE)
    why: GiveUpError = NotApplicableError("there is no method for a claim of this kind")
    for method in methods:
        try:
            answer = method(*question, workers)
        except GiveUpError as error:
            why = error
            continue
        if answer is not None:
            return answer
    return why
