"""What the user is given: results, and their forms as text, pictures, LaTeX and HTML.

- `results/` has the values that the library returns.
- `pictures/` draws paths, words, automata and plots.
- `surveys/` prints a survey as text, as claims and as LaTeX.
- `condition_words.py` puts the conditions of a family in words.
- `displays.py` breaks a displayed formula into lines that fit a page.
- `document.py` puts LaTeX into a whole document.
- `escape.py` makes any text safe for a terminal, HTML or LaTeX.
- `family_words.py` defines a family in words, for a paper or a proof.
- `grid.py` prints a table as text, CSV, LaTeX or HTML.
- `pattern_key.py` explains the signs in some patterns, for a paper or a proof.
- `prose.py` is the type of words mixed with formulas, and prints it as text and as LaTeX.
- `typeset.py` turns a formula into LaTeX.
- `typeset_claims.py` turns a claim or a statistic into LaTeX.
- `typeset_maps.py` turns the rules of a map into LaTeX.
- `typeset_series.py` turns a generating function into LaTeX.
- `wrap.py` breaks claims, formulas and messages into lines.
"""
