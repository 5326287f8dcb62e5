"""Slow, plain versions of the definitions, to test the engines against.

Nothing here imports patlang. A pattern is a nested tuple, and `text` spells it. Its kinds are:

    ("step", spelling)          ("chain", *parts)       ("look", operator, body)
    ("point", spelling)         ("either", *options)    ("repeat", operator, body)
    ("balanced",)               ("some", letter, body), which says where a tied letter is chosen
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
    """The pattern that is this word of steps."""
    return ("chain", *(("step", step) for step in steps))


def text(pattern):
    """The pattern, spelt for patlang."""
    spelling = _text(pattern)
    # Without parentheses, a pair of dollars would be read as LaTeX.
    return f"({spelling})" if spelling.startswith("$") else spelling


def _text(pattern):
    match pattern:
        case ("step" | "point", spelling):
            return spelling
        case ("chain", *parts):
            return "".join(map(_text, parts))
        case ("either", *options):
            return "(" + "|".join(map(_text, options)) + ")"
        case ("look", operator, body):
            return f"(?{operator}{_text(body)})"
        case ("balanced",):
            return " balanced "
        case ("some", _, body):
            return _text(body)
        case ("repeat", operator, body):
            return f"(({_text(body)}){operator})"
    raise ValueError(pattern)


def _substitute(node, letter, exponent):
    """The pattern with a value for a tied letter, which stands in an operator as ^m or {m}."""
    match node:
        case ("repeat", operator, body) if operator in (f"^{letter}", f"{{{letter}}}"):
            maximal = operator.startswith("{")
            return "repeat", (exponent, exponent, maximal), _substitute(body, letter, exponent)
        case tuple():
            return tuple(_substitute(part, letter, exponent) for part in node)
    return node


def _takes(spelling, step):
    """Whether a spelling such as "U", "." or "[^D]" matches the step."""
    return spelling == "." or (step in spelling) != ("^" in spelling)


def occurrences(pattern, path, rises=RISES, takes=_takes, first_height=0):
    """Every (start, end) of a nonempty factor that matches."""
    heights = list(accumulate((rises[step] for step in path), initial=first_height))
    points = range(len(path) + 1)

    def ends_at(body, at):
        return any(at in ends(body, start) for start in range(at + 1))

    def holds(spelling, at):
        if spelling == "^":
            return at == 0
        if spelling == "$":
            return at == len(path)
        return HEIGHTS[spelling](heights[at])

    def ends_of_repeat(operator, body, at):
        low, high, maximal = REPEATS.get(operator, operator)
        residue, modulus = RESIDUES.get(operator, (0, 1))
        reached = {at}
        allowed = set()
        for copies in range(len(path) + 2 if high is None else high + 1):
            if copies >= low and copies % modulus == residue:
                allowed |= reached
            reached = {end for start in reached for end in ends(body, start)}
        if not maximal:
            return allowed
        return set() if ends_at(body, at) else {end for end in allowed if not ends(body, end)}

    @cache
    def ends(node, at):
        """The points at which a match can end, if it starts at the point `at`."""
        match node:
            case ("step", spelling):
                return {at + 1} if at < len(path) and takes(spelling, path[at]) else set()
            case ("point", spelling):
                return {at} if holds(spelling, at) else set()
            case ("look", operator, body):
                is_there = ends_at(body, at) if "<" in operator else bool(ends(body, at))
                return {at} if is_there != ("!" in operator) else set()
            case ("either", *options):
                return set().union(*(ends(option, at) for option in options))
            case ("balanced",):
                level = (end for end in points[at:] if heights[end] == heights[at])
                return {end for end in level if min(heights[at : end + 1]) == heights[at]}
            case ("some", letter, body):
                exponents = range(1, len(path) + 2)
                return set().union(*(ends(_substitute(body, letter, m), at) for m in exponents))
            case ("chain", *parts):
                reached = {at}
                for part in parts:
                    reached = {end for start in reached for end in ends(part, start)}
                return reached
            case ("repeat", operator, body):
                return ends_of_repeat(operator, body, at)
        raise ValueError(node)

    return sorted((start, end) for start in points for end in ends(pattern, start) if end > start)


def count(pattern, path, rises=RISES):
    """The number of factors that match."""
    return len(occurrences(pattern, path, rises))


def patterns(steps="UDF", size=4):
    """Patterns of the whole language. Some cannot occur, and patlang refuses those."""
    sets = [".", f"[{steps[:2]}]", f"[^{steps[0]}]"]
    step = st.sampled_from([*steps, *steps, *sets])
    return patterns_of(step, size)


def patterns_of(spellings, size):
    """Patterns with at most `size` leaves, whose steps are drawn from `spellings`."""
    step = spellings.map(lambda spelling: ("step", spelling))
    point = st.sampled_from(["^", "$", *HEIGHTS]).map(lambda spelling: ("point", spelling))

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
    """Patterns with `balanced` or with tied powers, whose exponents are among `letters`."""

    def pick(*options):
        return draw(st.sampled_from(options))

    def plain():
        return draw(st.text(steps, max_size=2).map(word) | patterns(steps, 2))

    def tied(*bodies):
        body = word(pick(*bodies, draw(st.sampled_from(steps))))
        return "repeat", pick(f"^{letters[0]}", f"{{{letters[0]}}}"), body

    def inner():
        return draw(bracketed(steps, letters[1:])) if letters[1:] else plain()

    none = word("")
    level = ("balanced",)
    core = pick(
        lambda: ("chain", word(pick("U", "U", "UU", "D")), level, word(pick("D", "D", "DD", "U"))),
        lambda: ("chain", word(pick(*steps)), level, plain()),
        lambda: (
            "chain",
            tied("U", "U", "UU"),
            pick(none, none, level, word("DU")),
            tied("D", "D"),
        ),
        lambda: ("chain", tied("U", "U", "D"), pick(plain, inner)(), tied("D", "D", "U", "DD")),
        lambda: ("chain", tied("U"), tied("D"), tied("U", "UD")),
    )()
    look = pick("=", "!", "<=", "<!")
    step = word(pick(*steps))
    whole = pick(
        lambda: core,
        lambda: core,
        lambda: ("chain", plain(), core, plain()),
        lambda: ("either", core, ("chain", step, plain())),
        lambda: ("repeat", pick("^+", "+?", "^2"), core),
        lambda: ("chain", step, ("look", look, ("some", letters[0], core))),
    )()
    match whole:
        case (*_, ("look", _, ("some", *_))):
            return whole  # The letter is chosen inside the lookaround.
    return "some", letters[0], whole


def measured(how, measure, where, pattern, path, rises=RISES):
    """The value of a statistic such as max(height at P)."""
    heights = list(accumulate((rises[step] for step in path), initial=0))
    numbers = []
    for start, end in occurrences(pattern, path, rises):
        point = start if where == "at" else end
        measures = {"height": heights[point], "position": point, "length": end - start}
        numbers.append(measures[measure])
    return {"sum": sum, "max": max, "min": min}[how](numbers) if numbers else 0


def order_count(pattern, letters):
    """The number of occurrences of an order pattern such as "132" or "2-13"."""
    digits = pattern.replace("-", "")
    breaks = set(accumulate(map(len, pattern.split("-"))))

    def keeps_blocks_together(at):
        return all(i in breaks or at[i] == at[i - 1] + 1 for i in range(1, len(at)))

    def is_in_order(at):
        pairs = permutations(range(len(at)), 2)
        return all((letters[at[i]] < letters[at[j]]) == (digits[i] < digits[j]) for i, j in pairs)

    placements = combinations(range(len(letters)), len(digits))
    return sum(keeps_blocks_together(at) and is_in_order(at) for at in placements)


# Families


def lattice_paths(rises, sizes, n, floor=0, end=0):
    """All paths of the size n. Steps of size 0 must fall, and need a `floor` or an `end`."""
    climb = max(0, *rises.values())
    complete = []

    def extend(path, height, left):
        if left == 0 and end in (None, height):
            complete.append(path)
        for step, rise in rises.items():
            new_height = height + rise
            rest = left - sizes[step]
            is_too_low = floor is not None and new_height < floor
            can_finish = end is None or new_height + rest * climb >= end
            if rest >= 0 and not is_too_low and can_finish:
                extend(path + step, new_height, rest)

    extend("", 0, n)
    return complete


def _flats_are_on_axis(path):
    return all(
        path.count("U", 0, i) == path.count("D", 0, i) for i, s in enumerate(path) if s == "F"
    )


_UD = {"U": 1, "D": -1}
_UDF = {"U": 1, "D": -1, "F": 0}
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
    "dispersed": (_UDF, _ONES, 0, 0, _flats_are_on_axis),
    "ballot": (_UD, _ONES, 0, None, None),
    "motzkin_meander": (_UDF, _ONES, 0, None, None),
    "schroeder": (_UDF, {"U": 1, "D": 0, "F": 1}, 0, 0, None),
    "kdyck(2)": ({"U": 1, "D": -2}, {"U": 0, "D": 1}, 0, 0, None),
}


@cache
def paths(family, n):
    """All paths of the size n in one of FAMILIES."""
    rises, sizes, floor, end, test = FAMILIES[family]
    if family == "kdyck(2)":
        return lattice_paths(rises, _ONES, 3 * n)
    candidates = lattice_paths(rises, sizes, n, floor, end)
    return [path for path in candidates if test is None or test(path)]


def is_faro(letters):
    """Whether no letter is greater than the one two places later."""
    return all(a <= b for a, b in zip(letters, letters[2:], strict=False))


@cache
def faro_words(n, k):
    return list(filter(is_faro, product(range(1, k + 1), repeat=n)))


@cache
def faro_permutations(n):
    return list(filter(is_faro, permutations(range(1, n + 1))))


# Maps


def f(letters, k):
    """The path of a faro word over k letters."""
    descents = [(a, b) for a, b in pairwise(letters) if a > b]
    path = ""
    for x in range(1, k + 1):
        high = sum(top == x for top, _ in descents)
        low = sum(bottom == x for _, bottom in descents)
        if x > 1:
            path += "D" * (high + 1)
        path += "F" * (letters.count(x) - high - low)
        if x < k:
            path += "U" * (low + 1)
    return path


def g(letters):
    """The path of a faro permutation."""
    return f(letters, len(letters)).replace("UD", "")


def reverse(path):
    """The mirror image of a path."""
    return path[::-1].translate(str.maketrans("UD", "DU"))


def deutsch(path):
    """Deutsch's involution on Dyck paths."""
    if not path:
        return ""
    back = next(i for i in range(2, len(path) + 1) if 2 * path.count("U", 0, i) == i)
    return "U" + deutsch(path[back:]) + "D" + deutsch(path[1 : back - 1])
