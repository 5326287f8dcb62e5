"""Objects as people type them and keep them in files, and statistics on very long ones.

- `typed.py`: reading one path or word in any of its spellings, and spelling it.
- `lines.py`: a statistic on one given object, or on each object of a file.
- `findstat.py`: the objects in FindStat's lists of values.
- `rows.py`: reading many lines at once into arrays.
- `longpath.py`: a statistic on a path that is too long to hold.
- `longword.py`: counting an order pattern in a long word.
"""
