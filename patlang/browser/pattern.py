"""The answers for the view of one pattern.

`file` is always the user's .pat file, for its definitions. An empty `family` names none.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypedDict

import patlang
from patlang.api.compiling import Statistic, family_of_all_paths, looks_like_word
from patlang.api.context import family_named
from patlang.browser.files import scope_of_file
from patlang.browser.pictures import Figure, PictureFiles, figures_of, files_of
from patlang.browser.problems import PlacedProblem, collecting_faults, place_in
from patlang.notation.parsing.parse_statistics import parse_statistic
from patlang.notation.scope import Scope
from patlang.notation.terms.read_statistics import StatisticReader
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code, Kind
from patlang.objects.patterns.unit_steps import whole_steps
from patlang.objects.reading.spellings import Object, spell
from patlang.output.pictures.picture import Picture
from patlang.output.results.returned import panel_of
from patlang.output.typeset_claims import latex_claim
from patlang.support.digits import integer_text, rational_text
from patlang.support.errors import NotApplicableError, PatlangError

if TYPE_CHECKING:
    from patlang.browser.mathematics import Series, TableData

# A step that can have any length is offered for drawing in so many lengths.
_LENGTHS_OFFERED = 4
# Up to this size a table has a row for each size. Beyond it, it has the one size alone.
_LARGEST_TRIANGLE = 16
# A plot has at most so many bars.
_MOST_BARS = 2_000


class DrawingStep(TypedDict):
    """A step with which a path of the family can be drawn."""

    name: str
    rise: int
    width: int


class TermInWords(TypedDict):
    """A term of a statistic, typeset and in English."""

    latex: str
    words: str


class Marks(TypedDict):
    """All that is shown at each keystroke. What could not be read is None, with a problem."""

    # The statistic, and what each of its terms counts.
    latex: str | None
    terms: list[TermInWords]
    # The family's steps, or None for words; and whether it has k as a second size.
    steps: list[DrawingStep] | None
    needs_k: bool
    figure: Figure | None
    value: str | None
    # For each of "family", "pattern" and "object", the problems of that text.
    problems: dict[str, list[PlacedProblem]]


class Bar(TypedDict):
    """A value, the number of objects that have it, and its height as a share of the highest."""

    value: str
    count: str
    height: float


class Distribution(TypedDict):
    """A table, and the bars, mean and variance of its last row."""

    table: TableData
    bars: list[Bar]
    mean: str | None
    variance: str | None
    csv: str
    latex: str


class _MarkedObject(NamedTuple):
    """An object's picture, the statistic's value on it, and why it is outside its family."""

    picture: Picture
    value: int | None
    why_outside: str | None


class _AnyWord(Kind):
    """Words of any letters. The built-in family `words` can also list them, and so needs NumPy."""

    steps = None

    def why_not_member(self, candidate: Object, k: int | None) -> str | None:
        return None

    def size(self, member: Object) -> int:
        return len(member)

    @property
    def code(self) -> Code:
        raise NotApplicableError("these words have no code as paths")


def mark(file: str, family: str, pattern: str, item: str, k: int) -> Marks:
    """Read the three texts, and mark the pattern on the path or word `item`.

    An object outside the family is drawn all the same, since a path is outside it until its last
    step has been typed.
    """
    scope = scope_of_file(file)
    marks = Marks(
        latex=None, terms=[], steps=None, needs_k=False, figure=None, value=None, problems={}
    )
    setting = None
    with collecting_faults() as faults:
        setting = _family_of(family, item, scope)
    marks["problems"]["family"] = [place_in(family, fault) for fault in faults]
    if setting is None:
        return marks

    statistic = None
    with collecting_faults() as faults:
        if pattern.strip():
            statistic = _compile(pattern, family, item, scope)
            setting = statistic._family
            marks["latex"] = statistic.to_latex()
            marks["terms"] = _terms_in_words(statistic)
    marks["problems"]["pattern"] = [place_in(pattern, fault) for fault in faults]
    marks["steps"] = _drawing_steps(setting)
    marks["needs_k"] = bool(family.strip()) and _needs_k(setting)

    with collecting_faults() as faults:
        reading = _read_object(item, setting, statistic, k if marks["needs_k"] else None)
        # The value comes first: an object may be too large to draw, and have one all the same.
        if reading.value is not None:
            marks["value"] = integer_text(reading.value)
        (marks["figure"],) = figures_of(reading.picture)
        if reading.why_outside:
            raise PatlangError(f"this is not in {setting}: {reading.why_outside}")
    marks["problems"]["object"] = [place_in(item, fault) for fault in faults]
    return marks


def sketch(pattern: str, item: str) -> Marks | None:
    """The marks with no family and no definitions, or None if they cannot be had so.

    This is what the page shows while NumPy and FLINT, which the built-in names need, are on their
    way. It tells of no problem, since the family or the definitions may remove that.
    """
    scope = scope_of_file("")
    if looks_like_word(item):
        family = Family("any word", _AnyWord(), (), scope.limits)
    else:
        family = family_of_all_paths(scope)
    try:
        statistic = None
        if pattern.strip():
            tree = parse_statistic(pattern, scope.limits)
            statistic = Statistic(StatisticReader(scope, family).read_standalone(tree), family)
        reading = _read_object(item, family, statistic, None)
        return Marks(
            latex=statistic.to_latex() if statistic else None,
            terms=_terms_in_words(statistic) if statistic else [],
            steps=_drawing_steps(family),
            needs_k=False,
            figure=figures_of(reading.picture)[0],
            value=None if reading.value is None else integer_text(reading.value),
            problems={},
        )
    except (PatlangError, ModuleNotFoundError):
        return None


def picture(file: str, family: str, pattern: str, item: str, k: int) -> PictureFiles:
    """The picture that `mark` describes, as files."""
    scope = scope_of_file(file)
    statistic = _compile(pattern, family, item, scope) if pattern.strip() else None
    setting = statistic._family if statistic else _family_of(family, item, scope)
    alphabet_size = k if family.strip() and _needs_k(setting) else None
    return files_of(_read_object(item, setting, statistic, alphabet_size).picture)


def sample(file: str, family: str, n: int, k: int) -> str:
    """A uniform random object."""
    scope = scope_of_file(file)
    (member,) = patlang.sample(family, n, _k_for(family, k, scope), definitions=scope)
    return str(member)


def automaton(file: str, family: str, pattern: str, item: str) -> str:
    """The counting automaton, in the language of Graphviz."""
    return _compile(pattern, family, item, scope_of_file(file)).to_dot()


def distribution(file: str, family: str, pattern: str, n: int, k: int) -> Distribution:
    """The distribution of a pattern at the size n, and at the smaller sizes if n is small."""
    from patlang.browser.mathematics import table_data

    scope = scope_of_file(file)
    is_triangle = n <= _LARGEST_TRIANGLE
    table = patlang.table(
        pattern,
        family,
        n=None if is_triangle else n,
        up_to=n if is_triangle else None,
        k=_k_for(family, k, scope),
        definitions=scope,
    )
    row = table.rows[-1]
    counts = table._counts_of_one_statistic(row)
    return Distribution(
        table=table_data(table._grid(moments=False)),
        bars=_bars(counts),
        mean=None if row.mean is None else rational_text(row.mean),
        variance=None if row.variance is None else rational_text(row.variance),
        csv=table.to_csv(),
        latex=table.to_latex(),
    )


def series(file: str, family: str, pattern: str) -> Series:
    from patlang.browser.mathematics import series_data

    function = patlang.generating_function(pattern, family, definitions=scope_of_file(file))
    return series_data(function)


def _family_of(family: str, item: str, scope: Scope) -> Family:
    """The family that is named; or else all words or all paths, as the object is one or other."""
    if family.strip():
        return family_named(family, scope)
    return family_named("words", scope) if looks_like_word(item) else family_of_all_paths(scope)


def _compile(pattern: str, family: str, item: str, scope: Scope) -> Statistic:
    on = family if family.strip() else None
    return patlang.compile(pattern, on, definitions=scope)._meaning_for(item)


def _terms_in_words(statistic: Statistic) -> list[TermInWords]:
    return [
        TermInWords(latex=latex_claim(str(term), breaks=False), words=term.in_words())
        for _, term in statistic._linear.flat
    ]


def _read_object(
    item: str, family: Family, statistic: Statistic | None, k: int | None
) -> _MarkedObject:
    member = family.base.read(item if item.strip() else "ε", k, family.limits, None)
    why_outside = family.why_not_member(member, k)
    if statistic is None:
        return _MarkedObject(Picture((panel_of(member, family),)), None, why_outside)
    terms = [term for _, term in statistic._linear.flat]
    marked_picture = Picture((panel_of(member, family, terms),))
    value = None if why_outside else statistic(spell(member), k)
    return _MarkedObject(marked_picture, value, why_outside)


def _needs_k(family: Family) -> bool:
    return family.has_k or (not family.of_words and family.speaks_of_k)


def _k_for(family: str, k: int, scope: Scope) -> int | None:
    return k if _needs_k(family_named(family, scope)) else None


def _drawing_steps(family: Family) -> list[DrawingStep] | None:
    """The steps that a path of the family can be drawn with."""
    if family.steps is None:
        return None
    steps = []
    for step in family.steps:
        if step.is_tail:
            continue
        for tails in range(_LENGTHS_OFFERED if step.is_long else 1):
            (whole,) = whole_steps(step.name + step.tail * tails, family.steps)
            steps.append(DrawingStep(name=whole.name, rise=whole.rise, width=whole.width))
    return steps


def _bars(counts: dict[int, int]) -> list[Bar]:
    """A bar for each value from the least to the greatest; none, if those are too many."""
    if not counts or max(counts) - min(counts) >= _MOST_BARS:
        return []
    highest = max(counts.values())
    bars = []
    for value in range(min(counts), max(counts) + 1):
        count = counts.get(value, 0)
        bars.append(
            Bar(value=integer_text(value), count=integer_text(count), height=count / highest)
        )
    return bars
