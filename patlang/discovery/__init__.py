"""Finding identities: they are fitted to objects, and then put to the prover.

The method is described in docs/internals/discovery.md.

- `data.py`: the objects that identities are fitted to, and the values of statistics on them.
- `templates.py`: the patterns that are tried as terms, all counted together by bit operations.
- `word_candidates.py`: the records and patterns of moves that are tried as terms on words.
- `pool.py`: the candidates for a term, with those that the data cannot tell apart merged.
- `sparse.py`: the search for a combination of a few candidates that gives a target.
- `linear.py`: solving the whole linear system, and the kernel of a matrix.
- `confirming.py`: putting a fitted identity to the prover, or to objects that it has not seen.
- `fitting.py`: the loop of fitting and confirming that finds right sides for a statistic.
- `relations.py`: the loop that finds a basis of all linear relations among some statistics.
- `bijections/`: the search for a bijection.
"""
