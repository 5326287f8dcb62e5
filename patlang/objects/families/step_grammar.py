"""A context-free grammar whose words are paths: what a code carries if a lattice will not do."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

# The right side of a production: steps by their names, and nonterminals by their numbers.
RightSide = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class StepGrammar:
    """A context-free grammar that spells paths. Nonterminal 0 is the start.

    `productions[i]` lists the right sides of nonterminal i. The Dyck paths, S -> 1 | U S D S, are

        StepGrammar((((), ("U", 0, "D", 0)),))

    Whoever makes one vouches that it is unambiguous, which no algorithm can test, and that it
    has finitely many paths of each size. Every count rests on that.
    """

    productions: tuple[tuple[RightSide, ...], ...]

    def __post_init__(self) -> None:
        for symbol in self._symbols:
            if isinstance(symbol, int) and not 0 <= symbol < len(self.productions):
                raise ValueError(f"the grammar uses the nonterminal {symbol}, which it lacks")

    @property
    def step_names(self) -> set[str]:
        """The names of the steps that it uses."""
        return {symbol for symbol in self._symbols if isinstance(symbol, str)}

    @cached_property
    def _symbols(self) -> set[str | int]:
        return set().union(*(side for sides in self.productions for side in sides))
