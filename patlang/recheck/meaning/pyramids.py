"""The one kind of pattern with tied powers that has a finite counter here."""

from collections.abc import Mapping

from ..syntax.patterns import Copies, Group, LevelTest, Pattern, Repeat, Sequence, Step, Tied


def untied(pattern: Pattern, rises: Mapping[str, int]) -> Pattern:
    """Lemma 41. An ordinary pattern in place of `@0U^jD^j`, if D undoes U. Any other stays.

    A factor U^i D^j that starts at a level ends there just if i = j. Only its first U starts at
    that level, and saying so keeps the counter finite. So the pattern is `@0U(@(!=0)U)*?D+?@0`.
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
                later_up = Group(Sequence((LevelTest("!=", level.level), up)))
                rest_of_rise = Repeat(later_up, Copies(0, None), maximal=False)
                fall = Repeat(down, Copies(1, None), maximal=False)
                return Sequence((level, up, rest_of_rise, fall, level))
    return pattern
