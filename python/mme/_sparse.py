"""SciPy's sparse arrays and matrices, without importing SciPy.

Its conversions trust the index arrays and can crash on bad ones, so those are checked first.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The most rows and columns together that a graph can have.
_MOST_VERTICES = 2**32 - 2


class Rows(NamedTuple):
    """A matrix in which row r has the entries ``entries[starts[r]:starts[r + 1]]``."""

    shape: tuple[int, int]
    starts: NDArray[np.integer[Any]]
    entries: NDArray[np.integer[Any]]
    # Whether these are the rows of the transpose, as a CSC matrix stores them.
    is_transposed: bool = False

    def packed(self) -> tuple[int, bytes, bytes]:
        """Return the number of columns, and copies of both arrays, which no other thread can change."""
        entries = self.entries if self.entries.dtype == np.int32 else self.entries.astype(np.uint32)
        return self.shape[1], self.starts.astype(np.uint64).tobytes(), entries.tobytes()


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def rows_of(matrix: Any, *, drop_zeros: bool = False, may_transpose: bool = False) -> Rows:
    if len(matrix.shape) != 2:
        raise ValueError(f"expected a matrix, but the sparse array has the shape {matrix.shape}")
    if sum(matrix.shape) > _MOST_VERTICES:
        raise ValueError("a matrix can have at most 2³² - 2 rows and columns together")
    _check(matrix)
    is_transposed = may_transpose and matrix.format == "csc"
    if not is_transposed and matrix.format != "csr":
        matrix = matrix.tocsr()
    starts, entries = matrix.indptr, matrix.indices[: matrix.indptr[-1]]
    if drop_zeros:
        is_kept = matrix.data[: len(entries)] != 0
        starts, entries = np.concatenate([[0], np.cumsum(is_kept)])[starts], entries[is_kept]
    return Rows(matrix.shape[::-1] if is_transposed else matrix.shape, starts, entries, is_transposed)


def _check(matrix: Any) -> None:
    rows, columns = matrix.shape
    if matrix.format == "coo":
        _require(len(matrix.row) == len(matrix.col) == len(matrix.data), "its arrays differ in length")
        _check_indices(matrix.row, rows)
        _check_indices(matrix.col, columns)
    elif matrix.format in ("csr", "csc", "bsr"):
        block_rows, block_columns = matrix.blocksize if matrix.format == "bsr" else (1, 1)
        lists, bound = (columns, rows) if matrix.format == "csc" else (rows // block_rows, columns // block_columns)
        starts = matrix.indptr
        _require(starts.shape == (lists + 1,) and starts.dtype.kind in "iu", "indptr does not fit its shape")
        _require(starts[0] == 0 and not (starts[1:] < starts[:-1]).any(), "indptr does not rise from 0")
        _require(starts[-1] <= min(len(matrix.indices), len(matrix.data)), "indptr points past its entries")
        _check_indices(matrix.indices[: starts[-1]], bound)


def _check_indices(indices: NDArray[Any], bound: int) -> None:
    _require(indices.ndim == 1 and indices.dtype.kind in "iu", "its indices are not a list of integers")
    # Without its sign a negative index is huge, so one pass finds both faults.
    unsigned, most = indices.view(indices.dtype.str.replace("i", "u")), np.iinfo(indices.dtype).max
    _require(len(indices) == 0 or int(unsigned.max()) < min(bound, most + 1), "an index lies outside its shape")


def _require(holds: object, problem: str) -> None:
    if not holds:
        raise ValueError(f"the sparse matrix is inconsistent: {problem}")
