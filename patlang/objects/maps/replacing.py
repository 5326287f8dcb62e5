"""Maps that replace words by words, from left to right."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from patlang.objects.maps.map import Map, Scheme
from patlang.objects.reading.typed import Object, spell
from patlang.support.errors import PatlangError

# An image may be so many times as long as its path before it counts against the limit.
_FREE_GROWTH = 10


class Replacement(NamedTuple):
    old: str
    new: str


@dataclass(frozen=True, eq=False)
class ReplaceMap(Map):
    """At each place, the first replacement that fits is taken. No `old` is empty."""

    replacements: tuple[Replacement, ...] = field(repr=False)

    def image(self, item: Object, k: int | None) -> Object:
        path = str(item)
        pieces = self._cutter.findall(path)
        if pieces and (stuck := pieces[-1]) not in self._new:
            cause = (
                f"no replacement of {self.name} covers {spell(path, True)}: none fits at step "
                f"{len(path) - len(stuck) + 1:,}, where it goes on {spell(stuck, True)}"
            )
            fix = f"add one, such as {stuck[0]} -> ..., after the others"
            raise PatlangError(cause, fix, self.span)
        written = list(map(self._new.__getitem__, pieces))
        what = f"an image under {self.name} is too long"
        self.source.limits.require("cells", sum(map(len, written)) - _FREE_GROWTH * len(path), what)
        return "".join(written)

    def inverse(self, made: dict[Map, Map]) -> Map:
        if not all(new for _, new in self.replacements):
            raise PatlangError("a replacement drops steps")
        back = [Replacement(new, old) for old, new in self.replacements]
        back.sort(key=lambda own: -len(own.old))
        name = f"the inverse of {self.name}"
        return made.setdefault(self, ReplaceMap(name, self.target, self.source, tuple(back)))

    def scheme(self) -> Scheme:
        assert self.source.base.lattice
        return Scheme(self.source.base.lattice, (), self._transduce)

    def _transduce(self, held: str, step: str | None) -> tuple[str, str] | None:
        """Steps are held back as long as an earlier replacement than any that fits may yet fit."""
        held, written = held + (step or ""), ""
        while held:
            for old, new in self.replacements:
                if held.startswith(old):
                    held, written = held[len(old) :], written + new
                    break
                if step and old.startswith(held):
                    return held, written
            else:
                return None
        return "", written

    @cached_property
    def _new(self) -> dict[str, str]:
        return dict(reversed(self.replacements))

    @cached_property
    def _cutter(self) -> re.Pattern[str]:
        """Where nothing fits, it takes all that is left."""
        return re.compile("|".join([*(re.escape(old) for old, _ in self.replacements), ".+"]))
