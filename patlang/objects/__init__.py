"""Paths and words, and what is defined on them.

- `patterns/`: patterns, and the automata that count their occurrences.
- `statistics/`: the kinds of statistic, and their values on one object or on many.
- `families/`: families of paths and of words, with their sizes and conditions.
- `maps/`: maps between families, and running those that are given by rules.
- `builtin/`: the families and maps that are written in Python.
- `reading/`: reading objects from text and from files.
- `plugins.py`: statistics, families and maps that a user gives as Python functions.
"""
