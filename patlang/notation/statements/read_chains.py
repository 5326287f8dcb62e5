"""Claims with a chain of formulas, or with names of their own after `where`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from patlang.algebra.formulas import formula as formulas
from patlang.algebra.formulas.phrase import Phrase, Piece, join_phrases, pieces_of
from patlang.methods import claim as claims
from patlang.notation.parsing import trees
from patlang.notation.scope import FORMULA, Lazy, Scope
from patlang.notation.statements.read_counts import size_variables
from patlang.notation.statements.read_formulas import (
    DefinedFormula,
    read_definition,
    read_formula,
    read_real_formula,
    read_series_formulas,
    style_of,
    with_products_split,
)
from patlang.support.errors import PatlangError


def read_chain(
    node: trees.Assertion, scope: Scope, read_link: Callable[[trees.Assertion, Scope], claims.Claim]
) -> claims.Claim:
    """The claim of an assertion with a chain or with names. `read_link` reads one with neither."""
    claim_scope = _ClaimScope(node, scope)
    plain = node._replace(later_formulas=(), names=())
    bodies = [node.body, *(_with_formula(node.body, later) for later in node.later_formulas)]
    links = [read_link(plain._replace(body=body), claim_scope) for body in bodies]
    # Each link of a recurrence has a start of its own, and the latest is that of the chain.
    latest = max(links, key=lambda link: link.range.first_n(claims.ranges_over_k(link)))
    variables = _variables_of(latest)
    claim_scope.require_proper_names(variables)
    is_real = isinstance(latest.body, claims.AsymptoticClaim)
    equalities = tuple(
        equality
        for name in node.names
        for equality in _equalities(name, variables, claim_scope, is_real)
    )
    text = _spell(node, links[0], latest, claim_scope)
    links = [replace(link, text=text, range=latest.range) for link in links]
    if len(links) == 1 and not equalities:
        return links[0]
    return replace(links[0], body=claims.Chain(tuple(links), equalities))


class _ClaimScope(Scope):
    """The names that one claim defines. They may be letters such as F, as no step is in sight."""

    def __init__(self, node: trees.Assertion, outer: Scope) -> None:
        super().__init__(outer.limits, lambda: outer)
        self.writes_dashes = outer.writes_dashes
        self.parameters = outer.parameters
        self.instances = outer.instances
        self._around = outer
        self._nodes = node.names
        self._used: set[str] = set()
        self._is_about_series = trees.is_about_series(node.body)
        self._formulas: dict[str, Lazy[DefinedFormula]] = {}
        for definition in node.names:
            name, span = definition.name
            if name in self._formulas:
                raise PatlangError(f"{name} is defined twice", "rename or remove one of them", span)
            self._formulas[name] = Lazy(name, span, partial(self._resolve, definition))

    def find(self, kind: str, name: str) -> Any:
        if kind == FORMULA and name in self._formulas:
            return self._formulas[name]
        definition = self._around.find(kind, name)
        if kind == FORMULA and definition and self._hides_a_formula():
            # The c in a product xc of that definition is not this claim's c.
            span = self._nodes[0].name.span
            return Lazy(
                name, span, lambda: with_products_split(definition.get(), span, self._around)
            )
        return definition

    def require_proper_names(self, variables: Sequence[str]) -> None:
        """Refuse a name that is a variable of the claim, or that the claim has not used."""
        for (name, span), *_ in self._nodes:
            if name in variables or name in self.parameters:
                raise PatlangError(f"{name} is a variable of this claim", "use another name", span)
            if name not in self._used:
                fix = "remove it; or, to restrict the family, write: on dyck where ..."
                raise PatlangError(f"{name} is defined, but no formula uses it", fix, span)

    def _hides_a_formula(self) -> bool:
        """Whether one of the claim's names is also that of a formula outside it."""
        return any(self._around.find(FORMULA, name) for name in self._formulas)

    def _resolve(self, node: trees.NameDefinition) -> DefinedFormula:
        """The first formula that does not hold the name; or else the root of the first equation."""
        self._used.add(node.name.text)
        for formula in node.formulas:
            with warnings.catch_warnings(action="ignore"):
                holds_name = node.name.text in formulas.variables(
                    self._with_name_as_unknown(node, formula)
                )
            if not holds_name and not _calls_of(formula.formula, node.name.text):
                return _read_with_parameters(node, formula, self)
        return self._root_of_equation(node)

    def _with_name_as_unknown(
        self, node: trees.NameDefinition, placed: trees.PlacedFormula
    ) -> formulas.Formula:
        """A formula of a definition, with the name as a variable that stands for its own value."""
        name = node.name.text

        def without_calls(part: formulas.Formula) -> formulas.Formula:
            if isinstance(part, formulas.Call) and part.function == name:
                return formulas.Variable(name)
            return formulas.map_parts(part, without_calls)

        body = placed._replace(formula=without_calls(placed.formula))
        parameters = (node.name, *node.parameters)
        return read_definition(trees.FormulaDefinition(node.name, parameters, body), self, ()).body

    def _root_of_equation(self, node: trees.NameDefinition) -> DefinedFormula:
        """The series that a name stands for, when its definition is an equation that holds it."""
        from patlang.algebra.formulas.series_root import EquationForSeries

        name, span = node.name
        left, right = next(_equations(node))
        gap = trees.PlacedFormula(formulas.minus(left, right), span)
        parameters = tuple(word.text for word in node.parameters)
        is_elsewhere = any(call != _head(node) for call in _calls_of(gap.formula, name))
        if is_elsewhere or len(parameters) > 1 or not self._is_about_series:
            fix = "give it a formula that does not use it"
            raise PatlangError(f"{name} is defined in terms of itself", fix, span)
        numbers = {
            letter: formulas.Integer(number)
            for letter, number in self.parameters.items()
            if letter not in parameters
        }
        expression = formulas.substitute(self._with_name_as_unknown(node, gap), numbers)
        free = formulas.variables(expression) - {name}
        variable = next((letter for letter in (*parameters, *"xzt") if letter in free), "x")
        if variable != "x" and "x" in free:
            raise PatlangError(f"{name} has both x and {variable}", "use one of them", span)
        expression = formulas.substitute(expression, {variable: formulas.Variable("x")})
        try:
            root = EquationForSeries(name, expression, self.limits).root()
        except PatlangError as error:
            raise error.at(span) from None
        root = formulas.substitute(root, {"x": formulas.Variable(variable)})
        return DefinedFormula(parameters, root)


def _calls_of(formula: formulas.Formula, name: str) -> list[formulas.Call]:
    """The calls of the function `name` in a formula."""
    calls = (part for part in formulas.walk(formula) if isinstance(part, formulas.Call))
    return [call for call in calls if call.function == name]


def _head(node: trees.NameDefinition) -> formulas.Formula:
    """What is defined, as a formula: q, or C(z)."""
    parameters = tuple(formulas.Variable(word.text) for word in node.parameters)
    name = node.name.text
    return formulas.Call(name, parameters) if parameters else formulas.Variable(name)


def _equations(node: trees.NameDefinition) -> Iterator[tuple[formulas.Formula, formulas.Formula]]:
    """The two sides of each equation that a definition states."""
    for formula, _ in node.formulas:
        yield _head(node), formula
    if node.equation:
        left, right = node.equation
        yield left.formula, right.formula


def _read_with_parameters(
    node: trees.NameDefinition, formula: trees.PlacedFormula, scope: Scope
) -> DefinedFormula:
    """One formula of a definition, as a function of the definition's parameters."""
    return read_definition(trees.FormulaDefinition(node.name, node.parameters, formula), scope, ())


def _equalities(
    node: trees.NameDefinition, variables: Sequence[str], scope: Scope, is_real: bool
) -> Iterator[claims.Equality]:
    """What a definition claims, if it says more than one thing of its name.

    If the claim `is_real`, as an asymptotic one is, a constant may have pi and decimals.
    """
    equations = list(_equations(node))
    if len(equations) == 1:
        return
    name, span = node.name
    size_variable = variables[0]
    for left, right in equations:
        with warnings.catch_warnings(action="ignore"):
            placed = trees.PlacedFormula(formulas.minus(left, right), span)
            parameters, gap = _read_with_parameters(node, placed, scope)
        if len(parameters) == 1 and formulas.variables(gap) <= set(parameters):
            gap = formulas.substitute(gap, {parameters[0]: formulas.Variable(size_variable)})
        text = Phrase(left, " = ", right)
        if is_real:
            real_gap = read_real_formula(gap, span, scope, variables)
            if formulas.variables(real_gap).isdisjoint(variables):
                yield claims.Equality(text, real_gap, (), is_everywhere=True)
                continue
        if size_variable == "x":
            (gap,) = read_series_formulas([placed._replace(formula=gap)], scope, variables)
        else:
            gap = read_formula(gap, span, scope, variables)
            if not formulas.variables(gap) <= {"n"}:
                cause = f"two formulas for {name} can be compared only if they are in n alone"
                raise PatlangError(cause, "keep one of them", span)
        yield claims.Equality(text, gap, tuple(variables), is_everywhere=bool(parameters))


def _with_formula(body: trees.BodyNode, formula: trees.PlacedFormula) -> trees.BodyNode:
    """The body with another formula on its right side."""
    match body:
        case trees.SeriesClaimNode() | trees.AsymptoticClaimNode():
            return body._replace(formula=formula)
        case trees.EquationClaimNode():
            return body._replace(right=formula)
    assert isinstance(body, trees.SequenceClaimNode)
    return body._replace(terms=(formula,))


def _variables_of(claim: claims.Claim) -> tuple[str, ...]:
    """The variables of a claim's formulas. The first is x or n."""
    body = claim.body
    if isinstance(body, claims.SeriesClaim):
        return body.measure.variables
    value_names = body.names if isinstance(body, claims.FormulaClaim) else ()
    return size_variables(claims.ranges_over_k(claim)) + value_names


def _spell(
    node: trees.Assertion, first: claims.Claim, latest: claims.Claim, scope: Scope
) -> Phrase:
    """The text of the first link, the rest of the chain, the names, and the range of `latest`."""
    pieces = list(pieces_of(first.text))
    names: list[Piece] = []
    if node.names:
        names += pieces_of(Phrase(", where ", join_phrases(", ", map(_spell_name, node.names))))
    if isinstance(node.body, trees.RelationNode):
        pieces += names
    else:
        ending = pieces_of(latest.text)
        sign = " ~ " if isinstance(node.body, trees.AsymptoticClaimNode) else " = "
        later = [piece for formula, _ in node.later_formulas for piece in (sign, formula)]
        pieces[pieces.index(" on ") :] = [*later, *names, *ending[ending.index(" on ") :]]
    shown = (piece for piece in pieces if not isinstance(piece, str))
    value_names = first.body.names if isinstance(first.body, claims.FormulaClaim) else ()
    return Phrase(*pieces, style=style_of(shown, scope, value_names))


def _spell_name(node: trees.NameDefinition) -> Phrase:
    """The text of one definition after `where`."""
    text = join_phrases(" = ", [_head(node), *(formula for formula, _ in node.formulas)])
    if not node.equation:
        return text
    left, right = node.equation
    return Phrase(text, " satisfies ", left.formula, " = ", right.formula)
