"""Text that is often meant otherwise keeps its meaning, and warns with two quiet spellings."""

import pytest

import patlang

WARNING = patlang.PatlangWarning


def statistic(text):
    return patlang.distribution(text, "motzkin", 7)


def number(text):
    return patlang.check(f"count = {text} on paths(A=0, B=0, C=0, D=0)").verdict


def family(text):
    return patlang.table(None, text, up_to=6).to_oeis()


@pytest.mark.parametrize(
    ("read", "lead", "typed", "same", "alternative"),
    [
        (statistic, "", "110", "110*1", "UUD"),
        (statistic, "", "01", "1*1", "DU"),
        (statistic, "UD + ", "1100", "1100*1", "UUDD"),
        (statistic, "", "U-D-U", "U - D - U", "U.*?D.*?U"),
        (statistic, "", "@0UD+@0UU", "@0UD^+@0UU", "@0UD + @0UU"),
        (statistic, "", "UF+(?<=F)D", "UF^+(?<=F)D", "UF + (?<=F)D"),
        (family, "dyck avoiding ", "U-D-U", "U - D - U", "U.*?D.*?U"),
        (family, "dyck avoiding ", "UU-DU", "UU - DU", "UU.*?DU"),
        (family, "dyck avoiding ", "UUU DDD", "UUUDDD", "UUU, DDD"),
        (family, "dyck avoiding ", "@0UD @0UU", "@0UD@0UU", "@0UD, @0UU"),
        (family, "motzkin avoiding ", "valleys FF", "(valleys)FF", "valleys, FF"),
        (family, "permutations avoiding ", "231", "(231)", "2-3-1"),
        (family, "catalan_words avoiding ", "010", "(010)", "0-1-0"),
        (number, "", "2^2n", "2^2*n", "2^(2n)"),
        (family, "permutations avoiding 2-1-3-4, ", "123", "(123)", "1-2-3"),
    ],
)
def test_both_spellings_are_given_and_work(read, lead, typed, same, alternative):
    with pytest.warns(WARNING) as caught:
        as_typed = read(lead + typed)
    (said,) = {str(warning.message) for warning in caught}
    assert f" {same} " in said and f" {alternative} " in said
    assert read(lead + same) == as_typed != read(lead + alternative)


@pytest.mark.parametrize(
    ("typed", "pattern", "product"),
    [
        ("peaks*valleys", "(UD)*DU", "product(peaks, valleys)"),
        ("peaks valleys", "UDDU", "product(peaks, valleys)"),
        ("peaks*FF", "(UD)*FF", "product(peaks, FF)"),
        ("peaks²", "(UD)^2", "product(peaks, peaks)"),
    ],
)
def test_names_that_look_multiplied(typed, pattern, product):
    with pytest.warns(WARNING) as caught:
        assert statistic(typed) == statistic(pattern)
    assert all(text in str(caught[0].message) for text in (pattern, product))


@pytest.mark.parametrize(
    "text", ["UD + 10", "U-D", "U D U", "D+@0", "U peaks* F", "peaks+", "(UD)*DU", "2*peaks"]
)
def test_plain_statistics_are_quiet(text):
    assert statistic(text)


def test_a_file_with_dashed_patterns_means_its_consecutive_ones(tmp_path):
    claim = "count = 1, 1, 2, 5, 16 on permutations avoiding 231\n"
    (tmp_path / "mine.pat").write_text(claim + "3-2-1 = 3-2-1 on permutations")
    assert patlang.verify(tmp_path / "mine.pat", up_to=4)


@pytest.mark.parametrize("copies", [1, 20_000])
@pytest.mark.parametrize("gap", [" ", "\t", "  "])
def test_two_paths_on_a_line_warn_once(gap, copies, cli):
    text = "UD # not this one\nU U D D\n" + f"UUDD{gap}UDUD\n" * copies
    status, out, err = cli("count", "UD", "--on", "dyck", stdin=text.encode())
    assert (status, out, err.count("warning")) == (0, "1\n1\n" + "3\n" * copies, 1)
    assert "line 3: UUDD UDUD is read as one path" in err and "UUDDUDUD" in err


def test_two_objects_in_one_argument(cli):
    assert "one path" in cli("count", "UD", "UUDD UDUD").err
    assert "[132, 213]" in cli("count", "12", "132 213").err
    assert cli("count", "12", "[132, 213]", "10 2 11") == (0, "1\n1\n", "")
    assert cli("count", "UD", "U^10 UD D^10") == (0, "1\n", "")


@pytest.mark.parametrize("text", [b"", b"\n\n", b"# nothing\n"])
@pytest.mark.parametrize("options", [[], ["--show"]])
def test_a_file_without_objects(text, options, cli):
    status, out, err = cli("count", "UD", *options, stdin=text)
    assert (status, out) == (0, "")
    assert "has no object" in err


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("UXD", "has no step X"),
        ("peeks + 1", "no statistic named peeks"),
        ("U+U^+", "cannot occur"),
        ("spare", "in terms of itself"),
    ],
)
def test_a_faulty_let_that_nothing_uses(value, cause, tmp_path, cli):
    (tmp_path / "mine.pat").write_text(f"UU = DD on dyck\nlet spare = {value}\n")
    status, _, err = cli("verify", tmp_path / "mine.pat")
    assert status == 0
    assert "line 2: this let cannot be used" in err and cause in err


def test_a_let_needs_a_meaning_on_one_family_only():
    lets = "let a = 1-2-3\nlet b = UF*D + k\nlet c = NE\n"
    assert patlang.compile("UD", definitions=patlang.define(lets))("UD") == 1
    assert patlang.verify(patlang.define(lets + "N = E on paths(N=1, E=-1)"))
    with pytest.warns(WARNING, match="peeks"):
        patlang.compile("UD", definitions=patlang.define("let a = peeks"))


@pytest.mark.parametrize("copies", [1, 10_000])
@pytest.mark.parametrize(
    ("line", "pattern", "on"),
    [
        ("((..))", "^UUFFDD$", "motzkin"),
        ("[1,1,0,0] => 2", "^UUDD$", "dyck"),
        ("[1, 0]=>-1", "^UD$", "dyck"),
        ("[2,1,3] => 1", "213", "permutations"),
    ],
)
def test_objects_as_other_programs_print_them(line, pattern, on, copies, cli):
    assert patlang.compile(pattern, on)(line) == 1
    run = cli("count", pattern, "--on", on, stdin=f"{line}\n".encode() * copies)
    assert run == (0, "1\n" * copies, "")


def test_a_formula_without_arguments_is_multiplied():
    definitions = patlang.define("formula C = 1/(1 - x)")
    with pytest.warns(WARNING, match=r"C\*\(x\^2\)"):
        assert patlang.check("gf(count) = C(x^2) + 1 + x on paths(F=0)", definitions=definitions)
    assert patlang.check("gf(count) = C(1 - x) + C*(x) on paths(F=0)", definitions=definitions)


def test_moments_have_no_b_file(cli):
    assert "csv" in cli("table", "UD", "--on", "dyck", "-n", 3, "--moments", "--format", "oeis").err
