"""From the canonical spelling of an ordinary pattern back to its tree.

Certificates and written proofs keep their patterns as text, and make new ones from pieces of it.
The text is patlang's own, so none of the care that `notation` takes over a user's is needed.
"""

from __future__ import annotations

import re
from functools import lru_cache

from patlang.objects.patterns import pattern as p
from patlang.objects.patterns.alphabet import HeightTest
from patlang.support.errors import NotApplicableError

_TOKEN = re.compile(
    r"""(?P<test>   @-?\d+ | @\([^()]*\) )
      | (?P<open>   \(\?<?[=!] | \( )
      | (?P<steps>  [A-Z.] | \[\^?[A-Z]+\] )
      | (?P<power>  \^\d+ | \? )
      | (?P<run>    (?: \^?[+*] | \{ (?: \d+,?\d* | odd | even | \d+\ mod\ \d+ ) \} ) \?? )
      | (?P<other>  . )""",
    re.VERBOSE,
)
_PARITIES = {"odd": "1 mod 2", "even": "0 mod 2"}
# Such as @0U^jD^j.
PYRAMID = re.compile(r"@(?P<level>\d+)(?P<up>[A-Z])\^([a-z])(?P<down>[A-Z])\^\3")


@lru_cache(maxsize=4096)
def read_pattern(text: str) -> p.Pattern:
    """The pattern with this spelling. It gives up on one with `balanced`, a letter or a name."""
    # Each bracket that is open, with its options so far. The whole pattern is the outermost.
    brackets: list[tuple[str, list[list[p.Pattern]]]] = [("(", [[]])]
    for token in _TOKEN.finditer(text):
        spelling = token[0]
        _, options = brackets[-1]
        if token["open"]:
            brackets.append((spelling, [[]]))
        elif spelling == ")" and len(brackets) > 1:
            closed = _bracketed(*brackets.pop())
            _, outer_options = brackets[-1]
            outer_options[-1].append(closed)
        elif spelling == "|":
            options.append([])
        elif spelling in ("^", "$"):
            options[-1].append(p.Anchor(at_end=spelling == "$"))
        elif token["test"]:
            options[-1].append(p.Height(read_height_test(spelling)))
        elif token["steps"]:
            negated = spelling == "." or "^" in spelling
            options[-1].append(p.Steps(spelling.strip("[^.]"), negated))
        elif options[-1] and (token["power"] or token["run"]):
            repeat = _power if token["power"] else _run
            options[-1].append(repeat(options[-1].pop(), spelling))
        else:
            raise NotApplicableError(f"{text} is not an ordinary pattern")
    return _bracketed(*brackets[0])


def untied(text: str, rises: dict[str, int]) -> str:
    """A pyramid on a level, as the ordinary pattern that the checker puts for it; else the text."""
    pyramid = PYRAMID.fullmatch(text)
    if pyramid and 0 != rises.get(pyramid["up"], 0) == -rises.get(pyramid["down"], 0):
        return "@{level}{up}(@(!={level}){up})*?{down}+?@{level}".format_map(pyramid.groupdict())
    return text


def read_height_test(spelling: str) -> HeightTest:
    """The test that is spelt as `@0`, `@(>=2)`, `@(odd)` or `@(1 mod 3)`."""
    inside = spelling.strip("@()")
    residue, is_residue, modulus = _PARITIES.get(inside, inside).partition(" mod ")
    if is_residue:
        return HeightTest("mod", int(residue), int(modulus))
    level = inside.lstrip("<>!=")
    return HeightTest(inside.removesuffix(level) or "=", int(level))


def _bracketed(opening: str, options: list[list[p.Pattern]]) -> p.Pattern:
    sequences = tuple(p.concatenate(*option) for option in options)
    body = sequences[0] if len(sequences) == 1 else p.Either(sequences)
    if opening == "(":
        return body
    return p.Lookaround(body, behind="<" in opening, negated="!" in opening)


def _power(body: p.Pattern, spelling: str) -> p.Repeat:
    if spelling == "?":
        return p.Repeat(body, 0, 1, maximal=False)
    copies = int(spelling.removeprefix("^"))
    return p.Repeat(body, copies, copies, maximal=False)


def _run(body: p.Pattern, spelling: str) -> p.Repeat:
    maximal = not spelling.endswith("?")
    bounds = spelling.strip("^{}?")
    bounds = {"+": "1,", "*": "0,", **_PARITIES}.get(bounds, bounds)
    residue, is_residue, modulus = bounds.partition(" mod ")
    if is_residue:
        return p.repeat_with_residue(body, int(residue), int(modulus), maximal)
    least, comma, most = bounds.partition(",")
    if not comma:
        return p.Repeat(body, int(least), int(least), maximal)
    return p.Repeat(body, int(least), int(most) if most else None, maximal)
