"""Writing a graph file."""

from dataclasses import dataclass, field
from typing import Any, Literal, Unpack, overload

from mme import _native
from mme._settings import Keywords, Path, checked
from mme._sources import has_listed_nodes, parts_of, paths_of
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
    guess: bool = False
    incomplete: int = 0


@dataclass(frozen=True)
class Preview:
    """How `convert` would read a source: the fields of ``mme-convert --dry-run --json``."""

    guess: bool
    inputs: list[dict[str, Any]]


@overload
def convert(
    source: object, destination: Path, *, dry_run: Literal[False] = False, **keywords: Unpack[Keywords]
) -> Conversion: ...
@overload
def convert(
    source: object, destination: Path | None = None, *, dry_run: Literal[True], **keywords: Unpack[Keywords]
) -> Preview: ...
def convert(
    source: object, destination: Path | None = None, *, dry_run: bool = False, **keywords: Unpack[Keywords]
) -> Conversion | Preview:
    """Write a graph file, within a budget of memory. The file appears whole or not at all.

    Parameters
    ----------
    source
        A path or a list of paths; a SciPy sparse array or matrix; a NumPy array of edges; a table with an Arrow stream,
        as from pandas, polars, pyarrow or DuckDB; a networkx, igraph or rustworkx graph; or an iterable of pairs.
    destination
        The graph file to write. Only a graph file or an empty file is replaced, unless ``force`` is true.
    dry_run
        Write nothing, and return how the source would be read.
    directed, bipartite : bool
        Match tails to heads over one set of labels, or take the two ends as separate sets. By default the graph is
        undirected, unless the source says otherwise.
    columns : pair of str or int
        The endpoint columns, by name or by position from 0. By default they are detected. An end that several columns
        name together is a tuple of them, and so are its labels.
    nodes : path or iterable
        Vertices that may have no edge. For a bipartite graph, a pair of iterables, one for each side.
    drop_zeros : bool
        A stored zero of a sparse matrix is no edge.
    memory : str or int
        The budget, such as ``"4GiB"``. The default is a quarter of what is available.
    progress : bool
        Show a progress line. By default a long call shows one in a terminal or a notebook.
    undirected, format, delimiter, header, skip, labels, skip_incomplete, strict, temp_dir, threads, force
        As the flags of ``mme-convert``.

    Examples
    --------
    >>> done = mme.convert(np.array([[0, 1], [1, 0], [1, 2]]), "g.csr")
    >>> done.vertices, done.edges, done.duplicates
    (3, 2, 1)
    """
    settings = checked(keywords)
    with Progress(settings.get("progress")) as show:
        if dry_run:
            values, notes = _native.preview(parts_of(source, settings), settings, show)
        elif destination is None:
            raise TypeError("name the graph file to write, or pass dry_run=True")
        else:
            files = None if has_listed_nodes(settings) else paths_of(source)
            values, notes = _native.convert(files or parts_of(source, settings), destination, settings, show)
    warn(notes)
    return Preview(**values) if dry_run else Conversion(**values)
