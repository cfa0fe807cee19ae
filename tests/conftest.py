"""Settings and fixtures that all tests share."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# These have tox environments of their own.
collect_ignore = ["benchmarks", "browser", "install"]

# The same examples in every run. `--hypothesis-profile=thorough` searches for new ones.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2_000
)
settings.load_profile("seeded")


@pytest.fixture(params=["simpy", "compiled"])
def engine(request):
    """Runs a test once on each engine."""
    return request.param


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark instances, which the project does not ship."""
    if not (folder := os.environ.get("FJSP_SIM_DATA")):
        pytest.skip("FJSP_SIM_DATA is not set")
    return Path(folder)


@pytest.fixture(autouse=True)
def _ctrl_c_works():
    """A shell's background job ignores Ctrl-C, and so would the processes that tests start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
