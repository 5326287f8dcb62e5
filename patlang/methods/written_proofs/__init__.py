"""Proofs in words, short enough for a person to check. See docs/internals/written-proofs.md.

The entry:
- `writeup.py` chooses a kind of proof for a claim or a series, and returns its paragraphs.

The kinds of proof:
- `prefix_induction.py` proves an identity on one path by reading the path step by step.
- `prefix_induction_text.py` puts that proof in words.
- `state_table.py` makes it a table of states, where its patterns would be too many.
- `rule_induction.py` proves an identity through a map by induction along the map's rules.
- `rule_induction_text.py` puts that proof in words.
- `decomposition.py` derives equations for a series by cutting each path into parts.
- `decomposition_text.py` puts those equations in words.
- `bijection_induction.py` proves a bijection by reading its rules backwards.
- `bijection_text.py` puts that proof in words.
- `path_sets.py` guesses the sets of paths in that proof, and decides what it says of them.
- `replacements.py` has its argument for a map that replaces words.
- `mirror_text.py` proves an equidistribution by the mirror image.

What they share:
- `mirror_image.py` has the mirror image of a pattern, and knows a map that makes that of a path.
- `quantities.py` defines what a proof may say of a path, and evaluates it.
- `candidates.py` lists the quantities that a proof about some patterns may need.
- `splitting.py` expands a quantity of a path in the quantities of its parts.
- `linear_fit.py` writes vectors as exact combinations of others.
- `giving_up.py` says when a proof is too long, and has the error for it.

The text, which is the `Prose` of `patlang.output`:
- `expressions.py` has sums and powers, and turns them into prose.
- `phrases.py` has the phrases for shapes of paths and for polynomials.
- `notation_text.py` defines the symbols and the families that a proof uses.
- `faro_text.py` has the paragraphs that lead from faro words to their paths.
"""
