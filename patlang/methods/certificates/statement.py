"""The families, maps and sums of a proof, read back from the lines that patlang has spelt for it.

The tables must fit those lines and not the user's: which tables a proof has, and in what order,
depends on how its families are written. The spelling is canonical, so to split it is to read it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from patlang.methods.certificates import catalan_readings
from patlang.methods.certificates.faro_readings import CODES, READINGS
from patlang.methods.certificates.pattern_text import untied
from patlang.support.errors import NotApplicableError

# The coefficient of each pattern, by its spelling; and under "1" the constant.
Sum = dict[str, int]
RELATION = " [<>!]?= | [<>] "


@dataclass(frozen=True)
class Family:
    """The paths with these steps, floor and end that meet some conditions, which are comparisons.

    If it has a `code`, the paths that meet the `path_conditions` stand for words, and the other
    `conditions` speak of those. `readings` has n, and the like, as statistics of the path.
    """

    name: str = field(compare=False)
    # In alphabetical order.
    rises: dict[str, int]
    floor: int | None = None
    end: int | None = None
    readings: dict[str, str] = field(default_factory=lambda: {"length": "."})
    code: str = ""
    path_conditions: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()

    @property
    def steps(self) -> str:
        return "".join(self.rises)

    def coding_paths(self) -> Family:
        """All the paths that stand for its words."""
        return Family(
            self.name, self.rises, self.floor, self.end, path_conditions=self.path_conditions
        )

    def where(self, *conditions: str) -> Family:
        return replace(self, conditions=self.conditions + conditions)

    def unrestricted(self) -> Family:
        return replace(self, conditions=())


class Rule(NamedTuple):
    """Two sides of steps and variables, and the map that is called on each variable, if one is.

    A variable that may not be empty has a + after its letter.
    """

    left: list[str]
    right: list[str]
    calls: dict[str, Map]


@dataclass(eq=False)
class Map:
    """A map by rules; or one that `composes` others, whose names are given from the outside in."""

    name: str
    source: Family
    target: Family
    rules: list[Rule] = field(default_factory=list)
    composes: tuple[str, ...] = ()


class Term(NamedTuple):
    """A multiple of a pattern, a number or a size, under some maps from the outside in."""

    coefficient: int
    maps: tuple[str, ...]
    atom: str


class Line(NamedTuple):
    """A definition. `keyword` is "let", "family" or "map"."""

    keyword: str
    name: str
    body: str

    def __str__(self) -> str:
        return f"{self.keyword} {self.name}{':' if self.keyword == 'map' else ' ='} {self.body}"


def split_keeping(text: str, separator: str) -> list[tuple[str, str]]:
    """The parts of a text between the separators outside all brackets, each after its separator.

    `separator` is a regular expression. The first part comes after "".
    """
    parts = []
    before = ""
    depth = start = 0
    for match in re.finditer(rf"[()\[\]]|{separator}", text):
        if match[0] in "([":
            depth += 1
        elif match[0] in ")]":
            depth -= 1
        elif depth == 0:
            parts.append((before, text[start : match.start()]))
            before, start = match[0].strip(), match.end()
    return [*parts, (before, text[start:])]


def split(text: str, separator: str) -> list[str]:
    """The parts of a text between the separators outside all brackets."""
    return [part for _, part in split_keeping(text, separator)]


def combine(*multiples: tuple[int, Sum]) -> Sum:
    """A sum of multiples of sums. A pattern that cancels is kept, as its heights are tested."""
    total: Sum = {}
    for times, counts in multiples:
        for pattern, coefficient in counts.items():
            total[pattern] = total.get(pattern, 0) + times * coefficient
    return total


class Definitions:
    """The names of one proof. It remembers which were used, and which statistics of words."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._lines = [Line(*re.split(" = |: | ", text, maxsplit=2)) for text in texts]
        self._used: set[Line] = set()
        self._maps: dict[Line, Map] = {}
        self.word_statistics: set[str] = set()

    def used_lines(self) -> list[Line]:
        return [line for line in self._lines if line in self._used]

    def lines(self, keyword: str, name: str) -> list[Line]:
        """The definitions of a name. Only a map can have several."""
        return [line for line in self._lines if (line.keyword, line.name) == (keyword, name)]

    def _body(self, keyword: str, name: str) -> str | None:
        for line in self.lines(keyword, name):
            self._used.add(line)
            return line.body
        return None

    def terms(self, statistic: str) -> list[Term]:
        """The terms of a statistic, with its names written out."""
        signed = f" - {statistic[1:]}" if statistic.startswith("-") else f" + {statistic}"
        terms = []
        for sign, text in split_keeping(signed, " [-+] ")[1:]:
            multiple = re.match(r"(\d+)[ *]", text)
            times = int(sign + (multiple[1] if multiple else "1"))
            for term in self._atom_terms(text[multiple.end() :] if multiple else text):
                terms.append(term._replace(coefficient=times * term.coefficient))
        return terms

    def _atom_terms(self, atom: str) -> list[Term]:
        name, is_call, rest = atom.partition("(")
        if is_call and (name in READINGS or self.lines("map", name)):
            inside = self.terms(rest.removesuffix(")"))
            return [term._replace(maps=(name, *term.maps)) for term in inside]
        body = self._body("let", atom)
        return self.terms(body) if body else [Term(1, (), atom)]

    def counts(self, statistic: str, family: Family) -> Sum:
        """A statistic of the family's objects, as a sum on their paths."""
        terms = self.terms(statistic)
        return combine(*((term.coefficient, self.atom_counts(term.atom, family)) for term in terms))

    def atom_counts(self, atom: str, family: Family) -> Sum:
        """The same for the atom of one term."""
        if family.code and re.fullmatch(r"\(\d+\)", atom):
            atom = atom.strip("()")
        if atom in family.readings:
            if family.code:
                self.word_statistics.add(atom)
            return self.counts(family.readings[atom], family.coding_paths())
        if atom.isdigit() and (len(atom) == 1 or not family.code):
            return {"1": int(atom)}
        if family.code:
            raise NotApplicableError(f"{atom} cannot be read off a path")
        return {untied(atom, family.rises): 1}

    def family(self, text: str) -> Family:
        (_, base), *clauses = split_keeping(text, " avoiding | where ")
        if body := self._body("family", base):
            family = self.family(body)
        elif base == catalan_readings.NAME:
            family = Family(base, {"D": -1, "U": 1}, 0, 0, catalan_readings.READINGS, "Dyck-path")
        elif base in CODES:
            family = faro_family(base)
        else:
            family = _lattice_paths(base)
        for keyword, restrictions in clauses:
            for restriction in split(restrictions, ", "):
                if keyword == "avoiding":
                    restriction += " = 0"
                elif len(split(restriction, RELATION)) == 1:
                    restriction += " != 0"
                family = family.where(restriction)
        return replace(family, name=text)

    def map(self, name: str, given: Family | None) -> Map:
        """The map of this name. If there are several, the one for the steps that it is `given`."""
        lines = self.lines("map", name)
        if len(lines) > 1 and given:
            lines = [line for line in lines if self._heading(line)[0].rises == given.rises]
        if len(lines) != 1:
            raise NotApplicableError(f"{name} needs one definition by rules")
        (line,) = lines
        if line not in self._maps:
            self._used.add(line)
            # It is known before its rules are read, since they may call it.
            self._maps[line] = Map(name, *self._heading(line))
            self._read_rules(self._maps[line], line.body.split("; ")[1:])
        return self._maps[line]

    def _heading(self, line: Line) -> tuple[Family, Family]:
        source, target = line.body.split("; ")[0].split(" -> ")
        return self.family(source), self.family(target)

    def _read_rules(self, map_: Map, rules: list[str]) -> None:
        composition = re.fullmatch(r"([a-z]) -> ((?:\w+\()+\w+)\(\1\)+", "; ".join(rules))
        if composition:
            map_.composes = tuple(composition[2].split("("))
        else:
            map_.rules = [self._rule(rule, map_) for rule in rules]

    def _rule(self, text: str, caller: Map) -> Rule:
        sides, _, guards = text.partition(" if ")
        nonempty = re.findall(r"(\w+) != empty", guards)
        rule = Rule([], [], {})
        for side, symbols in zip(sides.split(" -> "), (rule.left, rule.right), strict=True):
            for word in [] if side == "empty" else split(side, " "):
                call = re.fullmatch(r"(\w+)\((\w+)\)|(\w+)", word)
                if not call:
                    raise NotApplicableError(f"{word} is not a call on one variable")
                name, letter = call[1], call[2] or call[3]
                symbols.append(f"{letter}+" if letter in nonempty else letter)
                if name:
                    callee = caller if name == caller.name else self.map(name, caller.source)
                    rule.calls[symbols[-1]] = callee
        return rule


def faro_family(name: str) -> Family:
    """The faro words or permutations, as the dispersed Dyck paths that stand for them."""
    code = CODES[name]
    return Family(name, {"D": -1, "F": 0, "U": 1}, 0, 0, READINGS[code], code, ("@(>=1)F = 0",))


def _lattice_paths(text: str) -> Family:
    """The family that is spelt `paths(...)` or `kdyck(...)`."""
    call = re.sub(r"^kdyck\((\d+)\)$", r"paths(U=1, D=-\1, size=D)", text)
    if not call.startswith("paths("):
        raise NotApplicableError(f"{text} is not a family of paths with finitely many steps")
    arguments = split(call.removeprefix("paths(").removesuffix(")"), ", ")
    options = dict(argument.split("=") for argument in arguments)
    size = options.pop("size", "width")
    if not all(re.fullmatch(r"-?\d+|none|any", value) for value in options.values()):
        raise NotApplicableError(f"{text} has a formula where the checker needs a number")

    def height(option: str) -> int | None:
        value = options.get(option, "0")
        return None if value in ("none", "any") else int(value)

    rises = {key: int(options[key]) for key in sorted(options) if len(key) == 1}
    if size in ("width", "semilength"):
        shares = {step: int(options.get(f"width({step})", "1")) for step in rises}
        if size == "semilength":
            # The rises add up to 0, and adding them to the widths makes each half a whole number.
            shares = {step: (shares[step] + rises[step]) // 2 for step in rises}
        size = "0"
        for step, share in shares.items():
            size += f" {'-' if share < 0 else '+'} {abs(share)}*{step}"
    # In brackets a step cannot be taken for a name.
    readings = {"n": re.sub("[A-Z]", r"[\g<0>]", size), "length": "."}
    return Family(text, rises, height("floor"), height("end"), readings)
