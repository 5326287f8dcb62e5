"""The definition of a map, and of the maps that it calls, as LaTeX for running text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from patlang.objects.maps.map import INVERSE_SUFFIX, Map
from patlang.objects.maps.replace_map import ReplaceMap
from patlang.objects.maps.rule_map import RuleMap
from patlang.objects.maps.rules import Call, Guard, Rule, RuleRightSide, Variable
from patlang.objects.statistics.statistic import LENGTH
from patlang.output.displays import as_display, break_lines, latex_width
from patlang.output.escape import latex_name
from patlang.output.family_words import family_phrase
from patlang.output.prose import listed
from patlang.output.typeset_claims import in_math, latex_claim

# In ems: the widest that the rules of a map may be, if their signs and guards are to be aligned.
_WIDEST_TABLE = 27.0


def maps_latex(map_: Map) -> str:
    """A paragraph for the map, and one for each map that it needs."""
    maps = [map_]
    for user in maps:  # The list grows with the calls of each map.
        for called in _maps_used_by(user):
            if called.name not in [known.name for known in maps]:
                maps.append(called)
    paragraphs = [_definition(each) for each in maps if not each.name.endswith(INVERSE_SUFFIX)]
    rules = [rule for each in maps if isinstance(each, RuleMap) for rule in each.rules]
    if key := _key(rules):
        paragraphs[-1] += f"\n{key}"
    return "\n\n".join(paragraphs)


def _maps_used_by(map_: Map) -> Iterator[Map]:
    # An inverse has the map that it undoes as `forward`, whether or not that is a bijection.
    if forward := getattr(map_, "forward", None):
        yield forward
    if isinstance(map_, RuleMap):
        yield from (call.map for rule in map_.rules for call in rule.calls())


def _definition(map_: Map) -> str:
    """The source and the target of one map, and its rules if it has any."""
    opening = (
        f"The map {in_math(map_.name)} sends the {family_phrase(map_.source).latex()} "
        f"to {family_phrase(map_.target).latex()}."
    )
    if isinstance(map_, RuleMap):
        return f"{opening} It is defined by\n{_rules_display(map_)}"
    if isinstance(map_, ReplaceMap):
        arrows = (rf"${_word(old)} \mapsto {_word(new)}$" for old, new in map_.replacements)
        return (
            f"{opening} It reads a path from left to right, and at each place makes the first of "
            f"these replacements that fits: {listed(arrows)}."
        )
    return f"{opening} It is not given by rules."


def _rules_display(map_: RuleMap) -> str:
    """The rules as equations, aligned if they are short enough."""
    name = latex_claim(map_.name)
    lefts = [f"{name}({_side(rule.left)})" for rule in map_.rules]
    rights = [_side(rule.right) for rule in map_.rules]
    guards = [_guards(rule.guards) for rule in map_.rules]
    stops = [","] * (len(map_.rules) - 1) + ["."]
    rows = list(zip(lefts, rights, guards, stops, strict=True))
    if sum(max(map(latex_width, column)) for column in (lefts, rights, guards)) > _WIDEST_TABLE:
        lines = []
        for left, right, guard, stop in rows:
            condition = rf"\allowbreak \quad {guard}" if guard else ""
            lines += break_lines(f"{left} = {right}{condition}{stop}")
        return as_display(lines)
    lines = [
        f"{left} &= {right}{f' && {guard}' if guard else ''}{stop}".replace(r"\allowbreak ", "")
        for left, right, guard, stop in rows
    ]
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"


def _side(parts: RuleRightSide) -> str:
    """One side of a rule."""
    pieces = []
    for part in parts:
        if isinstance(part, Call):
            pieces.append(f"{latex_claim(part.map.name)}({_side(part.argument)})")
        else:
            pieces.append(latex_name(part.name) if isinstance(part, Variable) else part)
    return r"\,\allowbreak ".join(pieces) or r"\varepsilon"


def _word(steps: str) -> str:
    return latex_claim(steps) if steps else r"\varepsilon"


def _guards(guards: Sequence[Guard]) -> str:
    """The conditions of a rule, for math mode; or "" if it has none."""
    tests = []
    for guard in guards:
        variable = latex_name(guard.variable.name)
        for condition in guard.family.conditions:
            is_zero = condition.relation == "="
            if condition.terms == ((1, LENGTH),) and not condition.sides:
                tests.append(rf"{variable} {'=' if is_zero else latex_claim('!=')} \varepsilon")
            else:
                pattern = latex_claim(str(condition.sides[0]), breaks=False)
                verb = "avoids" if is_zero else "contains"
                tests.append(rf"{variable} \textrm{{ {verb} }} {pattern}")
    return r"\textrm{if } " + r"\allowbreak \textrm{ and } ".join(tests) if tests else ""


def _key(rules: Sequence[Rule]) -> str:
    """The sentences that say what the letters in some rules stand for."""
    variables = [variable for rule in rules for variable in rule.variables]
    if not variables:
        return ""
    sentences = [
        r"Here $\varepsilon$ is the empty path, and each small letter stands for a factor, "
        "perhaps empty, that ends at the height at which it starts"
    ]
    if all(variable.side == 1 for variable in variables):
        sentences[0] += " and never goes lower."
    else:
        sentences[0] += "."
        sentences.append(
            "If it starts above the axis, it never goes lower; if below the axis, never higher."
        )
    if any(variable.ends_anywhere for variable in variables):
        sentences.append("But a factor at the end of a path may end at any height.")
    guarded = (guard for rule in rules for guard in rule.guards)
    if any(condition.sides for guard in guarded for condition in guard.family.conditions):
        sentences.append("A condition tests the factor as a path of its own.")
    return " ".join(sentences)
