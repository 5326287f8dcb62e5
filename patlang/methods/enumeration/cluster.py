"""Workers on a Dask cluster, which may be empty, out of date, or lost on the way."""

from __future__ import annotations

import inspect
import time
import warnings
from contextlib import suppress
from functools import partial
from typing import Any

from patlang.methods.enumeration import edition
from patlang.support.errors import PatlangError, warn

# After so many seconds without a worker the user is told, and then the wait is given up.
_PATIENCE, _WAIT = 2, 20


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
            from distributed.versions import VersionMismatchWarning
        except ImportError:
            fix = 'in a clone of patlang, run: pip install ".[cluster]"'
            raise PatlangError("a cluster needs Dask, which is not installed", fix) from None
        try:
            with warnings.catch_warnings():
                # The versions that matter are compared here, with a shorter message.
                warnings.simplefilter("ignore", VersionMismatchWarning)
                self._client = Client(address, timeout=5, set_as_default=False)
        except (OSError, TypeError, ValueError) as error:
            cause = f"no Dask scheduler answers at {address}: {error}"
            fix = "start one with `dask scheduler`, and give its address"
            raise PatlangError(cause, fix) from None
        self._address = address
        self._edition = edition.edition()
        self._source = inspect.getsource(edition)
        try:
            self._require_same_python()
        except BaseException:
            self.close()
            raise
        self.ahead = 4 * max(sum(self._client.nthreads().values()), 2)

    def submit(self, payload: bytes) -> Any:
        """Each task is tested where it runs, since a worker may join at any time."""
        # `eval` is pickled by its name, so no bytecode is loaded before the test. It runs only our
        # own file: the user's text is in the payload.
        names = {"source": self._source, "wanted": self._edition, "payload": payload}
        task = partial(eval, "exec(source) or run_if_same(wanted, payload)", names)
        return self._client.submit(task, pure=False)

    def result(self, future: Any) -> Any:
        staffed, told = time.monotonic(), False
        while not future.done():
            with suppress(TimeoutError):
                future.result(timeout=1)
            if future.done() or self._client.nthreads():
                staffed = time.monotonic()
            elif (waited := time.monotonic() - staffed) > _WAIT:
                fix = f"start some, as with `dask worker {self._address}`"
                raise PatlangError(f"the cluster at {self._address} has no workers", fix)
            elif waited > _PATIENCE and not told:
                warn(f"the cluster at {self._address} has no workers; waiting up to {_WAIT} s")
                told = True
        theirs, value = future.result()
        for their_part, own_part in zip(theirs, self._edition, strict=True):
            if their_part != own_part:
                raise _mismatch("a worker", their_part, own_part)
        return value

    def failure(self, error: BaseException) -> PatlangError | None:
        try:
            if self._client.status == "running" and self._client.nthreads() is not None:
                return None
        except Exception:
            pass
        fix = "start the scheduler again, or check the network"
        return PatlangError(f"the connection to the scheduler at {self._address} was lost", fix)

    def close(self) -> None:
        self._client.close()

    def _require_same_python(self) -> None:
        """Dask itself needs one version of Python throughout, so nothing is sent to another."""
        versions = self._client.get_versions()
        members = [("the scheduler", versions["scheduler"])]
        members += [("a worker", worker) for worker in versions["workers"].values()]
        own = _python(versions["client"])
        for member, theirs in members:
            # A worker that has just been lost reports nothing.
            if "host" in theirs and _python(theirs) != own:
                raise _mismatch(member, _python(theirs), own)


def _python(versions: dict[str, Any]) -> str:
    major, minor, *_ = versions["host"]["python"].split(".")
    return f"Python {major}.{minor}"


def _mismatch(member: str, theirs: str, own: str) -> PatlangError:
    fix = "install the same Python and the same patlang on the whole cluster, and restart it"
    return PatlangError(f"{member} has {theirs}, and this is {own}", fix)
