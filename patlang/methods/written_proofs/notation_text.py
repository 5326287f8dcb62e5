"""What a proof defines before it starts: just the symbols and the families that it uses."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from patlang.methods.written_proofs.family_words import (
    family_in_words,
    is_well_known,
    size_in_words,
)
from patlang.methods.written_proofs.prose import (
    Paragraph,
    Prose,
    background,
    bracket,
    formula,
    join,
    prose,
    with_formulas,
)
from patlang.objects.families.family import Family

# For each sign of the language, a regular expression that finds it in a pattern, and its meaning.
_SIGNS = {
    r"\+(?!\?)": "$X+$ is a run of one or more $X$ that cannot be extended",
    r"\*(?!\?)": "$X*$ is a run of $X$, perhaps empty, that cannot be extended",
    r"\}(?!\?)": "$X{2,4}$ is a run of 2 to 4 $X$ that cannot be extended",
    r"\+\?": "$X+?$ is one or more $X$, whatever stands beside them",
    r"\*\?": "$X*?$ is any number of $X$, whatever stands beside them",
    r"\}\?": "$X{2,4}?$ is 2 to 4 $X$, whatever stands beside them",
    r"(?<![(+*}])\?": "$X?$ is $X$ or nothing",
    r"\|": "$X|Y$ is $X$ or $Y$",
    r"\[(?!\^)": "$[XY]$ is one of the steps $X$ and $Y$",
    r"\[\^": "$[^X]$ is any step but $X$",
    r"\(\?=": "$(?=X)$ says that an $X$ starts here",
    r"\(\?!": "$(?!X)$ says that no $X$ starts here",
    r"\(\?<=": "$(?<=X)$ says that an $X$ ends here",
    r"\(\?<!": "$(?<!X)$ says that no $X$ ends here",
    r"@": "$@$ says that the height at this point is as follows it",
    r"(?<!\[)\^(?!\+)": "$^$ is the start of the path",
    r"\.": "a dot is any step",
}


def notation_paragraphs(paragraphs: Iterable[Paragraph]) -> list[Paragraph]:
    """The paragraph that explains the symbols of these paragraphs, if they have any."""
    contents = [paragraph.content for paragraph in paragraphs]
    formulas = [piece for content in contents for piece in content.formulas()]
    counted = {pattern for piece in formulas for pattern in piece.counted}
    patterns = " ".join(pattern for piece in formulas for pattern in piece.patterns)
    sentences = []
    if counted - {"length"}:
        sentences.append(_meaning_of_counts(counted))
    if "length" in counted:
        sentences.append(with_formulas("The number of steps of a path $w$ is $length(w)$."))
    if any(content.has_bracket for content in contents):
        meaning = with_formulas(" is 1 if the statement $S$ is true, and 0 if not.")
        sentences.append(prose("The bracket ", bracket(formula("S")), meaning))
    meanings = [with_formulas(text) for sign, text in _SIGNS.items() if re.search(sign, patterns)]
    if "$" in patterns:
        meanings.append(prose(formula("$"), " is the end of the path"))
    if meanings:
        sentences.append(prose("In a pattern, ", join("; ", meanings), "."))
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
