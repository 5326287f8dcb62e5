"""What the user is given: results, and their forms as text, pictures, LaTeX and HTML.

- `results/` has the values that the library returns.
- `pictures/` draws paths, words, automata and plots.
- `surveys/` prints a survey as text, as claims and as LaTeX.
- `escape.py` makes any text safe for a terminal, HTML or LaTeX.
- `grid.py` prints a table as text, CSV, LaTeX or HTML.
- `typeset.py` turns a formula into LaTeX.
- `typeset_claims.py` turns a claim or a statistic into LaTeX.
- `wrap.py` breaks claims, formulas and messages into lines.
"""
