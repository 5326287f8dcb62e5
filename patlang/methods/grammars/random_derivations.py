"""Uniform random derivations of a grammar, by the recursive method of Nijenhuis and Wilf."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from random import Random
from typing import TypeVar

from flint import fmpz, fmpz_poly

from patlang.methods.grammars.grammar import SOURCE, Grammar, N, Production, productions_bottom_up
from patlang.support.limits import Limits
from patlang.support.meter import iterate_as_stage

# A convolution up to size n takes about n^2/2 products, and one cell buys two of them.
_SQUARE_PER_CELL = 4
# For each so much of size, the counts grow long enough to cost as much again.
_SIZE_OF_LONG_COUNTS = 500

Option = TypeVar("Option")
# Nonterminals in a row, such as the children of a production.
_Nonterminals = tuple[int, ...]


class DerivationSampler:
    """Counts the derivations of one size, and draws them uniformly.

    Each choice, of a production or of a child's size, is made in proportion to the ways to
    complete it.
    """

    def __init__(self, grammar: Grammar, size: int, limits: Limits) -> None:
        self._rows = grammar.rows
        self._size = size
        productions = list(productions_bottom_up(grammar.rows))
        _require_affordable(productions, size, limits)
        # Knowing the least size of each nonterminal, no count is asked for in terms of itself.
        self._least_sizes = _least_sizes(productions)
        self._least_total = cache(lambda heads: sum(self._least_sizes[head] for head in heads))
        # The number of ways to derive from some nonterminals, by their total size.
        self._counts: defaultdict[_Nonterminals, list[int]] = defaultdict(list)
        # Most nonterminals have the same counts as others, so products start out as one.
        shared = _RelaxedProduct()
        self._products: defaultdict[_Nonterminals, _RelaxedProduct] = defaultdict(lambda: shared)
        # For each head, the children and the size of each production.
        self._bodies = {
            head: [(production.children, production.weight[N]) for production in self._rows[head]]
            for head in self._least_sizes
        }
        # In this order the recursion stays shallow.
        for n in iterate_as_stage("counting paths", range(size + 1)):
            for head in self._least_sizes:
                self._ways((head,), n)
        self.count = self._ways((0,), size) if productions else 0

    def path(self, random: Random) -> str:
        """The path of a random derivation."""
        steps: list[str] = []
        # Steps to write, and nonterminals to derive with their sizes.
        pending: list[str | tuple[int, int]] = [(0, self._size)]
        while pending:
            task = pending.pop()
            if isinstance(task, str):
                steps.append(task)
                continue
            head, n = task
            options = (
                (option, self._ways(option.children, n - option.weight[N]))
                for option in self._rows[head]
            )
            production = _choose(options, self._ways((head,), n), random)
            parts = self._choose_sizes(production.children, n - production.weight[N], random)
            for symbol in reversed(production.sides[SOURCE]):
                pending.append(symbol if isinstance(symbol, str) else parts[symbol])
        return "".join(steps)

    def _choose_sizes(
        self, children: _Nonterminals, total: int, random: Random
    ) -> list[tuple[int, int]]:
        """Each child with a random size, where the sizes add up to `total`."""
        parts = []
        for slot, child in enumerate(children):
            remaining = children[slot:]
            size = total
            if len(remaining) > 1:
                ways = self._ways_by_first_size(remaining, total)
                options = enumerate(ways, self._least_sizes[child])
                size = _choose(options, self._ways(remaining, total), random)
            parts.append((child, size))
            total -= size
        return parts

    def _ways(self, heads: _Nonterminals, n: int) -> int:
        """The number of ways to derive from each of `heads`, with the size n in all."""
        if not heads or n < 0:
            return int(n == 0)
        counts = self._counts[heads]
        while len(counts) <= n:
            size = len(counts)
            if len(heads) > 1:
                counts.append(self._next_count_of_product(heads, size))
                continue
            total = 0
            for children, production_size in self._bodies[heads[0]]:
                total += self._ways(children, size - production_size)
            counts.append(total)
        return counts[n]

    def _next_count_of_product(self, heads: _Nonterminals, n: int) -> int:
        """The sum of `_ways_by_first_size`. It must be asked for each n in turn."""
        first = heads[:1]
        rest = heads[1:]
        least_of_first = self._least_sizes[heads[0]]
        least_of_rest = self._least_total(rest)
        index = n - least_of_first - least_of_rest
        if index < 0:
            return 0
        factor_terms = (self._ways(first, n - least_of_rest), self._ways(rest, n - least_of_first))
        product = self._products[heads] = self._products[heads].continue_with(index, factor_terms)
        return product.terms[index]

    def _ways_by_first_size(self, heads: _Nonterminals, n: int) -> Iterable[int]:
        """The number of ways for each size of the first nonterminal, from its least size up."""
        first = heads[:1]
        rest = heads[1:]
        least_of_first = self._least_sizes[heads[0]]
        least_of_rest = self._least_total(rest)
        if least_of_first + least_of_rest > n:
            return ()
        # These two calls fill the tables as far as they are read below.
        self._ways(first, n - least_of_rest)
        self._ways(rest, n - least_of_first)
        first_counts = self._counts[first]
        rest_counts = self._counts[rest]
        sizes = range(least_of_first, n - least_of_rest + 1)
        return (first_counts[size] * rest_counts[n - size] for size in sizes)


derivation_sampler = lru_cache(maxsize=32)(DerivationSampler)


def _require_affordable(
    productions: list[tuple[int, Production]], size: int, limits: Limits
) -> None:
    """Raise `LimitError` if the counts up to this size would take too long."""
    bodies = {production.children for _, production in productions}
    convolutions = sum(len(children) > 1 for children in bodies)
    cells = convolutions * size**2 // _SQUARE_PER_CELL * (1 + size // _SIZE_OF_LONG_COUNTS)
    limits.require("cells", cells, f"the paths of size {size:,} are too many to rank")


def _least_sizes(productions: list[tuple[int, Production]]) -> dict[int, int]:
    """The least n of a derivation of each nonterminal. The productions must come bottom up."""
    least: dict[int, int] = {}
    previous = None
    while previous != least:
        previous = dict(least)
        for head, production in productions:
            size = production.weight[N] + sum(least[child] for child in production.children)
            least[head] = min(size, least.get(head, size))
    return least


def _choose(options: Iterable[tuple[Option, int]], total: int, random: Random) -> Option:
    """A random option, in proportion to its number of ways. These must add up to `total`."""
    rank = random.randrange(total)
    for option, ways in options:
        rank -= ways
        if rank < 0:
            return option
    raise AssertionError("the ways add up to less than their total")


class _RelaxedProduct:
    """The product of two series whose terms come one at a time: van der Hoeven's relaxed product.

    The pairs of terms are tiled by squares whose sides are powers of 2. Each square is one product
    of polynomials, taken as soon as its terms are known, which is before any of it is needed.
    """

    def __init__(self) -> None:
        self.terms: list[int] = []
        self._factor_terms: list[tuple[int, int]] = []
        self._left: list[fmpz] = []
        self._right: list[fmpz] = []
        # What the squares so far add to each later term.
        self._partial_sums: defaultdict[int, fmpz] = defaultdict(fmpz)
        # The products of factors that began like these, by where and how they first differ.
        self._branches: dict[tuple[int, tuple[int, int]], _RelaxedProduct] = {}

    def continue_with(self, index: int, factor_terms: tuple[int, int]) -> _RelaxedProduct:
        """The product of factors that are like these before `index`, and have these terms there."""
        if index == len(self._factor_terms):
            self._extend(*factor_terms)
        if self._factor_terms[index] == factor_terms:
            return self
        if (index, factor_terms) not in self._branches:
            branch = self._branches[index, factor_terms] = _RelaxedProduct()
            for left, right in (*self._factor_terms[:index], factor_terms):
                branch._extend(left, right)
        return self._branches[index, factor_terms]

    def _extend(self, left: int, right: int) -> None:
        """Find the next term of the product, from the next term of each factor."""
        self._factor_terms.append((left, right))
        n = len(self._left)
        self._left.append(fmpz(left))
        self._right.append(fmpz(right))
        side = 1
        while (n + 2) % side == 0 and 2 * side <= n + 2:
            early = slice(side - 1, 2 * side - 1)
            late = slice(n + 1 - side, n + 1)
            square = fmpz_poly(self._left[early]) * fmpz_poly(self._right[late])
            if early != late:
                square += fmpz_poly(self._left[late]) * fmpz_poly(self._right[early])
            for power, term in enumerate(square.coeffs(), n):
                self._partial_sums[power] += term
            side *= 2
        self.terms.append(int(self._partial_sums.pop(n, 0)))
