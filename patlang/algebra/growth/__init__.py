"""Exact leading terms, such as 4^n / (sqrt(pi) n^(3/2)), of formulas and of algebraic series.

docs/internals/asymptotics.md has the argument.

- `algebraic.py`: algebraic numbers, as balls that can find their minimal polynomials.
- `constants.py`: sums of algebraic multiples of powers of pi.
- `residues.py`: residue classes of n, and linear functions of n on them.
- `expansions.py`: sums of terms c g^n n^e, and their arithmetic.
- `of_formula.py`: the expansion of a formula on a residue class.
- `of_series.py`: the leading term of the coefficients of a series on a residue class.
"""
