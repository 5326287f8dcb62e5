"""Statistics, and their values on one object or on many.

A statistic is an integer combination of terms.

- `term.py`: the interface that every kind of term has.
- `capabilities.py`: the automata that only some kinds of term have.
- `statistic.py`: combinations of terms, and the terms 1, n, k and length.

The kinds of term:

- `occurrences.py`: the number of occurrences of a pattern, on paths and on words.
- `block_automata.py`: the terms of a permutation, read off its direct and skew sums.
- `word_terms.py`: patterns of moves, first and last letters, and records, on words.
- `aggregates.py`: sums, maxima and minima over occurrences.
- `differences.py`: the failures of a comparison between each occurrence and the next.
- `products.py`: products of statistics.
- `wording.py`: patterns described in English.

Computing values:

- `evaluation.py`: the value of a whole statistic, with its counters merged.
- `batch.py`: many objects of one length, as an array.
- `factor_counting.py`: the choice between an automaton and a tracker, for one pattern.
- `letter_machines.py`: the terms of words as finite machines that read a letter at a time.

Where no finite counter will do, a tracker follows the occurrences:

- `arch_matcher.py`: the matcher, extended to arches and nests.
- `tracker.py`: all the markings of a path followed at once, with a number for each.
- `tracked_statistic.py`: a statistic that a tracker follows, in each form that the engines ask for.
- `height_differences.py`: a counter with a stack for the differences of heights.
- `pushdown.py`: a tracker as a pushdown automaton, which a grammar can be intersected with.
"""
