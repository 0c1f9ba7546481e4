"""The SciPy calls against SciPy."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import mme

FORMATS = ["csr_array", "csc_array", "coo_array", "csr_matrix", "csc_matrix", "coo_matrix"]


def awkward_matrix(seed):
    """With duplicates, stored zeros and unsorted indices, of 32 or 64 bits. One in ten has an empty side."""
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(0 if seed % 10 == 0 else 1, 4 if seed % 10 == 0 else 40, size=2))
    count = random.integers(0, 3 * max(shape)) if min(shape) else 0
    rows, columns = (random.integers(0, max(side, 1), size=count) for side in shape)
    values, name = random.integers(-1, 2, size=count), FORMATS[seed % len(FORMATS)]
    if name.startswith("coo"):
        return getattr(sparse, name)((values, (rows, columns)), shape=shape)
    lists, entries, length = (rows, columns, shape[0]) if name.startswith("csr") else (columns, rows, shape[1])
    order = np.argsort(lists, kind="stable")
    starts = np.searchsorted(lists[order], np.arange(length + 1))
    matrix = getattr(sparse, name)((values[order], entries[order], starts), shape=shape)
    index_type = np.int64 if seed % 4 < 2 else np.int32
    matrix.indices, matrix.indptr = matrix.indices.astype(index_type), matrix.indptr.astype(index_type)
    return matrix


def pattern(matrix):
    entries, dense = matrix.tocoo(), np.zeros(matrix.shape, dtype=bool)
    dense[entries.row, entries.col] = True
    return dense


@pytest.mark.parametrize("seed", range(240))
def test_rank_and_matching_agree_with_scipy(seed):
    matrix = awkward_matrix(seed)
    before, rank = matrix.copy(), csgraph.structural_rank(matrix.copy())
    found = mme.structural_rank(matrix)
    assert found == rank and type(found) is type(rank)
    for perm_type in ("row", "column", "anything else"):
        theirs = csgraph.maximum_bipartite_matching(matrix.copy(), perm_type)
        ours = mme.maximum_bipartite_matching(graph=matrix, perm_type=perm_type)
        assert (ours.shape, ours.dtype, ours.min(initial=-1)) == (theirs.shape, theirs.dtype, -1)
        matched = np.flatnonzero(ours >= 0)
        assert len(set(ours[matched])) == len(matched) == rank
        assert (pattern(matrix) if perm_type == "column" else pattern(matrix).T)[matched, ours[matched]].all()
    assert np.array_equal(matrix.data, before.data)


def test_matrices_near_the_threshold_of_a_full_matching():
    for seed in range(300):
        random = np.random.default_rng(seed)
        shape = tuple(random.integers(100, 300, size=2))
        matrix = sparse.random_array(shape, density=random.uniform(0.5, 6) / shape[1], format="csr", rng=seed)
        matrix = matrix.tocsc() if seed % 2 else matrix
        columns, of_columns = (mme.maximum_bipartite_matching(matrix, side) for side in ("column", "row"))
        rows = np.flatnonzero(columns >= 0)
        assert len(rows) == np.count_nonzero(of_columns >= 0) == csgraph.structural_rank(matrix)
        assert (of_columns[columns[rows]] == rows).all() and pattern(matrix)[rows, columns[rows]].all()


def test_a_matrix_large_enough_for_threads():
    matrix = sparse.random_array((150_000, 140_000), density=2e-5, format="csr", rng=1)
    assert mme.structural_rank(matrix) == csgraph.structural_rank(matrix)


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("name", ["structural_rank", "maximum_bipartite_matching"])
@pytest.mark.parametrize(
    "value",
    [
        None,
        np.eye(2),
        [[1]],
        sparse.lil_array(np.eye(2)),
        sparse.dia_array(np.eye(2)),
        sparse.bsr_array(np.eye(4), blocksize=(2, 2)),
        sparse.coo_array(np.ones(3)),
        sparse.coo_array(np.ones((2, 2, 2))),
        sparse.coo_array(([1], ([0], [2**32])), shape=(1, 2**32 + 1)),
    ],
)
def test_other_inputs_end_as_in_scipy(name, value):
    def outcome(module):
        try:
            return getattr(module, name)(value)
        except (TypeError, ValueError, IndexError) as error:
            return type(error)

    if name == "maximum_bipartite_matching" and getattr(value, "shape", ()) == (1, 2**32 + 1):
        assert outcome(mme) is ValueError
    else:
        assert outcome(mme) == outcome(csgraph)


@pytest.mark.parametrize(
    ("format", "field", "broken"),
    [
        *[(format, "indices", [0, 1, bad]) for format in ("csr", "csc", "bsr") for bad in (3, -1, 2**32 + 1)],
        *[("csr", "indptr", bad) for bad in ([0, 2, 1, 3], [1, 1, 2, 3], [0, 1, 2, 99], [0, 3], [], [0.0, 1, 2, 3])],
        ("csc", "indices", [0]),
        ("coo", "coords", ([0, 1, 7], [0, 1, 2])),
        ("coo", "coords", ([0, 1, 2], [0, -5, 2])),
        ("coo", "coords", ([0, 1, 2], [0])),
    ],
)
def test_inconsistent_index_arrays_raise(format, field, broken):
    matrix = sparse.eye_array(3, format="csr").asformat(format)
    setattr(matrix, field, tuple(map(np.array, broken)) if field == "coords" else np.array(broken))
    calls = [mme.dmperm, mme.vertex_cover, mme.maximum_matching, mme.structural_rank, mme.maximum_bipartite_matching]
    for call in calls[: 3 if format == "bsr" else None]:
        with pytest.raises(ValueError, match="inconsistent"):
            call(matrix)


@pytest.mark.parametrize("seed", range(120))
def test_dmperm_is_block_triangular_with_blocks_that_cannot_be_split(seed):
    matrix = awkward_matrix(seed)
    rows, columns, row_bounds, column_bounds = mme.dmperm(matrix)
    assert (sorted(rows), sorted(columns)) == tuple(list(range(side)) for side in matrix.shape)
    assert (row_bounds[0], column_bounds[0], row_bounds[-1], column_bounds[-1]) == (0, 0, *matrix.shape)
    permuted, rank = pattern(matrix)[rows][:, columns], 0
    for top, bottom, left, right in zip(row_bounds, row_bounds[1:], column_bounds, column_bounds[1:], strict=False):
        block = permuted[top:bottom, left:right]
        assert not permuted[bottom:, left:right].any()
        rank += min(block.shape)
        if block.shape[0] == block.shape[1]:
            assert block.diagonal().all()
            assert csgraph.connected_components(sparse.csr_array(block), connection="strong")[0] == 1
    assert rank == csgraph.structural_rank(matrix)


def test_zeros_can_be_dropped():
    matrix = sparse.csr_array(([0, 1, 1], [0, 1, 1], [0, 2, 3]), shape=(2, 2))
    assert [len(mme.maximum_matching(matrix, directed=True, drop_zeros=drop)) for drop in (False, True)] == [2, 1]
    assert mme.dmperm(matrix, drop_zeros=True).row_bounds.tolist() == [0, 0, 2]
