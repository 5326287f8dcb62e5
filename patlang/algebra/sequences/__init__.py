"""What the equation of a generating function says of its coefficients, and the reverse.

Recurrences:

- `recurrence.py`: a linear recurrence, and its derivation from an algebraic equation.
- `diagonal.py`: a recurrence for the coefficients of x^n y^n, by creative telescoping.
- `operators.py`: guesses a recurrence from terms, and proves a short one from a long one.
- `guess.py`: guesses an algebraic equation from terms.

Asymptotics:

- `curve.py`: where the branches of an equation can be singular, exactly.
- `nearest_roots.py`: the roots of a long polynomial that are nearest to 0.
- `branch.py`: continues the series to those places, to see at which it is singular.
- `asymptotics.py`: turns the nearest singularities into the leading term of the coefficients.
- `leading_term.py`: that leading term as a value, and the sentence that states it.
- `moments.py`: the mean, the variance and the limit law of a statistic.
"""
