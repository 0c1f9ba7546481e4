"""The whole conversion, from the driver."""

import os
import re
import time
from collections.abc import Sequence
from contextlib import ExitStack
from urllib.parse import unquote

from pyspark.sql import DataFrame

from mme import _native
from mme._convert import Conversion
from mme._settings import Path, checked
from mme.spark._cluster import Cluster
from mme.spark._edges import distinct_edges
from mme.spark._lists import list_chunks
from mme.spark._parts import write
from mme.spark._vertices import Vertices, count_degrees


def convert(
    dataframe: DataFrame,
    destination: Path,
    directed: bool = False,
    bipartite: bool = False,
    columns: Sequence[str | int] | None = None,
    *,
    labels: str | None = None,
    force: bool = False,
    partitions: int | None = None,
    part_bytes: int = 32 << 20,
) -> Conversion:
    """Write the graph file that ``mme-convert`` would write for these rows. It appears whole or not at all.

    Parameters
    ----------
    dataframe
        A row for each edge. The endpoints may be numbers, strings or bytes.
    destination
        An ``s3://`` URL, or a path that the driver and every executor can write.
    directed, bipartite, labels, force
        As for `mme.convert`.
    columns : pair of str or int
        The endpoint columns, by name or by position from 0. By default they are detected from the first rows.
    partitions
        The pieces into which the vertices and the lists are sorted. By default it follows from their size.
    part_bytes
        What one task writes at once. It is raised as far as the destination needs.
    """
    started = time.monotonic()
    checked({"directed": directed, "bipartite": bipartite})
    if min(part_bytes, 1 if partitions is None else partitions) < 1:
        raise ValueError("partitions and part_bytes must be at least 1")
    kind = "directed" if directed else "bipartite" if bipartite else "undirected"
    with ExitStack() as cleanup:
        inputs = [_location(unquote(name)) for name in dataframe.inputFiles()]
        target = _native.Destination(_location(os.fspath(destination)), force, inputs)
        cleanup.callback(target.close)
        cluster = Cluster(dataframe.sparkSession, cleanup, partitions)

        edges = distinct_edges(cluster, dataframe, kind, columns, labels)
        degrees, layout = count_degrees(cluster, edges.pairs, kind, (target.least_part, part_bytes))
        plan = layout.plan()
        target.check_room(plan)
        vertices = Vertices(cluster, degrees, layout)
        write(list_chunks(cluster, edges.pairs, vertices).union(vertices.label_chunks()), layout, target)
    return Conversion(
        vertices=layout.vertices // (2 if directed else 1),
        edges=layout.arcs // 2,
        loops=edges.loops,
        duplicates=edges.rows - edges.loops - layout.arcs // 2,
        bipartite=directed or bipartite,
        directed=directed,
        bytes=plan.file_bytes,
        seconds=time.monotonic() - started,
        inputs=[],
    )


def _location(name: str) -> str:
    """Return a name of Hadoop's as a path or an ``s3://`` URL."""
    return re.sub("^s3[an]://", "s3://", re.sub("^file:/+", "/", name))
