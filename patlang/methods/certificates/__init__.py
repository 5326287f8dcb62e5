"""Finding certificates: the files that `patlang.recheck` confirms without trusting the prover.

See docs/internals/certificates.md.

- `search.py` finds the tables that the checker asks for.
"""
