"""`survey`: all patterns up to a length on one family, with the work shared among processes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import TypeVar

from patlang.api.context import (
    Definitions,
    DefinitionSource,
    as_list,
    define,
    family_named,
    public,
    read_source,
    require_text,
    scope_of,
)
from patlang.api.discovering import require_few_words
from patlang.discovery.templates import word_terms
from patlang.methods.enumeration.options import Options, require_integer
from patlang.methods.enumeration.workers import Workers
from patlang.notation.document import definitions_in_text
from patlang.objects.families.family import Family
from patlang.objects.plugins import Definition, definitions_in
from patlang.objects.statistics.occurrences import OrderPatternCount
from patlang.output.family_words import family_definition, family_phrase
from patlang.output.results.survey import (
    Coincidence,
    PatternClass,
    SameCounts,
    Survey,
    SurveyInWords,
    Transport,
)
from patlang.output.results.verdict import Verdict
from patlang.output.typeset_maps import maps_latex
from patlang.support.limits import Limits
from patlang.support.meter import Progress, iterate_as_stage
from patlang.surveys import classes, mirror, transport
from patlang.surveys.same_counts import find_same_counts
from patlang.surveys.subject import Subject

Answer = TypeVar("Answer")


@public
def survey(
    on: str,
    length: int = 3,
    *,
    map: str | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
    definitions: Definitions = (),
    limits: Limits | None = None,
) -> Survey:
    """Return the `Survey` of all patterns up to a length on a family of paths or of words.

    It sorts the patterns into equidistributed classes, and gives the generating functions of each.
    A series that cannot be derived is marked as guessed or unknown, and costs no other result.

    Args:
        on: The family.
        length: The greatest number of steps, or of letters, in a pattern.
        map: The name of a map. The survey then says what it and its inverse turn each pattern into.
        jobs: The number of cores to work on.
        progress, definitions, limits: See `help(patlang)`.

    >>> [row.patterns for row in patlang.survey("dyck", 2).classes]
    [('U', 'D'), ('UU', 'DD', 'DU'), ('UD',)]
    """
    require_integer("length", length, 1)
    options = Options(jobs=jobs)
    definitions = as_list(definitions)
    scope = scope_of(definitions, limits)
    family = family_named(on, scope)
    subject = Subject(str(family), _portable_sources(definitions), scope.limits)
    patterns = _patterns_of(family, length)
    directions = []
    if map is not None:
        directions = transport.directions_of(subject, require_text(map, "a map").strip())

    # This goes first, so that the workers inherit the libraries that it loads.
    count = subject.series(None)
    with Workers(options) as workers:
        sorted_patterns = _sort_into_classes(subject, patterns, workers)
        pattern_classes = sorted_patterns.classes
        same_popularity = _coincidences(subject, pattern_classes, "popularity", workers)
        same_avoidance = _coincidences(subject, pattern_classes, "avoidance", workers)
        transports = _transports(subject, directions, length, workers)
    symmetry = mirror.mirror_symmetry(subject)
    if symmetry:
        pattern_classes = [_with_mirror_pairs(row, family) for row in pattern_classes]
    same_counts = tuple(find_same_counts(subject))
    return Survey(
        family=subject.on,
        length=length,
        count=count,
        same_counts=same_counts,
        mirror_symmetry=symmetry,
        classes=tuple(pattern_classes),
        absent=sorted_patterns.absent,
        same_popularity=same_popularity,
        same_avoidance=same_avoidance,
        transport=transports,
        _in_words=_in_words(subject, same_counts, directions),
        _of_words=family.of_words,
        _sizes=("x", "y") if family.has_k else ("x",),
        _literal_patterns=not all(
            isinstance(term, OrderPatternCount)
            for term in word_terms(family, 2)
            if str(term).isdigit()
        ),
        _definitions=_definitions_text(subject.sources),
    )


def _in_words(
    subject: Subject, same_counts: Sequence[SameCounts], directions: Sequence[transport.Direction]
) -> SurveyInWords:
    """The words in which a paper names the families and defines the map."""
    with_same_counts = []
    for match in same_counts:
        name, _, size = match.family.partition(" size ")
        objects = family_phrase(family_named(name, subject.scope), size or "n")
        with_same_counts.append(objects.latex())
    return SurveyInWords(
        family=family_phrase(subject.family).latex(),
        definition=family_definition(subject.family).latex(),
        same_counts=tuple(with_same_counts),
        map=maps_latex(directions[0].map) if directions else "",
        sources=tuple(family_phrase(direction.source).latex() for direction in directions),
    )


def _patterns_of(family: Family, length: int) -> list[str]:
    """The words of steps up to a length; on words, consecutive patterns of 2 letters or more."""
    require_few_words(family, length)
    spellings = [str(term) for term in word_terms(family, length)]
    if family.of_words:
        # On binary words, a single letter is spelt as a test.
        return [spelling for spelling in spellings if spelling.isdigit()]
    return spellings


def _run(workers: Workers, what: str, tasks: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """The answers of some tasks, in order. A slow one keeps no worker from the later ones."""
    return list(iterate_as_stage(what, workers.results(tasks, ahead=len(tasks)), len(tasks)))


def _sort_into_classes(
    subject: Subject, patterns: Sequence[str], workers: Workers
) -> classes.SortedPatterns:
    """All the patterns in classes, in the order of the patterns."""
    beginnings = {
        pattern: classes.early_distribution(subject, pattern)
        for pattern in iterate_as_stage("comparing patterns", patterns)
    }
    groups = classes.group_by(patterns, beginnings.get)
    tasks = [partial(classes.sort_patterns, subject, group) for group in groups]
    pattern_classes = []
    absent: dict[str, Verdict] = {}
    for sorted_group in _run(workers, "classes of patterns", tasks):
        pattern_classes += sorted_group.classes
        absent |= sorted_group.absent
    pattern_classes.sort(key=lambda row: patterns.index(row.patterns[0]))
    return classes.SortedPatterns(pattern_classes, absent)


def _coincidences(
    subject: Subject, pattern_classes: Sequence[PatternClass], kind: str, workers: Workers
) -> tuple[Coincidence, ...]:
    """The sets of classes that have the same "popularity" or "avoidance"."""
    tasks = [
        partial(classes.find_coincidences, subject, patterns, kind)
        for patterns in classes.candidates_to_coincide(pattern_classes, kind)
    ]
    answers = _run(workers, f"comparing the {kind}", tasks)
    return tuple(coincidence for answer in answers for coincidence in answer)


def _transports(
    subject: Subject, directions: Sequence[transport.Direction], length: int, workers: Workers
) -> tuple[Transport, ...]:
    """What becomes of each pattern, in each direction of the map."""
    tasks = []
    for direction in directions:
        longest = transport.longest_template_for(direction)
        find = partial(transport.find_transport, subject, direction.map_name, direction.on, longest)
        tasks += [partial(find, pattern) for pattern in _patterns_of(direction.source, length)]
    return tuple(_run(workers, "transporting patterns", tasks))


def _with_mirror_pairs(row: PatternClass, family: Family) -> PatternClass:
    """A class of a symmetric family, with the pairs in it that are mirror images of each other."""
    pairs = []
    for index, pattern in enumerate(row.patterns):
        image = mirror.mirror_pattern(pattern, family)
        if image in row.patterns[index + 1 :]:
            pairs.append((pattern, image))
    return replace(row, mirror_pairs=tuple(pairs))


def _portable_sources(definitions: Definitions) -> tuple[DefinitionSource, ...]:
    """The definitions as texts and functions, which can be sent to another process."""
    sources: list[DefinitionSource] = []
    for source in as_list(definitions):
        if isinstance(source, ModuleType):
            sources += definitions_in(source)
        elif isinstance(source, Definition):
            sources.append(source)
        else:
            text, _ = read_source(source)
            sources.append(define(text))
    return tuple(sources)


def _definitions_text(sources: Sequence[DefinitionSource]) -> tuple[str, ...]:
    """The user's definitions as statements of a .pat file. A Python function gets a comment."""
    statements = []
    for source in sources:
        if isinstance(source, Definition):
            statements.append(f"# {source.name} is a Python function: load it with --plugin.")
        else:
            text, _ = read_source(source)
            statements += definitions_in_text(text)
    return tuple(statements)
