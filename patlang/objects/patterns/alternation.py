"""The counter of `alternating`, on any code that can read ascents, descents and levels."""

from __future__ import annotations

from collections.abc import Callable

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.counter import Counter, combine_counters, step_weight_counter
from patlang.objects.patterns.word_pattern import MoveCounter, WordPattern
from patlang.support.limits import Limits

# A word fails to alternate just if it begins with some copies of DU and then a wrong move.
_WRONG_START = WordPattern(
    p.concatenate(
        p.Anchor(at_end=False),
        p.Repeat(p.concatenate(p.Steps("D"), p.Steps("U")), 0, None, maximal=False),
        p.Either((p.Steps("UF"), p.concatenate(p.Steps("D"), p.Steps("DF")))),
    )
)


def alternation_counter(read: Callable[[MoveCounter, Limits], Counter], limits: Limits) -> Counter:
    """The counter that is 1 on alternating words and 0 on others. `read` is the code's reading."""
    fails = read(_WRONG_START.move_counter(limits, cap=1), limits)
    steps = fails.alphabet.steps
    one = step_weight_counter(steps, [0] * len(steps), constant=1)
    return combine_counters([(1, one), (-1, fails)], limits)
