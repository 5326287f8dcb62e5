"""A large file is read with arrays, and must give what each of its lines gives alone."""

import random
import re

import pytest

import patlang
from patlang.objects.reading import evaluator

pytestmark = pytest.mark.filterwarnings("ignore::patlang.PatlangWarning")

FAMILIES = [
    ("air_pockets", "UD_2 + 3 length", 14, None),
    ("lukasiewicz", "area + n", 14, None),
    ("catastrophes", "UC + length", 9, None),
    (
        "paths(U_k=k, D_k=-k, C=reset, width(U_k)=k, width(D_k)=k, size=width)",
        "U_2 + area",
        5,
        None,
    ),
    ("catalan_words", "010 + n", 14, None),
    ("bargraphs", "peaks + n", 9, None),
    ("heights of U in grand_dyck", "area", 6, None),
    ("heights of U in ballot avoiding D$", "area + n", 7, None),
    ("permutations", "inversions + k", 11, None),
    ("permutations avoiding 1-2-3", "fixed_points", 4, None),
    ("faro_permutations", "21", 6, None),
    ("words", "area", 5, 12),
    ("dumont", "excedances + n", 3, None),
]
AS_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def spellings(member):
    if isinstance(member, str):
        braced = re.sub(r"_(\d+)", r"_{\1}", member)
        return [
            member,
            member.lower(),
            braced,
            member.replace("_", "").translate(AS_SUBSCRIPTS),
            f" {member} # 1",
        ]
    texts = [
        " ".join(map(str, member)),
        str(list(member)),
        ",".join(map(str, member)),
        f"{list(member)} => 2",
    ]
    if all(0 <= letter < 10 for letter in member):
        texts.append("".join(map(str, member)))
    return texts


def outcome(compute):
    try:
        return compute()
    except patlang.PatlangError:
        return "refused"


@pytest.mark.parametrize(("family", "statistic", "n", "k"), FAMILIES)
def test_a_file_gives_what_its_lines_give(family, statistic, n, k, tmp_path, monkeypatch):
    monkeypatch.setattr(evaluator, "LONG_PATH_STEPS", 1)
    monkeypatch.setattr(evaluator, "_FEWEST_IN_BATCH", 2)
    chance = random.Random(0)
    file = tmp_path / "objects.txt"
    compiled = patlang.compile(statistic, family, limits=patlang.Limits(cells=100_000))
    members = [
        member
        for size in (n, n + 1)
        for member in patlang.sample(family, size, k, count=12, seed=0)
    ]
    texts = [text for member in members for text in spellings(member)]
    file.write_text("\n".join([*texts[:5], "", "# none", *texts[5:]]), "utf-8")
    assert list(compiled.on_file(file)) == [compiled(text) for text in texts]
    for text in chance.sample(texts, 25):
        at = chance.randrange(len(text))
        changed = (
            text[:at] + chance.choice([*"0129-_{}[], UDC₂", ""]) + text[at + chance.randrange(2) :]
        )
        file.write_text(f"{changed}\n" * 3, "utf-8")
        alone = outcome(lambda text=changed: [compiled(text.partition("#")[0].strip())] * 3)
        assert outcome(lambda: list(compiled.on_file(file))) == alone, changed
