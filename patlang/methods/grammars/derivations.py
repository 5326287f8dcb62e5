"""Uniform random derivations of a grammar, by the recursive method of Nijenhuis and Wilf."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from random import Random
from typing import TypeVar

from flint import fmpz, fmpz_poly

from patlang.methods.grammars.grammar import SOURCE, Grammar, N, upwards
from patlang.support.limits import Limits
from patlang.support.meter import staged

# A convolution up to size n takes about n^2/2 products, and one cell buys two of them.
_SQUARE_PER_CELL = 4
# For each so much of size, the counts grow long enough to cost as much again.
_LONG_COUNTS = 500
Option = TypeVar("Option")


class Derivations:
    """The derivations of one size. Each choice is made in proportion to the ways to complete it."""

    def __init__(self, grammar: Grammar, size: int, limits: Limits) -> None:
        self._rows, self._size = grammar.rows, size
        rules = list(upwards(grammar.rows))
        convolutions = len({rule.children for _, rule in rules if len(rule.children) > 1})
        cells = convolutions * size**2 // _SQUARE_PER_CELL * (1 + size // _LONG_COUNTS)
        limits.require("cells", cells, f"the paths of size {size:,} are too many to rank")
        # Knowing the least size of each nonterminal, no count is asked for in terms of itself.
        self._least: dict[int, int] = {}
        before = None
        while before != self._least:
            before = dict(self._least)
            for head, rule in rules:
                own = rule.weight[N] + sum(self._least[child] for child in rule.children)
                self._least[head] = min(own, self._least.get(head, own))
        self._tables: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
        # Most nonterminals have the same counts as others, so products start out as one.
        shared = _Product()
        self._products: defaultdict[tuple[int, ...], _Product] = defaultdict(lambda: shared)
        # For each head, the children and the size of each rule.
        self._shapes = {
            head: [(rule.children, rule.weight[N]) for rule in self._rows[head]]
            for head in self._least
        }
        self._least_of = cache(lambda heads: sum(self._least[head] for head in heads))
        # In this order the recursion stays shallow.
        for n in staged("counting paths", range(size + 1)):
            for head in self._least:
                self._ways((head,), n)
        self.count = self._ways((0,), size) if rules else 0

    def path(self, random: Random) -> str:
        steps: list[str] = []
        pending: list[str | tuple[int, int]] = [(0, self._size)]
        while pending:
            if isinstance(item := pending.pop(), str):
                steps.append(item)
                continue
            head, n = item
            ways = ((own, self._ways(own.children, n - own.weight[N])) for own in self._rows[head])
            rule = _chosen(ways, self._ways((head,), n), random)
            parts, left = [], n - rule.weight[N]
            for i, child in enumerate(rule.children):
                rest = rule.children[i:]
                sizes = enumerate(self._splits(rest, left), self._least[child])
                size = _chosen(sizes, self._ways(rest, left), random) if rest[1:] else left
                parts.append((child, size))
                left -= size
            pending += [x if isinstance(x, str) else parts[x] for x in reversed(rule.sides[SOURCE])]
        return "".join(steps)

    def _ways(self, heads: tuple[int, ...], n: int) -> int:
        """The ways to derive from each of `heads`, with n in all."""
        if not heads or n < 0:
            return int(n == 0)
        table = self._tables[heads]
        while (size := len(table)) <= n:
            if len(heads) > 1:
                table.append(self._next_of_product(heads, size))
                continue
            total = 0
            for children, own in self._shapes[heads[0]]:
                total += self._ways(children, size - own)
            table.append(total)
        return table[n]

    def _next_of_product(self, heads: tuple[int, ...], n: int) -> int:
        """The sum of `_splits`. It must be asked for each n in turn."""
        first, rest = heads[:1], heads[1:]
        low, least = self._least[heads[0]], self._least_of(rest)
        if (index := n - low - least) < 0:
            return 0
        terms = self._ways(first, n - least), self._ways(rest, n - low)
        product = self._products[heads] = self._products[heads].having(index, terms)
        return product.terms[index]

    def _splits(self, heads: tuple[int, ...], n: int) -> Iterable[int]:
        """The number of ways for each size of the first, from its least size up."""
        first, rest = heads[:1], heads[1:]
        low, least = self._least[heads[0]], self._least_of(rest)
        if low + least > n:
            return ()
        self._ways(first, n - least), self._ways(rest, n - low)
        firsts, rests = self._tables[first], self._tables[rest]
        return (firsts[size] * rests[n - size] for size in range(low, n - least + 1))


class _Product:
    """The product of two series whose terms come one at a time: van der Hoeven's relaxed product.

    The pairs of terms are tiled by squares whose sides are powers of 2. Each square is one product
    of polynomials, taken as soon as its terms are known, which is before any of it is needed.
    """

    def __init__(self) -> None:
        self.terms: list[int] = []
        self._given: list[tuple[int, int]] = []
        self._left: list[fmpz] = []
        self._right: list[fmpz] = []
        self._sums: defaultdict[int, fmpz] = defaultdict(fmpz)
        self._branches: dict[tuple[int, tuple[int, int]], _Product] = {}

    def having(self, index: int, given: tuple[int, int]) -> _Product:
        """The product of factors that are like these before `index`, and have `given` there."""
        if index == len(self._given):
            self._extend(*given)
        if self._given[index] == given:
            return self
        if (index, given) not in self._branches:
            branch = self._branches[index, given] = _Product()
            for pair in (*self._given[:index], given):
                branch._extend(*pair)
        return self._branches[index, given]

    def _extend(self, left: int, right: int) -> None:
        """Find the next term of the product, from the next term of each factor."""
        self._given.append((left, right))
        n, side = len(self._left), 1
        self._left.append(fmpz(left))
        self._right.append(fmpz(right))
        while (n + 2) % side == 0 and 2 * side <= n + 2:
            early, late = slice(side - 1, 2 * side - 1), slice(n + 1 - side, n + 1)
            square = fmpz_poly(self._left[early]) * fmpz_poly(self._right[late])
            if early != late:
                square += fmpz_poly(self._left[late]) * fmpz_poly(self._right[early])
            for power, term in enumerate(square.coeffs(), n):
                self._sums[power] += term
            side *= 2
        self.terms.append(int(self._sums.pop(n, 0)))


def _chosen(options: Iterable[tuple[Option, int]], total: int, random: Random) -> Option:
    rank = random.randrange(total)
    return next(option for option, ways in options if (rank := rank - ways) < 0)


derivations = lru_cache(maxsize=32)(Derivations)
