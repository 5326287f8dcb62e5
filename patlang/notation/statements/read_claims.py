"""From the tree of a claim to a `Claim`, with its canonical spelling."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.phrase import Phrase, join_phrases
from patlang.methods import claim as claims
from patlang.notation.parsing import trees
from patlang.notation.parsing.expression import Expression, WordNode, text_of_span
from patlang.notation.scope import Scope
from patlang.notation.statements.family_names import source_name
from patlang.notation.statements.parameter_values import parameter_values
from patlang.notation.statements.read_agreements import composed_map_names, read_agreement
from patlang.notation.statements.read_chains import read_chain
from patlang.notation.statements.read_counts import size_variables
from patlang.notation.statements.read_families import family_from_text, read_family, require_no_size
from patlang.notation.statements.read_formulas import read_formula, style_of
from patlang.notation.statements.read_maps import map_names, resolve_map_chains, spell_chain
from patlang.notation.statements.read_measures import (
    implied_start,
    note_n_of_object,
    read_measure_claim,
)
from patlang.notation.statements.read_relations import families_of_sides, read_relation
from patlang.notation.terms.read_statistics import StatisticReader, nested_map_names
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.alphabet import RESET
from patlang.objects.statistics.statistic import LinearStatistic
from patlang.output.results.verdict import spell_parameters
from patlang.support.errors import PatlangError

DEFAULT_FAMILY = "dispersed"
# The second is for a parameter that stands only inside a floor, or the like.
_STEPS_TO_OTHER_VALUES = (1, 12)


def read_claim(
    node: trees.Assertion, scope: Scope, on: trees.FamilyNode | None = None
) -> claims.Claim:
    """The claim of an assertion. `on` is the family for a claim that names none."""
    if node.parameters and "k" in node.parameters.names:
        return _read_with_k_in_range(node, node.parameters, scope, on)
    if node.parameters:
        return _read_for_each_value(node, node.parameters, scope, on)
    if node.later_formulas or node.names:
        return read_chain(node, scope, partial(read_claim, on=on))
    if on and node.family:
        fix = "leave out --on, or the claim's own family"
        raise PatlangError("the family is given twice", fix, node.family.span)
    body, text = _BodyReader(scope, node.family or on, node.bounds).read(node.body)
    has_k = any(family.has_k for family in claims.families_of_claim(body))
    value_names = body.names if isinstance(body, claims.FormulaClaim) else ()
    variables = size_variables(has_k) + value_names
    bounds = [_read_bound(bound, variables, scope) for bound in node.bounds]
    if isinstance(body, claims.RecurrenceClaim):
        bounds += implied_start(body, bounds, scope.limits)
    if bounds:
        text = Phrase(text, " for ", claims.SizeRange(tuple(bounds), scope.limits).phrase)
    # Bounds on the values of statistics belong to the formula, and the others to the range.
    domain = tuple(bound for bound in bounds if formulas.variables(bound) & set(value_names))
    range_ = claims.SizeRange(tuple(bound for bound in bounds if bound not in domain), scope.limits)
    if isinstance(body, claims.FormulaClaim):
        body = replace(body, domain=domain)
    if (
        isinstance(body, claims.TermsClaim | claims.RecurrenceClaim)
        and has_k
        and not range_.fixed_k
    ):
        raise PatlangError("a sequence needs one k for each n", "add: for k = 2", node.span)
    pieces = Phrase("refute " if node.refute else "", text).pieces
    shown_formulas = (piece for piece in pieces if not isinstance(piece, str))
    text = Phrase(*pieces, style=style_of(shown_formulas, scope, value_names))
    return claims.Claim(node.label, text, node.refute, body, range_, node.span)


def _read_with_k_in_range(
    node: trees.Assertion,
    parameters: trees.ClaimParameters,
    scope: Scope,
    on: trees.FamilyNode | None,
) -> claims.Claim:
    """A claim whose range has k. That is the size of an alphabet, or else a parameter."""
    others = tuple(name for name in parameters.names if name != "k")
    try:
        if others:
            return _read_for_each_value(node, parameters._replace(names=others), scope, on)
        tree = parameters.parse_at({})
        assert isinstance(tree, trees.Assertion)
        return read_claim(tree, scope, on)
    except PatlangError as error:
        if not re.search(r"(^|: )k ", error.cause):
            raise
        claim = _read_for_each_value(node, parameters, scope, on)
        if claims.ranges_over_k(claim):
            raise
    return claim


def _read_for_each_value(
    node: trees.Assertion,
    parameters: trees.ClaimParameters,
    scope: Scope,
    on: trees.FamilyNode | None,
) -> claims.Claim:
    """A claim with parameters, as one claim for each choice of their values.

    Bounds on the parameters alone choose the values. The others stay in the range of each claim.
    """
    names = parameters.names
    choosing = {}
    for i, bound in enumerate(node.bounds):
        with suppress(PatlangError):
            choosing[i] = _read_bound(bound, names, scope)
    other_bounds = tuple(bound for i, bound in enumerate(node.bounds) if i not in choosing)
    try:
        choices, endless = parameter_values(names, list(choosing.values()), scope.limits)
    except PatlangError as error:
        raise error.at(node.bounds[0].span.to(node.bounds[-1].span)) from None

    def instance_at(values: Mapping[str, int]) -> claims.Instance:
        try:
            tree = parameters.parse_at(values)
            assert isinstance(tree, trees.Assertion)
            tree = tree._replace(refute=False, bounds=other_bounds)
            return claims.Instance(values, read_claim(tree, scope.with_parameters(values), on))
        except PatlangError as error:
            cause = f"for {spell_parameters([values])}: {error.cause}"
            raise type(error)(cause, error.fix, error.span) from None

    instances = [instance_at(values) for values in choices]
    for name in names:
        if not _depends_on(name, instances[0], instance_at):
            fix = "use it in the claim, or remove it; the size is n"
            span = node.bounds[0].span.to(node.bounds[-1].span)
            raise PatlangError(f"{name} has no meaning in this claim", fix, span)
    pieces = parameters.text.pieces
    style = style_of((piece for piece in pieces if not isinstance(piece, str)), scope)
    family = f" on {text_of_span(on.span)}" if on else ""
    size = Phrase(" size ", on.size.formula) if on and on.size else ""
    text = Phrase(*pieces, family, size, style=style)
    body = claims.ForEachValue(tuple(instances), endless)
    range_ = claims.SizeRange((), scope.limits)
    return claims.Claim(node.label, text, node.refute, body, range_, node.span)


def _depends_on(
    name: str,
    instance: claims.Instance,
    instance_at: Callable[[Mapping[str, int]], claims.Instance],
) -> bool:
    """Whether the claim changes with this parameter. If not, the letter is likely a slip for n."""
    for step in _STEPS_TO_OTHER_VALUES:
        try:
            with warnings.catch_warnings(action="ignore"):
                _, other = instance_at({**instance.values, name: instance.values[name] + step})
        except PatlangError:
            return True
        if (other.body, other.range) != (instance.claim.body, instance.claim.range):
            return True
    return False


def _read_bound(bound: trees.BoundNode, variables: Sequence[str], scope: Scope) -> formulas.Bracket:
    left = read_formula(bound.left, bound.span, scope, variables)
    right = read_formula(bound.right, bound.span, scope, variables)
    return formulas.Bracket(left, bound.relation, right)


def read_identity(
    sides: Sequence[Expression], family: Family | None, scope: Scope
) -> tuple[claims.Identity, str]:
    """The identity, and the `on` to print after it. That is empty if its maps alone tell it.

    A name may stand for maps on several families. The first on which the sides can be read is
    taken.
    """
    names = _map_chain(sides, scope)
    if not names:
        if family is None:
            family = family_from_text(DEFAULT_FAMILY, scope)
        return _identity_through(sides, family, (), scope), f" on {family}"
    candidates = resolve_map_chains(names, family, scope)
    errors = []
    for maps in candidates:
        try:
            identity = _identity_through(sides, family or maps[0].source, maps, scope)
        except PatlangError as error:
            errors.append(error)
        else:
            if family:
                return identity, f" on {family}"
            name = source_name(maps, names, scope) if len(candidates) > 1 else None
            return identity, f" on {name}" if name else ""
    raise errors[0]


def read_side(node: Expression, identity: claims.Identity, scope: Scope) -> LinearStatistic:
    """One more statistic that could stand in an identity, through the same maps."""
    for name, map_ in zip(_map_chain([node], scope)[::-1], identity.maps[::-1], strict=False):
        if name.text != map_.name:
            raise PatlangError(f"the map here must be {map_.name}", "leave it out", name.span)
    return _reader_after(identity.family, identity.maps, scope).read_standalone(node)


def _identity_through(
    sides: Sequence[Expression], family: Family, maps: tuple[Map, ...], scope: Scope
) -> claims.Identity:
    """The identity on `family`, when the names of its maps stand for these."""
    reader = _reader_after(family, maps, scope)
    return claims.Identity(
        family, maps, (reader.read_standalone(sides[0]), *map(reader.read_linear, sides[1:]))
    )


def _reader_after(family: Family, maps: tuple[Map, ...], scope: Scope) -> StatisticReader:
    """A reader of statistics on the images of `family` under the maps."""
    *earlier, last = (family, *(map_.target for map_ in maps))
    return StatisticReader(scope, last, tuple(earlier), knows_k=family.knows_k)


def _map_chain(sides: Sequence[Expression], scope: Scope) -> list[WordNode]:
    """The maps of an identity, in the order in which they are applied."""
    nestings = [names for side in sides for names in nested_map_names(side, scope)]
    longest = max(nestings, key=len, default=())
    for names in nestings:
        for name, expected in zip(names, longest, strict=False):
            if name.text != expected.text:
                cause = (
                    f"an identity goes through one chain of maps: {expected.text} or {name.text}"
                )
                raise PatlangError(cause, "split it into two claims", name.span)
    return list(reversed(longest))


@dataclass(frozen=True)
class _BodyReader:
    """Reads the body of a claim, given what follows its `on` and its `for`."""

    scope: Scope
    on: trees.FamilyNode | None
    bounds: tuple[trees.BoundNode, ...]

    def read(self, node: trees.BodyNode) -> tuple[claims.ClaimBody, str]:
        """The body, and its canonical spelling."""
        match node:
            case trees.IdentityNode(sides):
                return self._read_equality(sides)
            case trees.InvolutionNode(side):
                family = self._family_without_size()
                return read_agreement([map_names(side)], family, self.scope)
            case trees.EquidistributionNode(sides):
                return self._read_equidistribution(sides)
            case trees.CorrespondenceNode():
                return self._read_correspondence(node)
            case trees.RelationNode():
                return self._read_relation(node)
        return read_measure_claim(node, self._read_sized(self.on), self.bounds, self.scope)

    def _family_without_size(self) -> Family | None:
        return read_family(require_no_size(self.on), self.scope) if self.on else None

    def _read_equality(self, sides: Sequence[Expression]) -> tuple[claims.ClaimBody, str]:
        """An identity of statistics or, failing that, an agreement of maps."""
        family = self._family_without_size()
        try:
            identity, on = read_identity(sides, family, self.scope)
        except PatlangError:
            # The names of maps are no statistics, though f alone may be a step.
            compositions = [
                names for side in sides if (names := composed_map_names(side, self.scope))
            ]
            if len(compositions) < len(sides):
                raise
            return read_agreement(compositions, family, self.scope)
        return identity, " = ".join(map(str, identity.sides)) + on

    def _read_sized(
        self, node: trees.FamilyNode | None, with_k: bool = False
    ) -> claims.SizedFamily:
        """A family with its size. `with_k` lets that use the k of another family of the claim."""
        if node is None:
            return claims.SizedFamily(family_from_text(DEFAULT_FAMILY, self.scope))
        family = read_family(node, self.scope)
        if node.size is None:
            return claims.SizedFamily(family)
        variables = size_variables(with_k or family.has_k)
        return claims.SizedFamily(family, read_formula(*node.size, self.scope, variables))

    def _read_equidistribution(
        self, nodes: Sequence[trees.DistributionSide]
    ) -> tuple[claims.ClaimBody, str]:
        """The body and the text of a claim that the sides of `~` have one distribution."""
        # A side without a family has that of the next side that names one.
        families = [
            next((later.family for later in nodes[i:] if later.family), self.on)
            for i in range(len(nodes))
        ]
        if families[-1] is None and families[0] is not None:
            fix = "name the family of the last side too"
            raise PatlangError("the last side has no family", fix, nodes[-1].statistic.span)
        with_k = any(read_family(family, self.scope).has_k for family in families if family)
        sides: list[tuple[tuple[LinearStatistic, ...], claims.SizedFamily]] = []
        lengths = set()
        for node, family in zip(nodes, families, strict=True):
            sized = self._read_sized(family, with_k)
            statistics = StatisticReader(self.scope, sized.family).read_joint(node.statistic)
            note_n_of_object(statistics, sized)
            sides.append((statistics, sized))
            lengths.add(len(statistics))
            if len(lengths) > 1:
                fix = "give every side the same number of statistics"
                raise PatlangError("the sides of ~ do not match", fix, node.statistic.span)
        return claims.Equidistribution(tuple(sides)), _spell_equidistribution(sides)

    def _read_relation(self, node: trees.RelationNode) -> tuple[claims.ClaimBody, str]:
        names_family = any(side.family for side in node.sides)
        nodes = families_of_sides(node, None if names_family else self.on)
        with_k = any(read_family(family, self.scope).has_k for family in nodes if family)
        return read_relation(
            node, [self._read_sized(family, with_k) for family in nodes], self.scope
        )

    def _read_correspondence(self, node: trees.CorrespondenceNode) -> tuple[claims.ClaimBody, str]:
        """A claim that two families are equal or equinumerous, or that a map relates them."""
        source = self._read_sized(node.source)
        target = self._read_sized(node.target, with_k=source.family.knows_k)
        if node.kind == "equinumerous":
            body = claims.Equidistribution((((), source), ((), target)))
            return body, Phrase("equinumerous ", source.phrase, " and ", target.phrase)
        maps = (
            resolve_map_chains(map_names(node.map), source.family, self.scope)[0]
            if node.map
            else ()
        )
        arriving = maps[-1].target if maps else source.family
        if arriving.of_words != target.family.of_words:
            cause = f"one of {arriving} and {target.family} has paths, and the other words"
            raise PatlangError(cause, "compare their numbers with equinumerous", node.target.span)
        for step, target_step in product(arriving.steps or (), target.family.steps or ()):
            if step.name == target_step.name and (step.tail == RESET) != (
                target_step.tail == RESET
            ):
                cause = f"{step.name} is a reset in only one of {arriving} and {target.family}"
                raise PatlangError(cause, "give the two steps different names", node.target.span)
        if target.family.has_k and not source.family.knows_k:
            fix = "put the family of words first"
            raise PatlangError(f"{target.family} needs a k", fix, node.target.span)
        onto = node.kind != "injection"
        text = Phrase("equal ", source.phrase, " and ", target.phrase)
        if maps:
            lead = f"{node.kind} {spell_chain(maps)} from "
            text = Phrase(lead, source.phrase, " onto " if onto else " into ", target.phrase)
        return claims.Correspondence(maps, source, target, onto), text


def _spell_equidistribution(
    sides: Sequence[tuple[tuple[LinearStatistic, ...], claims.SizedFamily]],
) -> str:
    """The sides joined by ~, with their family at the end if they all have the same."""
    _, last = sides[-1]
    if all(sized == last for _, sized in sides):
        text = " ~ ".join(claims.spell_joint(statistics) for statistics, _ in sides)
        return Phrase(text, " on ", last.phrase)
    texts = (
        Phrase(claims.spell_joint(statistics), " on ", sized.phrase) for statistics, sized in sides
    )
    return join_phrases(" ~ ", texts)
