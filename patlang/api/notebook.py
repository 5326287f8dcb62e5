"""The cell magic `%%patlang`, which `%load_ext patlang` adds to a notebook."""

from __future__ import annotations

import re
from typing import Any

from patlang.api.checking import verify
from patlang.api.context import Text, define, public, scope_of
from patlang.notation.document import definitions_in_text
from patlang.notation.parsing.layout import split_statements
from patlang.output.results.verdict import Report
from patlang.support.errors import PatlangError

# The notebook's Python cells find the definitions under this name, to pass as `definitions`.
_VARIABLE = "patlang_definitions"
# What tells one definition from another. A statistic may have a second meaning on words, and a map
# may have one on each source.
_HEADER = re.compile(r"\s*(let\s+\w+(\s+on\s+words)?|map\s+\w+.*?(?=->|→|$)|\w+\s+\w+)", re.M)


class NotebookDefinitions:
    """The definitions of the cells that were run. A later one replaces one of the same name."""

    def __init__(self) -> None:
        self._by_header: dict[str, str] = {}

    @property
    def text(self) -> Text:
        return define("\n".join(self._by_header.values()))

    @public
    def run_cell(self, cell: str) -> Report | None:
        """The verdicts on the claims of a cell, if it has any. A faulty cell defines nothing."""
        new_definitions = definitions_in_text(cell)
        new_by_header = {_header_of(statement): statement for statement in new_definitions}
        kept = {
            header: statement
            for header, statement in self._by_header.items()
            if header not in new_by_header
        }
        scope = scope_of([define("\n".join(kept.values())), define(cell)], None)
        report = None
        if len(list(split_statements(cell, None))) > len(new_definitions):
            report = verify(define(cell), definitions=scope)
        self._by_header = kept | new_by_header
        return report


def load_ipython_extension(ipython: Any) -> None:
    """Add `%%patlang` to a running IPython, which calls this for `%load_ext patlang`."""
    from IPython.core.error import UsageError

    definitions = NotebookDefinitions()

    def patlang(line: str, cell: str) -> Report | None:
        """Read the cell as a .pat file, and judge its claims. Its definitions last."""
        if line.strip():
            raise UsageError("%%patlang takes no options: begin the text on the next line")
        try:
            report = definitions.run_cell(cell)
        except PatlangError as error:
            # IPython prints this kind of error without a traceback.
            raise UsageError(str(error)) from None
        ipython.user_ns[_VARIABLE] = definitions.text
        return report

    ipython.register_magic_function(patlang, magic_kind="cell")


def _header_of(definition: str) -> str:
    """The first words of a definition, such as "let mesas on words", without their spaces."""
    header = _HEADER.match(definition)
    return "".join((header.group() if header else definition).split())
