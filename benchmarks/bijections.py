"""How many equidistributed pairs of short patterns `discover` finds a bijection for."""

import argparse
import time
from collections import Counter, defaultdict
from itertools import combinations, product
from statistics import median

import patlang
from patlang.support import meter

# The steps of each family, the longest word, and a size at which its distribution is compared.
FAMILIES = {"dyck": ("UD", 4, 14), "motzkin": ("UDF", 3, 16), "schroeder": ("UDF", 3, 12)}


def is_proved(claim):
    return patlang.check(claim).verdict == "proved"


def pattern_classes(family):
    """The short patterns, in lists of those with the same distribution at one size.

    Of patterns that count the same on every path, only the first is kept.
    """
    steps, longest, n = FAMILIES[family]
    words = (
        "".join(letters)
        for length in range(1, longest + 1)
        for letters in product(steps, repeat=length)
    )
    by_distribution = defaultdict(list)
    for word, height_test in product(words, ("", "@(even)", "@(odd)")):
        pattern = height_test + word
        distribution = str(patlang.table(pattern, family, n=n).to_json()["rows"])
        group = by_distribution[distribution]
        if not any(is_proved(f"{pattern} = {earlier} on {family}") for earlier in group):
            group.append(pattern)
    return by_distribution.values()


def equidistributions(family):
    """The proved claims `p ~ q` on short patterns, except those on mirror images."""
    for group in pattern_classes(family):
        for first, second in combinations(group, 2):
            claim = f"{first} ~ {second} on {family}"
            if not is_proved(f"reverse({first}) = {second} on {family}") and is_proved(claim):
                yield claim


def main():
    """Run the survey. Returns the exit status: 1 if under two pairs in three get a bijection."""
    parser = argparse.ArgumentParser("python -m benchmarks.bijections", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="M", help="take each Mth pair")
    parser.add_argument("--first", type=int, default=0, metavar="I", help="start at pair I")
    parser.add_argument("--cpu", action="store_true", help="time the processor, on a busy machine")
    options = parser.parse_args()
    clock = meter.monotonic = time.process_time if options.cpu else time.monotonic
    claims = [(family, claim) for family in FAMILIES for claim in equidistributions(family)]
    tried = Counter()
    success_times = {}
    for family, claim in claims[options.first :: options.every]:
        start = clock()
        bijections = patlang.discover(claim)
        seconds = clock() - start
        tried[family] += 1
        success_times.setdefault(family, [])
        if bijections:
            success_times[family].append(seconds)
        print(f"{'found' if bijections else 'none '} {seconds:4.1f} s  {claim}", flush=True)
    print("\n| family | pairs | found | median time of those |\n|---|--:|--:|--:|")
    for family, times in success_times.items():
        median_time = median(times) if times else 0
        print(f"| `{family}` | {tried[family]} | {len(times)} | {median_time:.1f} s |")
    successes = sum(map(len, success_times.values()))
    print(f"\nFound for {successes} of {tried.total()} pairs tried, of {len(claims)} in all.")
    return 1 if 3 * successes < 2 * tried.total() else 0


if __name__ == "__main__":
    raise SystemExit(main())
