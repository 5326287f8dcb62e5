"""What works on arrays of words agrees with what works on one."""

from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from patlang.objects.builtin import faro, poset, ternary, words
from patlang.objects.families.listed import ListedKind
from patlang.objects.patterns.order_pattern import OrderPattern
from patlang.objects.statistics.batch import batches_by_length

blocks = st.lists(st.lists(st.integers(1, 3), min_size=1, max_size=2).map(tuple), min_size=1)
order_patterns = blocks.map(lambda drawn: OrderPattern(tuple(drawn[:4])))


@given(
    order_patterns.filter(lambda pattern: len(pattern.letters) > 1),
    st.lists(st.lists(st.integers(1, 4), max_size=9).map(tuple), min_size=1, max_size=30),
)
def test_order_patterns(pattern, examples):
    for places, batch in batches_by_length(examples, None, 0, 4):
        counts = [len(list(pattern.occurrences(examples[i]))) for i in places]
        assert batch.objects() == [examples[i] for i in places]
        assert batch.count_occurrences(pattern).tolist() == counts
        assert batch.avoids(pattern).tolist() == [not count for count in counts]


@pytest.mark.parametrize("n", range(6))
def test_the_built_in_functions(n):
    ((_, batch),) = batches_by_length(list(product(range(1, 5), repeat=n)), None, n, 4)
    for statistic in (words.alternating, *ternary.statistics):
        assert statistic.batch(batch.data, 4).tolist() == list(map(statistic, batch.objects()))
    ((_, batch),) = batches_by_length(list(permutations(range(1, n + 1))), None, n, n)
    images = words.foata.batch(batch.data, n).T.tolist()
    assert list(map(tuple, images)) == list(map(words.foata, batch.objects()))


@pytest.mark.parametrize("family", [words.words, faro.faro_words, poset.multichains], ids=str)
@pytest.mark.parametrize("length", range(7))
def test_the_members_of_a_family(family, length):
    ((_, batch),) = batches_by_length(list(product(range(1, 5), repeat=length)), None, 0, 3)
    kind = ListedKind(family, None)
    assert kind.members(batch).tolist() == [not kind.why_not_member(x, 3) for x in batch.objects()]
    assert kind.sizes(batch).tolist() == list(map(kind.size, batch.objects()))
