"""From a claim in its canonical spelling to the paragraphs of its proof.

Each function raises `NotApplicableError` if it finds no proof that is short.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from patlang.algebra.display import equation_formula
from patlang.methods.certificates.search import Search
from patlang.methods.claim import Measure
from patlang.methods.written_proofs.faro_text import reading
from patlang.methods.written_proofs.prefix_induction import stepwise
from patlang.methods.written_proofs.prose import (
    formula,
    listed,
    mathematics,
    sign,
    too_long,
    worded,
)
from patlang.methods.written_proofs.quantities import counts
from patlang.methods.written_proofs.rule_induction import Induction
from patlang.methods.written_proofs.rule_induction_text import induction_text
from patlang.output.results.function import GeneratingFunction
from patlang.recheck import WORK, RejectedError, budget
from patlang.recheck.declarations import Definitions, Family, Map, Sum, split
from patlang.support.errors import NotApplicableError
from patlang.support.limits import Limits

_KNOWN = ("dyck = paths(U=1, D=-1, size=U)", "motzkin = paths(U=1, D=-1, F=0)")


def identity_proof(claim: str, definitions: Sequence[str], limits: Limits) -> list[str]:
    with _bounded():
        search = Search(claim, definitions, limits)
        goals, budget.left = list(search.goals), WORK
        if any(len(maps) > 1 for _, maps, _ in goals):
            raise too_long("it goes through several maps")
        text = [*reading(goals[0][0], search.names), *_setting(claim, goals[0][0], search.names)]
        for number, goal in enumerate(goals, 2):
            text += [f"The first side equals side {number}."] * (len(goals) > 1)
            text += _one_equation(search, *goal)
        return text


def _one_equation(search: Search, family: Family, maps: list[Map], sums: list[Sum]) -> list[str]:
    if not any(c for total in sums for c in total.values()):
        return ["The two sides are then the same, term by term."]
    if not maps:
        guards = [search.guard(own, family.paths()) for own in family.fixed]
        guards += [search.guard(own, family) for own in family.conditions]
        with suppress(NotApplicableError):
            return stepwise(family, guards, sums[0])
    return induction_text(Induction(family, maps[0] if maps else None, sums))


def _setting(claim: str, family: Family, names: Definitions) -> list[str]:
    """What the claim's names stand for, as far as the proof needs them."""
    facts = [
        f"{formula(name)} is {formula(body)}"
        for (kind, name), (body, *_) in names.entries.items()
        if kind != "map" and (kind, name) not in names.unused and f"{name} = {body}" not in _KNOWN
    ]
    if not family.code and re.search(r"\bn\b", split(claim, " for | on ")[0]):
        size = counts(names.add({}, 1, "n", family).items(), "w")
        facts.append(f"{formula('n')} is {size} for a path {formula('w')}")
    return [f"Here {listed(facts)}."] if facts else []


def system(measure: Measure, family: str, statistics: Sequence[str]) -> list[str]:
    """`family` and `statistics` are the measure's, spelt without names."""
    # These load SymPy, which nothing else here needs.
    from patlang.methods.written_proofs.decomposition import AVOIDED, Decomposition
    from patlang.methods.written_proofs.decomposition_text import system_text

    if measure.kind not in ("distribution", "popularity", "avoidance"):
        raise too_long(f"no system of equations counts {measure.kind}")
    with _bounded():
        budget.left = WORK
        names = Definitions([])
        paths = names.family(family)
        sizes = {"x": "n", "y": "k"} if "y" in measure.variables else {"x": "n"}
        variables = [x for x in measure.variables if x not in sizes] or ["t"]
        marked = sizes | dict(zip(variables, statistics, strict=False))
        zero = [f"{marked.pop('t')} = 0"] if measure.kind == "avoidance" else []
        marks = {x: names.add({}, 1, own, paths) for x, own in marked.items()}
        avoided = [_avoided(own, paths.paths(), names) for own in paths.fixed]
        avoided += [_avoided(own, paths, names) for own in (*paths.conditions, *zero)]
        marks |= {AVOIDED: {x: 1 for own in avoided for x in own}} if avoided else {}
        root = "K" if measure.kind == "popularity" else "G"
        return [*reading(paths, names), *system_text(Decomposition(paths, marks, root))]


def solution(measure: Measure, function: GeneratingFunction, several: bool = False) -> list[str]:
    """Of one system, or of `several` that have the same."""
    if function.status != "proved" or function._equation is None:
        raise too_long("its equation was not derived")
    if function.variables != measure.variables:
        raise too_long("it is taken from a series in two sizes")
    lead = f"Eliminating all but $G${' from any one of these systems' * several} leaves"
    if measure.kind == "popularity":
        lead = "The series $G$ that we want is the derivative of $K$ by $t$, at $t = 1$. "
        lead += "Differentiating these equations, and eliminating all but $G$, leaves"
    equation = mathematics(equation_formula(function._equation))
    text = [worded(lead), f"\t{equation}{sign('=')}{formula('0')}."]
    start = mathematics(function._first_terms) + sign("+") + formula("...", r"\cdots")
    if function._closed_form is None:
        return [*text, worded("The series $G$ is the root that begins"), f"\t{start}."]
    solved = mathematics(function._closed_form)
    return [*text, f"The root that begins {start} is", f"\t{formula('G')}{sign('=')}{solved}."]


def _avoided(condition: str, family: Family, names: Definitions) -> Sum:
    statistic = condition.removesuffix(" = 0")
    if statistic != condition:
        total = {x: c for x, c in names.add({}, 1, statistic, family).items() if c}
        if "1" not in total and all(c > 0 for c in total.values()):
            return total
    raise too_long("one of its conditions does more than forbid a pattern")


@contextmanager
def _bounded() -> Iterator[None]:
    try:
        yield
    except (RejectedError, RecursionError):
        raise too_long("it has too many cases, or is of a kind for which none is written") from None
