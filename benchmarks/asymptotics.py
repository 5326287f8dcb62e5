"""Asymptotic claims, each timed as a whole command."""

import shlex

from benchmarks.cases import command_case

_CLAIMS = {
    "Dyck paths": "count ~ 4^n/(sqrt(pi) n^(3/2)) on dyck",
    "two residue classes": (
        "count ~ 2^(n + 5/2) (1 + (-1)^n/49)/(sqrt(pi) n^(3/2)) on dispersed avoiding D@0U"
    ),
    "nested roots": (
        "popularity(D@0) ~ sqrt(15900 + 11243 sqrt(2)) (3 + 2 sqrt(2))^n/(4 sqrt(pi) n^(3/2))"
        " on schroeder avoiding hills size n + 2"
    ),
    "a mean": "mean(123) ~ sqrt(pi n/2) on faro_permutations",
    "a variance": "variance(UD) ~ n/8 on dyck",
    "the variance of the area": "variance(area) ~ (10/3 - pi) n^3 on dyck",
}

CASES = [
    command_case(f"asymptotics: {name}", f"check {shlex.quote(claim)}", 10, says=b"proved: for")
    for name, claim in _CLAIMS.items()
]
