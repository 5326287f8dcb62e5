"""Families and maps as context-free grammars, weighted by intersecting them with automata.

Proofs, generating functions and random samples all start here (`docs/internals/proofs.md`).

Grammars:

- `grammar.py`: what a grammar is, and how one is built and trimmed.
- `of_paths.py`: the unambiguous grammar of lattice paths.
- `of_families.py`: the grammar of a family, weighted by its sizes and by statistics.
- `of_sums.py`: the same for a class of permutations that is built by direct and skew sums.
- `of_maps.py`: the grammar of a map, which spells each path with its image.
- `guards.py`: the part of that in which the guards of the rules hold.
- `transducers.py`: the grammar of a map that replaces words.

Intersection:

- `intersect.py`: a grammar intersected with a reader.
- `counter_reader.py`: a counter as a reader.
- `pushdown.py`: another grammar as a reader, by which maps are composed.
- `refine.py`: a grammar intersected with an automaton that reads its derivations from the leaves.
- `height_bounds.py`: bounds on the heights of a nonterminal's paths, which keep readers finite.

Uses:

- `multilinear.py`: products of statistics, as a vector for each derivation.
- `random_derivations.py`: uniform random derivations.
"""
