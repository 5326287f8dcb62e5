"""Usage: python -m patlang.recheck FILE.json; or with a copy of its folder, python COPY FILE.json

Checks the proofs in a certificate, which `patlang check` and `verify` write under --certificate.
Exit status: 0 if every proof holds, 1 if one is rejected, 2 if the file cannot be read.
"""

import json
import os
import runpy
import sys
from typing import Any

if not (__spec__ and __spec__.parent):
    # A folder that is run by its path is no package, so it is run again as one.
    parent, folder = os.path.split(os.path.dirname(os.path.abspath(__file__)))
    sys.path.insert(0, parent)
    runpy.run_module(folder, run_name="__main__")

from . import VERSION, RejectedError, require
from .lemmas import Proof


def confirmed(entry: Any) -> list[str]:
    """The claim, with all that it depends on. Any exception means that it is not confirmed."""
    texts = (entry["claim"], *entry["definitions"] + entry["using"])
    require(all(len(text) < 20_000 and text.isprintable() for text in texts), "a text is no line")
    (proof := Proof(**entry)).confirm()
    require(not proof.names.unused, "a definition is left over")
    notes = [*proof.spare, *(f"where {own}" for own in entry["definitions"])]
    notes += [f"assuming that {own}" for own in sorted(proof.names.assumed)]
    return [f"confirmed: {proof.claim}", *(f"    {note}" for note in notes)]


def plain(value: Any) -> Any:
    require(not isinstance(value, bool | float), "it has a number that is no integer")
    return tuple(map(plain, value)) if isinstance(value, list) else value


def fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "it has a key twice")
    return {key: plain(value) for key, value in pairs}


def main(arguments: list[str]) -> int:
    """The status is 0 if every proof is confirmed, 1 if one is not, and 2 if none can be read."""
    if "-h" in arguments or "--help" in arguments:
        print(__doc__, end="")
        return 0
    try:
        require(len(arguments) == 1, "give one file, as in: python -m patlang.recheck FILE.json")
        with open(arguments[0], "rb") as stream:
            require(len(data := stream.read(30_000_001)) <= 30_000_000, "it is larger than 30 MB")
        whole = json.loads(data, object_pairs_hook=fields)
        require(isinstance(whole, dict) and whole.get("version") == VERSION, "it is not version 1")
        proofs, without = whole.get("proofs"), whole.get("without")
        require(isinstance(proofs, tuple) and isinstance(without, tuple), "it lacks a list")
        require(proofs, "it has no proof")
    except (RejectedError, OSError, ValueError, RecursionError, MemoryError) as error:
        print(f"the certificate is rejected: {error}", file=sys.stderr)
        return 2
    failed = 0
    for number, entry in enumerate(proofs, 1):
        try:
            lines = confirmed(entry)
        except Exception as error:
            cause = str(error) if isinstance(error, RejectedError) else "it is damaged"
            print(f"proof {number} is rejected: {cause[:300]!a}", file=sys.stderr)
            failed += 1
        else:
            print(*lines, sep="\n")
    print(
        f"{len(proofs) - failed} of {len(proofs)} proofs hold; claims without one: {len(without)}"
    )
    return int(failed > 0)


if __name__ == "__main__":
    # A missing output is opened for reading, so that writing to it fails like a full one.
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)  # type: ignore[union-attr]
    try:
        sys.exit(main(sys.argv[1:]))
    except OSError as error:
        try:
            print(f"cannot write the result: {error.strerror}", file=sys.stderr)
        finally:
            os._exit(2)  # An ordinary exit would try the write again.
