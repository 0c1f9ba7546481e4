"""Usage: python_calls.py match EDGES LIMIT | python_calls.py convert TSV | python_calls.py small NODES SIDES

``match`` prints the best seconds of ``maximum_bipartite_matching`` in mme and in SciPy, each from the same CSR matrix.
SciPy is cut off at LIMIT seconds. EDGES holds pairs of u32, with every row id below every column id.

``convert`` prints the best seconds of ``mme.convert`` from the edges as a NumPy array, and from the file.

``small`` prints those of a maximum matching in mme and in networkx, each from one networkx graph of mean degree 3.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

import numpy as np
from scipy.sparse import csgraph, csr_array

import mme

MOST_RUNS = 25
SECONDS_FOR_RUNS = 1.0


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def best_seconds(call: Callable[[], object]) -> float:
    times = [seconds(call)]
    while len(times) < MOST_RUNS and sum(times) < SECONDS_FOR_RUNS:
        times.append(seconds(call))
    return min(times)


def time_scipy(matrix: csr_array, out: Connection) -> None:
    out.send(best_seconds(lambda: csgraph.maximum_bipartite_matching(matrix)))


def match(path: str, limit: float) -> tuple[float, float]:
    rows, columns = np.fromfile(path, dtype=np.uint32).astype(np.int32).reshape(-1, 2).T
    matrix = csr_array((np.ones(len(rows), dtype=bool), (rows, columns - columns.min())))
    # Compiled code does not yield to a Python signal handler, so the limit needs a process of its own.
    result, out = multiprocessing.Pipe(duplex=False)
    scipy = multiprocessing.get_context("fork").Process(target=time_scipy, args=(matrix, out))
    scipy.start()
    theirs: float = result.recv() if result.poll(limit) else limit
    scipy.kill()
    scipy.join()
    return best_seconds(lambda: mme.maximum_bipartite_matching(matrix)), theirs


def convert(path: str) -> tuple[float, float]:
    edges = np.loadtxt(path, dtype=np.int64)
    runs = [[seconds(lambda source=source: mme.convert(source, "g.csr")) for source in (edges, path)] for _ in range(3)]
    from_array, from_file = np.min(runs, axis=0)
    return from_array, from_file


def small(nodes: int, sides: int) -> tuple[float, float]:
    import networkx as nx

    if sides == 1:
        graph = nx.gnm_random_graph(nodes, 3 * nodes // 2, seed=0)
        theirs = best_seconds(lambda: nx.max_weight_matching(graph))
    else:
        graph = nx.bipartite.gnmk_random_graph(nodes // 2, nodes // 2, 3 * nodes // 2, seed=0)
        theirs = best_seconds(lambda: nx.bipartite.maximum_matching(graph, range(nodes // 2)))
    return best_seconds(lambda: mme.maximum_matching(graph, bipartite=sides == 2)), theirs


if __name__ == "__main__":
    calls: dict[str, Callable[..., tuple[float, float]]] = {"match": match, "convert": convert, "small": small}
    print(*calls[sys.argv[1]](*(int(word) if word.isdigit() else word for word in sys.argv[2:])))
