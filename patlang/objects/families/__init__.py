"""Families of objects: which paths or words belong to one, and how they are listed.

- `kind.py`: the interface of a kind of family, with sizes, conditions and codes.
- `family.py`: a kind with conditions, and the tests of membership.
- `coding.py`: a family seen through its code, with counters and the automaton of its conditions.
- `step_grammar.py`: the grammar that a code may carry.
- `sum_grammar.py`: the code of a class of permutations that is built by direct and skew sums.

The kinds:

- `paths.py`: lattice paths with given steps, floor and end.
- `long_steps.py`: paths whose steps have any length, or reset the height.
- `heights.py`: the words of the heights at which one step starts.
- `gaps.py`: what stands between two such steps, from which a word's path is rebuilt.
- `alphabets.py`: the words of a fixed alphabet.
- `compositions.py`: the words of positive letters, by their sum.
- `growing_words.py`: set partitions, inversion sequences and ascent sequences.
- `listed.py`: the objects that a Python function lists.

Listing:

- `listing.py`: the objects of a size, in batches.
- `growth.py`: listing words by growing those prefixes that the conditions allow.
- `lattice.py`: counting and unranking the lattice paths that an automaton accepts.
- `forest.py`: the same for the paths of a grammar.
"""
