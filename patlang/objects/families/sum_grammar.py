"""Grammars that build permutations by direct and skew sums, and spell their paths on the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from patlang.objects.families.kind import Code

# The permutation of one letter.
POINT = "1"
# In a direct sum the right block lies above the left one, and in a skew sum below it.
DIRECT = "+"
SKEW = "-"


class SumRule(NamedTuple):
    """One way to build a permutation from smaller ones, and its path from their paths.

    A number stands for the child at that index. The permutation is an expression in postfix, which
    is empty for the empty permutation. So (A + 1) - B, with the path U A D B, is

        SumRule(path=("U", 0, "D", 1), permutation=(0, POINT, DIRECT, 1, SKEW), children=(0, 0))
    """

    path: tuple[str | int, ...]
    permutation: tuple[str | int, ...]
    # The nonterminal of each child.
    children: tuple[int, ...] = ()


# The rules of each nonterminal, of which 0 is the start. Each permutation has just one derivation.
SumGrammar = tuple[tuple[SumRule, ...], ...]


@dataclass(frozen=True)
class SumCode(Code):
    """The code of a class of permutations that is built by sums.

    Its grammar spells just the lattice paths of the code. Its counters may be `BlockCounter`s, and
    the grammar is then refined by what those need to know of a block.
    """

    sums: SumGrammar = field(kw_only=True)
