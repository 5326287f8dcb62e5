"""Whether the map that codes a family of words takes a part of it onto a given family of paths.

At each n and k, either side of the claim is a set of paths: those that an automaton accepts, and
on which some counters have values that are linear in n and k. So a path of one side tells its n
and k, and it remains to test identities. docs/internals/faro.md has the argument.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import lcm
from typing import NamedTuple, cast

from patlang.algebra.formulas.evaluate import evaluate
from patlang.algebra.formulas.formula import spell, variables
from patlang.methods.claim import SizedFamily, SizeRange
from patlang.methods.grammars.counter_reader import CounterReader
from patlang.methods.grammars.grammar import SOURCE
from patlang.methods.grammars.intersect import intersect
from patlang.methods.grammars.of_paths import path_grammar
from patlang.methods.proofs.vanishing import least_failure, vanishes
from patlang.methods.proofs.well_defined import membership_counters_of
from patlang.methods.series.scaling import written_degree
from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.kind import Condition, Size
from patlang.objects.patterns.acceptor import Acceptor, as_monotone_test, build_acceptor
from patlang.objects.patterns.alphabet import Step
from patlang.objects.patterns.counter import (
    Counter,
    build_counter,
    combine_counters,
    step_weight_counter,
)
from patlang.objects.patterns.product import CounterProduct
from patlang.objects.patterns.substitution import substituted
from patlang.objects.statistics.statistic import ONE, K, N, Terms
from patlang.objects.statistics.term import Term
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits


class SizeEquation(NamedTuple):
    """The equation `statistic` = `per_n` n + `per_k` k, between an object and a claim's size."""

    statistic: Terms
    per_n: int
    per_k: int


K_IS_N = SizeEquation((), 1, -1)


class Side(NamedTuple):
    """One side of a claim. At each n and k it has the paths of `view` that solve the equations."""

    view: CodedFamily
    equations: list[SizeEquation]


class Outsider(NamedTuple):
    """A path that one side may have at a size, and that the other lacks there."""

    path: str
    size: Size


class _SizeReading(NamedTuple):
    """The counters that give a path's n and k, each multiplied by a positive `scale`."""

    n: Counter
    k: Counter
    scale: int


def sides_of(words: CodedFamily, source: SizedFamily, target: SizedFamily) -> tuple[Side, Side]:
    """The codes of the source's words, which are those of `words`, and the paths of the target."""
    on_k = [condition for condition in target.family.conditions if _has_k(condition.terms)]
    paths = coded_family(target.family).with_conditions(
        condition for condition in target.family.conditions if condition not in on_k
    )
    source_equations = [_equation_of_size(source)]
    target_equations = [_equation_of_size(target), *map(_equation_of_condition, on_k)]
    k_in_size = target.size is not None and "k" in variables(target.size)
    if words.family.has_k or on_k or k_in_size:
        if not words.family.knows_k:
            raise NotApplicableError(f"the target speaks of k, which {words.family} does not have")
        source_equations.append(SizeEquation(((1, K),), 0, 1))
    else:
        # Neither side depends on k, so any one value will do for all.
        k_is_one = SizeEquation(((1, ONE),), 0, 1)
        source_equations.append(k_is_one)
        target_equations.append(k_is_one)
    return Side(words, source_equations), Side(paths, target_equations)


def possible_outsider(side: Side, other: Side, bounds: Sequence[Condition]) -> Outsider | None:
    """None if `other` has each path of `side`, at each n and k within the bounds.

    Otherwise a small path on which the proof fails. It may be no counterexample, as a bound or an
    equation without an automaton is left out.
    """
    view = side.view
    limits = view.family.limits
    reading = _solve_for_size(side)
    guard = _guard_of_domain(side, reading, bounds)
    paths = path_grammar(view.paths, limits, guard.is_lazy)
    failures = []
    for counter in _membership_counters(other, reading, view.steps):
        product = CounterProduct([*view.size_counters, counter], guard, limits)
        grammar = intersect(paths, SOURCE, CounterReader(product), limits)
        if not vanishes(grammar):
            failure = least_failure(grammar)
            assert failure is not None
            failures.append(failure)
    if not failures:
        return None
    path = min(failures, key=lambda failure: failure.size).path(limits)
    return Outsider(path, Size(reading.n(path) // reading.scale, reading.k(path) // reading.scale))


def bounds_of(range_: SizeRange, has_k: bool) -> list[Condition]:
    """Conditions on n and k that hold throughout a range. Those on k need a source that has one."""
    bounds = [Condition(((1, N),), ">="), Condition(((1, K), (-1, ONE)), ">=")]
    for bound in range_.bounds:
        conditions = SizeRange((bound,), range_.limits).conditions() or ()
        bounds += [condition for condition in conditions if has_k or not _has_k(condition.terms)]
    return bounds


def _has_k(terms: Terms) -> bool:
    return any(term == K for _, term in terms)


def _equation_of_size(sized: SizedFamily) -> SizeEquation:
    """The equation which says that an object has the size that stands after `size`."""
    if sized.size is None:
        return SizeEquation(((1, N),), 1, 0)
    if written_degree(sized.size, ["n", "k"]) > 1:
        raise NotApplicableError(f"the size {spell(sized.size)} is not linear in n and k")
    constant, at_n, at_k = (
        evaluate(sized.size, {"n": n, "k": k}, sized.family.limits)
        for n, k in ((0, 0), (1, 0), (0, 1))
    )
    scale = lcm(constant.denominator, at_n.denominator, at_k.denominator)
    statistic = ((scale, N), (int(-scale * constant), ONE))
    return SizeEquation(statistic, int(scale * (at_n - constant)), int(scale * (at_k - constant)))


def _equation_of_condition(condition: Condition) -> SizeEquation:
    """A condition on paths that speaks of the claim's k, as an equation."""
    if condition.relation != "=":
        raise NotApplicableError("a condition of the target compares with k, and is no equation")
    statistic = tuple((coefficient, term) for coefficient, term in condition.terms if term != K)
    per_k = -sum(coefficient for coefficient, term in condition.terms if term == K)
    return SizeEquation(statistic, 0, per_k)


def _solve_for_size(side: Side) -> _SizeReading:
    """The n and k of a path, by Cramer's rule from the first two equations that determine them."""
    limits = side.view.family.limits
    for first, second in combinations(side.equations, 2):
        determinant = first.per_n * second.per_k - first.per_k * second.per_n
        if determinant:
            sign = 1 if determinant > 0 else -1
            left, right = (side.view.counter(equation.statistic) for equation in (first, second))
            n = [(sign * second.per_k, left), (-sign * first.per_k, right)]
            k = [(-sign * second.per_n, left), (sign * first.per_n, right)]
            return _SizeReading(
                combine_counters(n, limits), combine_counters(k, limits), abs(determinant)
            )
    raise NotApplicableError(f"an object of {side.view.family} does not tell the claim's n and k")


def _guard_of_domain(side: Side, reading: _SizeReading, bounds: Sequence[Condition]) -> Acceptor:
    """An automaton that accepts each path which the side has at some n and k within the bounds.

    It makes those of the comparisons for which a finite memory is enough.
    """
    view = side.view
    limits = view.family.limits
    one = step_weight_counter(view.steps, [0] * len(view.steps), reading.scale)
    scaled: dict[Term, Counter] = {N: reading.n, K: reading.k, ONE: one}
    comparisons = [(_remainder(scaled[size], reading.scale, limits), "=") for size in (N, K)]
    for bound in bounds:
        summands = [(0, one), *((coefficient, scaled[term]) for coefficient, term in bound.terms)]
        comparisons.append((combine_counters(summands, limits), bound.relation))
    for equation in side.equations:
        counter = view.counter(equation.statistic)
        comparisons.append((_discrepancy(counter, equation, reading, limits), "="))

    tests = [(view.guard.nondecreasing_form or view.guard, "=")]
    for counter, relation in comparisons:
        while_alive = _stopped_with(view.partial_guard.automaton, counter, limits)
        if test := as_monotone_test(while_alive, relation, limits):
            tests.append(test)
    return build_acceptor(view.steps, tests, limits)


def _discrepancy(
    counter: Counter, equation: SizeEquation, reading: _SizeReading, limits: Limits
) -> Counter:
    """A counter that is 0 just where an equation holds. `counter` is that of its statistic."""
    summands = [
        (reading.scale, counter),
        (-equation.per_n, reading.n),
        (-equation.per_k, reading.k),
    ]
    return combine_counters(summands, limits)


def _stopped_with(guard: Acceptor, counter: Counter, limits: Limits) -> Counter:
    """A counter that stops once a guard is sure to reject, and so may no longer have to fall."""
    if counter.is_lazy:
        raise NotApplicableError("a size or a condition on k has no finite counting automaton")
    product = CounterProduct([counter], guard, limits)

    def move(state: int | None, letter: int) -> tuple[int | None, int]:
        transition = (
            None if state is None else product.move(state, *product.alphabet.letters[letter])
        )
        if transition is None:
            return None, 0
        target, (weight,) = transition
        return target, weight

    def final(state: int | None) -> int:
        weights = None if state is None else product.final(state)
        return 0 if weights is None else counter.initial + weights[0]

    start = cast("int | None", 0)
    return build_counter(product.alphabet, start, move, final, limits)


def _remainder(counter: Counter, modulus: int, limits: Limits) -> Counter:
    """The counter of the remainder of a finite counter's value."""
    targets = counter.targets
    weights = counter.weights
    finals = counter.finals

    def move(reading: tuple[int, int], letter: int) -> tuple[tuple[int, int], int]:
        state, value = reading
        return (targets[state][letter], (value + weights[state][letter]) % modulus), 0

    def final(reading: tuple[int, int]) -> int:
        state, value = reading
        return (value + finals[state]) % modulus

    return build_counter(counter.alphabet, (0, counter.initial % modulus), move, final, limits)


def _membership_counters(
    side: Side, reading: _SizeReading, steps: tuple[Step, ...]
) -> Iterator[Counter]:
    """Counters on `steps` that are all 0 on a path just if the side has it, at its n and k."""
    view = side.view
    limits = view.family.limits
    if any(step.tail or step.is_tail for step in (*steps, *view.steps)):
        raise NotApplicableError("the paths have steps of any length")
    names = {step.name for step in view.steps}
    yield step_weight_counter(steps, [int(step.name not in names) for step in steps])
    pieces = {step: step.name if step.name in names else "" for step in steps}
    for counter in membership_counters_of(view):
        yield substituted(counter, pieces, limits)
    for equation in side.equations:
        counter = substituted(view.counter(equation.statistic), pieces, limits)
        yield _discrepancy(counter, equation, reading, limits)
