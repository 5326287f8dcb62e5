"""The candidates that `discover` tries on words."""

import patlang
from patlang.discovery.word_candidates import word_candidates
from patlang.notation.prelude import prelude
from patlang.notation.statements.read_families import family_from_text

WORDS = family_from_text("words", prelude(patlang.Limits()))


def test_each_candidate_is_spelt_as_what_it_counts():
    words = [(1, 3, 3, 2, 2, 4, 3, 3), (4, 3, 1, 1, 1, 2, 3, 5), (2, 2, 3, 4, 1, 2, 2, 1)]
    for _, term in word_candidates(WORDS, 3):
        statistic = patlang.compile(str(term), on="words")
        for word in words:
            assert statistic(word) == term.value(word, len(word), None, WORDS.setting), term


def test_a_record_is_found():
    (first,) = patlang.discover("last_letter", "catalan_words", length=1, alternatives=1)
    assert first.claim == "last_letter = right_to_left_minima - 1 on catalan_words for n >= 1"
    assert first.verdict == "proved"


def test_no_candidate_respells_an_order_pattern():
    spellings = {str(term) for _, term in word_candidates(WORDS, 3)}
    assert {"UD", "DF*U", "^U", "D_(>=2)"} <= spellings
    assert not {"D", "UU", "UF"} & spellings
