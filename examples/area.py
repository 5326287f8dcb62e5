"""A statistic and a bijection in Python. Run this file, or give it to a command with --plugin."""

from itertools import accumulate

import patlang


@patlang.statistic(on="paths")
def area(path):
    """The area between the path and the axis."""
    return sum(accumulate({"U": 1, "D": -1, "F": 0}[step] for step in path))


@patlang.mapping("dyck", "dyck")
def rotate(path):
    """Move the first arch to the end."""
    cut = next((i for i in range(2, len(path), 2) if 2 * path.count("U", 0, i) == i), 0)
    return path[cut:] + path[:cut]


if __name__ == "__main__":
    claims = ["bijection rotate from dyck onto dyck", "rotate(area) = area", "deutsch(area) = area"]
    for claim in claims:
        print(patlang.check(claim, up_to=8, definitions=[area, rotate]), end="\n\n")
