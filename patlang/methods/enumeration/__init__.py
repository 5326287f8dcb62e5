"""Methods that look at the objects themselves: at all of a size, or at random ones.

Going through every object:

- `options.py`: how far to search, and with how many processes.
- `sweep.py`: running a task on the objects of some sizes, shard by shard.
- `tally.py`: joint distributions.
- `classes.py`: the number of different sets of places at which a pattern occurs.
- `counterexamples.py`: testing identities.
- `flaws.py`: testing that a map is an injection or a bijection.

Where the tasks run:

- `workers.py`: in this process, or in several.
- `cluster.py`: on a Dask cluster.
- `edition.py`: the test that a worker of a cluster has our Python and our patlang.

Random objects:

- `sample.py`: uniform objects of a size.
- `path_formulas.py`: paths without restrictions, counted and unranked by formula.
- `witnesses.py`: objects that are made to contain a long pattern.
"""
