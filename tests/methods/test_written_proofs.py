"""Proofs in words. What they print is read back, and held to plain enumeration."""

import re
import shutil
import subprocess
from functools import cache
from itertools import accumulate

import naive
import naive_maps
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import patlang


def flat(proof):
    return " ".join(str(proof).split())


@cache
def compiled(pattern):
    return patlang.compile(pattern, "paths(U=1, D=-1, F=0, floor=none, end=any)")


def evaluated(text, paths):
    """A printed sum on the paths that its names stand for."""

    def statement(match):
        path, pattern = paths[match[1]], match[3].replace("*?", "*").replace("one step", ".")
        if pattern in ("empty", "not empty"):
            return f"({int(bool(path) == (pattern != 'empty'))})"
        form = {"begins with": "{}.*", "ends with": ".*{}", "is": "{}"}[match[2]]
        return f"({int(bool(re.fullmatch(form.format(pattern), path)))})"

    def count(match):
        pattern = match[1] or match[2]
        return f"({compiled(pattern)(paths[match[3]])})"

    text = re.sub(r"(?:⟨(.*?)⟩|\b([UDF]+|length))\((\w'?)\)", count, text)
    text = re.sub(r"\[(\w'?) (begins with|ends with|is) ((?:\[\w+\]|[^]])*)\]", statement, text)
    text = re.sub(
        r"\bh\b", f"({paths.get('p', '').count('U') - paths.get('p', '').count('D')})", text
    )
    return eval(re.sub(r"(?<=[\d)]) ?\(", "*(", text), {})


@pytest.mark.parametrize(
    ("claim", "family"),
    [
        ("f(21) = UU", "dispersed"),
        ("g(123) = n - 2 - FU - UU - 2 DU - DF - DD for n >= 2", "dispersed"),
        ("UU + UF = DD + FD on motzkin", "motzkin"),
        ("peaks = valleys + 1 on dyck for n >= 1", "dyck"),
    ],
)
def test_each_line_of_a_proof_by_steps_is_true(claim, family):
    text = flat(patlang.check(claim, proof=True).proof)
    sums = dict(
        zip("abc", re.search(r"a = (.*), b = (.*), c = (.*?)\. The", text).groups(), strict=True)
    )
    cases = re.findall(
        r"((?:[UDF](?: \(only[^)]*\))?(?:, | or )?)+): (.*?)(?= [UDF][^:;.]{0,30}: | Each)", text
    )
    says = {step: gains for steps, gains in cases for step in re.findall("[UDF]", steps)}
    longest = naive.paths(family, 4 if family == "dyck" else 6)
    for prefix in {start for path in longest for start in accumulate(path)}:
        now, before = (
            {x: evaluated(sums[x], {"p": p}) for x in sums} for p in (prefix, prefix[:-1])
        )
        assert now["a"] - now["b"] == now["c"]
        gains = re.findall(r"([abc]) (gains|loses) ([^;.]*)", says[prefix[-1]])
        stated = {
            x: evaluated(n, {"p": prefix[:-1]}) * (-1) ** (verb == "loses") for x, verb, n in gains
        }
        assert [stated.get(x, 0) for x in sums] == [now[x] - before[x] for x in sums], prefix


@pytest.mark.parametrize(
    "claim",
    [
        "f(132) = F(UD)+UU + U(UD)+UU + DD(UD)*UU",
        "f(123) = DD(UD)*F(UD)*UU + DD(UD)*F(UD)+F + F(UD)+F(UD)*UU + F(UD)+F(UD)+F",
    ],
)
def test_each_line_of_a_table_of_states_is_true(claim):
    text = flat(patlang.check(claim, proof=True).proof)
    sides = re.search(r"a = (.*?), b = (.*?)\. The claim", text).groups()
    rows = {state: row for state, *row in re.findall(r"State (\d+), c = (-?\d): (.*?)\.", text)}
    ends = re.findall(r"\d+", re.search("ends in state (.*), where", text)[1])

    @cache
    def values(prefix):
        return [evaluated(side, {"p": prefix}) for side in sides]

    for path in [*naive.paths("dispersed", 5), "FUDFUUDDF", "UUDDFUDUUDD", "FUDFUDF"]:
        state, totals = "1", {"a": 0, "b": 0}
        for prefix in accumulate(path):
            state, gains = re.search(rf"{prefix[-1]} to (\d+)([^;]*)", rows[state][1]).groups()
            for side, gain in re.findall(r"([ab]) ([-+] \d)", gains):
                totals[side] += int(gain.replace(" ", ""))
            assert list(totals.values()) == values(prefix)
            assert totals["a"] - totals["b"] == int(rows[state][0])
        assert state in ends


def test_a_proof_defines_the_symbols_that_it_uses_and_no_other():
    plain = flat(patlang.check("UU = DD on dyck", proof=True).proof)
    assert "number of occurrences" in plain and "In a pattern" not in plain
    runs = flat(patlang.check("U+ = D+ on dyck", proof=True).proof)
    assert "X+ is a run" in runs and "⟨X⟩" in runs and "X* is" not in runs
    assert "height h" not in flat(patlang.check("f(21) = UU", proof=True).proof)


@pytest.mark.parametrize("flags", [(), ("--latex",)])
def test_what_several_proofs_share_is_given_once(cli, tmp_path, flags):
    (tmp_path / "a.pat").write_text("f(21) = UU\nf(11) = FF")
    text = flat(cli("verify", tmp_path / "a.pat", "--proof", *flags).out)
    assert text.count("Cut a faro word") == text.count("for the number of occurrences") == 1
    assert all("Cut a faro" in v.proof.text for v in patlang.verify(tmp_path / "a.pat", proof=True))


def test_a_family_is_defined_in_words():
    even = patlang.define("family even = motzkin avoiding @(odd)F")
    text = flat(patlang.check("U = D on even", definitions=even, proof=True).proof)
    assert "even consists of the Motzkin paths that have no F at an odd height" in text
    assert "@" not in text


@pytest.mark.parametrize(
    ("claim", "by_mirror"),
    [
        ("UUD ~ UDD on motzkin avoiding @(odd)F", True),
        ("(^U+, @0UD) ~ (D+$, UD@0) on dyck", True),
        ("UD on motzkin avoiding UF ~ UD on motzkin avoiding FD", True),
        ("UU ~ DU on dyck", False),
        # The patterns are mirror images, but the family is not its own.
        ("UU ~ DD on dyck avoiding UUDU", False),
    ],
)
def test_the_mirror_image_is_given_just_where_it_explains(claim, by_mirror):
    text = flat(patlang.check(claim, proof=True).proof)
    assert ("mirror image" in text) == by_mirror
    assert ("Eliminating" in text) != by_mirror


def test_a_series_on_faro_words_says_how_its_statistic_is_read():
    proof = patlang.generating_function("21", "faro_permutations", proof=True).proof
    assert "21(v) = U(w)" in flat(proof)


@pytest.mark.parametrize(
    ("claim", "image"),
    [
        ("deutsch(DU) = UU", naive.deutsch),
        ("deutsch(D@0) = ^U+?", naive.deutsch),
        ("deutsch(UD) = n + 1 - UD for n >= 1", naive.deutsch),
        ("reverse(UUDU) = DUDD on dyck", naive.reverse),
    ],
)
def test_each_line_of_a_proof_by_rules_is_true(claim, image):
    proof = patlang.check(claim, proof=True).proof
    assert len(str(proof).splitlines()) <= 45
    statements = re.search(r", then (.*?) The rules give", flat(proof))[1]
    statements = [equation.split(" = ") for equation in re.split(r"\(\d\) ", statements)[1:]]
    cases = re.findall(r"\((\d)\) reads (.*?) = (.*?), which", flat(proof))
    assert cases
    small = [path for n in range(4) for path in naive.paths("dyck", n)]
    for a, b in ((a, b) for a in small for b in small):
        paths = {"a": a, "b": b, "w": f"U{a}D{b}"}
        paths |= {f"{name}'": image(path) for name, path in paths.items()}
        values = [[evaluated(side, paths) for side in equation] for equation in statements]
        assert all(left == right for left, right in values)
        for number, *sides in cases:
            assert [evaluated(side, paths) for side in sides] == values[int(number) - 1]


def solved(proof, order):
    """The first terms of the first unknown, by iterating the printed equations."""
    lines = re.search(r"Thus (.*?) (Eliminating|The series G that)", flat(proof))[1]
    pieces = re.split(r"([A-Z]) = ", lines)[1:]
    ring, *symbols = sympy.ring(["x", "t", *pieces[::2]], sympy.ZZ)
    names = {str(symbol): symbol for symbol in symbols}
    rows = [
        re.sub(r"(?<=[\w)]) (?=[\w(])", "*", right_side).replace("^", "**")
        for right_side in pieces[1::2]
    ]
    values = dict.fromkeys(pieces[::2], ring(0))
    for _ in range(3 * order + 3):
        for name, row in zip(values, rows, strict=True):
            whole = ring(eval(row, names | values))
            values[name] = ring({key: c for key, c in whole.items() if key[0] < order})
    return {key[:2]: c for key, c in values[pieces[0]].items()}


def test_the_printed_equations_count_the_paths():
    written = []

    @settings(max_examples=8)
    @given(st.data(), naive_maps.families())
    def run(data, family):
        pattern = data.draw(naive_maps.statistics("".join(family.rises)))
        try:
            function = patlang.generating_function(
                naive.text(pattern), family.text, proof=True, limits=patlang.Limits(algebra=5_000)
            )
        except patlang.PatlangError:
            return
        if function.proof and "/" not in flat(function.proof).partition("Eliminating")[0]:
            written.append(family.text)
            true = {}
            for n in range(order := min(family.reach, 5)):
                for path in family.objects(n):
                    key = n, naive.count(pattern, path, family.rises)
                    true[key] = true.get(key, 0) + 1
            assert solved(function.proof, order) == true

    run()
    assert len(set(written)) >= 2


def test_the_system_for_a_string_on_dyck_paths_has_two_unknowns():
    text = flat(patlang.generating_function("UUDU", "dyck", proof=True).proof)
    assert "A be its sum over every Dyck path that begins with UDU" in text
    assert "G = 1 + G x (A (t - 1) + G) A = x (G - 1) Eliminating" in text


@pytest.mark.parametrize(
    ("claim", "advice"),
    [("reverse(deutsch(DU)) = DD on dyck", True), ("count = motzkin(n) on motzkin", False)],
)
def test_where_there_is_no_short_proof_it_says_so(claim, advice):
    proof = patlang.check(claim, proof=True).proof
    assert not proof and proof.reason in flat(proof)
    assert ("certificate" in flat(proof)) == advice
    assert "begin{proof}" not in proof.to_latex()


def test_only_what_is_proved_has_a_proof():
    assert patlang.check("UU = DU on dyck", proof=True).proof is None
    assert patlang.check("UU = DD on dyck").proof is None
    assert not patlang.generating_function(
        "2-3-1", "faro_permutations", kind="avoidance", proof=True
    ).proof


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_proofs_compile_and_each_fits_a_page(cli, tmp_path):
    (tmp_path / "a.pat").write_text(
        r""""50% & $x_1 \input{a}": let_1 = D$ on dyck""" + "\nlet let_1 = ^U"
    )
    commands = [
        ("check", "deutsch(DU) = UU"),
        ("check", "f(21) = UU"),
        ("gf", "UUDU", "--on", "dyck"),
        ("verify", tmp_path / "a.pat"),
    ]
    pages = [cli(*command, "--proof", "--latex").out for command in commands]
    assert all(r"\begin{proof}" in page and page.isascii() for page in pages)
    head = r"\documentclass{article}\usepackage{amsthm}\begin{document}"
    (tmp_path / "a.tex").write_text(head + "\\newpage\n".join(pages) + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "(4 pages" in log and "Overfull" not in log, log
