"""Every automaton is minimised, so merging two states that differ could prove a false claim."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from patlang.support.graphs import coarsest_partition


@settings(max_examples=5 * settings.default.max_examples)
@given(st.randoms(use_true_random=True), st.integers(1, 12), st.integers(1, 3), st.integers(1, 3))
def test_states_share_a_block_just_if_no_word_tells_them_apart(random, size, letters, copies):
    # Copies of one automaton, wired across, have states to merge. One odd label parts some of them.
    small = [[random.randrange(size) for _ in range(letters)] for _ in range(size)]
    edges = [[q + size * random.randrange(copies) for q in row] for row in small * copies]
    labels = random.choices("aab", k=size) * copies
    labels[0] = random.choice("ab")
    pairs = list(product(range(len(edges)), repeat=2))
    apart = {(p, q) for p, q in pairs if labels[p] != labels[q]}
    while True:
        lead_apart = {(p, q) for p, q in pairs if apart & set(zip(edges[p], edges[q], strict=True))}
        if lead_apart <= apart:
            break
        apart |= lead_apart
    blocks = coarsest_partition(labels, edges)
    assert {(p, q) for p, q in pairs if blocks[p] != blocks[q]} == apart
    assert list(dict.fromkeys(blocks)) == list(range(max(blocks) + 1))
