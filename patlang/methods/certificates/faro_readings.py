"""Each statistic of a faro word, as counts of patterns on its path.

They are the rows of the table in docs/internals/faro.md, spelt as the format prescribes.
"""

# The name of the bijection from each family onto the dispersed Dyck paths.
CODES = {"faro_words": "f", "faro_permutations": "g"}

# Outside the peaks of f(w): the two steps of a pair, and the step for the first letter of a block.
_PAIR_UP = "U(?!D)"
_PAIR_DOWN = "(?<!U)D"
_BLOCK = "((?<!U)D|F)"
_NEXT_BLOCK = f"(UD?)*?{_BLOCK}"

_ABSENT = dict.fromkeys(["211", "221", "231", "312", "321"], "0")
_WITH_EQUAL_LETTERS = dict.fromkeys(["11", "111", "112", "121", "122", "212"], "0")

READINGS = {
    "f": _ABSENT
    | {
        "n": "length - 2 UD",
        "length": "length - 2 UD",
        "k": "UD + 1",
        "21": _PAIR_UP,
        "11": "FF",
        "12": f"(?!FF){_BLOCK}{_NEXT_BLOCK}",
        "111": "FFF",
        "112": f"FF(?!F){_NEXT_BLOCK}",
        "122": f"{_BLOCK}(UD?)*?(?<!F)FF",
        "123": f"{_BLOCK}(UD?)*?(?<!F)F(?!F){_NEXT_BLOCK}",
        "121": f"[UF]{_PAIR_UP}",
        "132": f"({_PAIR_UP}|F)(U?D)+?{_PAIR_UP}",
        "212": f"{_PAIR_DOWN}{_BLOCK}",
        "213": f"{_PAIR_DOWN}(UD?)+?{_BLOCK}",
    },
    "g": _ABSENT
    | _WITH_EQUAL_LETTERS
    | {
        "n": "length",
        "length": "length",
        "k": "length + 1 - ^.",
        "21": "U",
        "12": "[DF]U*?[DF]",
        "132": "[UF]D*?U",
        "213": "DU*?[DF]",
        "123": "[DF]U*?FU*?[DF]",
    },
}
