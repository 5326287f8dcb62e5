"""Proofs of formulas with sums. None may take more than ten seconds."""

import shlex

from benchmarks.cases import command_case

_SECONDS = 10
_CLAIMS = {
    "Motzkin numbers": "count = sum(j = 0..n, C(n, 2j) catalan(j)) on motzkin",
    "A135336": "count = sum(j = 0..n/3, (-1)^j (3j + 1) C(2n - 3j, n)/(n + 1))"
    " on dyck avoiding @0UUDU",
    "A105633": "count = sum(j = 0..n/2, (-1)^j C(n + 1 - j, j) C(2n + 2 - 3j, n - 2j)/(n + 1 - j))"
    " on dyck avoiding UUDU size n + 1",
    "A128750": "count = sum(j = 0..n, (-1)^(n - j) C(floor((n + j)/2), j) catalan(j))"
    " on skew_dyck avoiding U{1}",
    "no six rises": "count = sum(j = 0..n/6, (-1)^j C(n + 1, j) C(2n - 6j, n))/(n + 1)"
    " on dyck avoiding UUUUUU",
    "distribution of hills": "count(hills = p) ="
    " sum(j = p..n, (-1)^(j - p) (j + 1) C(j, p) C(2n - j, n))/(n + 1) on dyck",
    "distribution of UUU": "count(UUU = p) ="
    " sum(j = 0..n, C(n + 1, j) C(j, 2j - n + p) C(n - j - 1, p))/(n + 1) on dyck for n >= 1",
}
CASES = [
    command_case(f"sum: {name}", f"check {shlex.quote(claim)}", _SECONDS, says=b"proved: for every")
    for name, claim in _CLAIMS.items()
]
