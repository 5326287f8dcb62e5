"""Names for the square roots that several closed forms of a survey share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from patlang.algebra.formulas import formula as f

if TYPE_CHECKING:
    from patlang.output.results.survey import Survey

# The name of each root that has one.
RadicalNames = Mapping[f.Formula, f.Variable]


def shared_radicals(survey: Survey) -> RadicalNames:
    """The name R, or R1, R2 and so on, for each root that is in several of the printed formulas."""
    all_series = [survey.count]
    for row in survey.classes:
        all_series += [row.distribution, row.popularity, row.avoidance]
    uses: Counter[f.Formula] = Counter()
    for series in all_series:
        function = series.function
        if function._short_form and not function._system:
            uses.update(part for part in f.walk(function._short_form) if isinstance(part, f.Call))
    shared = [radical for radical, count in uses.items() if count > 1]
    if len(shared) == 1:
        return {shared[0]: f.Variable("R")}
    return {radical: f.Variable(f"R{number}") for number, radical in enumerate(shared, 1)}


def with_names(formula: f.Formula, names: RadicalNames) -> f.Formula:
    """The formula, with its name in place of each root that has one."""
    if isinstance(formula, f.Call) and formula in names:
        return names[formula]
    return f.map_parts(formula, lambda part: with_names(part, names))
