"""From the system of equations of a grammar to the minimal equation of its generating function.

What goes in and what comes out:

- `system.py`: a system of polynomial equations, and operations on whole systems.
- `simplify.py`: a smaller system with the same generating function.
- `expansion.py`: the first coefficients of a system's solution.
- `equation.py`: a minimal equation, and how many terms single out its root.
- `elimination.py`: the entry point, which tries the methods below in order.

The methods:

- `tower.py`: solves a system one component at a time, adjoining roots as needed.
- `triangular.py`: eliminates unknowns by pseudo-remainders.
- `kernel.py`: the kernel method, for paths with long steps.
- `shortcuts.py`: ways to avoid a resultant, by power sums and by evaluation at large integers.
- `nonzero.py`: proves that a polynomial is not zero at the solution, by a p-adic image.

The arithmetic under them:

- `polynomials.py`: integer polynomials, and the meter that their operations are charged to.
- `quotients.py`: rational functions, and linear relations among them.
"""
