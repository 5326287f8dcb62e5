"""Families of objects, and which objects belong to them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from patlang.automata.alphabet import RELATIONS, Step
from patlang.errors import PatlangError, Span
from patlang.limits import Limits
from patlang.model.counting import Plan, plan
from patlang.model.extension import PythonFamily
from patlang.model.objects import Object, read_path, read_word, spell
from patlang.model.paths import Paths
from patlang.model.statistic import ONE, K, Terms, collected

if TYPE_CHECKING:
    from patlang.automata.scan import Array
    from patlang.model.batch import Batch


@dataclass(frozen=True)
class Condition:
    """The statistic `terms` stands in `relation` to 0. `breach` says what an outsider does."""

    terms: Terms
    relation: str
    breach: str = field(default="", compare=False)


@dataclass(frozen=True)
class Family:
    name: str
    base: Paths | PythonFamily
    conditions: tuple[Condition, ...]
    limits: Limits

    def __str__(self) -> str:
        return self.name

    @property
    def steps(self) -> tuple[Step, ...] | None:
        """None if the objects are words."""
        return self.base.steps

    @property
    def has_k(self) -> bool:
        """Whether k is a second size, beside n."""
        return isinstance(self.base, PythonFamily) and self.base.takes_k

    @property
    def knows_k(self) -> bool:
        return self.has_k or self.alphabet(0, None) is not None

    @property
    def speaks_of_k(self) -> bool:
        return any(basic == K for condition in self.conditions for _, basic in condition.terms)

    def alphabet(self, n: int, k: int | None) -> int | None:
        """The value of k on the objects of a size: for permutations it follows from n."""
        if isinstance(self.base, PythonFamily) and self.base.alphabet:
            return self.base.alphabet(n)
        return k

    def restricted(self, *conditions: Condition) -> Family:
        return replace(self, conditions=self.conditions + conditions)

    def at(self, k: int | None) -> Family:
        """A family of paths whose conditions speak of another family's k, at one value of it."""
        if k is None or self.steps is None:
            return self
        return replace(
            self,
            conditions=tuple(
                replace(c, terms=collected((a * k, ONE) if b == K else (a, b) for a, b in c.terms))
                for c in self.conditions
            ),
        )

    def restricts(self, other: Family) -> bool:
        """Whether this family is, by its definition, a part of `other`."""
        mine, theirs = self.base, other.base
        if isinstance(mine, PythonFamily) and isinstance(theirs, PythonFamily):
            same = mine is theirs or theirs.name in mine.within
        else:
            same = mine == theirs
        return same and set(other.conditions) <= set(self.conditions)

    def plan(self, terms: Terms) -> Plan:
        return plan(terms, self.steps, self.limits)

    def size(self, item: Object) -> int:
        if isinstance(self.base, Paths):
            return self.base.size(str(item))
        try:
            return self.base.size(item)
        except Exception as error:
            raise self.base.failure(error, item, None) from error

    def read(self, given: object, k: int | None = None, place: Span | None = None) -> Object:
        """An object as the user gave it. It must belong to the family."""
        if self.steps is None:
            item: Object = read_word(given, k, place)
        else:
            item = read_path(given, self.steps, self.limits, place)
        if defect := self.defect(item, k):
            raise self.outsider(spell(item, short=True), defect, place)
        return item

    def outsider(self, shown: str, defect: str, place: Span | None) -> PatlangError:
        cause = f"{place.place if place else ''}{shown} is not in {self}: {defect}"
        return PatlangError(cause, "correct it, or choose a family that has it")

    def defect(self, item: Object, k: int | None) -> str | None:
        """Why an object is not in the family, or None if it is."""
        if isinstance(self.base, Paths):
            assert isinstance(item, str)
            if foreign := item.translate({ord(step.name): None for step in self.base.steps}):
                return f"it has the step {foreign[0]}"
            defect = self.base.defect(item)
        else:
            defect = self._unlisted(self.base, item, k)
        if defect or not self.conditions:
            return defect
        n = self.size(item)
        for condition in self.conditions:
            value = self.plan(condition.terms).one(item, n, self.alphabet(n, k))
            if not RELATIONS[condition.relation](value, 0):
                return condition.breach
        return None

    def members(self, batch: Batch) -> Array:
        """Which objects of a batch belong to the family. Their steps are the family's."""
        import numpy as np

        from patlang.automata.scan import heights

        base = self.base
        if not isinstance(base, Paths):
            inside = np.array([not self._unlisted(base, x, batch.k) for x in batch.objects()], bool)
        elif (base.floor, base.end) == (None, None):
            inside = np.ones(len(batch), bool)
        else:
            inside, height = np.ones(len(batch), bool), heights(base.steps, batch.data)
            if base.floor is not None:
                inside &= height.min(axis=0, initial=0) >= base.floor
            if base.end is not None:
                inside &= height[-1] == base.end if len(height) else base.end == 0
        if self.conditions and len(left := np.flatnonzero(inside)):
            sizes = self.sizes(batch.select(left))
            for n in np.unique(sizes).tolist():
                group = left[sizes == n]
                own = replace(batch.select(group), n=n, k=self.alphabet(n, batch.k))
                inside[group] = self.meets(self.conditions, own)
        return inside

    def sizes(self, batch: Batch) -> Array:
        import numpy as np

        if isinstance(self.base, Paths):
            return np.array(self.base.sizes).take(batch.data).sum(axis=0)  # type: ignore[no-any-return]
        return np.array([self.size(item) for item in batch.objects()])

    def meets(self, conditions: tuple[Condition, ...], batch: Batch) -> Array:
        import numpy as np

        met = np.ones(len(batch), bool)
        for condition in conditions:
            # Each condition is tried only on what the earlier ones left.
            left = np.flatnonzero(met)
            if len(left):
                rest = batch if len(left) == len(batch) else batch.select(left)
                met[left] = RELATIONS[condition.relation](self.plan(condition.terms).many(rest), 0)
        return met

    def _unlisted(self, base: PythonFamily, item: Object, k: int | None) -> str | None:
        if k is None and not isinstance(item, str):
            k = max(item, default=1)
        if base.contains:
            answer = base.contains.call(item, k)
            return answer if isinstance(answer, str) else None if answer else "its test fails"
        return None if item in base.listed(self.size(item), k) else "the family does not list it"
