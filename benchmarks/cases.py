"""The comparisons. A side takes a folder for its files, and returns the function to time."""

import random
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

from benchmarks import peers
from benchmarks.measure import cold, process

PATTERN = "DD(UD)*UU"
TWENTY = [
    f"{a}(UD)+{b}" for a, b in product(["F", "DD", "FF", "DF"], ["F", "UU", "FD", "FU", "DF"])
]


class Case(NamedTuple):
    """The target is a ratio to the peer; or, without a peer, seconds."""

    name: str
    ours: Callable
    peer_name: str = ""
    peer: Callable | None = None
    target: float | None = None
    same_answer: bool = True


def _steps(length, seed=0):
    return "".join(random.Random(seed).choices("UDF", k=length))


def _file(folder, lines, length):
    name = folder / f"{lines}x{length}.txt"
    if not name.exists():
        with name.open("w") as file:
            for seed in range(lines * length // 10**6):
                text = _steps(10**6, seed)
                rows = (text[at : at + length] + "\n" for at in range(0, 10**6, length))
                file.writelines(rows if lines > 1 else [text])
    return name


def count(patterns, folder):
    import patlang

    return partial(patlang.compile(" + ".join(patterns)), _steps(10**7))


def count_re(patterns, folder):
    path, finders = _steps(10**7), list(map(peers.lookahead, patterns))
    return lambda: sum(len(find(path)) for find in finders)


def count_hyperscan(folder):
    return partial(peers.hyperscan_counter(PATTERN), _steps(10**7).encode())


def count_file(lines, length, folder):
    return process("-m", "patlang", "count", PATTERN, "--file", _file(folder, lines, length))


def count_file_re(folder):
    return process("-c", peers.LINE_LOOP, _file(folder, 10**6, 40))


def search(folder):
    import patlang

    def run():
        report = patlang.verify(only=["2.8", "2.12"], exhaustive=True, up_to=10, k=7)
        assert report.holds
        return report[0].objects

    patlang.check("n = n")
    return cold(run)


def search_re(folder):
    return partial(peers.check_theorems, 10, 7)


def search_jobs(jobs, folder):
    bounds = "--only 2.8 --only 2.12 --exhaustive --up-to 13 -k 8"
    return process("-m", "patlang", "verify", *bounds.split(), "--jobs", jobs)


def distribution(n, folder):
    import patlang

    patlang.distribution("n", "ballot", 1)
    return cold(partial(patlang.distribution, "UUDU", "dyck", n))


def distribution_sage(folder):
    return partial(peers.sage_distribution(), 12)


def distribution_recursion(folder):
    return partial(peers.recursion_distribution, 500)


def command(text, folder):
    return process("-m", "patlang", *text.split())


def import_lark(folder):
    return process("-c", "import lark")


def proving(folder):
    import patlang

    patlang.check("n = n")
    return cold(lambda: patlang.verify(only=["2.8", "2.12", "3.4"]).summary)


def _command(name, text, target=None):
    return Case(name, partial(command, text), target=target)


_ONE, _TABLE = [PATTERN], "table UUDU --on dyck"
CASES = [
    Case("one pattern", partial(count, _ONE), "re", partial(count_re, _ONE), 3),
    Case("one pattern", partial(count, _ONE), "Hyperscan", count_hyperscan, 1),
    Case("twenty patterns", partial(count, TWENTY), "re", partial(count_re, TWENTY), 30),
    Case("file", partial(count_file, 10**6, 40), "re", count_file_re, 5),
    Case("file, ten times larger", partial(count_file, 10**7, 40)),
    Case("file, one line of 10^8", partial(count_file, 1, 10**8)),
    Case("search", search, "re", search_re, 50),
    Case("two jobs", partial(search_jobs, 2), "one job", partial(search_jobs, 1), 1.6),
    Case("distribution at 12", partial(distribution, 12), "Sage", distribution_sage, 300),
    Case(
        "distribution at 500", partial(distribution, 500), "recursion", distribution_recursion, 10
    ),
    Case("start-up", partial(command, "count UD UUDD"), "import lark", import_lark, 1 / 3, False),
    _command("distribution at 200", f"{_TABLE} -n 200", 1),
    _command("popularity to 2,000", f"{_TABLE} --up-to 2000 --popularity", 5),
    _command("avoidance to 2,000", f"{_TABLE} --up-to 2000 --avoiding", 5),
    Case("proving the transport theorems", proving, target=3),
    _command("verifying the paper", "verify", 20),
]
