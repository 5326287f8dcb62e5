"""A bijection, proved by giving its inverse.

The proof is a list of statements "this map is a bijection from this set onto that one". For a map
by rules, the left sides must make up the one set and the right sides the other, each path in just
one way. Each call in a rule is then covered by another statement. The sets are guessed from small
paths, since a map may reach only a part of its declared target; all that is said of them is decided
exactly. docs/internals/written-proofs.md has the argument.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from math import ceil, prod
from typing import NamedTuple

from patlang.methods.claim import Correspondence, SizedFamily, SizeRange
from patlang.methods.proofs.bijection import path_with_image_outside, path_with_misplaced_image
from patlang.methods.proofs.well_defined import why_ill_defined
from patlang.methods.verdicts.bijections import scale_of
from patlang.methods.written_proofs.giving_up import no_short_proof
from patlang.methods.written_proofs.mirror_image import is_mirror_map
from patlang.methods.written_proofs.path_sets import (
    Form,
    all_meet,
    forms_make_up,
    is_subset,
    membership_test,
    sample_of,
    shape_conditions,
)
from patlang.methods.written_proofs.replacements import (
    ByDisjointWords,
    ByPrefixCodes,
    explain_replacement,
)
from patlang.objects.families.coding import coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Condition
from patlang.objects.maps.identity_map import identity_map
from patlang.objects.maps.map import Map
from patlang.objects.maps.replace_map import ReplaceMap
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.maps.rules import Call, Rule, Variable
from patlang.objects.statistics.statistic import ONE, N
from patlang.support.graphs import strongly_connected_components
from patlang.support.meter import tick

_MOST_STATEMENTS = 10
_MOST_FILLINGS = 20_000
_NO_DESCRIPTION = "its parts range over sets that have no short description"


class SizeChange(NamedTuple):
    """An image has the size slope * m + shift, if its path has the size m."""

    slope: Fraction
    shift: Fraction

    def then(self, later: SizeChange) -> SizeChange:
        return SizeChange(later.slope * self.slope, later.slope * self.shift + later.shift)

    def undone(self) -> SizeChange:
        return SizeChange(1 / self.slope, -self.shift / self.slope)


SAME_SIZE = SizeChange(Fraction(1), Fraction(0))


class Case(NamedTuple):
    """A rule, on the paths whose parts are in some sets.

    On the right, a variable stands for the image of its part. That is given by the statement in
    `uses`; a part that has none there is copied.
    """

    left: Form
    right: Form
    uses: dict[str, Statement]


class ByRules(NamedTuple):
    cases: list[Case]


class ByMirrorImage(NamedTuple):
    """The map is the mirror image, and that takes each of the two sets into the other."""


@dataclass(eq=False)
class Statement:
    """That `map` is a bijection from `source` onto `target`, and what it does to the size."""

    map: Map
    source: Family
    target: Family
    size_change: SizeChange
    # It is filled in later, since the cases may use the statement itself.
    argument: ByRules | ByMirrorImage | ByPrefixCodes | ByDisjointWords | None = field(
        default=None, repr=False
    )

    @property
    def cases(self) -> list[Case]:
        return self.argument.cases if isinstance(self.argument, ByRules) else []


class Link(NamedTuple):
    """One of the bijections of which the claim's is composed: a statement's, or its inverse."""

    statement: Statement
    is_backwards: bool


class BijectionInduction:
    """A proof of a claim of a bijection or an injection. Making one gives up if none is found.

    The `links`, in turn, are a bijection from `source` onto `image`, which lies within `target`.
    """

    def __init__(self, claim: Correspondence, sizes: SizeRange) -> None:
        self.statements: list[Statement] = []
        self.links: list[Link] = []
        self._sets: list[Family] = []
        self._hints: list[Family] = []
        first_n = sizes.first_n(has_k=False)
        self.source = self._given_set(_from_first_size(claim.source, first_n))
        self.target = self._given_set(_from_first_size(claim.target, first_n))
        maps = [part for map_ in claim.maps for part in _simple_maps(map_)]
        self.image = self.source
        for number, (map_, is_backwards) in enumerate(maps, 1):
            self._add_link(
                map_, is_backwards, self.target if claim.onto and number == len(maps) else None
            )
        # The list grows as it is read.
        for statement in self.statements:
            statement.argument = self._argument_for(statement)
        self._require_shorter_parts()
        if not is_subset(self.image, self.target):
            raise no_short_proof(_NO_DESCRIPTION)
        if self.size_change != _claimed_size_change(claim):
            raise no_short_proof("it holds only at the sizes that the claim names")

    @property
    def size_change(self) -> SizeChange:
        """What all the links together do to the size."""
        total = SAME_SIZE
        for statement, is_backwards in self.links:
            change = statement.size_change
            total = total.then(change.undone() if is_backwards else change)
        return total

    def _add_link(self, map_: Map, is_backwards: bool, goal: Family | None) -> None:
        """Go on from the set reached so far: to `goal`, or else to wherever the map leads."""
        if is_backwards:
            self._hints += [map_.source, map_.target]
            preimage = goal or self._preimage_set(map_, self.image)
            self.links.append(Link(self._statement(map_, preimage, self.image), True))
            self.image = preimage
        else:
            target = goal or self._image_set(map_, self.image, map_.target)
            self.links.append(Link(self._statement(map_, self.image, target), False))
            self.image = target

    def _statement(self, map_: Map, source: Family, target: Family) -> Statement:
        """The statement about these sets. A new one is listed, to be proved in its turn."""
        for statement in self.statements:
            if (statement.map, statement.source, statement.target) == (map_, source, target):
                return statement
        if len(self.statements) == _MOST_STATEMENTS:
            raise no_short_proof()
        self._hints += [map_.source, map_.target]
        self.statements.append(Statement(map_, source, target, _size_change(map_, source, target)))
        return self.statements[-1]

    # Guessing the sets

    def _given_set(self, family: Family) -> Family:
        """A set that the claim names: this very family, unless an earlier one is equal to it."""
        sample_of(family)  # This gives up unless its objects are paths.
        for known in self._sets:
            if is_subset(known, family) and is_subset(family, known):
                return known
        self._sets.append(family)
        self._hints.append(family)
        return family

    def _guessed_set(self, among: Family, wanted: int, within: int) -> Family:
        """A set of the same kind of paths as `among` that has, of those `within`, the `wanted`."""
        sample = sample_of(among)
        for known in self._sets:
            if known.base == among.base and sample.mask_of(known.conditions) & within == wanted:
                return known
        hints = [
            condition
            for family in self._hints
            if family.base == among.base
            for condition in family.conditions
        ]
        for side in (1, -1):
            hints += shape_conditions(Variable("", 0, side, False), sample.lattice)
        self._sets.append(sample.describe(wanted, within, list(dict.fromkeys(hints))))
        return self._sets[-1]

    def _image_set(self, map_: Map, source: Family, among: Family) -> Family:
        """The guess at the image of `source`, as a set of the same kind of paths as `among`."""
        for statement in self.statements:
            is_same = (statement.map, statement.source) == (map_, source)
            if is_same and statement.target.base == among.base:
                return statement.target
        _require_defined_on(map_, source)
        images = {str(map_.image(path, None)) for path in _small_members(source)}
        # No larger path is expected to have a smaller image.
        largest = max(map(among.size, images), default=0)
        sample = sample_of(among)
        within = sample.mask_where(lambda path: among.size(path) <= largest)
        return self._guessed_set(among, sample.mask_where(images.__contains__), within)

    def _preimage_set(self, map_: Map, image: Family) -> Family:
        """The guess at the set of paths that the map takes into `image`."""
        sample = sample_of(map_.source)
        is_in_source = membership_test(map_.source)
        is_in_image = membership_test(image)
        wanted = sample.mask_where(
            lambda path: is_in_source(path) and is_in_image(str(map_.image(path, None)))
        )
        return self._guessed_set(map_.source, wanted, sample.everything)

    # Proving a statement

    def _argument_for(
        self, statement: Statement
    ) -> ByRules | ByMirrorImage | ByPrefixCodes | ByDisjointWords:
        map_, source, target = statement.map, statement.source, statement.target
        _require_images_in_place(statement)
        if isinstance(map_, ReplaceMap):
            return explain_replacement(map_, source, target)
        if is_mirror_map(map_) and is_subset(target, map_.source):
            if path_with_image_outside(target, [map_], source) is not None:
                raise no_short_proof(_NO_DESCRIPTION)
            return ByMirrorImage()
        assert isinstance(map_, RuleMap)
        cases = []
        for rule in map_.rules:
            self._hints += [guard.family for guard in rule.guards]
            for masks in _ranges_of_variables(rule, source):
                cases.append(self._case(statement, rule, masks))
        if not forms_make_up(source, [case.left for case in cases]):
            raise no_short_proof(_NO_DESCRIPTION)
        if not forms_make_up(target, [case.right for case in cases]):
            raise no_short_proof(f"an image under {map_.name} does not show where its parts meet")
        return ByRules(cases)

    def _case(self, statement: Statement, rule: Rule, masks: Sequence[int]) -> Case:
        """A rule on the parts that the masks show. A part with only one value is written out."""
        sample = sample_of(statement.source)
        callees = _callees(statement.map, rule)
        case = Case(Form((), {}), Form((), {}), {})
        on_left: dict[Variable, Sequence[str]] = {}
        on_right: dict[Variable, Sequence[str]] = {}
        for variable, mask in zip(rule.variables, masks, strict=True):
            callee = callees[variable]
            if mask.bit_count() == 1:
                (path,) = sample.members(mask)
                on_left[variable] = path
                on_right[variable] = str(callee.apply(path, None)) if callee else path
                continue
            name = variable.name
            on_left[variable] = on_right[variable] = [name]
            values = self._guessed_set(statement.source, mask, sample.everything)
            # Only then is it this rule that applies to all the paths of the case.
            if not all_meet(values, _conditions_on(variable, rule, statement.source)):
                raise no_short_proof(_NO_DESCRIPTION)
            case.left.sets[name] = values
            if callee is None:
                case.right.sets[name] = self._copy_of(values, statement.target)
            else:
                images = self._image_set(callee, values, statement.target)
                case.right.sets[name] = images
                case.uses[name] = self._statement(callee, values, images)
        return Case(
            case.left._replace(symbols=_spell(rule.left, on_left)),
            case.right._replace(symbols=_spell(rule.right, on_right)),
            case.uses,
        )

    def _copy_of(self, values: Family, among: Family) -> Family:
        """The very same paths, as a set of the same kind as `among`."""
        if values.base == among.base:
            return values
        sample = sample_of(among)
        wanted = sample.mask_where(membership_test(values))
        copy = self._guessed_set(among, wanted, sample.everything)
        for part, whole in ((values, copy), (copy, values)):
            if path_with_image_outside(part, [identity_map(part)], whole) is not None:
                raise no_short_proof(_NO_DESCRIPTION)
        return copy

    def _require_shorter_parts(self) -> None:
        """Give up if, on either side, cases that have no step can use each other in a circle."""
        for side in ("left", "right"):
            edges = [
                [
                    self.statements.index(used)
                    for case in statement.cases
                    if not has_steps(getattr(case, side))
                    for used in case.uses.values()
                ]
                for statement in self.statements
            ]
            for group in strongly_connected_components(edges):
                if len(group) > 1 or group[0] in edges[group[0]]:
                    raise no_short_proof("a part need not be shorter than its path")


def has_steps(form: Form) -> bool:
    """Whether the form has a step of its own, so that each part is shorter than the whole."""
    return len(form.symbols) > len(form.sets)


class _DirectedMap(NamedTuple):
    map: Map
    is_backwards: bool


def _simple_maps(map_: Map) -> list[_DirectedMap]:
    """The maps by rules or by replacement that a map applies in turn, forwards or backwards."""
    if undone := map_.undone_map:
        return [
            _DirectedMap(part, not is_backwards)
            for part, is_backwards in reversed(_simple_maps(undone))
        ]
    if map_.parts:
        return [simple for part in map_.parts for simple in _simple_maps(part)]
    _require_simple(map_)
    return [_DirectedMap(map_, False)]


def _require_simple(map_: Map) -> None:
    if not isinstance(map_, RuleMap | ReplaceMap):
        raise no_short_proof(f"{map_.name} is not given by rules on paths")


def _callees(map_: Map, rule: Rule) -> dict[Variable, Map | None]:
    """The map that the rule calls on each variable, or None where it copies the variable."""
    calls: list[tuple[Variable, Map | None]] = []
    for part in rule.right:
        match part:
            case Variable():
                calls.append((part, None))
            case Call(callee, (Variable() as variable,)):
                _require_simple(callee)
                calls.append((variable, callee))
            case Call():
                raise no_short_proof(f"a rule of {map_.name} calls a map on more than a variable")
    if sorted(variable for variable, _ in calls) != sorted(rule.variables):
        raise no_short_proof(f"a rule of {map_.name} drops or repeats a variable")
    return dict(calls)


def _spell(
    side: Sequence[str | Variable | Call], spellings: dict[Variable, Sequence[str]]
) -> tuple[str, ...]:
    """The symbols of one side of a rule, with these in place of each variable and each call."""
    symbols: list[str] = []
    for part in side:
        core = part.argument[0] if isinstance(part, Call) else part
        symbols += spellings[core] if isinstance(core, Variable) else [str(core)]
    return tuple(symbols)


def _conditions_on(variable: Variable, rule: Rule, source: Family) -> list[Condition]:
    """What a path must meet for the rule to take it as this variable."""
    conditions = shape_conditions(variable, sample_of(source).lattice)
    for guard in rule.guards:
        if guard.variable == variable:
            conditions += guard.family.conditions
    return conditions


def _ranges_of_variables(rule: Rule, source: Family) -> Iterator[tuple[int, ...]]:
    """The cases of a rule within `source`: for each, the mask of the values of each variable."""
    sample = sample_of(source)
    kinds = [_kinds_of_part(variable, rule, source) for variable in rule.variables]
    if prod(map(len, kinds)) > _MOST_FILLINGS:
        raise no_short_proof()
    examples = {mask: sample.members(mask & -mask)[0] for masks in kinds for mask in masks}
    is_in_source = membership_test(source)
    fillings = []
    for masks in product(*kinds):
        tick()
        parts = zip(rule.variables, masks, strict=True)
        path = _spell(rule.left, {variable: examples[mask] for variable, mask in parts})
        if is_in_source("".join(path)):
            fillings.append(masks)
    return _as_products(fillings)


def _kinds_of_part(variable: Variable, rule: Rule, source: Family) -> list[int]:
    """The masks of the values of a variable that the automaton of `source` cannot tell apart."""
    sample = sample_of(source)
    guard = coded_family(source).guard
    step_numbers = {step.name: number for number, step in enumerate(sample.lattice.steps)}
    allowed = sample.mask_of(_conditions_on(variable, rule, source))
    masks: defaultdict[tuple[int, ...], int] = defaultdict(int)
    for place, path in enumerate(sample.paths):
        if allowed >> place & 1:
            states = list(range(len(guard.targets)))
            for step, height in zip(path, sample.lattice.heights(path)[1:], strict=True):
                letter = guard.alphabet.letter(step_numbers[step], variable.level + height)
                states = [guard.targets[state][letter] for state in states]
            masks[tuple(states)] |= 1 << place
    return list(masks.values())


def _as_products(fillings: Sequence[tuple[int, ...]]) -> Iterator[tuple[int, ...]]:
    """Tuples of disjoint masks, gathered into fewer tuples that stand for the same fillings."""
    if fillings and not fillings[0]:
        yield ()
        return
    completions: defaultdict[int, list[tuple[int, ...]]] = defaultdict(list)
    for first, *others in fillings:
        completions[first].append(tuple(others))
    firsts: defaultdict[tuple[tuple[int, ...], ...], int] = defaultdict(int)
    for first, rests in completions.items():
        firsts[tuple(rests)] |= first
    for shared_rests, mask in firsts.items():
        for rest in _as_products(shared_rests):
            yield mask, *rest


def _small_members(family: Family) -> list[str]:
    sample = sample_of(family)
    return sample.members(sample.mask_of(family.conditions))


def _require_defined_on(map_: Map, source: Family) -> None:
    if doubt := why_ill_defined(map_):
        raise no_short_proof(doubt)
    if source.base != map_.source.base:
        raise no_short_proof(f"{map_.name} is defined on another kind of path than it is given")
    if not is_subset(source, map_.source):
        raise no_short_proof(_NO_DESCRIPTION)


def _size_change(map_: Map, source: Family, target: Family) -> SizeChange:
    """The guess at what a map does to the size, from the least and the greatest small path."""
    _require_defined_on(map_, source)
    paths = _small_members(source)
    if not paths:
        raise no_short_proof("its smallest paths are too large")
    sizes = [source.size(path) for path in (paths[0], paths[-1])]
    image_sizes = [target.size(map_.image(path, None)) for path in (paths[0], paths[-1])]
    slope = Fraction(1)
    if sizes[0] < sizes[1] and image_sizes[0] < image_sizes[1]:
        slope = Fraction(image_sizes[1] - image_sizes[0], sizes[1] - sizes[0])
    return SizeChange(slope, image_sizes[0] - slope * sizes[0])


def _require_images_in_place(statement: Statement) -> None:
    """Give up unless each image is in the statement's target, and has the size that it says."""
    source, target = SizedFamily(statement.source), SizedFamily(statement.target)
    slope, shift = statement.size_change
    divisor = slope.denominator * shift.denominator
    image_size = int(slope * divisor), int(shift * divisor), divisor
    claim = Correspondence((statement.map,), source, target, onto=False)
    if path_with_misplaced_image(claim, statement.source, (1, 0, 1), image_size) is not None:
        raise no_short_proof("no simple statement gives the set and the size of each part's image")


def _size_at(sized: SizedFamily) -> SizeChange:
    """The size of a side's objects, as a function of the claim's n."""
    a, b, d = scale_of(sized)
    return SizeChange(Fraction(a, d), Fraction(b, d))


def _claimed_size_change(claim: Correspondence) -> SizeChange:
    return _size_at(claim.source).undone().then(_size_at(claim.target))


def _from_first_size(sized: SizedFamily, first_n: int) -> Family:
    """The family of one side, without any path that is smaller than those of the claim."""
    family = sized.family
    sample_of(family)  # This gives up unless its objects are paths.
    slope, shift = _size_at(sized)
    is_large_enough = Condition(((1, N), (-ceil(slope * first_n + shift), ONE)), ">=")
    return family if all_meet(family, [is_large_enough]) else family.restricted(is_large_enough)
