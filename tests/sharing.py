"""A pytest plugin by which several processes share the tests, so that they all end together.

Each process goes down the whole list of test functions, and runs those that no other has claimed.
It claims one by making a folder for it inside MCREF_CLAIMS, which only one process can do.
"""

import os
from hashlib import sha256
from itertools import chain
from pathlib import Path


def claim(function):
    """Whether this process is the first to ask for the test function of that name."""
    try:
        Path(os.environ["MCREF_CLAIMS"], sha256(function.encode()).hexdigest()).mkdir()
    except FileExistsError:
        return False
    return True


def claimed(tests):
    """The tests that fall to this process. Each function is claimed only when its turn comes.

    A function's cases stay together, because their names and order may differ between processes.
    """
    cases = {}
    for test in tests:
        cases.setdefault(test.nodeid.split("[")[0], []).append(test)
    return chain.from_iterable(cases[function] for function in cases if claim(function))


def pytest_runtestloop(session):
    tests = claimed(session.items)
    test = next(tests, None)
    while test and not session.shouldfail:
        following = next(tests, None)  # pytest keeps the fixtures that the next test needs
        test.ihook.pytest_runtest_protocol(item=test, nextitem=following)
        test = following
    return True
