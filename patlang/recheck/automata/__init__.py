"""Counters: automata that add up a number along a path.

The checker makes its own counters from the claim. They are plainly right, but large. A certificate
gives small ones, and the checker shows that they agree with its own.

- `counter.py` says what a counter is, and which heights it can tell apart.
- `demands.py` follows the matches of a pattern along a path.
- `occurrences.py` is the counter of a sum of counts of patterns.
- `rule_matches.py` is the counter of the ways in which rules match a path.
- `tables.py` shows that a certificate's table is a given counter, or tests a given condition.
"""
