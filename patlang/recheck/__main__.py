"""Usage: python -m patlang.recheck FILE.json; or with a copy of its folder, python COPY FILE.json

Checks the proofs in a certificate, which `patlang check` and `verify` write under --certificate.
Exit status: 0 if every proof holds, 1 if one is rejected, 2 if the file cannot be read.
"""

import json
import os
import runpy
import sys
from typing import NamedTuple, NoReturn

if not (__spec__ and __spec__.parent):
    # A folder that is run by its path is no package, so it is run again as one.
    parent, folder = os.path.split(os.path.dirname(os.path.abspath(__file__)))
    sys.path[0] = parent
    runpy.run_module(folder, run_name="__main__")

from .confirmation import confirm
from .file_format import VERSION
from .rejection import RejectedError, require

_MOST_BYTES = 30_000_000
_LONGEST_MESSAGE = 300


class Certificate(NamedTuple):
    proofs: list[object]
    # The proved claims for which it has no proof. They are counted, and not read.
    without: list[object]


def read_certificate(path: str) -> Certificate:
    with open(path, "rb") as stream:
        data = stream.read(_MOST_BYTES + 1)
    require(len(data) <= _MOST_BYTES, "it is larger than 30 MB")
    whole = json.loads(
        data, object_pairs_hook=_as_object, parse_float=_no_number, parse_constant=_no_number
    )
    version = whole.get("version") if isinstance(whole, dict) else None
    require(type(version) is int and version == VERSION, f"it is not version {VERSION}")
    proofs, without = whole.get("proofs"), whole.get("without")
    if not isinstance(proofs, list) or not isinstance(without, list):
        raise RejectedError("it lacks a list")
    require(proofs, "it has no proof")
    return Certificate(proofs, without)


def _as_object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    # Of two claims in one proof, a person might read the first while the checker reads the last.
    require(len(dict(pairs)) == len(pairs), "it has a key twice")
    return dict(pairs)


def _no_number(text: str) -> NoReturn:
    raise RejectedError("it has a number that is no integer")


def main(arguments: list[str]) -> int:
    """Checks the file that the arguments name, and returns the exit status."""
    if "-h" in arguments or "--help" in arguments:
        print(__doc__, end="")
        return 0
    if len(arguments) != 1:
        print("give one file, as in: python -m patlang.recheck FILE.json", file=sys.stderr)
        return 2
    try:
        proofs, without = read_certificate(arguments[0])
    except (RejectedError, OSError, ValueError, RecursionError, MemoryError) as error:
        print(f"the certificate is rejected: {error}", file=sys.stderr)
        return 2
    confirmed = sum(_report(number, proof) for number, proof in enumerate(proofs, 1))
    print(f"{confirmed} of {len(proofs)} proofs hold; claims without one: {len(without)}")
    return 0 if confirmed == len(proofs) else 1


def _report(number: int, proof: object) -> bool:
    """Prints what a proof shows, or why it is rejected. Returns whether it is confirmed."""
    try:
        lines = confirm(proof)
    except Exception as error:
        # Whatever goes wrong, the claim is not confirmed.
        cause = str(error) if isinstance(error, RejectedError) else "it is damaged"
        # The cause may quote the file, so it is escaped and cannot pass for a verdict.
        print(f"proof {number} is rejected: {cause[:_LONGEST_MESSAGE]!a}", file=sys.stderr)
        return False
    print(*lines, sep="\n")
    return True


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
