"""The warning for `U(UU)+` and `(DD)+@0`, which people write for a run of odd or even length.

A run of UU is maximal when no further UU fits beside it, so a single U may be left over.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.ties import is_regular
from patlang.support.errors import LimitError, Span, shorten, warn

Occurs = Callable[[p.Pattern], bool]
_Items = tuple[p.Pattern, ...]


@dataclass(frozen=True)
class _Stretch:
    """A `run` of a power of `unit`, with the further copies of the unit that stand beside it."""

    before: _Items
    run: p.Repeat
    after: _Items
    unit: p.Pattern

    @property
    def typed(self) -> p.Pattern:
        return p.concatenate(*self.before, self.run, *self.after)

    @property
    def power(self) -> int:
        return len(_written_out(self.run.body)) // len(_written_out(self.unit))

    def length(self, copies: int) -> int:
        """In units, when the run has so many copies."""
        beside = len(_written_out(*self.before, *self.after)) // len(_written_out(self.unit))
        return beside + copies * self.power

    def as_read(self) -> p.Pattern:
        """With the meaning of a maximal run spelt out."""
        plain = _guarded(replace(self.run, maximal=False), self.run.body)
        return p.concatenate(*self.before, plain, *self.after)

    def guarded(self) -> p.Pattern:
        """With no unit left over."""
        return _guarded(self.typed, self.unit)

    def direct(self) -> p.Pattern:
        """As a run of the unit, if one says it, though perhaps with other short lengths."""
        run, least = self.run, self.length(self.run.low)
        if run.high is None:
            return p.with_residue(self.unit, least, self.power * run.period)
        return p.Repeat(self.unit, least, least, True) if run.low == run.high else self.guarded()

    @property
    def direct_is_exact(self) -> bool:
        direct = self.direct()
        return not isinstance(direct, p.Repeat) or direct.low == self.length(self.run.low)


def note_runs_of_powers(pattern: p.Pattern, occurs: Occurs, span: Span) -> None:
    """Warn if a run in the pattern may have a unit left over, and could also have none."""
    found: list[_Stretch] = []

    def respelt(spelling: Callable[[_Stretch], p.Pattern]) -> p.Pattern:
        def change(stretch: _Stretch) -> p.Pattern:
            found.append(stretch)
            return spelling(stretch)

        return _with_stretches(pattern, change, occurs)

    # A pattern that is within the limits is not refused for the sake of a warning.
    with suppress(LimitError):
        direct = respelt(_Stretch.direct)
        if not found:
            return
        first, guarded = found[0], respelt(_Stretch.guarded)
        spellings = []
        if occurs(direct):
            spellings.append(f"{shorten(str(direct))} for a whole run of {first.unit}")
        if not all(own.direct_is_exact for own in found) and occurs(guarded):
            spellings.append(f"{shorten(str(guarded))} for one that keeps the least length")
        if spellings:
            cause = f"{shorten(str(first.run))} is read as a run of {shorten(str(first.run.body))}"
            cause += f", which may have another {shorten(str(first.unit))} beside it"
            as_read = shorten(str(respelt(_Stretch.as_read)))
            warn(f"{cause}: write {', '.join(spellings)}, or {as_read} for this reading", span)


def _with_stretches(
    pattern: p.Pattern, change: Callable[[_Stretch], p.Pattern], occurs: Occurs
) -> p.Pattern:
    """With each doubtful stretch changed, at any depth."""
    rest = list(pattern.items) if isinstance(pattern, p.Concatenation) else [pattern]
    done: list[p.Pattern] = []
    while rest:
        item = rest.pop(0)
        if stretch := _stretch(done, item, rest):
            left, right = done[: len(done) - len(stretch.before)], rest[len(stretch.after) :]
            if _is_doubtful(left, stretch, right, occurs):
                done, rest = [*left, change(stretch)], right
                continue
        done.append(item.rebuilt(lambda part: _with_stretches(part, change, occurs)))
    return p.concatenate(*done)


def _is_doubtful(
    left: Sequence[p.Pattern], stretch: _Stretch, right: Sequence[p.Pattern], occurs: Occurs
) -> bool:
    """Whether the neighbours leave it open if a unit is left over. In `D(UU)+D` they do not."""
    behind, ahead = (p.Look(stretch.unit, side, False) for side in (True, False))
    loose = p.Either((p.concatenate(behind, stretch.typed), p.concatenate(stretch.typed, ahead)))
    return all(occurs(p.concatenate(*left, own, *right)) for own in (loose, stretch.guarded()))


def _stretch(
    left: Sequence[p.Pattern], run: p.Pattern, right: Sequence[p.Pattern]
) -> _Stretch | None:
    """None unless `run` is a maximal run of a power."""
    if not (isinstance(run, p.Repeat) and run.maximal and run.high != 0 and is_regular(run)):
        return None
    body = _written_out(run.body)
    units = (body[:length] for length in range(1, len(body) // 2 + 1) if len(body) % length == 0)
    if not (unit := next((own for own in units if _is_power(body, own)), None)):
        return None

    def copies(neighbours: Sequence[p.Pattern], direction: int) -> _Items:
        """The most of these, counted from the run outwards, that make whole units."""
        most = len(_written_out(run.body))
        nearest = (tuple(neighbours[::direction][:n][::direction]) for n in range(most, 0, -1))
        return next((own for own in nearest if _is_power(_written_out(*own), unit)), ())

    return _Stretch(copies(left, -1), run, copies(right, 1), p.concatenate(*unit))


def _written_out(*patterns: p.Pattern) -> _Items:
    """Their items in a row, with U^2 as UU."""
    items: list[p.Pattern] = []
    for pattern in patterns:
        match pattern:
            case p.Concatenation(parts):
                items += _written_out(*parts)
            case p.Repeat(body, low, high, maximal=False) if low == high:
                items += _written_out(body) * low
            case _:
                items.append(pattern)
    return tuple(items)


def _is_power(items: _Items, unit: _Items) -> bool:
    return items == unit * (len(items) // len(unit))


def _guarded(pattern: p.Pattern, neighbour: p.Pattern) -> p.Pattern:
    return p.concatenate(p.Look(neighbour, True, True), pattern, p.Look(neighbour, False, True))
