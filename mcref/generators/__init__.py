"""Seeds to uniforms: three generators from scratch, and the theory that says if they are any good.

>>> from mcref.generators import full_period, spectral_test
>>> bool(full_period(a=1, c=1, m=16))     # a counter has full period: period is not quality
True
>>> spectral_test(a=65539, m=2**31, dimension=3).nu_squared    # RANDU's planes are 1/11 apart
118
"""

from typing import TYPE_CHECKING

from .._lazy import exports

if TYPE_CHECKING:
    from .empirical import battery as battery
    from .lcg import LCG as LCG
    from .mt19937 import MT19937 as MT19937
    from .pcg64 import PCG64 as PCG64
    from .period import cycle as cycle, full_period as full_period
    from .spectral import spectral_test as spectral_test
    from .streams import stream as stream


if not TYPE_CHECKING:  # or a misspelt name would pass
    __getattr__, __dir__ = exports(
        __name__,
        {
            "empirical": ["battery"],
            "lcg": ["LCG"],
            "mt19937": ["MT19937"],
            "pcg64": ["PCG64"],
            "period": ["cycle", "full_period"],
            "spectral": ["spectral_test"],
            "streams": ["stream"],
        },
    )
