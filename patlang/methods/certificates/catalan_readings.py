"""Each statistic of a Catalan word, as counts of patterns on its Dyck path."""

NAME = "catalan_words"

# Between the steps U of the letters a and b there are a + 1 - b steps D.
_FROM_ONE = {
    "11": "UDU",
    "12": "UU",
    "21": "DDU",
    "111": "UDUDU",
    "112": "UDUU",
    "121": "UUDDU",
    "122": "UUDU",
    "123": "UUU",
    "132": "0",
    "211": "DDUDU",
    "212": "UDDUU",
    "213": "0",
    "221": "UDUDD+?U",
    "231": "UUDDD+?U",
    "312": "DDDUU",
    "321": "DDUDD+?U",
}
_FROM_ZERO = {
    "".join(str(int(letter) - 1) for letter in pattern): text for pattern, text in _FROM_ONE.items()
}
READINGS = {"n": "[U]", "length": "[U]"} | _FROM_ONE | _FROM_ZERO
