"""Automata in the DOT language."""

import re

from patlang.output.pictures.dot import automaton_dot


def test_dot_merges_edges_of_equal_weight():
    edges = [(0, "U", 0, 1), (0, "F", 0, 1), (0, "D", 2, 1)]
    dot = automaton_dot('"\\N', 0, [0, -1], edges)
    assert re.findall(r'0 -> 1 \[label="(.*?)"', dot) == ["U, F", "D / +2"]
    assert re.findall(r'label="(.*?)".*doublecircle', dot) == [r"1\n-1"]
    assert r'label="\"\\N"' in dot
