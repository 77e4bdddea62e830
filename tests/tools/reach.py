"""A pytest plugin for the mutation tool: which lines of mcref does each test run, and in how long?

It needs coverage, and writes {test: {"seconds": s, "lines": {file: [line, ...]}}} to the file that
MCREF_REACH names. A test is a function, with all its parameters.
"""

import json
import os
from collections import Counter, defaultdict
from pathlib import Path

import coverage

tracer = coverage.Coverage(data_file=None, config_file=False, source=["mcref"])
seconds = Counter()


def name(nodeid):
    return nodeid.split("[")[0]


def pytest_collection_finish():
    tracer.start()


def pytest_runtest_logstart(nodeid):
    tracer.switch_context(name(nodeid))


def pytest_runtest_logreport(report):
    seconds[name(report.nodeid)] += report.duration


def pytest_sessionfinish(session):
    tracer.stop()
    data = tracer.get_data()
    tests = {test: {"seconds": s, "lines": defaultdict(list)} for test, s in seconds.items()}
    for path in data.measured_files():
        file = Path(path).relative_to(session.config.rootpath).as_posix()
        for line, names in data.contexts_by_lineno(path).items():
            for test in tests.keys() & names:
                tests[test]["lines"][file].append(line)
    Path(os.environ["MCREF_REACH"]).write_text(json.dumps(tests), "utf-8")
