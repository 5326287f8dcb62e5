"""The Catalan words, as the Dyck paths whose U steps start at the heights that are their letters.

Two letters a, b in a row are a factor U D^j U of the path, with b = a + 1 - j. So b > a, b = a or
b < a as j is 0, 1 or more. A factor that ends with D^j U has a U before it, as every path starts
with one. Like those of `faro.py`, these readings are printed under each proof that uses them.
"""

from ..syntax.statistics import parse_statistic
from ..syntax.tokens import Names, parse_line
from .families import Family

NAME = "catalan_words"
# No claim can apply this as a map, since it is no name.
_CODE = "Dyck-path"
ASSUMPTION = (
    f"the letters of a word w of {NAME} are the heights at which U starts in {_CODE}(w),"
    " and each Dyck path has one word"
)

_PATTERNS = {
    "12": "UU",
    "11": "UDU",
    "21": "DDU",
    "123": "UUU",
    "122": "UUDU",
    "121": "UUDDU",
    "231": "UUDDD+?U",
    "112": "UDUU",
    "111": "UDUDU",
    "221": "UDUDD+?U",
    "212": "UDDUU",
    "312": "DDDUU",
    "211": "DDUDU",
    "321": "DDUDD+?U",
    # A letter exceeds the one before it by at most 1.
    "132": "0",
    "213": "0",
}
# An order pattern may also be written with letters from 0.
_FROM_ZERO = str.maketrans("123", "012")


def catalan_family() -> Family:
    texts = {"n": "U", "length": "U", **_PATTERNS}
    texts |= {pattern.translate(_FROM_ZERO): text for pattern, text in _PATTERNS.items()}
    readings = {name: parse_line(text, parse_statistic, Names()) for name, text in texts.items()}
    return Family(NAME, {"D": -1, "U": 1}, floor=0, end=0, readings=readings, code=_CODE)
