"""The key to the signs in some patterns, for a reader who does not know patlang."""

from __future__ import annotations

import re
from collections.abc import Iterable

from patlang.output.prose import Prose, formula, join, prose, with_formulas

# For each sign of the language, a regular expression that finds it in a pattern, and its meaning.
# The plus of a sum follows a space, and that of a run does not.
_SIGNS = {
    r"(?<! )\+(?!\?)": "$X+$ is a run of one or more $X$ that cannot be extended",
    r"\*(?!\?)": "$X*$ is a run of $X$, perhaps empty, that cannot be extended",
    r"\}(?!\?)": "$X{2,4}$ is a run of 2 to 4 $X$ that cannot be extended",
    r"\+\?": "$X+?$ is one or more $X$, whatever stands beside them",
    r"\*\?": "$X*?$ is any number of $X$, whatever stands beside them",
    r"\}\?": "$X{2,4}?$ is 2 to 4 $X$, whatever stands beside them",
    r"(?<![(+*}])\?": "$X?$ is $X$ or nothing",
    r"\|": "$X|Y$ is $X$ or $Y$",
    r"\[(?!\^)": "$[XY]$ is one of the steps $X$ and $Y$",
    r"\[\^": "$[^X]$ is any step but $X$",
    r"\(\?=": "$(?=X)$ says that an $X$ starts here",
    r"\(\?!": "$(?!X)$ says that no $X$ starts here",
    r"\(\?<=": "$(?<=X)$ says that an $X$ ends here",
    r"\(\?<!": "$(?<!X)$ says that no $X$ ends here",
    r"@": "$@$ says that the height at this point is as follows it",
    r"(?<!\[)\^(?!\+|[a-z]\b)": "$^$ stands for the start",
    r"\.": "a dot is any step",
    r"\bbalanced\b": "$balanced$ is a factor that ends at its first and least height",
}


def pattern_key(texts: Iterable[str]) -> Prose:
    """A sentence on the signs in these patterns or sums of them. It is empty if they have none."""
    text = " ".join(texts)
    meanings = [with_formulas(meaning) for sign, meaning in _SIGNS.items() if re.search(sign, text)]
    if "$" in text:
        meanings.append(prose(formula("$"), " stands for the end"))
    return prose("In a pattern, ", join("; ", meanings), ".") if meanings else Prose()
