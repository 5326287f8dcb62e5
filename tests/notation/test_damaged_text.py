"""Whatever is typed, no exception but patlang's own escapes."""

import warnings
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

import patlang

PIECES = r"""
    U D F L UD u n k 1 2 12 0 3-2-1 + - * ? | . ^ $ ( ) [ ] { } , @ @0 (?= (?<! ^2 {2,} = ~ :
    " -> f g deutsch on for dyck motzkin faro_words paths kdyck avoiding where size let map family
    formula refute gf count popularity bijection from onto equal and empty >= x t / sqrt ... \m \\ &
    ε − ² # % a peaks"""
noise = st.lists(st.sampled_from([*PIECES.split(), *[" "] * 30, "\n", "\n "]) | st.text(max_size=1))
SOUND = [
    "f(12) = n - 1 - UU for n >= 1",
    "(UU, DU) ~ (DU, UU) on dyck avoiding UUU",
    "gf(UD) = (1 - sqrt(1 - 4x))/(2x) on paths(U=1, D=-1, size=U)",
    "popularity(21) = binomial(n, 2) on faro_words for k = 2",
    "count(UD = p) = binomial(n, p) on dyck where UU = 2",
    "bijection g from faro_permutations onto dispersed size n",
    "map m: dyck -> dyck\n empty -> empty\n U a D b -> U m(b) D a\nm(U) = U",
    "U^2(DU)^3D^2",
    "formula C(z) = sum(j = 0..3, z^j/j!)\ngf(UD, U) satisfies tzG^2 = C(u) G on dyck",
    "classes(UD) satisfies (n + 1) a(n) = a(n - 1) + motzkin(n) on dyck size 2n",
]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(["", *SOUND]))
    start = draw(st.integers(0, len(text)))
    end = draw(st.integers(start, min(start + 6, len(text))))
    return text[:start] + "".join(draw(noise)[: 3 if text else 20]) + text[end:]


@settings(max_examples=5 * settings.default.max_examples)
@given(damaged())
def test_nothing_but_our_errors_escapes(text):
    for read in (
        patlang.compile,
        lambda text: patlang.verify(patlang.define(text), up_to=3, k=2),
        lambda text: patlang.table(None, text, n=2),
        patlang.compile("UD"),
        patlang.compile("12"),
    ):
        with warnings.catch_warnings(action="ignore"), suppress(patlang.PatlangError):
            assert read(text) is not None
