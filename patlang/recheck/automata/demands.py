"""Follows the matches of patterns along a path, one step at a time.

A pattern becomes a graph of *nodes*, as in Thompson's construction. Because of lookaheads, whether
a match succeeds may depend on steps that have not been read. So a match under way is a *demand*: a
Boolean formula about the rest of the path. Reading a step turns it into another demand, as a
derivative does in Brzozowski's construction.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ..rejection import RejectedError, require, spend
from ..syntax import patterns as p


@dataclass(frozen=True)
class Read:
    """A node that reads one of these steps."""

    steps: str
    then: int


@dataclass(frozen=True)
class Fork:
    """A node that goes on to any of several."""

    options: tuple[int, ...]


@dataclass(frozen=True)
class TestHeight:
    test: p.HeightTest
    then: int


@dataclass(frozen=True)
class LookAhead:
    """A node that is passed if the node `body` succeeds here, or if not `wanted` fails here."""

    body: int
    wanted: bool
    then: int


@dataclass(frozen=True)
class LookBehind:
    """A node that is passed if a match of this lookbehind ends here, or if not `wanted` none."""

    number: int
    wanted: bool
    then: int


@dataclass(frozen=True)
class Succeed:
    """The node at the end of a lookahead."""


Node = Read | Fork | TestHeight | LookAhead | LookBehind | Succeed

# The numbers of two nodes that every graph has. A match that has come to FACTOR_END ends here, and
# goes no further: so it is a node that reads a step, and takes none.
SUCCEED = 0
FACTOR_END = 1


class Literal(NamedTuple):
    """That the rest of the path makes a `Read` node succeed, or if not `wanted` fail."""

    node: int
    wanted: bool


# A demand is met if all the literals of one of its clauses hold.
Clause = frozenset[Literal]
Demand = frozenset[Clause]
FALSE: Demand = frozenset()
TRUE: Demand = frozenset([frozenset()])


class Point(NamedTuple):
    """What the nodes need to know of the path up to some point."""

    height: int
    # For each lookbehind, the demand of all its matches that started here or earlier.
    lookbehinds: list[Demand]


class PatternGraph:
    """The nodes of some patterns over `steps`. Equal nodes are shared."""

    def __init__(self, steps: str) -> None:
        self.steps = steps
        self.tests: list[p.HeightTest] = []
        # The first node of each lookbehind. One that is inside another comes before it.
        self.lookbehinds: list[int] = []
        self._nodes: list[Node] = [Succeed(), Read("", SUCCEED)]
        self._numbers: dict[Node, int] = {}
        self._loops: dict[tuple[p.Pattern, int, int], int] = {}

    def add(self, pattern: p.Pattern, then: int) -> int:
        """The node that matches the pattern and then goes on to the node `then`."""
        spend(3)
        match pattern:
            case p.Step(name):
                return self._read(name, False, then)
            case p.StepSet(names, negated):
                return self._read(names, negated, then)
            case p.LevelTest() | p.ResidueTest():
                if pattern not in self.tests:
                    self.tests.append(pattern)
                return self._number(TestHeight(pattern, then))
            case p.Anchor(at_end):
                return self.add(p.Look(p.ANY_STEP, behind=not at_end, negated=True), then)
            case p.Look(body, False, negated):
                return self._number(LookAhead(self.add(body, SUCCEED), not negated, then))
            case p.Look(body, True, negated):
                first = self.add(body, FACTOR_END)
                if first not in self.lookbehinds:
                    self.lookbehinds.append(first)
                return self._number(LookBehind(self.lookbehinds.index(first), not negated, then))
            case p.Group(body):
                return self.add(body, then)
            case p.Either(options):
                return self._number(Fork(tuple(self.add(option, then) for option in options)))
            case p.Sequence(items):
                for item in reversed(items):
                    then = self.add(item, then)
                return then
            case p.Repeat(body, copies, True):
                none_before = p.Look(body, behind=True, negated=True)
                none_after = p.Look(body, behind=False, negated=True)
                run = p.Repeat(body, copies, maximal=False)
                return self.add(p.Sequence((none_before, run, none_after)), then)
            case p.Repeat(body, copies, False):
                return self._copies(body, copies, then)
        raise RejectedError(f"{pattern} is not an ordinary pattern")

    def _read(self, names: str, negated: bool, then: int) -> int:
        require(set(names) <= set(self.steps), f"{names} is not among the steps {self.steps}")
        steps = "".join(step for step in self.steps if (step in names) != negated)
        return self._number(Read(steps, then))

    def _copies(self, body: p.Pattern, copies: p.Copies | p.Residue, then: int) -> int:
        """The least number of copies, followed by as many more as are allowed."""
        if isinstance(copies, p.Residue):
            least = copies.remainder or copies.modulus
            node = self._loop(body, copies.modulus, then)
        elif copies.most is None:
            least = copies.least
            node = self._loop(body, 1, then)
        else:
            least = copies.least
            node = then
            for _ in range(copies.most - least):
                node = self._number(Fork((self.add(body, node), then)))
        for _ in range(least):
            node = self.add(body, node)
        return node

    def _loop(self, body: p.Pattern, period: int, then: int) -> int:
        """The node that matches any multiple of `period` copies."""
        if (body, period, then) not in self._loops:
            loop = len(self._nodes)
            # Its options lead back to it, so it needs a number before they can be made.
            self._nodes.append(Fork(()))
            again = self._copies(body, p.Copies(period, period), loop)
            self._nodes[loop] = Fork((again, then))
            self._loops[body, period, then] = loop
        return self._loops[body, period, then]

    def _number(self, node: Node) -> int:
        if node not in self._numbers:
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
        return self._numbers[node]

    def demand(self, number: int, point: Point) -> Demand:
        """Lemma 2. What the rest of the path must be, for this node to succeed at this point.

        The recursion ends, because the parser allows no loop whose body can be empty.
        """
        spend(2)
        node = self._nodes[number]
        if isinstance(node, Read):
            return frozenset([frozenset([Literal(number, wanted=True)])])
        if isinstance(node, Succeed):
            return TRUE
        if isinstance(node, Fork):
            return any_of([self.demand(option, point) for option in node.options])
        if isinstance(node, TestHeight):
            return self.demand(node.then, point) if node.test.passes(point.height) else FALSE
        if isinstance(node, LookAhead):
            seen = self.demand(node.body, point)
        else:
            seen = ending_here(point.lookbehinds[node.number])
        return all_of([seen if node.wanted else negation(seen), self.demand(node.then, point)])

    def after(self, demand: Demand, step: str, point: Point) -> Demand:
        """Lemma 3. What is left of a demand after a step, which leads to this point."""
        return any_of(
            all_of(self._literal_after(literal, step, point) for literal in clause)
            for clause in demand
        )

    def _literal_after(self, literal: Literal, step: str, point: Point) -> Demand:
        node = self._nodes[literal.node]
        assert isinstance(node, Read)
        rest = self.demand(node.then, point) if step in node.steps else FALSE
        return rest if literal.wanted else negation(rest)

    def next_point(self, lookbehinds: Iterable[Demand], step: str, height: int) -> Point:
        """The point after a step: each lookbehind's matches go on, and a new one starts."""
        point = Point(height, [])
        # A lookbehind asks only about those inside it, which are in the list by then.
        for first, earlier in zip(self.lookbehinds, lookbehinds, strict=True):
            matches = any_of([self.after(earlier, step, point), self.demand(first, point)])
            point.lookbehinds.append(matches)
        return point


def ending_here(matches: Demand) -> Demand:
    """The demand that one of these matches ends at this point, and succeeds."""
    ends = Literal(FACTOR_END, wanted=True)
    return any_of(frozenset([clause - {ends}]) for clause in matches if ends in clause)


def is_met_at_the_end(demand: Demand) -> bool:
    """Whether a demand is met if no step follows. Then no `Read` node succeeds."""
    return any(not any(literal.wanted for literal in clause) for clause in demand)


def any_of(demands: Iterable[Demand]) -> Demand:
    clauses = FALSE.union(*demands)
    return TRUE if frozenset() in clauses else clauses


def all_of(demands: Iterable[Demand]) -> Demand:
    """The conjunction, multiplied out."""
    clauses = TRUE
    for demand in demands:
        spend(1 + sum(1 + len(clause) for clause in clauses) * sum(map(len, demand)))
        clauses = frozenset(first | second for first in clauses for second in demand)
    return any_of([clauses])


def negation(demand: Demand) -> Demand:
    """By De Morgan's laws: in every clause, some literal fails."""
    return all_of(
        frozenset(frozenset([Literal(node, not wanted)]) for node, wanted in clause)
        for clause in demand
    )
