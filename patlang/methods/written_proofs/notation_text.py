"""What a proof defines before it starts: just the symbols and the families that it uses."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from patlang.objects.families.family import Family
from patlang.output.family_words import (
    family_in_words,
    is_well_known,
    size_in_words,
)
from patlang.output.pattern_key import pattern_key
from patlang.output.prose import (
    Paragraph,
    Prose,
    background,
    bracket,
    formula,
    join,
    prose,
    with_formulas,
)


def notation_paragraphs(paragraphs: Iterable[Paragraph]) -> list[Paragraph]:
    """The paragraph that explains the symbols of these paragraphs, if they have any."""
    contents = [paragraph.content for paragraph in paragraphs]
    formulas = [piece for content in contents for piece in content.formulas()]
    counted = {pattern for piece in formulas for pattern in piece.counted}
    patterns = [pattern for piece in formulas for pattern in piece.patterns]
    sentences = []
    if counted - {"length"}:
        sentences.append(_meaning_of_counts(counted))
    if "length" in counted:
        sentences.append(with_formulas("The number of steps of a path $w$ is $length(w)$."))
    if any(content.has_bracket for content in contents):
        meaning = with_formulas(" is 1 if the statement $S$ is true, and 0 if not.")
        sentences.append(prose("The bracket ", bracket(formula("S")), meaning))
    if key := pattern_key(patterns):
        sentences.append(key)
    return [Paragraph(join(" ", sentences))] if sentences else []


def _meaning_of_counts(counted: Iterable[str]) -> Prose:
    symbol = formula("X(w)")
    if not all(pattern.isalpha() for pattern in counted):
        symbol = prose(symbol, " or ", formula("⟨X⟩(w)", r"\langle X\rangle(w)"))
    meaning = " for the number of occurrences of the pattern $X$ in a path $w$."
    return prose("Write ", symbol, with_formulas(meaning))


def family_paragraphs(
    families: Iterable[Family], claim: str, proof: Sequence[Paragraph]
) -> list[Paragraph]:
    """A definition in words of each family that the claim or its proof names."""
    named = {piece.text for paragraph in proof for piece in paragraph.content.formulas()}
    paragraphs = []
    for family in families:
        in_claim = re.search(rf"(?<!\w){re.escape(family.name)}(?!\w)", claim)
        # A proof on words starts by saying what they are.
        is_plain = is_well_known(family) or (family.of_words and not family.conditions)
        if (in_claim or family.name in named) and not is_plain:
            paragraphs.append(_definition(family))
    return list(dict.fromkeys(paragraphs))


def _definition(family: Family) -> Paragraph:
    text = prose("The family ", formula(family.name), " consists of the ")
    text = prose(text, family_in_words(family), ".")
    if lattice := family.base.lattice:
        text = prose(text, " The size of such a path is ", size_in_words(lattice), ".")
    return background(text)
