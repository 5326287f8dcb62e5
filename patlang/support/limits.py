"""Bounds on work, so that a hopeless request is refused quickly."""

from __future__ import annotations

from dataclasses import dataclass, fields

from patlang.support.digits import as_int
from patlang.support.errors import LimitError, PatlangError, Span
from patlang.support.meter import tick

# No machine does more of anything than this.
_MOST_ADVISED = 10**18


@dataclass(frozen=True)
class Limits:
    """The bounds on the work of one request.

    Each is far above ordinary use; `docs/internals/limits.md` says what each one counts.
    """

    nesting: int = 100
    repetition: int = 2_000
    states: int = 20_000
    proof: int = 400_000
    objects: int = 100_000_000
    cells: int = 30_000_000
    algebra: int = 200_000

    def __post_init__(self) -> None:
        for field in fields(self):
            limit = as_int(getattr(self, field.name))
            object.__setattr__(self, field.name, limit)
            if not isinstance(limit, int) or limit < 1:
                raise PatlangError(f"the limit {field.name} must be a positive integer")

    def require(self, name: str, amount: int, what: str, span: Span | None = None) -> None:
        """Refuse if a size passes the limit `name`. `what` says what is too large.

        Work that is counted as it goes is charged to a `Meter` instead.
        """
        tick()
        if amount > getattr(self, name):
            raise self.exceeded(name, what, span, amount)

    def exceeded(
        self, name: str, what: str, span: Span | None = None, needed: int = 0
    ) -> LimitError:
        """The error for passing the limit `name`.

        It advises ten times the limit, or as many times ten as are known to be `needed`.
        """
        limit = getattr(self, name)
        advised = 10 * limit
        while advised < min(needed, _MOST_ADVISED):
            advised *= 10
        if advised >= needed:
            fix = f"ask for less, or raise the limit: --limit {name}={advised}"
        else:
            fix = f"ask for much less: even --limit {name}={advised} is too low for this"
        return LimitError(f"{what} (the limit '{name}' is {limit:,})", fix, span)
