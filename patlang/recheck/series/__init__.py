"""Claims about numbers: generating functions, distributions, relations, recurrences and formulas.

docs/internals/series-certificates.md proves each lemma. Each module imports only those before it.

- `polynomials.py` has exact arithmetic.
- `algebraic.py` has the one algebraic series R of a proof, and the rational functions of it.
- `tables.py` reads these from the certificate.
- `systems.py` confirms that given series count the derivations of a grammar.
- `measures.py` goes from `popularity(UD) on dyck` to such a series.
- `values.py` works out a formula at one size.
- `closed_forms.py` confirms `gf` claims, and `distributions.py` confirms `~` and `equinumerous`.
- `large_sizes.py` brings a formula into a normal form that holds for all large n.
- `sequences.py` confirms relations, recurrences and formulas in n.
"""
