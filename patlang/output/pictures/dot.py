"""A counting automaton in Graphviz's DOT language."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from patlang.output.escape import printable
from patlang.support.digits import integer_text
from patlang.support.errors import shorten

_GAIN_COLOUR = "#0072b2"
_LOSS_COLOUR = "#d55e00"
_LONGEST_TITLE = 200


def automaton_dot(
    title: str, initial: int, finals: Sequence[int], edges: Sequence[tuple[int, str, int, int]]
) -> str:
    """The automaton as a DOT graph, with one arrow for the letters that act alike.

    Edges are (source, letter, weight, target), and state 0 is the start. A word's count is
    `initial`, plus the weights on its way, plus `finals` at its last state.
    """
    letters: dict[tuple[int, int, int], list[str]] = defaultdict(list)
    for source, letter, weight, target in edges:
        letters[source, weight, target].append(letter)
    heading = _quote(shorten(title, _LONGEST_TITLE))
    lines = [
        "digraph automaton {",
        f"  graph [rankdir=LR, labelloc=t, fontname=Helvetica, label={heading}];",
        "  node [shape=circle, fontname=Helvetica, fontsize=11, width=0.4, margin=0.02];",
        "  edge [color=gray45, fontname=Helvetica, fontsize=11, arrowsize=0.7];",
        "  start [shape=none, label=start];",
        f"  start -> 0 [{_attributes('', '', initial)}];",
    ]
    for state, final in enumerate(finals):
        shape = ", shape=doublecircle" if final else ""
        attributes = _attributes(str(state), "\n", final)
        lines.append(f"  {state} [{attributes}{shape}];")
    for (source, weight, target), names in letters.items():
        lines.append(f"  {source} -> {target} [{_attributes(', '.join(names), ' / ', weight)}];")
    return "\n".join([*lines, "}"])


def _attributes(name: str, separator: str, weight: int) -> str:
    """The label `name`. A weight other than zero is added to it, and colours it."""
    if not weight:
        return f"label={_quote(name)}"
    sign = "+" if weight > 0 else ""
    colour = _GAIN_COLOUR if weight > 0 else _LOSS_COLOUR
    label = _quote(name + separator + sign + integer_text(weight))
    return f'label={label}, color="{colour}", fontcolor="{colour}", penwidth=1.8'


def _quote(text: str) -> str:
    """The text as a string of DOT, which shows just that text."""
    # Graphviz expands both backslash escapes and HTML entities in a label.
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + r"\n".join(printable(line).translate(escapes) for line in text.split("\n")) + '"'
