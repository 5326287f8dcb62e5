"""The one kind of pattern with tied powers that has a finite counter here."""

from collections.abc import Mapping

from ..syntax.patterns import Copies, LevelTest, Pattern, Repeat, Sequence, Step, Tied


def untied(pattern: Pattern, rises: Mapping[str, int]) -> Pattern:
    """Lemma 41. `@0U+?D+?@0` in place of `@0U^jD^j`, if D undoes U. Any other pattern stays.

    A factor U^i D^j that starts at a level ends at that level just if i = j.
    """
    match pattern:
        case Sequence(
            [
                LevelTest("=") as level,
                Tied(Step() as up, letter, False),
                Tied(Step() as down, other_letter, False),
            ]
        ):
            rise = rises.get(up.name, 0)
            if letter == other_letter and rise != 0 and rises.get(down.name) == -rise:
                runs = (Repeat(step, Copies(1, None), maximal=False) for step in (up, down))
                return Sequence((level, *runs, level))
    return pattern
