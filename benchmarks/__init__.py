"""Times patlang against its peers. Run `python -m benchmarks`.

`docs/internals/performance.md` has the results.

- `__main__.py`: runs the cases and prints their table.
- `bijections.py`: a survey, run by itself, of how often `discover` finds a bijection.
- `cases.py`: what a case is, and the comparisons on everyday work.
- `growing.py`: classes of permutations that are listed, against Permuta.
- `holes.py`: tables on the permutations that avoid 3-2-1 or 1-2-3.
- `large.py`: large requests that must be answered or refused within seconds.
- `measure.py`: times one side of a comparison.
- `oeis.py`: formulas as the OEIS has them.
- `peers.py`: the same jobs done without patlang.
- `sum_classes.py`: tables and series on classes of permutations that are built by sums.
- `asymptotics.py`: asymptotic claims.
- `surveys.py`: surveys of a family.
- `scale.py`: large samples, files, words and paths.
"""
