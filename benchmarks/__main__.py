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

from benchmarks import cases, large, scale
from benchmarks.measure import measure

ROOT = Path(__file__).resolve().parent.parent
CASES = cases.CASES + scale.CASES + large.CASES
RELEASES = (cases.RELEASE, scale.RELEASE)


@cache
def installed(folder, commit):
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


def row(case, folder, cpu):
    def side(function, commit=None):
        return measure(function, folder, installed(folder, commit), cpu)

    ours = side(case.ours)
    cells = [case.name, f"{ours.seconds:.3g} s", f"{ours.megabytes:.0f} MB"]
    if case.peer is None:
        slow = case.seconds and ours.seconds > case.seconds
        return [*cells, "", "", ""], slow and f"more than {case.seconds} s"
    try:
        peer = side(case.peer, case.peer_name if case.peer_name in RELEASES else None)
    except ImportError as error:
        return [*cells, case.peer_name, "", ""], f'{error.name} is missing: pip install ".[bench]"'
    ratio = peer.seconds / ours.seconds
    cells += [case.peer_name, f"{peer.seconds:.3g} s", f"{float(f'{ratio:.2g}'):,g}×"]
    if case.same_answer and ours.answer != peer.answer:
        return cells, "the answers differ"
    if case.seconds and ours.seconds > case.seconds:
        return cells, f"more than {case.seconds} s"
    return cells, case.ratio and ratio < case.ratio and f"less than {case.ratio:.2g}×"


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="take the cases whose names have one of these")
    parser.add_argument("--list", action="store_true", help="print the names, and run nothing")
    parser.add_argument("--cpu", action="store_true", help="time the processor, on a busy machine")
    options = parser.parse_args()
    chosen = [case for case in CASES if any(word in case.name for word in options.words or [""])]
    if not chosen:
        parser.error("no case has such a name: see --list")
    if options.list:
        return print(*(case.name for case in chosen), sep="\n")
    # It would make a peer that prints line by line look slow.
    os.environ.pop("PYTHONUNBUFFERED", None)
    started, notes = time.monotonic(), []
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| case | patlang | memory | peer | its time | speed-up |\n|---|--:|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for case in chosen:
            try:
                cells, note = row(case, Path(folder), options.cpu)
                print(f"| {' | '.join(cells)} |", flush=True)
            except Exception as error:
                note = f"failed: {error!r}"
            notes += [f"{case.name}: {note}"] * bool(note)
    print(f"\nThe run took {time.monotonic() - started:.0f} s.", *notes, sep="\n")
    return bool(notes)


if __name__ == "__main__":
    raise SystemExit(main())
