"""The ways to answer a question: by proof, by series, or by enumeration.

- `claim.py`: claims and measures, with every name resolved.
- `order.py`: tries the methods for a question in order.
- `user_names.py`: puts the user's own names into the reasons that methods give.
- `recount.py`: evaluates an identity on one object, apart from every engine.

A claim enters at `verdicts/judge.py`. Each of these folders lists its own modules:

- `verdicts`: from claims to verdicts, and the methods for claims about objects and maps.
- `numbers`: verdicts on claims about numbers of objects.
- `grammars`: families and maps as grammars, weighted by automata.
- `proofs`: proofs for all sizes, by those grammars.
- `series`: tables and generating functions.
- `enumeration`: methods that look at the objects themselves.
- `certificates`: the files that `patlang.recheck` confirms.
- `written_proofs`: proofs in words.
- `explain`: telling a user how a statistic was read.
"""
