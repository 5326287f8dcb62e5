"""Writing certificates: the files that `patlang.recheck` confirms without trusting the prover.

This folder follows the format in docs/internals/certificates.md. Of the checker it uses only
`confirm`, on the finished proof. So a mistake here can cost a certificate, but cannot forge one.

What a proof speaks of, which the written proofs use too:

- `statement.py` reads back the lines that `notation/checker_spelling.py` has spelt.
- `pattern_text.py` does so for a pattern, and `faro_readings.py` turns words into paths.
- `catalan_readings.py` turns Catalan words into paths.
- `cuts.py` cuts paths and their images into parts.

Finding the tables:

- `work.py` counts the work.
- `counters.py` lays out patlang's own counters as tables.
- `readers.py` has the states that a layer lists, and `layers.py` finds the layers and the values.
- `tables.py` finds the tables of each lemma, and `claims.py` those of a claim.
- `search.py` chooses the conditions to use, and has the checker confirm the result.

Finding the series, for a claim about numbers:

- `number_claims.py` spells the claim, and lists what it counts.
- `grammar_systems.py` turns a counting grammar into a system of equations, and solves it.
- `function_field.py` has the rational functions of one algebraic series.
- `series_tables.py` puts all the solutions and square roots in one such field.
"""
