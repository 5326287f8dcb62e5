"""Families in words, as surveys, maps and proofs have them."""

import shutil
import subprocess

import pytest

from patlang.api.context import family_named, scope_of
from patlang.output.family_words import family_definition, family_in_words, family_phrase
from patlang.output.pattern_key import pattern_key

PHRASES = {
    "dyck avoiding UUU, ^UD, DU^+D": "Dyck paths that do not begin with UD and avoid UUU and DU^+D",
    "motzkin avoiding @(odd)F": "Motzkin paths that have no F at an odd height",
    "motzkin avoiding @(>1)UD": "Motzkin paths that have no UD that starts at a height above 1",
    "dyck where UD <= 2": "Dyck paths that have at most 2 occurrences of UD",
    "motzkin where UD = F": "Motzkin paths that have UD = F",
    "catalan_words avoiding 0-2-1": "Catalan words that avoid 0-2-1",
    "permutations avoiding (132)": "permutations that avoid 132",
    "words(3)": "words over {1, 2, 3}",
    "faro_words": "faro words over {1, ..., k}",
    "inversion_sequences": "inversion sequences",
    "heights of D in dyck": "words of heights",
    "paths(U=2, D=-1)": "lattice paths",
    "paths(U=1, D_k=-k)": "lattice paths",
}


def family(text):
    return family_named(text, scope_of((), None))


@pytest.mark.parametrize("text", PHRASES)
def test_a_family_is_put_in_words(text):
    assert family_phrase(family(text)).plain_text() == PHRASES[text]


def test_the_size_comes_before_the_conditions():
    phrase = family_phrase(family("dyck avoiding UUU"), "n")
    assert phrase.plain_text() == "Dyck paths of size n that avoid UUU"


def test_the_steps_are_given_where_no_definition_follows():
    assert "U = (1, 2)" in family_in_words(family("paths(U=2, D=-1)")).plain_text()


def test_a_definition_explains_an_order_pattern():
    definition = family_definition(family("permutations avoiding 1-32")).latex()
    assert r"subsequences $a \cdots bc$ with $a < c < b$" in definition


def test_the_plus_of_a_sum_is_not_explained_as_a_run():
    assert not pattern_key(["UD + DU"])
    assert "a run of one or more" in pattern_key(["UD+ + DU"]).plain_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_words_compile(tmp_path):
    texts = [pattern_key(["^U+D*F{2}U+?D*?F{2}?U?|[UD][^U](?=U)(?!U)(?<=U)(?<!U)@0. balanced$"])]
    for each in map(family, PHRASES):
        texts += [family_in_words(each), family_definition(each)]
    body = "\n\n".join(text.latex() for text in texts)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(rf"{preamble}{body}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "Output written" in log, log
