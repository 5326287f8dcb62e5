"""Maps between families: how they are defined, and how they are applied.

What is proved about a map is in `methods/proofs`; `docs/internals/maps.md` gives the argument.

The kinds of map:

- `map.py`: the interface `Map`, and maps that are Python functions.
- `rule_map.py`: maps given by recursive rules, such as `U a D b -> U f(b) D f(a)`.
- `replace_map.py`: maps that replace words by words, from left to right.
- `code_map.py`: the map `code`, from a family of words to the paths that stand for them.
- `identity_map.py`: the map `identity`.

Rules:

- `rules.py`: what a rule is made of, and how its left side is matched.
- `interpreter.py`: applying rules to a path of any length, and reporting their faults.
- `regex_rules.py`: applying them to short paths quickly, by regular expressions.
- `guard_tests.py`: testing the guards of rules on the factors of a long path.
- `match_counter.py`: an automaton that counts the ways in which rules match a path.
"""
