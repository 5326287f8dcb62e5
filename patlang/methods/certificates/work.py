"""The meter of one search, for a certificate or for a proof in words."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from patlang.support.limits import Limits
from patlang.support.meter import Meter

# So many steps of a search cost as much as one unit of the limit `proof`.
_STEPS_PER_UNIT = 10

_METER: ContextVar[Meter] = ContextVar("meter")


@contextmanager
def metered(limits: Limits) -> Iterator[Meter]:
    """Charges all that is spent inside to the limit `proof`."""
    meter = Meter(limits, "proof", "the proof is too large to write out", _STEPS_PER_UNIT)
    token = _METER.set(meter)
    try:
        yield meter
    finally:
        _METER.reset(token)


def spend(steps: int) -> None:
    _METER.get().spend(steps)
