"""Small claims on maps, sums, long steps and heights, each aimed at one step of an exact method.

Nothing is searched, so a verdict is the method's own: "proved", or the least n that refutes.
"""

import pytest

import patlang

FAMILIES = patlang.define("""
family line = paths(F=0)
family pair = paths(F=0, L=0)
family triple = paths(F=0, G=0, L=0)
family sunk = paths(U=1, D=-1, floor=-1, size=U)
family walks = paths(U=1, D=-1, floor=none, end=any)
family falls = paths(U=1, D_k=-k)
family resets = paths(U=1, D=-1, C=reset)
family wild = paths(U=1, D=-1, C=reset, floor=none, end=any)
""")
ARCH = "empty -> empty | U a D b ->"
SAME = "s: dyck -> dyck | a -> a"
FLAT = "m: pair -> pair | replace FF -> LL, F -> F, L -> L"
# It turns the rest of a path over, from the first arch on whose inside passes a guard.
TURN = "m: dyck -> dyck | {0} U a D m(b) if a avoids {1} | U a D b -> m(b) U a D if a contains {1}"


def outcome(text):
    """Definitions end in `;`, and rules begin with `|`. Without a verdict, it is the reason."""
    *definitions, claim = text.split("; ")
    maps = "".join(f"map {rules}\n".replace(" | ", "\n    ") for rules in definitions)
    try:
        verdict = patlang.check(claim, up_to=0, definitions=[FAMILIES, patlang.define(maps)])
    except patlang.PatlangError as error:
        return error.cause
    if counterexample := verdict.counterexample:
        return "random" if "not be the smallest" in counterexample.description else counterexample.n
    return verdict.reason or verdict.verdict


def cases(*pairs):
    return pytest.mark.parametrize(("text", "expected"), pairs, ids=[text for text, _ in pairs])


def require(text, expected):
    actual = outcome(text)
    assert actual == expected or (" " in str(expected) and expected in str(actual))


@cases(
    ("p: line -> pair | a -> a; q: line -> pair | replace F -> L; p = q", 1),
    ("p: line -> triple | replace F -> L; q: line -> triple | replace F -> GF; p = q", 1),
    ("p: pair -> pair | a -> a; q: pair -> pair | replace FLL -> LLF, F -> F, L -> L; p = q", 3),
    ("reverse = reverse = deutsch on dyck", 2),
    ("deutsch = reverse on dyck for n <= 2", 2),
    ("deutsch = reverse on dyck for n != 2", 3),
    ("deutsch = reverse on dyck for n <= 1", "proved"),
    ("deutsch = reverse on dyck for n^2 >= 9", "the range does more"),
    ("involution reverse on dyck avoiding UUU", 4),
    # The parser's stack grows without end.
    ("m: ballot -> ballot | replace UUD -> UUD, U -> U, D -> D; involution m", "is too large"),
    (
        "m: triple -> triple | replace F -> G, G -> L, L -> F"
        "; involution m on triple avoiding GG for n <= 1",
        1,
    ),
)
def test_agreements(text, expected):
    require(text, expected)


@cases(
    # The images are in the target, at their size.
    (f"{SAME}; injection s from dyck into dyck avoiding UUU", 3),
    (f"{SAME}; injection s from dyck into paths(U=1, F=-1, size=U)", 1),
    (f"{SAME}; injection s from dyck into paths(U=2, D=-1, size=U)", 1),
    (f"{SAME}; injection s from dyck into paths(U=-1, D=1, size=U)", 1),
    (f"{SAME}; injection s from dyck into dyck size 2n", 1),
    (f"{SAME}; injection s from dyck size 2n into dyck", "that the claim leaves out"),
    (f"{SAME}; bijection s from dyck size n + 1 onto dyck", 0),
    (f"{SAME}; injection s from dyck size n/2 into dyck", 2),
    (f"{SAME}; injection s from dyck size n + 1 into dyck size n + 2 for n >= 1", 1),
    (f"{SAME}; injection s from dyck size n - 2 into dyck avoiding UUU size n - 2 for n >= 5", 5),
    (f"{SAME}; injection s from dyck size 2n into dyck avoiding U^4 size 2n for n <= 2", 2),
    # A stray is least only among those that fail the same test.
    (
        "m: pair -> triple | replace FF -> GG, F -> F, L -> L"
        "; injection m from pair into pair avoiding L for n <= 1",
        1,
    ),
    (
        "m: pair -> pair | replace L -> LL, F -> F"
        "; injection m from pair into pair avoiding FFF size n for n <= 1",
        1,
    ),
    # No two paths have one image.
    (
        "p: pair -> pair | empty -> empty | F a -> F p(a) | L a -> F p(a)"
        "; m: pair -> pair | empty -> empty | F a -> F a | L a -> L p(a)"
        "; injection m from pair avoiding ^F.*?L into pair",
        2,
    ),
    (
        "p: pair -> pair | empty -> empty | F a -> F p(a) | L a -> F p(a)"
        "; m: pair -> pair | empty -> empty | F a -> F p(a) | L a -> L a"
        "; injection m from pair avoiding ^L.*?L into pair",
        2,
    ),
    (f"{FLAT}; injection m from pair into pair for n <= 2", 2),
    (f"{FLAT}; injection m from pair into pair for n >= 3", 3),
    (f"{FLAT}; injection m from pair into pair for n <= 1", "proved"),
    (f"{FLAT}; injection m from pair into pair for n^2 >= 9", "that the claim leaves out"),
    (
        f"{FLAT}; p: pair -> pair | replace L -> F, F -> L"
        "; injection m(p) from pair avoiding L into pair",
        "not injective on all",
    ),
    (
        f"{FLAT}; p: pair -> pair | replace FL -> FF, FF -> FL, F -> F, L -> L"
        "; injection m(p) from pair avoiding FF into pair",
        "not injective on all",
    ),
    ("m: pair -> pair | replace F -> F, L -> F; injection m from pair into pair", 1),
    ("m: pair -> pair | replace FL -> LF, F -> F, L -> L; injection m from pair into pair", 2),
    (
        "m: pair where n = 1 -> pair | a -> F; injection m from pair where n = 1 into pair",
        "a rule drops",
    ),
    (
        "p: pair -> pair | replace F -> F, L -> F; m: pair -> pair | empty -> empty"
        " | F a -> F p(a) | L a -> L a; injection m from pair into pair",
        2,
    ),
    (
        "m: pair -> pair | empty -> empty | F a -> F a | L a -> F a if a != empty"
        " | L a -> L a if a = empty; injection m from pair into pair",
        2,
    ),
    # The target has no more objects.
    (
        "m: pair avoiding ^L -> pair | empty -> empty | F a -> F a if a = empty"
        " | F a -> L a if a != empty; bijection m from pair avoiding ^L onto pair",
        1,
    ),
    (f"{SAME}; bijection s from dyck avoiding UUU onto dyck", 3),
    (f"{SAME}; bijection s from dyck onto dyck size floor(n)", "is not a*n + b"),
    (f"{SAME}; bijection s from dyck avoiding UUU onto dyck for n^2 <= 4", "not proved equinum"),
)
def test_bijections(text, expected):
    require(text, expected)


@cases(
    (f"{TURN.format(ARCH, 'UU')}; m(^UD) = ^UD", 4),
    (f"{TURN.format(ARCH, 'UD$')}; m(^UD) = ^UD", 3),
    (f"{TURN.format(ARCH, '@1U')}; m(^UD) = ^UD", 4),
    (f"{TURN.format(ARCH, '@(odd)U')}; m(^UD) = ^UD", 4),
    (f"{TURN.format(ARCH, 'UU')}; m(^UD) = ^UD on dyck avoiding @2U", "proved"),
    (f"m: dyck -> dyck | {ARCH} U a D b if a avoids UU; m(U) = U", "no rule of m covers UUUDDD"),
    (f"m: dyck -> dyck | {ARCH} U a D b if a contains U; m(U) = U", "no rule of m covers UD"),
    (f"m: dyck -> dyck | {ARCH} U a D b if a avoids @1U; m(U) = U", "no rule of m covers UUUDDD"),
    ("m: dyck -> dyck | a -> reverse(a) if a avoids UUU; m(U) = U", "no rule of m covers UUUDDD"),
    ("m: pair -> pair | replace FL -> FL, L -> L; m(F) = F", "no replacement of m covers F:"),
    ("m: pair -> pair | replace F -> F; m(F) = F", "no replacement of m covers L:"),
    ("m: pair -> pair | replace FF -> FF, F -> L, L -> L; m(F) = F on pair avoiding L", 1),
    ("m: pair -> pair | replace FF -> LL, F -> F, L -> L; m(F) = F", 2),
    ("m: sunk -> grand_dyck | a -> a; m(@(<-1).) = 0", "proved"),
    ("m: sunk -> sunk | a -> a; m(DD) = DD", "proved"),
    ("m: dyck -> dyck | replace UUUDDD -> UUDUDD, U -> U, D -> D; m(UUU) = UUU", 3),
    ("m: dyck -> dyck | a -> a U; m(D) = D", "it ends at height 1"),
    (f"{TURN.format(ARCH, 'D@0U')}; m(^UD) = ^UD on dyck avoiding D@1U", "proved"),
    (
        "m: dyck where ^UU -> dyck | U U a D b D c -> U a D if a avoids @2."
        " | U U a D b D c -> U b D if a contains @1U; m(^U) = ^U",
        "proved",
    ),
    (
        "s: ballot -> ballot | a -> a; m: ballot -> ballot | a -> U s(a) U; m(0) = U@9$",
        "random",
    ),
    # A map is called on paths of another shape than those of its source.
    (
        f"p: grand_dyck -> grand_dyck | {ARCH} U a D p(b) | D a U b -> D a U p(b)"
        "; m: dyck -> dyck | a -> U p(a) D; m(U) + 1 = U",
        "proved",
    ),
    (
        "p: walks -> walks | a -> a; m: dyck -> dyck | a -> U p(a) D; m(U) + 1 = U",
        "proved",
    ),
    (
        f"p: ballot -> ballot | {ARCH} U a D p(b) | U a -> U p(a)"
        "; m: dyck -> dyck | a -> U p(a) D; m(U) + 1 = U",
        "proved",
    ),
    (
        f"p: dyck -> dyck | {ARCH} U a D p(b); m: dyck -> dyck | a -> U p(a) D"
        "; m(UD) = UD for n >= 1",
        "proved",
    ),
    (
        f"p: ballot -> ballot | {ARCH} U a D b | U -> U | U a -> U a if a != empty"
        "; m: dyck -> dyck | a -> U p(a) D; m(U) + 1 = U",
        "proved",
    ),
    (
        f"{SAME}; m: grand_dyck where ^DU$ -> grand_dyck | {ARCH} U a D b"
        " | D a U b -> D s(a) U b; m(U) = U",
        "is called on one below it",
    ),
)
def test_guards_and_replacements(text, expected):
    require(text, expected)


@cases(
    ("reverse(deutsch(U)) = U + UUU", 3),
    ("deutsch(reverse(UUD)) = deutsch(UDD)", "proved"),
    ("deutsch(deutsch(@2UD)) = @2UD", "proved"),
    ("deutsch(deutsch(^U)) = 1", 0),
    ("deutsch(deutsch(D$)) = D$", "proved"),
    ("reverse(reverse(area)) = area on motzkin", "proved"),
    ("reverse(deutsch(area)) = area", 2),
    ("reverse(deutsch(area) + area) = reverse(area)", 1),
    ("reverse(reverse(UUD)) = UUD on grand_dyck", "proved"),
    (f"{SAME}; m: dyck -> dyck | a -> reverse(s(a)); m(UUD) = UDD", "proved"),
    ("s: line -> line | a -> a; m: line -> line | a -> F s(a); m(s(F)) = F", 0),
    (
        "s: line -> line | a -> a; p: line -> line | empty -> F | F a -> F a"
        "; m: line -> line | empty -> empty | F a -> F p(a) if a = empty"
        " | F a -> F a if a != empty; m(s(F)) = F",
        1,
    ),
    (
        "s: kdyck(2) -> kdyck(2) | a -> a; m: kdyck(2) -> kdyck(2) | replace U -> U, D -> D"
        "; s(m(s(UD))) = UD",
        "proved",
    ),
    ("area = n + sum(height at U) on dyck", 2),
    ("area = n + 2 sum(height at U) + UUUU on dyck", 4),
    ("area = n + 2 sum(height at U) + product(UUU, DUDU) on dyck", 5),
    ("product(n - 1, n - 2, n - 3, n) = 0 on line", 4),
    ("product(F, F) = F on pair for n >= 4", 4),
    ("product(F, F) = F on pair for n != 2", 3),
    ("product(F - 1, F - 2) = 0 on line for n >= 1", 3),
    ("product(^F, L$) = 0 on pair for n <= 1", "proved"),
    ("m: line -> line | a -> a F; m(product(n, F)) = product(n, F)", 1),
    ("m: line -> line | a -> a F; m(product(n, F + 1)) = product(n, F)", "proved"),
    ("m: line -> line | a -> a F; m(n) = n", "proved"),
    ("product(2 area, n) = 2 product(area, n) on dyck", "proved"),
    # A production that has one nonterminal twice.
    ("sum(position at @2DU) = 0 on dyck", 3),
    ("sum(position at @3DDUD) = 0 on dyck", 4),
    ("sum(position at @2DUDUD) = 0 on dyck for n = 5", 5),
    ("@1D = @0U on dyck", "proved"),
    ("@(-1)U = @0D on grand_dyck", "proved"),
    ("f(21) = 0", 2),
    ("f(0) = UU", 2),
    ("F = 0 on pair where max(length at L+) = 0", 1),
    ("reverse((UU)^m D^m) = U^m (DD)^m on dyck", "match like brackets"),
    ("F = 0 on line where max(length at F+) > 2", 3),
    ("F = 0 on line where 2 max(length at F+) >= 5", 3),
    ("F = 0 on line where max(length at F+) <= 1", 1),
    ("U = 0 on dyck where min(height at U) = 0", 1),
    ("^U^mD^m$ = ^UD$ on dyck", 2),
    ("U^m DU D^m = UDUD + UUDUDD on dyck", 4),
    ("U^m DDUU D^m = 0 on dyck where ^UUDDUUDD$, n = 4", 4),
    ("U^m DU D^m = 1 on dyck where ^UDUD$", "proved"),
    ("U^m U D^m = UUD on dyck", "random"),
    ("(DUU)^m D^m = DUUD on dyck", "random"),
)
def test_compositions_and_sums(text, expected):
    require(text, expected)


@cases(
    # Each path has one spelling in unit steps.
    ("@0U = D_k@0 on falls", "proved"),
    ("C = C@0 on resets", "proved"),
    ("@(<=0)C = 0 on wild", "proved"),
    ("D_k = U on falls", 3),
    ("U balanced D = U on falls", 3),
    ("D balanced = D on paths(U_k=k, D=-1) avoiding DU_k", "proved"),
    ("balanced = 1 on paths(U_k=k, D=-1) where ^U_2DD$", "proved"),
    ("balanced = 1 on falls where ^UUD_2$", "proved"),
    # Different paths give different words.
    ("11 = 0 on heights of U in ballot", "both give"),
    ("11 = 0 on heights of U in paths(U=1, D=-1, E=-2, size=U)", "both give"),
    ("11 = 0 on heights of F in paths(U=1, D=-1, F=0, E=-9) avoiding E, DU", "both give"),
    ("11 = 0 on heights of U in paths(U=1, D=-1, F=0) avoiding .F", "both give"),
    ("11 = 0 on heights of U in paths(U=1, D=-1, F=0) avoiding F., ^F", "both give"),
    ("11 = 0 on heights of U in paths(U=1, D=-1, F=0) avoiding F$, ^F", "both give"),
    ("11 = 0 on heights of U in paths(U=1, D=-2, E=-3, size=U) avoiding DE, ED", "both give"),
    ("11 = 0 on heights of F in motzkin where ^F$|^UUUUDDDDF$", "both give"),
    ("11 = 0 on heights of F in pair where ^FFF$|^FFLF$", "both give"),
    ("11 = 0 on heights of U in dyck where UU = DU", "an automaton"),
    # A pattern is read off the path only where that is exact.
    ("11 = 0 on heights of U in dyck avoiding UDU", "proved"),
    ("length = n on catalan_words", "proved"),
    ("length = n on bargraphs", 2),
    ("1-2 = 12 on catalan_words", "random"),
    ("132 = 0 on bargraphs avoiding 21", "any distance apart"),
    ("n = 1 on heights of U in dyck where ^UD$", "proved"),
    ("n = length + 21 + 11 + 1 on heights of U in air_pockets for n >= 1", "proved"),
    ("2341 = 0 on catalan_words", 5),
    ("sum(letter) = 01 on catalan_words", 3),
)
def test_long_steps_and_heights(text, expected):
    require(text, expected)


DROP = "m: motzkin -> line | empty -> empty | F a -> F m(a) | U a D b ->"


@cases(
    (f"{DROP} F m(b); m(F@0 + D@0) = F", "proved"),
    (f"{DROP} F m(b); m(F + D@0) = F", 3),
    (f"{DROP} F a m(b); m(F) = F", "it has the step U"),
    (f"{DROP} F m(b) if a avoids U | U a D b -> b if a contains U; m(F) = F", "has the step U"),
)
def test_only_a_dropped_variable_may_have_steps_that_the_target_lacks(text, expected):
    require(text, expected)
