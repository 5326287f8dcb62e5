"""The built-in map `code`, from a family of words to the paths that stand for them."""

from __future__ import annotations

from dataclasses import dataclass

from patlang.objects.families.coding import CodedFamily, coded_family
from patlang.objects.families.family import Family
from patlang.objects.families.kind import Code
from patlang.objects.maps.map import Map, RewritingSystem
from patlang.objects.plugins import Definition
from patlang.objects.reading.spellings import Object, spell
from patlang.support.errors import NotApplicableError, PatlangError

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
        # The target may have more paths than the code, and the code more words than the source.
        cause = f"{spell(image, short=True)} is not the path of a word of {self.source}"
        fix = f"give a path that {self.name} reaches"
        if _paths_of(self.source, self._code).why_not_member(image, k) is not None:
            raise PatlangError(cause, fix)
        word, word_k = self._code.decode(str(image))
        if reason := self.source.why_not_member(word, word_k):
            raise PatlangError(f"{cause}: it stands for {spell(word, True)}, and {reason}", fix)
        return word, word_k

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
    return CodeMap(NAME, family, _paths_of(family, code), Definition(NAME, code.encode))


def _paths_of(family: Family, code: Code) -> Family:
    """The paths of a family's code, as a family of their own."""
    name = f"the paths that code {family}"
    return code.image or Family(name, code.paths, code.conditions, family.limits)
