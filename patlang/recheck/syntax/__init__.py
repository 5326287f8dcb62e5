"""From text to a typed tree, and back.

Each module has the nodes of one part of the language and a recursive-descent parser for them.
`str` of a node is its spelling. Text is accepted only if it is the spelling of the tree that was
read from it, so nothing is printed that was not understood, and nothing is passed over.

- `tokens.py` cuts a line into names, digits and symbols.
- `patterns.py` reads `DD(UD)*UU`.
- `statistics.py` reads `n - 2 UD + f(21)`.
- `formulas.py` reads `binomial(n, 2) >= 3`.
- `families.py` reads `paths(U=1, D=-1) avoiding UUU`.
- `series.py` reads `gf(UD) = ...` and the other claims about numbers.
- `statements.py` reads definitions and claims.
"""
