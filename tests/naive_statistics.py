"""Random statistics of every kind, as a text and a function of a path. Nothing imports patlang."""

import naive
import naive_maps
from hypothesis import strategies as st


def counts(patterns, rises):
    """Numbers of occurrences of the patterns."""
    return patterns.map(
        lambda pattern: (naive.text(pattern), lambda path: naive.count(pattern, path, rises))
    )


def aggregates(patterns, rises, hows=("sum", "max", "min")):
    """Sums, maxima and minima over the occurrences of the patterns."""

    def build(how, measure, where, pattern):
        text = f"{how}({measure} {where} {naive.text(pattern)})"
        return text, lambda path: naive.measured(how, measure, where, pattern, path, rises)

    choices = hows, ("height", "position", "length"), ("at", "at", "after")
    return st.builds(build, *map(st.sampled_from, choices), patterns)


def products(factors):
    """Products of two of the factors, with a constant added to the first."""

    def build(first, second, constant):
        first_text, first_value = first
        second_text, second_value = second
        text = f"product({first_text} + {constant}, {second_text})"
        return text, lambda path: (first_value(path) + constant) * second_value(path)

    return st.builds(build, factors, factors, st.integers(0, 2))


def statistics(rises, hows=("sum", "max", "min"), steps=None):
    """Statistics of every kind that may have no finite counter."""
    steps = steps or "".join(rises)
    plain = naive_maps.statistics(steps)
    nested = naive.bracketed(steps)
    simple = counts(plain, rises) | aggregates(plain, rises, hows)
    return st.one_of(
        counts(nested, rises),
        aggregates(plain, rises, hows),
        aggregates(nested, rises, hows),
        products(simple),
    )
