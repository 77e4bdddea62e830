"""Find the generating vector of mcref's lattice rules, component by component. It needs NumPy.

python -m tests.tools.lattice_search [DIMENSIONS] | diff - mcref/transforms/lattice_vector.txt

Take an f whose Fourier coefficients fall as 1 / h^(order / 2) along each axis. Over random shifts,
the squared error of the n-point rule with the vector z is then (Sloan and Joe, 1994)

    error = mean over k < n of product(1 + weight[j] * kernel(k * z[j] / n mod 1)) - 1
    kernel(x) = sum over h != 0 of cos(2 pi h x) / h^order

Each component is the odd number that does best beside those before it. One vector serves every
power of two, as in Cools, Kuo and Nuyens (2006), so "best" is the least sum over n of

    log(error / the least error that any candidate has at that n)^2

The tent gives a smooth f order 4, and that settles a component modulo 2^12. Past that size, errors
of order 4 sink toward rounding, so order 2 settles the higher digits, which smaller rules ignore.

No component may repeat an earlier one, or its negative, modulo 2^12, for the two axes would move as
one. Left to itself, the search starts to repeat after some 230. That leaves room for 1,024.

The search is fast by Nuyens and Cools' device. Modulo a power of two every odd number is +5^i or
-5^i, and the kernel is even. With candidates and points both in the order of i, k * z adds the
exponents, so the errors of all candidates are one cyclic correlation, which an FFT computes.
"""

import math
import sys

DIMENSIONS = 1024
LOW_BITS, BITS = 12, 20
TIE = 1e-3  # z and 1 / z tie exactly in two dimensions; rounding must not choose between them
TOTALS = {2: math.pi**2 / 3, 4: math.pi**4 / 45}  # kernel(0), which is 2 zeta(order)


def weight(axis, order):
    """How much an axis, counted from 0, matters.

    Small weights put pairs and triples of axes first. They fade, or in many dimensions the
    interactions of dozens of axes, which no rule of this size can resolve, would drown the rest.
    """
    return {2: 0.05, 4: 0.01}[order] * min(1, 5 / (axis + 1))


def kernel(x, order):
    """In closed form it is a Bernoulli polynomial."""
    y = x * (1 - x)
    return TOTALS[order] * (1 - 6 * y if order == 2 else 1 - 30 * y * y)


class Rules:
    """The rules of 2^fewest to 2^bits points, with the components that are chosen so far."""

    def __init__(self, order, fewest, bits):
        import numpy as np

        self.order, self.fewest, self.n = order, fewest, 2**bits
        self.k = np.arange(self.n)
        self.kernel = kernel(self.k / self.n, order)
        self.candidates = np.array([pow(5, i, self.n) for i in range(self.n // 4)])
        # The points that the rule of 2^m adds to the rule of half that size, up to their sign.
        self.added = {
            m: self.candidates[: 2**m // 4] * (self.n >> m) % self.n for m in range(3, bits + 1)
        }
        self.spectra = {m: np.fft.rfft(self.kernel[k]) for m, k in self.added.items()}
        self.excess = np.zeros(self.n)  # each point's product, less 1
        self.errors = dict.fromkeys(self.added, 0.0)
        self.taken = []

    def trials(self):
        """Each m, with the error of 2^m points if the next component were 5^i, for every i."""
        import numpy as np

        quarters = slice(0, None, self.n // 4)  # these four points are the same for any candidate
        total = [self.excess[quarters] @ self.kernel[quarters]]
        for m, k in self.added.items():
            spectrum = np.fft.rfft(self.excess[k]).conj() * self.spectra[m]
            total = np.tile(total, 2) + 2 * np.fft.irfft(spectrum)
            alone = TOTALS[self.order] / 2 ** (m * self.order)  # the kernel's mean, exactly
            yield m, self.errors[m] + weight(len(self.taken), self.order) * (alone + total / 2**m)

    def choose(self, known, modulus):
        """Add the best component that is +known or -known modulo `modulus`, and return it."""
        import numpy as np

        trials, scores = dict(self.trials()), np.zeros(self.n // 4)
        for m, errors in trials.items():
            if m >= self.fewest:
                scores += np.tile(np.log(errors / errors.min()) ** 2, self.n >> m)
        zs = np.minimum(self.candidates, self.n - self.candidates)
        scores[((zs - known) % modulus != 0) & ((zs + known) % modulus != 0)] = np.inf
        scores[self.taken] = np.inf
        best = min(np.flatnonzero(scores <= scores.min() + TIE), key=zs.__getitem__)
        self.errors = {m: errors[best % len(errors)] for m, errors in trials.items()}
        term = weight(len(self.taken), self.order) * self.kernel[self.k * zs[best] & self.n - 1]
        self.excess += term * (1 + self.excess)
        self.taken.append(best)
        return int(zs[best])


def search(dimensions):
    small, large = Rules(4, 3, LOW_BITS), Rules(2, LOW_BITS + 1, BITS)
    for _ in range(dimensions):
        yield large.choose(small.choose(1, 2), 2**LOW_BITS)


if __name__ == "__main__":
    for component in search(int(sys.argv[1]) if sys.argv[1:] else DIMENSIONS):
        print(component, flush=True)
