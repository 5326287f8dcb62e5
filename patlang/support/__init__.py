"""What every other folder needs, and what knows nothing of paths or patterns.

- `comparisons.py`: the meaning of `=`, `<=` and the other signs of comparison.
- `digits.py`: integers to and from their digits, at any length.
- `errors.py`: the errors and warnings, and their places in the user's text.
- `forecast.py`: the cost of a large piece of work, estimated from small ones.
- `graphs.py`: search, strongly connected components and the merging of equivalent states.
- `limits.py`: the bounds on work that a user can raise.
- `meter.py`: counting work against those bounds, deadlines and reports of progress.
- `saving.py`: writing a file without destroying one of the user's.
- `spelling.py`: rewriting LaTeX and Unicode to the plain text that the grammars read.
- `textfiles.py`: reading a text file in any common encoding.
"""
