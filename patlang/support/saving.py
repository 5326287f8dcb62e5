"""Writing a result to a file, without ever destroying one of the user's.

An `OutputFile` is made before the work, so that a bad name costs no time. A regular file is written
under another name and then renamed, so it is there whole or not at all.
"""

from __future__ import annotations

import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from patlang.support.errors import PatlangError

# This much of an existing file is read to tell its kind.
_HEAD_BYTES = 1 << 20
# The most symbolic links that are followed, as on Linux.
_MOST_LINKS = 40
_ANOTHER_NAME = "choose another name"


class FileKind(NamedTuple):
    """What patlang writes. The kind of a file is told by its content, and never by its name."""

    name: str
    # A regular expression for the start of the content.
    beginning: bytes
    # One for content that may as well be the user's data. It is only ever replaced by itself.
    doubtful: bytes | None = None


CERTIFICATE = FileKind("certificate", rb'\s*\{\s*(?:"version":\s*\d+,\s*"proofs":|\}\s*\Z)')

# An image that Matplotlib has not signed is more likely a photograph, a figure or a paper.
PLOT = FileKind(
    "plot",
    rb"\x89PNG(?s:.*)Software\x00Matplotlib"
    rb"|%PDF-(?s:.*)/Creator \(Matplotlib"
    rb"|<\?xml(?s:.*)<dc:title>Matplotlib",
)

# Likewise, a drawing must start as patlang's own do.
_SVG = rb'<svg xmlns="[^>]*" font-size="16" stroke-linecap="round" stroke-linejoin="round"'
_TIKZ = rb"\\begin\{tikzpicture\}(?s:.*)\\definecolor\{patlang0\}(?s:.*)\\end\{tikzpicture\}\s*\Z"

# A panel of text has an outline, a line of steps or letters, and lines of marks.
_NUMBERS = rb"-?\d+(?: -?\d+)*"
_WORD = rb"(?:" + _NUMBERS + rb"|\xce\xb5)"
_OUTLINE = rb"(?:[ ./\\_|#]*[./\\_|#]\n)++"
_LETTERS = rb"(?:" + _WORD + rb"|[A-Z][\w ]*)"
_MARKS = rb"(?: *[\[#][ \[\]=.#]*  \S.*\n)"
# An image stands beside its object, or else below it.
_BESIDE = rb" +--.*--> .*\n"
_BELOW = rb"\n--.*-->\n"
_PANEL_END = rb"(?:" + _BESIDE + rb"|\n" + _MARKS + rb"*+(?:\Z|" + _BELOW + rb"))"
# A word may have no outline, and then something else must show that it is a picture.
_LONE_WORD = _NUMBERS + rb"\n\Z"
_TEXT = rb"(?!" + _LONE_WORD + rb")(?:" + _OUTLINE + _LETTERS + rb"|" + _WORD + rb")" + _PANEL_END
PICTURE = FileKind("picture", b"|".join([_SVG, _TIKZ, _TEXT]), _LONE_WORD)


class UnsavedError(PatlangError):
    """The work was done, but its file could not be written. `result` is what it came to."""

    result: Any


class OutputFile:
    """A file that a result can be written to. Making one tests that, and changes nothing.

    It is new, empty or of the same kind, and is none of the `inputs` under any of its names.
    Or it is a device, a pipe or an open descriptor, which is written to and never replaced.
    """

    def __init__(self, name: str, kind: FileKind, inputs: Iterable[str] = ()) -> None:
        self.name = name
        self._kind = kind
        self._inputs = tuple(inputs)
        with self._explaining_os_errors():
            existing = self._require_safe_to_write()
            if not self._is_stream(existing):
                with _draft_beside(os.path.realpath(name), existing):
                    pass

    def save(self, content: str | bytes) -> None:
        """Write the content, which if it is text ends with one newline."""
        if isinstance(content, str):
            content = (content.removesuffix("\n") + "\n").encode()
        with self._explaining_os_errors():
            # The work may have taken hours, so the name is tested again.
            existing = self._require_safe_to_write(content)
            if self._is_stream(existing):
                _write_to_stream(self.name, content)
            else:
                _replace_atomically(os.path.realpath(self.name), existing, content)

    def _is_stream(self, existing: os.stat_result | None) -> bool:
        """Whether the name is that of a device, a pipe or an open descriptor."""
        if existing is None:
            return False
        return not stat.S_ISREG(existing.st_mode) or _descriptor_named(self.name) is not None

    def _require_safe_to_write(self, new_content: bytes | None = None) -> os.stat_result | None:
        """Refuse a file that must be left alone. Returns its status, or None if it is new."""
        if not os.path.basename(self.name):
            raise self._refusal("it is not the name of a file", _ANOTHER_NAME)
        try:
            existing = os.stat(self.name)
        except FileNotFoundError:
            # The system does not cancel a missing folder against `..`, but `realpath` does.
            os.stat(os.path.dirname(self.name) or os.curdir)
            if os.path.lexists(os.path.realpath(self.name)):
                raise
            return None
        mode = existing.st_mode
        if stat.S_ISREG(mode):
            self._require_no_input(existing)
        descriptor = _descriptor_named(self.name)
        if descriptor is not None:
            _require_writable(descriptor)
            return existing
        if stat.S_ISDIR(mode):
            raise self._refusal("it is a folder", "give the name of a file in it")
        if not (stat.S_ISREG(mode) or stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)):
            raise self._refusal("it is a disk or a socket", _ANOTHER_NAME)
        if not os.access(self.name, os.W_OK) or not mode & 0o222:
            raise self._refusal("it is read-only", _ANOTHER_NAME)
        if stat.S_ISREG(mode):
            self._require_no_output(existing)
            self._require_same_kind(new_content)
        return existing

    def _require_no_input(self, existing: os.stat_result) -> None:
        """Refuse a file that is one of the inputs, under any name."""
        for name in self._inputs:
            if _is_same_file(existing, 0 if name == "-" else name):
                cause = "it is an input" if name in (self.name, "-") else f"it is the input {name}"
                raise self._refusal(cause, f"give the {self._kind.name} a name of its own")

    def _require_no_output(self, existing: os.stat_result) -> None:
        """Refuse a file to which standard output or standard error is redirected."""
        for descriptor, stream in ((1, "standard output"), (2, "standard error")):
            if _is_same_file(existing, descriptor):
                fix = f"give the {self._kind.name} a name of its own"
                raise self._refusal(f"{stream} goes there too", fix)

    def _require_same_kind(self, new_content: bytes | None) -> None:
        """Refuse a file unless its content shows that it may be replaced."""
        with open(self.name, "rb") as stream:
            text = stream.read(_HEAD_BYTES).replace(b"\r\n", b"\n")
        if self._kind.doubtful and re.match(self._kind.doubtful, text):
            is_same_kind = new_content in (None, text)
        else:
            is_same_kind = not text or re.match(self._kind.beginning, text) is not None
        if not is_same_kind or os.path.realpath(self.name).lower().endswith((".pat", ".py")):
            kind = self._kind.name
            fix = f"give the {kind} a name of its own, or delete that file first"
            raise self._refusal(f"it exists, and is not a {kind} that patlang made", fix)

    def _refusal(self, cause: str, fix: str) -> PatlangError:
        return PatlangError(f"cannot write {self.name or repr('')}: {cause}", fix)

    @contextmanager
    def _explaining_os_errors(self) -> Iterator[None]:
        """Turn a failure of the system within the block into a `PatlangError`."""
        try:
            yield
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            if getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG):
                raise self._refusal(cause, "make room, or choose another disk") from None
            fix = "choose a folder that exists and can be written to"
            raise self._refusal(cause, fix) from None


def _is_same_file(existing: os.stat_result, name_or_descriptor: str | int) -> bool:
    try:
        return os.path.samestat(existing, os.stat(name_or_descriptor))
    except (OSError, ValueError):
        return False


def _descriptor_named(name: str) -> int | None:
    """The open descriptor that a name such as /dev/stdout stands for, or None."""
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _require_writable(descriptor: int) -> None:
    """Raise `OSError` if the descriptor is open for reading only."""
    import fcntl

    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "it is not open for writing")


def _write_to_stream(name: str, content: bytes) -> None:
    """Write to a device, a pipe or an open descriptor.

    A descriptor is not opened again, which would empty a file that the shell appends to.
    """
    descriptor = _descriptor_named(name)
    if descriptor == 1 and sys.stdout is not None:
        sys.stdout.flush()
    with open(name if descriptor is None else os.dup(descriptor), "wb") as stream:
        stream.write(content)


def _replace_atomically(path: str, existing: os.stat_result | None, content: bytes) -> None:
    """Write a draft and rename it to `path`, so that the file is never half written."""
    with _draft_beside(path, existing) as draft:
        with open(draft, "wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if existing is not None:
            _copy_permissions(existing, draft)
        os.replace(draft, path)


def _copy_permissions(existing: os.stat_result, draft: str) -> None:
    """Give the draft the group, owner and mode of the existing file, as far as is allowed."""
    if hasattr(os, "chown"):
        # Only root may give a file away, but any member may keep its group.
        for owner, group in ((-1, existing.st_gid), (existing.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    # Some file systems have no modes.
    with suppress(PermissionError):
        os.chmod(draft, stat.S_IMODE(existing.st_mode))


@contextmanager
def _draft_beside(path: str, existing: os.stat_result | None) -> Iterator[str]:
    """A new empty file, removed afterwards. It is private if the file it replaces might be."""
    draft = os.path.join(os.path.dirname(path), f".patlang-{os.urandom(6).hex()}.part")
    mode = 0o666 if existing is None else 0o600
    os.close(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode))
    try:
        yield draft
    finally:
        with suppress(OSError):
            os.remove(draft)
