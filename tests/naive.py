"""Slow, plain versions of the definitions, to test the engines against.

Nothing here imports patlang. A pattern is a nested tuple, and `text` spells it.
"""

from functools import cache
from itertools import accumulate, combinations, pairwise, permutations, product

from hypothesis import strategies as st

RISES = {"U": 1, "D": -1, "F": 0, "L": -1}
HEIGHTS = {
    "@0": lambda h: h == 0,
    "@1": lambda h: h == 1,
    "@(-1)": lambda h: h == -1,
    "@(>=2)": lambda h: h >= 2,
    "@(<0)": lambda h: h < 0,
    "@(<=1)": lambda h: h <= 1,
    "@(!=0)": lambda h: h != 0,
    "@(even)": lambda h: h % 2 == 0,
    "@(odd)": lambda h: h % 2 == 1,
    "@(1 mod 3)": lambda h: h % 3 == 1,
}
# The least and the most copies, and whether the run is maximal.
REPEATS = {
    "?": (0, 1, False),
    "^2": (2, 2, False),
    "^+": (1, None, True),
    "*": (0, None, True),
    "{2}": (2, 2, True),
    "{2,}": (2, None, True),
    "{1,2}": (1, 2, True),
    "+?": (1, None, False),
    "*?": (0, None, False),
    "{1,3}?": (1, 3, False),
    "{odd}": (1, None, True),
    "{even}": (1, None, True),
    "{1 mod 3}": (1, None, True),
    "{2 mod 3}?": (1, None, False),
}
# Those that also ask for a residue of the number of copies, and the modulus.
RESIDUES = {"{odd}": (1, 2), "{even}": (0, 2), "{1 mod 3}": (1, 3), "{2 mod 3}?": (2, 3)}

# Patterns


def word(steps):
    return ("chain", *(("step", step) for step in steps))


def text(pattern):
    spelt = _text(pattern)
    # Without parentheses, a pair of dollars would be read as LaTeX.
    return f"({spelt})" if spelt.startswith("$") else spelt


def _text(pattern):
    kind, *parts = pattern
    if kind in ("step", "point"):
        return parts[0]
    if kind == "chain":
        return "".join(map(_text, parts))
    if kind == "either":
        return "(" + "|".join(map(_text, parts)) + ")"
    if kind == "look":
        return f"(?{parts[0]}{_text(parts[1])})"
    if kind == "balanced":
        return " balanced "
    if kind == "some":
        return _text(parts[1])
    return f"(({_text(parts[1])}){parts[0]})"


def _with_value(node, letter, value):
    """A tied power is a repeat whose operator has a letter, as ^m or {m}."""
    if not isinstance(node, tuple):
        return node
    if node[0] == "repeat" and node[1] in (f"^{letter}", f"{{{letter}}}"):
        node = "repeat", (value, value, node[1][0] == "{"), node[2]
    return tuple(_with_value(part, letter, value) for part in node)


def _takes(spelt, step):
    return spelt == "." or (step in spelt) != ("^" in spelt)


def occurrences(pattern, path, rises=RISES, takes=_takes):
    """Every (start, end) of a nonempty factor that matches."""
    heights = list(accumulate((rises[step] for step in path), initial=0))
    points = range(len(path) + 1)

    def ends_at(body, at):
        return any(at in ends(body, start) for start in range(at + 1))

    @cache
    def ends(node, at):
        kind, *parts = node
        if kind == "step":
            return {at + 1} if at < len(path) and takes(parts[0], path[at]) else set()
        if kind == "point":
            anchors = {"^": at == 0, "$": at == len(path)}
            holds = anchors[parts[0]] if parts[0] in anchors else HEIGHTS[parts[0]](heights[at])
            return {at} if holds else set()
        if kind == "look":
            found = ends_at(parts[1], at) if "<" in parts[0] else bool(ends(parts[1], at))
            return {at} if found != ("!" in parts[0]) else set()
        if kind == "either":
            return set().union(*(ends(part, at) for part in parts))
        if kind == "balanced":
            level = (end for end in points[at:] if heights[end] == heights[at])
            return {end for end in level if min(heights[at : end + 1]) == heights[at]}
        if kind == "some":
            values = range(1, len(path) + 2)
            return set().union(*(ends(_with_value(parts[1], parts[0], m), at) for m in values))
        here = {at}
        if kind == "chain":
            for part in parts:
                here = {end for start in here for end in ends(part, start)}
            return here
        (low, high, maximal), body = REPEATS.get(parts[0], parts[0]), parts[1]
        residue, modulus = RESIDUES.get(parts[0], (0, 1))
        found = set()
        for copies in range(len(path) + 2 if high is None else high + 1):
            found |= here if copies >= low and copies % modulus == residue else set()
            here = {end for start in here for end in ends(body, start)}
        if maximal:
            return set() if ends_at(body, at) else {end for end in found if not ends(body, end)}
        return found

    return sorted((start, end) for start in points for end in ends(pattern, start) if end > start)


def count(pattern, path, rises=RISES):
    return len(occurrences(pattern, path, rises))


def patterns(steps="UDF", size=4):
    """Patterns of the whole language. Some cannot occur, and patlang refuses those."""
    sets = [".", f"[{steps[:2]}]", f"[^{steps[0]}]"]
    step = st.sampled_from([*steps, *steps, *sets])
    return patterns_of(step, size)


def patterns_of(spellings, size):
    step = spellings.map(lambda spelt: ("step", spelt))
    point = st.sampled_from(["^", "$", *HEIGHTS]).map(lambda spelt: ("point", spelt))

    def larger(solid):
        """From patterns that are never empty, more of them."""
        repeat = st.tuples(st.just("repeat"), st.sampled_from(list(REPEATS)), solid)
        look = st.tuples(st.just("look"), st.sampled_from(["=", "!", "<=", "<!"]), solid | point)
        anything = st.one_of(solid, repeat, look, point)
        return st.one_of(
            st.tuples(st.just("chain"), solid, anything),
            st.tuples(st.just("chain"), anything, solid),
            st.tuples(st.just("chain"), solid, anything, solid),
            st.tuples(st.just("either"), solid, solid),
            repeat.filter(lambda node: REPEATS[node[1]][0] > 0),
        )

    return st.recursive(step, larger, max_leaves=size)


@st.composite
def bracketed(draw, steps="UDF", letters="mj"):
    """Patterns with `balanced` or tied powers. ("some", m, X) says where m is chosen."""

    def one(*options):
        return draw(st.sampled_from(options))

    def plain():
        return draw(st.text(steps, max_size=2).map(word) | patterns(steps, 2))

    def tied(*bodies):
        body = word(one(*bodies, draw(st.sampled_from(steps))))
        return "repeat", one(f"^{letters[0]}", f"{{{letters[0]}}}"), body

    def inner():
        return draw(bracketed(steps, letters[1:])) if letters[1:] else plain()

    none, level = word(""), ("balanced",)
    core = one(
        lambda: ("chain", word(one("U", "U", "UU", "D")), level, word(one("D", "D", "DD", "U"))),
        lambda: ("chain", word(one(*steps)), level, plain()),
        lambda: ("chain", tied("U", "U", "UU"), one(none, none, level, word("DU")), tied("D", "D")),
        lambda: ("chain", tied("U", "U", "D"), one(plain, inner)(), tied("D", "D", "U", "DD")),
        lambda: ("chain", tied("U"), tied("D"), tied("U", "UD")),
    )()
    look, step = one("=", "!", "<=", "<!"), word(one(*steps))
    whole = one(
        lambda: core,
        lambda: core,
        lambda: ("chain", plain(), core, plain()),
        lambda: ("either", core, ("chain", step, plain())),
        lambda: ("repeat", one("^+", "+?", "^2"), core),
        lambda: ("chain", step, ("look", look, ("some", letters[0], core))),
    )()
    return (
        ("some", letters[0], whole)
        if whole[-1][0] != "look" or whole[-1][2][0] != "some"
        else whole
    )


def measured(how, measure, where, pattern, path, rises=RISES):
    """A statistic such as max(height at P)."""
    heights = list(accumulate((rises[step] for step in path), initial=0))
    numbers = [
        {"height": heights[point], "position": point, "length": end - start}[measure]
        for start, end in occurrences(pattern, path, rises)
        for point in [start if where == "at" else end]
    ]
    return {"sum": sum, "max": max, "min": min}[how](numbers or [0])


def order_count(pattern, letters):
    """The occurrences of an order pattern such as "132" or "2-13"."""
    digits = pattern.replace("-", "")
    breaks = set(accumulate(map(len, pattern.split("-"))))
    return sum(
        all(i in breaks or at[i] == at[i - 1] + 1 for i in range(1, len(at)))
        and all(
            (letters[at[i]] < letters[at[j]]) == (digits[i] < digits[j])
            for i, j in permutations(range(len(at)), 2)
        )
        for at in combinations(range(len(letters)), len(digits))
    )


# Families


def lattice_paths(rises, sizes, n, floor=0, end=0):
    """Steps of size 0 must fall, and then `floor` or `end` must be set."""
    climb = max(0, *rises.values())
    found = []

    def extend(path, height, left):
        if left == 0 and end in (None, height):
            found.append(path)
        for step, rise in rises.items():
            to, rest = height + rise, left - sizes[step]
            low = floor is not None and to < floor
            if rest >= 0 and not low and (end is None or to + rest * climb >= end):
                extend(path + step, to, rest)

    extend("", 0, n)
    return found


def _on_axis(path):
    return all(
        path.count("U", 0, i) == path.count("D", 0, i) for i, s in enumerate(path) if s == "F"
    )


_UD, _UDF = {"U": 1, "D": -1}, {"U": 1, "D": -1, "F": 0}
_ONES = dict.fromkeys("UDF", 1)
# The rises, the sizes, the floor, the end, and a test.
FAMILIES = {
    "dyck": (_UD, {"U": 1, "D": 0}, 0, 0, None),
    "grand_dyck": (_UD, {"U": 1, "D": 0}, None, 0, None),
    "skew_dyck": (
        _UD | {"L": -1},
        {"U": 1, "D": 0, "L": 0},
        0,
        0,
        lambda path: "UL" not in path and "LU" not in path,
    ),
    "motzkin": (_UDF, _ONES, 0, 0, None),
    "dispersed": (_UDF, _ONES, 0, 0, _on_axis),
    "ballot": (_UD, _ONES, 0, None, None),
    "motzkin_meander": (_UDF, _ONES, 0, None, None),
    "schroeder": (_UDF, {"U": 1, "D": 0, "F": 1}, 0, 0, None),
    "kdyck(2)": ({"U": 1, "D": -2}, {"U": 0, "D": 1}, 0, 0, None),
}


@cache
def paths(family, n):
    rises, sizes, floor, end, test = FAMILIES[family]
    if family == "kdyck(2)":
        return lattice_paths(rises, _ONES, 3 * n)
    return list(filter(test or (lambda path: True), lattice_paths(rises, sizes, n, floor, end)))


def is_faro(letters):
    return all(a <= b for a, b in zip(letters, letters[2:], strict=False))


@cache
def faro_words(n, k):
    return list(filter(is_faro, product(range(1, k + 1), repeat=n)))


@cache
def faro_permutations(n):
    return list(filter(is_faro, permutations(range(1, n + 1))))


# Maps


def f(letters, k):
    pairs = [(a, b) for a, b in pairwise(letters) if a > b]
    path = ""
    for x in range(1, k + 1):
        high, low = (sum(pair[side] == x for pair in pairs) for side in (0, 1))
        path += "D" * (high + 1) if x > 1 else ""
        path += "F" * (letters.count(x) - high - low)
        path += "U" * (low + 1) if x < k else ""
    return path


def g(letters):
    return f(letters, len(letters)).replace("UD", "")


def reverse(path):
    return path[::-1].translate(str.maketrans("UD", "DU"))


def deutsch(path):
    if not path:
        return ""
    back = next(i for i in range(2, len(path) + 1) if 2 * path.count("U", 0, i) == i)
    return "U" + deutsch(path[back:]) + "D" + deutsch(path[1 : back - 1])
