"""Relations between sequences, means, and claims with parameters. None may take ten seconds."""

import shlex

from benchmarks.cases import command_case

_SECONDS = 10
_CLAIMS = {
    "relation: humps": "2 popularity(humps) on motzkin"
    " = count - 1 on paths(U=1, F=0, D=-1, floor=none)",
    "relation: three classical patterns": "popularity(2-1-3) = popularity(2-3-1)"
    " = popularity(3-1-2) on permutations avoiding 1-3-2",
    "relation: Chung and Feller": "(n + 1) count on dyck = count on grand_dyck",
    "mean: peaks": "mean(UD) = (n + 1)/2 on dyck for n >= 1",
    "mean: area": "mean(area) = 4^n/catalan(n) - 2n - 1 on dyck",
    "variance: returns": "variance(returns) = 2n(n - 1)(2n + 1)/((n + 2)^2 (n + 3)) on dyck",
    "parameter: Fuss-Catalan numbers": "count = binomial((j + 1)n, n)/(j n + 1)"
    " on kdyck(j) for 1 <= j <= 4",
    "parameter: valleys": "gf(UD) = 1 + x t (1 - 2x + x^2 + x t - x^(d + 1) t)"
    "/((1 - x)(1 - 2x + x^2 - x^(d + 1) t))"
    " on dyck where differences(height at DU) >= d for 0 <= d <= 4",
    "parameter: alphabets": "gf(111) = (1 + x(1 + x)(1 - t))"
    "/(1 - (q - 1 + t)x - (q - 1)(1 - t)x^2) on words(q) for 1 <= q <= 6",
}
CASES = [
    command_case(name, f"check {shlex.quote(claim)}", _SECONDS, says=b"proved: for every")
    for name, claim in _CLAIMS.items()
]
