"""Maps between families: how they are defined, and how they are applied.

What is proved about a map is in `methods/proofs`; `docs/internals/maps.md` gives the argument.

The kinds of map:

- `map.py`: the interface `Map`, and maps that are Python functions.
- `rulemap.py`: maps given by recursive rules, such as `U a D b -> U f(b) D f(a)`.
- `replacing.py`: maps that replace words by words, from left to right.

Rules:

- `rules.py`: what a rule is made of, and how its left side is matched.
- `running.py`: applying rules to a path of any length, and reporting their faults.
- `shortcut.py`: applying them to short paths quickly, by regular expressions.
- `factors.py`: testing the guards of rules on the factors of a long path.
- `covering.py`: an automaton that counts the ways in which rules match a path.
"""
