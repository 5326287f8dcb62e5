"""Classes of permutations that are listed, against Permuta."""

from collections import Counter
from functools import partial

from benchmarks.cases import Case
from benchmarks.measure import with_cold_caches

_LEAST_SPEED_UP = 10


def descents_by_listing(pattern, n, folder):
    """The distribution of descents on a class, from each of its members in turn."""
    import patlang

    def run(n=n):
        family = f"permutations avoiding {'-'.join(pattern)}"
        return dict(patlang.table("descents", family, n=n, exhaustive=True).rows[0].counts)

    run(3)
    return with_cold_caches(run)


def descents_by_permuta(pattern, n, folder):
    """The job of `descents_by_listing`, by Permuta."""
    from permuta import Av

    def run():
        Av.clear_cache()
        members = Av.from_string(pattern).of_length(n)
        return dict(Counter(member.count_descents() for member in members))

    return run


def _against_permuta(pattern, n):
    return Case(
        f"listing Av({pattern}) at {n}",
        partial(descents_by_listing, pattern, n),
        "Permuta",
        partial(descents_by_permuta, pattern, n),
        ratio=_LEAST_SPEED_UP,
    )


CASES = [_against_permuta("1324", 11), _against_permuta("132", 13)]
