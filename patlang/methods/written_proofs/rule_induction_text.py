"""An induction along a map's rules, in words: the statements, and then each rule's sums.

The path is called w and its parts a, b, and so on. A prime marks an image.
"""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_lowercase

from patlang.methods.certificates.cuts import Cut, Part
from patlang.methods.written_proofs.linear_fit import ProductSum
from patlang.methods.written_proofs.phrases import (
    QuantityOfPath,
    form_prose,
    name_shape,
    polynomial_prose,
)
from patlang.methods.written_proofs.rule_induction import (
    IMAGE_SIDE,
    PATH_SIDE,
    InductionStatement,
    InductionStep,
    RuleInduction,
    SidedQuantity,
)
from patlang.output.prose import (
    Paragraph,
    Prose,
    display,
    english_list,
    formula,
    join,
    paragraph,
    prose,
    sign,
    with_formulas,
)

_PATH = formula("w")


def rule_induction_paragraphs(proof: RuleInduction) -> list[Paragraph]:
    """The whole proof: the statements for each part, the cases of each part, and the conclusion."""
    statements_by_part: dict[int, dict[int, InductionStatement]] = {}
    for number, statement in enumerate(proof.statements, 1):
        statements_by_part.setdefault(statement.part, {})[number] = statement

    paragraphs = [_opening(proof.statements)]
    for part, statements in statements_by_part.items():
        paragraphs.append(paragraph("If ", _describe_part(proof, proof.parts[part]), ", then"))
        for number, statement in statements.items():
            paragraphs.append(display(f"({number}) ", _equation(statement)))
    if any(proof.parts[part].map for part in statements_by_part):
        primes = "The rules give these cases, where $a'$ is the image of the part $a$."
        paragraphs.append(paragraph(with_formulas(primes)))
    for part, statements in statements_by_part.items():
        lead = prose("Let")
        if len(statements_by_part) > 1:
            lead = prose("For ", english_list([f"({number})" for number in statements]), ", let")
        for cut in proof.cuts[part]:
            if (part, cut) in proof.steps:
                case = prose(lead, " ", _describe_cut(proof, proof.parts[part], cut), ".")
                paragraphs += _case_paragraphs(case, proof.steps[part, cut])
    return [*paragraphs, _conclusion(proof.exceptions)]


def _opening(statements: Sequence[InductionStatement]) -> Paragraph:
    goal = "these statements together" if len(statements) > 1 else "this statement"
    return paragraph(with_formulas(f"We prove {goal}, by induction on the length of $w$."))


def _conclusion(exceptions: Sequence[str]) -> Paragraph:
    if not exceptions:
        return paragraph("The claim is (1).")
    paths = english_list([formula(path) if path else "the empty path" for path in exceptions])
    return paragraph("The claim does not speak of ", paths, ", and on all other paths it is (1).")


def _equation(statement: InductionStatement) -> Prose:
    sides = [
        _polynomial({(term,): coefficient for term, coefficient in side.items()}, ["w"])
        for side in statement.sides()
    ]
    return join(sign("="), sides)


def _polynomial(terms: ProductSum, part_names: Sequence[str]) -> Prose:
    """A polynomial in quantities of the named parts and of their images."""
    return polynomial_prose(
        (tuple(map(_name_factor, factors, part_names)), coefficient)
        for factors, coefficient in terms.items()
    )


def _name_factor(factor: SidedQuantity | None, part_name: str) -> QuantityOfPath | None:
    if factor is None:
        return None
    path = f"{part_name}'" if factor.side == IMAGE_SIDE else part_name
    return QuantityOfPath(factor.quantity, path)


def _describe_part(proof: RuleInduction, part: Part) -> Prose:
    """What it means that w is in the part, as in "w is a Dyck path, and w' = f(w)"."""
    nonempty = " that is not empty" if part.is_nonempty else ""
    if part.map is None:
        return prose(
            _PATH, " is ", name_shape(part.shape, proof.copied_rises).with_article, nonempty
        )
    noun = name_shape(part.shape, proof.rises[PATH_SIDE]).with_article
    source = part.map.source
    in_source = prose(" in ", formula(source.name)) if source.conditions else Prose()
    image = formula(f"w' = {part.map.name}(w)")
    return prose(_PATH, " is ", noun, in_source, nonempty, ", and ", image)


def _describe_cut(proof: RuleInduction, whole: Part, cut: Cut) -> Prose:
    """What follows "Let", as in "w be U a D b, so that w' is U b' D a'"."""
    parts = {
        name: proof.parts[number] for name, number in zip(ascii_lowercase, cut.parts, strict=False)
    }
    facts = []
    for name, part in parts.items():
        if part.map is None:
            noun = name_shape(part.shape, proof.copied_rises).with_article
            facts.append(prose(formula(name), " is ", noun))
        elif part.map is not whole.map:
            facts.append(formula(f"{name}' = {part.map.name}({name})"))
    for name, part in parts.items():
        if part.is_nonempty:
            facts.append(prose(formula(name), " is not empty"))

    description = prose(_PATH, " be ", _side_prose(cut.sides[PATH_SIDE], list(parts)))
    if facts:
        description = prose(description, ", where ", english_list(facts))
    if whole.map is None:
        return description
    image_names = [name if part.map is None else f"{name}'" for name, part in parts.items()]
    image = _side_prose(cut.sides[IMAGE_SIDE], image_names)
    return prose(description, ", so that ", formula("w'", "w'"), " is ", image)


def _side_prose(spelling: Sequence[str | int], part_names: Sequence[str]) -> Prose:
    symbols = [symbol if isinstance(symbol, str) else part_names[symbol] for symbol in spelling]
    return form_prose(symbols, [])


def _case_paragraphs(case: Prose, steps: list[InductionStep]) -> list[Paragraph]:
    """Each statement in one case. Those whose two sides are the same outright share a sentence."""
    displays = []
    evident = []
    for step in steps:
        left = _polynomial(step.left, ascii_lowercase)
        if not step.hypotheses:
            evident.append(prose(f"in ({step.number}) both sides are ", left))
            continue
        right = _polynomial(step.right, ascii_lowercase)
        uses = []
        for number, places in step.hypotheses.items():
            parts = english_list([formula(ascii_lowercase[place]) for place in places])
            uses.append(prose(f"({number}) for ", parts))
        displays.append(display(f"({step.number}) reads ", left, sign("="), right, ","))
        displays.append(display("which follows from ", join(", and ", uses), ".", depth=2))
    if not displays:
        return [paragraph(case, " Then ", join("; ", evident), ".")]
    if evident:
        displays.append(display("and ", join("; ", evident), "."))
    return [paragraph(case, " Then"), *displays]
