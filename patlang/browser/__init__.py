"""What the web page calls. It is private, and `web/src/engine/protocol.ts` mirrors its types.

- `entry.py`: `respond`, the one entry point, from a request in JSON to a reply in JSON.
- `pattern.py`, `claims.py`, `survey.py`: the answers for the three views.
- `files.py`: a .pat file as its definitions and its claims, which are read apart and remembered.
- `problems.py`: errors and warnings, with the stretch of text to underline.
- `pictures.py`, `mathematics.py`: pictures, tables, series and proofs, as data for the page.

An integer that a user may cite is sent as a string, since JavaScript rounds numbers past 2^53.
"""
