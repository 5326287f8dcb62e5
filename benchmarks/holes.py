"""Tables on the permutations that avoid 3-2-1 or 1-2-3."""

from benchmarks.cases import command_case

_SECONDS = 2

CASES = [
    command_case(f"holes: {text}", text, _SECONDS, says=b"distribution")
    for text in [
        "table 132 --on 'permutations avoiding 3-2-1' -n 100",
        "table 3142 --on 'permutations avoiding 1-2-3' -n 100",
    ]
]
