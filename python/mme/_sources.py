"""Taking a source apart into the parts that the native module reads.

A part is a name and its content:

``files``
    a list of paths
``stream``
    the capsule of an Arrow stream
``unsigned``, ``signed``
    the bytes of an array of pairs of 64-bit integers
``pairs``
    an iterable of pairs of labels
``rows``, ``columns``
    an iterable of the labels of vertices on side 0, or on side 1

Where a source says what kind of graph it is, and the caller has not, that goes into the settings.
"""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mme._networks import is_a, network_parts
from mme._settings import Keywords, Path, has_two_sides
from mme._sparse import Rows, is_sparse, rows_of
from mme._telling import warn

Part: TypeAlias = tuple[str, object]

# An array is copied this many edges at a time, so a memory-mapped one is never in memory whole.
_CHUNK_EDGES = 1 << 16


def paths_of(source: object) -> list[Path] | None:
    """Return the paths, if the source is a path or a list of them."""
    items: Any = source if isinstance(source, list | tuple) else [source]
    return list(items) if items and all(isinstance(item, str | os.PathLike) for item in items) else None


def has_listed_nodes(settings: Keywords) -> bool:
    return not isinstance(settings.get("nodes"), str | os.PathLike | None)


def parts_of(source: Any, settings: Keywords) -> Iterable[Part]:
    parts, nodes = _edge_parts(source, settings), settings.get("nodes")
    if nodes is None:
        return parts
    if isinstance(nodes, str | os.PathLike):
        if not isinstance(parts, list) or parts[0][0] not in ("files", "stream"):
            raise TypeError("nodes can be a path only beside a file or a table; pass the labels themselves")
        return parts
    sides = list(nodes) if settings.get("bipartite") else [nodes]
    if settings.get("bipartite") and (len(sides) != 2 or any(isinstance(side, str | bytes | int) for side in sides)):
        raise ValueError("with bipartite=True, nodes is a pair of iterables, one for each side")
    return chain(parts, zip(("rows", "columns"), sides, strict=False))


def _edge_parts(source: Any, settings: Keywords) -> Iterable[Part]:
    if paths := paths_of(source):
        return [("files", paths)]
    if is_sparse(source):
        return _of_rows(settled_rows(source, settings), settings)
    if isinstance(source, np.ndarray):
        return _of_array(source, settings)
    if parts := network_parts(source, settings):
        return parts
    if is_a(source, "pyarrow.dataset", "Dataset"):
        source = source.scanner()
    if is_a(source, "pyarrow.dataset", "Scanner"):
        source = source.to_reader()
    if is_a(source, "polars", "LazyFrame"):
        source = source.collect_batches()
    if is_a(source, "pandas", "DataFrame") and not _can_import("pyarrow"):
        return _of_frame_without_arrow(source, settings)
    if hasattr(source, "__arrow_c_stream__"):
        # This also spares a table in hand the refusals and the notes that are meant for files.
        settings["labels"] = settings.get("labels") or "text"
        return [("stream", source.__arrow_c_stream__())]
    if isinstance(source, Iterable) and not isinstance(source, bytes | Mapping):
        return [("pairs", source)]
    raise TypeError(
        "expected a path, a sparse matrix, an array of edges, a table, a networkx, igraph or rustworkx graph, "
        f"or an iterable of pairs, not {type(source).__name__}"
    )


def settled_rows(matrix: Any, settings: Keywords) -> Rows:
    """Return the rows of a sparse matrix, and settle its kind as the converter does for a matrix in a file."""
    rows = rows_of(matrix, drop_zeros=settings.get("drop_zeros", False))
    if rows.shape[0] != rows.shape[1]:
        settings["directed"], settings["bipartite"] = False, True
    elif not has_two_sides(settings) and not _has_symmetric_pattern(matrix, rows):
        advice = "directed=True or bipartite=True matches rows to columns, which gives the structural rank"
        warn([f"a square matrix that is not symmetric was read as an undirected graph, without its diagonal; {advice}"])
    return rows


def _has_symmetric_pattern(matrix: Any, rows: Rows) -> bool:
    arrays = (np.ones(len(rows.entries), dtype=bool), rows.entries.copy(), rows.starts.copy())
    pattern = sys.modules["scipy.sparse"].csr_array(arrays, shape=matrix.shape)
    return bool((pattern != pattern.T).nnz == 0)


def _can_import(module: str) -> bool:
    try:
        __import__(module)
    except ImportError:
        return False
    return True


def _of_rows(rows: Rows, settings: Keywords) -> Iterator[Part]:
    yield "rows", range(rows.shape[0])
    yield "columns", range(rows.shape[1] if settings.get("bipartite") else 0)
    for start in range(0, len(rows.entries), _CHUNK_EDGES):
        heads = rows.entries[start : start + _CHUNK_EDGES]
        positions = np.arange(start, start + len(heads), dtype=rows.starts.dtype)
        yield _of_chunk(np.column_stack([np.searchsorted(rows.starts, positions, side="right") - 1, heads]))


def _of_array(edges: NDArray[Any], settings: Keywords) -> Iterator[Part]:
    if np.ma.is_masked(edges) and not settings.get("skip_incomplete"):
        raise ValueError("the array of edges has masked values; drop those edges, or pass skip_incomplete=True")
    edges = (
        np.where(np.ma.getmaskarray(edges), np.array(None), edges.astype(object))
        if np.ma.is_masked(edges)
        else np.asarray(edges)
    )
    if edges.size == 0:
        return iter(())
    if edges.ndim == 2 and settings.get("columns") is not None:
        ends = _positions(settings.get("columns"), edges.shape[1])
    elif edges.ndim == 2 and 2 in edges.shape:
        edges, ends = (edges if edges.shape[1] == 2 else edges.T), [[0], [1]]
    else:
        raise ValueError(
            f"an array of edges has the shape (m, 2) or (2, m), not {edges.shape}; "
            "pass columns=(i, j) for a wider one, or make a dense matrix sparse first"
        )
    chunks = (edges[start : start + _CHUNK_EDGES] for start in range(0, len(edges), _CHUNK_EDGES))
    if len(columns := ends[0] + ends[1]) == 2:
        return (_of_chunk(chunk[:, columns]) for chunk in chunks)
    return (("pairs", zip(*(_keys(chunk[:, end]) for end in ends), strict=True)) for chunk in chunks)


def _keys(parts: NDArray[Any]) -> list[object]:
    """Return the label in each row, which is missing if a part of it is."""
    rows = parts.tolist()
    return [
        None if any(part is None or part != part for part in row) else tuple(row) if row[1:] else row[0] for row in rows
    ]


def _positions(columns: object, width: int, names: list[str] | None = None) -> list[list[int]]:
    """Return the columns of each end, which are names or positions from 1, as positions from 0."""
    known = {str(position + 1): position for position in range(width)}
    known.update({name: position for position, name in enumerate(names or [])})
    ends = [[end] if end in known else end.split("+") for end in map(str.strip, str(columns).split(","))]
    positions = [[known.get(column.strip(), -1) for column in end] for end in ends]
    if len(positions) != 2 or positions[0] == positions[1] or -1 in positions[0] + positions[1]:
        raise ValueError(f"columns: expected two different ones among the {width} that the source has")
    return positions


def _of_chunk(edges: NDArray[Any]) -> Part:
    if edges.dtype.kind == "f" and (np.abs(edges) < 2.0**63).all() and (edges == np.floor(edges)).all():
        edges = edges.astype(np.int64)
    if edges.dtype.kind not in "iub":
        return "pairs", edges.tolist()
    if edges.dtype.kind == "i":
        return "signed" if edges.min() < 0 else "unsigned", edges.astype(np.int64, copy=False).tobytes()
    return "unsigned", edges.astype(np.uint64, copy=False).tobytes()


def _of_frame_without_arrow(frame: Any, settings: Keywords) -> Iterator[Part]:
    """Read a pandas frame, which cannot make an Arrow stream without pyarrow."""
    if settings.get("columns") is None and frame.shape[1] != 2:
        raise ValueError("cannot tell the endpoint columns; pass columns=(a, b), or install pyarrow")
    names = [str(name) for name in frame.columns]
    tail, head = _positions(settings.get("columns") or "1,2", len(names), names)
    ends = frame.iloc[:, tail + head]
    is_missing = ends.isna().to_numpy()
    if is_missing.any() and not settings.get("skip_incomplete"):
        raise ValueError("an endpoint is null; drop such rows, or pass skip_incomplete=True")
    values = ends.to_numpy(dtype=None if ends.dtypes.nunique() == 1 else object)
    places = [str(place + 1) for place in range(len(tail + head))]
    columns = f"{'+'.join(places[: len(tail)])},{'+'.join(places[len(tail) :])}"
    return _of_array(np.ma.array(values, mask=is_missing), {"columns": columns, "skip_incomplete": True})
