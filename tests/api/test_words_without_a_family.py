"""Words that come without their family, or with the wrong one."""

import pytest

import patlang


@pytest.mark.parametrize(
    ("statistic", "text", "values"),
    [
        ("descents", "# some words\n\nε\n321\n[1, 10, 2]\n", [0, 2, 1]),
        ("DU", "312\n123\n", [1, 0]),
        ("peaks", "[1,3,2] => 7\n[1,2] => 7\n", [1, 0]),
        ("peaks", "ε\nUDUD\n", [0, 2]),
        ("DU", "UDUD\n", [1]),
    ],
)
def test_the_first_object_of_a_file_says_what_it_has(tmp_path, statistic, text, values):
    file = tmp_path / "objects.txt"
    file.write_text(text, encoding="utf-8")
    assert list(patlang.compile(statistic).on_file(file)) == values


def test_a_path_in_binary_is_not_taken_for_a_word(tmp_path):
    file = tmp_path / "objects.txt"
    file.write_text("[1,1,0,0] => 2\n")
    with pytest.raises(patlang.PatlangError, match="two steps"):
        list(patlang.compile("peaks").on_file(file))


@pytest.mark.parametrize(
    ("word", "fault"),
    [("1223", "letter 2 at place 3 is repeated"), ("152", "letter 5 at place 2 is not among 1..3")],
)
def test_a_word_that_is_no_permutation_names_its_letter(word, fault):
    with pytest.raises(patlang.PatlangError, match=fault):
        patlang.compile("21", on="permutations")(word)
