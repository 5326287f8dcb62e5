"""The JSON of a proof, as named fields of the right types. Nothing here is believed yet."""

from typing import NamedTuple

from .rejection import RejectedError, require

VERSION = 1


class Move(NamedTuple):
    """What a letter does in a state of a counter."""

    target: int
    weight: int


class CounterTable(NamedTuple):
    """A finite counter that starts in state 0. `moves` is indexed by state and then by letter."""

    moves: list[list[Move]]
    finals: list[int]


class ListedCase(NamedTuple):
    """A part of a grammar, with a reader's states before and after it, both still as JSON."""

    part: int
    before: object
    after: object


class LayerTable(NamedTuple):
    """The cases into which a reader splits the parts of a grammar."""

    margin: int
    cases: list[ListedCase]


class Tables:
    """The tables of one proof, which are handed out in order."""

    def __init__(self, tables: list[object]) -> None:
        self._remaining = tables[::-1]

    def counter(self) -> CounterTable:
        """The next table, which must be a counter."""
        moves, finals = self.take("moves", "finals")
        rows = [[_as_move(move) for move in as_list(row)] for row in as_list(moves)]
        return CounterTable(rows, as_integers(finals))

    def layer(self) -> LayerTable:
        """The next table, which must be a layer."""
        margin, cases = self.take("margin", "cases")
        return LayerTable(as_integer(margin), [_as_case(case) for case in as_list(cases)])

    def values(self, lemma: str) -> list[int | None]:
        """The next table, which must have the values for this lemma."""
        shows, values = self.take("shows", "values")
        require(shows == lemma, f"what follows is no proof of: {lemma}")
        return [None if value is None else as_integer(value) for value in as_list(values)]

    def require_all_used(self) -> None:
        require(not self._remaining, "a table is left over")

    def take(self, *keys: str) -> list[object]:
        """The values of the next table, which must have just these keys."""
        if not self._remaining:
            raise RejectedError(f"a table of {keys[-1]} is missing")
        return as_fields(self._remaining.pop(), *keys)


class ProofText(NamedTuple):
    """One entry of a certificate's list of proofs."""

    claim: str
    definitions: list[str]
    # The conditions of the claim that the proof needs.
    using: list[str]
    tables: Tables


def as_proof(value: object) -> ProofText:
    claim, definitions, using, tables = as_fields(value, "claim", "definitions", "using", "tables")
    return ProofText(
        as_text(claim),
        [as_text(definition) for definition in as_list(definitions)],
        [as_text(condition) for condition in as_list(using)],
        Tables(as_list(tables)),
    )


def as_fields(value: object, *keys: str) -> list[object]:
    """The values of an object that has just these keys."""
    if not isinstance(value, dict) or set(value) != set(keys):
        raise RejectedError(f"it is damaged: an object with {', '.join(keys)} was expected")
    return [value[key] for key in keys]


def as_list(value: object, length: int | None = None) -> list[object]:
    if not isinstance(value, list) or length not in (None, len(value)):
        expected = "a list" if length is None else f"a list of {length}"
        raise RejectedError(f"it is damaged: {expected} was expected")
    return value


def as_text(value: object) -> str:
    if not isinstance(value, str):
        raise RejectedError("it is damaged: a text was expected")
    return value


def as_integer(value: object) -> int:
    # To Python, true and false are integers too.
    if not isinstance(value, int) or isinstance(value, bool):
        raise RejectedError("it is damaged: an integer was expected")
    return value


def as_integers(value: object, length: int | None = None) -> list[int]:
    return [as_integer(item) for item in as_list(value, length)]


def _as_move(value: object) -> Move:
    return Move(*as_integers(value, 2))


def _as_case(value: object) -> ListedCase:
    part, before, after = as_list(value, 3)
    return ListedCase(as_integer(part), before, after)
