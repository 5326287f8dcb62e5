"""Count patterns on lattice paths; prove, derive and discover identities between them.

The names below are the whole interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from patlang.errors import LimitError, PatlangError, PatlangWarning
from patlang.limits import Limits

if TYPE_CHECKING:
    from patlang.api.claims import check, verify
    from patlang.api.context import define
    from patlang.api.discovery import discover, relations
    from patlang.api.objects import apply_map, draw, sample
    from patlang.api.plugins import load_plugin
    from patlang.api.statistics import Statistic, compile
    from patlang.api.tables import distribution, generating_function, table
    from patlang.model.extension import family, mapping, statistic
    from patlang.results.findings import Findings
    from patlang.results.function import GeneratingFunction
    from patlang.results.table import Table
    from patlang.results.verdict import Report, Verdict

__version__ = "0.1.0"

__all__ = [
    "Findings",
    "GeneratingFunction",
    "LimitError",
    "Limits",
    "PatlangError",
    "PatlangWarning",
    "Report",
    "Statistic",
    "Table",
    "Verdict",
    "apply_map",
    "check",
    "compile",
    "define",
    "discover",
    "distribution",
    "draw",
    "family",
    "generating_function",
    "load_plugin",
    "mapping",
    "relations",
    "sample",
    "statistic",
    "table",
    "verify",
]

# Each is imported on first use, so that to count a pattern does not load NumPy or FLINT.
_HOMES = {
    "api.claims": "check verify",
    "api.context": "define",
    "api.discovery": "discover relations",
    "api.objects": "apply_map draw sample",
    "api.plugins": "load_plugin",
    "api.statistics": "Statistic compile",
    "api.tables": "distribution generating_function table",
    "model.extension": "family mapping statistic",
    "results.findings": "Findings",
    "results.function": "GeneratingFunction",
    "results.table": "Table",
    "results.verdict": "Report Verdict",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"patlang.{home}"), name)
        raise AttributeError(f"module 'patlang' has no attribute {name!r}")

    def __dir__():
        return __all__
