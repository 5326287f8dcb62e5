"""How far to search, and with what."""

from __future__ import annotations

from dataclasses import dataclass

from patlang.support.errors import PatlangError

EXHAUSTIVE = "exhaustive search was asked for"


@dataclass(frozen=True)
class Options:
    """Where `up_to` or `k` is None, the family's own bound applies."""

    up_to: int | None = None
    k: int | None = None
    exhaustive: bool = False
    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        require_integer("up_to", self.up_to, 0)
        require_integer("k", self.k, 1)
        require_integer("jobs", self.jobs, 1)


def require_integer(name: str, value: object, least: int) -> None:
    """None is let through."""
    if value is not None and not (isinstance(value, int) and value >= least):
        raise PatlangError(f"{name} must be an integer, at least {least}")
