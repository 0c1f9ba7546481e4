"""An interval for the size of a maximum matching."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, Unpack

from mme import _native
from mme._graph import Graph, as_graph
from mme._settings import Keywords, checked
from mme._telling import Progress, warn


class ListOracle(Protocol):
    """A simple graph on ``range(vertex_count)``, given by adjacency lists that hold each edge at both its ends."""

    @property
    def vertex_count(self) -> int: ...
    def degree(self, vertex: int, /) -> int: ...
    def neighbor(self, vertex: int, index: int, /) -> int: ...


class MatrixOracle(Protocol):
    """A simple graph on ``range(vertex_count)``, given by its adjacency matrix. It is asked only for ``u < v``."""

    @property
    def vertex_count(self) -> int: ...
    def has_edge(self, u: int, v: int, /) -> bool: ...


@dataclass(frozen=True)
class Implicit:
    """A `MatrixOracle` made of a function.

    A ``bipartition`` of s, here or on any other oracle, promises that every edge joins a vertex below s to one that is
    not.
    """

    vertex_count: int
    has_edge: Callable[[int, int], object]
    bipartition: int | None = None


@dataclass(frozen=True, repr=False)
class Estimate:
    """``lower ≤ μ ≤ upper``, with probability ``confidence``. It prints as the report of ``mme-run``.

    The other attributes are the fields of ``mme-run --json``, and ``report`` holds them all. Those about the file are
    0, or empty, for an oracle. ``svg`` is the plot, which a notebook shows.
    """

    lower: int
    upper: int
    confidence: float
    certain: tuple[int, int]
    method: str
    route: list[str]
    stopped: str
    samples: int
    queries: dict[str, int]
    parts: dict[str, int]
    implied: dict[str, list[int]]
    pages_touched: int
    pages_total: int
    seconds: float = field(compare=False)
    report: dict[str, Any] = field(compare=False)
    svg: str | None = field(compare=False)
    _text: str = field(compare=False)

    @property
    def oracle(self) -> dict[str, Any] | None:
        """If a model was named: ``estimate``, ``upper``, ``pages`` and ``queries`` as its oracle alone left them."""
        return self.report.get("oracle")

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_svg_(self) -> str | None:
        return self.svg


def estimate(
    graph: object,
    *,
    method: str = "auto",
    model: str | None = None,
    error: float = 0.01,
    confidence: float = 0.95,
    seed: int = 0,
    max_read: str | int | None = None,
    timeout: float | None = None,
    capacities: tuple[int, int] = (2, 5),
    depth: int | None = None,
    literal_probes: bool = False,
    **keywords: Unpack[Keywords],
) -> Estimate:
    """Bound the size μ of a maximum matching, as ``mme-run`` does: exactly where that is cheap, or else by sampling.

    Parameters
    ----------
    graph
        A `Graph`, any source of `convert`, or a `ListOracle` or `MatrixOracle` for a graph that is never stored. An
        oracle gets the estimator of Mahabadi, Roghani and Tarnawski.
    model
        ``"list"`` or ``"matrix"``. The default is the list model, unless an oracle has only ``has_edge``. If a
        model is named, ``auto`` begins with ``mrt`` in it, and the result's ``oracle`` tells what that gave alone.
    max_read
        Stop after reading this much of the graph, such as ``"200MiB"`` or ``"2%"``.
    timeout
        Stop after this many seconds, with the interval reached by then.
    method, error, confidence, seed, capacities, depth, literal_probes
        As the flags of ``mme-run``.
    **keywords
        Those of `convert`, for a source.

    Examples
    --------
    >>> found = mme.estimate([(0, 1), (1, 2), (2, 3)])
    >>> found.lower, found.upper, found.confidence
    (2, 2, 1.0)
    >>> mme.estimate(mme.Implicit(200, lambda u, v: (u + v) % 2 == 1)).upper
    100
    """
    checked(keywords)
    is_oracle = hasattr(graph, "vertex_count") and not isinstance(graph, Graph)
    settings = {
        "method": method,
        "model": model or ("matrix" if is_oracle and not hasattr(graph, "neighbor") else None),
        "error": error,
        "confidence": confidence,
        "seed": seed,
        "max_read": max_read,
        "timeout": timeout,
        "capacities": tuple(capacities),
        "depth": depth,
        "literal_probes": literal_probes,
        "threads": keywords.get("threads"),
    }
    stored = None if is_oracle else as_graph(graph, keywords, timeout=timeout)
    with Progress(keywords.get("progress")) as show:
        if stored is None:
            vertices, bipartition = (_value(graph, name) for name in ("vertex_count", "bipartition"))
            values, notes = _native.estimate_oracle(graph, vertices, bipartition, settings, show)
        else:
            values, notes = _native.estimate_graph(stored._native, stored._name, settings, show)
    warn(notes)
    return Estimate(**values)


def _value(oracle: object, name: str) -> Any:
    """Return an attribute, which may also be written as a method."""
    value = getattr(oracle, name, None)
    return value() if callable(value) else value
