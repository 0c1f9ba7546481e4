"""Writing a graph file."""

from dataclasses import dataclass, field
from typing import Any, Unpack

from mme import _native
from mme._settings import Keywords, Path, checked
from mme._sources import parts_of, paths_of
from mme._telling import Progress, warn


@dataclass(frozen=True)
class Conversion:
    """What `convert` wrote, and what it left out: the fields of ``mme-convert --json``."""

    vertices: int
    edges: int
    loops: int
    duplicates: int
    bipartite: bool
    directed: bool
    bytes: int
    seconds: float
    inputs: list[dict[str, Any]] = field(repr=False)


def convert(source: object, destination: Path, **keywords: Unpack[Keywords]) -> Conversion:
    """Write a graph file, within a budget of memory. The file appears whole or not at all.

    Parameters
    ----------
    source
        A path or a list of paths; a SciPy sparse array or matrix; a NumPy array of edges; a table with an Arrow stream,
        as from pandas, polars, pyarrow or DuckDB; a networkx or igraph graph; or an iterable of pairs.
    destination
        The graph file to write. Only a graph file or an empty file is replaced, unless ``force`` is true.
    directed, bipartite : bool
        Match tails to heads over one set of labels, or take the two ends as separate sets. By default the graph is
        undirected, unless the source says otherwise.
    columns : pair of str or int
        The endpoint columns, by name or by position from 0. By default they are detected.
    drop_zeros : bool
        A stored zero of a sparse matrix is no edge.
    memory : str or int
        The budget, such as ``"4GiB"``. The default is a quarter of what is available.
    progress : bool
        Show a progress line. By default a long call shows one in a terminal or a notebook.
    format, delimiter, header, skip, labels, temp_dir, threads, force
        As the flags of ``mme-convert``.

    Examples
    --------
    >>> done = mme.convert(np.array([[0, 1], [1, 0], [1, 2]]), "g.csr")
    >>> done.vertices, done.edges, done.duplicates
    (3, 2, 1)
    """
    settings = checked(keywords)
    with Progress(settings.get("progress")) as show:
        values, notes = _native.convert(paths_of(source) or parts_of(source, settings), destination, settings, show)
    warn(notes)
    return Conversion(**values)
