"""Uniforms to variates: the textbook algorithms that the distributions are made of.

A function with a plural name returns a list of n draws. A function that takes `u` is a pure
function of its uniforms.

>>> from mcref.transforms import discrete_inverse
>>> discrete_inverse([0.1, 0.3, 1.0], u=0.25)
1
"""

from typing import TYPE_CHECKING

from .._lazy import exports

if TYPE_CHECKING:
    from .alias import AliasTable as AliasTable
    from .counts import binomials as binomials, poissons as poissons
    from .gamma import (
        betas as betas,
        chi_squares as chi_squares,
        fisher_fs as fisher_fs,
        gammas as gammas,
        log_gammas as log_gammas,
        student_ts as student_ts,
    )
    from .inverse import (
        discrete_inverse as discrete_inverse,
        exponentials as exponentials,
        inverse_transforms as inverse_transforms,
        numeric_inverse as numeric_inverse,
    )
    from .lattice import lattice_points as lattice_points
    from .normal import box_muller as box_muller, normals as normals
    from .points import (
        latin_hypercube_points as latin_hypercube_points,
        stratified_points as stratified_points,
    )
    from .rejection import accept_reject as accept_reject
    from .shuffle import (
        sample_without_replacement as sample_without_replacement,
        shuffled as shuffled,
    )
    from .sobol import sobol_points as sobol_points
    from .uniform import uniforms as uniforms


if not TYPE_CHECKING:  # or a misspelt name would pass
    __getattr__, __dir__ = exports(
        __name__,
        {
            "alias": ["AliasTable"],
            "counts": ["binomials", "poissons"],
            "gamma": ["betas", "chi_squares", "fisher_fs", "gammas", "log_gammas", "student_ts"],
            "inverse": [
                "discrete_inverse",
                "exponentials",
                "inverse_transforms",
                "numeric_inverse",
            ],
            "lattice": ["lattice_points"],
            "normal": ["box_muller", "normals"],
            "points": ["latin_hypercube_points", "stratified_points"],
            "rejection": ["accept_reject"],
            "shuffle": ["sample_without_replacement", "shuffled"],
            "sobol": ["sobol_points"],
            "uniform": ["uniforms"],
        },
    )
