"""From claims to verdicts, and the methods for claims about objects and maps.

- `judge.py`: judges a list of claims. Start here.
- `dispatch.py`: chooses the methods for a claim by its kind.
- `each_alphabet.py`: decides a claim about `words` for one k after another.
- `each_value.py`: judges a claim with parameters, value by value.
- `parallel_claims.py`: judges the quick claims of a long file on all the cores.
- `outcomes.py`: makes the verdicts proved, refuted, checked and undecided.
- `vacuity.py`: whether a claim speaks of any object at all.
- `search_bounds.py`: the sizes at which a claim about numbers is tested, and its tables there.
- `identities.py`: identities between statistics.
- `random_trial.py`: tries an unproved identity on large random objects and on long patterns.
- `bijections.py`: proofs of injections and bijections.
- `encodings.py`: the same for a map that codes words as paths.
- `inverse_maps.py`: the map `phi^-1`, which rests on such a proof.
- `correspondences.py`: equal families, and the search for a flaw in an injection or a bijection.
- `agreements.py`: maps that agree, and involutions.

The methods for claims about numbers of objects are in the folder `numbers`.
"""
