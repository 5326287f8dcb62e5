"""The ways in which editors save a text. Each is a function from the text to its bytes."""

import codecs

SAVED = {
    "a byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: text.replace("\n", "  \n\n").encode(),
    "comments": lambda text: text.replace("\n", " # é\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}
