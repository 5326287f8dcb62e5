"""Parsing definitions, claims and formulas (`grammars/statement.lark`, `formula.lark`)."""

from __future__ import annotations

import re
import warnings
from collections.abc import Container, Mapping
from itertools import chain, islice
from typing import Any, NamedTuple

from lark import Token

from patlang.algebra.formulas import formula as formulas
from patlang.notation.parsing import trees
from patlang.notation.parsing.claim_parameters import (
    parameters_of_claim,
    reserved_letters,
    spell_as_typed,
)
from patlang.notation.parsing.dots import note_dots_among
from patlang.notation.parsing.expression import Expression, Group, WordNode
from patlang.notation.parsing.local_names import local_names
from patlang.notation.parsing.parameters import Parameters, no_value_error
from patlang.notation.parsing.parse_formulas import (
    VARIABLE_LETTERS,
    FormulaBuilder,
    Meanings,
    Operand,
    without_span,
)
from patlang.notation.parsing.parser import start_of_token
from patlang.notation.parsing.sequence_terms import (
    SEQUENCE_WORDS,
    SequenceLeaf,
    linear_terms,
    relates_sequences,
)
from patlang.support.digits import integer_from_digits
from patlang.support.errors import PatlangError, Span, warn
from patlang.support.limits import Limits
from patlang.support.spelling import (
    LABEL,
    Spelling,
    check_lost_notation,
    plain_spelling,
    require_one_equation_a_line,
)

# To parse one symbol takes so many units of the limit `algebra`.
_UNITS_PER_SYMBOL = 2
# What may stand before the body of a claim.
_CLAIM_START = rf"(?:{LABEL})?\s*(?:refute\s+)?"
_ABOUT_NUMBERS = re.compile(r"(gf|count|popularity|avoidance|classes|mean|variance)\b")


class DefinedName(NamedTuple):
    """A name that a statement defines, and which of the `Meanings` it gives it."""

    name: str
    meaning: str


class _Tail(NamedTuple):
    """What follows the body of a claim: its `on`, its `for` and the names after its `where`."""

    family: trees.FamilyNode | None
    bounds: tuple[trees.BoundNode, ...]
    names: tuple[trees.NameDefinition, ...] = ()


class _ClaimParts(NamedTuple):
    """A claim without its label and its `refute`."""

    body: trees.BodyNode
    family: trees.FamilyNode | None
    bounds: tuple[trees.BoundNode, ...]
    names: tuple[trees.NameDefinition, ...] = ()
    later_formulas: tuple[trees.PlacedFormula, ...] = ()


class _GeneratingFunction(NamedTuple):
    """A measure that stands in `gf(...)`."""

    measure: trees.MeasureNode


def name_defined_by(source: Span) -> DefinedName | None:
    """The formula, statistic or map that a statement defines, seen without parsing it."""
    header = re.match(r"\s*(formula|let|map)\s+(\w+)\s*(\(?)", source.text)
    if not header:
        return None
    keyword, name, parenthesis = header.groups()
    return DefinedName(name, "function" if parenthesis and keyword == "formula" else keyword)


def parse_statement(source: Span, limits: Limits, meanings: Meanings) -> trees.Statement:
    """The tree of one definition or claim."""
    _require_short_enough(source, limits)
    require_one_equation_a_line(source)
    check_lost_notation(source)
    spelt = _drop_final_stop(plain_spelling(source))
    if re.match(r"\s*map\b", spelt.text) and "->" in spelt.text.partition("\n")[0]:
        spelt = _separate_rules(spelt)
    return _StatementBuilder(spelt, limits, meanings).parse_statement()


def _separate_rules(spelt: Spelling) -> Spelling:
    """The definition of a map, with the ; that the grammar needs before each line of rules."""
    header = spelt.text.partition("->")[0]
    if spelt.text.count("->") == 1 and ":" in header:
        fix = "put a rule such as 'U a D b -> U b D a' on each indented line below it"
        raise PatlangError("this map has no rules", fix, spelt.span(0, len(header)))
    return spelt.edit(r"(?<!;)(\n)(?=[^\S\n]*[^\s-][^\n]*->)", ";")


def _require_short_enough(source: Span, limits: Limits) -> None:
    """Refuse a statement with too many symbols to parse.

    The plain terms of a list are read all at once, and cost less than other symbols.
    """
    most_symbols = limits.algebra // _UNITS_PER_SYMBOL
    if len(source.text) > most_symbols:
        symbols = rf"\A{LABEL}|#.*|\b(?:[0-9]++\s*+,\s*+){{4}}|[0-9]{{1,50}}|[^\W\d]{{1,8}}|\S"
        if next(islice(re.finditer(symbols, source.text), most_symbols, None), None):
            raise limits.exceeded("algebra", "the statement is too long", source._replace(end=1))


def parse_family(text: str, limits: Limits) -> trees.FamilyNode:
    """The tree of a family that is given alone, such as `dyck avoiding UUU`."""
    tree: trees.FamilyNode = _StatementBuilder(
        plain_spelling(Span(text, 0, len(text))), limits
    ).parse("statement", "sized")
    return tree


def parse_count(text: str, limits: Limits) -> trees.MeasureNode | None:
    """The tree of `count` or of `count(UD = 3)`. None if the text is something else."""
    spelt = plain_spelling(Span(text, 0, len(text)))
    if not re.match(r"\s*count\s*(\(|$)", spelt.text):
        return None
    tree: trees.MeasureNode = _StatementBuilder(spelt, limits).parse("statement", "measure")
    return tree


def parse_maps(text: str, limits: Limits) -> trees.RuleSide:
    """The tree of a map's name, or of a composition such as `reverse(deutsch)`."""
    tree: trees.RuleSide = _StatementBuilder(
        plain_spelling(Span(text, 0, len(text))), limits
    ).parse("statement", "side")
    return tree


def parse_formula(text: str, limits: Limits) -> formulas.Formula:
    """The tree of a formula that is given alone."""
    spelt = plain_spelling(Span(text, 0, len(text)))
    tree: trees.PlacedFormula = _StatementBuilder(spelt, limits).parse("statement", "formula")
    return tree.formula


def _drop_final_stop(spelt: Spelling) -> Spelling:
    """The claim about a sequence, with no comma or stop after a number that ends a clause.

    The grammar cannot do this after a family, where a dot may be a step.
    """
    if not re.match(rf"{_CLAIM_START}(count|popularity|avoidance|classes)\b", spelt.text):
        return spelt
    end = r"(?=\s*(?:(?:on|for)\b|\Z))"
    if doubtful := re.search(rf"(@\d+|[A-Z]\^\d+)\.{end}", spelt.text):
        cause = f"the dot after {doubtful[1]} is read as a full stop"
        span = spelt.span(*doubtful.span())
        warn(f"{cause}: remove it for that, or write {doubtful[1]}(.) for a step", span)
    return spelt.edit(rf"\d\s*([,.]){end}", " ")


class _StatementBuilder(FormulaBuilder):
    """Builds statements. A method named after a rule of `statement.lark` builds its tree."""

    # Whether the statement is a relation between sequences, which then stand in its formulas.
    _in_relation = False

    def parse_statement(self) -> trees.Statement:
        """The tree of the whole text, which is a definition or a claim."""
        self.bindings = Parameters(None)
        tree = self._parse_claim_or_definition()
        names: tuple[str, ...] = ()
        if isinstance(tree, trees.DefinitionWithParameters):
            names = tree.parameters
        elif isinstance(tree, trees.Assertion):
            names = parameters_of_claim(tree, self.meanings, self.bindings)
            if names:
                text = spell_as_typed(tree, self.spelt)
                tree = tree._replace(parameters=trees.ClaimParameters(names, text, self._parse_at))
        for letter, span in self.bindings.needed.items():
            if letter not in names:
                raise no_value_error(letter, span)
        return tree

    def _parse_at(self, values: Mapping[str, int]) -> trees.Statement:
        """The tree of the same text, with these values for its parameters."""
        builder = _StatementBuilder(self.spelt, self.limits, self.meanings)
        builder.bindings = Parameters(values)
        # The first parse has given the warnings.
        with warnings.catch_warnings(action="ignore"):
            return builder._parse_claim_or_definition()

    def _parse_claim_or_definition(self) -> trees.Statement:
        body = re.sub(rf"\A{_CLAIM_START}", "", self.spelt.text)
        self._in_relation = relates_sequences(body, self._is_taken)
        may_define_names = "where" in body and not self._can_stand_in_formula("where")
        if may_define_names and (self._in_relation or _ABOUT_NUMBERS.match(body)):
            self._enter_local_names(body)
        start = "relation_statement" if self._in_relation else "statement"
        tree: trees.Statement = self.parse("statement", start)
        return tree

    def _enter_local_names(self, body: str) -> None:
        """Give the names that the claim defines their meanings, which hide any others."""
        self.local_names = local_names(body)
        outer_meanings = self.meanings

        def meanings(name: str) -> Container[str]:
            if name not in self.local_names:
                return outer_meanings(name)
            return {"function" if self.local_names[name].is_function else "formula"}

        self.meanings = meanings

    def _follows_names(self, position: int) -> bool:
        """Whether a name has been defined after `where` before this place."""
        return bool(self.local_names and local_names(re.sub(LABEL, "", self.spelt.text[:position])))

    def _is_taken(self, word: str) -> bool:
        """Whether a word that could name a sequence has a meaning of the user's."""
        return self._names_statistic_or_map(word) or self._can_stand_in_formula(word)

    def _names_statistic_or_map(self, word: str) -> bool:
        return any(kind in self.meanings(word) for kind in ("let", "map"))

    def _can_stand_in_formula(self, word: str) -> bool:
        """Whether the user has made the word a formula, or a variable of this statement."""
        value_name = rf"count\s*\(.*=\s*{word}\s*[,)]"
        index = rf"[({{,]\s*{word}\s*=[^=]*\.\."
        parameter = rf"\A\s*formula\s[^=]*\b{word}\b"
        is_variable = re.search(f"{value_name}|{index}|{parameter}", self.spelt.text)
        return self.is_defined(word) or bool(is_variable)

    def _as_name_of_user(self, token: Token) -> Token:
        """The token; or its start, as a name of the user's that hides some other spelling."""
        if token.type == "_COMMA_WHERE" and self._can_stand_in_formula("where"):
            return start_of_token(token, "COMMA", 1)
        is_keyword = token.type in ("WHERE", "SATISFIES")
        if is_keyword and self._can_stand_in_formula(token) and self.can_take("VARIABLE"):
            return token.update("formula__VARIABLE")
        with_subscript = re.match(r"(\w+_)\([^()]*(?<![a-z])[a-jl-z](?![a-z])", token)
        if with_subscript and self._names_statistic_or_map(with_subscript[1]):
            return start_of_token(token, token.type, with_subscript.end(1))
        return token

    def tokens(self, token: Token) -> list[Token]:
        """The tokens for a word. `classes` is a keyword only where a sequence can stand."""
        token = self._as_name_of_user(token)
        text = self.spelt.text
        start = token.start_pos or 0
        if token in SEQUENCE_WORDS and not self._is_taken(token):
            has_argument = text[token.end_pos :].lstrip().startswith("(")
            if self._in_relation and token.type.endswith("VARIABLE"):
                return [token.update("SEQUENCE_COUNT" if token == "count" else "SEQUENCE")]
            opens_claim = re.compile(_CLAIM_START).fullmatch(text, 0, start)
            if token in ("mean", "variance") and has_argument and opens_claim:
                return [token.update("MOMENT")]
        if token == "classes" and re.compile(rf"{_CLAIM_START}(gf\s*\(\s*)?").fullmatch(
            text, 0, start
        ):
            is_defined = self._names_statistic_or_map(token)
            if not is_defined and text[token.end_pos :].lstrip().startswith("("):
                return [token.update("CLASSES")]
        if token.type == "SATISFIES" and not self._follows_names(start):
            self.in_equation = bool(re.match(rf"{_CLAIM_START}gf\b", text))
            self.in_recurrence = not self.in_equation
        return super().tokens(token)

    # Families

    def family(
        self,
        span: Span,
        heights: Token | None,
        name: Token,
        arguments: tuple[trees.Argument, ...] | None,
        *clauses: tuple[trees.Restriction, ...],
    ) -> trees.FamilyNode:
        marked = self._marked_step(heights)
        return trees.FamilyNode(self._word(name), arguments, sum(clauses, ()), None, span, marked)

    def enclosed_family(
        self,
        span: Span,
        heights: Token | None,
        inner: trees.FamilyNode,
        *clauses: tuple[trees.Restriction, ...],
    ) -> trees.FamilyNode:
        marked = self._marked_step(heights)
        return trees.FamilyNode(inner.name, None, sum(clauses, ()), None, span, marked, inner)

    def arguments(self, span: Span, *children: Any) -> tuple[Any, ...]:
        return children

    side = parameters = names = chain = lone_term = arguments

    def where(self, span: Span, *conditions: trees.Restriction) -> tuple[trees.Restriction, ...]:
        note_dots_among([condition.left for condition in conditions], " and ")
        return conditions

    def argument(self, span: Span, first: Operand, second: Operand | None) -> trees.Argument:
        numbers = {name: formulas.Integer(number) for name, number in self.bindings.values.items()}
        if second is None:
            return trees.Argument(None, formulas.substitute(without_span(first), numbers), span)
        value = formulas.substitute(without_span(second), numbers)
        return trees.Argument(without_span(first), value, span)

    def avoiding(self, span: Span, *patterns: Expression) -> tuple[trees.Restriction, ...]:
        note_dots_among(patterns, ", ")
        return tuple(trees.Restriction(pattern, "avoiding", None) for pattern in patterns)

    def condition(
        self, span: Span, left: Expression, relation: Token | None, right: Expression | None
    ) -> trees.Restriction:
        return trees.Restriction(left, str(relation) if relation else "holds", right)

    def sized(
        self, span: Span, family: trees.FamilyNode, size: trees.PlacedFormula | None
    ) -> trees.FamilyNode:
        return family._replace(size=size)

    # Definitions

    def let_definition(
        self, span: Span, name: Token, on_words: Token | None, statistic: Expression
    ) -> trees.LetDefinition:
        return trees.LetDefinition(self._word(name), statistic, bool(on_words))

    def let_with_parameters(
        self, span: Span, name: Token, parameters: tuple[Token, ...], statistic: Expression
    ) -> trees.DefinitionNode:
        if self.bindings.is_first_parse:
            return self._with_parameters("let", name, parameters)
        return trees.LetDefinition(self._word(name), statistic)

    def family_with_parameters(
        self, span: Span, name: Token, parameters: tuple[Token, ...], family: trees.FamilyNode
    ) -> trees.DefinitionNode:
        if self.bindings.is_first_parse:
            return self._with_parameters("family", name, parameters)
        return trees.FamilyDefinition(self._word(name), family)

    def _with_parameters(
        self, keyword: str, name: Token, parameters: tuple[Token, ...]
    ) -> trees.DefinitionWithParameters:
        """A definition with parameters, whose text is parsed again for each of their values."""
        for i, letter in enumerate(parameters):
            if not re.fullmatch("[a-z]", letter):
                cause = "a parameter is one small letter"
                raise PatlangError(cause, f"write {name}(j)", self.span(letter))
            if letter in (*reserved_letters(self.spelt.text), *parameters[:i]):
                raise PatlangError(f"{letter} is taken", "use another letter", self.span(letter))
        letters = tuple(map(str, parameters))
        return trees.DefinitionWithParameters(keyword, self._word(name), letters, self._parse_at)

    def formula_definition(
        self,
        span: Span,
        name: Token,
        parameters: tuple[Token, ...] | None,
        body: trees.PlacedFormula,
    ) -> trees.FormulaDefinition:
        words = tuple(map(self._word, parameters or ()))
        return trees.FormulaDefinition(self._word(name), words, body)

    def family_definition(
        self, span: Span, name: Token, family: trees.FamilyNode
    ) -> trees.FamilyDefinition:
        return trees.FamilyDefinition(self._word(name), family)

    def map_definition(
        self,
        span: Span,
        name: Token,
        source: trees.FamilyNode,
        target: trees.FamilyNode,
        *lines: list[trees.RuleNode],
    ) -> trees.MapDefinition:
        return trees.MapDefinition(
            self._word(name), source, target, tuple(chain.from_iterable(lines))
        )

    def line(self, span: Span, *children: Any) -> list[trees.RuleNode]:
        *rules, final_comma = children
        has_comma = len(rules) > 1 or bool(final_comma)
        return [rule._replace(has_comma=has_comma) for rule in rules]

    def guarded(
        self, span: Span, rule: trees.RuleNode, *clauses: trees.GuardNode | Expression
    ) -> list[trees.RuleNode]:
        """A rule with guards. In `a avoids UU, DD` the second pattern is a guard like the first."""
        guards: list[trees.GuardNode] = []
        for clause in clauses:
            if isinstance(clause, trees.GuardNode):
                guards.append(clause)
            else:
                guards.append(guards[-1]._replace(operand=clause))
        return [rule._replace(span=span, guards=tuple(guards))]

    def guard(
        self, span: Span, name: Token, relation: Token, pattern: Expression
    ) -> trees.GuardNode:
        return trees.GuardNode(self._word(name), str(relation), pattern)

    def further_pattern(self, span: Span, pattern: Expression) -> Expression:
        return pattern

    def rule(self, span: Span, left: trees.RuleSide, right: trees.RuleSide) -> trees.RuleNode:
        return trees.RuleNode(left, right, span)

    def symbol(self, span: Span, word: Token, power: Token | None) -> trees.SymbolNode:
        return trees.SymbolNode(self._word(word), self._postfix(power).low if power else 1)

    def application(
        self, span: Span, name: Token, open_: Token, argument: trees.RuleSide, close: Token
    ) -> trees.Application:
        return trees.Application(self._word(name), argument)

    # Claims

    def assertion(
        self, span: Span, label: Token | None, refute: Token | None, claim: _ClaimParts
    ) -> trees.Assertion:
        return trees.Assertion(
            label[1:-1].strip() if label else None,
            bool(refute),
            claim.body,
            claim.family,
            claim.bounds,
            span,
            claim.later_formulas,
            claim.names,
        )

    def identity(self, span: Span, *children: Any) -> _ClaimParts:
        *sides, tail = children
        note_dots_among(sides, " = ")
        return _ClaimParts(trees.IdentityNode(tuple(sides)), *tail)

    def involution(self, span: Span, maps: trees.RuleSide, tail: _Tail) -> _ClaimParts:
        return _ClaimParts(trees.InvolutionNode(maps), *tail)

    def equidistribution(self, span: Span, *children: Any) -> _ClaimParts:
        *sides, bounds = children
        note_dots_among([side.statistic for side in sides], " ~ ")
        return _ClaimParts(trees.EquidistributionNode(tuple(sides)), sides[-1].family, bounds or ())

    def distributed(
        self, span: Span, statistic: Expression, family: trees.FamilyNode | None
    ) -> trees.DistributionSide:
        return trees.DistributionSide(statistic, family)

    def count_condition(
        self, span: Span, statistic: Expression, compared_with: Expression
    ) -> trees.CountCondition:
        return trees.CountCondition(statistic, compared_with)

    def generating_function(self, span: Span, *arguments: Any) -> _GeneratingFunction:
        first = arguments[0]
        if isinstance(first, trees.MeasureNode):
            return _GeneratingFunction(first)
        statistic = first if len(arguments) == 1 else Group(arguments, span)
        return _GeneratingFunction(trees.MeasureNode("distribution", statistic))

    def series(self, span: Span, function: _GeneratingFunction, *children: Any) -> _ClaimParts:
        first, *later, tail = children
        body = trees.SeriesClaimNode(function.measure, first)
        return _ClaimParts(body, tail.family, tail.bounds, tail.names, tuple(later))

    def equation(
        self,
        span: Span,
        subject: trees.MeasureNode | _GeneratingFunction,
        sides: tuple[trees.PlacedFormula, ...],
        tail: _Tail,
    ) -> _ClaimParts:
        left, *later = sides
        if len(later) > 1 and later[0].formula == left.formula:
            # As in: G = G(x, t) = ...
            del later[0]
        right = later.pop(0) if later else None
        if isinstance(subject, _GeneratingFunction):
            unknown = self._unknown_series(sides, tail)
            variables = self.variables_of_unknown(unknown)
            body = trees.EquationClaimNode(subject.measure, True, left, right, unknown, variables)
        else:
            body = trees.EquationClaimNode(subject, False, left, right)
        return _ClaimParts(body, tail.family, tail.bounds, tail.names, tuple(later))

    def _unknown_series(self, sides: tuple[trees.PlacedFormula, ...], tail: _Tail) -> str:
        """The only letter of an equation that has no meaning, if there is one; otherwise G."""
        words = set().union(*(formulas.variables(side.formula) for side in sides))
        placed = [side.formula for side in sides]
        taken = set(VARIABLE_LETTERS)
        for definition in tail.names:
            parameters = {word.text for word in definition.parameters}
            for formula, _ in (*definition.formulas, *(definition.equation or ())):
                placed.append(formula)
                words |= formulas.variables(formula) - parameters
            taken |= parameters
        for part in formulas.walk(formulas.plus(*placed)):
            if isinstance(part, formulas.IndexedSum):
                taken.add(part.index)
        for bound in tail.bounds:
            taken |= formulas.variables(formulas.minus(bound.left, bound.right))
        letters = set("".join(word for word in words if word == "G" or not self.is_defined(word)))
        if formulas.SERIES in letters - self.local_names.keys():
            return formulas.SERIES
        undefined = [letter for letter in letters - taken if not self.is_defined(letter)]
        return undefined[0] if len(undefined) == 1 else formulas.SERIES

    def asymptotic_claim(
        self, span: Span, measure: trees.MeasureNode, *children: Any
    ) -> _ClaimParts:
        first, *later, tail = children
        body = trees.AsymptoticClaimNode(measure, first)
        return _ClaimParts(body, tail.family, tail.bounds, tail.names, tuple(later))

    def formula_claim(self, span: Span, measure: trees.MeasureNode, *children: Any) -> _ClaimParts:
        first, *later, tail = children
        body = trees.SequenceClaimNode(measure, (first,))
        return _ClaimParts(body, tail.family, tail.bounds, tail.names, tuple(later))

    def list_claim(
        self,
        span: Span,
        measure: trees.MeasureNode,
        terms: tuple[trees.PlacedFormula, ...],
        tail: _Tail,
    ) -> _ClaimParts:
        return _ClaimParts(trees.SequenceClaimNode(measure, terms), *tail)

    def terms(self, span: Span, *children: Any) -> tuple[trees.PlacedFormula, ...]:
        *listed, dots = children
        if isinstance(listed[0], Token):
            listed[:1] = [
                trees.PlacedFormula(formulas.Integer(integer_from_digits(digits)), span)
                for digits in re.findall("[0-9]+", listed[0])
            ]
        if len(listed) == 1:
            fix = "give a second term, or remove the dots for a formula"
            raise PatlangError("a list needs at least two terms", fix, self.span(dots))
        return tuple(listed)

    def sequence_relation(self, span: Span, *children: Any) -> _ClaimParts:
        *sides, tail = children
        if tail.family and sides[-1].family:
            raise PatlangError("the family is given twice", "remove one", tail.family.span)
        if tail.family:
            sides[-1] = sides[-1]._replace(family=tail.family)
        family = next((side.family for side in reversed(sides) if side.family), None)
        return _ClaimParts(trees.RelationNode(tuple(sides)), family, tail.bounds, tail.names)

    def relation_side(
        self, span: Span, side: trees.PlacedFormula, family: trees.FamilyNode | None
    ) -> trees.RelationSideNode:
        return trees.RelationSideNode(tuple(linear_terms(side.formula)), family, side.span)

    def sequence_leaf(self, span: Span, measure: trees.MeasureNode) -> SequenceLeaf:
        return SequenceLeaf("…", measure, span)

    def correspondence(
        self,
        span: Span,
        kind: Token,
        maps: trees.RuleSide | None,
        source: trees.FamilyNode,
        target: trees.FamilyNode,
        bounds: tuple[trees.BoundNode, ...] | None,
    ) -> _ClaimParts:
        return _ClaimParts(
            trees.CorrespondenceNode(str(kind), maps, source, target), source, bounds or ()
        )

    def comparison(self, span: Span, kind: Token, *families_and_bounds: Any) -> _ClaimParts:
        return self.correspondence(span, kind, None, *families_and_bounds)

    def measure(self, span: Span, kind: Token, statistic: Expression) -> trees.MeasureNode:
        return trees.MeasureNode(str(kind), statistic)

    def count(
        self, span: Span, kind: Token, *conditions: trees.CountCondition
    ) -> trees.MeasureNode:
        return trees.MeasureNode("count", None, conditions)

    def tail(self, span: Span, *children: Any) -> _Tail:
        family = next((child for child in children if isinstance(child, trees.FamilyNode)), None)
        bounds = next((child for child in children if child is not family), ())
        return _Tail(family, bounds)

    def formula_tail(self, span: Span, *clauses: Any) -> _Tail:
        """What follows a formula: the family, the range and the names after `where`."""
        families = [clause for clause in clauses if isinstance(clause, trees.FamilyNode)]
        if len(families) > 1:
            raise PatlangError("the family is given twice", "remove one", families[1].span)
        lists = (clause for clause in clauses if not isinstance(clause, trees.FamilyNode))
        entries = list(chain.from_iterable(lists))
        bounds = tuple(entry for entry in entries if isinstance(entry, trees.BoundNode))
        names = tuple(entry for entry in entries if isinstance(entry, trees.NameDefinition))
        for name, *_ in names:
            if name.text not in self.local_names:
                fix = "put a restriction before size; or, to define a name, a comma before where"
                raise PatlangError("this where can be read in two ways", fix, name.span)
        return _Tail(families[0] if families else None, bounds, names)

    def name_definition(
        self,
        span: Span,
        links: tuple[trees.PlacedFormula, ...],
        left: trees.PlacedFormula | None,
        right: trees.PlacedFormula | None,
    ) -> trees.NameDefinition:
        """A name after `where`, with the formulas or the equation that define it."""
        (head, head_span), *later = links
        equation = (left, right) if left and right else None
        # The g(z) of g = g(z) = ... says nothing more.
        sides = tuple(side for side in later if side.formula != head)
        name = head.function if isinstance(head, formulas.Call) else getattr(head, "name", None)
        parameters = [part.name for part in formulas.parts(head) if type(part) is formulas.Variable]
        if not name or len(parameters) < len(formulas.parts(head)) or not (sides or equation):
            fix = "write it as in: where q = sqrt(1 - 4x), f(m) = m^2"
            raise PatlangError("this does not define a name", fix, span)
        words = tuple(WordNode(parameter, head_span) for parameter in parameters)
        return trees.NameDefinition(WordNode(name, head_span), words, sides, equation)

    def range(
        self, span: Span, *chains: tuple[trees.BoundNode, ...]
    ) -> tuple[trees.BoundNode, ...]:
        return sum(chains, ())

    def bound(self, span: Span, *chain: Any) -> tuple[trees.BoundNode, ...]:
        """A bound for each relation in a chain such as `1 <= p <= n`."""
        return tuple(
            trees.BoundNode(without_span(left), str(relation), without_span(right), span)
            for left, relation, right in zip(chain[::2], chain[1::2], chain[2::2], strict=False)
        )

    def _marked_step(self, heights: Token | None) -> WordNode | None:
        """The U of `heights of U in`."""
        if not heights:
            return None
        _heights, _of, step, _in = heights.split()
        return WordNode(step, self.span(heights))

    def _word(self, token: Token) -> WordNode:
        return WordNode(str(token), self.span(token))
