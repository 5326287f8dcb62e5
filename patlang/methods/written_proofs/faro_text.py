"""The paragraphs that take a proof from faro words to their paths."""

from __future__ import annotations

from patlang.methods.written_proofs.prose import formula, sign, worded
from patlang.methods.written_proofs.quantities import counts
from patlang.recheck.declarations import Definitions, Family

_RULE = {
    "f": "For each letter from 1 to $k$ in turn, $f$ writes a $D$ for each pair of which it is the "
    "high letter, an $F$ for each singleton, and a $U$ for each pair of which it is the low "
    "letter; and it writes a peak $UD$ between one letter and the next. "
    "So outside the peaks, the $D$ and "
    "$F$ steps are the first letters of the blocks, in order, and the $U$ and $F$ steps their last "
    "letters; and two of these are equal just if no peak lies between them.",
    "g": "Step $i$ of $g(v)$ is $D$, $F$ or $U$ as the letter $i$ is the high letter of a pair, a "
    "singleton or the low letter of a pair. So the $D$ and $F$ steps are the first letters of the "
    "blocks, in order, and the $U$ and $F$ steps their last letters.",
}
_WINDOWS = {
    "n": "the steps that stand for letters",
    "length": "the steps that stand for letters",
    "k": "the size of the alphabet",
    "21": "each pair writes one $U$ of its own",
    "11": "two equal singletons",
    "12": "two blocks in a row that are not equal singletons",
    "111": "three equal singletons",
    "112": "two equal singletons, then a greater letter",
    "122": "a lesser letter, then two equal singletons",
    "123": "a singleton that differs from both its neighbours",
    "121": "a last letter, then a pair with that low letter",
    "132": "a last letter, then a pair with a greater low letter",
    "212": "a pair, then a first letter equal to its high letter",
    "213": "a pair, then a first letter above its high letter",
}


def reading(family: Family, names: Definitions) -> list[str]:
    """How the statistics that a proof has met are read off the path. Nothing, for paths."""
    if not family.code:
        return []
    met = [x for x in family.reading if any(own.startswith(f"{x} on") for own in names.assumed)]
    kind, code = ("word" if family.code == "f" else "permutation"), family.code
    text = (
        f"Cut a faro {kind} $v$ into blocks: its descents, called pairs, and the singletons "
        f"between them. By Theorem 2.7 of Baril, Burstein and Kirgizov, ${code}$ is a bijection "
        f"onto the dispersed Dyck paths, whose $F$ steps are all on the axis. {_RULE[code]}"
    )
    lines = []
    for name in met:
        total = names.add({}, 1, family.reading[name], family.paths())
        what = (
            _WINDOWS.get(name, "no window has this shape")
            if total.keys() - {"1"}
            else "it cannot occur"
        )
        shown = formula(name + "(v)" * (name not in "nk"))
        lines.append(f"\t{shown}{sign('=')}{counts(total.items(), 'w')} ({worded(what)})")
    return [worded(text) + f" Hence, for {formula(f'w = {code}(v)')}:" * bool(met), *lines]
