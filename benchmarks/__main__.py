"""Runs the cases, and prints a table in Markdown."""

import argparse
import compileall
import os
import platform
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path

from benchmarks import (
    asymptotics,
    cases,
    certificates,
    growing,
    holes,
    large,
    oeis,
    relations,
    scale,
    sum_classes,
    sums,
    surveys,
)
from benchmarks.measure import measure

ROOT = Path(__file__).resolve().parent.parent
CASES = cases.CASES + scale.CASES + large.CASES + sums.CASES + surveys.CASES + growing.CASES
CASES += asymptotics.CASES + relations.CASES + sum_classes.CASES
CASES += certificates.CASES + oeis.CASES + holes.CASES
RELEASES = (cases.RELEASE, scale.RELEASE)


@cache
def import_root(folder, commit):
    """Where to import patlang from: this checkout, or a commit of its history."""
    root = ROOT
    if commit:
        root = folder / commit
        root.mkdir()
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=root, check=True)
    # Installing a package compiles it, as it has compiled the peers.
    compileall.compile_dir(root / "patlang", quiet=1)
    return root


def run_case(case, folder, cpu):
    """Time a case. Returns its cells in the table, and a note if it falls short, or else None."""

    def measure_side(side, commit=None):
        return measure(side, folder, import_root(folder, commit), cpu)

    ours = measure_side(case.ours)
    cells = [case.name, f"{ours.seconds:.3g} s", f"{ours.megabytes:.0f} MB"]
    slowness = None
    if case.seconds and ours.seconds > case.seconds:
        slowness = f"more than {case.seconds} s"
    if case.peer is None:
        return [*cells, "", "", ""], slowness

    peer_commit = case.peer_name if case.peer_name in RELEASES else None
    try:
        peer = measure_side(case.peer, peer_commit)
    except ImportError as error:
        return [*cells, case.peer_name, "", ""], f'{error.name} is missing: pip install ".[bench]"'
    ratio = peer.seconds / ours.seconds
    rounded_ratio = float(f"{ratio:.2g}")
    cells += [case.peer_name, f"{peer.seconds:.3g} s", f"{rounded_ratio:,g}×"]
    if case.same_answer and ours.answer != peer.answer:
        return cells, "the answers differ"
    if slowness:
        return cells, slowness
    if case.ratio and ratio < case.ratio:
        return cells, f"less than {case.ratio:.2g}×"
    return cells, None


def main():
    """Run the cases that the command line names. Returns the exit status: 1 if any falls short."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="take the cases whose names have one of these")
    parser.add_argument("--list", action="store_true", help="print the names, and run nothing")
    parser.add_argument("--cpu", action="store_true", help="time the processor, on a busy machine")
    options = parser.parse_args()
    chosen = CASES
    if options.words:
        chosen = [case for case in CASES if any(word in case.name for word in options.words)]
    if not chosen:
        parser.error("no case has such a name: see --list")
    if options.list:
        print(*(case.name for case in chosen), sep="\n")
        return 0
    # It would make a peer that prints line by line look slow.
    os.environ.pop("PYTHONUNBUFFERED", None)
    started = time.monotonic()
    notes = []
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| case | patlang | memory | peer | its time | speed-up |\n|---|--:|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for case in chosen:
            try:
                cells, note = run_case(case, Path(folder), options.cpu)
                print(f"| {' | '.join(cells)} |", flush=True)
            except Exception as error:
                note = f"failed: {error!r}"
            if note:
                notes.append(f"{case.name}: {note}")
    print(f"\nThe run took {time.monotonic() - started:.0f} s.", *notes, sep="\n")
    return 1 if notes else 0


if __name__ == "__main__":
    raise SystemExit(main())
