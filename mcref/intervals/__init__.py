"""Summaries to confidence intervals, and precision to sample sizes.

Every interval takes `confidence=0.95` and `side="two-sided"`. `side="upper"` gives an upper bound,
with the lower end at the edge of what is possible, and `side="lower"` the reverse.

>>> from mcref.intervals import clopper_pearson
>>> low, high = clopper_pearson(0, 1000, confidence=0.99, side="upper")
>>> low, round(high, 6)
(0.0, 0.004595)
"""

from typing import TYPE_CHECKING

from .._lazy import exports

if TYPE_CHECKING:
    from .interval import Interval as Interval
    from .means import (
        chebyshev as chebyshev,
        hoeffding as hoeffding,
        normal as normal,
        student_t as student_t,
    )
    from .planning import (
        samples_for_bounded as samples_for_bounded,
        samples_for_probability as samples_for_probability,
        samples_for_rmse as samples_for_rmse,
        samples_for_width as samples_for_width,
    )
    from .proportions import (
        agresti_coull as agresti_coull,
        clopper_pearson as clopper_pearson,
        wald as wald,
        wilson as wilson,
    )
    from .quantiles import quantile as quantile, quantile_ranks as quantile_ranks
    from .spread import shortest as shortest, variance as variance


if not TYPE_CHECKING:  # or a misspelt name would pass
    __getattr__, __dir__ = exports(
        __name__,
        {
            "interval": ["Interval"],
            "means": ["chebyshev", "hoeffding", "normal", "student_t"],
            "planning": [
                "samples_for_bounded",
                "samples_for_probability",
                "samples_for_rmse",
                "samples_for_width",
            ],
            "proportions": ["agresti_coull", "clopper_pearson", "wald", "wilson"],
            "quantiles": ["quantile", "quantile_ranks"],
            "spread": ["shortest", "variance"],
        },
    )
