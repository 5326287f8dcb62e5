"""Objects as people type them and keep them in files, and statistics on very long ones.

- `spellings.py`: reading one path or word in any of its spellings, and spelling it.
- `evaluator.py`: a statistic on one given object, or on each object of a file.
- `findstat.py`: the objects in FindStat's lists of values.
- `array_parsing.py`: reading many lines at once into arrays.
- `long_path.py`: a statistic on a path that is too long to hold.
- `long_word.py`: counting an order pattern in a long word.
"""
