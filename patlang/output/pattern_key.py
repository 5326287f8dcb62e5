"""The key to the signs in some patterns, as LaTeX for a reader who does not know patlang."""

from __future__ import annotations

import re
from collections.abc import Iterable

# For each sign, a regular expression that finds it in a claim, and its meaning.
_MEANINGS = {
    r"[A-Z)\].]\+(?!\?)": "$X^{+}$ is a maximal run of one or more $X$",
    r"[A-Z)\].]\*(?!\?)": "$X^{*}$ is a maximal run of $X$, perhaps empty",
    r"\d,?\}(?!\?)": r"$X^{\{2,\}}$ is a maximal run of at least two $X$, and so on",
    r"[+*}]\?": "a run with a question mark need not be maximal",
    r"\|": "$X|Y$ is either $X$ or $Y$",
    r"\[[A-Z]": "$[XY]$ is one step, $X$ or $Y$",
    r"@": "$@$ is followed by a condition on the height at that point",
    r"(?<![\w)\]\[.])\^": r"${^\wedge}$ stands for the start",
    r"\$": r"$\$$ stands for the end",
    r"(?<!\d)\.(?!\d)": "a dot is any step",
    r"\(\?<?[=!]": (
        r"$(\texttt{?=}X)$ and $(\texttt{?!}X)$ say that $X$ does or does not follow, and "
        r"$(\texttt{?<=}X)$ and $(\texttt{?<!}X)$ that it does or does not precede"
    ),
    r"\bbalanced\b": r"$\mathrm{balanced}$ is a factor that ends at its first and least height",
}


def pattern_key(texts: Iterable[str]) -> str:
    """A sentence on the signs that occur in these patterns or identities; or "" if none does."""
    text = " ".join(texts)
    meanings = [meaning for sign, meaning in _MEANINGS.items() if re.search(sign, text)]
    return f"In a pattern, {'; '.join(meanings)}." if meanings else ""
