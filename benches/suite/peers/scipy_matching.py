"""Usage: scipy_matching.py EDGES LIMIT

EDGES holds pairs of u32, with every row id below every column id. Prints the seconds that SciPy takes to solve, and the
size of its matching. Ends with status 124 once solving has taken LIMIT seconds.
"""

import multiprocessing
import sys
import time

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching


def solve(matrix: csr_matrix) -> None:
    start = time.perf_counter()
    columns = maximum_bipartite_matching(matrix, perm_type="column")
    print(f"{time.perf_counter() - start:.9f} {np.count_nonzero(columns >= 0)}", flush=True)


def main(path: str, limit: float) -> int:
    rows, columns = np.fromfile(path, dtype=np.uint32).reshape(-1, 2).T
    matrix = csr_matrix((np.ones(len(rows), dtype=bool), (rows, columns - columns.min())))
    # Compiled code does not yield to a Python signal handler, so the limit needs a process of its own.
    solver = multiprocessing.get_context("fork").Process(target=solve, args=(matrix,), daemon=True)
    solver.start()
    solver.join(limit)
    return 124 if solver.exitcode is None else solver.exitcode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], float(sys.argv[2])))
