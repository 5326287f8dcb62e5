"""How far to search, and with what."""

from __future__ import annotations

from dataclasses import dataclass

from patlang.support.errors import PatlangError

# The reason that is given for trying no exact method.
EXHAUSTIVE = "exhaustive search was asked for"


@dataclass(frozen=True)
class Options:
    """The user's choices for a search."""

    # The largest n and k. Where one is None, the family's usual bound applies.
    up_to: int | None = None
    k: int | None = None
    # Whether to list the objects even where an exact method applies.
    exhaustive: bool = False
    # The number of processes, and the address of a Dask scheduler to use in their place.
    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        require_integer("up_to", self.up_to, 0)
        require_integer("k", self.k, 1)
        require_integer("jobs", self.jobs, 1)


def require_integer(name: str, argument: object, least: int) -> None:
    """Refuse an argument that is neither None nor an integer of at least `least`."""
    if argument is not None and not (isinstance(argument, int) and argument >= least):
        raise PatlangError(f"{name} must be an integer, at least {least}")
