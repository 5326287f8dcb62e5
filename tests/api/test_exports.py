"""What every exported name promises: a docstring whose examples work, and no internal error."""

import doctest

import pytest

import patlang
from patlang.support.errors import NotApplicableError

DEFINED_IN_API = [
    name for name in patlang.__all__ if getattr(patlang, name).__module__.startswith("patlang.api.")
]
# Its example needs a file.
WITH_EXAMPLES = {name: getattr(patlang, name) for name in DEFINED_IN_API if name != "load_plugin"}


@pytest.mark.parametrize("name", ["patlang", *WITH_EXAMPLES])
def test_the_examples_in_a_docstring_work(name):
    docstring = WITH_EXAMPLES.get(name, patlang).__doc__
    examples = doctest.DocTestParser().get_doctest(docstring, {"patlang": patlang}, name, name, 0)
    report = []
    outcome = doctest.DocTestRunner().run(examples, out=report.append)
    assert outcome.attempted and not outcome.failed, "".join(report)


def give_up(*_, **__):
    raise NotApplicableError("no method applies")


class LimitsThatGiveUp(patlang.Limits):
    """Every request consults its limits, so these make a method give up in the midst of it."""

    require = give_up


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("apply_map", ["deutsch", "UD"]),
        ("check", ["U^2 = D^2"]),
        ("compile", ["U^2"]),
        ("discover", ["U^2", "dyck"]),
        ("distribution", ["U^2", "dyck", 2]),
        ("draw", ["UD", "U^2"]),
        ("generating_function", ["U^2", "dyck"]),
        ("relations", ["dyck", 2]),
        ("sample", ["dyck avoiding U^2", 2]),
        ("table", ["U^2", "dyck"]),
        ("verify", []),
    ],
)
def test_a_method_that_gives_up_is_a_plain_error(name, arguments):
    with pytest.raises(patlang.PatlangError, match="no method applies") as caught:
        getattr(patlang, name)(*arguments, limits=LimitsThatGiveUp())
    assert type(caught.value) is patlang.PatlangError


def test_giving_up_in_the_midst_of_a_file_is_a_plain_error(monkeypatch):
    def value_blocks(*_):
        yield [1]
        give_up()

    monkeypatch.setattr(patlang.Statistic, "_value_blocks", value_blocks)
    values = patlang.compile("UD").on_file("paths.txt")
    assert next(values) == 1
    with pytest.raises(patlang.PatlangError, match="no method applies") as caught:
        next(values)
    assert type(caught.value) is patlang.PatlangError
