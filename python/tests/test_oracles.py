"""A graph's own oracles, its labels and its counts."""

import datetime
from pathlib import Path

import networkx as nx
import numpy as np
import polars as pl
import pytest

import mme


def test_the_oracles_answer_as_networkx_does():
    expected = nx.relabel_nodes(nx.gnm_random_graph(60, 200, seed=1), lambda v: f"v{v}" if v % 3 else v)
    mme.convert(expected, "g.csr")
    graph = mme.Graph("g.csr")
    ids = range(graph.vertex_count)
    labels = [graph.label(v) for v in ids]
    assert set(labels) == set(expected) and [graph.id(label) for label in labels] == list(ids)
    for v in ids:
        neighbors = graph.neighbors(v)
        assert {labels[u] for u in neighbors} == set(expected[labels[v]])
        assert neighbors == [graph.neighbor(v, i) for i in range(graph.degree(v))]
        assert neighbors == [u for u in ids if graph.has_edge(np.int64(u), v)]
    assert graph.queries == {"degree": 60, "neighbor": 800, "matrix": 3600}
    assert graph.bipartition is None and graph.pages_touched == graph.pages_total


def test_the_counts_start_afresh_with_each_run():
    mme.convert([(v, v + 1) for v in range(20_000)], "g.csr")
    graph = mme.Graph("g.csr")
    opened = graph.pages_touched
    assert graph.degree(9_000) == 2 and graph.pages_touched == opened
    assert len(graph.neighbors(9_000)) == 2 and graph.pages_touched == opened + 1
    found = mme.estimate(graph, method="greedy", error=0.2)
    assert (graph.queries, graph.pages_touched) == (found.queries, found.pages_touched)


def test_labels_come_back_as_they_were_given():
    labels = [7, "7", b"7", -7, 2.5, (1, 2), datetime.date(2026, 1, 1)]
    graph = mme.Graph.from_source([(label, "hub") for label in labels])
    assert [graph.label(graph.id(label)) for label in labels] == labels
    for absent in [8, "8", (2, 1), (2, 1)]:
        with pytest.raises(KeyError):
            graph.id(absent)
    table = mme.Graph.from_source(pl.DataFrame({"source": [1e-7, 3.0, -0.5], "target": [3.0, 4.5, 4.5]}))
    assert [table.id(table.label(v)) for v in range(4)] == [0, 1, 2, 3]


def test_a_label_on_both_sides_needs_its_side():
    graph = mme.Graph.from_source([("a", "b"), ("b", "c")], bipartite=True)
    assert (graph.bipartition, graph.id("a"), graph.id("c")) == (2, 0, 3)
    assert (graph.id("b", side=0), graph.id("b", side=1)) == (1, 2)
    with pytest.raises(ValueError, match="both sides"):
        graph.id("b")
    with pytest.raises(KeyError):
        graph.id("a", side=1)


def test_ids_and_entries_out_of_range_are_index_errors():
    graph = mme.Graph.from_source([(1, 2)])
    calls = [(graph.degree, 2), (graph.label, -1), (graph.neighbors, 2), (graph.has_edge, 0, 2)]
    for call, *arguments in [*calls, (graph.neighbor, 0, 1), (graph.neighbor, 0, -1)]:
        with pytest.raises(IndexError):
            call(*arguments)


def test_a_damaged_page_is_an_error():
    mme.convert([(v, v + 1) for v in range(3_000)], "g.csr")
    damaged = bytearray(Path("g.csr").read_bytes())
    damaged[4 * 4096] ^= 1
    Path("g.csr").write_bytes(damaged)
    for ask in [lambda g: g.neighbors(1200), lambda g: g.neighbor(1200, 0), lambda g: g.has_edge(1200, 5)]:
        graph = mme.Graph("g.csr")
        assert len(graph.neighbors(5)) == 2
        with pytest.raises(ValueError, match="damaged"):
            ask(graph)


def test_a_named_model_tells_what_its_oracle_gave_alone():
    graph = mme.Graph.from_source(nx.barabasi_albert_graph(3_000, 2, seed=1))
    assert mme.estimate(graph).oracle is None
    found = mme.estimate(graph, model="matrix")
    assert found.oracle["estimate"] < found.lower == found.upper < found.oracle["upper"]
    assert found.oracle["queries"]["matrix"] > 0 == found.oracle["queries"]["degree"]
    with pytest.warns(mme.Note, match="reads the lists"):
        mme.estimate(graph, method="exact", model="list")
