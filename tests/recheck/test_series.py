"""Certificates for claims about numbers."""

import json
import random
import re
import warnings
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest
from series_forgery import forge_series, on_the_other_branch

import patlang
from patlang import recheck
from patlang.recheck.meaning.catalan import catalan_family

EXAMPLES = Path(__file__).parents[2] / "examples"


def certify(claim, folder):
    file = folder / "proofs.json"
    assert patlang.check(claim, certificate=file).verdict == "proved"
    return json.loads(file.read_text())


@pytest.mark.parametrize(
    "claim",
    [
        "gf(21) = 2y/(1 - y + x^2 t - 2x + sqrt((1 - y + x^2 t)^2 - 4x^2 t)) on faro_words",
        "gf(avoidance(21)) = y^2/(1 - x)^2 on faro_words for k = 2",
        "gf(popularity(U)) = 2x (1 - 4x)^(-3/2) on grand_dyck",
        "gf(count) = 1/(sqrt(1 - 2x) sqrt(1 - 2x)) - 1 on paths(A=0, B=0) for n >= 1",
        "gf(count) satisfies G = 1 + x G^3 on kdyck(2)",
        "(UD, UU) ~ (UU + 1, UD - 1) on dyck for n >= 1",
        "10 on catalan_words ~ DDU on dyck",
        "equinumerous motzkin avoiding F size 2n and dyck",
        "equinumerous dyck where @0U = 1 size n + 1 and dyck",
        "count on (dyck where @0U = 1) = count on dyck size n - 1 for n >= 1",
        "2 popularity(UD) = (n + 1) count on dyck for n >= 1",
        "count satisfies (n + 2) a(n) = (4n + 2) a(n - 1) + 2[n = 0] on dyck size n + 1 for n >= 0",
        "popularity(UD) = binomial(2n - 1, n) - [n = 0] on dyck",
        "count = (3n)!/(n! (2n + 1)!) on kdyck(2)",
        "count(UD = 2) = binomial(n, 2) on dyck",
        "count = fibonacci(2n + 2) on paths(A=0, B=0, C=0) avoiding AB",
    ],
)
def test_what_has_a_certificate(claim, tmp_path):
    written = certify(claim, tmp_path)
    assert not written["without"]
    assert recheck.confirm(written["proofs"][0])


def test_named_formulas_are_written_out(tmp_path):
    claim = "formula C(z) = (1 - sqrt(1 - 4z))/(2z)\ngf(returns) = 1/(1 - tzC(z)) on dyck"
    assert recheck.confirm(certify(claim, tmp_path)["proofs"][0]) == [
        "confirmed: gf(returns) = 1/(1 - (t*x)*((1 - sqrt(1 - 4*x))/(2*x))) on dyck",
        "    where x marks n, t marks returns",
        "    where let returns = @(!=0).@0",
        "    where family dyck = paths(U=1, D=-1, size=U)",
    ]


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("count(U = p) = binomial(n, p) on paths(U=0, D=0)", "depends on p"),
        ("count = motzkin(n) on motzkin", r"motzkin\(n\) is not a term"),
        ("gf(count) = 1/(1 - x) on paths(A=0) size n + 1", "`size`"),
        ("count = 1 on faro_words for k = 1", "depend on k"),
    ],
)
def test_what_has_none_is_listed_with_the_reason(claim, reason, tmp_path):
    assert re.search(reason, certify(claim, tmp_path)["without"][0]["reason"])


def test_the_recurrences_of_the_oeis(tmp_path):
    report = patlang.verify(EXAMPLES / "oeis.pat", certificate=tmp_path / "proofs.json")
    assert [verdict.certified for verdict in report] == [True] * 9


def test_the_series_of_the_paper(tmp_path):
    for theorem, count in (("Theorem 2.9", 3), ("Theorem 3.5", 5)):
        report = patlang.verify(only=theorem, certificate=tmp_path / "proofs.json")
        assert [verdict.certified for verdict in report] == [True] * count


def test_the_readings_of_catalan_words():
    words = [[0]]
    for word in words:
        if len(word) < 6:
            words += [[*word, letter] for letter in range(word[-1] + 2)]

    def ranks(letters):
        return [sorted(set(letters)).index(letter) for letter in letters]

    readings = catalan_family().readings
    for word, name in product(words, filter(str.isdigit, readings)):
        path = "".join("U" + "D" * (a + 1 - b) for a, b in zip(word, [*word[1:], 0], strict=True))
        factors = (word[i : i + len(name)] for i in range(len(word)))
        in_word = sum(ranks(factor) == ranks(name) for factor in factors)
        assert len(re.findall(f"(?={readings[name]})", path)) == in_word, (word, name)


@pytest.mark.parametrize(
    "claim",
    [
        # Each is true at small sizes, or on another branch, or but for a sign.
        "gf(count) = (1 - sqrt(1 - 4x))/(2x) + x^40 on dyck",
        "gf(count) = (1 + sqrt(1 - 4x))/(2x) on dyck",
        "gf(count) = 1/sqrt((2x - 1)^2) - 2/(1 - 2x) on paths(A=0, B=0)",
        "count = catalan(n) + [n = 25] on dyck",
        "count = catalan(n) (1 + [n >= 25]) on dyck",
        "count = catalan(n) + binomial(n, 25) on dyck",
        "count = catalan(n) (n - 25)/(n - 25) on dyck",
        "count = 2 catalan(n) on dyck for n >= 30",
        "count = 0 on dyck for n = 30",
        "count satisfies (n + 1) a(n) = (4n - 2) a(n - 1) on dyck for n >= 0",
        "count satisfies (n + 2) a(n) = (4n + 2) a(n - 1) on dyck size n + 1 for n >= 0",
        "equinumerous motzkin avoiding F size 2n + 1 and dyck",
        "UU ~ 0 on dyck where n <= 5 for n >= 5",
        "popularity(@0U^jD^j) = popularity(@0U+?D+?@0) on paths(U=2, D=-1)",
    ],
)
def test_a_false_claim_is_rejected_whatever_the_tables(claim):
    with pytest.raises((recheck.RejectedError, patlang.PatlangError)):
        recheck.confirm(forge_series(claim, precision=40))


def test_the_other_branch_is_rejected_even_for_a_true_claim():
    with pytest.raises(recheck.RejectedError, match="wrong branch"):
        recheck.confirm(on_the_other_branch("gf(count) satisfies G = 1 + x G^2 on dyck"))


SEEDS = [
    "gf(returns) = 2/(2 - t + t sqrt(1 - 4x)) on dyck",
    "gf(count) satisfies G = x (1 + G)^2 on dyck for n >= 1",
    "gf(21) = 2/(1 - 2x + sqrt(1 - 4x^2 t)) on faro_permutations",
    "UU + 1 ~ UD on dyck for n >= 1",
    "equinumerous motzkin avoiding F size 2n and dyck",
    "(n + 1) count on dyck = count on grand_dyck",
    "count satisfies (n + 1) a(n) = (4n - 2) a(n - 1) on dyck for n >= 1",
    "popularity(UD) = binomial(2n - 1, n) - [n = 0] on dyck",
    "count = 2^(n - 1) on dyck avoiding .@3 for n >= 1",
]
PIECES = [
    *"UDFnkxytzGa()^*/0123",
    *("11", "21", "UU", "count", "avoidance", "popularity", "catalan(n)", "fibonacci(n)", "sqrt"),
    *(" + 1", " - 1", " - n", "*n", "/n", "^0", "-", " + [n = 3]", "*[n > 0]", " + 0*a(n)"),
    *("=", "!=", "<", ">=", " ~ UU", " = count", "dyck", "motzkin", "catalan_words", "faro_words"),
    *(
        " for n = 0",
        ", n >= 11",
        " size 2*n",
        " size n + 1",
        " avoiding UU",
        " where U",
        " on dyck",
    ),
]


def altered_proofs(seed, rng, tries):
    """Proofs of altered claims: with the tables as they were, and with the best that there are."""
    honest = forge_series(seed, precision=10)
    yield honest
    tokens = re.findall(r"[a-z_]+|\d+|[<>!]=|.", honest["claim"])
    for _ in range(tries):
        place = rng.randrange(len(tokens) + 1)
        new = [rng.choice(PIECES)] if rng.random() < 0.9 else []
        claim = "".join(tokens[:place] + new + tokens[place + rng.randrange(2) :])
        yield honest | {"claim": claim}
        with suppress(patlang.PatlangError, AttributeError, ValueError):
            yield forge_series(claim, precision=10)


def confirmed_claims(seed, rng, tries):
    confirmed = {}
    with warnings.catch_warnings(action="ignore"):
        for proof in altered_proofs(seed, rng, tries):
            with suppress(recheck.RejectedError):
                first, *notes = recheck.confirm(proof)
                assert first == f"confirmed: {proof['claim']}"
                lines = re.findall(r"where ((?:let|family) .*)", "\n".join(notes))
                confirmed["\n".join([*lines, proof["claim"]])] = None
    return list(confirmed)


def require_not_refuted(text):
    """patlang counts the objects one by one. It may refuse a text, but not for lack of a value."""
    with warnings.catch_warnings(action="ignore"):
        try:
            verdict = patlang.check(text, exhaustive=True, up_to=5)
        except patlang.PatlangError as error:
            assert not re.search("divides by zero|negative argument|not an integer", error.cause)
            return
    assert verdict.verdict != "refuted", text


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_confirmed_is_true_as_printed(seed):
    texts = confirmed_claims(seed, random.Random(seed), tries=15)
    assert texts
    for text in texts:
        require_not_refuted(text)
