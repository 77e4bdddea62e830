"""The hypergeometric law: the number k of marked items among some drawn without replacement.

    P(k) = C(marked, k) C(total - marked, drawn - k) / C(total, drawn)

It is the law of a count when all arrangements of some values are equally likely, whatever the
values are. So a test that rests on it needs to know nothing of their distribution.
"""

from __future__ import annotations

import math

from .floats import EPSILON


def hypergeometric_tail(k: int, total: int, marked: int, drawn: int) -> float:
    """The chance of k or fewer if k is at most the mean, and otherwise of k or more.

    >>> round(1 / hypergeometric_tail(4, total=8, marked=4, drawn=4))  # Fisher's cups of tea
    70
    """
    if k * total > marked * drawn:  # many marked items are few unmarked ones
        k, marked = drawn - k, total - marked
    unmarked = total - marked
    log_mass = _log_choose(marked, k) + _log_choose(unmarked, drawn - k) - _log_choose(total, drawn)
    term = terms = 1.0  # in units of P(k)
    while term > EPSILON * terms:
        term *= k * (unmarked - drawn + k) / ((marked - k + 1) * (drawn - k + 1))  # P(k - 1) / P(k)
        terms += term
        k -= 1
    return min(math.exp(log_mass) * terms, 1.0)


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
