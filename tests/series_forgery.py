"""Certificates for claims about numbers that may be false; and one for each of their conditions."""

import json

from forgery import Forger

import patlang
from patlang.api.context import scope_of
from patlang.methods.certificates.number_claims import counted_sides, number_goal
from patlang.methods.certificates.series_tables import SeriesTables
from patlang.methods.certificates.statement import Definitions
from patlang.methods.certificates.work import metered
from patlang.notation.checker_spelling import spell_measure_definitions
from patlang.notation.document import read_document


def forge_series(text, precision=16):
    """A proof as JSON with the true series of all that the claim counts. No checker has seen it."""
    document = read_document([(text, None)], (), scope_of((), None))
    (claim,) = document.claims()
    goal = number_goal(claim, claim.body)
    measures = [side.measure for side in counted_sides(claim.body)]
    definitions = spell_measure_definitions(goal.text, measures, document.scope)
    limits = patlang.Limits()
    with metered(limits):
        tables = SeriesTables(goal, Forger(Definitions(definitions), limits))
    return json.loads(json.dumps(tables.entry(precision)))


ONE = "paths(A=0)"
TWO = "paths(A=0, B=0)"
GEOMETRIC = f"gf(count) = 1/(1 - 2*x) on {TWO}"


def claiming(claim, honest):
    """The tables of one claim, under the text of another."""
    return forge_series(honest) | {"claim": claim}


def with_table(claim, **entries):
    """The proof of a claim, with these entries in the tables that have their keys."""
    proof = forge_series(claim)
    for table in proof["tables"]:
        table.update({key: entries[key] for key in entries if key in table})
    return proof


def with_series_of(other, claim, key):
    (series,) = [table[key] for table in forge_series(other)["tables"] if key in table]
    return with_table(claim, **{key: series})


def on_the_other_branch(claim):
    """The two roots of R^2 + bR + c add up to -b."""
    proof = forge_series(claim)
    root = proof["tables"][0]
    linear = [[term[0], 0, *term[2:]] for term in root["equation"] if term[1:2] == [1]]
    root["start"] = [[-number, *powers] for number, *powers in root["start"] + linear]
    return proof


def with_a_fifth_statistic():
    proof = forge_series(f"gf(A, A, A, A) = 1/(1 - x*t*u*v*w) on {ONE}")
    proof["claim"] = proof["claim"].replace("gf(", "gf(A, ")
    proof["tables"][-1:-1] = proof["tables"][-3:-1]
    return proof


def with_a_statistic_on_one_side():
    proof = claiming(f"(A, 0) ~ A on {ONE}", f"(A, 0) ~ (A, 0) on {ONE}")
    del proof["tables"][-3:-1]
    return proof


def count_is(formula):
    return claiming(f"count = {formula} on {ONE}", f"count = 1 on {ONE}")


# For a piece of each condition's message: a certificate that only this condition rejects.
SERIES_CERTIFICATES = {
    # The text.
    "counted on no family": lambda: claiming(f"A on {TWO} ~ B", f"A ~ B on {TWO}"),
    "belong to its condition": lambda: claiming(
        "count on dyck where UU = 0 = 1", "count = 1 on dyck where UU = 0"
    ),
    "than there are marks": with_a_fifth_statistic,
    "that is no size": lambda: claiming(f"A ~ B on {TWO} for p >= 1", f"A ~ B on {TWO}"),
    # The series R.
    "start with a power": lambda: with_table(GEOMETRIC, equation=[[2, 1]]),
    "a negative order": lambda: with_table(
        GEOMETRIC, equation=[[1, 1], [-1, 0, -1]], start=[[1, 0, -1]]
    ),
    "have R in them": lambda: with_table(GEOMETRIC, start=[[1, 1, 50]]),
    "from the other roots": lambda: with_table(GEOMETRIC, equation=[[1, 2]]),
    "do not solve": lambda: with_table(GEOMETRIC, start=[[1, 0, 1]]),
    "a series is not 0": lambda: with_table(GEOMETRIC, counts=[[[[1, 1]], [[[1, 1]]]]]),
    "divides by R": lambda: with_table(GEOMETRIC, start=[[1, -1]]),
    "needs one derivative": lambda: with_table(f"count = 1 on {ONE}", derivative=[]),
    "does not fit its equation": lambda: with_table(
        f"count = 1 on {ONE}", derivative=[[[[1]], []]]
    ),
    "for the small sizes": lambda: forge_series("[n = 20] count = 0 on dyck", precision=6),
    # The series of the parts.
    "one series for each": lambda: with_table(GEOMETRIC, counts=[]),
    "wrong branch": lambda: on_the_other_branch("gf(count) = (1 + sqrt(1 - 4x))/(2x) on dyck"),
    "the count of part": lambda: with_series_of(
        GEOMETRIC, f"gf(count) = 1/(1 - 2x) on {ONE}", "counts"
    ),
    "the total of part": lambda: with_series_of(
        f"popularity(2 A) = 2n on {ONE}", f"popularity(A) = 2n on {ONE}", "totals"
    ),
    # Generating functions.
    "not satisfy the claim": lambda: forge_series(f"gf(count) = 1/(1 - 3x) on {TWO}"),
    "in a generating function": lambda: claiming(GEOMETRIC.replace("*x", "*z"), GEOMETRIC),
    "is not given as a function": lambda: claiming(GEOMETRIC.replace("2", "sqrt(4)"), GEOMETRIC),
    "under a square root": lambda: claiming(
        f"gf(count) = sqrt(-1)*sqrt(-1)/(1 - x) on {ONE}", f"gf(count) = sqrt(1)/(1 - x) on {ONE}"
    ),
    "no single lowest": lambda: forge_series(f"gf(A) = sqrt((2 - t)^2)/(2 - t)/(1 - x t) on {ONE}"),
    # Distributions.
    "numbers of statistics": with_a_statistic_on_one_side,
    "series of two sides": lambda: forge_series("UU ~ UD on dyck"),
    "distributions differ": lambda: forge_series("UD ~ DU + 1 on dyck"),
    # Sequences.
    "depend on k": lambda: forge_series("popularity(231) = 0 on faro_words"),
    "cannot work out": lambda: count_is("n/n"),
    "} is not a whole number": lambda: count_is("1^(n + [n = 0]/2)"),
    "knows for large n": lambda: count_is("ceil(1)"),
    "not a whole multiple": lambda: count_is("1^(n/2)"),
    "compares more than": lambda: count_is("1 + [2^n < 0]"),
    "a divisor is 0": lambda: count_is("1/(1 + 2^n)"),
    "a sequence is multiplied": lambda: forge_series(f"2^n count = 2^n on {ONE}"),
    "not alike": lambda: forge_series("count = catalan(n) + binomial(n, 9) n! on dyck"),
    "series of the sides": lambda: forge_series("count = catalan(n) on motzkin"),
    "the sides differ at": lambda: forge_series("count = 2 catalan(n) on dyck"),
}
