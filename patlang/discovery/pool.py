"""The candidates with their values on the data. Those that the data cannot tell apart are one."""

from __future__ import annotations

import marshal
from collections.abc import Sequence
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from patlang.discovery.data import Data
from patlang.discovery.templates import Template, Templates, counts, usual_length, words
from patlang.objects.patterns.scan import Array
from patlang.objects.statistics.statistic import LENGTH, ONE, K, Linear, N
from patlang.objects.statistics.term import Term
from patlang.support.meter import Meter, tick

# Of several candidates with the same values, so many are kept.
_ALIKE = 4
_TRIAL = 128
# Most values take one byte, so a cell holds so many.
_VALUES_PER_CELL = 10


@dataclass(frozen=True)
class Pool:
    """Row i of `values` is that of each of `alike[i]`. The simplest rows come first."""

    values: Array
    costs: list[int]
    alike: list[list[Linear | Template]]
    size: int

    def candidate(self, row: int, choice: int) -> Linear:
        return _linear(self.alike[row][choice])


def pool(data: Data, own: Sequence[Linear], length: int | None, banned: Linear) -> Pool:
    """The user's `own` candidates; and, if there is a `length`, the templates up to it."""
    source, family = data.setting.family, data.setting.families[-1]
    steps, limits = family.steps, family.limits

    def linear(basic: Term) -> Linear:
        return Linear(((1, basic),), steps is None)

    plain = [(0, statistic) for statistic in own]
    if length is not None:
        sizes = [(3, N), (3, ONE), (6, LENGTH), *[(6, K)] * source.has_k]
        plain += [(cost, linear(basic)) for cost, basic in sizes]
        plain += [(3 * len(str(x)), linear(x)) for x in words(None, length * (steps is None))]
    rows: dict[bytes, Array] = {}
    # For each row, the simplest candidate with each set of ends.
    members: dict[bytes, dict[object, tuple[int, int, Linear | Template]]] = {}
    size = 0

    meter = Meter(limits, "cells", "the candidates are too many", _VALUES_PER_CELL)

    def add(cost: int, candidate: Linear | Template, values: Array, ends: object) -> None:
        nonlocal size
        size += 1
        meter.spend(len(data.rows))
        small = values.dtype == np.uint8 or 0 <= values.min() <= values.max() < 256
        values = values.astype(np.uint8) if small else values
        key = values.tobytes()
        if key not in rows:
            rows[key] = np.frombuffer(key, values.dtype)
        group = members.setdefault(key, {})
        if ends not in group or cost < group[ends][0]:
            group[ends] = cost, size, candidate

    for cost, statistic in plain:
        add(cost, statistic, data.column(statistic), statistic)
    if length is not None and steps is not None:
        paths = list(map(str, data.images()))
        if length > usual_length(steps):
            # About two in three occur in a few long paths, where they are much sooner counted.
            for count, _ in enumerate(Templates(paths[-_TRIAL:], steps).up_to(length)):
                tick()
                meter.expect((count * 3 // 2 - size) * len(data.rows))
        templates = Templates(paths, steps)
        for run, values in templates.end_runs():
            add(3 * len(str(run)), linear(run), values, run)
        for template, ends in templates.up_to(length):
            add(template.cost, template, counts(ends), _digest(ends))
    found, barred = [], data.column(banned)
    for key, group in members.items():
        kept = sorted(group.values())[: _ALIKE + 1]
        if rows[key][-1] == barred[-1] and (rows[key] == barred).all():
            kept = [entry for entry in kept if _linear(entry[2]).layers != banned.layers]
        if kept and np.count_nonzero(rows[key]):
            found.append((*kept[0][:2], rows[key], [own for _, _, own in kept[:_ALIKE]]))
    found.sort(key=lambda entry: entry[:2])
    values = np.array([row for _, _, row, _ in found]).reshape(len(found), len(data.rows))
    return Pool(values, [entry[0] for entry in found], [entry[3] for entry in found], size)


def _linear(own: Linear | Template) -> Linear:
    return own if isinstance(own, Linear) else Linear(((1, own.term),))


def _digest(ends: Array) -> int:
    # `hash` would fold the bits of a long integer, by the length of the machine's word.
    return crc32(marshal.dumps(ends.tolist(), 0) if ends.dtype == object else ends.data)
