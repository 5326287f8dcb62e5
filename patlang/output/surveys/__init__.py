"""The forms in which a survey is printed.

- `text.py` prints it for a terminal.
- `claims.py` states it as a .pat file.
- `latex.py` writes it as a section of a paper.
- `latex_series.py` writes the paragraph of that section on one series.
- `radicals.py` names the square roots that several series share.
"""
