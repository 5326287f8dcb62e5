"""Statistics with parameters, at their values: `pk(2)` after `let pk(i) = U^i D`."""

from __future__ import annotations

from patlang.notation.parsing import expression as expr
from patlang.notation.parsing.parameters import constant_value
from patlang.notation.scope import (
    MAP,
    STATISTIC_WITH_PARAMETERS,
    DefinitionTemplate,
    Let,
    Scope,
)
from patlang.support.errors import PatlangError


def with_instances_named(node: expr.Expression, scope: Scope) -> expr.Expression:
    """The node with each call among its items made one word, which then has a definition."""
    if not isinstance(node, expr.Juxtaposition):
        return node
    items: list[expr.Expression] = []
    for item in node.items:
        name = items[-1] if items else None
        arguments = item.body if isinstance(item, expr.Repeated) else item
        if isinstance(name, expr.WordNode) and isinstance(arguments, expr.Group):
            template = scope.find(STATISTIC_WITH_PARAMETERS, name.text)
            if template and not scope.find(MAP, name.text):
                word = _name_instance(name, arguments, template, scope)
                items[-1] = item._replace(body=word) if isinstance(item, expr.Repeated) else word
                continue
        items.append(item)
    return node._replace(items=tuple(items)) if len(items) > 1 else items[0]


def _name_instance(
    name: expr.WordNode, arguments: expr.Group, template: DefinitionTemplate, scope: Scope
) -> expr.WordNode:
    """The word for a statistic at these arguments, once it is defined in the scope."""
    span = name.span.to(arguments.span)
    numbers = []
    for argument in arguments.items:
        number = constant_value(argument)
        if number is None:
            fix = "write a whole number, or a parameter of the claim, as in: for 1 <= j <= 4"
            raise PatlangError(f"{name.text} needs a number here", fix, argument.span)
        numbers.append(number)
    instance = template.instance(numbers, span)
    if instance.name not in scope.instances:
        # Only now are the trees of statements needed, which a small count never loads.
        from patlang.notation.parsing import trees

        assert isinstance(instance.definition, trees.LetDefinition)
        scope.instances[instance.name] = Let(instance.definition.statistic, template.scope)
    return expr.WordNode(instance.name, span)
