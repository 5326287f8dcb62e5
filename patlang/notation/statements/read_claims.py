"""From the tree of a claim to a `Claim`, with its canonical spelling."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from patlang.algebra.formulas import formula as f
from patlang.algebra.formulas.phrase import Phrase, joined
from patlang.methods import claim as c
from patlang.notation.parsing import trees as s
from patlang.notation.parsing.expression import Expression, Word
from patlang.notation.scope import Scope
from patlang.notation.statements.naming import source_name
from patlang.notation.statements.read_agreements import composed, read_agreement
from patlang.notation.statements.read_families import family_from_text, read_family, without_size
from patlang.notation.statements.read_formulas import read_formula, style_of
from patlang.notation.statements.read_maps import chains, map_names, spell_chain
from patlang.notation.statements.read_measures import (
    implied_start,
    note_own_n,
    of_series,
    read_numbers_claim,
)
from patlang.notation.terms.read_statistics import StatisticReader, applications
from patlang.objects.families.family import Family
from patlang.objects.maps.map import Map
from patlang.objects.patterns.alphabet import RESET
from patlang.objects.statistics.statistic import Linear
from patlang.support.errors import PatlangError

DEFAULT_FAMILY = "dispersed"


def read_claim(node: s.Assertion, scope: Scope, on: s.Family | None = None) -> c.Claim:
    """`on` is the family for a claim that names none."""
    if on and node.family:
        fix = "leave out --on, or the claim's own family"
        raise PatlangError("the family is given twice", fix, node.family.span)
    body, text = _Reader(scope, node.family or on, node.bounds).read(node.body)
    names = ("n", "k") if any(family.has_k for family in c.families(body)) else ("n",)
    values = body.names if isinstance(body, c.FormulaClaim) else ()
    bounds = []
    for left, relation, right, span in node.bounds:
        left, right = (read_formula(side, span, scope, names + values) for side in (left, right))
        bounds.append(f.Bracket(left, relation, right))
    if isinstance(body, c.RecurrenceClaim):
        bounds += implied_start(body, bounds, scope.limits)
    if bounds:
        text = Phrase(text, " for ", c.Range(tuple(bounds), scope.limits).phrase)
    domain = tuple(bound for bound in bounds if f.variables(bound) & set(values))
    range_ = c.Range(tuple(bound for bound in bounds if bound not in domain), scope.limits)
    if isinstance(body, c.FormulaClaim):
        body = replace(body, domain=domain)
    if isinstance(body, c.TermsClaim | c.RecurrenceClaim) and "k" in names and not range_.fixed_k:
        raise PatlangError("a sequence needs one k for each n", "add: for k = 2", node.span)
    pieces = Phrase("refute " if node.refute else "", text).pieces
    formulas = (piece for piece in pieces if not isinstance(piece, str))
    text = Phrase(*pieces, style=style_of(formulas, scope, values))
    return c.Claim(node.label, text, node.refute, body, range_, node.span)


def read_identity(
    sides: Sequence[Expression], family: Family | None, scope: Scope
) -> tuple[c.Identity, str]:
    """The identity, and the `on` to print after it. That is empty if its maps alone tell it."""
    names = _map_chain(sides, scope)
    if not names:
        family = family or family_from_text(DEFAULT_FAMILY, scope)
        return _identity(sides, family, (), scope), f" on {family}"
    candidates = chains(names, family, scope)
    errors = []
    for maps in candidates:
        try:
            identity = _identity(sides, family or maps[0].source, maps, scope)
        except PatlangError as error:
            errors.append(error)
        else:
            name = family or (len(candidates) > 1 and source_name(maps, names, scope))
            return identity, f" on {name}" if name else ""
    raise errors[0]


def read_side(node: Expression, identity: c.Identity, scope: Scope) -> Linear:
    """One more statistic that could stand in an identity."""
    for name, map_ in zip(_map_chain([node], scope)[::-1], identity.maps[::-1], strict=False):
        if name.text != map_.name:
            raise PatlangError(f"the map here must be {map_.name}", "leave it out", name.span)
    return _reader(identity.family, identity.maps, scope).whole(node)


def _identity(
    sides: Sequence[Expression], family: Family, maps: tuple[Map, ...], scope: Scope
) -> c.Identity:
    reader = _reader(family, maps, scope)
    return c.Identity(family, maps, (reader.whole(sides[0]), *map(reader.linear, sides[1:])))


def _reader(family: Family, maps: tuple[Map, ...], scope: Scope) -> StatisticReader:
    *earlier, last = (family, *(map_.target for map_ in maps))
    return StatisticReader(scope, last, tuple(earlier), knows_k=family.knows_k)


def _map_chain(sides: Sequence[Expression], scope: Scope) -> list[Word]:
    """The maps of an identity, in the order in which they are applied."""
    found = [names for side in sides for names in applications(side, scope)]
    longest = max(found, key=len, default=())
    for names in found:
        for name, other in zip(names, longest, strict=False):
            if name.text != other.text:
                cause = f"an identity goes through one chain of maps: {other.text} or {name.text}"
                raise PatlangError(cause, "split it into two claims", name.span)
    return list(reversed(longest))


@dataclass(frozen=True)
class _Reader:
    scope: Scope
    on: s.Family | None
    bounds: tuple[s.Bound, ...]

    def read(self, node: s.Body) -> tuple[c.Body, str]:
        match node:
            case s.Identity(sides):
                family = read_family(without_size(self.on), self.scope) if self.on else None
                try:
                    identity, on = read_identity(sides, family, self.scope)
                except PatlangError:
                    # The names of maps are no statistics, though f alone may be a step.
                    if not all(names := [composed(side, self.scope) or [] for side in sides]):
                        raise
                    return read_agreement(names, family, self.scope)
                return identity, " = ".join(map(str, identity.sides)) + on
            case s.Involution(side):
                family = read_family(without_size(self.on), self.scope) if self.on else None
                return read_agreement([map_names(side)], family, self.scope)
            case s.Equidistribution(sides):
                return self._equidistribution(sides)
            case s.Correspondence():
                return self._correspondence(node)
        if self.on and of_series(node):
            without_size(self.on)
        return read_numbers_claim(node, self._sized(self.on), self.bounds, self.scope)

    def _sized(self, node: s.Family | None, with_k: bool = False) -> c.Sized:
        if node is None:
            return c.Sized(family_from_text(DEFAULT_FAMILY, self.scope))
        family = read_family(node, self.scope)
        names = ("n", "k") if with_k or family.has_k else ("n",)
        return c.Sized(family, node.size and read_formula(*node.size, self.scope, names))

    def _equidistribution(
        self, nodes: Sequence[tuple[Expression, s.Family | None]]
    ) -> tuple[c.Body, str]:
        sides: list[tuple[tuple[Linear, ...], c.Sized]] = []
        # A side without a family has that of the next side that names one.
        places = [next((f for _, f in nodes[i:] if f), self.on) for i in range(len(nodes))]
        if places[-1] is None and places[0] is not None:
            fix = "name the family of the last side too"
            raise PatlangError("the last side has no family", fix, nodes[-1][0].span)
        with_k = any(place and read_family(place, self.scope).has_k for place in places)
        for (statistic, _), place in zip(nodes, places, strict=True):
            sized = self._sized(place, with_k)
            sides.append((StatisticReader(self.scope, sized.family).joint(statistic), sized))
            note_own_n(*sides[-1])
            if len(sides[-1][0]) != len(sides[0][0]):
                fix = "give every side the same number of statistics"
                raise PatlangError("the sides of ~ do not match", fix, statistic.span)
        body, last = c.Equidistribution(tuple(sides)), sides[-1][1]
        if all(sized == last for _, sized in sides):
            statistics = " ~ ".join(c.spell_joint(own) for own, _ in sides)
            return body, Phrase(statistics, " on ", last.phrase)
        texts = (Phrase(c.spell_joint(own), " on ", sized.phrase) for own, sized in sides)
        return body, joined(" ~ ", texts)

    def _correspondence(self, node: s.Correspondence) -> tuple[c.Body, str]:
        source = self._sized(node.source)
        target = self._sized(node.target, with_k=source.family.knows_k)
        if node.kind == "equinumerous":
            body = c.Equidistribution((((), source), ((), target)))
            return body, Phrase("equinumerous ", source.phrase, " and ", target.phrase)
        maps = chains(map_names(node.map), source.family, self.scope)[0] if node.map else ()
        arriving = maps[-1].target if maps else source.family
        if arriving.of_words != target.family.of_words:
            cause = f"one of {arriving} and {target.family} has paths, and the other words"
            raise PatlangError(cause, "compare their numbers with equinumerous", node.target.span)
        for a, b in product(arriving.steps or (), target.family.steps or ()):
            if a.name == b.name and (a.tail == RESET) != (b.tail == RESET):
                cause = f"{a.name} is a reset in only one of {arriving} and {target.family}"
                raise PatlangError(cause, "give the two steps different names", node.target.span)
        if target.family.has_k and not source.family.knows_k:
            fix = "put the family of words first"
            raise PatlangError(f"{target.family} needs a k", fix, node.target.span)
        onto = node.kind != "injection"
        text = Phrase("equal ", source.phrase, " and ", target.phrase)
        if maps:
            lead = f"{node.kind} {spell_chain(maps)} from "
            text = Phrase(lead, source.phrase, " onto " if onto else " into ", target.phrase)
        return c.Correspondence(maps, source, target, onto), text
