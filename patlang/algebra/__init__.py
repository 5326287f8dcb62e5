"""Exact algebra of generating functions. Nothing here knows of paths, patterns or claims.

A grammar comes in as a system of polynomial equations. From it this package derives coefficients,
the minimal equation, a recurrence and asymptotics, and it compares them with a user's formulas.
`docs/internals/algebra.md` gives the arguments.

- `equations/`: systems, their first coefficients, and elimination down to one equation.
- `sequences/`: from that equation to recurrences, asymptotics and limit laws; also guessing.
- `formulas/`: the tree of a formula, its values, and proofs that it equals a series or is zero.
- `growth/`: exact leading terms of series and of formulas, for asymptotic claims.
- `display.py`: polynomials, equations and their roots, arranged as formulas for a reader.
- `short_forms.py`, `short_system.py`: the same formulas, and systems, made short for publication.
- `symbolic.py`: conversion between formulas and SymPy's expressions.

Costly work is charged to the limit `algebra` before it is done, so a problem that is too large is
refused at the same point on every machine.
"""
