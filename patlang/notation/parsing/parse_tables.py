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


def cached_parser(grammar: Path, starts: list[str]) -> lark.Lark:
    """`grammar` may import the .lark files beside it."""
    options: dict[str, Any] = {"parser": "lalr", "start": starts, "propagate_positions": True}
    sources = [path.read_text("utf-8") for path in sorted(grammar.parent.glob("*.lark"))]
    # The file begins with all that the tables were made from, so a stale one is never used.
    head = json.dumps([lark.__version__, options, sources]).encode() + b"\n"
    folder = _folder()
    if folder is None:
        return lark.Lark.open(str(grammar), **options)
    path = folder / f"{grammar.stem}.{crc32(head):08x}.json"
    # Reading and writing both use Lark's internals, which any release of it may change.
    with suppress(Exception), open(path, "rb") as file:
        if _trusted(folder.stat()) and _trusted(os.fstat(file.fileno())):
            made_from, check, tables = file.readline(), file.readline(), file.read()
            if made_from == head and int(check) == crc32(tables):
                return lark.Lark.load(json.loads(tables, object_hook=_restored))
    parser = lark.Lark.open(str(grammar), **options)
    with suppress(Exception):
        tables = _serialized(parser)
        _save(path, b"%s%d\n%s" % (head, crc32(tables), tables))
    return parser


def _serialized(parser: lark.Lark) -> bytes:
    from lark.grammar import Rule
    from lark.lexer import TerminalDef

    data, memo = parser.memo_serialize([TerminalDef, Rule])
    return json.dumps({"data": data, "memo": memo}, default=list).encode()


def _folder() -> Path | None:
    """patlang's folder in the user's cache, or None for a user without a home."""
    given = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    cache = Path(given or os.path.expanduser("~/.cache"))
    return cache / "patlang" if cache.is_absolute() else None


def _trusted(status: os.stat_result) -> bool:
    """Whether only this user, or whoever installed patlang, can have written it."""
    if os.name == "nt":
        return True
    return status.st_uid in (os.getuid(), os.stat(__file__).st_uid) and not status.st_mode & 0o022


def _save(path: Path, content: bytes) -> None:
    """Each process writes a file of its own and renames it, so none sees half of another's."""
    draft = path.with_suffix(f".{os.getpid()}.part")
    try:
        path.parent.mkdir(0o755, parents=True, exist_ok=True)
        if not _trusted(path.parent.stat()):
            return
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _restored(entries: dict[str, Any]) -> dict[Any, Any]:
    """JSON has made strings of the numbers of states, tokens and rules."""
    numbered = entries and next(iter(entries)).isdigit()
    return {int(key): value for key, value in entries.items()} if numbered else entries
