"""Tables and series on the classes of permutations that are built by sums."""

from benchmarks.cases import command_case

_AV_132 = "'permutations avoiding 1-3-2'"
_SEPARABLE = "'permutations avoiding 2-4-1-3, 3-1-4-2'"

CASES = [
    command_case(f"sum class: {text}", text, seconds, says=says)
    for text, seconds, says in [
        (f"table 123 --on {_AV_132} -n 100", 2, b"distribution"),
        (f"table 42135 --on {_AV_132} -n 100", 2, b"distribution"),
        (f"table 'popularity(2-1-3)' --on {_AV_132} -n 100", 2, b"popularity"),
        (f"gf 123 --on {_SEPARABLE}", 5, b"proved"),
    ]
]
