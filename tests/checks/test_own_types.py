"""The `ambiguous-type` check, on a small array type of our own, so that it needs no NumPy."""

from mcref.checks.diagnostics import Diagnostics
from mcref.checks.own_types import around, for_own_types


class Array(tuple):
    """Like NumPy's array, it has a mean, and * multiplies its entries."""

    def __rmul__(self, factor):
        return Array(factor * x for x in self)

    def mean(self):
        return sum(self) / len(self)


class ArrayForm:
    def holding(self, values):
        return Array(values)

    def code(self, name):
        return f"Array({name})"


def checked(function):
    """The function as a run would call it, and the warnings about it."""
    diagnostics = Diagnostics()
    usable = for_own_types("f", function, [ArrayForm()], around([1.0, 3.0]), diagnostics)
    return usable, diagnostics.caveats


def test_a_function_that_fails_on_a_list_gets_the_array():
    usable, warnings = checked(lambda x: x.mean())
    assert usable([2.0, 6.0]) == 4 and not warnings


def test_a_difference_of_rounding_brings_no_warning():
    def f(x):
        return max(x) * (1 + 1e-9 if isinstance(x, Array) else 1)

    assert checked(f) == (f, [])


def test_a_function_that_gives_two_values_brings_a_warning_with_both():
    _, (warning,) = checked(lambda x: -max(2 * x))
    assert warning.code == "ambiguous-type"
    assert "gives -3 for a tuple" in warning.message
    assert "If you meant -6, begin f with `x = Array(x)`" in warning.message


def test_the_trials_keep_a_probability_between_0_and_1():
    trials = around([0.0, 0.001, 0.999])
    assert len(trials) > 1
    for (state,) in trials[1:]:
        assert all(0 < x < 1 for x in state)
