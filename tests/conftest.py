import os
from zlib import crc32

from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "mcref",
    max_examples=60,
    deadline=None,
    database=None,
    derandomize="CI" in os.environ,
    # Mutation testing needs only the verdict, not the simplest failing case.
    phases=[Phase.explicit, Phase.generate] if "MCREF_NO_SHRINKING" in os.environ else list(Phase),
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("mcref")


def pytest_collection_modifyitems(items):
    """For tests/halves. The names of the functions decide, for they are the same in any process."""
    if half := os.environ.get("MCREF_HALF"):
        items[:] = [
            item for item in items if crc32(item.nodeid.split("[")[0].encode()) % 2 == int(half)
        ]
