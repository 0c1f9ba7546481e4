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


def parts_of(source: Any, settings: Keywords) -> Iterable[Part]:
    if paths := paths_of(source):
        return [("files", paths)]
    if is_sparse(source):
        return _of_rows(settled_rows(source, settings), settings)
    if isinstance(source, np.ndarray):
        return _of_array(source, settings)
    if _is_a(source, "networkx", "Graph"):
        return _of_networkx(source, settings)
    if _is_a(source, "igraph", "Graph"):
        return _of_igraph(source, settings)
    if _is_a(source, "polars", "LazyFrame"):
        source = source.collect_batches()
    if _is_a(source, "pandas", "DataFrame") and not _can_import("pyarrow"):
        return _of_frame_without_arrow(source, settings)
    if hasattr(source, "__arrow_c_stream__"):
        # Typed text is taken as it is, so that the answers are in the caller's own labels.
        settings["labels"] = settings.get("labels") or "text"
        return [("stream", source.__arrow_c_stream__())]
    if isinstance(source, Iterable) and not isinstance(source, bytes | Mapping):
        return [("pairs", source)]
    raise TypeError(
        "expected a path, a sparse matrix, an array of edges, a table, a networkx or igraph graph, "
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


def _is_a(value: object, module: str, name: str) -> bool:
    """Tell without importing the module: a value cannot come from one that is not imported."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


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
    if np.ma.is_masked(edges):
        raise ValueError("the array of edges has masked values; drop those edges")
    edges = np.asarray(edges)
    if edges.size == 0:
        return iter(())
    if edges.ndim == 2 and settings.get("columns") is not None:
        columns = _positions(settings.get("columns"), edges.shape[1])
    elif edges.ndim == 2 and 2 in edges.shape:
        edges, columns = (edges if edges.shape[1] == 2 else edges.T), slice(None)
    else:
        raise ValueError(
            f"an array of edges has the shape (m, 2) or (2, m), not {edges.shape}; "
            "pass columns=(i, j) for a wider one, or make a dense matrix sparse first"
        )
    return (_of_chunk(edges[start : start + _CHUNK_EDGES, columns]) for start in range(0, len(edges), _CHUNK_EDGES))


def _positions(columns: object, width: int, names: list[str] | None = None) -> list[int] | slice:
    """Return the two columns, which are names or positions from 1, as positions from 0."""
    known = {str(position + 1): position for position in range(width)}
    known.update({name: position for position, name in enumerate(names or [])})
    positions = [known.get(column.strip(), -1) for column in str(columns).split(",")]
    if len(set(positions)) != 2 or len(positions) != 2 or -1 in positions:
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
    ends = frame.iloc[
        :, _positions(columns, len(names), names) if (columns := settings.get("columns")) else slice(None)
    ]
    if ends.isna().any(axis=None):
        raise ValueError("an endpoint is null; drop such rows")
    return _of_array(ends.to_numpy(dtype=None if ends.dtypes.nunique() == 1 else object), {})


def _of_networkx(graph: Any, settings: Keywords) -> list[Part]:
    sides = dict(graph.nodes(data="bipartite")) if settings.get("bipartite") else {}
    if None in sides.values():
        sides = _two_colors(graph)
    return _of_network(graph.nodes, graph.edges(), graph.is_directed(), sides, settings)


def _two_colors(graph: Any) -> dict[object, int]:
    networkx = sys.modules["networkx"]
    if not networkx.is_bipartite(graph):
        raise ValueError("bipartite=True, but the graph has an odd cycle")
    return {node: 1 - color for node, color in networkx.bipartite.color(graph).items()}


def _of_igraph(graph: Any, settings: Keywords) -> list[Part]:
    sides = {}
    if settings.get("bipartite"):
        has_types = "type" in graph.vs.attributes()
        is_bipartite, types = (True, graph.vs["type"]) if has_types else graph.is_bipartite(return_types=True)
        if not is_bipartite:
            raise ValueError("bipartite=True, but the graph has an odd cycle")
        sides = dict(enumerate(types))
    return _of_network(range(graph.vcount()), graph.get_edgelist(), graph.is_directed(), sides, settings)


def _of_network(
    nodes: Iterable[Any], edges: Iterable[Any], is_directed: bool, sides: Mapping[Any, object], settings: Keywords
) -> list[Part]:
    if settings.get("bipartite"):
        first, second = ([node for node in nodes if bool(sides[node]) == side] for side in (False, True))
        return [("rows", first), ("columns", second), ("pairs", (_across(edge, sides) for edge in edges))]
    if settings.get("directed") and not is_directed:
        edges = chain(edges, ((head, tail) for tail, head in edges))
    settings["directed"] = settings.get("directed") or is_directed
    return [("rows", nodes), ("pairs", edges)]


def _across(edge: tuple[Any, Any], sides: Mapping[Any, object]) -> tuple[Any, Any]:
    tail, head = edge
    if bool(sides[tail]) == bool(sides[head]):
        raise ValueError(f"bipartite=True, but the edge {edge!r} lies inside one side")
    return (head, tail) if sides[tail] else edge
