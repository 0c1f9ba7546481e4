"""The graphs of networkx, igraph and rustworkx, as parts of a source."""

import sys
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

from mme._settings import Keywords


def is_a(value: object, module: str, name: str) -> bool:
    """Tell without importing the module: a value cannot come from one that is not imported."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def network_parts(source: Any, settings: Keywords) -> list[tuple[str, object]]:
    """Return no parts unless the source is such a graph, or a view of its edges."""
    two_sided = settings.get("bipartite")
    if is_a(source, "networkx", "Graph"):
        sides = dict(source.nodes(data="bipartite")) if two_sided else {}
        if two_sided and not any(side is not None for side in sides.values()):
            # As networkx colours them.
            sides = {node: 1 for node, degree in source.degree if degree == 0}
        return _parts(source.nodes, source.edges(), source.is_directed(), sides, settings)
    if is_a(source, "networkx.classes.reportviews", "OutEdgeView"):
        return [("pairs", source())]
    if is_a(source, "igraph", "Graph"):
        sides = dict(enumerate(source.vs["type"])) if two_sided and "type" in source.vs.attributes() else {}
        return _parts(range(source.vcount()), source.get_edgelist(), source.is_directed(), sides, settings)
    is_directed = is_a(source, "rustworkx", "PyDiGraph")
    if is_directed or is_a(source, "rustworkx", "PyGraph"):
        return _parts(source.node_indices(), source.edge_list(), is_directed, {}, settings)
    return []


def _parts(
    nodes: Collection[Any], edges: Iterable[Any], is_directed: bool, stated: Mapping[Any, Hashable], settings: Keywords
) -> list[tuple[str, object]]:
    if settings.get("bipartite"):
        sides = _all_sides(nodes, edges, _numbered(stated))
        first, second = ([node for node in nodes if sides[node] == side] for side in (False, True))
        return [("rows", first), ("columns", second), ("pairs", (_across(edge, sides) for edge in edges))]
    if settings.get("directed") and not is_directed:
        edges = chain(edges, ((head, tail) for tail, head in edges))
    settings["directed"] = settings.get("directed") or (is_directed and not settings.get("undirected"))
    return [("rows", nodes), ("pairs", edges)]


def _numbered(stated: Mapping[Any, Hashable]) -> dict[Any, bool]:
    """Return whether each node that states a side is on side 1. Of two names, the first to appear is side 0."""
    names = [name for name in dict.fromkeys(stated.values()) if name is not None]
    if len(names) > 2:
        raise ValueError(f"bipartite=True, but the nodes state more than two sides: {names[:3]}")
    is_numbered = not all(names) or names == [1]
    return {node: bool(name) if is_numbered else name != names[0] for node, name in stated.items() if name is not None}


def _all_sides(nodes: Collection[Any], edges: Iterable[Any], sides: dict[Any, bool]) -> dict[Any, bool]:
    """Give each node that has no side the one across from its neighbours."""
    if len(sides) == len(nodes):
        return sides
    neighbors = defaultdict(list)
    for tail, head in edges:
        neighbors[tail].append(head)
        neighbors[head].append(tail)
    has_stated = any(node in neighbors for node in sides)
    for start in chain([list(sides)], ([node] for node in nodes if node not in sides)):
        for node in start:
            side = sides.setdefault(node, False)
            for other in neighbors[node]:
                if other not in sides:
                    sides[other] = not side
                    start.append(other)
                elif sides[other] == side and not has_stated:
                    raise ValueError("bipartite=True, but the graph has an odd cycle")
    return sides


def _across(edge: tuple[Any, Any], sides: Mapping[Any, bool]) -> tuple[Any, Any]:
    tail, head = edge
    if sides[tail] == sides[head]:
        raise ValueError(f"bipartite=True, but the edge {edge!r} lies inside one side")
    return (head, tail) if sides[tail] else edge
