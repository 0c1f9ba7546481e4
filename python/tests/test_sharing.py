"""One graph in several threads and processes."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import mme

SOURCES = [
    [(0, 1), (1, -2), ("7", b"x"), ((1, 2), frozenset([3])), (2.5, 7)],
    pd.DataFrame({"source": ["007", "7"], "target": [1.5, 2.0]}),
    [],
]


@pytest.mark.parametrize("source", SOURCES)
def test_a_pickled_graph_keeps_its_labels(source):
    graph = mme.Graph.from_source(source, bipartite=True)
    copy = pickle.loads(pickle.dumps(graph))
    assert repr(copy) == repr(graph) and list(mme.maximum_matching(copy)) == list(mme.maximum_matching(graph))
    for vertex in range(graph.vertex_count):
        assert copy.id(graph.label(vertex), side=int(vertex >= graph.bipartition)) == vertex


def test_a_graph_file_is_pickled_as_its_location_and_must_stay_the_same():
    mme.convert(np.arange(20_000).reshape(-1, 2), "g.csr")
    saved = pickle.dumps(mme.Graph("g.csr"))
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    assert len(saved) < 1000 and len(mme.maximum_matching(pickle.loads(saved))) == 10_000
    mme.convert(np.arange(1, 20_001).reshape(-1, 2), "../g.csr")
    with pytest.raises(ValueError, match="another graph"):
        pickle.loads(saved)


def test_threads_get_what_each_would_alone():
    graph = mme.Graph.from_source(np.random.default_rng(0).integers(0, 20_000, (60_000, 2)))

    def estimate(seed):
        return mme.estimate(graph, method="greedy", error=0.05, seed=seed)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(estimate, range(8))) == list(map(estimate, range(8)))


def test_a_fork_during_another_threads_run_can_use_the_graph():
    script = """
import os, signal, sys, threading
import numpy as np, mme
graph = mme.Graph.from_source(np.random.default_rng(0).integers(0, 50_000, (1_000_000, 2)))
is_running = threading.Event()
sys.stderr.write = lambda text: is_running.set()
slow = {"method": "mrt", "model": "matrix", "literal_probes": True, "error": 1e-5, "progress": True}
threading.Thread(target=mme.estimate, args=[graph], kwargs=slow, daemon=True).start()
assert is_running.wait(60)
if os.fork() == 0:
    signal.alarm(60)
    print(len(mme.maximum_matching(graph)), graph.degree(0) > 0, flush=True)
else:
    os.wait()
os._exit(0)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=150).stdout == b"25000 True\n"
