"""Checks a certificate of patlang's proofs, with the standard library alone.

The claim is read first. From the claim alone the checker works out which lemmas it needs, and only
then does it look at the tables that prove them. docs/internals/certificates.md proves each lemma.

Read the parts in this order. Each imports only from those before it.

- `rejection.py` has the one way to say no, and the bound on work.
- `file_format.py` turns JSON into named fields.
- `syntax/` reads text into a typed tree, and prints the tree.
- `meaning/` says which sums, families and maps the tree stands for.
- `automata/` has the counters that add up a statistic along a path.
- `induction/` has the grammars that cut paths into parts, and the induction over them.
- `lemmas/` goes from a claim to inductions.
- `series/` confirms claims about numbers, by the equations of a grammar.
- `confirmation.py` confirms one proof, and `__main__.py` a file of them.

The names below are all that another program may use.
"""

from .confirmation import confirm
from .file_format import VERSION
from .rejection import RejectedError

__all__ = ["VERSION", "RejectedError", "confirm"]
