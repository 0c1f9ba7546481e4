"""Graphs: in a file, or built from a source."""

import os
import re
from collections.abc import Hashable
from typing import Any, Unpack

from mme import _native
from mme._settings import Keywords, Path, checked, has_two_sides
from mme._sources import parts_of, paths_of, settled_rows
from mme._sparse import Rows, is_sparse
from mme._telling import Progress, warn

_MAGIC = b"\x89MME\r\n\x1a\n"
_URL = re.compile("(https?|s3|gs|az)://", re.IGNORECASE)
# The keywords that still mean something once a graph exists.
_RUN_KEYWORDS = {"threads", "progress", "temp_dir", "directed", "bipartite"}


class Graph:
    """A graph file, on disk or at a URL. Opening reads only its header and its table of degrees.

    It answers list and matrix queries on *ids*, which number the vertices from 0 by side and then by rising degree. A
    query that meets damage raises `ValueError`, and one that a server fails raises `OSError`.

    Threads can use one graph at once. A pickle holds the location of a graph file, and all of any other graph.

    Parameters
    ----------
    path
        A file that `convert` or ``mme-convert`` wrote: a path, or a URL with ``http``, ``https``, ``s3``, ``gs`` or
        ``az``. For any other source, use `Graph.from_source`.
    anonymous
        Look for no keys, as a public bucket needs.
    temp_dir
        The folder for the cache of a remote file.
    timeout
        The seconds after which opening fails.

    Examples
    --------
    >>> _ = mme.convert([(1, 2), (2, 3)], "path.csr")
    >>> mme.Graph("path.csr")
    <mme.Graph 'path.csr': undirected, 3 vertices, 2 edges>
    """

    guess: bool = False
    """Whether `from_source` had to guess how to read the source."""

    def __init__(
        self, path: Path, *, anonymous: bool = False, temp_dir: Path | None = None, timeout: float | None = None
    ) -> None:
        with Progress(None) as show:
            self._native = _native.open((path, anonymous, temp_dir), timeout, show)
        self._name = self._native.facts()["name"]

    @classmethod
    def from_source(cls, source: object, **keywords: Unpack[Keywords]) -> "Graph":
        """Build a graph with no file to name, to ask several questions of it.

        It is held in memory if it fits in ``memory``, and otherwise in an unnamed file in ``temp_dir``. The source and
        the keywords are those of `convert`.

        Examples
        --------
        >>> graph = mme.Graph.from_source([("x", "y"), ("y", "y")], directed=True)
        >>> graph.kind, graph.vertices, graph.edges
        ('directed', 2, 2)
        """
        settings = checked(keywords)
        if is_sparse(source) and settings.get("nodes") is None and (has_two_sides(settings) or not _is_square(source)):
            return cls._wrap(of_rows(settled_rows(source, settings), settings), source)
        with Progress(settings.get("progress")) as show:
            (native, guess), notes = _native.build(parts_of(source, settings), settings, show)
        warn(notes)
        graph = cls._wrap(native, source)
        graph.guess = guess
        return graph

    @classmethod
    def _wrap(cls, native: _native.Graph, source: object) -> "Graph":
        graph = cls.__new__(cls)
        paths = paths_of(source)
        graph._native, graph._name = native, os.fspath(paths[0]) if paths else type(source).__name__
        return graph

    @property
    def kind(self) -> str:
        """``"undirected"``, ``"bipartite"`` or ``"directed"``."""
        return self._native.facts()["kind"]

    @property
    def vertices(self) -> int:
        """The vertices, isolated ones included. Each label of a directed graph counts once."""
        return self._native.facts()["vertices"]

    @property
    def edges(self) -> int:
        """The edges, without duplicates."""
        return self._native.facts()["edges"]

    @property
    def vertex_count(self) -> int:
        """The number of ids.

        Each label of a directed graph has two, as a tail and as a head. A vertex that the input only declared, such as
        an empty row of a matrix file, has none.
        """
        return self._native.facts()["vertex_count"]

    @property
    def bipartition(self) -> int | None:
        """The first id of side 1, if the graph has two sides."""
        return self._native.facts()["bipartition"]

    def degree(self, vertex: int, /) -> int:
        """Return the length of the list of a vertex. That reads no page."""
        return self._native.degree(vertex)

    def neighbor(self, vertex: int, index: int, /) -> int:
        """Return one entry of the list of a vertex, counted from 0."""
        return self._native.neighbor(vertex, index)

    def neighbors(self, vertex: int, /) -> list[int]:
        """Return the whole list of a vertex, which rises. It counts as one query for each entry.

        Examples
        --------
        >>> graph = mme.Graph.from_source([("ann", "bob"), ("bob", "cy")])
        >>> [graph.label(v) for v in graph.neighbors(graph.id("bob"))]
        ['ann', 'cy']
        """
        return self._native.neighbors(vertex)

    def has_edge(self, u: int, v: int, /) -> bool:
        """Return whether two vertices are adjacent."""
        return self._native.has_edge(u, v)

    def label(self, vertex: int, /) -> Hashable:
        """Return the name that the input gave to a vertex."""
        return self._native.label(vertex)

    def id(self, label: Hashable, /, side: int | None = None) -> int:
        """Return the id of a label, or raise `KeyError`.

        A label that stands on both sides needs its ``side``: 0 for the first column or a tail, and 1 for the second or
        a head.
        """
        return self._native.id(label, side)

    @property
    def queries(self) -> dict[str, int]:
        """The ``degree``, ``neighbor`` and ``matrix`` queries since opening, or since the start of the last run."""
        return dict(zip(("degree", "neighbor", "matrix"), self._native.counts()[1], strict=True))

    @property
    def pages_touched(self) -> int:
        """The distinct pages of 4 KiB that have been read since then, whether cached or not."""
        return self._native.counts()[0]

    @property
    def pages_total(self) -> int:
        """The pages of the whole file."""
        return self._native.facts()["pages_total"]

    def __repr__(self) -> str:
        return f"<mme.Graph {self._name!r}: {self.kind}, {self.vertices:,} vertices, {self.edges:,} edges>"


def of_rows(rows: Rows, settings: Keywords) -> _native.Graph:
    with Progress(settings.get("progress")) as show:
        return _native.from_sparse(*rows.packed(), settings, show)


def as_graph(
    graph: object, keywords: Keywords, unless_told: Keywords | None = None, timeout: float | None = None
) -> Graph:
    """Return a `Graph` as it is, open a graph file, or build any other source.

    ``unless_told`` is the kind for a source, if the keywords name none.
    """
    paths = paths_of(graph)
    if paths and len(paths) == 1 and _is_graph_file(paths[0]):
        graph = Graph(paths[0], temp_dir=keywords.get("temp_dir"), timeout=timeout)
    if not isinstance(graph, Graph):
        is_told = has_two_sides(keywords) or keywords.get("undirected")
        return Graph.from_source(graph, **(keywords if is_told else {**keywords, **(unless_told or {})}))
    settings = checked(keywords)
    if unused := keywords.keys() - _RUN_KEYWORDS:
        raise TypeError(f"{min(unused)} says how to read a source, but {graph._name} is a graph already")
    if has_two_sides(settings) and graph.kind != ("directed" if settings.get("directed") else "bipartite"):
        raise ValueError(f"{graph._name} is a graph already, and is {graph.kind}; convert its source again")
    return graph


def _is_square(matrix: Any) -> bool:
    return len(set(matrix.shape)) == 1


def _is_graph_file(path: Path) -> bool:
    if not os.path.isfile(path):
        return _URL.match(os.fspath(path)) is not None
    with open(path, "rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC
