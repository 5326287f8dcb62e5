"""Random maps with guards and random `replace` maps, each with a plain function beside it."""

from functools import cache
from itertools import accumulate, permutations, product
from typing import NamedTuple

import naive
import naive_maps
from hypothesis import strategies as st


class Mapping(NamedTuple):
    """`text` defines a map of the name `name`. `apply` gives None where it is not defined."""

    text: str
    apply: object


class _Rule(NamedTuple):
    """A rule. With a `pattern`, it applies only if `variable` has it, or lacks it, as `wanted`."""

    left: str
    right: list
    guard_text: str = ""
    variable: str = ""
    pattern: tuple | None = None
    wanted: bool = False

    def allows(self, parts, rises):
        if self.pattern is None:
            return True
        return bool(naive.count(self.pattern, parts[self.variable], rises)) == self.wanted


def _guards(steps):
    """Triples of a guard's text, the text of its opposite, and the pattern that it forbids."""

    def anchor(point_and_word):
        point, word = point_and_word
        return ("chain", word, point) if point == ("point", "$") else ("chain", point, word)

    def with_texts(pattern):
        return f"avoids {naive.text(pattern)}", f"contains {naive.text(pattern)}", pattern

    words = st.text(steps, min_size=1, max_size=3).map(naive.word)
    points = st.sampled_from(["^", "$", *naive.HEIGHTS]).map(lambda spelling: ("point", spelling))
    anchored = st.tuples(points, words).map(anchor)
    return st.just(("= empty", "!= empty", ("step", "."))) | (words | anchored).map(with_texts)


@st.composite
def guarded(draw, name, family):
    """Maps in which some rules come in two versions, and a guard on one variable chooses."""
    rises, *_ = naive.FAMILIES[family]
    rules = []
    for left, right in draw(naive_maps.reassemblies(name, family, [name])).rules:
        places = [i for i, item in enumerate(right) if not isinstance(item, str)]
        if not places or draw(st.integers(0, 3)) == 3:
            rules.append(_Rule(left, right))
            continue
        alternative = list(right)
        shuffled = draw(st.permutations([right[i] for i in places]))
        for i, (_, variable) in zip(places, shuffled, strict=True):
            alternative[i] = draw(st.sampled_from([None, name])), variable
        tested = draw(st.sampled_from([x for x in left if x.islower()]))
        absent, present, pattern = draw(_guards("".join(rises)))
        rules.append(_Rule(left, right, f" if {tested} {absent}", tested, pattern, False))
        rules.append(_Rule(left, alternative, f" if {tested} {present}", tested, pattern, True))

    @cache
    def apply(path):
        ((right, parts),) = [
            (rule.right, parts)
            for rule in rules
            for parts in naive_maps.readings(rule.left, path, family)
            if rule.allows(parts, rises)
        ]
        return naive_maps.assemble(right, parts, lambda _, part: apply(part))

    unguarded = naive_maps.Map(name, family, [(rule.left, rule.right) for rule in rules])
    header, *lines = unguarded.text.splitlines()
    lines = [line + rule.guard_text for line, rule in zip(lines, rules, strict=True)]
    return Mapping("\n".join([header, *lines, ""]), apply)


@cache
def _rearranged(steps):
    """Pairs of words with the same steps. In most, the two go equally low."""

    def lowest(word):
        return min(accumulate(map(naive.RISES.get, word), initial=0))

    words = ["".join(word) for n in (2, 3, 4) for word in product(steps, repeat=n)]
    pairs = [(a, b) for a, b in permutations(words, 2) if sorted(a) == sorted(b)]
    return [(a, b) for i, (a, b) in enumerate(pairs) if lowest(a) == lowest(b) or i % 9 == 8]


@st.composite
def replacing(draw, name, family):
    """Words for others of their steps, and then, as a rule, each step for itself."""
    steps = "".join(naive.FAMILIES[family][0])
    pairs = []
    most = 1 if steps == "UD" else 2
    for old, new in draw(st.lists(st.sampled_from(_rearranged(steps)), min_size=1, max_size=most)):
        pairs.append((old, new))
        if draw(st.sampled_from([True, True, True, False])):
            pairs.append((new, old))
    omits_a_step = draw(st.integers(0, 7)) == 7
    pairs += [(step, step) for step in (steps[1:] if omits_a_step else steps)]

    def apply(path):
        image = ""
        while path:
            fitting = [(old, new) for old, new in pairs if path.startswith(old)]
            if not fitting:
                return None
            old, new = fitting[0]
            image += new
            path = path.removeprefix(old)
        return image

    listed = ", ".join(f"{old} -> {new}" for old, new in pairs)
    return Mapping(f"map {name}: {family} -> {family}\n    replace {listed}\n", apply)
