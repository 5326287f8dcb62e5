"""Statistics, families and maps, read from their text in patlang's canonical spelling."""

import re
from dataclasses import dataclass, field, replace

from patlang.methods.certificates.budget import require, spend

# An integer combination: the coefficient of each pattern's text, and under "1" the constant.
Sum = dict[str, int]
# The windows of a faro word w, as patterns on f(w) and on g(w). Outside the peaks of f(w), the D
# and F steps are the first letters of the blocks of w, and the U and F steps their last letters.
# Two of these are equal just if no peak lies between them. In g(w) no two are equal.
_U, _D, _FIRST, _SKIP = "U(?!D)", "(?<!U)D", "((?<!U)D|F)", "(UD?)*?"
_NEVER = dict.fromkeys(["211", "221", "231", "312", "321"], "0")
_F = _NEVER | {"n": "length - 2 UD", "length": "length - 2 UD", "k": "UD + 1", "21": _U, "11": "FF"}
_F |= {"12": f"(?!FF){_FIRST}{_SKIP}{_FIRST}", "111": "FFF", "112": f"FF(?!F){_SKIP}{_FIRST}"}
_F |= {"122": f"{_FIRST}{_SKIP}(?<!F)FF", "123": f"{_FIRST}{_SKIP}(?<!F)F(?!F){_SKIP}{_FIRST}"}
_F |= {"121": f"[UF]{_U}", "132": f"({_U}|F)(U?D)+?{_U}"}
_F |= {"212": _D + _FIRST, "213": f"{_D}(UD?)+?{_FIRST}"}
_G = _NEVER | dict.fromkeys(["11", "111", "112", "121", "122", "212"], "0")
_G |= {"n": "length", "length": "length", "k": "length + 1 - ^.", "21": "U", "12": "[DF]U*?[DF]"}
_G |= {"132": "[UF]D*?U", "213": "DU*?[DF]", "123": "[DF]U*?FU*?[DF]"}


@dataclass(frozen=True)
class Family:
    """Paths that meet the `fixed` conditions. If `code` is f or g they stand for words, of which
    the other `conditions` speak. `reading` gives n, and the like, as patterns on the paths."""

    name: str = field(compare=False)
    rises: dict[str, int]
    floor: int | None = None
    end: int | None = None
    reading: dict[str, str] = field(default_factory=lambda: {"length": "."})
    fixed: tuple[str, ...] = ()
    code: str = ""
    conditions: tuple[str, ...] = ()

    def paths(self) -> "Family":
        return Family(self.name, self.rises, self.floor, self.end, fixed=self.fixed)

    def where(self, *conditions: str) -> "Family":
        return replace(self, conditions=self.conditions + conditions)


@dataclass(eq=False)
class Map:
    """A rule has two sides of steps and variables, and the map that is called on each variable.
    A variable with a + is not empty. A sole rule a -> p(q(a)) instead `composes` p and q."""

    name: str
    source: Family
    target: Family
    rules: list[tuple[list[str], list[str], dict[str, "Map"]]]
    composes: tuple[str, ...] = ()


def split(text: str, separator: str) -> list[str]:
    """The parts of `text` between the separators outside all brackets, and those separators."""
    spend(1 + len(text))
    parts, depth, start = [], 0, 0
    for found in re.finditer(f"[()]|{separator}|$", text):
        depth += {"(": 1, ")": -1}.get(found[0], 0)
        require(depth >= 0 and (found[0] or depth == 0), "its brackets do not match")
        if depth == 0 and found[0] != ")":
            parts += [text[start : found.start()], found[0].strip()]
            start = found.end()
    return parts[:-1]


def parse(expression: str, text: str, what: str) -> tuple[str, ...]:
    found = re.fullmatch(expression, text)
    require(found, f"the checker does not know {what} such as {text}")
    return found.groups("") if found else ()


class Definitions:
    """The names of one proof. Each must be used, and `assumed` gathers what f and g need."""

    def __init__(self, texts: list[str]) -> None:
        self.entries: dict[tuple[str, str], list[str]] = {}
        for text in texts:
            form = r"(let|family|map) (?!(?:[UDFLH]+|n|k|length)\b)([^\W\d]\w*)(?: =|:) (.+)"
            kind, name, body = parse(form, text, "a definition")
            require(kind == "map" or (kind, name) not in self.entries, f"{name} is defined twice")
            self.entries.setdefault((kind, name), []).append(body)
        self.unused, self.assumed = set(self.entries), set[str]()
        self._maps: dict[tuple[str, str], Map] = {}

    def find(self, kind: str, name: str) -> list[str]:
        self.unused.discard((kind, name))
        return self.entries.get((kind, name), [])

    def terms(self, text: str, factor: int = 1) -> list[tuple[int, tuple[str, ...], str]]:
        """Each term's coefficient, the maps around it from the outside in, and the rest."""
        parts = ["-" if text.startswith("-") else "+", *split(text.removeprefix("-"), " [-+] ")]
        found = []
        for sign, term in zip(parts[::2], parts[1::2], strict=True):
            digits, atom = parse(r"(?:(\d+)[ *])?(.+)", term, "a term")
            times, name = factor * int(sign + (digits or "1")), atom.partition("(")[0]
            if atom.endswith(")") and (name in ("f", "g") or ("map", name) in self.entries):
                inner = self.terms(atom[len(name) + 1 : -1], times)
                found += [(c, (name, *maps), rest) for c, maps, rest in inner]
            else:
                body = self.find("let", atom)
                found += self.terms(body[0], times) if body else [(times, (), atom)]
        return found

    def add(self, total: Sum, factor: int, text: str, family: Family) -> Sum:
        """Add a multiple of a statistic on `family` to `total`, in terms of its paths."""
        for c, maps, atom in self.terms(text, factor):
            known = not family.code or atom in family.reading or re.fullmatch(r"\d", atom)
            require(known and not maps, f"{text} cannot be read off a path")
            if (reading := family.reading.get(atom)) and family.code:
                self.assumed.add(f"{atom} on a word w equals {reading} on {family.code}(w)")
            if reading:
                self.add(total, c, reading, family.paths())
            else:
                c, atom = (c * int(atom), "1") if atom.isdigit() else (c, atom)
                total[atom] = total.get(atom, 0) + c
        return total

    def family(self, text: str) -> Family:
        base, *clauses = split(text, " avoiding | where ")
        if body := self.find("family", base):
            family = self.family(body[0])
        elif base in ("faro_words", "faro_permutations"):
            code, reading = ("f", _F) if base == "faro_words" else ("g", _G)
            says = f"{code} is a bijection from {base} onto the dispersed Dyck paths"
            self.assumed.add(f"{says} (Theorem 2.7 of Baril, Burstein and Kirgizov)")
            family = Family(base, {"D": -1, "F": 0, "U": 1}, 0, 0, reading, ("@(>=1)F = 0",), code)
        else:
            family = _paths(re.sub(r"^kdyck\((\d+)\)$", r"paths(U=1, D=-\1, size=D)", base))
        for keyword, listed in zip(clauses[::2], clauses[1::2], strict=True):
            for own in split(listed, ", ")[::2]:
                bare = len(split(own, " [<>!]?= | [<>] ")) == 1
                family = family.where(own + (" = 0" if keyword == "avoiding" else " != 0" * bare))
        return replace(family, name=text)

    def map(self, name: str, given: Family | None) -> Map:
        """Maps of one name are told apart by the steps of the paths that they are `given`."""
        spend(100)
        maps = [self._maps.get((name, x)) or self._map(name, x) for x in self.find("map", name)]
        if len(maps) > 1 and given:
            maps = [own for own in maps if own.source.rises == given.rises]
        require(len(maps) == 1, f"{name} needs one definition by rules")
        return maps[0]

    def _map(self, name: str, body: str) -> Map:
        header, *rules = body.split("; ")
        source, target = map(self.family, parse("([^;]+?) -> (.+)", header, "a map"))
        require(rules and not source.code + target.code, f"{name} has no rules between paths")
        own = self._maps[name, body] = Map(name, source, target, [])
        if sole := re.fullmatch(r"([a-z]) -> ((?:\w+\()+\w+)\(\1\)+", "; ".join(rules)):
            own.composes = tuple(sole[2].split("("))
        for rule in [] if sole else rules:
            *sides, guards = parse(r"([A-Za-z ]+) -> ([\w ()]+?)(?: if (.+))?", rule, "a rule")
            for guard in guards.split(", ") if guards else ():
                (x,) = parse("([a-z]+) != empty", guard, "a guard")
                sides = [re.sub(rf"\b{x}\b(?!\()", f"{x}+", side) for side in sides]
            left, right = ([] if side == "empty" else side.split(" ") for side in sides)
            parts = [parse(r"(\w+)\(([a-z]+\+?)\)|([A-Z]|[a-z]+\+?)", x, "a call") for x in right]
            calls = {x: own if m == name else self.map(m, source) for m, x, _ in parts if m}
            own.rules.append((left, [called or plain for _, called, plain in parts], calls))
        return own


def _paths(text: str) -> Family:
    form = r"([A-Z]|width\([A-Z]\)|floor|end|size)=(?:none|any|(-?\d+|(?<=size=)[\w +*]+))"
    arguments = parse(r"paths\((.+)\)", text, "a family")[0].split(", ")
    given = {x[0]: x[1] for x in (parse(form, own, "a step") for own in arguments)}
    rises = {key: int(given[key]) for key in sorted(given) if len(key) == 1}
    floor, end = (int(x) if (x := given.get(key, "0")) else None for key in ("floor", "end"))
    require(len(given) == len(arguments) and rises and (floor or 0) <= 0, f"{text} is no family")
    size, shares = given.get("size", "width"), {x: int(given.get(f"width({x})", 1)) for x in rises}
    if size == "semilength" and end == 0 and not any((shares[x] + rises[x]) % 2 for x in rises):
        # The rises add up to 0, and adding them to the widths makes each half a whole number.
        size, shares = "width", {x: (shares[x] + rises[x]) // 2 for x in rises}
    if size == "width":
        size = "0" + "".join(f" {'+-'[c < 0]} {abs(c)}*{step}" for step, c in shares.items())
    parse(r"length|(0|(\d+\*)?[A-Z])( [-+] (\d+\*)?[A-Z])*", size, "a size")
    return Family(text, rises, floor, end, {"n": re.sub("([A-Z])", r"[\1]", size), "length": "."})
