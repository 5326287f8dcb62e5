"""The entry point of the web page."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable

from patlang.api.context import public
from patlang.browser import claims, pattern, survey
from patlang.browser.problems import problem_of
from patlang.support.errors import PatlangError, PatlangWarning
from patlang.support.meter import reporting_progress

# Called with what is being done, and the share of it that is done, if that is known.
ProgressReport = Callable[[str, float | None], object]

# All that the page can ask for. Each takes text and small numbers, and none runs any as Python.
_ACTIONS: dict[str, Callable[..., object]] = {
    "sketch": pattern.sketch,
    "mark": pattern.mark,
    "sample": pattern.sample,
    "picture": pattern.picture,
    "automaton": pattern.automaton,
    "distribution": pattern.distribution,
    "series": pattern.series,
    "names": claims.names,
    "outline": claims.outline,
    "judge": claims.judge,
    "prove": claims.prove,
    "certify": claims.certify,
    "report": claims.report,
    "discover": claims.discover,
    "survey": survey.survey,
}
# The page installs these only when it must, as they are large.
_LIBRARIES = ("numpy", "flint", "sympy", "mpmath")


def respond(request: str, report_progress: ProgressReport | None = None) -> str:
    """The reply to a request `{"action": ..., "arguments": {...}}`, both in JSON.

    The reply has one key: `answer`; or `problem`, for bad input; or `missing`, with the name of a
    library that must be installed before the request is made again.
    """
    fields = json.loads(request)
    action = public(_ACTIONS[fields["action"]])

    def progress(what: str, done: int, total: int | None) -> None:
        if report_progress:
            report_progress(what, done / total if total else None)

    try:
        # The actions that read the user's text as it is typed collect its warnings themselves.
        ignoring_warnings = warnings.catch_warnings(action="ignore", category=PatlangWarning)
        with ignoring_warnings, reporting_progress(progress):
            return json.dumps({"answer": action(**fields["arguments"])})
    except PatlangError as error:
        return json.dumps({"problem": problem_of(error)})
    except ModuleNotFoundError as error:
        library, _, _ = (error.name or "").partition(".")
        if library not in _LIBRARIES:
            raise
        return json.dumps({"missing": library})
