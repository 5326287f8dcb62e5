"""Tables and generating functions of a measure: a family with some statistics on it.

- `counters.py`: the counters of a measure, for a grammar or for a transfer.
- `bimachine.py`: a weighted grammar for statistics that can be counted only by seeing ahead.
- `systems.py`: the system of equations of a generating function.
- `kernel_input.py`: a family with long steps, as the kernel method needs it.
- `clusters.py`: a sparser system for a distribution on permutations that are built by sums.
- `scaling.py`: the system of the objects of size a n + b.
- `resized.py`: the generating function of a claim, with its `size` and its range.
- `recurrent.py`: the proved recurrence of a sequence.
- `rings.py`: what a transfer keeps for a set of paths.
- `transfer.py`: tables by the transfer-matrix method.
- `tabulate.py`: the table of a measure, by the first method that applies.
- `guessing.py`: an equation or a recurrence that fits the first terms.
- `generating.py`: the generating function as a result, derived or else guessed.
"""
