import pytest
from hypothesis import HealthCheck, settings

import lotsizing
from support import Command
from sweep_support import LONG, costs

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", deadline=None, max_examples=800, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile the kernels once, before any worker or subprocess needs them."""
    if not hasattr(session.config, "workerinput"):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("LOTSIZING_COMPILE", "1")
            instance = lotsizing.generate("swing", 10)
            lotsizing.solve(instance)
            lotsizing.solve(instance, search="tabu", iterations=2, bound=False)
            lotsizing.solve(instance, construct="size-beam", bound=False)
            for family in ("kitchen", "commissary"):
                lotsizing.solve(lotsizing.generate(family, 4), construct="together", bound=False)


@pytest.fixture
def command(tmp_path):
    """The real `lotsizing` command, in an empty folder."""
    return Command(tmp_path)


@pytest.fixture
def unbroken(command):
    """The costs of a sweep that nothing disturbs."""
    command.write("long.toml", LONG)
    command("sweep", "long.toml", "--out", "unbroken")
    return costs(command, "unbroken")
