"""Maps that replace words by words, from left to right."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from patlang.objects.maps.map import Map, RewritingSystem, TransducerMove
from patlang.objects.reading.spellings import Object, spell
from patlang.support.errors import PatlangError

# An image may be so many times as long as its path before it counts against the limit.
_FREE_GROWTH = 10


class Replacement(NamedTuple):
    """The steps `old`, of which there is at least one, become the steps `new`."""

    old: str
    new: str


@dataclass(frozen=True, eq=False)
class ReplaceMap(Map):
    """A map that cuts a path into words from the left, and replaces each word.

    At each place, the first replacement that fits is taken. So `UD -> F, U -> U, D -> D` sends
    UUDD to UFD.
    """

    replacements: tuple[Replacement, ...] = field(repr=False)

    def image(self, argument: Object, k: int | None) -> Object:
        path = str(argument)
        pieces = self._piece_pattern.findall(path)
        if pieces and pieces[-1] not in self._new_by_old:
            raise self._uncovered_error(path, pieces[-1])
        new_pieces = list(map(self._new_by_old.__getitem__, pieces))
        excess = sum(map(len, new_pieces)) - _FREE_GROWTH * len(path)
        self.source.limits.require("cells", excess, f"an image under {self.name} is too long")
        return "".join(new_pieces)

    def inverse(self, inverses: dict[Map, Map]) -> Map:
        if not all(replacement.new for replacement in self.replacements):
            raise PatlangError("a replacement drops steps")
        backwards = [Replacement(new, old) for old, new in self.replacements]
        backwards.sort(key=lambda replacement: -len(replacement.old))
        name = f"the inverse of {self.name}"
        inverse = ReplaceMap(name, self.target, self.source, tuple(backwards))
        return inverses.setdefault(self, inverse)

    def rewriting_system(self) -> RewritingSystem:
        assert self.source.base.lattice
        return RewritingSystem(self.source.base.lattice, (), self._transduce)

    def _transduce(self, held: str, step: str | None) -> TransducerMove | None:
        """The map as a `Transducer`.

        Steps are held back as long as an earlier replacement than any that fits may yet fit.
        """
        if step:
            held += step
        output = ""
        while held:
            for old, new in self.replacements:
                if held.startswith(old):
                    held = held[len(old) :]
                    output += new
                    break
                if step and old.startswith(held):
                    return TransducerMove(held, output)
            else:
                return None
        return TransducerMove("", output)

    def _uncovered_error(self, path: str, rest: str) -> PatlangError:
        """The error for a path that ends with `rest`, at whose start no replacement fits."""
        cause = (
            f"no replacement of {self.name} covers {spell(path, True)}: none fits at step "
            f"{len(path) - len(rest) + 1:,}, where it goes on {spell(rest, True)}"
        )
        fix = f"add one, such as {rest[0]} -> ..., after the others"
        return PatlangError(cause, fix, self.span)

    @cached_property
    def _new_by_old(self) -> dict[str, str]:
        """What each word becomes. Of two replacements of one word, the first counts."""
        return dict(reversed(self.replacements))

    @cached_property
    def _piece_pattern(self) -> re.Pattern[str]:
        """The expression that cuts a path into words. Where none fits, it takes the rest."""
        return re.compile("|".join([*(re.escape(old) for old, _ in self.replacements), ".+"]))
