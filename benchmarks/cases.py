"""The comparisons on everyday work.

A case has one or two sides. A side is a function that takes a folder for its files, prepares the
input, and returns the function to time. It imports patlang itself, since it may be given that of
a released commit.

To add a case, add a line to `CASES`. `command_case` times a command, and `_against_release` times
it at the released commit too.
"""

import random
import shlex
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

from benchmarks import peers
from benchmarks.measure import python_process, with_cold_caches

RELEASE = "99c93ee"
PATTERN = "DD(UD)*UU"
TWENTY_PATTERNS = [
    f"{a}(UD)+{b}" for a, b in product(["F", "DD", "FF", "DF"], ["F", "UU", "FD", "FU", "DF"])
]


class Case(NamedTuple):
    """One row of the table: patlang's side, perhaps a peer's, and the targets to meet."""

    name: str
    ours: Callable
    peer_name: str = ""
    peer: Callable | None = None
    ratio: float | None = None  # The least speed-up over the peer that passes.
    same_answer: bool = True  # Whether the two sides must agree.
    seconds: float | None = None  # The longest time that passes.


def _random_path(length, seed=0):
    """A string of so many steps, each U, D or F with equal chance."""
    # Of the 256 bytes, 255 are shared evenly and one is dropped.
    steps = random.Random(seed).randbytes(length + length // 99 + 99)
    return steps.translate(b"UDF" * 85 + b" ", b"\xff")[:length].decode()


def _file_of_paths(folder, lines, length):
    """A file of so many random paths of one length. It is written only once."""
    file_path = folder / f"{lines}x{length}.txt"
    if not file_path.exists():
        with file_path.open("w") as file:
            for seed in range(lines * length // 10**6):
                text = _random_path(10**6, seed)
                rows = (text[start : start + length] + "\n" for start in range(0, 10**6, length))
                file.writelines(rows if lines > 1 else [text])
    return file_path


def count(patterns, folder):
    """Count the patterns on one path of 10^7 steps."""
    import patlang

    return partial(patlang.compile(" + ".join(patterns)), _random_path(10**7))


def count_re(patterns, folder):
    """The job of `count`, by Python's regular expressions."""
    path = _random_path(10**7)
    finders = list(map(peers.lookahead, patterns))
    return lambda: sum(len(find(path)) for find in finders)


def count_hyperscan(folder):
    """The job of `count` for one pattern, by Hyperscan."""
    return partial(peers.hyperscan_counter(PATTERN), _random_path(10**7).encode())


def count_file(lines, length, folder):
    """Count a pattern on each line of a file, from the command line."""
    return python_process(
        "-m", "patlang", "count", PATTERN, "--file", _file_of_paths(folder, lines, length)
    )


def count_file_re(folder):
    """The job of `count_file`, by a loop over the lines."""
    return python_process("-c", peers.LINE_LOOP, _file_of_paths(folder, 10**6, 40))


def search(folder):
    """Check two theorems of the paper on every small faro word."""
    import patlang

    def run():
        report = patlang.verify(only=["2.8", "2.12"], exhaustive=True, up_to=10, k=7)
        assert report.holds
        return report[0].objects

    patlang.check("n = n")
    return with_cold_caches(run)


def search_re(folder):
    """The job of `search`, word by word with regular expressions."""
    return partial(peers.check_theorems, 10, 7)


def search_jobs(jobs, folder):
    """A larger exhaustive check, shared among so many processes."""
    bounds = "--only 2.8 --only 2.12 --exhaustive --up-to 13 -k 8"
    return python_process("-m", "patlang", "verify", *bounds.split(), "--jobs", jobs)


def distribution(n, folder):
    """The distribution of UUDU on the Dyck paths of semilength n."""
    import patlang

    patlang.distribution("n", "ballot", 1)
    return with_cold_caches(partial(patlang.distribution, "UUDU", "dyck", n))


def distribution_sage(folder):
    """The job of `distribution`, by listing the paths in Sage."""
    return partial(peers.sage_distribution(), 12)


def distribution_recursion(folder):
    """The job of `distribution`, by a recursion written for this one pattern."""
    return partial(peers.recursion_distribution, 500)


def command(text, folder, files=(), **expected):
    """Run `patlang` with the arguments in `text`.

    `files` has pairs of a name and a function that gives its text. They are written first.
    """
    for name, content in files:
        if not (folder / name).exists():
            (folder / name).write_text(content())
    return python_process("-m", "patlang", *shlex.split(text), **expected)


def discoveries(patterns, folder):
    """Discover the image under f of each pattern, one command after another."""
    commands = [
        command(f"discover f({pattern})", folder, says=b"# proved") for pattern in patterns.split()
    ]

    def run():
        answers = [run_command() for run_command in commands]
        return lambda: [answer() for answer in answers]

    return run


def chained_families():
    """The text of 1,500 families, each a restriction of the one before, and a claim on the last."""
    lines = [f"family f{i + 1} = f{i} avoiding U^{i + 2}" for i in range(1500)]
    return "\n".join(["family f0 = dyck", *lines, "UU = DD on f1500"])


def doubling_maps():
    """The text of a map that doubles a path, and a claim that applies it eight times."""
    rules = ["map m: dyck -> dyck", "empty -> empty", "U a D b -> UU m(a) DD m(b)"]
    return "\n    ".join(rules) + "\n" + "m(" * 8 + "UD" + ")" * 8 + " = UD"


def huge_claim():
    """The text of a claim with a million terms."""
    return " + ".join(["UD"] * 10**6) + " = DU on dyck"


def many_terms():
    """The text of a claim that lists 100,000 counts."""
    return f"count = {', '.join(['1'] * 10**5)} on paths(F=0)"


def many_paths():
    """The text of 2,500,000 short paths, one to a line."""
    return (_random_path(40) + "\n") * 2_500_000


def long_word():
    """The text of a word of 20,000,000 letters."""
    return "".join(random.Random(0).choices("123456789", k=10**6)) * 20


def nested_calls(folder):
    """Check a claim on all small paths, for a map whose rules call other maps."""
    import patlang

    rules = ["empty -> empty", "U a D b -> U deutsch(reverse(a)) D nested(b)"]
    text = "\n    ".join(["map nested: dyck -> dyck", *rules]) + "\nnested(U) = U"
    patlang.check("n = n")
    return with_cold_caches(
        lambda: patlang.verify(patlang.define(text), exhaustive=True, up_to=10)[0].objects
    )


def import_lark(folder):
    """Start Python and import Lark: the yardstick for start-up."""
    return python_process("-c", "import lark")


def proving(folder):
    """Prove the paper's three transport theorems."""
    import patlang

    patlang.check("n = n")
    return with_cold_caches(lambda: patlang.verify(only=["2.8", "2.12", "3.4"]).summary)


def command_case(name, text, seconds=None, **expected):
    """A case without a peer, which times one command."""
    return Case(name, partial(command, text, **expected), seconds=seconds)


def _against_release(name, text, ratio=None, seconds=None, files=(), says=b""):
    """A case that times one command now and at the release.

    The release need not succeed, and may word its answer otherwise.
    """
    ours = partial(command, text, files=files, says=says)
    theirs = partial(command, text, files=files, statuses=(0, 1, 2))
    return Case(name, ours, RELEASE, theirs, ratio, same_answer=False, seconds=seconds)


def _must_end(name, text, *files):
    """A case of a hopeless command, which must finish or be refused within seconds."""
    return command_case(f"ends: {name}", text, 5, files=files, statuses=(0, 1, 2))


_PAPER = shlex.quote(str(Path(__file__).resolve().parent.parent / "tests/released/paper.pat"))
_OTHER_ORDER_PATTERNS = "11 12 21 111 112 121 122 123 211 212 213 221 231 312 321"
_NINE_STEPS = "paths(A=4, B=3, C=2, U=1, F=0, D=-1, P=-2, Q=-3, R=-4)"
_ONE_PATTERN = [PATTERN]
_TABLE = "table UUDU --on dyck"
CASES = [
    Case("one pattern", partial(count, _ONE_PATTERN), "re", partial(count_re, _ONE_PATTERN), 3),
    Case(
        "one pattern, against Hyperscan",
        partial(count, _ONE_PATTERN),
        "Hyperscan",
        count_hyperscan,
        3,
    ),
    Case(
        "twenty patterns",
        partial(count, TWENTY_PATTERNS),
        "re",
        partial(count_re, TWENTY_PATTERNS),
        30,
    ),
    Case("file", partial(count_file, 10**6, 40), "re", count_file_re, 6),
    Case("file, ten times larger", partial(count_file, 10**7, 40)),
    Case("file, one line of 10^8", partial(count_file, 1, 10**8)),
    Case("search", search, "re", search_re, 50),
    Case("two jobs", partial(search_jobs, 2), "one job", partial(search_jobs, 1), 1.6),
    Case("distribution at 12", partial(distribution, 12), "Sage", distribution_sage, 300),
    Case(
        "distribution at 500", partial(distribution, 500), "recursion", distribution_recursion, 10
    ),
    Case(
        "start-up",
        partial(command, "count UD UUDD"),
        "import lark",
        import_lark,
        ratio=1 / 3,
        same_answer=False,
    ),
    command_case("distribution at 200", f"{_TABLE} -n 200", 1),
    command_case("popularity to 2,000", f"{_TABLE} --up-to 2000 --popularity", 5),
    command_case("avoidance to 2,000", f"{_TABLE} --up-to 2000 --avoiding", 5),
    command_case("Catalan words at 200", "table 110 --on catalan_words -n 200", 2),
    command_case("air pockets at 200", "table D_2 --on air_pockets -n 200", 2),
    command_case("area at 40", "table area --on dyck -n 40", 5),
    command_case("height at 200", "table height --on dyck -n 200", 5),
    command_case("pyramid weight at 200", "table U^mD^m --on dyck -n 200", 5),
    Case("area of 10^7 steps", partial(count, ["area"])),
    Case("pyramid weight of 10^7 steps", partial(count, ["U^mD^m"])),
    Case("proving the transport theorems", proving, seconds=3),
    command_case("verifying the paper", "verify", 20),
    _against_release("start-up, against the release", "count UD UUDD", 1),
    _against_release("verifying the released paper", f"verify {_PAPER}", 3),
    _against_release("discover f(132)", "discover f(132)", 3, says=b"# proved"),
    Case(
        "discover the other 15",
        partial(discoveries, _OTHER_ORDER_PATTERNS),
        RELEASE,
        partial(discoveries, _OTHER_ORDER_PATTERNS),
        3,
        same_answer=False,
    ),
    Case("rules with nested calls", nested_calls, RELEASE, nested_calls, 5),
    Case(
        "table at n = 64",
        partial(command, "table 'D{2} + DUU' --on kdyck(2) -n 64"),
        "n = 63",
        partial(command, "table 'D{2} + DUU' --on kdyck(2) -n 63"),
        0.7,
        same_answer=False,
    ),
    _against_release("a composition", "check 'to_ballot(reverse(F)) = U - D'", 3),
    _against_release("a narrow family", "check 'U = D on dyck where UD = 20, UUU = 5'", 3),
    _against_release("gf of nine steps", f"gf --on '{_NINE_STEPS}'", seconds=10, says=b"proved"),
    command_case(
        "gf of a pattern on nine steps", f"gf UD --on '{_NINE_STEPS}'", 10, says=b"proved"
    ),
    _against_release(
        "gf of a popularity",
        "gf UD --popularity --on 'paths(A=2, U=1, F=0, D=-1, B=-2) avoiding UDU'",
        seconds=10,
        says=b"proved",
    ),
    _must_end("1,500 families", "verify chain.pat", ("chain.pat", chained_families)),
    _must_end("eight doubling maps", "verify double.pat", ("double.pat", doubling_maps)),
    _must_end("a claim of 5 MB", "verify huge.pat", ("huge.pat", huge_claim)),
    _must_end("100,000 terms", "verify terms.pat", ("terms.pat", many_terms)),
    _must_end("a gf on steps of 1,000", "gf UD --on kdyck(1000)"),
    _must_end("a table to 2,000", "table UD --on dyck --up-to 2000"),
    _must_end("five statistics at 200", "table '(UD, UUU, DUD, @0U, UUDD)' --on dyck -n 200"),
    _must_end("a table on steps of 2,000", "table --on 'paths(U=1999,D=-2000)' -n 4000"),
    _must_end("a late term", "check 'gf(count) = (1 - sqrt(1 - 4x))/(2x) + x^1000000000 on dyck'"),
    _must_end("a rare sample", "sample --on 'permutations avoiding 1-2-3' -n 100"),
    _must_end("long templates", "discover UU --on dyck --length 9"),
    _must_end("pictures of 100 MB", "count UD --show --file many.txt", ("many.txt", many_paths)),
    _must_end("a word of 20 MB", "count 21 --file word.txt", ("word.txt", long_word)),
]
