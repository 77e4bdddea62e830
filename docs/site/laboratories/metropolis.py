"""The trace of a random-walk Metropolis chain whose target is the standard normal."""

import mcref as mc

from . import Slider, warning_lines

CONTROLS = {"step": Slider("step size", [0.02, 0.05, 0.1, 0.2, 0.5, 1, 1.5, 2.4, 4, 6, 10, 20, 50])}


def experiment(step=0.5, seed=1):
    """Run one chain for 2,000 iterations. `step` is the standard deviation of a proposed move."""
    chain = mc.mcmc.metropolis(
        lambda x: -x * x / 2, 0.0, n=2000, step=step, warmup=200, chains=1, rng=seed
    )
    result = chain.estimate()
    lines = [
        f"acceptance rate {chain.acceptance_rates[0]:.2f}",
        f"effective sample size {result.details['ess']:,.0f} of {result.n:,}",
        f"mean {result.value:.3f}, standard error {result.stderr:.3f} (exact: 0)",
        *warning_lines(result),
    ]
    trace = mc.plots.path(chain, title="The chain's trace", xlabel="iteration", ylabel="state")
    return "\n".join(lines), trace
