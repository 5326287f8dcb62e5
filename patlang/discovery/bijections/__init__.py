"""Finding a bijection that carries some statistics to others, for the prover to confirm.

The search sees only the small paths of each family, so all that it gives is a guess. The method is
described in docs/internals/bijections.md. Three words recur:

- The *weight* of a path is one integer that packs its size and its statistics. A bijection does
  what is asked just if it keeps the weight.
- A *part* is a set of paths that a variable of a rule stands for, each with a weight.
- A *case* is one side of a rule, such as `U a D b`, with a part for each variable.

The modules, each of which builds on those before it:

- `small_paths.py`: the small paths of a family, with the tests and the cuts that rules may use.
- `parts.py`: weights and parts.
- `cases.py`: dividing a part into cases.
- `distance.py`: an estimate of how near a case is to pairing off with one of the other side.
- `matching.py`: the search for rules, which divides both sides until their cases pair off.
- `swaps.py`: the search for a map that exchanges two short words.
- `map_text.py`: writing maps as the text of a .pat file.
- `routes.py`: the order in which these are tried, directly and by way of other statistics.
- `finding.py`: from a claim to a file with a proved bijection.
- `coded_sides.py`: the same where a side is a family of words, by way of its code.
"""
