"""Telling a user how a statistic was read, for the command `explain`.

- `explanation.py`: the terms of the statistic in words, with examples.
- `automaton.py`: its counting automaton, as a table and for Graphviz.
"""
