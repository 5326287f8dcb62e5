"""Formulas as the OEIS has them, and claims that fail at first. None may take over ten seconds."""

import shlex

from benchmarks.cases import command_case

_SECONDS = 10
_PROVED = {
    "where": "gf(count) = (1-z-q)/(z^2*(3-z-q)), where q = sqrt(1-2*z-3*z^2)"
    " on motzkin avoiding U@1D",
    "an equation after where": "gf(popularity(LDU)) = z(g-1)^3/(4g - 2zg - 6zg^2 - 3 + 3*z),"
    " where g = 1 + zg^2 + z(g-1) = (1 - z - sqrt(1 - 6z + 5z^2))/(2z) on skew_dyck",
    "chain": "gf(count) = C/(1+z^3*C^3) = C/[(1-z)*(1+z*C)], where C = [1-sqrt(1-4*z)]/(2*z)"
    " on dyck avoiding @0UUDU",
    "A(x)": "gf(count) satisfies A(x) = (1 + x^2*A(x)^2)/(1 - x + x^3) on motzkin avoiding UHD",
    "size": "gf(popularity(D@0)) = 2*(1-3*z-sqrt(1-6*z+z^2))/(z*(1+z+sqrt(1-6*z+z^2)))^2"
    " on schroeder avoiding hills size n+2",
    "a series by its number": "gf(count) = (1 + x^2*A001006(x^2))/(1 - x + x^2 - x^3*A001006(x^2))"
    " on dispersed avoiding U{1}",
    "terms by their number": "count = A005043(n) + A005043(n+1) on motzkin",
}
_PROVED_LATER = {
    "a recurrence": "count satisfies a(n) = 4*a(n-1)-6*a(n-2)+4*a(n-3)-a(n-4)"
    " on dyck avoiding U.*?U.*?U.*?U.*?D.*?D.*?D.*?D.*?U.*?D for n>6",
    "a formula": "count = 2*A001003(n) on schroeder",
}
CASES = [
    command_case(
        f"OEIS: {name}", f"check {shlex.quote(claim)}", _SECONDS, says=b"proved: for every"
    )
    for name, claim in _PROVED.items()
]
CASES += [
    command_case(
        f"OEIS: {name} that fails at first",
        f"check {shlex.quote(claim)}",
        _SECONDS,
        statuses=(1,),
        says=b"proved for n >=",
    )
    for name, claim in _PROVED_LATER.items()
]
