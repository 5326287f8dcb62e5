"""Algebraic series, exactly. `docs/algebra.md` gives the arguments."""
