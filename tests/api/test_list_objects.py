"""`list_objects` and `patlang list`."""

import json
from itertools import permutations, product

import pytest

import patlang


def test_every_path_comes_once_with_its_values():
    words = ("".join(steps) for steps in product("UD", repeat=8))
    paths = [
        word
        for word in words
        if word.count("U") == 4 and all(2 * word[:i].count("U") >= i for i in range(9))
    ]
    listed = patlang.list_objects("dyck", 4, statistics=["UD", "n - DU"])
    assert sorted(listed) == sorted((p, (p.count("UD"), 4 - p.count("DU"))) for p in paths)


def test_words_are_listed_with_their_restrictions():
    listed = [pair.object for pair in patlang.list_objects("permutations where 21 = 1", 4)]
    descents = {w: sum(w[i] > w[i + 1] for i in range(3)) for w in permutations(range(1, 5))}
    assert sorted(listed) == [word for word, count in descents.items() if count == 1]


def test_the_command(cli):
    assert sorted(cli("list", "--on", "dyck", "-n", 2, "UD", "area").out.splitlines()) == [
        "UDUD\t2\t2",
        "UUDD\t1\t4",
    ]
    output = json.loads(cli("list", "--on", "words", "-n", 1, "-k", 2, "--json").out)
    assert output["objects"] == [[1], [2]]


def test_too_many_objects_are_refused_before_any_is_listed():
    with pytest.raises(patlang.LimitError, match="too many objects"):
        patlang.list_objects("dyck", 40)
