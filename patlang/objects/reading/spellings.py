"""Paths and words: reading them as people type them, and spelling them."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache
from typing import Any

from patlang.objects.patterns.alphabet import RESET, Step
from patlang.objects.patterns.unit_steps import add_reset_tails, spell_long_steps
from patlang.objects.reading.findstat import ARROW, objects_of
from patlang.support.digits import integer_from_digits, integer_text
from patlang.support.errors import PatlangError, Span, shorten, warn
from patlang.support.limits import Limits
from patlang.support.spelling import plain_spelling

# Powers and parentheses are read token by token, which takes so many cells for each character.
_CELLS_PER_CHARACTER = 20
# To spell a longer word in short, only so many letters at each end are looked at.
_LONG_WORD = 10_000
_LETTERS_AT_EACH_END = 60

Word = tuple[int, ...]
# A path is a string of steps.
Object = str | Word

EMPTY_SPELLINGS = ("ε", "ϵ", "empty", "\\epsilon", "\\varepsilon")
SEPARATORS = " \t,\xa0\u202f\u2009"
_QUOTES = "\"'“”„‘’"
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₖ", "0123456789k")
# Ways to write a rise and a fall, for families that have no other steps.
_TWO_STEPS = ("10", "NE", "ne")
_STEP = r"[A-Za-z01()./\\_]"
_GAP = f"[{SEPARATORS.replace(',', '')}]"
# A space between whole paths, and not between single steps.
_SEVERAL_PATHS = rf"{_GAP}(?:(?<={_STEP}{_STEP}.){_GAP}*{_STEP}|(?<={_STEP}.){_GAP}*{_STEP}{_STEP})"
# Sage's round brackets hold a cycle, so they are not read.
_PERMUTATION_CALL = re.compile(
    r"\s*(?P<name>Permutation(?=\(\s*\[)|Perm)\(\s*[(\[](?P<letters>[0-9,\s]*)[)\]]\s*\)\s*"
)
_MINUS_SIGN = r"(?<![^\s,])-(?=\d)"
# A line of numbers that may each be a word of several letters.
_SEVERAL_WORDS = rf"(?m)^{_GAP}*[0-9]{{3,}}(?:[{SEPARATORS}]+[0-9]{{3,}})+[{SEPARATORS}]*(?:#|$)"
# A power, a subscript, or any other character that is not passed over.
_SUBSCRIPT = r"(?<=[A-Za-z])(?:_[0-9]+|_\{[0-9]+\}|[₀-₉]+)"
_TOKEN = rf"\^\s*([0-9]+)|\^\{{([0-9]+)\}}|{_SUBSCRIPT}|[^{SEPARATORS}{_QUOTES}]"


def spell(path_or_word: Object, short: bool = False) -> str:
    """A path or a word as text, with ε for the empty one. If `short`, a long one is abridged."""
    if short and len(path_or_word) > _LONG_WORD and not isinstance(path_or_word, str):
        path_or_word = path_or_word[:_LETTERS_AT_EACH_END] + path_or_word[-_LETTERS_AT_EACH_END:]
    if isinstance(path_or_word, str):
        text = spell_long_steps(path_or_word)
    elif all(0 <= letter < 10 for letter in path_or_word):
        text = "".join(map(str, path_or_word))
    else:
        text = f"[{', '.join(map(integer_text, path_or_word))}]"
    if not text:
        return "ε"
    return shorten(text) if short else text


def step_named(letter: str, steps: Sequence[Step]) -> str | None:
    """The step that a letter stands for: itself, its capital, or F for H."""
    names = [step.name for step in steps]
    capital = letter.upper() if letter.isascii() else ""
    if capital in names:
        return capital
    return "F" if capital == "H" and "F" in names else None


@cache
def step_spellings(steps: tuple[Step, ...]) -> dict[str, str]:
    """Each character that stands for a step whatever is around it."""
    letters = (chr(code) for code in range(128) if chr(code).isalpha())
    return {letter: name for letter in letters if (name := step_named(letter, steps))}


def other_spellings(steps: tuple[Step, ...]) -> list[dict[str, str]]:
    """Alphabets that stand for steps when a whole path is written in one of them."""
    up = _usual_step("U", [step.name for step in steps if step.rise > 0])
    down = _usual_step("D", [step.name for step in steps if step.rise < 0])
    level = _usual_step("F", [step.name for step in steps if step.rise == 0])
    systems = [{"(": up, ")": down, ".": level}, {"/": up, "\\": down, "_": level}]
    if len(steps) == 2 and up and down:
        systems += [dict(zip(pair, (up, down), strict=True)) for pair in _TWO_STEPS]
    letters = step_spellings(steps)
    return [
        {character: name for character, name in system.items() if name}
        for system in systems
        if letters.keys().isdisjoint(system)
    ]


def _usual_step(usual: str, names: list[str]) -> str:
    """Which of the steps of one direction a drawing shows, or "" if that cannot be told.

    Where two steps fall, as D and L do, it shows the one named D.
    """
    if usual in names:
        return usual
    return names[0] if len(names) == 1 else ""


def lists_paths(text: str) -> bool:
    """Whether a comma has several steps together on one side, and some on the other."""
    step = rf"[^\s,{_QUOTES}]"
    comma = rf"[ \t{_QUOTES}]*,[ \t{_QUOTES}]*"
    return "," in text and bool(re.search(f"{step}({step}{comma}|{comma}{step}){step}", text))


def note_spaces(text: str, on_words: bool, place: Span | None = None) -> bool:
    """Warn of the first line that may be several objects. Returns whether there is one."""
    gaps = " \t," if on_words else " \t"
    if text.isascii() and not any(gap in text for gap in gaps):
        return False
    objects_only = re.sub(rf"(#|{ARROW}).*", "", text)
    if "^" in objects_only:
        objects_only = re.sub(r"(?m)^.*\^.*", "", objects_only)
    match = re.search(_SEVERAL_WORDS if on_words else _SEVERAL_PATHS, objects_only)
    if not match:
        return False
    lines_before = objects_only.count("\n", 0, match.start())
    parts = objects_only.split("\n")[lines_before].replace(",", " ").split()
    kind = "word" if on_words else "path"
    as_one = f"[{', '.join(parts)}]" if on_words else "".join(parts)
    spellings = f"give several on a line each, or write {shorten(as_one)} for the one"
    span = place._replace(first_line=place.first_line + lines_before) if place else None
    warn(f"{shorten(' '.join(parts))} is read as one {kind}: {spellings}", span)
    return True


def read_path(spelling: object, steps: tuple[Step, ...], limits: Limits, place: Span | None) -> str:
    """The path with these steps that a text or a list spells. Its shape is not tested."""
    path = _read_steps(spelling, tuple(step for step in steps if not step.is_tail), limits, place)
    return add_reset_tails(path, steps) if any(step.tail == RESET for step in steps) else path


def zero_length_error(span: Span) -> PatlangError:
    """The error for a long step of length 0, such as `D_0`."""
    return PatlangError("a step has a length of at least 1", "write F for a level step", span)


def _read_steps(
    spelling: object, steps: tuple[Step, ...], limits: Limits, place: Span | None
) -> str:
    """The steps of a path: a plain row in one alphabet, or else one with powers."""
    text = spelling if isinstance(spelling, str) else ",".join(map(str, _elements(spelling)))
    body = _strip_wrapping(text)
    packed = body.translate(dict.fromkeys(map(ord, SEPARATORS + _QUOTES)))
    span = (place or Span(text, 0, 0))._replace(text=text, start=0, end=len(text))
    for system in (step_spellings(steps), *other_spellings(steps)):
        if not packed.translate(dict.fromkeys(map(ord, system))):
            if lists_paths(body):
                fix = "give one path to a line; between steps, put a comma after each or none"
                raise PatlangError("this may be several paths", fix, span)
            if place is None:
                note_spaces(body, on_words=False)
            return packed.translate(str.maketrans(system))
    _refuse_other_notations(body, packed, steps, span)
    return _read_with_powers(span._replace(text=text.partition(ARROW)[0]), steps, limits)


def _refuse_other_notations(body: str, packed: str, steps: tuple[Step, ...], span: Span) -> None:
    """Raise `PatlangError` if the text is a word, or a path in a notation that lacks these steps.

    `packed` is the `body` without separators and quotes.
    """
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


def read_word(spelling: object, k: int | None, place: Span | None, least: int | None = 1) -> Word:
    """The word that a text or a list spells. No letter may be below `least`, if that is set."""
    if isinstance(spelling, str):
        span = (place or Span(spelling, 0, 0))._replace(text=spelling, start=0, end=len(spelling))
        word = _read_letters(spelling, k, span, signed=least is None)
        if place is None:
            note_spaces(spelling, on_words=True)
    else:
        span = None
        word = tuple(map(int, as_object(_elements(spelling), None, "the caller")))
    if least is not None and min(set(word), default=least) < least:
        fix = "add 1 to each, or name a family such as catalan_words; separate letters past 9: 10 2"
        raise PatlangError(
            f"the letters of a word start at 1, not {integer_text(min(word))}", fix, span
        )
    return word


def as_object(returned: Any, steps: tuple[Step, ...] | None, source_name: str) -> Object:
    """What a Python function returned, as a path with these steps; or as a word, if none."""
    try:
        if steps is None:
            return tuple(map(operator.index, returned))
        path = returned if isinstance(returned, str) else "".join(returned)
        if any(step.tail for step in steps):
            return read_path(path, steps, Limits(), None)
        if not path.strip("".join(step.name for step in steps)):
            return path
    except (TypeError, PatlangError):
        pass
    if steps:
        wanted = f"a string of {', '.join(step.name for step in steps if not step.is_tail)}"
    else:
        wanted = "a tuple of integers"
    raise PatlangError(f"{source_name} gave {shorten(repr(returned))}", f"give {wanted}")


def _elements(spelling: object) -> Iterable[object]:
    """The steps or letters of an object that is not text. It must have them in an order."""
    if not isinstance(spelling, Iterable) or isinstance(spelling, bytes | Set | Mapping):
        cause = f"{shorten(repr(spelling))} is neither a path nor a word"
        raise PatlangError(cause, 'give a string such as "UUDD" or "3153", or a list')
    return spelling


def _strip_wrapping(text: str) -> str:
    """The one object of a text, without its value and the quotes or brackets around it."""
    objects = objects_of(text)
    if len(objects) != 1:
        cause = f"{shorten(text.strip())} has {len(objects) or 'no'} objects, and one is needed"
        raise PatlangError(cause, "give each object alone, or a list of values as a file")
    body = objects[0].strip().removesuffix(",").strip(_QUOTES).strip()
    if "\\{" in body:
        body = re.sub(r"^(\$?)\\\{(.*)\\\}\1$", r"{\2}", body)
    is_bracketed = body[:1] + body[-1:] in ("[]", "{}", "$$")
    python_tuple = r"\([\w\s'\"]+(,[\w\s'\"]*)+\)"
    if is_bracketed or re.fullmatch(python_tuple, body):
        body = body[1:-1].strip()
    return "" if body in EMPTY_SPELLINGS else body


def _read_letters(text: str, k: int | None, span: Span, signed: bool) -> Word:
    """The letters of a word: numbers with separators, or a row of single digits."""
    if call := _PERMUTATION_CALL.fullmatch(text):
        return _read_permutation_call(call, span)
    body = _strip_wrapping(text)
    unsigned = re.sub(_MINUS_SIGN, "", body) if signed else body
    if stray := re.search(f"[^0-9{SEPARATORS}]", unsigned):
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
    values = {letter: integer_from_digits(letter) for letter in set(letters)}
    return tuple(map(values.__getitem__, letters))


def _read_permutation_call(call: re.Match[str], span: Span) -> Word:
    """The permutation of Sage's `Permutation([1,3,2])`, or of Permuta's `Perm((0,2,1))`."""
    letters = [integer_from_digits(digits) for digits in re.findall("[0-9]+", call["letters"])]
    least = 0 if call["name"] == "Perm" else 1
    if sorted(letters) != list(range(least, least + len(letters))):
        cause = f"{call['name']}(...) has each of the letters from {least} up once"
        raise PatlangError(cause, "write a word as 3153, 3 1 5 3 or [10, 2, 11]", span)
    return tuple(letter + 1 - least for letter in letters)


def _read_with_powers(span: Span, steps: tuple[Step, ...], limits: Limits) -> str:
    """The path that a text with powers and subscripts spells, such as `U^2(DU)^3D_2`."""
    what = f"{span.place}a path that is not a plain row of steps is too long to read"
    limits.require("cells", _CELLS_PER_CHARACTER * len(span.text), what)
    spelt = plain_spelling(span)
    spellings = step_spellings(steps)
    long_steps = [step.name for step in steps if step.is_long]
    # The pieces so far of the whole path, and of each parenthesis that is open.
    groups: list[list[str]] = [[]]
    length = 0
    for match in re.finditer(_TOKEN, spelt.text):
        token = match[0]
        pieces = groups[-1]
        if token in spellings:
            pieces.append(spellings[token])
            continue
        here = spelt.span(*match.span())
        if token == "(":
            groups.append([])
            limits.require("nesting", len(groups), "parentheses are nested too deeply", here)
        elif token == ")" and len(groups) > 1 and pieces:
            groups[-2].append("".join(groups.pop()))
        elif match.lastindex and pieces:
            power = integer_from_digits(match[match.lastindex])
            length += len(pieces[-1]) * power
            limits.require("cells", max(length, power), "the path is too long", here)
            pieces[-1] *= power
        elif pieces and (digits := _subscript_digits(token)):
            units = integer_from_digits(digits)
            if not units:
                raise zero_length_error(here)
            if units > 1 and pieces[-1] not in long_steps:
                fix = "name a family that has one, as in --on air_pockets"
                raise PatlangError(f"there is no long step {pieces[-1]} here", fix, here)
            length += units
            limits.require("cells", length, "the path is too long", here)
            pieces[-1] += pieces[-1].lower() * (units - 1)
        else:
            names = ", ".join(sorted(set(spellings.values())))
            fix = f"write the path with the steps {names}, as in UUDD or U^2D^2, and ε if empty"
            raise PatlangError(f"{token!r} is not a step here", fix, here)
    if len(groups) > 1:
        raise PatlangError("a '(' is never closed", "add ')'", span)
    return "".join(groups[0])


def _subscript_digits(token: str) -> str:
    """The digits of a subscript such as `_2`, `_{2}` or `₂`, or "" for any other token."""
    digits = token.strip("_{}").translate(SUBSCRIPTS)
    return digits if digits != token and digits.isdigit() else ""
