"""From a pattern to the minimal automaton that counts it, and running that automaton.

What a pattern is:

- `pattern.py`: the syntax tree of a pattern on paths, and its canonical spelling.
- `order_pattern.py`: order patterns on words.
- `word_pattern.py`: patterns of U, D and F on words, rewritten as patterns on paths.
- `unit_steps.py`: steps of any length, and patterns on them, rewritten in unit steps.
- `tied_powers.py`: `balanced` and tied powers, rewritten as arches and nests.

How it becomes a counter, in this order:

- `alphabet.py`: steps, tests of the height, and the letters that automata read.
- `matcher.py`: a nondeterministic matcher for the whole pattern language.
- `marked_automaton.py`: the minimal automaton of the paths with one occurrence marked.
- `counter.py`: counters, which are automata with integer weights, and their sums.
- `height_patterns.py`: the counter of a consecutive order pattern in the heights of a path.
- `height_moves.py`: the same for a pattern of U, D and F.
- `alternation.py`: the counter of `alternating`.
- `partial_occurrences.py`: following the occurrences of an order pattern over a fixed alphabet.

What is done with counters:

- `acceptor.py`: the automaton of a family's conditions.
- `substitution.py`: a counter on steps that stand for pieces of other paths.
- `product.py`: several counters run side by side.
- `scan.py`: running automata with NumPy.
- `word_scan.py`: an array of words as the input of such automata.
"""
