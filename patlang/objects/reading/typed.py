"""Paths and words: reading them as people type them, and spelling them."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache
from typing import Any

from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.patterns.long import with_resets, written
from patlang.objects.reading.findstat import ARROW, objects_of
from patlang.support.digits import decimal, integer
from patlang.support.errors import PatlangError, Span, shorten, warn
from patlang.support.limits import Limits
from patlang.support.spelling import plain

# Powers and parentheses are read token by token, which takes so many cells for each character.
_CELLS_PER_CHARACTER = 20
Word = tuple[int, ...]
Object = str | Word

EMPTY = ("ε", "ϵ", "empty", "\\epsilon", "\\varepsilon")
SEPARATORS = " \t,\xa0\u202f\u2009"
_QUOTES = "\"'“”„‘’"
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₖ", "0123456789k")
# Ways to write a rise and a fall, for families that have no other steps.
_TWO_STEPS = ("10", "NE", "ne")
# Spaces between whole paths, and not between single steps; or between words of several letters.
_STEP, _GAP = r"[A-Za-z01()./\\_]", f"[{SEPARATORS.replace(',', '')}]"
_PATHS = rf"{_GAP}(?:(?<={_STEP}{_STEP}.){_GAP}*{_STEP}|(?<={_STEP}.){_GAP}*{_STEP}{_STEP})"
_SIGN = r"(?<![^\s,])-(?=\d)"
_WORDS = rf"(?m)^{_GAP}*[0-9]{{3,}}(?:[{SEPARATORS}]+[0-9]{{3,}})+[{SEPARATORS}]*(?:#|$)"


def spell(item: Object, short: bool = False) -> str:
    if short and len(item) > 10_000 and not isinstance(item, str):
        item = item[:60] + item[-60:]
    if isinstance(item, str):
        text = written(item)
    elif all(0 <= letter < 10 for letter in item):
        text = "".join(map(str, item))
    else:
        text = f"[{', '.join(map(decimal, item))}]"
    return (shorten(text) if short else text) or "ε"


def step_named(letter: str, steps: Sequence[Step]) -> str | None:
    """The step that a letter stands for: itself, its capital, or F for H."""
    names = [step.name for step in steps]
    capital = letter.upper() if letter.isascii() else ""
    return capital if capital in names else "F" if capital == "H" and "F" in names else None


@cache
def step_spellings(steps: tuple[Step, ...]) -> dict[str, str]:
    """Each character that stands for a step whatever is around it."""
    letters = (chr(code) for code in range(128) if chr(code).isalpha())
    return {letter: name for letter in letters if (name := step_named(letter, steps))}


def other_spellings(steps: tuple[Step, ...]) -> list[dict[str, str]]:
    """Alphabets that stand for steps when a whole path is written in one of them."""
    by_sign = [[s.name for s in steps if (s.rise > 0) - (s.rise < 0) == i] for i in (1, -1, 0)]
    # Where two steps fall, as D and L do, a drawing shows the one named D.
    up, down, level = (
        usual if usual in names else names[0] if len(names) == 1 else ""
        for usual, names in zip("UDF", by_sign, strict=True)
    )
    systems = [{"(": up, ")": down, ".": level}, {"/": up, "\\": down, "_": level}]
    if len(steps) == 2 and up and down:
        systems += [dict(zip(pair, (up, down), strict=True)) for pair in _TWO_STEPS]
    own = step_spellings(steps)
    return [{c: s for c, s in system.items() if s} for system in systems if not own.keys() & system]


def lists_paths(text: str) -> bool:
    """Whether a comma has several steps together on one side, and some on the other."""
    step, comma = rf"[^\s,{_QUOTES}]", rf"[ \t{_QUOTES}]*,[ \t{_QUOTES}]*"
    return "," in text and bool(re.search(f"{step}({step}{comma}|{comma}{step}){step}", text))


def note_spaces(text: str, on_words: bool, place: Span | None = None) -> bool:
    """Warn of the first line that may be several objects. Returns whether there is one."""
    if text.isascii() and not any(gap in text for gap in " \t,"[: 2 + on_words]):
        return False
    bare = re.sub(rf"(#|{ARROW}).*", "", text)
    bare = re.sub(r"(?m)^.*\^.*", "", bare) if "^" in bare else bare
    if not (found := re.search(_WORDS if on_words else _PATHS, bare)):
        return False
    before = bare.count("\n", 0, found.start())
    parts = bare.split("\n")[before].replace(",", " ").split()
    kind, one = ("word", f"[{', '.join(parts)}]") if on_words else ("path", "".join(parts))
    spellings = f"give several on a line each, or write {shorten(one)} for the one"
    span = place and place._replace(first_line=place.first_line + before)
    warn(f"{shorten(' '.join(parts))} is read as one {kind}: {spellings}", span)
    return True


def read_path(given: object, steps: tuple[Step, ...], limits: Limits, place: Span | None) -> str:
    path = _read_steps(given, tuple(step for step in steps if not step.is_tail), limits, place)
    return with_resets(path, steps) if any(step.tail == RESET for step in steps) else path


def no_length(span: Span) -> PatlangError:
    return PatlangError("a step has a length of at least 1", "write F for a level step", span)


def _read_steps(given: object, steps: tuple[Step, ...], limits: Limits, place: Span | None) -> str:
    text = given if isinstance(given, str) else ",".join(map(str, _items(given)))
    own = step_spellings(steps)
    body = _unwrapped(text)
    packed = body.translate(dict.fromkeys(map(ord, SEPARATORS + _QUOTES)))
    span = (place or Span(text, 0, 0))._replace(text=text, start=0, end=len(text))
    for system in (own, *other_spellings(steps)):
        if not packed.translate(dict.fromkeys(map(ord, system))):
            if lists_paths(body):
                fix = "give one path to a line; between steps, put a comma after each or none"
                raise PatlangError("this may be several paths", fix, span)
            if place is None:
                note_spaces(body, on_words=False)
            return packed.translate(str.maketrans(system))
    if body.strip("[")[:1].isdigit() and re.search(r"[]-]", body):
        fix = "give one path to a line, as letters or as [1, 1, 0, 0]"
        raise PatlangError("this list is not one path of 1s and 0s", fix, span)
    if re.fullmatch(r"[0-9]+", packed):
        if set(packed) <= {"0", "1"} and len(steps) > 2:
            fix = "name a family of two steps, as in --on dyck, or write the steps as letters"
            raise PatlangError("1 and 0 stand for steps only where there are two steps", fix, span)
        fix = "write steps, as UUDD; or name a family of words, as --on words"
        raise PatlangError("this is a word, and a path is needed", fix, span)
    if "." in packed and not packed.strip("()."):
        fix = "name a family that has one, as in --on motzkin"
        raise PatlangError("a dot stands for the level step, and there is none here", fix, span)
    return _with_powers(span._replace(text=text.partition(ARROW)[0]), steps, limits)


def read_word(given: object, k: int | None, place: Span | None, least: int | None = 1) -> Word:
    if isinstance(given, str):
        span = (place or Span(given, 0, 0))._replace(text=given, start=0, end=len(given))
        word = _letters(given, k, span, signed=least is None)
        if place is None:
            note_spaces(given, on_words=True)
    else:
        span, word = None, tuple(map(int, as_object(_items(given), None, "the caller")))
    if least is not None and min(set(word), default=least) < least:
        fix = "add 1 to each, or name a family such as catalan_words; separate letters past 9: 10 2"
        raise PatlangError(f"the letters of a word start at 1, not {decimal(min(word))}", fix, span)
    return word


def as_object(value: Any, steps: tuple[Step, ...] | None, giver: str) -> Object:
    """A value from a Python function, which must be a path with these steps, or else a word."""
    try:
        if steps is None:
            return tuple(map(operator.index, value))
        path = value if isinstance(value, str) else "".join(value)
        if any(step.tail for step in steps):
            return read_path(path, steps, Limits(), None)
        if not path.strip("".join(step.name for step in steps)):
            return path
    except (TypeError, PatlangError):
        pass
    wanted = (
        f"a string of {', '.join(s.name for s in steps if not s.is_tail)}"
        if steps
        else "a tuple of integers"
    )
    raise PatlangError(f"{giver} gave {shorten(repr(value))}", f"give {wanted}")


def _items(given: object) -> Iterable[object]:
    if not isinstance(given, Iterable) or isinstance(given, bytes | Set | Mapping):
        cause = f"{shorten(repr(given))} is neither a path nor a word"
        raise PatlangError(cause, 'give a string such as "UUDD" or "3153", or a list')
    return given


def _unwrapped(text: str) -> str:
    if len(objects := objects_of(text)) != 1:
        cause = f"{shorten(text.strip())} has {len(objects) or 'no'} objects, and one is needed"
        raise PatlangError(cause, "give each object alone, or a list of values as a file")
    body = objects[0].strip().removesuffix(",").strip(_QUOTES).strip()
    body = re.sub(r"^(\$?)\\\{(.*)\\\}\1$", r"{\2}", body) if "\\{" in body else body
    if body[:1] + body[-1:] in ("[]", "{}", "$$") or re.fullmatch(
        r"\([\w\s'\"]+(,[\w\s'\"]*)+\)", body
    ):
        body = body[1:-1].strip()
    return "" if body in EMPTY else body


def _letters(text: str, k: int | None, span: Span, signed: bool) -> Word:
    body = _unwrapped(text)
    if stray := re.search(f"[^0-9{SEPARATORS}]", re.sub(_SIGN, "", body) if signed else body):
        at = text.index(stray[0])
        span = span._replace(start=at, end=at + 1)
        if re.fullmatch("[UDFLH ,]+", body.upper()):
            fix = "an order pattern such as 132 counts on words; on paths write steps, as in UD"
            raise PatlangError("this is a path, and a word is needed", fix, span)
        fix = "write a word as 3153, 3 1 5 3 or [10, 2, 11]"
        raise PatlangError(f"{stray[0]!r} is not a letter of a word", fix, span)
    letters = body.replace(",", " ").split()
    if letters == [body] and body.isdigit() and "[" not in text.partition(ARROW)[0]:
        if len(body) > 1 and "{" in text.partition(ARROW)[0]:
            digits = shorten(body)
            fix = f"write {digits} for a letter to each digit, or [{digits}] for one letter"
            raise PatlangError(f"{{{digits}}} can be read in two ways", fix, span)
        if k and k > 9 and len(body) > 1:
            warn(
                f"{shorten(body)} is read a digit at a time; write 10 2 11 for larger letters", span
            )
        return tuple(body.encode().translate(bytes.maketrans(b"0123456789", bytes(range(10)))))
    values = {letter: integer(letter) for letter in set(letters)}
    return tuple(map(values.__getitem__, letters))


def _with_powers(span: Span, steps: tuple[Step, ...], limits: Limits) -> str:
    """A path such as `U^2(DU)^3D_2`."""
    what = f"{span.place}a path that is not a plain row of steps is too long to read"
    limits.require("cells", _CELLS_PER_CHARACTER * len(span.text), what)
    spelt, spellings = plain(span), step_spellings(steps)
    long = [step.name for step in steps if step.is_long]
    groups: list[list[str]] = [[]]
    length = 0
    subscript = r"(?<=[A-Za-z])(?:_[0-9]+|_\{[0-9]+\}|[₀-₉]+)"
    for match in re.finditer(
        rf"\^\s*([0-9]+)|\^\{{([0-9]+)\}}|{subscript}|[^{SEPARATORS}{_QUOTES}]", spelt.text
    ):
        last = groups[-1]
        if match[0] in spellings:
            last.append(spellings[match[0]])
            continue
        here = spelt.span(*match.span())
        if match[0] == "(":
            groups.append([])
            limits.require("nesting", len(groups), "parentheses are nested too deeply", here)
        elif match[0] == ")" and len(groups) > 1 and last:
            groups[-2].append("".join(groups.pop()))
        elif match.lastindex and last:
            power = integer(match[match.lastindex])
            length += len(last[-1]) * power
            limits.require("cells", max(length, power), "the path is too long", here)
            last[-1] *= power
        elif (
            last
            and (digits := match[0].strip("_{}").translate(SUBSCRIPTS)) != match[0]
            and digits.isdigit()
        ):
            if not (units := integer(digits)):
                raise no_length(here)
            if units > 1 and last[-1] not in long:
                fix = "name a family that has one, as in --on air_pockets"
                raise PatlangError(f"there is no long step {last[-1]} here", fix, here)
            length += units
            limits.require("cells", length, "the path is too long", here)
            last[-1] += last[-1].lower() * (units - 1)
        else:
            names = ", ".join(sorted(set(spellings.values())))
            fix = f"write the path with the steps {names}, as in UUDD or U^2D^2, and ε if empty"
            raise PatlangError(f"{match[0]!r} is not a step here", fix, here)
    if len(groups) > 1:
        raise PatlangError("a '(' is never closed", "add ')'", span)
    return "".join(groups[0])
