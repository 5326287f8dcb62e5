"""What a worker on a cluster runs first: is its Python, and its patlang, that of the sender?

A pickled function is bytecode, which may crash another version of Python. So this file is sent as
text with each task, and must run under any Python, with any patlang or none.
"""

from __future__ import annotations

import hashlib
import platform
import sys
from pathlib import Path
from typing import Any


def edition() -> tuple[str, str]:
    """The Python and the patlang of this process, in words."""
    python = f"Python {sys.version_info[0]}.{sys.version_info[1]}"
    if platform.python_implementation() != "CPython":
        python += f" ({platform.python_implementation()})"
    try:
        import patlang
    except ImportError:
        return python, "no patlang"
    # Two commits may have one version number.
    if "_digest" not in vars(patlang):
        files = Path(patlang.__file__).parent.rglob("*.py")
        source = "".join(sorted(path.read_text("utf-8") for path in files))
        vars(patlang)["_digest"] = hashlib.sha256(source.encode()).hexdigest()[:8]
    version = getattr(patlang, "__version__", "")
    return python, f"patlang {version} (source {vars(patlang)['_digest']})"


def run_if_same(wanted: tuple[str, str], payload: bytes) -> tuple[tuple[str, str], Any]:
    """This edition, and the result of the pickled task. That is None unless it is `wanted`."""
    ours = edition()
    if ours != wanted:
        return ours, None
    import cloudpickle

    return ours, cloudpickle.loads(payload)()
