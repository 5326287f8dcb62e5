"""The warning for `U(UU)+` and `(DD)+@0`, which people write for a run of odd or even length.

A run of UU is maximal when no further UU fits beside it, so a single U may be left over.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from patlang.objects.patterns import pattern as patterns
from patlang.objects.patterns.tied_powers import is_regular
from patlang.support.errors import LimitError, Span, shorten, warn

# Whether a pattern can occur on the family.
Occurs = Callable[[patterns.Pattern], bool]
_Row = tuple[patterns.Pattern, ...]


@dataclass(frozen=True)
class _Stretch:
    """A `run` of a power of `unit`, with the further copies of the unit that stand beside it.

    In `U(UU)+` the run is `(UU)+`, the unit is U, and one more U stands `before` it.
    """

    before: _Row
    run: patterns.Repeat
    after: _Row
    unit: patterns.Pattern

    @property
    def as_typed(self) -> patterns.Pattern:
        return patterns.concatenate(*self.before, self.run, *self.after)

    @property
    def power(self) -> int:
        """The number of units in one copy of what the run repeats."""
        return len(_flatten(self.run.body)) // len(_flatten(self.unit))

    def length(self, copies: int) -> int:
        """The number of units in the stretch, when the run has so many copies."""
        beside = len(_flatten(*self.before, *self.after)) // len(_flatten(self.unit))
        return beside + copies * self.power

    def spelt_as_read(self) -> patterns.Pattern:
        """The stretch, with the meaning of a maximal run spelt out by lookarounds."""
        plain = _forbid_neighbour(replace(self.run, maximal=False), self.run.body)
        return patterns.concatenate(*self.before, plain, *self.after)

    def without_leftover(self) -> patterns.Pattern:
        """The stretch, with no further unit allowed beside it."""
        return _forbid_neighbour(self.as_typed, self.unit)

    def as_run_of_unit(self) -> patterns.Pattern:
        """The stretch as one run of the unit, such as `U{odd}`, where there is such a spelling.

        That run may allow shorter lengths too.
        """
        run = self.run
        least = self.length(run.low)
        if run.high is None:
            return patterns.repeat_with_residue(self.unit, least, self.power * run.period)
        if run.low == run.high:
            return patterns.Repeat(self.unit, least, least, maximal=True)
        return self.without_leftover()

    @property
    def run_of_unit_is_exact(self) -> bool:
        """Whether `as_run_of_unit` keeps the least length."""
        run = self.as_run_of_unit()
        return not isinstance(run, patterns.Repeat) or run.low == self.length(self.run.low)


def note_runs_of_powers(pattern: patterns.Pattern, occurs: Occurs, span: Span) -> None:
    """Warn if a run in the pattern may have a unit left over, and could also have none."""
    stretches: list[_Stretch] = []

    def respell(spelling: Callable[[_Stretch], patterns.Pattern]) -> patterns.Pattern:
        """The pattern with each doubtful stretch so spelt. Those are added to `stretches`."""

        def record_and_spell(stretch: _Stretch) -> patterns.Pattern:
            stretches.append(stretch)
            return spelling(stretch)

        return _respell_stretches(pattern, record_and_spell, occurs)

    # A pattern that is within the limits is not refused for the sake of a warning.
    with suppress(LimitError):
        whole_run = respell(_Stretch.as_run_of_unit)
        if not stretches:
            return
        first = stretches[0]
        no_leftover = respell(_Stretch.without_leftover)
        spellings = []
        if occurs(whole_run):
            spellings.append(f"{shorten(str(whole_run))} for a whole run of {first.unit}")
        if not all(stretch.run_of_unit_is_exact for stretch in stretches) and occurs(no_leftover):
            spellings.append(f"{shorten(str(no_leftover))} for one that keeps the least length")
        if spellings:
            cause = f"{shorten(str(first.run))} is read as a run of {shorten(str(first.run.body))}"
            cause += f", which may have another {shorten(str(first.unit))} beside it"
            as_read = shorten(str(respell(_Stretch.spelt_as_read)))
            warn(f"{cause}: write {', '.join(spellings)}, or {as_read} for this reading", span)


def _respell_stretches(
    pattern: patterns.Pattern, spelling: Callable[[_Stretch], patterns.Pattern], occurs: Occurs
) -> patterns.Pattern:
    """The pattern with each doubtful stretch in it, at any depth, replaced by its `spelling`."""
    rest = list(pattern.items) if isinstance(pattern, patterns.Concatenation) else [pattern]
    done: list[patterns.Pattern] = []
    while rest:
        current = rest.pop(0)
        if stretch := _stretch_around(done, current, rest):
            left = done[: len(done) - len(stretch.before)]
            right = rest[len(stretch.after) :]
            if _is_doubtful(left, stretch, right, occurs):
                done = [*left, spelling(stretch)]
                rest = right
                continue
        done.append(current.map_parts(lambda part: _respell_stretches(part, spelling, occurs)))
    return patterns.concatenate(*done)


def _is_doubtful(
    left: Sequence[patterns.Pattern],
    stretch: _Stretch,
    right: Sequence[patterns.Pattern],
    occurs: Occurs,
) -> bool:
    """Whether the neighbours leave it open if a unit is left over. In `D(UU)+D` they do not."""
    behind = patterns.Lookaround(stretch.unit, behind=True, negated=False)
    ahead = patterns.Lookaround(stretch.unit, behind=False, negated=False)
    with_leftover = patterns.Either(
        (
            patterns.concatenate(behind, stretch.as_typed),
            patterns.concatenate(stretch.as_typed, ahead),
        )
    )
    return all(
        occurs(patterns.concatenate(*left, reading, *right))
        for reading in (with_leftover, stretch.without_leftover())
    )


def _stretch_around(
    left: Sequence[patterns.Pattern], run: patterns.Pattern, right: Sequence[patterns.Pattern]
) -> _Stretch | None:
    """The stretch of `run` among its neighbours. None unless it is a maximal run of a power."""
    if not (isinstance(run, patterns.Repeat) and run.maximal and run.high != 0 and is_regular(run)):
        return None
    body = _flatten(run.body)
    unit = _shortest_unit(body)
    if unit is None:
        return None

    def longest_of_whole_units(rows: Iterable[Sequence[patterns.Pattern]]) -> _Row:
        return next((tuple(row) for row in rows if _is_power(_flatten(*row), unit)), ())

    lengths = range(len(body), 0, -1)
    before = longest_of_whole_units(left[-n:] for n in lengths)
    after = longest_of_whole_units(right[:n] for n in lengths)
    return _Stretch(before, run, after, patterns.concatenate(*unit))


def _shortest_unit(row: _Row) -> _Row | None:
    """The shortest row of which this one is two or more copies, if there is one."""
    for length in range(1, len(row) // 2 + 1):
        if len(row) % length == 0 and _is_power(row, row[:length]):
            return row[:length]
    return None


def _flatten(*pieces: patterns.Pattern) -> _Row:
    """The parts of these patterns in one row, with U^2 as UU."""
    row: list[patterns.Pattern] = []
    for pattern in pieces:
        match pattern:
            case patterns.Concatenation(parts):
                row += _flatten(*parts)
            case patterns.Repeat(body, low, high, maximal=False) if low == high:
                row += _flatten(body) * low
            case _:
                row.append(pattern)
    return tuple(row)


def _is_power(row: _Row, unit: _Row) -> bool:
    """Whether the row is made of copies of the unit."""
    return row == unit * (len(row) // len(unit))


def _forbid_neighbour(pattern: patterns.Pattern, neighbour: patterns.Pattern) -> patterns.Pattern:
    """The pattern, where `neighbour` stands neither right before it nor right after it."""
    return patterns.concatenate(
        patterns.Lookaround(neighbour, behind=True, negated=True),
        pattern,
        patterns.Lookaround(neighbour, behind=False, negated=True),
    )
