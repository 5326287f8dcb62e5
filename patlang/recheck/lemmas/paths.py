"""Lemmas about all the paths of a family."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..automata.counter import Counter, State
from ..automata.occurrences import OccurrenceCounter
from ..automata.tables import Guard, confirm_counter, confirm_guard
from ..file_format import Tables
from ..induction.grammar import IMAGE, PATH, Grammar, covering_grammar, unambiguous_grammar
from ..induction.grammar_reader import GrammarReader
from ..induction.layers import refine
from ..induction.path_reader import PathReader
from ..induction.values import require_weight_zero
from ..meaning.definitions import Definitions
from ..meaning.families import Family
from ..meaning.maps import Map
from ..meaning.sums import Sum, difference_sum
from ..rejection import require
from ..syntax.patterns import ANY_STEP, LevelTest, Step
from ..syntax.patterns import Sequence as PatternSequence
from ..syntax.statistics import ZERO, Comparison, Statistic, Term


@dataclass
class Proof:
    """What the lemmas of one proof share."""

    # The claim's spelling, which labels its own tables.
    claim: str
    names: Definitions
    # The texts of the conditions that the proof needs.
    using: list[str]
    tables: Tables
    # The maps whose rules have been shown to define them.
    defined_maps: set[Map] = field(default_factory=set)


def show_weight_zero(proof: Proof, lemma: str, grammar: Grammar) -> None:
    require_weight_zero(grammar, proof.tables.values(lemma))


def never_at(test: LevelTest) -> Comparison:
    """The condition that no step ends at a height that passes the test."""
    return Comparison(Statistic((Term(PatternSequence((ANY_STEP, test))),)), "=", ZERO)


def _guards(proof: Proof, family: Family, with_floor: bool) -> list[Guard]:
    """A guard for each condition of the family, and if asked one for its floor."""
    on_paths = list(family.path_conditions)
    if with_floor and family.floor is not None:
        on_paths.insert(0, never_at(LevelTest("<", family.floor)))
    conditions = [(condition, family.coding_paths()) for condition in on_paths]
    conditions += [(condition, family) for condition in family.conditions]
    guards = []
    for condition, read_on in conditions:
        difference = difference_sum(condition, read_on, proof.names)
        table = proof.tables.counter()
        guards.append(confirm_guard(table, difference, condition.relation, family.steps))
    return guards


def _read_paths(proof: Proof, grammar: Grammar, family: Family, counter: Counter[State]) -> Grammar:
    """A layer that weighs each path by the counter, and drops those that are not in the family.

    The grammar must keep to the family's steps and end, and to its floor if that is 0.
    """
    guards = _guards(proof, family, with_floor=family.floor != 0)
    table = confirm_counter(proof.tables.counter(), counter)
    reader = PathReader(family.rises, table, guards, strict=False)
    return refine(grammar, PATH, reader, proof.tables.layer())


def _read_images(proof: Proof, grammar: Grammar, family: Family, total: Sum) -> Grammar:
    """A layer that weighs each image by the sum, once each is shown to meet the family's tests.

    These are its steps, its floor and its conditions, but not its end.
    """
    guards = _guards(proof, family, with_floor=True)
    table = confirm_counter(proof.tables.counter(), OccurrenceCounter(total, family.steps))
    reader = PathReader(family.rises, table, guards, strict=True)
    return refine(grammar, IMAGE, reader, proof.tables.layer())


def show_counter_is_zero(proof: Proof, lemma: str, family: Family, counter: Counter[State]) -> None:
    """The counter's value is 0 on every path of the family."""
    show_weight_zero(proof, lemma, _read_paths(proof, covering_grammar(family), family, counter))


def weighted_grammar(
    proof: Proof, family: Family, maps: Sequence[Map], sums: Sequence[Sum]
) -> Grammar:
    """Lemma 16. Each path of the family has a derivation that weighs the total of the sums.

    The first sum is taken on the path, the next on its image under the first map, and so on. Each
    map must be known to take all that it is given into its target.
    """
    grammar = covering_grammar(family, maps[0] if maps else None)
    grammar = _read_paths(proof, grammar, family, OccurrenceCounter(sums[0], family.steps))
    if not maps:
        return grammar
    target = maps[0].target
    if len(maps) == 1:
        return _read_images(proof, grammar, Family(target.name, target.rises), sums[1])
    reader = GrammarReader(target.rises, weighted_grammar(proof, target, maps[1:], sums[1:]))
    return refine(grammar, IMAGE, reader, proof.tables.layer())


def counting_grammar(proof: Proof, family: Family, sums: Sequence[Sum]) -> Grammar:
    """Lemma 17. Its derivations correspond one to one with the family's paths.

    A derivation has one weight for each of the sums, which is that sum on its path.
    """
    first, *others = (OccurrenceCounter(total, family.steps) for total in sums)
    grammar = _read_paths(proof, unambiguous_grammar(family), family, first)
    for counter in others:
        grammar = _read_paths(proof, grammar, Family(family.name, family.rises), counter)
    return grammar


def show_contained(proof: Proof, family: Family, other: Family) -> None:
    """Each path of `family` is in `other`. That needs no table if it only has more conditions."""
    has_same_paths = family.unrestricted() == other.unrestricted()
    if has_same_paths and set(other.conditions) <= set(family.conditions):
        return
    require(family.rises == other.rises, f"{other.name} has other steps than {family.name}")
    show_images_in(proof, family, None, other)


def show_images_in(proof: Proof, family: Family, map_: Map | None, other: Family) -> None:
    """Lemma 18. The image of each path of `family`, or with no map the path itself, is in `other`.

    The reader of the images sees to all but their last height, and that is a sum over their steps.
    """
    grammar = covering_grammar(family, map_)
    grammar = _read_paths(proof, grammar, family, OccurrenceCounter(Sum(), family.steps))
    height_above_end = Sum()
    if other.end is not None:
        height_above_end = Sum(-other.end, {Step(step): rise for step, rise in other.rises.items()})
    grammar = _read_images(proof, grammar, other, height_above_end)
    subject = "each path" if map_ is None else map_.name
    show_weight_zero(proof, f"{subject}, on {family.name}, is in {other.name}", grammar)
