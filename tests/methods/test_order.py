"""Trying methods in order."""

import patlang
from patlang.methods.enumeration.options import Options
from patlang.methods.enumeration.workers import Workers
from patlang.methods.order import first_answer
from patlang.support.errors import LimitError


def test_the_first_method_with_an_answer_gives_it():
    def gives_up(n, workers):
        raise LimitError("too large")

    def has_nothing(n, workers):
        return None

    methods = [gives_up, has_nothing, lambda n, workers: n - 1, lambda n, workers: n + 1]
    with Workers(Options()) as workers:
        assert first_answer(methods, (1,), workers) == 0
        assert first_answer(methods[:2], (1,), workers).cause == "too large"


def test_the_reason_is_that_of_the_last_method_that_gave_one():
    verdict = patlang.check("count = n! on permutations")
    assert "have no code as paths" in verdict.reason
    verdict = patlang.check("count = catalan(n) on dyck", exhaustive=True, up_to=4)
    assert verdict.reason == "exhaustive search was asked for"
