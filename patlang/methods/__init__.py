"""The ways to answer a question: by proof, by series, or by enumeration.

- `claim.py`: claims and measures, with every name resolved.
- `order.py`: tries the methods for a question in order.
- `user_names.py`: puts the user's own names into the reasons that methods give.
- `recount.py`: evaluates an identity on one object, apart from every engine.

Each folder lists its own modules. A claim enters at `verdicts/judge.py`.
"""
