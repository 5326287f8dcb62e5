"""`distribution`, `table` and `generating_function`: counting the objects of a family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from patlang.api.context import Definitions, family_named, public, require_text, scope_of
from patlang.methods.claim import CELLS_PER_SIZE, Measure, SizedFamily
from patlang.methods.enumeration.options import Options, require_integer
from patlang.methods.enumeration.workers import Workers
from patlang.methods.series import tabulate
from patlang.methods.user_names import errors_in_names_of, in_names_of
from patlang.notation.parsing.parse_statements import parse_count
from patlang.notation.parsing.parse_statistics import parse_statistics
from patlang.notation.scope import Scope
from patlang.notation.statements.read_counts import read_count
from patlang.notation.statements.read_measures import named_measure, require_patterns
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Size
from patlang.output.results.function import GeneratingFunction
from patlang.output.results.table import Row, StatisticValues, Table
from patlang.support.errors import LimitError, PatlangError
from patlang.support.limits import Limits
from patlang.support.meter import Progress

_TABLE_KINDS = ("distribution", "popularity", "avoidance", "classes")
# A generating function marks its statistics by t, u, v and w.
_MOST_MARKED_STATISTICS = 4
# A larger system is slow to rewrite for a reader, and seldom comes out short.
_MOST_UNKNOWNS_TO_SHORTEN = 20


class UnfinishedTableError(LimitError):
    """A table passes a limit. `result` is the table of its first sizes."""

    result: Table


def distribution(
    statistic: str,
    on: str,
    n: int,
    k: int | None = None,
    *,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> dict[StatisticValues, int]:
    """Return a dict from each value of a statistic to the number of objects that have it.

    Args:
        statistic: A statistic; or several, as "(UU, DU)", and then the values are tuples.
        on: The family.
        n: The size of the objects.
        k: The size of the alphabet, if the family needs one.
        definitions, limits: See `help(patlang)`.

    >>> patlang.distribution("UD", "dyck", 4)
    {1: 1, 2: 6, 3: 6, 4: 1}
    """
    one_row_table = table(statistic, on, n=n, k=k, definitions=definitions, limits=limits)
    counts = one_row_table.rows[0].counts
    if counts is None:
        cause = f"the {one_row_table.title} is one number"
        raise PatlangError(cause, "use table, or give a statistic")
    return dict(counts)


# A formula of so many symbols is short enough, whatever its system of equations is.
_SYMBOLS_IN_A_LINE = 60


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
    """Return a `Table` of a statistic on a family, with a row for each size.

    Args:
        statistic: A statistic, or anything else that can stand in the `gf(...)` of a claim, such
            as "(UU, DU)", "classes(DUU)" or "count(UD = 3)". With None, the objects are counted.
        on: The family.
        n: The one size to tabulate.
        up_to: In place of `n`, the last of the sizes 0, 1, 2, ... to tabulate.
        k: The size of the alphabet, if the family needs one: a number, or "n".
        kind: What a row has. For "distribution" it has the number of objects with each value; for
            "popularity", the total of the statistic; for "avoidance", the number of objects where
            it is 0; for "classes", the number of different sets of places where a pattern occurs.
        exhaustive, jobs, scheduler: As for `check`.
        progress, definitions, limits: See `help(patlang)`.

    >>> patlang.table(None, "dyck", up_to=5).to_oeis()
    '1,1,2,5,14,42'
    >>> patlang.table("UD", "dyck", n=4, kind="popularity").rows[0].value
    35
    """
    options = Options(None, None, exhaustive, jobs, scheduler)
    measure = requested_measure(statistic, on, kind, definitions, limits)
    sizes = _sizes_to_tabulate(measure.family, n, up_to, k)
    with Workers(options) as workers:
        try:
            with errors_in_names_of(measure):
                return _as_table(measure, tabulate.table_rows(measure, sizes, workers))
        except LimitError as error:
            first_rows = tabulate.first_rows(measure, sizes, workers)
            if not first_rows:
                raise
            refusal = UnfinishedTableError(error.cause, error.fix, error.span)
            refusal.result = _as_table(measure, first_rows)
            raise refusal from None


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
    """Return the `GeneratingFunction` of a `table`, derived if possible and otherwise guessed.

    In it x marks n, y marks the size of the alphabet, and t, u, v and w mark the statistics.

    Args:
        statistic, on, kind: As for `table`.
        up_to: The largest size to guess from, if the function cannot be derived.
        k: A number or "n", to count only the objects with that size of alphabet.
        moments: Whether to add how the mean and the variance of the one statistic grow.
        proof: Whether to add a proof in words, as the function's `proof`.
        progress, definitions, limits: See `help(patlang)`.

    >>> catalan = patlang.generating_function(None, "dyck")
    >>> catalan.status, str(catalan.equation)
    ('proved', 'x*G**2 - G + 1')
    """
    from patlang.methods.series import generating

    measure = requested_measure(statistic, on, kind, definitions, limits)
    _require_series_options(measure, k, moments, proof)
    title = _title(measure)
    if k is not None:
        title += f" for k = {k}"
    with Workers(Options(up_to)) as workers, errors_in_names_of(measure):
        function = generating.generating_function(measure, title, workers, k)
    if function.reason:
        function = replace(function, reason=in_names_of(measure, function.reason))
    if k is None:
        function = _with_shorter_system(function, measure)
    if moments:
        function = generating.with_moments(function, measure, k)
    if proof:
        from patlang.api.proofs_and_certificates import series_proof

        function = replace(function, proof=series_proof(measure, function))
    return function


def _with_shorter_system(function: GeneratingFunction, measure: Measure) -> GeneratingFunction:
    """The function with its system of equations, if its formula is long and the system shorter."""
    from patlang.algebra.short_forms import symbol_count

    formula = function._short_form or function._short_equation
    if formula is None or function.status != "proved" or measure.kind == "popularity":
        return function
    if measure.family.of_words:
        # Their patterns have large counters on the paths, which take seconds to rewrite.
        return function
    length = symbol_count(formula)
    if length <= _SYMBOLS_IN_A_LINE:
        return function

    from patlang.algebra.equations.simplify import simplify
    from patlang.algebra.short_system import system_length
    from patlang.api.proofs_and_certificates import printed_system
    from patlang.methods.series.recurrent import system_at

    if len(simplify(system_at(measure, None)).equations) > _MOST_UNKNOWNS_TO_SHORTEN:
        return function
    system = printed_system(measure)
    return replace(function, _system=system) if system_length(system) < length else function


def require_size(family: Family, n: int, k: int | str | None) -> Size:
    """The size that the arguments n and k stand for. k must be given just if it is needed."""
    require_integer("n", n, 0)
    needs_k = family.has_k or (not family.of_words and family.speaks_of_k)
    if needs_k and k is None:
        raise PatlangError(f"{family} needs k, the size of the alphabet", "give it, as -k 3")
    if k is not None and not needs_k:
        raise PatlangError(f"{family} has no k to choose", "leave it out")
    alphabet_size = max(n, 1) if k == "n" else k
    require_integer("k", alphabet_size, 1)
    return Size(n, alphabet_size if isinstance(alphabet_size, int) else None)


def _sizes_to_tabulate(
    family: Family, n: int | None, up_to: int | None, k: int | str | None
) -> list[Size]:
    """The one size `n`, or all sizes `up_to` a bound. Exactly one of the two must be given."""
    if n is not None and up_to is None:
        return [require_size(family, n, k)]
    if n is not None or up_to is None:
        raise PatlangError("a table needs one size, or a bound", "give either -n N or --up-to N")
    require_integer("up_to", up_to, 0)
    family.limits.require("cells", CELLS_PER_SIZE * up_to, "the sizes asked for are too many")
    return [require_size(family, size, k) for size in range(up_to + 1)]


def _require_series_options(
    measure: Measure, k: int | str | None, moments: bool, proof: bool
) -> None:
    """Refuse the arguments of `generating_function` that do not go together."""
    if len(measure.statistics) > _MOST_MARKED_STATISTICS:
        cause = "a generating function takes at most four statistics"
        raise PatlangError(cause, "use table for more")
    if moments and (measure.kind != "distribution" or len(measure.statistics) != 1):
        cause = "moments are those of the distribution of one statistic"
        raise PatlangError(cause, "give one statistic alone, or leave out --moments")
    if proof and k is not None:
        raise PatlangError("a proof in words is written for all k together", "ask for it without k")
    if moments or k is not None:
        require_size(measure.family, 0, k)


def requested_measure(
    statistic: str | None, on: str, kind: str, definitions: Definitions, limits: Limits | None
) -> Measure:
    """What is to be counted, as these arguments of `table` describe it."""
    if kind not in _TABLE_KINDS:
        fix = f"use one of {', '.join(_TABLE_KINDS)}"
        raise PatlangError(f"{kind!r} is not a kind of table", fix)
    scope = scope_of(definitions, limits)
    family = family_named(on, scope)
    if statistic is None:
        measure = Measure("distribution", (), family)
    else:
        measure = _measure_from_text(require_text(statistic, "a statistic"), family, scope)
    # The kind may be named in the text, by the argument, or by both alike.
    if kind != "distribution":
        if measure.kind not in ("distribution", kind):
            raise PatlangError(f"{measure} and the {kind} do not go together", "choose one")
        measure = replace(measure, kind=kind)
    if measure.kind != "distribution" and len(measure.statistics) != 1:
        raise PatlangError(f"the {measure.kind} is that of one statistic", "give exactly one")
    return require_patterns(measure)


def _measure_from_text(text: str, family: Family, scope: Scope) -> Measure:
    """Read whatever can stand in the `gf(...)` of a claim."""
    count_tree = parse_count(text, scope.limits)
    if count_tree:
        return read_count(count_tree, SizedFamily(family), scope, ()).measure
    reader = StatisticReader(scope, family)
    trees = parse_statistics(text, scope.limits)
    if len(trees) > 1:
        return Measure("distribution", tuple(map(reader.read_standalone, trees)), family)
    kind, tree = named_measure(trees[0], scope)
    return Measure(kind, reader.read_joint(tree), family)


def _as_table(
    measure: Measure, counts_by_size: Mapping[Size, Mapping[tuple[int, ...], int]]
) -> Table:
    """The table that users are given for these counts."""
    rows = tuple(_table_row(measure, size, counts) for size, counts in counts_by_size.items())
    return Table(_title(measure), tuple(map(str, measure.statistics)), rows)


def _table_row(measure: Measure, size: Size, counts: Mapping[tuple[int, ...], int]) -> Row:
    """The row for one size, from the number of objects with each tuple of values."""
    if measure.kind != "distribution" or not measure.statistics:
        return Row(size.n, size.k, value=counts.get((), 0))
    # The value of a lone statistic is shown as a number, and not as a tuple of one.
    shown_counts: dict[StatisticValues, int] = {
        (values[0] if len(values) == 1 else values): count
        for values, count in sorted(counts.items())
        if count
    }
    return Row(size.n, size.k, counts=shown_counts)


def _title(measure: Measure) -> str:
    if not measure.statistics:
        return f"number of objects of {measure.family}"
    return f"{measure.kind} of {', '.join(map(str, measure.statistics))} on {measure.family}"
