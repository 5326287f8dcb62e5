"""Large input ends: with its answer, or with a refusal before the work is begun."""

import pytest

import patlang


def chain(restriction, length):
    lines = [f"family f{i + 1} = f{i} {restriction.format(i + 2)}" for i in range(length)]
    return patlang.define("\n".join(["family f0 = dyck", *lines, f"UU = DD on f{length}"]))


def test_a_long_chain_of_families():
    assert patlang.verify(chain("avoiding UUU", 400))
    with pytest.raises(patlang.LimitError, match="defined through too many families"):
        patlang.verify(chain("avoiding U^{}", 400))


def test_pictures_of_a_large_file_are_refused_before_the_first(cli):
    status, out, err = cli("count", "UD", "--show", "--limit", "cells=999", stdin=b"UD\n" * 999)
    assert (status, out) == (2, "")
    assert "too large to draw" in err


def test_a_line_that_cannot_be_streamed_is_not_held_past_the_limit(cli):
    run = cli("count", "21", "--limit", "cells=99999", stdin=b"12\n" + b"21" * 600_000)
    assert run.status == 2 and "line 2: this line is too long" in run.err


def test_order_patterns_on_long_words():
    assert patlang.compile("21", limits=patlang.Limits(cells=999))("12" * 50_000) == 49_999
    assert patlang.compile("1-2-3")(range(1, 101)) == 161_700
    assert patlang.compile("21-3")([2, 1, 3] * 100) == 5_050


def test_a_rare_restriction_is_given_up_by_the_work_and_not_the_tries():
    with pytest.raises(patlang.LimitError, match="0 of 12 random objects met the restriction"):
        patlang.sample("permutations where 1-2-3 = 1", 40, limits=patlang.Limits(cells=10**5))


def test_too_many_templates_are_refused():
    with pytest.raises(patlang.LimitError, match="candidates are too many"):
        patlang.discover("UU", "dyck", length=9, limits=patlang.Limits(cells=10**6))


def test_a_long_chain_of_maps():
    rules = [f"map m{i + 1}: dyck -> dyck\n a -> m{i}(a)" for i in range(9)]
    text = patlang.define("\n".join(["map m0: dyck -> dyck\n a -> a", *rules, "m9(U) = U"]))
    assert patlang.verify(text)
    with pytest.raises(patlang.LimitError, match="m8 calls too many other maps"):
        patlang.verify(text, limits=patlang.Limits(nesting=8))


@pytest.mark.parametrize("family", ["ternary_pairs", "dumont"])
def test_a_family_that_must_be_listed_is_not_sampled_at_a_large_size(family):
    with pytest.raises(patlang.LimitError):
        patlang.sample(family, 40, limits=patlang.Limits(cells=10**5))


def test_a_long_path_with_powers_is_refused_before_it_is_read():
    with pytest.raises(patlang.LimitError, match="not a plain row of steps"):
        patlang.compile("UD")("U^2D^2" * 300_000)


def test_maps_that_square_each_other_are_tried_on_few_paths(monkeypatch):
    from patlang.objects.maps.rule_map import RuleMap

    tried, audit = [], RuleMap.audit
    monkeypatch.setattr(
        RuleMap, "audit", lambda *arguments: tried.append(arguments) or audit(*arguments)
    )
    rules = ["a a", *(f"m{i}(m{i}(a))" for i in range(4))]
    text = "\n".join(f"map m{i}: dyck -> dyck\n  a -> {rule}" for i, rule in enumerate(rules))
    limits = patlang.Limits(cells=10**7)
    assert (
        len(patlang.apply_map("m4", "UD", definitions=patlang.define(text), limits=limits)) == 2**17
    )
    assert sum(map_.name == "m4" for map_, _ in tried) == 2


def test_a_joint_table_is_refused_before_it_fills_the_memory():
    with pytest.raises(patlang.LimitError, match="too large to hold"):
        patlang.table("(area, major_index)", "dyck", n=50)


def test_the_image_of_a_replacement_is_held_to_the_limit():
    definitions = patlang.define("map d: dyck -> dyck\n  replace U -> U^1000, D -> D^1000")
    with pytest.raises(patlang.LimitError, match="image"):
        patlang.apply_map("d(d(d))", "UD", definitions=definitions)
