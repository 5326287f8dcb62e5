"""The survey of a family: what the usual paper on its patterns would contain.

A survey proves nothing by itself. It finds likely statements from small tables, writes each as a
claim, and has that claim judged as if the user had typed it. So its "proved" is that of `check`.

- `surveying.py`: the exported function `survey`, which shares the work among processes.
- `subject.py`: the family that is surveyed, and the questions that can be put about it.
- `classes.py`: the classes of equidistributed patterns, and what different classes share.
- `mirror.py`: mirror images of patterns, and whether the family is its own mirror image.
- `same_counts.py`: the built-in families that have as many objects of each size.
- `transport.py`: what a map and its inverse turn each pattern into.
- `shared_search.py`: the search behind that, with the work that all patterns share.
"""
