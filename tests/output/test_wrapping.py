"""No line is broken inside a word, and what discovery prints stays a .pat file."""

import pytest

import patlang
from patlang.output.wrap import wrap_claim, wrap_sentences


@pytest.mark.parametrize("width", range(24, 60, 5))
def test_a_word_that_fits_a_line_is_kept_whole(width):
    text = "f(132) = U(UD)*U + (UU|DD)F on 1,757,900,019,100 objects, (n+1)/(n+2)*catalan(n)"
    lines = wrap_claim(text, width).split("\n")
    assert " ".join(lines) == text and max(map(len, lines)) <= width


def test_prose_leaves_excerpts_and_tables_alone():
    kept = "    UUDD = UDUD on dyck for n >= 1\n    ^^^^\nstate  on U  on D  at the end"
    assert wrap_sentences(f"one two three four five six\n{kept}", 20) == (
        f"one two three four\n  five six\n{kept}"
    )


@patlang.statistic
def summits(path):
    return path.count("UD")


def test_discovery_states_a_caveat_once_and_fits_the_width():
    using = "summits, UD, DU, n, UU"
    family = "motzkin avoiding F where n >= 1"
    findings = patlang.relations(family, using=using + ", 1, 2 summits + DU", definitions=summits)
    assert sum(finding.verdict == "checked" for finding in findings) >= 2
    text = findings.to_text(40)
    assert max(map(len, text.split("\n"))) <= 40
    assert findings.to_text().count("is a Python function") == 1
    read_back = patlang.verify(patlang.define(text), definitions=summits, up_to=4)
    assert [finding.claim for finding in read_back] == [finding.claim for finding in findings]
