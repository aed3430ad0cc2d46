import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=30, **common)
settings.register_profile("long", max_examples=3000, **common)
settings.load_profile(os.environ.get("ANALYTIC_HYPOTHESIS", "quick"))


@pytest.fixture(scope="session")
def networks():
    """The folder of real network files, which are not part of the project."""
    folder = os.environ.get("ANALYTIC_NETWORKS")
    if not folder:
        pytest.skip("set ANALYTIC_NETWORKS to the folder of real networks")
    return Path(folder)
