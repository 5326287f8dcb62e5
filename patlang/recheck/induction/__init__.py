"""Grammars that cut paths into steps and smaller parts, and the induction over them.

Every lemma about all paths is proved in the same three moves. A grammar derives each path, with its
image under a map. Layers refine the grammar, so that each derivation carries the value of a counter
as its weight. Then a table of values shows by induction that all derivations weigh 0.

- `shapes.py` cuts the paths of one shape into steps and parts.
- `grammar.py` makes of these, and of the rules of a map, a grammar that omits no path.
- `layers.py` refines a grammar by a reader.
- `path_reader.py` is the reader that runs counters and guards.
- `grammar_reader.py` is the reader that takes an image on through another map.
- `values.py` is the induction.
"""
