import os

import pytest
from hypothesis import HealthCheck, settings

from robust_core import load
from steadyplan.samples import SAMPLES

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=1500, derandomize=False
)
settings.load_profile("quick")


@pytest.fixture
def deblaere():
    """The plan of Deblaere et al.'s Figure 1, with its starts."""
    return load(SAMPLES["deblaere"].path)


@pytest.fixture
def klimek():
    """The plan of Klimek's Table 1, with its starts."""
    return load(SAMPLES["klimek"].path)


@pytest.fixture
def footbridge():
    return load(SAMPLES["footbridge"].path)
