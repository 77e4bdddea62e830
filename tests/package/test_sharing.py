"""tests/share must run every test once, and must fail whichever process meets a fault."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="tests/share is a shell script")

SUITE = """
import pytest

def note(name):
    with open("ran", "a") as file:
        file.write(name + "\\n")

@pytest.mark.parametrize("letter", set("abcd"))
def test_cases_in_no_fixed_order(letter):
    note(letter)

def test_last():
    note("e")
"""


def share(folder, extra=""):
    (folder / "test_suite.py").write_text(SUITE)
    (folder / "test_extra.py").write_text(extra)
    env = {**os.environ, "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = ["sh", ROOT / "tests" / "share", sys.executable]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True).returncode


def test_every_test_runs_once(tmp_path):
    assert share(tmp_path) == 0
    assert sorted((tmp_path / "ran").read_text().split()) == list("abcde")


@pytest.mark.parametrize("fault", ["def test_wrong(): assert False", "import no_such_module"])
def test_a_failure_or_a_file_that_cannot_be_read_fails_the_run(tmp_path, fault):
    assert share(tmp_path, fault) != 0
