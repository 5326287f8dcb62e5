"""Random families and random maps by rules, each with a plain version. Nothing imports patlang."""

from functools import cache
from itertools import accumulate
from typing import NamedTuple

import naive
from hypothesis import strategies as st


class Family(NamedTuple):
    """A family of paths. `objects(n)` lists a size; beyond `reach` that takes too long."""

    text: str
    rises: dict
    objects: object
    reach: int


def _family(text, rises, listing, most=400):
    """A family whose reach is the first size with nearly `most` objects."""
    objects = cache(listing)
    reach = 0
    while reach < 12 and len(objects(reach)) < most // len(rises):
        reach += 1
    return Family(text, rises, objects, reach)


@cache
def named(name):
    """One of the families of `naive`."""
    return _family(name, naive.FAMILIES[name][0], lambda n: naive.paths(name, n))


@st.composite
def _any_steps(draw):
    """Families with random steps, floor and end."""
    rises = {"U": draw(st.integers(1, 3)), "D": draw(st.integers(-3, -1))}
    if draw(st.booleans()):
        rises["F"] = draw(st.integers(-1, 1))
    widths = {step: draw(st.sampled_from([1, 1, 1, 2])) for step in rises}
    floor = draw(st.sampled_from([0, 0, -1, None]))
    end = draw(st.sampled_from([0, 0, 1, None]))
    parts = [f"{step}={rise}, width({step})={widths[step]}" for step, rise in rises.items()]
    text = f"paths({', '.join(parts)}, floor={str(floor).lower()}, end={str(end).lower()})"
    return _family(text, rises, lambda n: naive.lattice_paths(rises, widths, n, floor, end))


@st.composite
def families(draw):
    """Named and random families, some of which avoid a word."""
    family = draw(st.sampled_from(list(naive.FAMILIES)).map(named) | _any_steps())
    if draw(st.integers(0, 2)):
        return family
    word = draw(st.text("".join(family.rises), min_size=2, max_size=4))
    return family._replace(
        text=f"{family.text} avoiding {word}",
        objects=cache(lambda n: [path for path in family.objects(n) if word not in path]),
    )


def statistics(steps):
    """Patterns: mostly short words, among which there are many relations."""
    steps = "".join(steps)
    words = st.text(steps, min_size=1, max_size=3).map(naive.word)
    return st.one_of(words, words, naive.patterns(steps, size=3))


# Ways to cut every path of a family, with variables as docs/maps.md defines them.
_ARCHES = [
    ["", "UaDb"],
    ["", "aUbD"],
    ["", "UDa", "UUaDbDc"],
    ["", "aUD", "aUbUcDD"],
    ["", "UaD", "UaDUbDc"],
]
_LEVELS = [["", "Fa", "UaDb"], ["", "aF", "aUbD"], ["", "Fa", "UDa", "UFaDb", "UUaDbDc"]]
CUTS = {
    "dyck": _ARCHES,
    "motzkin": _LEVELS,
    "schroeder": _LEVELS,
    "grand_dyck": [["", "UaDb", "DaUb"], ["", "aUbD", "aDbU"]],
    "ballot": [["", "Ua", "UaDb"]],
    "motzkin_meander": [["", "Fa", "Ua", "UaDb"]],
    "kdyck(2)": [["", "UaUbDc"], ["", "aUbUcD"]],
}


def _spell_item(item):
    """A step, a variable, or a call of a map, as it stands on the right of a rule."""
    if isinstance(item, str):
        return item
    callee, variable = item
    return f"{callee}({variable})" if callee else variable


def assemble(right, parts, call):
    """The path that the right side of a rule makes of the parts. `call` applies a named map."""
    image = ""
    for item in right:
        if isinstance(item, str):
            image += item
        else:
            callee, variable = item
            image += call(callee, parts[variable]) if callee else parts[variable]
    return image


class Map(NamedTuple):
    """Rules, each a left side, and a list of steps and pairs (map or None, variable)."""

    name: str
    family: str
    rules: list

    @property
    def text(self):
        lines = [f"map {self.name}: {self.family} -> {self.family}"]
        for left, right in self.rules:
            items = map(_spell_item, right)
            lines.append(f"    {' '.join(left) or 'empty'} -> {' '.join(items) or 'empty'}")
        return "\n".join(lines) + "\n"


@st.composite
def maps(draw, name, family, callees, lossy=True):
    """A map that lands in its family. If `lossy`, a rule may drop a variable or gain steps."""
    rises, _, floor, _, _ = naive.FAMILIES[family]
    arch = "U" * -rises["D"] + "D"
    rules = []
    for left in draw(st.sampled_from(CUTS[family])):
        callee = st.sampled_from([*callees, *callees, None])
        arches = left.count("D")
        items = [(draw(callee), x) for x in left if x.islower()]
        items += "F" * left.count("F") + "U" * (left.count("U") - arches * arch.count("U"))
        items = list(draw(st.permutations(items)))
        die = draw(st.integers(0, 14)) if lossy else 0
        if die == 13:
            items = items[1:]
        elif die == 14:
            arches += 1
        for _ in range(arches):
            place = 0
            for step in arch if floor == 0 else draw(st.permutations(arch)):
                place = draw(st.integers(place, len(items))) + 1
                items.insert(place - 1, step)
        rules.append((left, items))
    return Map(name, family, rules)


@st.composite
def reassemblies(draw, name, family, callees):
    """A map that cuts a path in one way and joins its parts in another. Many are bijections."""
    cuts = draw(st.sampled_from(CUTS[family]))
    alike = [
        candidate for candidate in CUTS[family] if [*map(sorted, candidate)] == [*map(sorted, cuts)]
    ]
    rules = []
    for left, right in zip(cuts, draw(st.sampled_from(alike)), strict=True):
        parts = iter(draw(st.permutations([x for x in left if x.islower()])))
        callee = st.sampled_from([None, *callees])
        rules.append((left, [x if x.isupper() else (draw(callee), next(parts)) for x in right]))
    return Map(name, family, rules)


def apply(maps, name, path):
    """The image of a path under the map of this name. Just one rule must fit, in one way."""
    family = maps[name].family
    ((right, parts),) = [
        (right, parts) for left, right in maps[name].rules for parts in readings(left, path, family)
    ]
    return assemble(right, parts, lambda callee, part: apply(maps, callee, part))


def readings(left, path, family, level=0):
    """Each way to match the left side of a rule to a path, as the part for each variable."""
    rises, _, floor, end, _ = naive.FAMILIES[family]
    if not left:
        if not path:
            yield {}
    elif left[0].isupper():
        if path[:1] == left[0]:
            yield from readings(left[1:], path[1:], family, level + rises[left[0]])
    else:
        # A variable keeps to the side of its start on which the level lies; with a floor, above.
        side = level if level else int(floor == 0)
        for cut, height in enumerate(accumulate(map(rises.get, path), initial=0)):
            if height * side < 0:
                return
            if height == 0 or (end is None and len(left) == 1):
                for rest in readings(left[1:], path[cut:], family, level):
                    yield {left[0]: path[:cut]} | rest
