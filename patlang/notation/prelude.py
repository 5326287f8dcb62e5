"""The scope of the built-in names."""

from __future__ import annotations

from functools import lru_cache, partial
from pathlib import Path

from patlang.notation.document import read_document
from patlang.notation.map_names import MapOfEachFamily
from patlang.notation.scope import FAMILY, MAP, Lazy, Scope
from patlang.objects.builtin import faro, poset, ternary, words
from patlang.objects.families.alphabets import BINARY
from patlang.objects.families.compositions import Compositions
from patlang.objects.families.family import Family
from patlang.objects.families.growing_words import (
    AscentSequences,
    InversionSequences,
    SetPartitions,
)
from patlang.objects.plugins import definitions_in
from patlang.support.limits import Limits


def library_text(name: str) -> tuple[str, str]:
    """The text of a .pat file of the package, and its name."""
    return Path(__file__).with_name(name).read_text("utf-8"), name


@lru_cache(maxsize=8)
def prelude(limits: Limits) -> Scope:
    """The scope of the built-in names: those of `prelude.pat`, and those written in Python."""
    root = Scope(limits)
    dispersed = Family("dispersed", faro.MOTZKIN, faro.DISPERSED, limits)
    root.define(FAMILY, "dispersed", Lazy("dispersed", None, lambda: dispersed))
    kinds = {
        "binary_words": BINARY,
        "compositions": Compositions(),
        "set_partitions": SetPartitions(limits),
        "inversion_sequences": InversionSequences(limits),
        "ascent_sequences": AscentSequences(limits),
    }
    for name, kind in kinds.items():
        root.define(FAMILY, name, Lazy(name, None, partial(Family, name, kind, (), limits)))
    functions = [
        function for module in (faro, words, poset, ternary) for function in definitions_in(module)
    ]
    scope = read_document([library_text("prelude.pat")], functions, root).scope
    for built_in_map in MapOfEachFamily:
        scope.define(MAP, built_in_map.value, built_in_map)
    scope.built_in = True
    return scope
