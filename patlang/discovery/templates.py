"""The patterns that are tried in an identity: words, with runs, anchors and heights put in.

There are tens of thousands of these templates, too many to compile. But an occurrence of one is
fixed by its end, so it is enough to know the set of its ends. A set of points is an array with an
integer for each path, in which bit i stands for the point after i steps. In UDUD the pattern U
ends at the points 1 and 3, which is 0b01010. To append D, keep the points that a D follows and
shift left: UD ends at 0b10100. This is the Shift-And algorithm, run on all paths at once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, permutations, product
from typing import NamedTuple

import numpy as np

from patlang.objects.families.family import Family
from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest, Step
from patlang.objects.patterns.order_pattern import OrderPattern, spells_order_pattern
from patlang.objects.patterns.scan import Array
from patlang.objects.patterns.unit_steps import single_step_patterns, whole_steps
from patlang.objects.patterns.word_pattern import WordPattern, literal_factor
from patlang.objects.statistics.occurrences import FactorCount, OrderPatternCount
from patlang.objects.statistics.term import Term
from patlang.objects.statistics.word_terms import WordFactorCount

# The tests of a point that a template may have.
_START = p.Anchor(False)
_END = p.Anchor(True)
_ON_AXIS = p.Height(HeightTest("=", 0))
_HEIGHTS = [_ON_AXIS, p.Height(HeightTest("mod", 0, 2)), p.Height(HeightTest("mod", 1, 2))]
# Such a test takes the place of so many steps.
_STEPS_PER_TEST = 2
_MOST_RUNS = 2

# What each part adds to the cost of a template. A run also costs 1 for each step that it repeats.
_STEP_COST = 4
_TEST_COST = 5
_RUN_COST = 4
_LONE_RUN_COST = 6

# By default, templates have at most so many steps, and there are at most so many words that long.
_USUAL_MOST_STEPS = 6
_USUAL_MOST_WORDS = 300
_USUAL_ORDER_PATTERN_LENGTH = 3

# Whether a set has a point in some path. On small arrays this is quicker than `any`.
_has_points = np.count_nonzero


class Template(NamedTuple):
    """A pattern, as a row of parts. Of two that count the same, the lower `cost` is the simpler."""

    cost: int
    parts: tuple[p.Pattern, ...]

    def then(self, part: p.Pattern, cost: int) -> Template:
        """This template with one more part, which has this cost."""
        return Template(self.cost + cost, (*self.parts, part))

    @property
    def term(self) -> Term:
        """The term that counts the template's occurrences."""
        return FactorCount(p.concatenate(*self.parts))


def usual_template_length(steps: tuple[Step, ...] | None) -> int:
    """The most steps for which the words are still a few hundred. Words have `steps` None."""
    if steps is None:
        return _USUAL_ORDER_PATTERN_LENGTH
    lengths = range(1, _USUAL_MOST_STEPS + 1)
    return max(
        length
        for length in lengths
        if len(single_step_patterns(steps)) ** length <= _USUAL_MOST_WORDS
    )


def word_terms(family: Family, longest: int) -> Iterator[Term]:
    """All words of steps up to a length; on words, all that rows of digits spell."""
    steps = family.steps
    for length in range(1, longest + 1):
        if family.base.has_literal_digits:
            for letters in product((0, 1), repeat=length):
                # A single digit is a number.
                spelling = "".join(map(str, letters)) if length > 1 else ""
                yield WordFactorCount(WordPattern(literal_factor(letters), spelling))
        elif steps is None:
            for digits in product(range(1, length + 1), repeat=length):
                if spells_order_pattern("".join(map(str, digits))):
                    yield OrderPatternCount(OrderPattern((digits,)))
        else:
            for parts in product(single_step_patterns(steps), repeat=length):
                yield FactorCount(p.concatenate(*parts))


def count_ends(ends: Array) -> Array:
    """The number of points that a set has in each path."""
    counts: Array = np.bitwise_count(ends)
    return counts.astype(np.int32) if counts.dtype == object else counts


class _PointGrid:
    """The points of some paths, as a grid with a row for each path. It makes sets of points."""

    def __init__(self, paths: Sequence[str], steps: tuple[Step, ...]) -> None:
        step_lists = [list(whole_steps(path, steps)) for path in paths]
        self._lengths = np.array(list(map(len, step_lists)))[:, None]
        longest = int(self._lengths.max())
        self._bit_count = 32 if longest < 32 else 64 * (longest // 64 + 1)
        self._places = np.arange(self._bit_count)

        self._distinct_steps = list(dict.fromkeys(chain.from_iterable(step_lists)))
        number_of = {step: i for i, step in enumerate(self._distinct_steps)}
        # The number of the step after each point. From the end on there is one that no step has.
        self._next_step = np.full((len(paths), self._bit_count), len(number_of))
        self._next_step[self._places < self._lengths] = list(
            map(number_of.__getitem__, chain.from_iterable(step_lists))
        )

        rises = np.array([*(step.rise for step in self._distinct_steps), 0])[self._next_step]
        heights = np.cumsum(rises, axis=1) - rises
        self._distinct_heights, self._height_numbers = np.unique(heights, return_inverse=True)

    def all_points(self) -> Array:
        return self._pack(self._places >= 0)

    def first_points(self) -> Array:
        return self._pack(self._places == 0)

    def last_points(self) -> Array:
        return self._pack(self._places == self._lengths)

    def points_before(self, letter: p.Pattern) -> Array:
        """The points at which a step of this letter starts."""
        matches = [_letter_matches(letter, step) for step in self._distinct_steps]
        return self._pack(np.array([*matches, False])[self._next_step])

    def points_at(self, test: HeightTest) -> Array:
        """The points whose height passes a test."""
        passes = np.array(list(map(test.holds, self._distinct_heights)))
        return self._pack(passes[self._height_numbers])

    def _pack(self, is_member: Array) -> Array:
        """The set of the points at which a grid of truth values is true."""
        packed = np.packbits(is_member & (self._places <= self._lengths), axis=1, bitorder="little")
        if self._bit_count <= 64:
            return packed.view(f"<u{self._bit_count // 8}").ravel()
        return np.array([int.from_bytes(row.tobytes(), "little") for row in packed], object)


class _RunPoints(NamedTuple):
    """Where the maximal runs of one word lie."""

    starts: Array
    # The points at which a step of a run starts.
    covered: Array
    # The points that have no copy of the word on either side: there the run is empty.
    empty: Array


class TemplateMatcher:
    """Lists the templates that occur in some paths, each with the set of its ends.

    Each letter is coded as one character, so that a word of them is a string. The `body` of a run
    is the word that it repeats: one letter, or two that together do not rise.
    """

    def __init__(self, paths: Sequence[str], steps: tuple[Step, ...]) -> None:
        grid = _PointGrid(paths, steps)
        self._letters = {chr(i): letter for i, letter in enumerate(single_step_patterns(steps))}
        self._all_points = grid.all_points()
        self._points_before = {
            code: grid.points_before(letter) for code, letter in self._letters.items()
        }
        self._points_passing: dict[p.Pattern, Array] = {
            _START: grid.first_points(),
            _END: grid.last_points(),
        }
        for height in _HEIGHTS:
            self._points_passing[height] = grid.points_at(height.test)

        self._run_points = {body: self._locate_runs(body) for body in self._run_bodies(steps)}
        # The pattern of a maximal run, by its body and its least number of copies.
        self._run_patterns: dict[tuple[str, int], p.Pattern] = {}
        for body, least in product(self._run_points, (0, 1)):
            word = p.concatenate(*(self._letters[code] for code in body))
            self._run_patterns[body, least] = p.Repeat(word, least, None, True)

    def templates_up_to(self, length: int) -> Iterator[tuple[Template, Array]]:
        """Those with at most `length` steps outside the runs, and at most two runs, of one body."""
        empty = Template(0, ())
        sources = [self._extensions(empty, self._all_points, length, None, _MOST_RUNS)]
        for test in (_START, *_HEIGHTS):
            opening = empty.then(test, _TEST_COST)
            ends = self._points_passing[test]
            runs_left = 1 if test == _START else 0
            steps_left = length - _STEPS_PER_TEST
            sources.append(self._extensions(opening, ends, steps_left, None, runs_left))
        sources.append(self._lone_runs())
        return ((template, ends) for template, ends in chain(*sources) if _has_points(ends))

    def end_runs(self) -> Iterator[tuple[Term, Array]]:
        """For each letter, the lengths of its run at the start and at the end, with their values.

        They are no templates, since all occurrences in the last run have the same end.
        """
        for code, letter in self._letters.items():
            run = p.Repeat(letter, 1, None, False)
            before = self._points_before[code]
            # These sets of steps grow from either end, until they are the whole run.
            first_run = self._points_passing[_START] & before
            while _has_points(gained := (first_run << 1) & before & ~first_run):
                first_run = first_run | gained
            last_run = (self._points_passing[_END] >> 1) & before
            while _has_points(gained := (last_run >> 1) & before & ~last_run):
                last_run = last_run | gained
            yield FactorCount(p.concatenate(_START, run)), count_ends(first_run)
            yield FactorCount(p.concatenate(run, _END)), count_ends(last_run)

    def _lone_runs(self) -> Iterator[tuple[Template, Array]]:
        """The templates that are just one run."""
        for body in self._run_points:
            template = Template(_LONE_RUN_COST + len(body), (self._run_patterns[body, 1],))
            yield template, self._after_run(self._all_points, body, 1)

    def _extensions(
        self, template: Template, ends: Array, steps_left: int, body: str | None, runs_left: int
    ) -> Iterator[tuple[Template, Array]]:
        """The templates that go on from one, depth first. `body` is that of its runs, if any."""
        # A stem is the template, or the template and a run. Something must follow it, as a run at
        # either end of a pattern would add nothing that words do not count.
        stems = [(template, ends, body, runs_left)]
        if runs_left and template.parts and not isinstance(template.parts[-1], p.Height):
            for run_body, least in product([body] if body else self._run_points, (0, 1)):
                run_ends = self._after_run(ends, run_body, least)
                if _has_points(run_ends) and _has_points(run_ends ^ ends):
                    run = self._run_patterns[run_body, least]
                    with_run = template.then(run, _RUN_COST + len(run_body))
                    stems.append((with_run, run_ends, run_body, runs_left - 1))

        for stem, stem_ends, stem_body, stem_runs_left in stems:
            if (
                steps_left >= _STEPS_PER_TEST
                and stem.parts
                and not isinstance(stem.parts[-1], p.Anchor | p.Height)
            ):
                closing_tests = (_END, _ON_AXIS) if stem_body is None else (_END,)
                for test in closing_tests:
                    yield stem.then(test, _TEST_COST), stem_ends & self._points_passing[test]
            if steps_left <= 0:
                continue
            for code, letter in self._letters.items():
                longer_ends = self._after_word(stem_ends, code)
                if _has_points(longer_ends):
                    longer = stem.then(letter, _STEP_COST)
                    yield longer, longer_ends
                    yield from self._extensions(
                        longer, longer_ends, steps_left - 1, stem_body, stem_runs_left
                    )

    def _after_word(self, points: Array, word: str) -> Array:
        """The ends of the copies of a word that start at the points."""
        for code in word:
            points = (points & self._points_before[code]) << 1
        return points

    def _after_run(self, points: Array, body: str, least: int) -> Array:
        """The ends of the maximal runs, of at least 0 or 1 copies, that start at the points.

        Copies of a body cannot overlap, so a run is a row of ones among the steps that they cover.
        A one added at its start is carried to its end.
        """
        runs = self._run_points[body]
        ends: Array = ((points & runs.starts) + runs.covered) & ~runs.covered
        return ends if least else ends | (points & runs.empty)

    def _run_bodies(self, steps: tuple[Step, ...]) -> list[str]:
        """The words that a run may repeat."""
        rise_of_name = {step.name: step.rise for step in steps}
        rises = {
            code: rise_of_name[str(letter)]
            for code, letter in self._letters.items()
            if str(letter) in rise_of_name
        }
        level_pairs = [
            first + second
            for first, second in permutations(rises, 2)
            if rises[first] + rises[second] == 0
        ]
        return [*self._letters, *level_pairs]

    def _locate_runs(self, body: str) -> _RunPoints:
        copy_ends = self._after_word(self._all_points, body)
        copy_starts = copy_ends >> len(body)
        return _RunPoints(
            starts=copy_starts & ~copy_ends,
            # A body has one step or two, so each step is its first or its last.
            covered=copy_starts | (copy_ends >> 1),
            empty=~(copy_starts | copy_ends),
        )


def _letter_matches(letter: p.Pattern, step: Step) -> bool:
    """Whether a letter of a template stands for this step."""
    if not isinstance(letter, p.LongStep):
        return isinstance(letter, p.Steps) and step.name == letter.names
    if letter.test == p.ANY_LENGTH:
        return step.name[0] == letter.name
    return step.name == str(letter)
