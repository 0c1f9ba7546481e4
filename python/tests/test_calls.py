"""Reports, notes, errors, oracles, progress and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import mme


def command(line, **options):
    name, *arguments = line.split()
    return subprocess.run([Path(sys.executable).with_name(name), *arguments], capture_output=True, text=True, **options)


@pytest.fixture
def graph():
    command("mme-gen planted --vertices 30000 --matching 9000 --csr g.csr", check=True)
    return mme.Graph("g.csr")


def test_the_wheel_brings_the_four_commands():
    edges = command("mme-gen planted --vertices 3000 --matching 900").stdout
    assert command("mme-convert - g.csr", input=edges).returncode == 0
    assert json.loads(command("mme-run g.csr --json --matching pairs.tsv").stdout)["estimate"] == 900
    assert command("mme-info g.csr --check pairs.tsv").returncode == 0
    assert [command(line).returncode for line in ("mme-run missing.csr", "mme-run --nonsense")] == [1, 2]
    assert command("mme-run --version").stdout == f"mme-run {mme.__version__}\n"


def test_numpy_is_the_only_module_that_is_needed_and_the_commands_do_without_it():
    script = "import sys, mme._commands; assert 'numpy' not in sys.modules; mme.estimate([(1, 2)]); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in modules and not {"scipy", "pandas", "pyarrow", "networkx"}.intersection(modules)
    assert all(hasattr(mme, name) for name in mme.__all__)


@pytest.mark.filterwarnings("ignore::mme.Note")
@pytest.mark.parametrize("method", ["auto", "sample", "mrt", "exact"])
def test_an_estimate_is_the_commands_report(graph, method):
    found = mme.estimate(graph, method=method, model="matrix", error=0.05, seed=3)
    line = f"mme-run g.csr --method {method} --model matrix --error 0.05 --seed 3"
    expected = json.loads(command(f"{line} --json").stdout)
    assert (found.lower, found.upper, found.route) == (expected["estimate"], expected["upper"], expected["route"])
    assert found.lower <= 9000 <= found.upper and found.pages_touched == expected["pages"]["touched"]
    ours, theirs = (text.splitlines() for text in (str(found), command(line).stdout))
    # The second line has the time.
    assert ours[:1] + ours[2:] == theirs[:1] + theirs[2:]
    assert found._repr_svg_().startswith("<svg")


def test_notes_are_warnings_at_the_callers_line(graph):
    Path("m.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 0\n2 2 5\n")
    calls = [
        (lambda: mme.convert("m.mtx", "m.csr", directed=True), "zero"),
        (lambda: mme.estimate("m.mtx", directed=True), "zero"),
        (lambda: mme.estimate(graph, max_read="5%"), "stopped early"),
        (lambda: mme.maximum_matching(graph, timeout=1e-9), "may not be maximum"),
    ]
    for call, words in calls:
        with pytest.warns(mme.Note, match=words) as caught:
            call()
        assert caught[0].filename == __file__


def test_errors_are_fitting_exceptions(graph):
    Path("notes.txt").write_text("1 2\n3\n")
    Path("empty.txt").touch()
    Path("cut.csr").write_bytes(Path("g.csr").read_bytes()[:-4096])
    calls = [
        (lambda: mme.Graph("missing.csr"), FileNotFoundError, "missing.csr"),
        (lambda: mme.Graph("notes.txt"), ValueError, "convert it first"),
        (lambda: mme.estimate("cut.csr"), ValueError, "damaged"),
        (lambda: mme.estimate("notes.txt"), ValueError, "line 2"),
        (lambda: mme.estimate("empty.txt"), ValueError, "no edges"),
        (lambda: mme.convert([(1, 2)], "notes.txt"), FileExistsError, "not a graph file"),
        (lambda: mme.convert("notes.txt", "notes.txt", force=True), FileExistsError, "overwrite"),
        (lambda: mme.convert([(1, 2)], "x.csr", memory="lots"), ValueError, "memory"),
        (lambda: mme.convert([(1, 2)], "x.csr", directed=True, bipartite=True), ValueError, "both"),
        (lambda: mme.estimate(graph, error=0), ValueError, "error"),
        (lambda: mme.estimate(graph, method="best"), ValueError, "one of auto"),
        (lambda: mme.estimate(graph, eror=0.1), TypeError, "eror"),
        (lambda: mme.estimate(graph, drop_zeros=True), TypeError, "a graph already"),
        (lambda: mme.estimate(graph, directed=True), ValueError, "is undirected"),
        (lambda: mme.vertex_cover(graph), ValueError, "two sides"),
        (lambda: mme.driver_nodes(graph), ValueError, "directed"),
    ]
    for call, error, words in calls:
        with pytest.raises(error, match=words):
            call()
    assert Path("notes.txt").read_text() == "1 2\n3\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is read from /proc")
def test_the_exception_does_not_depend_on_the_name_of_a_file():
    os.mkdir("in memory")
    with pytest.raises(RuntimeError, match="folder"):
        mme.convert([(1, 2)], "in memory")


def test_too_little_memory_is_a_memory_error():
    command("mme-gen grid --rows 3 --columns 700000 --csr g.csr", check=True)
    script = """
import resource, mme
graph, solve = mme.Graph("g.csr"), mme.maximum_matching
used = int(open("/proc/self/statm").read().split()[5]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_DATA, (used + 30_000_000, -1))
solve(graph)
"""
    assert "MemoryError" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr


class Cycle:
    vertex_count = 20_000

    def degree(self, vertex):
        return 2

    def neighbor(self, vertex, index):
        return (vertex + 2 * index - 1) % self.vertex_count


def test_an_oracle_is_estimated_in_its_own_model():
    lists = mme.estimate(Cycle(), error=0.05)
    assert 8000 < lists.lower <= lists.upper == 10_000 and lists.queries["matrix"] == 0 < lists.queries["neighbor"]
    matrix = mme.estimate(mme.Implicit(1000, lambda u, v: u < 300 <= v, bipartition=300), error=0.05)
    assert 270 < matrix.lower <= matrix.upper == 300 and matrix.queries["neighbor"] == 0 < matrix.queries["matrix"]
    assert "mrt, matrix model" in str(matrix) and matrix._repr_svg_() is None


def test_an_oracles_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        mme.estimate(mme.Implicit(1000, lambda u, v: 1 / 0))
    astray = Cycle()
    astray.neighbor = lambda vertex, index: 10**6
    with pytest.raises(ValueError, match="not below vertex_count"):
        mme.estimate(astray)


def endless_edges():
    while True:
        yield 1, 2


@pytest.mark.parametrize(
    "endless",
    [
        lambda graph: mme.estimate(graph, method="mrt", model="matrix", literal_probes=True, error=1e-4),
        lambda graph: mme.estimate(mme.Implicit(10**6, lambda u, v: False)),
        lambda graph: mme.convert(endless_edges(), "endless.csr", memory="16MiB"),
        lambda graph: mme.convert(np.broadcast_to([1, 2], (10**12, 2)), "endless.csr", memory="16MiB"),
    ],
)
def test_a_long_call_lets_other_threads_run_and_stops_at_ctrl_c(graph, endless):
    def interrupt_once_it_runs():
        # This thread can come to its end only if the call gives up the GIL.
        for _ in range(20):
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    other = threading.Thread(target=interrupt_once_it_runs)
    # A process that was started in the background inherits a handler that ignores the signal.
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        other.start()
        endless(graph)
    other.join()
    signal.signal(signal.SIGINT, former)
    assert os.listdir() == ["g.csr"] and mme.estimate(graph).lower == 9000


@pytest.mark.filterwarnings("ignore::mme.Note")
def test_progress_shows_in_a_notebook_or_when_asked_for_and_is_cleared(graph, capsys, monkeypatch):
    def shown(**options):
        mme.estimate(graph, method="mrt", model="matrix", literal_probes=True, **options)
        return capsys.readouterr().err

    asked = shown(timeout=1.5, progress=True)
    assert "μ" in asked and asked.endswith(" \r") and shown(timeout=1.5) == ""
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr("mme._telling._QUIET_SECONDS", 0)
    assert "μ" in shown(timeout=1.5) and shown(timeout=0.2, progress=False) == ""
