"""The language of .pat files: from text to claims, with the built-in names and the paper.

Text passes through three folders in turn.

- `parsing/` makes syntax trees of it.
- `terms/` reads the patterns and statistics in the trees.
- `statements/` reads the families, maps, formulas and claims.

The modules here hold these together.

- `document.py` reads whole texts into a scope and its claims.
- `map_names.py`: the names of inverse maps, and of the maps that depend on the family.
- `scope.py` keeps the names that are in force.
- `prelude.py` makes the scope of the built-in names, most of which are in `prelude.pat`.
- `unused_lets.py` warns of a faulty `let` that nothing uses.
- `checker_spelling.py` goes the other way, and writes definitions as text.

`paper.pat` has the statements of the paper that `patlang verify` checks.
"""
