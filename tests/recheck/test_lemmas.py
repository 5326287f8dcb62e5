"""The checker's counters and grammars, against listing."""

import json
from collections import Counter
from functools import cache
from itertools import accumulate, product

import naive
import pytest
from forgery import FAMILIES
from hypothesis import assume, given
from hypothesis import strategies as st

import patlang
from patlang.methods.certificates import statement
from patlang.methods.certificates.tables import TableFinder
from patlang.methods.certificates.work import metered
from patlang.recheck.automata.occurrences import OccurrenceCounter
from patlang.recheck.file_format import Tables
from patlang.recheck.induction.grammar import covering_grammar, unambiguous_grammar
from patlang.recheck.lemmas.paths import Proof, counting_grammar
from patlang.recheck.meaning.definitions import Definitions
from patlang.recheck.meaning.faro import faro_family
from patlang.recheck.meaning.sums import statistic_sum
from patlang.recheck.rejection import limited_work
from patlang.recheck.syntax.statements import parse_proof


def read(claim, *definitions):
    """The names, the family and the first side of an identity. Call it inside `limited_work`."""
    tree, trees = parse_proof(claim, [*definitions, *FAMILIES])
    names = Definitions(trees)
    return names, names.family(tree.body.family), tree.body.sides[0]


def value(total, path):
    counter = OccurrenceCounter(total, "DFU")
    state, weights = counter.start, 0
    for step, height in zip(path, accumulate(map(naive.RISES.get, path)), strict=True):
        state, weight = counter.move(state, step, height)
        weights += weight
    return weights + counter.final(state)


@given(naive.patterns(size=5), st.text("UDF", max_size=10))
def test_a_pattern_means_what_the_manual_says(pattern, path):
    try:
        spelt = str(patlang.compile(naive.text(pattern), "motzkin"))
    except patlang.PatlangError:
        assume(False)
    with limited_work():
        names, family, statistic = read(f"{spelt} = 0 on motzkin")
        assert value(statistic_sum(statistic, family, names), path) == naive.count(pattern, path)


@pytest.mark.parametrize("code", "fg")
def test_what_it_assumes_of_f_and_g_holds_on_the_words(code):
    if code == "f":
        sizes = product(range(6), (1, 2, 4))
        rows = [(w, k, naive.f(w, k)) for n, k in sizes for w in naive.faro_words(n, k)]
    else:
        rows = [(w, max(n, 1), naive.g(w)) for n in range(8) for w in naive.faro_permutations(n)]
    with limited_work():
        words = faro_family(code)
        assert len(words.readings) == 19
        for name in words.readings:
            names, _, statistic = read(f"{name} = 0 on {words.name}")
            total = statistic_sum(statistic, words, names)
            for word, k, path in rows[:: 1 + len(rows) // 40]:
                sizes = {"n": len(word), "length": len(word), "k": k}
                true = sizes[name] if name in sizes else naive.order_count(name, word)
                assert value(total, path) == true, (name, word)


def derived(grammar, longest):
    """How many derivations spell each pair of a path and an image, up to a length of the path."""

    @cache
    def of_part(part, length):
        pairs = Counter()
        for cut in grammar[part]:
            spare = length - sum(isinstance(symbol, str) for symbol in cut.sides[0])
            for lengths in product(range(spare + 1), repeat=len(cut.parts)):
                if sum(lengths) == spare:
                    choices = (
                        list(of_part(*x).elements()) for x in zip(cut.parts, lengths, strict=True)
                    )
                    pairs.update(spell(cut, chosen) for chosen in product(*choices))
        return pairs

    return sum((of_part(0, length) for length in range(longest + 1)), Counter())


def spell(cut, chosen):
    return tuple(
        "".join(symbol if isinstance(symbol, str) else chosen[symbol][side] for symbol in symbols)
        for side, symbols in enumerate(cut.sides)
    )


@given(
    st.lists(st.integers(-3, 3), min_size=2, max_size=3),
    st.sampled_from([0, None]),
    st.sampled_from([0, None, 1, 2, -1]),
)
def test_the_grammar_has_each_path_once_and_no_other(numbers, floor, end):
    rises = dict(zip("ABC", numbers, strict=False))
    steps = ", ".join(f"{step}={rise}" for step, rise in rises.items())
    paths = Counter()
    for word in (word for length in range(5) for word in product(rises, repeat=length)):
        heights = [0, *accumulate(map(rises.get, word))]
        if end in (None, heights[-1]) and (floor is None or min(heights) >= 0):
            paths["".join(word), "".join(word)] = 1
    with limited_work():
        _, family, _ = read(
            f"0 = 0 on paths({steps}, floor={floor}, end={end})".replace("None", "none")
        )
        assert derived(unambiguous_grammar(family), 4) == paths
        assert set(derived(covering_grammar(family), 4)) == set(paths)


def test_the_grammar_of_a_map_has_each_path_with_its_image():
    with limited_work():
        rules = "map m: dyck -> dyck; empty -> empty; U a D b -> U m(b) D m(a)"
        names, family, _ = read("0 = 0 on dyck", rules)
        pairs = derived(covering_grammar(family, names.map("m", None)), 8)
    assert set(pairs) == {(p, naive.deutsch(p)) for n in range(5) for p in naive.paths("dyck", n)}


@pytest.mark.parametrize("name", ["dispersed", "grand_dyck"])
def test_the_counting_grammar_has_each_path_of_a_restricted_family_once(name):
    family_text = f"{name} avoiding UUU"
    spelt = statement.Definitions(FAMILIES)
    finder = TableFinder(spelt, patlang.Limits())
    with metered(finder.limits):
        finder.counting_grammar(spelt.family(family_text), [{".": 1}, {"@0UD": 1}])
    with limited_work():
        names, family, hills = read(f"@0UD = 0 on {family_text}")
        sums = [statistic_sum(each, family, names) for each in (family.readings["length"], hills)]
        proof = Proof("", names, [], Tables(json.loads(json.dumps(finder.tables))))
        grammar = counting_grammar(proof, family, sums)
    paths = [path for n in range(7) for path in naive.paths(name, n)]
    expected = {(path, path): 1 for path in paths if len(path) <= 6 and "UUU" not in path}
    assert derived(grammar, 6) == expected
