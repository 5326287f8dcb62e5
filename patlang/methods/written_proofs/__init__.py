"""Proofs to hand over: certificates for `patlang.recheck`, and proofs in words for people."""
