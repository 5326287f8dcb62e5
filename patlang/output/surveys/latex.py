"""A survey as a section of a paper. It needs the packages amsmath and longtable.

For a pattern p, the distribution is G_p, the popularity T_p and the avoiders Z_p. The family's own
series is N.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from patlang.output.displays import as_display, formula_lines
from patlang.output.escape import latex_name, latex_text
from patlang.output.grid import Cell, Grid, MathCell
from patlang.output.pattern_key import pattern_key
from patlang.output.prose import listed
from patlang.output.results.verdict import PROVED
from patlang.output.surveys.latex_series import SeriesWriter
from patlang.output.surveys.radicals import RadicalNames, shared_radicals
from patlang.output.typeset_claims import in_math, latex_claim

if TYPE_CHECKING:
    from patlang.output.results.survey import Coincidence, PatternClass, Survey, Transport

# Without hyperref a link is just its text. Lines may be loose, since formulas seldom break well.
_OPENING = r"\begingroup\providecommand{\href}[2]{#2}\setlength{\emergencystretch}{4em}"
_CLOSING = r"\par\endgroup"
# The family that an identity names, which is the same for all under one heading.
_FAMILY_OF_CLAIM = re.compile(r" on .*?(?= for n |$)")


def survey_latex(survey: Survey) -> str:
    """The section."""
    radicals = shared_radicals(survey)
    writer = SeriesWriter(radicals)
    paragraphs = [
        rf"\section{{Patterns of length at most {survey.length}}}" + f"\n{_OPENING}",
        *_family_paragraphs(survey, radicals, writer),
        *_class_paragraphs(survey),
    ]
    for number, row in enumerate(survey.classes, 1):
        paragraphs += _series_paragraphs(survey, number, row, writer)
    paragraphs += _transport_paragraphs(survey)
    return "\n\n".join([*filter(None, paragraphs), _CLOSING])


def _mark(status: str) -> str:
    """What follows a statement that is not proved."""
    return "" if status == PROVED else rf" \emph{{({latex_text(status)}, not proved)}}"


def _member(survey: Survey) -> str:
    return "word" if survey._of_words else "path"


def _name(letter: str, pattern: str, variables: Sequence[str]) -> str:
    """The name of one of a pattern's series, with its variables."""
    return f"{letter}_{{{latex_claim(pattern, breaks=False)}}}({', '.join(variables)})"


def _family_paragraphs(
    survey: Survey, radicals: RadicalNames, writer: SeriesWriter
) -> Iterator[str]:
    """The definitions of the family and of its series, and the number of its objects."""
    member = _member(survey)
    words = survey._in_words
    yield rf"Let $\mathcal{{F}}$ be the set of {words.family}. {words.definition}"
    yield _notation(survey)
    yield (
        "The results of this section were computed with patlang. Each is proved for all sizes, "
        r"unless it is marked as \emph{checked} (tested on small sizes) or as \emph{guessed} "
        "(fitted to the first terms)."
    )
    if radicals:
        lines: list[str] = []
        for radical, name in radicals.items():
            if lines:
                lines[-1] += ","
            lines += formula_lines(radical, before=f"{latex_name(name.name)} = ")
        yield f"Throughout, we write\n{as_display(lines, '.')}"
    yield rf"\subsection*{{The number of {member}s}}"
    sizes = ", ".join(survey._sizes)
    yield writer.paragraph(
        rf"The {member}s of $\mathcal{{F}}$ are counted by", f"N({sizes})", survey.count
    )
    if words.same_counts:
        families = listed(f"as there are {family}" for family in words.same_counts)
        yield f"For each $n$, the family has as many {member}s of size $n$ {families}."


def _notation(survey: Survey) -> str:
    """What a pattern is, and the definitions of its three series."""
    member = _member(survey)
    if survey._of_words:
        occurrences = (
            "A pattern $p$ occurs in a word $w$ wherever some consecutive letters of $w$ "
            + ("are those of $p$." if survey._literal_patterns else "compare as those of $p$ do.")
        )
    else:
        occurrences = (
            "A pattern $p$ is a word of steps, and it occurs in a path $w$ wherever it is a factor."
        )
    has_alphabet = "y" in survey._sizes
    sizes = ", ".join(survey._sizes)
    weight = "x^{|w|} y^{k}" if has_alphabet else "x^{|w|}"
    objects = r"k,\, w" if has_alphabet else r"w \in \mathcal{F}"
    definitions = [
        rf"G_p({sizes}, t) = \sum_{{{objects}}} {weight} t^{{p(w)}}",
        rf"T_p({sizes}) = \sum_{{{objects}}} p(w)\, {weight}",
        f"Z_p({sizes}) = G_p({sizes}, 0)",
    ]
    display = rf"\[ {definitions[0]}, \qquad {definitions[1]}, \]"
    alphabet = ", $y$ the size $k$ of the alphabet," if has_alphabet else ""
    return (
        f"{occurrences} Write $p(w)$ for the number of occurrences, which may overlap, and $|w|$ "
        r"for the size of $w$. The \emph{distribution} and the \emph{popularity} of $p$ have the "
        f"generating functions\n{display}\nand the {member}s that \\emph{{avoid}} $p$ are counted "
        f"by ${definitions[2]}$. So $x$ marks the size{alphabet} and $t$ the occurrences."
    )


def _class_paragraphs(survey: Survey) -> Iterator[str]:
    """The table of the classes, and the patterns that are in none."""
    yield r"\subsection*{Classes of patterns}"
    if survey.classes:
        sentences = [
            "Two patterns are in one class if they have the same distribution. "
            "The table lists the classes, and for each the other classes that have the same "
            "popularity, or the same number of avoiders."
        ]
        if survey.mirror_symmetry:
            image = "reversal" if survey._of_words else "reflection in a vertical line"
            sentences.append(
                rf"The set $\mathcal{{F}}$ is closed under {image}{_mark(survey.mirror_symmetry)}, "
                "which explains why a pattern and its mirror image are in one class."
            )
        yield " ".join(sentences)
        yield _class_table(survey).to_latex(longtable=True)
    for status in dict.fromkeys(verdict.verdict for verdict in survey.absent.values()):
        absent = [name for name, verdict in survey.absent.items() if verdict.verdict == status]
        subject = "patterns {} never occur" if len(absent) > 1 else "pattern {} never occurs"
        yield f"The {subject.format(listed(map(in_math, absent)))}{_mark(status)}."


def _class_table(survey: Survey) -> Grid:
    """A row for each class. A column that would be empty is left out."""
    numbers = {row.patterns[0]: number for number, row in enumerate(survey.classes, 1)}
    columns: dict[str, list[Cell]] = {
        "class": list(numbers.values()),
        "patterns": [_formulas_cell(row.patterns, row.status) for row in survey.classes],
        "mirror images": [
            _formulas_cell(f"{first} ↔ {second}" for first, second in row.mirror_pairs)
            for row in survey.classes
        ],
        "popularity as in": [_alike(first, survey.same_popularity, numbers) for first in numbers],
        "avoiders as in": [_alike(first, survey.same_avoidance, numbers) for first in numbers],
    }
    filled = {header: cells for header, cells in columns.items() if any(cells)}
    return Grid(tuple(filled), tuple(zip(*filled.values(), strict=True)))


def _formulas_cell(texts: Iterable[str], status: str = PROVED) -> Cell:
    texts = list(texts)
    if not texts:
        return ""
    mark = "" if status == PROVED else f" ({status})"
    latex = r",\ \allowbreak ".join(f"{{{latex_claim(text, breaks=False)}}}" for text in texts)
    if mark:
        latex += rf"\allowbreak \textit{{{mark}}}"
    return MathCell(", ".join(texts) + mark, latex)


def _alike(pattern: str, groups: Sequence[Coincidence], numbers: dict[str, int]) -> str:
    """The numbers of the other classes that share a sequence with that of the pattern."""
    for group in groups:
        if pattern in group.patterns:
            others = ", ".join(str(numbers[other]) for other in group.patterns if other != pattern)
            return others if group.status == PROVED else f"{others} ({group.status})"
    return ""


def _series_paragraphs(
    survey: Survey, number: int, row: PatternClass, writer: SeriesWriter
) -> Iterator[str]:
    """The three series of a class. One that is proved to equal an earlier one is not repeated."""
    pattern = row.patterns[0]
    sizes = survey._sizes
    patterns = listed(map(in_math, row.patterns))
    yield rf"\subsection*{{\raggedright\boldmath Class {number}: {patterns}{_mark(row.status)}}}"
    yield writer.paragraph(
        "The distribution is given by", _name("G", pattern, [*sizes, "t"]), row.distribution
    )
    for lead, letter, series, groups in (
        ("The popularity is given by", "T", row.popularity, survey.same_popularity),
        ("The avoiders are counted by", "Z", row.avoidance, survey.same_avoidance),
    ):
        name = _name(letter, pattern, sizes)
        firsts = [
            group.patterns[0]
            for group in groups
            if pattern in group.patterns[1:] and group.status == PROVED
        ]
        if firsts:
            yield f"{lead} ${name} = {_name(letter, firsts[0], sizes)}$."
        else:
            yield writer.paragraph(lead, name, series)


def _transport_paragraphs(survey: Survey) -> Iterator[str]:
    """The definition of the map, and then the identities for it and for its inverse."""
    if not survey.transport:
        return
    by_map: dict[str, list[Transport]] = {}
    for transport in survey.transport:
        by_map.setdefault(transport.map, []).append(transport)
    name = survey.transport[0].map
    yield rf"\subsection*{{\boldmath Transport of patterns by {in_math(name)}}}"
    yield survey._in_words.map
    identities = [_identity_text(transport) for transport in survey.transport]
    yield (
        f"An identity ${latex_claim(name)}(p) = q + r$ says that $p$ occurs as often in any $w$ as "
        f"$q$ and $r$ do together in ${latex_claim(name)}(w)$. In it, $n$ is the size of $w$. "
        + pattern_key(identity.partition(" = ")[2] for identity in identities).latex()
    )
    for (map_name, transports), source in zip(
        by_map.items(), survey._in_words.sources, strict=True
    ):
        items = [
            rf"\item {in_math(_identity_text(transport))}{_mark(transport.identity.verdict)}"
            for transport in transports
            if transport.identity is not None
        ]
        if items:
            yield "\n".join(
                [
                    f"On the {source}, the map {in_math(map_name)} satisfies these identities.",
                    r"\begin{list}{}{\itemsep=0pt \parsep=1pt \leftmargin=4em \itemindent=-2em}",
                    r"\raggedright",
                    *items,
                    r"\end{list}",
                ]
            )
        missing = [transport.pattern for transport in transports if transport.identity is None]
        if missing:
            patterns = listed(map(in_math, missing), "or")
            yield f"Under {in_math(map_name)}, no identity was found for {patterns}."


def _identity_text(transport: Transport) -> str:
    """The identity without its family, or "" if there is none."""
    return "" if transport.identity is None else _FAMILY_OF_CLAIM.sub("", transport.identity.claim)
