"""python -m benchmarks [WORD...]: the cases whose names have one of the words, or all."""

import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks.cases import CASES
from benchmarks.measure import measure


def line(case, folder):
    ours = measure(case.ours, folder)
    text = f"{case.name:31}{ours.seconds:9.4f} s{ours.megabytes:6.0f} MB"
    if case.peer is None:
        missed = case.target and ours.seconds > case.target
        return text + f"   (target {case.target} s)" * bool(case.target) + " MISSED" * bool(missed)
    try:
        peer = measure(case.peer, folder)
    except ImportError as error:
        return f'{text}   {error.name} is missing: pip install ".[bench]"'
    assert ours.answer == peer.answer or not case.same_answer, (case.name, ours, peer)
    ratio = peer.seconds / ours.seconds
    text += f"   {case.peer_name:12}{peer.seconds:8.3f} s{peer.megabytes:6.0f} MB"
    return f"{text}{ratio:9.2f}x (target {case.target:.3g}x)" + " MISSED" * (ratio < case.target)


if __name__ == "__main__":
    # Installing a package compiles it, as it has compiled the peers. A checkout may not be.
    compileall.compile_dir(Path(__file__).parent.parent / "patlang", quiet=1)
    # It would make a peer that prints line by line look slow.
    os.environ.pop("PYTHONUNBUFFERED", None)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            if any(word in case.name for word in sys.argv[1:] or [""]):
                print(line(case, Path(folder)), flush=True)
