"""How a proof is rejected: by a condition that fails, or by asking for too much work."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import local

# The units of work that one proof may take. A unit is about a microsecond or two.
WORK = 5_000_000

_budget = local()


class RejectedError(Exception):
    """The claim is not confirmed. It may still be true."""


def require(condition: object, otherwise: str) -> None:
    """Rejects the proof unless the condition holds.

    This is for conditions without which the checker could go on, to a wrong end. Where it could not
    go on at all, it raises `RejectedError` itself.
    """
    if not condition:
        raise RejectedError(otherwise)


@contextmanager
def limited_work() -> Iterator[None]:
    """Allows `WORK` units to the code inside."""
    _budget.left = WORK
    yield


def spend(units: int) -> None:
    """Counts work that is about to be done, so that no file can keep the checker busy for ever."""
    _budget.left -= units
    if _budget.left < 0:
        raise RejectedError("it needs more work than the checker allows")
