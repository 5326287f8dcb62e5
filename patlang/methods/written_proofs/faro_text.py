"""The paragraphs that take a proof from faro words to their paths."""

from __future__ import annotations

from patlang.methods.certificates.statement import Definitions, Family
from patlang.methods.written_proofs.quantities import sum_of_counts
from patlang.output.prose import (
    Paragraph,
    background,
    display,
    formula,
    paragraph,
    sign,
    with_formulas,
)

# What each of the two bijections writes.
_RULES = {
    "f": "For each letter from 1 to $k$ in turn, $f$ writes a $D$ for each pair of which it is the "
    "high letter, an $F$ for each singleton, and a $U$ for each pair of which it is the low "
    "letter; and it writes a peak $UD$ between one letter and the next. "
    "So outside the peaks, the $D$ and "
    "$F$ steps are the first letters of the blocks, in order, and the $U$ and $F$ steps their last "
    "letters; and two of these are equal just if no peak lies between them.",
    "g": "Step $i$ of $g(v)$ is $D$, $F$ or $U$ as the letter $i$ is the high letter of a pair, a "
    "singleton or the low letter of a pair. So the $D$ and $F$ steps are the first letters of the "
    "blocks, in order, and the $U$ and $F$ steps their last letters.",
}
# What each statistic of a faro word counts, in terms of its blocks.
_MEANINGS = {
    "n": "the steps that stand for letters",
    "length": "the steps that stand for letters",
    "k": "the size of the alphabet",
    "21": "each pair writes one $U$ of its own",
    "11": "two equal singletons",
    "12": "two blocks in a row that are not equal singletons",
    "111": "three equal singletons",
    "112": "two equal singletons, then a greater letter",
    "122": "a lesser letter, then two equal singletons",
    "123": "a singleton that differs from both its neighbours",
    "121": "a last letter, then a pair with that low letter",
    "132": "a last letter, then a pair with a greater low letter",
    "212": "a pair, then a first letter equal to its high letter",
    "213": "a pair, then a first letter above its high letter",
}


def faro_paragraphs(family: Family, definitions: Definitions) -> list[Paragraph]:
    """How the statistics that a proof has met are read off the path. Nothing, for paths."""
    if not family.code:
        return []
    bijection = family.code
    noun = "word" if bijection == "f" else "permutation"
    introduction = with_formulas(
        f"Cut a faro {noun} $v$ into blocks: its descents, called pairs, and the singletons "
        f"between them. By Theorem 2.7 of Baril, Burstein and Kirgizov, ${bijection}$ is a "
        "bijection onto the dispersed Dyck paths, whose $F$ steps are all on the axis. "
        + _RULES[bijection]
    )
    statistics = [
        statistic for statistic in family.readings if statistic in definitions.word_statistics
    ]
    if not statistics:
        return [background(introduction)]
    return [
        background(introduction),
        paragraph(with_formulas(f"So, for a faro {noun} $v$ and its path $w = {bijection}(v)$:")),
        *(_translation(statistic, family, definitions) for statistic in statistics),
    ]


def _translation(statistic: str, family: Family, definitions: Definitions) -> Paragraph:
    """The equation between a statistic of the word v and counts on its path w, with its reason."""
    counts = definitions.counts(family.readings[statistic], family.coding_paths())
    if counts.keys() - {"1"}:
        reason = _MEANINGS.get(statistic, "no window has this shape")
    else:
        reason = "it cannot occur"
    on_word = formula(statistic if statistic in ("n", "k") else f"{statistic}(v)")
    on_path = sum_of_counts(counts.items(), "w").to_prose()
    return display(on_word, sign("="), on_path, " (", with_formulas(reason), ")")
