"""Surveys of a family, with and without a map."""

from functools import partial

from benchmarks.cases import command_case

_SURVEY = "survey --on 'motzkin avoiding @(odd)F' --length 3"
_MAPS = """family even = motzkin avoiding @(odd)F
family ufless = motzkin avoiding UF

map phi: even -> ufless
    a -> psi^-1(a)

map psi: ufless -> even
    empty -> empty
    F a -> F psi(a)
    U a D b -> U psi2(a) D psi(b)

map psi2: ufless avoiding ^F -> motzkin
    empty -> empty
    U a D b -> U psi(b) D psi2(a)
"""


CASES = [
    command_case("a survey of length 3", _SURVEY, seconds=10),
    command_case(
        "a survey of length 3, with a map",
        f"{_SURVEY} --map phi --with maps.pat",
        seconds=30,
        files=[("maps.pat", partial(str, _MAPS))],
    ),
]
