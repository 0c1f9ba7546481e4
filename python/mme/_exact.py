"""The exact answer, and the vertices behind it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import NDArray

from mme import _native
from mme._graph import Graph, as_graph
from mme._settings import Keywords
from mme._telling import Progress, warn

if TYPE_CHECKING:
    from mme._native import _Answer

_CLASSES = np.array(["optional", "barrier", "core"], dtype=object)


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """A matching. Its length is the number of pairs, and it iterates over them as tuples.

    Attributes
    ----------
    pairs
        An array of shape (len, 2), of integers if all the labels in it are, and otherwise of objects. With two sides,
        side 0 comes first.
    upper
        No matching has more pairs. It equals the length unless the solver ran out of time.
    """

    pairs: NDArray[Any]
    upper: int

    @property
    def is_maximum(self) -> bool:
        return len(self) == self.upper

    def __len__(self) -> int:
        return len(self.pairs)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return zip(self.pairs[:, 0].tolist(), self.pairs[:, 1].tolist(), strict=True)

    def __repr__(self) -> str:
        return f"<mme.Matching of {len(self):,} pairs, {'maximum' if self.is_maximum else f'at most {self.upper:,}'}>"


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """Each vertex's mate, class and block. It prints as the summary of ``mme-run --structure``.

    The arrays have an entry for each vertex. With two sides, the rows of the permuted matrix come first and then its
    columns, each in block triangular order.

    Attributes
    ----------
    label
        The caller's own.
    mate
        A masked array, in which a free vertex has no value.
    classes
        ``"optional"`` if some maximum matching leaves it free, ``"barrier"`` if it is next to such a vertex, and
        otherwise ``"core"``.
    side, block
        0 or 1, and the Dulmage–Mendelsohn block counted from 1. Both are None for an undirected graph.
    optional, barrier, core, blocks
        How many there are. ``blocks`` is None for an undirected graph.
    summary
        Those and the other fields of ``structure`` in ``mme-run --json``.
    """

    label: NDArray[Any]
    mate: "np.ma.MaskedArray[Any, Any]"
    classes: NDArray[Any]
    side: NDArray[np.uint8] | None
    block: NDArray[np.int64] | None
    optional: int
    barrier: int
    core: int
    blocks: int | None
    summary: dict[str, Any]
    _lines: list[tuple[str, str]]

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """Return the columns that apply, named as in the file of ``--structure``, for a data frame."""
        mate = np.where(np.ma.getmaskarray(self.mate), np.array(None), self.mate.data.astype(object))
        columns = {"side": self.side, "label": self.label, "mate": mate, "class": self.classes, "block": self.block}
        return {name: column for name, column in columns.items() if column is not None}

    def __len__(self) -> int:
        return len(self.label)

    def __repr__(self) -> str:
        width = max(len(label) for label, _ in self._lines)
        return "\n".join(f"{label:{width}}  {value}" for label, value in self._lines)


def maximum_matching(graph: object, *, timeout: float | None = None, **keywords: Unpack[Keywords]) -> Matching:
    """Find a maximum matching of any graph, in the caller's own labels.

    Parameters
    ----------
    graph
        A `Graph`, or any source of `convert`.
    timeout
        Stop the solver after this many seconds, with a warning and the matching reached by then.
    **keywords
        Those of `convert`, for a source.

    Examples
    --------
    >>> sorted(mme.maximum_matching([("ann", 1), ("bob", 1), ("bob", 2)], bipartite=True))
    [('ann', 1), ('bob', 2)]
    """
    answer = _solve(as_graph(graph, keywords, timeout=timeout), "pairs", keywords, timeout)
    matching = Matching(_side_by_side(labels_of(answer["labels"]), labels_of(answer["mates"])), answer["upper"])
    if not matching.is_maximum:
        warn(["stopped early by the timeout; the matching is valid, but may not be maximum"])
    return matching


def structure(graph: object, **keywords: Unpack[Keywords]) -> Structure:
    """Find each vertex's mate and Gallai–Edmonds class, and with two sides its Dulmage–Mendelsohn block.

    Examples
    --------
    >>> found = mme.structure([("hub", "x"), ("hub", "y"), ("a", "b")])
    >>> found.label[found.classes == "optional"].tolist()
    ['x', 'y']
    """
    answer = _solve(as_graph(graph, keywords), "structure", keywords)
    has_sides = answer["summary"]["blocks"] is not None
    return Structure(
        label=labels_of(answer["labels"]),
        mate=np.ma.MaskedArray(labels_of(answer["mates"]), mask=~np.frombuffer(answer["is_matched"], dtype=bool)),
        classes=_CLASSES[np.frombuffer(answer["classes"], dtype=np.uint8)],
        side=np.frombuffer(answer["sides"], dtype=np.uint8) if has_sides else None,
        block=np.frombuffer(answer["blocks"], dtype=np.int64) if has_sides else None,
        **answer["summary"],
    )


def vertex_cover(graph: object, **keywords: Unpack[Keywords]) -> NDArray[Any]:
    """Find a least vertex cover of a graph with two sides. A source is taken as bipartite, unless it is ``directed``.

    Returns
    -------
    numpy.ndarray
        A row for each vertex of the cover: its side, 0 or 1, and its label.

    Examples
    --------
    >>> mme.vertex_cover([("ann", "tea"), ("bob", "tea")]).tolist()
    [[1, 'tea']]
    """
    answer = _solve(as_graph(graph, keywords, {"bipartite": True}), "cover", keywords)
    return _side_by_side(np.frombuffer(answer["sides"], dtype=np.uint8).astype(np.int64), labels_of(answer["labels"]))


def driver_nodes(graph: object, **keywords: Unpack[Keywords]) -> NDArray[Any]:
    """Find the labels of a least set of driver nodes of a directed graph. A source is taken as directed.

    Examples
    --------
    >>> mme.driver_nodes([("boss", "ann"), ("ann", "bob")]).tolist()
    ['boss']
    """
    return labels_of(_solve(as_graph(graph, keywords, {"directed": True}), "drivers", keywords)["labels"])


def _solve(graph: Graph, wanted: str, keywords: Keywords, timeout: float | None = None) -> "_Answer":
    with Progress(keywords.get("progress")) as show:
        return _native.solve(graph._native, wanted, {"timeout": timeout, "threads": keywords.get("threads")}, show)


def labels_of(column: bytearray | list[object]) -> NDArray[Any]:
    """Return an array of int64 where that holds the labels, or else of uint64, or else of objects."""
    if isinstance(column, bytearray):
        signed = np.frombuffer(column, dtype=np.int64)
        return signed if len(signed) == 0 or signed.min() >= 0 else signed.view(np.uint64)
    if set(map(type, column)) == {int}:
        with suppress(OverflowError):
            return np.array(column, dtype=np.int64)
    return np.fromiter(column, dtype=object, count=len(column))


def _side_by_side(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    # NumPy would join int64 and uint64 as floats.
    pairs = np.empty((len(first), 2), dtype=first.dtype if first.dtype == second.dtype else object)
    pairs[:, 0], pairs[:, 1] = first, second
    return pairs
