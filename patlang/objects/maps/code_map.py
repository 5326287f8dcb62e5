"""The built-in map `code`, from a family of words to the paths that stand for them."""

from __future__ import annotations

from dataclasses import dataclass

from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code
from patlang.objects.maps.map import Map, RewritingSystem
from patlang.objects.plugins import Definition
from patlang.objects.reading.spellings import Object
from patlang.support.errors import NotApplicableError

NAME = "code"


@dataclass(frozen=True, eq=False)
class CodeMap(Map):
    """The bijection by which its source, a family of words, is seen as paths."""

    encoder: Definition

    @property
    def _code(self) -> Code:
        return coded_family(self.source).code

    def image(self, argument: Object, k: int | None) -> Object:
        return str(self.encoder.call(argument, k))

    def preimage(self, image: Object, k: int | None) -> tuple[Object, int | None]:
        return self._code.decode(str(image))

    def rewriting_system(self) -> RewritingSystem:
        raise NotApplicableError(f"{self.name} is a map on words, and has no rules")

    def encodes(self, view: CodedFamily) -> bool:
        return view.code == self._code


def code_map(family: Family) -> CodeMap:
    """The map `code` on a family. It raises `NotApplicableError` if the family has none."""
    if not family.of_words:
        raise NotApplicableError("its objects are paths already")
    code = coded_family(family).code
    if code.encode is None:
        raise NotApplicableError("its words have no map to paths")
    target = code.image or Family(
        f"the paths that code {family}", code.paths, code.conditions, family.limits
    )
    return CodeMap(NAME, family, target, Definition(NAME, code.encode))
