"""Large samples, files, words and paths, against the second release."""

import random
from functools import partial

from benchmarks.cases import Case, command
from benchmarks.measure import with_cold_caches

RELEASE = "bbd7887"
_GUARDED = """map swap: dyck -> dyck
    empty -> empty
    U a D b -> U swap(a) D swap(b)  if a contains {0}
    U a D b -> U swap(b) D swap(a)  if a avoids {0}
"""


def sample(family, n, count, folder):
    """Draw `count` random objects of size n."""
    import patlang

    patlang.sample(family, 4)
    return with_cold_caches(lambda: list(map(str, patlang.sample(family, n, count=count, seed=1))))


def count_file(statistic, family, n, folder):
    """Compute a statistic on a file of 20,000 objects. Both releases draw the same ones."""
    import patlang

    objects = patlang.sample(family, n, count=500, seed=1)
    lines = [str(x) if isinstance(x, str) else " ".join(map(str, x)) for x in objects]
    file = folder / "objects.txt"
    file.write_text("\n".join(lines * 40) + "\n")
    compiled = patlang.compile(statistic, family)
    return lambda: list(compiled.on_file(file))


def count_word(pattern, n, folder):
    """Count a pattern on a random permutation of length n."""
    import patlang

    return partial(patlang.compile(pattern), random.Random(0).sample(range(1, n + 1), n))


def guarded_map(pattern, n, folder):
    """Apply to the pyramid of height n a map whose rules test for a pattern."""
    import patlang

    definitions = patlang.define(_GUARDED.format(pattern))
    return with_cold_caches(
        lambda: str(patlang.apply_map("swap", f"U^{n}D^{n}", definitions=definitions))
    )


def _against_release(name, ratio, side, *arguments):
    """A case that runs one side now and at the release. The answers must be the same."""
    return Case(name, partial(side, *arguments), RELEASE, partial(side, *arguments), ratio)


def _beyond_release(name, side, *arguments):
    """A case without a peer, since the release refuses it."""
    return Case(name, partial(side, *arguments), seconds=5)


def _refused(family, n):
    """A case of a sample that is too large, and must be refused within seconds."""
    side = partial(command, f"sample --on '{family}' -n {n}", statuses=(2,))
    return Case(f"ends: a sample of {family} at {n:,}", side, seconds=5)


CASES = [
    *(
        _against_release(f"sample {family} at {n:,}", 4, sample, family, n, count)
        for family, n, count in [
            ("dyck", 1000, 1),
            ("dyck avoiding UUU", 600, 1),
            ("air_pockets", 600, 1),
            ("nondecreasing_dyck", 600, 1),
            ("permutations avoiding 1-2-3", 9, 100),
        ]
    ),
    _beyond_release("sample dyck at 10,000", sample, "dyck", 10_000, 1),
    _beyond_release("sample motzkin at 10,000", sample, "motzkin", 10_000, 1),
    _refused("dyck", 10**6),
    _refused("schroeder", 2000),
    *(
        _against_release(f"lines of {family}", 5, count_file, statistic, family, 20)
        for statistic, family in [
            ("UD_2", "air_pockets"),
            ("UC", "catastrophes"),
            ("110", "catalan_words"),
            ("peaks", "bargraphs"),
            ("inversions", "permutations"),
        ]
    ),
    _against_release("inversions of 5,000 letters", 2, count_word, "inversions", 5000),
    _against_release("1-3-2 on 350 letters", 5, count_word, "1-3-2", 350),
    _beyond_release("1-3-2 on 100,000 letters", count_word, "1-3-2", 10**5),
    _against_release("a guard on 4,000 steps", 5, guarded_map, "UDUUDD", 2000),
    _against_release("a guard with a stack on 2,000 steps", 5, guarded_map, "DU balanced D", 1000),
    _beyond_release("a guard on 10,000 steps", guarded_map, "UDUUDD", 5000),
]
