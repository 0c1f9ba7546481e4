"""The calls of ``scipy.sparse.csgraph``, and ``dmperm``."""

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mme import _native
from mme._exact import labels_of
from mme._graph import of_rows
from mme._sparse import is_sparse, rows_of
from mme._telling import Progress

_FORMATS = ("csr", "csc", "coo")


class BlockTriangular(NamedTuple):
    """``A[rows][:, columns]`` is block upper triangular.

    Block k has the rows ``row_bounds[k]:row_bounds[k + 1]`` and the columns ``column_bounds[k]:column_bounds[k + 1]``
    of that matrix.
    """

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    row_bounds: NDArray[np.int64]
    column_bounds: NDArray[np.int64]


def structural_rank(graph: Any) -> np.int64:
    """Compute the structural rank of a sparse matrix, as ``scipy.sparse.csgraph.structural_rank`` does.

    A stored zero counts as an entry.

    Examples
    --------
    >>> int(mme.structural_rank(csr_array([[1, 2, 0], [3, 0, 0], [4, 0, 0]])))
    2
    """
    if not is_sparse(graph):
        raise TypeError("Input must be sparse")
    if graph.format not in _FORMATS:
        inefficient = sys.modules["scipy.sparse"].SparseEfficiencyWarning
        warnings.warn("Input matrix should be in CSC, CSR, or COO matrix format", inefficient, stacklevel=2)
    if len(graph.shape) == 1:
        raise IndexError("the sparse array has only one dimension")
    return np.int64(np.count_nonzero(_match(graph)[0] >= 0))


def maximum_bipartite_matching(graph: Any, perm_type: str = "row") -> NDArray[np.int32]:
    """Match rows to columns, as ``scipy.sparse.csgraph.maximum_bipartite_matching`` does.

    Where there are several maximum matchings, it may give another than SciPy.

    Parameters
    ----------
    graph
        A sparse array or matrix in CSR, CSC or COO format. A stored zero counts as an entry.
    perm_type
        With ``"row"``, entry j of the result is the row matched to column j. With ``"column"``, entry i is the column
        matched to row i. An entry with no match is -1.

    Examples
    --------
    >>> mme.maximum_bipartite_matching(csr_array([[0, 0, 1], [1, 0, 1]]), perm_type="column")
    array([2, 0], dtype=int32)
    """
    if not is_sparse(graph):
        raise TypeError("graph must be sparse")
    if graph.format not in _FORMATS:
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    return _match(graph)[perm_type != "column"]


def dmperm(matrix: Any, *, drop_zeros: bool = False) -> BlockTriangular:
    """Permute a sparse matrix to block upper triangular form, by the Dulmage–Mendelsohn decomposition.

    The part with spare columns, if there is one, is the first block, and the part with spare rows the last. Every other
    block is square, has no gap on its diagonal, and cannot be split further. A stored zero counts as an entry, unless
    ``drop_zeros`` is true.

    Examples
    --------
    >>> A = csr_array([[1, 0, 0], [1, 1, 1], [0, 1, 1]])
    >>> rows, columns, row_bounds, column_bounds = mme.dmperm(A)
    >>> row_bounds.tolist(), A[rows][:, columns].toarray()[2].tolist()
    ([0, 2, 3], [0, 0, 1])
    """
    if not is_sparse(matrix):
        raise TypeError(f"expected a SciPy sparse array or matrix, not {type(matrix).__name__}")
    graph = of_rows(rows_of(matrix, drop_zeros=drop_zeros), {"bipartite": True})
    with Progress(None) as show:
        answer = _native.solve(graph, "structure", {}, show)
    labels, blocks = labels_of(answer["labels"]), np.frombuffer(answer["blocks"], dtype=np.int64)
    numbers, split = np.arange(blocks.max(initial=0) + 1), matrix.shape[0]
    row_bounds, column_bounds = (np.searchsorted(side, numbers, side="right") for side in np.split(blocks, [split]))
    return BlockTriangular(labels[:split], labels[split:], row_bounds, column_bounds)


def _match(matrix: Any) -> list[NDArray[np.int32]]:
    """Return the mates of the rows and of the columns."""
    if max(matrix.shape) > np.iinfo(np.int32).max:
        raise ValueError("indices values too large for csgraph")
    rows = rows_of(matrix, may_transpose=True)
    with Progress(None) as show:
        sides = [np.frombuffer(side, dtype=np.int32) for side in _native.match_sparse(*rows.packed(), show)]
    return sides[::-1] if rows.is_transposed else sides
