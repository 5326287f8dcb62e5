"""All that the checker takes on trust: two bijections from words to paths, and what they preserve.

A proof that uses any of it says so, in a line that starts with "assuming". The readings are derived
in docs/internals/faro.md.

A faro word w splits into blocks: its descents, called pairs, and the singletons between them.
Outside the peaks of f(w), the D and F steps are the first letters of the blocks, in order, and the
U and F steps are their last letters. Two of these are equal just if no peak lies between them. The
same holds of g(w) for a permutation, in which no two letters are equal and no peak is set aside.
"""

from ..syntax.statistics import parse_comparison, parse_statistic
from ..syntax.tokens import Names, parse_line
from .families import Family

SOURCES = {"f": "faro_words", "g": "faro_permutations"}

# The steps of f(w) outside its peaks: the low and the high letter of a pair, and a first letter.
_LOW = "U(?!D)"
_HIGH = "(?<!U)D"
_FIRST = "((?<!U)D|F)"
# What may lie between one first letter and the next.
_GAP = "(UD?)*?"

_IN_NO_FARO_WORD = dict.fromkeys(["211", "221", "231", "312", "321"], "0")
_IN_NO_PERMUTATION = dict.fromkeys(["11", "111", "112", "121", "122", "212"], "0")
_READINGS = {
    "f": {
        **_IN_NO_FARO_WORD,
        "n": "length - 2 UD",
        "length": "length - 2 UD",
        "k": "UD + 1",
        "21": _LOW,
        "11": "FF",
        "12": f"(?!FF){_FIRST}{_GAP}{_FIRST}",
        "111": "FFF",
        "112": f"FF(?!F){_GAP}{_FIRST}",
        "122": f"{_FIRST}{_GAP}(?<!F)FF",
        "123": f"{_FIRST}{_GAP}(?<!F)F(?!F){_GAP}{_FIRST}",
        "121": f"[UF]{_LOW}",
        "132": f"({_LOW}|F)(U?D)+?{_LOW}",
        "212": f"{_HIGH}{_FIRST}",
        "213": f"{_HIGH}(UD?)+?{_FIRST}",
    },
    "g": {
        **_IN_NO_FARO_WORD,
        **_IN_NO_PERMUTATION,
        "n": "length",
        "length": "length",
        # The k of a permutation is its length, but that of the empty one is 1.
        "k": "length + 1 - ^.",
        "21": "U",
        "12": "[DF]U*?[DF]",
        "132": "[UF]D*?U",
        "213": "DU*?[DF]",
        "123": "[DF]U*?FU*?[DF]",
    },
}


def faro_family(code: str) -> Family:
    """The source of f or of g, as the dispersed Dyck paths that stand for its words."""
    readings = {
        name: parse_line(text, parse_statistic, Names()) for name, text in _READINGS[code].items()
    }
    flat_only_on_axis = parse_line("@(>=1)F = 0", parse_comparison, Names())
    return Family(
        SOURCES[code],
        {"D": -1, "F": 0, "U": 1},
        floor=0,
        end=0,
        readings=readings,
        code=code,
        path_conditions=(flat_only_on_axis,),
    )


def bijection_assumption(code: str) -> str:
    return (
        f"{code} is a bijection from {SOURCES[code]} onto the dispersed Dyck paths"
        " (Theorem 2.7 of Baril, Burstein and Kirgizov)"
    )
