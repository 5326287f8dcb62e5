"""Area and bounce: a statistic and a bijection that need Python.

Run this file, or give it to a command with --plugin.
"""

import patlang


def levels(path):
    """The height at which each up step starts."""
    return [2 * path.count("U", 0, i) - i for i, step in enumerate(path) if step == "U"]


@patlang.statistic(on="paths")
def bounce(path):
    """The bounce statistic of a Dyck path.

    A ball rises until it meets a down step of the path, falls to the axis, and rises again. Each
    landing adds the semilength that remains.
    """
    rises_before = [path.count("U", 0, i) for i, step in enumerate(path) if step == "D"]
    n = len(rises_before)
    landed = 0
    total = 0
    while landed < n:
        landed = rises_before[landed]
        total += n - landed
    return total


@patlang.mapping("dyck", "dyck")
def zeta(path):
    """The zeta map, which carries the area to the bounce.

    For each h in turn, read the levels: write U for an h, and D for an h - 1.
    """
    heights = levels(path)
    return "".join(
        "U" if level == h else "D"
        for h in range(len(heights) + 1)
        for level in heights
        if level in (h - 1, h)
    )


if __name__ == "__main__":
    # The whole cells between the path and the axis; the built-in `area` is twice this, plus n.
    cells = patlang.define("let cells = sum(height at U)")
    for claim in [
        "bijection zeta from dyck onto dyck",
        "zeta(cells) = bounce",
        "(cells, bounce) ~ (bounce, cells) on dyck",
        "zeta(bounce) = cells",
    ]:
        print(patlang.check(claim, up_to=7, definitions=[cells, bounce, zeta]), end="\n\n")
