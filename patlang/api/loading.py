"""Loading a file of Python definitions. Nothing else in patlang runs a user's file."""

from __future__ import annotations

import os
import sys
import traceback
from types import ModuleType

from patlang.api.context import require_file_name
from patlang.objects.plugins import definitions_in
from patlang.support.errors import PatlangError
from patlang.support.textfiles import read_text


def load_plugin(path: str | os.PathLike[str]) -> ModuleType:
    """Run a Python file, and return its module, to give as `definitions`.

    Args:
        path: The name of the file. It must decorate some function with `patlang.statistic`,
            `patlang.family` or `patlang.mapping`.

    If mine.py defines the statistic `ascent_lengths`:

        mine = patlang.load_plugin("mine.py")
        patlang.table("ascent_lengths", "dyck", n=4, definitions=mine)
    """
    file = require_file_name(path, "a .py file")
    module = ModuleType("patlang_plugin")
    module.__file__ = file
    source = read_text(file)
    # Dataclasses look their module up. Once it is gone again, workers are sent its functions
    # whole, and need not import it.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise _plugin_error(error, file) from error
    finally:
        sys.modules.pop(module.__name__, None)
    if not definitions_in(module):
        fix = "put @patlang.statistic, @patlang.family or @patlang.mapping(...) above a function"
        raise PatlangError(f"{file} defines nothing for patlang", fix)
    return module


def _plugin_error(error: BaseException, file: str) -> PatlangError:
    """The error to show for an exception in a plugin, placed at the plugin's last line to run."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == file]
    # A syntax error has no frame in the file, but knows its line.
    line = lines[-1] if lines else getattr(error, "lineno", 1)
    place = f"{file}, line {line}"
    if isinstance(error, PatlangError):
        return PatlangError(f"{place}: {error.cause}", error.fix)
    return PatlangError(f"{place}: {type(error).__name__}: {error}", "correct the plugin")
