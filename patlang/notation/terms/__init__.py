"""From syntax trees to patterns and statistics, each checked against its family.

- `read_statistics.py` reads a statistic: sums, coefficients, names and maps.
- `read_patterns.py` reads a pattern of steps.
- `read_word_patterns.py` reads such a pattern on words, with relations and literal factors.
- `read_lengths.py` reads the subscripts of long steps, as in `D_2`.
- `read_numbers.py` tells constants from order patterns such as `132`.
- `read_calls.py` reads `sum(...)`, `max(...)`, `min(...)` and `product(...)`.
- `read_instances.py` reads a statistic with parameters at their values, as in `pk(2)`.
- `summands.py` lists the terms of a statistic as it is written.
- `doubts.py` warns of text that is often typed for another meaning.
- `parity_doubts.py` warns of runs such as `(UU)+`, which are often typed for a run of even length.
"""
