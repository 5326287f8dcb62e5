"""Proofs for all sizes, by grammars: of identities, and of claims about maps.

An identity becomes a grammar with one derivation for each object, whose value is the difference of
the two sides. It holds just if every derivation has the value 0, and that can be decided.
`docs/internals/proofs.md` gives the argument, and `docs/internals/maps.md` that for maps.

Whether every derivation has the value 0:

- `vanishing.py`: the test for a sum of weights, and a smallest derivation that fails it.
- `spans.py`: the test for products of statistics, by linear algebra.
- `ranges.py`: the derivations within a range of sizes.

Identities:

- `prover.py`: the decision procedure, which ends in a proof or a recounted counterexample.
- `identity_grammars.py`: the grammar of an identity.
- `chains.py`: the grammar of several maps that are applied in turn.

Maps:

- `well_defined.py`: whether rules define a map at all. Every other proof about maps rests on it.
- `injective.py`: whether two paths have one image, and the preimages of a path.
- `bijection.py`: the parts of a proof of an injection or a bijection.
- `encodings.py`: the same for a map that codes words as paths.
- `agreement.py`: whether two chains of maps are the same map.
"""
