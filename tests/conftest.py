import io
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

from patlang.cli import main

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
    # To shrink a failure of the prover can take many minutes. The long profile does it.
    phases=[Phase.explicit, Phase.generate],
)
# For a long hunt: pytest --hypothesis-profile=long
settings.register_profile(
    "long", settings.get_profile("quick"), derandomize=False, max_examples=2000, phases=list(Phase)
)
settings.load_profile("quick")
# Hypothesis also draws the constants of whatever modules are loaded, and has no setting against
# that. The examples of a seeded test would then depend on the tests that ran before it.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants


def pytest_collection_modifyitems(items):
    """Random patterns hold the likes of (UU)+ and U|..., and mean them as they are read."""
    for message in ("is read as a run of", "is read as any"):
        ignored = pytest.mark.filterwarnings(f"ignore:.*{message}:patlang.PatlangWarning")
        for item in items:
            if hasattr(item.function, "hypothesis"):
                item.add_marker(ignored)


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        digits = sys.get_int_max_str_digits()
        try:
            status = main([str(argument) for argument in arguments])
        finally:
            # The library must work without the command's setting.
            sys.set_int_max_str_digits(digits)
        return Run(status, *capsys.readouterr())

    return run
