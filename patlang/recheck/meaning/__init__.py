"""What the trees stand for, once their names are looked up.

- `families.py` has families of paths, and those of words that are coded by paths.
- `faro.py` has all that the checker assumes: the families of faro words, and their codes.
- `maps.py` has maps by rules, and says what a variable of a rule matches.
- `definitions.py` looks up the names of one proof.
- `sums.py` turns a statistic on a family into a sum of counts of patterns on paths.
- `hypotheses.py` sorts the conditions of a claim into those that its proof uses, and the others.
"""
