"""Finding identities: fitting them to objects, for the prover to confirm."""
