"""What the library returns: frozen values that print, and convert to JSON, LaTeX and HTML.

- `verdict.py` has the verdict on a claim, its counterexample, and the report of several.
- `sections.py` lists verdicts by section, for a page too narrow for their table.
- `findings.py` has the identities and bijections that a search has discovered.
- `table.py` has distributions and sequences.
- `function.py` has a generating function.
- `survey.py` has the survey of a family.
- `returned.py` has paths and words that can draw themselves.
- `written.py` has a proof in words.
"""
