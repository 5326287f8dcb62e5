"""`distribution`, `table` and `generating_function`."""

from __future__ import annotations

from dataclasses import replace

from patlang.api.context import Definitions, family_named, public, require_text, scope_of
from patlang.methods.claim import CELLS_PER_SIZE, Measure, Sized
from patlang.methods.enumeration.options import Options, require_integer
from patlang.methods.enumeration.workers import Workers
from patlang.methods.naming import errors_in_names_of, in_names_of
from patlang.methods.series import tabulate
from patlang.notation.parsing.parse_statements import parse_count
from patlang.notation.parsing.parse_statistics import parse_statistics
from patlang.notation.scope import Scope
from patlang.notation.statements.read_measures import named_measure, require_patterns
from patlang.notation.statements.read_values import read_count
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.table import Row, Table, Value
from patlang.support.errors import PatlangError
from patlang.support.limits import Limits
from patlang.support.meter import Progress

_KINDS = ("distribution", "popularity", "avoidance", "classes")


def distribution(
    statistic: str,
    on: str,
    n: int,
    k: int | None = None,
    *,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> dict[Value, int]:
    """How many objects of size n have each value. For "(UU, DU)" the values are tuples."""
    found = table(statistic, on, n=n, k=k, definitions=definitions, limits=limits)
    if found.rows[0].counts is None:
        raise PatlangError(f"the {found.title} is one number", "use table, or give a statistic")
    return dict(found.rows[0].counts)


@public
def table(
    statistic: str | None,
    on: str,
    *,
    n: int | None = None,
    up_to: int | None = None,
    k: int | str | None = None,
    kind: str = "distribution",
    exhaustive: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Table:
    """A row for size `n`, or for each size `up_to` a bound. `k` is a number, or "n".

    `kind` is "distribution", "popularity", "avoidance" or "classes"; or the statistic is written
    as in the `gf(...)` of a claim: "classes(DUU)", "count(UD = 3)". With none, objects are counted.
    """
    options = Options(None, None, exhaustive, jobs, scheduler)
    measure = _measure(statistic, on, kind, definitions, limits)
    sizes = _sizes(measure.family, n, up_to, k)
    with Workers(options) as workers, errors_in_names_of(measure):
        found = tabulate.table(measure, sizes, workers)
    rows = tuple(
        Row(*size, counts={v[0] if len(v) == 1 else v: c for v, c in sorted(row.items()) if c})
        if measure.kind == "distribution" and measure.statistics
        else Row(*size, value=row.get((), 0))
        for size, row in found.items()
    )
    return Table(_title(measure), tuple(map(str, measure.statistics)), rows)


@public
def generating_function(
    statistic: str | None,
    on: str,
    *,
    kind: str = "distribution",
    up_to: int | None = None,
    k: int | str | None = None,
    moments: bool = False,
    proof: bool = False,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> GeneratingFunction:
    """The generating function of a `table`. If it must be guessed, the sizes `up_to` are used.

    With `k`, a number or "n", it is that of the objects of that k. `moments` adds how the mean and
    the variance of one statistic grow.
    """
    from patlang.methods.series import generating

    measure = _measure(statistic, on, kind, definitions, limits)
    if len(measure.statistics) > 4:
        cause = "a generating function takes at most four statistics"
        raise PatlangError(cause, "use table for more")
    if moments and (measure.kind != "distribution" or len(measure.statistics) != 1):
        cause = "moments are those of the distribution of one statistic"
        raise PatlangError(cause, "give one statistic alone, or leave out --moments")
    if proof and k is not None:
        raise PatlangError("a proof in words is written for all k together", "ask for it without k")
    if moments or k is not None:
        sized(measure.family, 0, k)
    title = _title(measure) + f" for k = {k}" * (k is not None)
    with Workers(Options(up_to)) as workers, errors_in_names_of(measure):
        found = generating.generating_function(measure, title, workers, k)
    if found.reason:
        found = replace(found, reason=in_names_of(measure, found.reason))
    found = generating.with_moments(found, measure, k) if moments else found
    if not proof:
        return found
    from patlang.api.handing_over import series_proof

    return replace(found, proof=series_proof(measure, found))


def sized(family: Family, n: int, k: int | str | None) -> Size:
    """A size of the family: k is given just if the family needs it."""
    require_integer("n", n, 0)
    needed = family.has_k or (not family.of_words and family.speaks_of_k)
    if needed and k is None:
        raise PatlangError(f"{family} needs k, the size of the alphabet", "give it, as -k 3")
    if k is not None and not needed:
        raise PatlangError(f"{family} has no k to choose", "leave it out")
    value = max(n, 1) if k == "n" else k
    require_integer("k", value, 1)
    return Size(n, value if isinstance(value, int) else None)


def _sizes(family: Family, n: int | None, up_to: int | None, k: int | str | None) -> list[Size]:
    if n is not None and up_to is None:
        return [sized(family, n, k)]
    if n is not None or up_to is None:
        raise PatlangError("a table needs one size, or a bound", "give either -n N or --up-to N")
    require_integer("up_to", up_to, 0)
    family.limits.require("cells", CELLS_PER_SIZE * up_to, "the sizes asked for are too many")
    return [sized(family, each, k) for each in range(up_to + 1)]


def _measure(
    statistic: str | None, on: str, kind: str, definitions: Definitions, limits: Limits | None
) -> Measure:
    if kind not in _KINDS:
        raise PatlangError(f"{kind!r} is not a kind of table", f"use one of {', '.join(_KINDS)}")
    scope = scope_of(definitions, limits)
    measure = Measure("distribution", (), family_named(on, scope))
    if statistic is not None:
        measure = _written(require_text(statistic, "a statistic"), measure.family, scope)
    if measure.kind != "distribution" and kind not in ("distribution", measure.kind):
        raise PatlangError(f"{measure} and the {kind} do not go together", "choose one")
    if kind != "distribution":
        measure = replace(measure, kind=kind)
    if measure.kind != "distribution" and len(measure.statistics) != 1:
        raise PatlangError(f"the {measure.kind} is that of one statistic", "give exactly one")
    return require_patterns(measure)


def _written(text: str, family: Family, scope: Scope) -> Measure:
    """Whatever can stand in the `gf(...)` of a claim."""
    if count := parse_count(text, scope.limits):
        return read_count(count, Sized(family), scope, ()).measure
    reader, trees = StatisticReader(scope, family), parse_statistics(text, scope.limits)
    if len(trees) > 1:
        return Measure("distribution", tuple(map(reader.whole, trees)), family)
    kind, tree = named_measure(trees[0], scope)
    return Measure(kind, reader.joint(tree), family)


def _title(measure: Measure) -> str:
    if not measure.statistics:
        return f"number of objects of {measure.family}"
    return f"{measure.kind} of {', '.join(map(str, measure.statistics))} on {measure.family}"
