"""The built-in families, maps and statistics that need Python, and so are not in `prelude.pat`.

A function that works on many words at once takes an array with one word in each column.

- `avoidance.py`: the classical patterns that the restrictions of a family forbid.
- `faro.py`: faro words and permutations, and the bijections f and g to dispersed Dyck paths.
- `holes.py`: the codes of the permutations that avoid 3-2-1 or 1-2-3, and their counters.
- `permutation_codes.py`: how a class of permutations gets its code from those patterns.
- `poset.py`: the multichains of the faro poset.
- `ranking.py`: subsets, words and permutations from their ranks.
- `sum_classes.py`: the codes of the classes of permutations that are built by sums.
- `ternary.py`: subexcedent faro words and their pairs of 2-Dyck paths.
- `windows.py`: the counters that read the statistics of a faro word off its path.
- `words.py`: words and permutations, with their usual statistics and maps.
"""
