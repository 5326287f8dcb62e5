"""An error in a map underlines the map or the rule at fault, whichever map calls it."""

import pytest

import patlang

CALLER = "map outer: dyck -> dyck\n  empty -> empty\n  U a D b -> U inner(a) D b\n"


@pytest.mark.parametrize(
    ("rules", "cause", "underlined"),
    [
        ("U a D b -> U b D inner(a)", "no rule of inner covers", "inner"),
        ("replace UD -> UD", "no replacement of inner covers", "inner"),
        (
            "empty -> empty; U a D b -> U outer(a) b",
            "inner sends UD to U,",
            "U a D b -> U outer(a) b",
        ),
        ("a -> reverse(a) inner(a)", "never returns from inner", "a -> reverse(a) inner(a)"),
        (
            "empty -> empty; U a D b -> U reverse(a D) D",
            "calls reverse",
            "U a D b -> U reverse(a D) D",
        ),
    ],
)
def test_the_fault_is_underlined(rules, cause, underlined):
    with pytest.raises(patlang.PatlangError, match=cause) as caught:
        patlang.verify(patlang.define(f"{CALLER}map inner: dyck -> dyck; {rules}\nouter(U) = U"))
    span = caught.value.span
    assert (span.line, span.text[span.start : span.end]) == (4, underlined)
