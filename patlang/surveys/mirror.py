"""Mirror images of patterns, and whether a family is its own mirror image.

The mirror image of a word is the word reversed. That of a path has its steps in reverse order,
each replaced by the step of the same width and the opposite rise. If the mirror image of each
object of a family is in the family, with the same size, then each pattern is equidistributed with
its own mirror image.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import chain

from patlang.notation.scope import MAP
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.objects.families.listing import count_candidates, list_batches
from patlang.objects.patterns.alphabet import Step
from patlang.objects.reading.spellings import Object
from patlang.output.results.verdict import CHECKED, PROVED, REFUTED
from patlang.support.errors import PatlangError
from patlang.surveys.subject import Subject

# Where there is no proof, the symmetry is checked up to this size, and on so many objects of each.
_LAST_SIZE = 14
_MOST_OBJECTS = 5_000
# Words are checked on an alphabet of this size.
_ALPHABET = 3


def mirror_symmetry(subject: Subject) -> str | None:
    """The verdict, "proved" or "checked", that the family is its own mirror image; or None."""
    family = subject.family
    if family.steps is not None:
        if _opposite_steps(family.steps) is None:
            return None
        if subject.scope.is_built_in(MAP, "reverse"):
            claim = f"bijection reverse from {subject.on} onto {subject.on}"
            verdict = subject.judge(claim).verdict
            if verdict == PROVED:
                return PROVED
            if verdict == REFUTED:
                return None
    with suppress(PatlangError):
        if _is_symmetric_on_small_sizes(family):
            return CHECKED
    return None


def mirror_pattern(pattern: str, family: Family) -> str:
    """The mirror image of a word of steps or of digits, on a family that is symmetric."""
    return str(_mirror_object(pattern, family))


def _opposite_steps(steps: tuple[Step, ...]) -> dict[str, str] | None:
    """The mirror image of each step, by name. None unless each has exactly one."""
    opposite = {}
    for step in steps:
        if step.tail:
            return None
        if step.rise == 0:
            opposite[step.name] = step.name
            continue
        names = [each.name for each in steps if (each.rise, each.width) == (-step.rise, step.width)]
        if len(names) != 1:
            return None
        opposite[step.name] = names[0]
    return opposite


def _mirror_object(path_or_word: Object, family: Family) -> Object:
    """The mirror image of a word, or of a path whose steps all have opposites."""
    if family.steps is None:
        return path_or_word[::-1]
    opposite = _opposite_steps(family.steps)
    assert opposite is not None
    return "".join(opposite[str(step)] for step in reversed(path_or_word))


def _is_symmetric_on_small_sizes(family: Family) -> bool:
    """Whether the mirror images of the objects of each small size are those objects again."""
    for n in range(_LAST_SIZE + 1):
        size = Size(n, _ALPHABET if family.has_k else None)
        candidate_count = count_candidates(family, size)
        if candidate_count is not None and candidate_count > _MOST_OBJECTS:
            break
        members = set(chain.from_iterable(batch.objects() for batch in list_batches(family, size)))
        if any(_mirror_object(member, family) not in members for member in members):
            return False
        if len(members) > _MOST_OBJECTS:
            break
    return True
