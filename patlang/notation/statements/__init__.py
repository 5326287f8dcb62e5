"""From syntax trees to families, maps, formulas and claims. Here the names are looked up.

- `read_families.py` reads a family with its restrictions.
- `read_differences.py` reads the restriction `where differences(...)`.
- `read_steps.py` reads the arguments of `paths(...)` and `kdyck(...)`.
- `read_formulas.py` writes out the names in a formula, and checks its variables.
- `read_rules.py` reads the rules or the replacements of a map.
- `read_maps.py` finds the map that a name stands for on a family.
- `read_claims.py` reads a claim, with the help of the next three.
- `read_measures.py` reads a claim about a sequence or a generating function.
- `read_counts.py` reads the conditions in `count(UD = p)`.
- `read_agreements.py` reads a claim that maps agree, or that one is an involution.
- `read_relations.py` reads a relation between sequences.
- `parameter_values.py` lists the values that a range allows the parameters of a claim.
- `read_chains.py` reads a claim with a chain of formulas, or with names after `where`.
- `oeis_numbers.py` writes out the classical sequences, such as `A000108(n)`.
- `family_names.py` goes the other way, and finds text that stands for a given family.
"""
