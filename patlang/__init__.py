"""Count patterns on lattice paths; prove, derive and discover identities between them.

    >>> patlang.compile("DD(UD)*UU")("UUDDUDUUDD")
    1
    >>> patlang.check("UU = DD on dyck").verdict
    'proved'

The names in `__all__` are the whole interface. Every submodule is private.

These arguments mean the same in every function that has them:

- `definitions`: further names for that call alone. It is the name of a .pat file, the result of
  `define` or `load_plugin`, a decorated function, or a list of these.
- `limits`: a `Limits`, to allow more work or less. Work beyond them raises `LimitError`.
- `progress`: a function that is called now and then as `progress(what, done, total)`.

Bad input raises `PatlangError`. Input that may have been meant otherwise gives a `PatlangWarning`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from patlang.support.errors import LimitError, PatlangError, PatlangWarning
from patlang.support.limits import Limits

if TYPE_CHECKING:
    from patlang.api.checking import check, verify
    from patlang.api.compiling import Statistic, compile
    from patlang.api.context import define
    from patlang.api.discovering import discover, relations
    from patlang.api.listing import list_objects
    from patlang.api.loading import load_plugin
    from patlang.api.showing import apply_map, draw, sample
    from patlang.api.tabulating import distribution, generating_function, table
    from patlang.objects.plugins import family, mapping, statistic
    from patlang.output.results.findings import Findings
    from patlang.output.results.function import GeneratingFunction
    from patlang.output.results.survey import Survey
    from patlang.output.results.table import Table
    from patlang.output.results.verdict import Report, Verdict
    from patlang.surveys.surveying import survey

__version__ = "0.3.0"

__all__ = [
    "Findings",
    "GeneratingFunction",
    "LimitError",
    "Limits",
    "PatlangError",
    "PatlangWarning",
    "Report",
    "Statistic",
    "Survey",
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
    "list_objects",
    "load_plugin",
    "mapping",
    "relations",
    "sample",
    "statistic",
    "survey",
    "table",
    "verify",
]

# The names that each module exports. A module is imported when one of its names is first used,
# so that counting a pattern does not load NumPy or FLINT.
_LAZY_EXPORTS = {
    "patlang.api.checking": ("check", "verify"),
    "patlang.api.compiling": ("Statistic", "compile"),
    "patlang.api.context": ("define",),
    "patlang.api.discovering": ("discover", "relations"),
    "patlang.api.listing": ("list_objects",),
    "patlang.api.loading": ("load_plugin",),
    # IPython looks this up, for `%load_ext patlang`.
    "patlang.api.notebook": ("load_ipython_extension",),
    "patlang.api.showing": ("apply_map", "draw", "sample"),
    "patlang.api.tabulating": ("distribution", "generating_function", "table"),
    "patlang.objects.plugins": ("family", "mapping", "statistic"),
    "patlang.output.results.findings": ("Findings",),
    "patlang.output.results.function": ("GeneratingFunction",),
    "patlang.output.results.survey": ("Survey",),
    "patlang.output.results.table": ("Table",),
    "patlang.output.results.verdict": ("Report", "Verdict"),
    "patlang.surveys.surveying": ("survey",),
}

# The type checker must not see `__getattr__`, or it would accept every misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name):
        for module, exported_names in _LAZY_EXPORTS.items():
            if name in exported_names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'patlang' has no attribute {name!r}")

    def __dir__():
        return __all__
