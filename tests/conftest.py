import gc
import os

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


def pytest_collection_finish():
    """The collected tests last for the whole run, so the garbage collector need not visit them."""
    gc.freeze()
