"""A nondeterministic matcher for the whole pattern language, reading left to right.

The pattern becomes a graph of nodes, by Thompson's construction. A thread is one way in which it
may be matching: it stands at a node.

Anchors and maximal runs are lookarounds. What lies ahead is not known yet, so a thread carries
obligations: sets of threads that must, or must not, succeed on the rest of the path. A lookbehind
is a set of threads started at every earlier point. Sets of threads are numbered, and there are
finitely many, so they can serve as the states of a deterministic automaton.

Throughout, an integer called `threads` is the number of such a set.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import Alphabet
from patlang.support.limits import Limits
from patlang.support.meter import Meter

# So many threads may be followed for each state that the limit allows.
_THREADS_PER_STATE = 100

# Each is (negated, threads): these threads must fail if `negated`, and otherwise one must succeed.
Obligations = frozenset[tuple[bool, int]]
NO_OBLIGATIONS: Obligations = frozenset()
# The number of a node, and what must hold of the rest of the path.
Thread = tuple[int, Obligations]

# The node at which the match ends at this very point.
ENDS_HERE = 0
# The node at which the match has ended earlier, and only obligations remain.
ENDED = 1

# The set of threads that fails whatever follows.
NEVER = 0
# The set of threads that succeeds whatever follows.
ALWAYS = 1


class LookTest(NamedTuple):
    """The test of a node that looks around."""

    # For a lookbehind, its index in `Context.lookbehinds`. For a lookahead, its first node.
    look: int
    behind: bool
    negated: bool


# A node reads one of a set of steps, tests the height, looks around, or with None just forks.
_NodeTest = frozenset[int] | p.Height | LookTest | None


class Node(NamedTuple):
    """A node of the matcher's graph: a thread that passes `test` goes on to each successor."""

    test: _NodeTest
    successors: list[int]


@dataclass(eq=False)
class Context:
    """All that matters of the path so far. Equal contexts are one object."""

    # One height of the level at which the path stands.
    height: int
    # The threads of each lookbehind.
    lookbehinds: list[int] = field(default_factory=list)
    # Memo: the threads that start here, by their first node.
    started: dict[int, int] = field(default_factory=dict)
    # Memo: the threads that arrive here, by the threads before and the step.
    advanced: dict[tuple[int, int], int] = field(default_factory=dict)


class Matcher:
    """The graph of one pattern, with the operations on sets of its threads."""

    _TOO_LARGE = "the pattern's automaton is too large"

    def __init__(self, pattern: p.Pattern, alphabet: Alphabet, limits: Limits) -> None:
        self.alphabet = alphabet
        self._limits = limits
        self.meter = Meter(limits, "states", self._TOO_LARGE, _THREADS_PER_STATE)

        # The first two nodes are ENDS_HERE, which reads no step, and ENDED, which reads any.
        every_step = frozenset(range(len(alphabet.steps)))
        self._nodes = [Node(frozenset(), []), Node(every_step, [ENDED])]
        # The `look` of each lookaround, by its body and whether it looks behind.
        self._looks: dict[tuple[p.Pattern, bool], int] = {}
        self._lookbehind_entries: list[int] = []

        # The first two sets of threads are NEVER and ALWAYS.
        self._sets: list[frozenset[Thread]] = [frozenset(), frozenset([(ENDED, NO_OBLIGATIONS)])]
        self._set_numbers = {members: number for number, members in enumerate(self._sets)}
        self._contexts: dict[tuple[int, ...], Context] = {}
        self._context_moves: dict[tuple[Context, int], Context] = {}

        self._entry = self._compile(pattern, ENDS_HERE)
        # The context at the start of a path.
        self.origin = self.next_context([NEVER] * len(self._lookbehind_entries), 0, 0)

    # Following a path

    def context_after(self, context: Context, letter: int) -> Context:
        """The context after one more letter."""
        if (context, letter) not in self._context_moves:
            step, height = self.alphabet.letters[letter]
            after = self.next_context(context.lookbehinds, step, height)
            self._context_moves[context, letter] = after
        return self._context_moves[context, letter]

    def next_context(self, lookbehinds: list[int], step: int, height: int) -> Context:
        """The context after a step that ends at `height`, from the lookbehinds' threads before."""
        context = Context(height)
        for entry, threads in zip(self._lookbehind_entries, lookbehinds, strict=True):
            survivors = self._read_step(threads, step, context)
            survivors.append((entry, NO_OBLIGATIONS))
            context.lookbehinds.append(self._closure(survivors, context))
        return self._contexts.setdefault((height, *context.lookbehinds), context)

    def begin(self, context: Context) -> int:
        """The threads of a nonempty occurrence that starts in this context."""
        return self._drop_finished(self._start(self._entry, context))

    def end(self, threads: int) -> int:
        """The threads that say what must hold of the rest of the path for the match to end here."""
        return self._number(
            (ENDED, obligations) for node, obligations in self._sets[threads] if node == ENDS_HERE
        )

    def advance(self, threads: int, step: int, context: Context) -> int:
        """The threads after `step`, which leads to `context`."""
        if (threads, step) not in context.advanced:
            survivors = self._read_step(threads, step, context)
            context.advanced[threads, step] = self._closure(survivors, context)
        return context.advanced[threads, step]

    def succeeds(self, threads: int) -> bool:
        """Whether some thread succeeds if the path ends now."""
        return any(
            all(self.succeeds(obliged) != negated for negated, obliged in obligations)
            for node, obligations in self._sets[threads]
            if node == ENDED
        )

    def _drop_finished(self, threads: int) -> int:
        """The threads whose match does not end here."""
        return self._number(
            (node, obligations) for node, obligations in self._sets[threads] if node != ENDS_HERE
        )

    def _start(self, entry: int, context: Context) -> int:
        """The threads that start at the node `entry` in this context."""
        if entry not in context.started:
            context.started[entry] = self._closure([(entry, NO_OBLIGATIONS)], context)
        return context.started[entry]

    def _read_step(self, threads: int, step: int, context: Context) -> list[Thread]:
        """The threads that can read the step, each just past it, with its obligations advanced."""
        survivors = []
        for node, obligations in self._sets[threads]:
            successor = self._node_after(node, step)
            if successor is None:
                continue
            still_open: Obligations | None = obligations
            if obligations:
                still_open = _open_obligations(
                    (negated, self.advance(obliged, step, context))
                    for negated, obliged in obligations
                )
            if still_open is not None:
                survivors.append((successor, still_open))
        return survivors

    def _node_after(self, node: int, step: int) -> int | None:
        """The node to which a step leads from this one, or None if it cannot be read there."""
        test, successors = self._nodes[node]
        if isinstance(test, frozenset) and step in test:
            return successors[0]
        return None

    def _closure(self, stack: list[Thread], context: Context) -> int:
        """The set of threads that these become, once past every node that reads no step."""
        seen = set()
        waiting_for_a_step = []
        while stack:
            thread = stack.pop()
            if thread in seen:
                continue
            seen.add(thread)
            self.meter.spend()
            node, obligations = thread
            test, successors = self._nodes[node]
            if isinstance(test, frozenset):
                waiting_for_a_step.append(thread)
                continue
            if isinstance(test, p.Height) and not test.test.holds(context.height):
                continue
            if isinstance(test, LookTest):
                if test.behind:
                    obliged = self.end(context.lookbehinds[test.look])
                else:
                    obliged = self._start(test.look, context)
                still_open = _open_obligations([*obligations, (test.negated, obliged)])
                if still_open is None:
                    continue
                obligations = still_open
            stack += [(successor, obligations) for successor in successors]
        return self._number(waiting_for_a_step)

    def _number(self, members: Iterable[Thread]) -> int:
        """The number of a set of threads. One that is new gets the next number."""
        thread_set = frozenset(members)
        if (ENDED, NO_OBLIGATIONS) in thread_set:
            return ALWAYS
        number = self._set_numbers.setdefault(thread_set, len(self._sets))
        if number == len(self._sets):
            self._sets.append(thread_set)
        return number

    # Building the graph, from the end of the pattern backwards

    def _compile(self, pattern: p.Pattern, then: int) -> int:
        """Add the nodes that match the pattern and go on to the node `then`; return the first."""
        match pattern:
            case p.Steps():
                steps = enumerate(self.alphabet.steps)
                allowed = frozenset(index for index, step in steps if pattern.takes(step))
                return self._add_node(allowed, then)
            case p.Height():
                return self._add_node(pattern, then)
            case p.Anchor(at_end):
                return self._compile_look(p.ANY_STEP, then, behind=not at_end, negated=True)
            case p.Lookaround(body, behind, negated):
                return self._compile_look(body, then, behind=behind, negated=negated)
            case p.Either(options):
                return self._add_node(None, *[self._compile(option, then) for option in options])
            case p.Repeat(body, maximal=True):
                not_followed = self._compile_look(body, then, behind=False, negated=True)
                copies = self._compile_repeat(pattern, not_followed)
                return self._compile_look(body, copies, behind=True, negated=True)
            case p.Repeat():
                return self._compile_repeat(pattern, then)
        for part in reversed(pattern.parts):
            then = self._compile(part, then)
        return then

    def _compile_repeat(self, repeat: p.Repeat, then: int) -> int:
        """Add the copies that must be there, followed by a loop or by the optional copies."""
        entry = then
        required = repeat.low
        if repeat.high is None:
            loop = self._add_node(None, then)
            last_copy = self._compile(repeat.body, loop)
            whole_period = last_copy
            for _ in range(repeat.period - 1):
                whole_period = self._compile(repeat.body, whole_period)
            self._nodes[loop].successors.append(whole_period)
            if required:
                # The last copy of the loop serves as the last of the required ones too.
                entry = last_copy
                required -= 1
            else:
                entry = loop
        else:
            for _ in range(repeat.high - repeat.low):
                entry = self._add_node(None, then, self._compile(repeat.body, entry))
        for _ in range(required):
            entry = self._compile(repeat.body, entry)
        return entry

    def _compile_look(self, body: p.Pattern, then: int, *, behind: bool, negated: bool) -> int:
        """Add a node that looks around. Lookarounds with one body and direction share its nodes."""
        if (body, behind) not in self._looks:
            if behind:
                entry = self._compile(body, ENDS_HERE)
                # Inner lookbehinds were appended first, so a context has them when it needs them.
                self._looks[body, behind] = len(self._lookbehind_entries)
                self._lookbehind_entries.append(entry)
            else:
                self._looks[body, behind] = self._compile(body, ENDED)
        return self._add_node(LookTest(self._looks[body, behind], behind, negated), then)

    def _add_node(self, test: _NodeTest, *successors: int) -> int:
        self._nodes.append(Node(test, list(successors)))
        self._limits.require("states", len(self._nodes), "the pattern is too long when written out")
        return len(self._nodes) - 1


def _open_obligations(obligations: Iterable[tuple[bool, int]]) -> Obligations | None:
    """The obligations that are not yet met; None if one has failed, or two contradict."""
    still_open = set()
    for negated, threads in obligations:
        has_failed = threads == (ALWAYS if negated else NEVER)
        if has_failed or (not negated, threads) in still_open:
            return None
        if threads not in (ALWAYS, NEVER):
            still_open.add((negated, threads))
    return frozenset(still_open)
