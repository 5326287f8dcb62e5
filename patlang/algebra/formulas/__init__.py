"""Formulas that users write and results show: their trees, their values and proofs about them.

Trees and values:

- `formula.py`: the tree of a formula, its spelling, and substitution.
- `phrase.py`: text that keeps the trees of the formulas in it, for typesetting.
- `evaluate.py`: the exact value of a formula at integers.
- `recurrent_functions.py`: the functions that are given by a recurrence, such as `motzkin`.
- `breakpoints.py`: the values of a variable at which a formula may change its form.

Generating functions, such as (1 - sqrt(1 - 4x)) / (2x):

- `radicals.py`: exact arithmetic with rational functions and square roots.
- `compare.py`: whether a generating function equals such a formula.
- `claimed_equation.py`: whether a generating function satisfies a claimed equation.
- `series_root.py`: the power series that a quadratic equation defines.

Closed forms, such as binomial(2n, n) / (n + 1):

- `cones.py`: sets of integer points, cut until linear forms keep their signs.
- `hypergeometric.py`: a formula on a cone, rewritten as a sum of hypergeometric terms.
- `strips.py`: the range of a sum's index over a cone, cut in the same way.
- `telescoping.py`: which part of a hypergeometric term is a difference, with its certificate.
- `sums.py`: sums over an index, rewritten by creative telescoping.
- `denominators.py`: a formula with divisors such as motzkin(n) cleared.
- `zero_proofs.py`: proves that a formula is zero, or that it obeys a recurrence.
- `obstacles.py`: names the part of a formula that kept such a proof from working.
"""
