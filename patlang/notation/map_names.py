"""The names of maps that have no definition of their own: inverses, `code` and `identity`."""

from __future__ import annotations

from enum import Enum

# These may follow the name of a map, to name its inverse.
_INVERSE_SUFFIXES = ("^-1", "^{-1}", "^(-1)")


class MapOfEachFamily(Enum):
    """A built-in map that is made anew for the family on which its name is read."""

    CODE = "code"
    IDENTITY = "identity"


def inverted_name(name: str) -> str | None:
    """The phi of a name such as phi^-1, or None for any other name."""
    for suffix in _INVERSE_SUFFIXES:
        if name.endswith(suffix):
            return name.removesuffix(suffix)
    return None
