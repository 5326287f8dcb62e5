"""From a claim to the inductions that prove it. Each function returns only if its lemma holds.

The functions take the certificate's tables in the order in which they are called.

- `paths.py` weighs the paths of a family, and shows that they lie in another.
- `maps.py` shows that rules define a map, and that a map has an inverse.
- `identities.py` confirms an identity.
- `correspondences.py` confirms a bijection, an injection, or that two families are equal.
"""
