"""Memory and files: a simulation knows its limits, and files are written as `open` writes them."""

import os
import subprocess
import sys
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import pytest

import mcref as mc
from mcref import plots
from mcref.running import memory
from tests.estimation.cases import U, Z
from tests.support import Recorder, identity, quiet

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's limits and files")

FIGURES = {
    "table": str,
    "range": lambda run: run.range(),
    "shortest": lambda run: run.range(shortest=True),
    "shortfall": lambda run: run.expected_shortfall(0.9),
    "weights": lambda run: run.weights,
    "histogram": plots.histogram,
}


@quiet
@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("method", [mc.Plain(), mc.SelfNormalized(mc.Normal(0, 2))], ids=repr)
def test_a_figure_needs_under_40_bytes_a_draw(method, figure):
    def peak(n):
        run = mc.simulate(float, Z, method=method, n=n, rng=1)
        tracemalloc.start()
        FIGURES[figure](run)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    n = 16_384  # as many values as a figure holds at a time, so the fixed cost is paid in full
    assert peak(2 * n) - peak(n) < 40 * n


@on_linux
@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_too_many_outputs_for_the_ulimit_are_refused_after_one_call(limit):
    script = f"""
import resource, mcref as mc
resource.setrlimit(resource.{limit}, (2 * 10**9, 2 * 10**9))
def f(x):
    print("called")
    return dict.fromkeys(map(str, range(10_000)), x)
mc.simulate(f, mc.Normal(), n=20_000)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "called\n" and "20,000 rows of 10,001 numbers" in done.stderr


@pytest.mark.parametrize(
    "line, file",
    [
        ("0::/jobs/mine", "jobs/mine/memory.max"),
        ("0::/jobs/mine", "jobs/memory.max"),
        ("0::/", "memory.max"),
        ("4:cpu,memory:/docker/abc", "memory/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_container_is_known(line, file, tmp_path, monkeypatch):
    (tmp_path / "cgroup").write_text(f"3:pids:/other\n{line}\n")
    (tmp_path / "status").write_text("VmRSS:\t   1000 kB\n")
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / file).write_text("50000000\n")
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)
    monkeypatch.setattr(memory, "_CONTROL_GROUPS", tmp_path)
    assert memory.available_memory() == 50_000_000 - 1_024_000
    spy = Recorder(lambda x: dict.fromkeys("abcdefghij", x))
    with pytest.raises(ValueError, match="48 MB left"):
        mc.simulate(spy, U, n=500_000)
    assert len(spy.points) == 1


def write_csv(path):
    mc.simulate(identity, U, n=10, rng=1).to_csv(path)


def write_figure(path):
    plots.histogram([1, 2, 3]).save(path)


def write_checkpoint(path):
    mc.estimate(identity, U, n=1000, rng=1, checkpoint=path)


@on_linux
@pytest.mark.parametrize("write", [write_csv, write_figure, write_checkpoint])
@pytest.mark.parametrize("name", ["new/", "new/.", "no/../new", "x" * 255, "é" * 127, "x" * 256])
def test_a_name_works_if_and_only_if_open_takes_it(write, name, tmp_path):
    path = f"{tmp_path}/{name}"
    try:
        open(path, "w").close()
    except OSError as error:
        with pytest.raises(ValueError if write is write_checkpoint else type(error)):
            write(path)
        assert os.listdir(tmp_path) == []
    else:
        os.remove(path)
        write(path)
        assert os.listdir(tmp_path) == [name] and os.path.getsize(path) > 0


@on_linux
def test_a_read_only_file_is_left_alone(tmp_path, monkeypatch):
    write_checkpoint(path := tmp_path / "file")
    before = path.read_text()
    path.chmod(0o444)
    if os.access(path, os.W_OK):  # the superuser may write anything, so act out the refusal

        def refusing(name, flags, *others, real=os.open, **options):
            if name == str(path) and flags & os.O_WRONLY:
                raise PermissionError(13, "Permission denied")
            return real(name, flags, *others, **options)

        monkeypatch.setattr(os, "open", refusing)
    for write in write_csv, write_figure:
        with pytest.raises(PermissionError, match="file'"):
            write(path)
    with pytest.raises(ValueError, match="Permission denied"):
        mc.estimate(identity, U, n=2000, rng=1, checkpoint=path)
    assert path.read_text() == before


@on_linux
@pytest.mark.parametrize("write", [write_csv, write_figure])
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_link_is_written_through(write, link, tmp_path):
    (first := tmp_path / "first").write_text("old")
    link(first, second := tmp_path / "second")
    write(second)
    assert first.read_text() == second.read_text() != "old"


def test_a_negative_number_of_any_type_is_not_marked_as_text(tmp_path):
    labels = mc.Categorical([Decimal("-1.5"), Fraction(-3)], [1, 1])
    mc.simulate(float, labels, n=50, rng=1).to_csv(path := tmp_path / "draws.csv")
    assert set(path.read_text().split()[1:]) == {"-1.5,-1.5", "-3,-3.0"}
