"""Bytes to text, whatever editor saved them. All files are read here."""

from __future__ import annotations

import codecs
import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import BinaryIO

from patlang.support.errors import PatlangError
from patlang.support.meter import Stage

# Enough to hide the cost of each call to NumPy. Larger pieces are no faster.
READ_CHUNK_BYTES = 1 << 19

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are not UTF-8 come out of the decoder as surrogates, and are read as Windows-1252.
_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060, 0xAD])


def read_text(name: str) -> str:
    """The whole text of a file. The name `-` stands for standard input."""
    return "".join(read_text_chunks(name))


def read_text_chunks(name: str) -> Iterator[str]:
    """A file's text in pieces of bounded size, with \\n for every kind of line end."""
    try:
        with _open_binary(name) as stream:
            total = os.path.getsize(name) if os.path.isfile(name) else None
            with Stage(f"reading {shown_name(name)}", total) as stage:
                for chunk in _decode_chunks(stream, shown_name(name)):
                    yield chunk
                    stage.advance(len(chunk))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        if name == "-":
            closed = getattr(error, "errno", None) == errno.EBADF
            raise PatlangError(
                f"cannot read standard input: {'it is closed' if closed else cause}"
            ) from None
        raise PatlangError(f"cannot read {name}: {cause}", "check the file's name") from None


def _open_binary(name: str) -> AbstractContextManager[BinaryIO]:
    """The file, or standard input for `-`, which is left open afterwards."""
    if name != "-":
        return open(name, "rb")
    if sys.stdin is None:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF))
    return nullcontext(sys.stdin.buffer)


def shown_name(name: str) -> str:
    """What a message calls the file."""
    return "standard input" if name == "-" else name


def _decode_chunks(stream: BinaryIO, name: str) -> Iterator[str]:
    """The stream's text, piece by piece, without invisible characters. Refuses a binary file."""
    data = stream.read(READ_CHUNK_BYTES)
    encoding = _detect_encoding(data)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    byte_decoder = codecs.getincrementaldecoder(encoding)(errors)
    decoder = io.IncrementalNewlineDecoder(byte_decoder, translate=True)
    while True:
        text = decoder.decode(data, final=not data)
        if "\0" in text:
            raise PatlangError(f"{name} is not a text file", "save it as plain text, in UTF-8")
        yield text if text.isascii() else text.translate(_AS_WINDOWS_1252 | _INVISIBLE)
        if not data:
            return
        data = stream.read(READ_CHUNK_BYTES)


def _detect_encoding(head: bytes) -> str:
    """The encoding of a file that begins with these bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by its zero bytes, since the text is mostly ASCII.
    even, odd = head[0:400:2], head[1:400:2]
    if odd.count(0) > len(odd) // 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) // 2 else "utf-8"
