"""A proof for people to read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from patlang.output.escape import html_block, notebook_html


@dataclass(frozen=True)
class WrittenProof:
    """A proof in words, as plain text and as LaTeX.

    If there is a `reason` why no short proof was found, it is false, and its text says only that.
    """

    text: str
    _latex: str = field(repr=False)
    reason: str | None = None
    # Where several proofs are printed together: the definitions that come once before them all,
    # and this proof without them.
    _preamble: WrittenProof | None = field(default=None, repr=False, compare=False)
    _after_preamble: WrittenProof | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.reason is None

    def __str__(self) -> str:
        return f"Proof.\n\n{self.text}" if self else self.text

    def _repr_html_(self) -> str:
        return notebook_html(html_block(str(self)))

    def to_json(self) -> dict[str, str | None]:
        return {"proof": self.text if self else None, "no_proof": self.reason}

    def _as_paragraphs(self) -> str:
        """Its LaTeX outside any environment, as a preamble has it."""
        return f"{{{self._latex}\\par}}"

    def to_latex(self) -> str:
        """A `proof` environment, as the package amsthm defines it."""
        return f"\\begin{{proof}}\n{self._latex}\n\\end{{proof}}" if self else self._latex


def share_preamble(
    proofs: Sequence[WrittenProof | None],
) -> tuple[WrittenProof | None, list[WrittenProof | None]]:
    """The preamble of the proofs of one report, if they have one; and the proofs without it."""
    preambles = [proof._preamble for proof in proofs if proof and proof._preamble]
    shortened = [(proof._after_preamble or proof) if proof else proof for proof in proofs]
    return (preambles[0] if preambles else None), shortened
