"""An induction along a map's rules, in words: the statements, and then each rule's sums."""

from __future__ import annotations

from string import ascii_lowercase

from patlang.methods.written_proofs.prose import formula, listed, notation, sign, worded
from patlang.methods.written_proofs.rule_induction import Induction, Step, sides_of
from patlang.methods.written_proofs.splitting import spell_form, spell_polynomial, spell_shape
from patlang.recheck.induction import Cut

_W, _IMAGE = formula("w"), "w'"


def induction_text(proof: Induction) -> list[str]:
    statements = proof.statements
    patterns = [term[1].pattern for own in statements for term in own.terms if term]
    what = "these statements together" if len(statements) > 1 else "this statement"
    text = [f"{notation('w', patterns)} We prove {what}, by induction on the length of {_W}."]
    parts = dict.fromkeys(own.part for own in statements)
    for part in parts:
        text.append(f"If {_paths(proof, part)}, then")
        for number, own in enumerate(statements, 1):
            sides = ({(term,): c for term, c in side.items()} for side in sides_of(own.terms))
            equation = sign("=").join(spell_polynomial(side, "w") for side in sides)
            text += [f"\t({number}) {equation}"] * (own.part == part)
    if any(proof.parts[part][0] for part in parts):
        text.append(worded("The rules give these cases, where $a'$ is the image of the part $a$."))
    for part in parts:
        numbers = [f"({n})" for n, own in enumerate(statements, 1) if own.part == part]
        lead = f"For {listed(numbers)}, let" if len(parts) > 1 else "Let"
        for cut in proof.cuts[part]:
            if steps := proof.steps.get((part, cut)):
                text += _sums(f"{lead} {_case(proof, part, cut)}.", steps)
    if not proof.exceptions:
        return [*text, "The claim is (1)."]
    outside = listed([formula(path) if path else "the empty path" for path in proof.exceptions])
    return [*text, f"The claim does not speak of {outside}, and on all other paths it is (1)."]


def _paths(proof: Induction, part: int) -> str:
    map_, shape = proof.parts[part]
    within = " that is not empty" * (part in proof.nonempty)
    if map_ is None:
        return f"{_W} is {spell_shape(shape, proof.copied)}{within}"
    within = f" in {formula(map_.source.name)}" * bool(map_.source.conditions) + within
    image = formula(f"{_IMAGE} = {map_.name}(w)")
    return f"{_W} is {spell_shape(shape, proof.rises[0])}{within}, and {image}"


def _case(proof: Induction, part: int, cut: Cut) -> str:
    map_ = proof.parts[part][0]
    parts = dict(zip(ascii_lowercase, (proof.parts[own] for own in cut.parts), strict=False))
    images = [name + "'" * bool(callee) for name, (callee, _) in parts.items()]
    source, image = (
        spell_form([x if isinstance(x, str) else names[x] for x in side], [])
        for side, names in zip(cut.sides, ([*parts], images), strict=True)
    )
    others = [
        formula(f"{x}' = {callee.name}({x})")
        if callee
        else f"{formula(x)} is {spell_shape(shape, proof.copied)}"
        for x, (callee, shape) in parts.items()
        if callee is None or callee is not map_
    ]
    guarded = (x for x, own in zip(parts, cut.parts, strict=True) if own in proof.nonempty)
    others += [f"{formula(x)} is not empty" for x in guarded]
    text = f"{_W} be {source}" + (f", where {listed(others)}" if others else "")
    return f"{text}, so that {formula(_IMAGE, _IMAGE)} is {image}" if map_ else text


def _sums(case: str, steps: list[Step]) -> list[str]:
    """Statements whose two sides are the same outright share one sentence."""
    lines, plain = [], []
    for number, sides, reasons in steps:
        left, right = (spell_polynomial(side, ascii_lowercase) for side in sides)
        uses = [
            f"({other}) for {listed([formula(ascii_lowercase[i]) for i in places])}"
            for other, places in reasons.items()
        ]
        if uses:
            lines.append(f"\t({number}) reads {left}{sign('=')}{right},")
            lines.append(f"\t\twhich follows from {', and '.join(uses)}.")
        else:
            plain.append(f"in ({number}) both sides are {left}")
    if not lines:
        return [f"{case} Then {'; '.join(plain)}."]
    return [f"{case} Then", *lines, *[f"\tand {'; '.join(plain)}."] * bool(plain)]
