"""Pictures and plots of plain data, for terminals, notebooks and papers.

- `panels.py` says what a picture shows: paths and words, with occurrences marked.
- `picture.py` has `Picture`, a row of panels that can be drawn in each of the forms below.
- `terminal.py` draws panels as plain text.
- `scene.py` lays panels out as lines and labels in the plane.
- `svg.py` and `tikz.py` print those lines and labels.
- `dot.py` draws a counting automaton, in the language of Graphviz.
- `plot.py` plots distributions and sequences, with matplotlib.
"""
