"""Paths with long steps and resets, and words of heights, from their definitions.

Nothing here imports patlang. A path is a tuple of steps, each a name and a rise.
"""

from functools import cache
from itertools import accumulate

from hypothesis import strategies as st

# For each family: the least and greatest rise of each step, or "reset"; the floor; the end.
FAMILIES = {
    "paths(U=1, D_k=-k)": ({"U": (1, 1), "D": (-99, -1)}, 0, 0),
    "paths(U=1, F=0, D_k=-k, end=any)": ({"U": (1, 1), "F": (0, 0), "D": (-99, -1)}, 0, None),
    "paths(U=2, D_k=-k, floor=-1)": ({"U": (2, 2), "D": (-99, -1)}, -1, 0),
    "paths(U_k=k, F=0, D=-1)": ({"U": (1, 99), "F": (0, 0), "D": (-1, -1)}, 0, 0),
    "paths(U_k=k, D=-1, floor=none)": ({"U": (1, 99), "D": (-1, -1)}, None, 0),
    "paths(U=1, D=-1, C=reset)": ({"U": (1, 1), "D": (-1, -1), "C": "reset"}, 0, 0),
    "paths(U=1, D_k=-k, C=reset, end=1)": ({"U": (1, 1), "D": (-99, -1), "C": "reset"}, 0, 1),
    "paths(U=1, D=-1, C=reset, floor=none, end=any)": (
        {"U": (1, 1), "D": (-1, -1), "C": "reset"},
        None,
        None,
    ),
}
LENGTHS = {
    "": lambda k: k == 1,
    "_2": lambda k: k == 2,
    "_{3}": lambda k: k == 3,
    "_k": lambda k: True,
    "_(>=2)": lambda k: k >= 2,
    "_(<3)": lambda k: k < 3,
    "_(!=2)": lambda k: k != 2,
    "_(0 mod 2)": lambda k: k % 2 == 0,
}


@cache
def paths(family, n):
    """All paths of n steps in one of FAMILIES. A long step is spelt with its length."""
    steps, floor, end = FAMILIES[family]

    def moves(height):
        for name, rises in steps.items():
            if rises == "reset":
                if height > 0:
                    yield name, -height
                continue
            least, greatest = rises
            if least == greatest:
                if least >= -2 * n:
                    yield name, least
                continue
            for rise in range(max(least, -2 * n), min(greatest, n) + 1):
                yield _with_length(name, abs(rise)), rise

    prefixes = [((), 0)]
    for _ in range(n):
        prefixes = [
            ((*path, (name, rise)), height + rise)
            for path, height in prefixes
            for name, rise in moves(height)
            if floor is None or height + rise >= floor
        ]
    return [path for path, height in prefixes if end in (None, height)]


def _with_length(name, length):
    """The spelling of a long step."""
    if length == 1:
        return name
    return f"{name}_{length}" if length < 10 else f"{name}_{{{length}}}"


def spelt(path):
    """The path as a user writes it."""
    return "".join(name for name, _ in path)


def fits(pattern, step):
    """Whether a step such as "D_3" is one of those of a pattern such as "D_k" or "[^U]"."""
    spelling, _ = step
    name, _, length = spelling.partition("_")
    length = int(length.strip("{}") or 1)
    if pattern[0] in ".[":
        return pattern == "." or (name in pattern and length == 1) != ("^" in pattern)
    return pattern[0] == name and LENGTHS[pattern[1:]](length)


def steps_of(family):
    """A strategy for the spellings of patterns of one step."""
    steps, _, _ = FAMILIES[family]
    long = [name for name, rises in steps.items() if rises != "reset" and rises[0] != rises[1]]
    first, second = list(steps)[:2]
    spellings = [*steps, *steps, ".", f"[^{first}]", f"[^{second}]", f"[{first}{second}]"]
    return st.sampled_from(spellings + [name + length for name in long for length in LENGTHS])


def heights_of(step, path, rises):
    """The heights at which this step starts in a path, which is given as a string."""
    starts = accumulate((rises[name] for name in path), initial=0)
    return tuple(height for name, height in zip(path, starts, strict=False) if name == step)


@cache
def catalan_words(n):
    """The words of length n that start with 0 and never rise by more than 1."""
    if n < 2:
        return [(0,) * n]
    return [(*word, x) for word in catalan_words(n - 1) for x in range(word[-1] + 2)]


@cache
def bargraphs(n):
    """The bargraphs of semiperimeter n, which is their columns plus all that they rise."""
    words = []

    def extend(word, size):
        if size == n and word:
            words.append(word)
        last = word[-1] if word else 0
        for x in range(1, n):
            grown = size + 1 + max(0, x - last)
            if grown <= n:
                extend((*word, x), grown)

    extend((), 0)
    return words
