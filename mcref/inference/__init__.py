"""Inference by simulation: the bootstrap, studies of estimators and intervals, and tests.

Each function but `count_five` runs on the one runner, so it also takes `confidence`, `rng`,
`executor`, `block_size`, `progress` and, except for `power_curve`, `checkpoint`.
"""

from .permutations import permutation_test
from .resampling import bootstrap, parametric_bootstrap
from .significance import Significance, count_five, monte_carlo_test
from .studies import Study, coverage, power_curve, study

__all__ = [
    "Significance",
    "Study",
    "bootstrap",
    "count_five",
    "coverage",
    "monte_carlo_test",
    "parametric_bootstrap",
    "permutation_test",
    "power_curve",
    "study",
]
