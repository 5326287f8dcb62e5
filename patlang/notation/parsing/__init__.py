"""From text to syntax trees, by the Lark grammars in `grammars/`. No name is looked up here.

- `layout.py` cuts a file into statements.
- `parser.py` runs a grammar on a text, and words its syntax errors.
- `parse_tables.py` keeps the tables of Lark's parsers on disk.
- `expression.py` has the syntax tree of a statistic or a pattern.
- `trees.py` has the syntax tree of a statement.
- `parse_statistics.py`, `parse_formulas.py` and `parse_statements.py` build the trees. Each has
  a class with a method for every rule of its grammar, which extends the class of the one before.
- `foreign_permutations.py` advises on spellings such as `[1,3,2]` and `Av(132)`.
- `sequence_terms.py` splits a side of a relation between sequences into its terms.
- `parameters.py` puts the values of parameters into patterns and statistics.
- `claim_parameters.py` finds the parameters of a claim.
- `local_names.py` finds the names that a claim defines after `where`, before it is parsed.
- `dots.py` warns of dots that were meant as "and so on".
"""
