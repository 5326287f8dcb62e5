"""The forms in which a survey is printed.

- `text.py` prints it for a terminal.
- `claims.py` states it as a .pat file.
- `latex.py` writes it as a section of a paper.
"""
