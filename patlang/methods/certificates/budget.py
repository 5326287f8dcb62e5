"""The bound on the work of finding tables."""

import threading

from patlang.recheck import RejectedError as RejectedError

WORK = 3_000_000
budget = threading.local()


def require(fact: object, otherwise: str) -> None:
    if not fact:
        raise RejectedError(otherwise)


def spend(work: int) -> None:
    budget.left -= work
    require(budget.left >= 0, "it needs more work than the checker allows")
