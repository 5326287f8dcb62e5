"""Lark's parsers, with their tables kept on disk: to build them takes longer than most commands.

They are kept as JSON, since Lark's own cache is a pickle in the shared temporary folder.
Nothing depends on the file: if it cannot be read, trusted or written, the tables are built.
It is in the user's cache, since a file in the package would outlast `pip uninstall`.
"""

from __future__ import annotations

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any
from zlib import crc32

import lark

_WRITABLE_BY_OTHERS = 0o022


def cached_parser(grammar: Path, starts: list[str]) -> lark.Lark:
    """The parser of a grammar, from the cache if it is there, and else built and saved.

    The file has a header line, a line with a checksum, and the tables.
    `grammar` may import the .lark files beside it.
    """
    options: dict[str, Any] = {"parser": "lalr", "start": starts, "propagate_positions": True}
    sources = [path.read_text("utf-8") for path in sorted(grammar.parent.glob("*.lark"))]
    # The file begins with all that the tables were made from, so a stale one is never used.
    header = json.dumps([lark.__version__, options, sources]).encode() + b"\n"
    folder = _cache_folder()
    if folder is None:
        return lark.Lark.open(str(grammar), **options)
    path = folder / f"{grammar.stem}.{crc32(header):08x}.json"
    # Reading and writing both use Lark's internals, which any release of it may change.
    with suppress(Exception), open(path, "rb") as file:
        if _is_trusted(folder.stat()) and _is_trusted(os.fstat(file.fileno())):
            made_from = file.readline()
            checksum = file.readline()
            tables = file.read()
            if made_from == header and int(checksum) == crc32(tables):
                return lark.Lark.load(json.loads(tables, object_hook=_restore_integer_keys))
    parser = lark.Lark.open(str(grammar), **options)
    with suppress(Exception):
        tables = _serialize(parser)
        _save(path, b"%s%d\n%s" % (header, crc32(tables), tables))
    return parser


def _serialize(parser: lark.Lark) -> bytes:
    """The tables of a parser, as JSON."""
    from lark.grammar import Rule
    from lark.lexer import TerminalDef

    data, memo = parser.memo_serialize([TerminalDef, Rule])
    return json.dumps({"data": data, "memo": memo}, default=list).encode()


def _cache_folder() -> Path | None:
    """patlang's folder in the user's cache, or None for a user without a home."""
    configured = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    cache = Path(configured or os.path.expanduser("~/.cache"))
    return cache / "patlang" if cache.is_absolute() else None


def _is_trusted(status: os.stat_result) -> bool:
    """Whether only this user, or whoever installed patlang, can have written it."""
    if os.name == "nt":
        return True
    return (
        status.st_uid in (os.getuid(), os.stat(__file__).st_uid)
        and not status.st_mode & _WRITABLE_BY_OTHERS
    )


def _save(path: Path, content: bytes) -> None:
    """Write the file whole or not at all.

    Each process writes a file of its own and renames it, so none sees half of another's.
    """
    draft = path.with_suffix(f".{os.getpid()}.part")
    try:
        path.parent.mkdir(0o755, parents=True, exist_ok=True)
        if not _is_trusted(path.parent.stat()):
            return
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _restore_integer_keys(table: dict[str, Any]) -> dict[Any, Any]:
    """The table with the numbers of states, tokens and rules, which JSON made strings, as keys."""
    if table and next(iter(table)).isdigit():
        return {int(number): content for number, content in table.items()}
    return table
