"""What the trees stand for, once their names are looked up.

- `families.py` has families of paths, and those of words that are coded by paths.
- `faro.py` and `catalan.py` have all that the checker assumes: families of words, and their codes.
- `maps.py` has maps by rules, and says what a variable of a rule matches.
- `definitions.py` looks up the names of one proof.
- `pyramids.py` unties the powers of `@0U^jD^j`.
- `sums.py` turns a statistic on a family into a sum of counts of patterns on paths.
- `hypotheses.py` sorts the conditions of a claim into those that its proof uses, and the others.
"""
