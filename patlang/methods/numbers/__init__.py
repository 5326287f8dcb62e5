"""Verdicts on claims about numbers of objects.

One module for each kind of claim:

- `chain_claims.py`: a chain of formulas, and what is claimed of the names after `where`.
- `equidistribution.py`: statistics with the same distribution, and equinumerous families.
- `formula_claims.py`: a formula for a sequence or a distribution.
- `recurrence_claims.py`: a recurrence.
- `relation_claims.py`: a linear relation between sequences, decided by `relation_proofs.py`.
- `asymptotic_claims.py`: the leading term of a sequence, a mean or a variance.
- `series_claims.py`: a generating function, or an equation for it.
- `term_lists.py`: a list of first terms.

What they share:

- `formula_induction.py`: proves a formula by induction on n.
- `late_start.py`: the n from which on a claim holds that fails only at first.
- `row_comparison.py`: compares a formula with one row of a table.
- `coverage.py`: whether the tests that a claim passed could have failed.
- `blind_spots.py`: the parts of a claim that played no role at the sizes tested.
- `conventions.py`: remarks on refutations that rest only on a convention.
- `counted_objects.py`: names the objects behind a number that a claim has wrong.
"""
