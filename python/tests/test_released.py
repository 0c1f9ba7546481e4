"""What has been released, which every later release must offer too."""

import dataclasses
import inspect

import pytest
from scipy.sparse import csr_array

import mme
import mme.spark

RUN = "method='auto' model=None error=0.01 confidence=0.95 seed=0 max_read=None timeout=None capacities=(2,5)"
PARAMETERS = {
    mme.convert: "source destination",
    mme.estimate: f"graph * {RUN} depth=None literal_probes=False",
    mme.maximum_matching: "graph * timeout=None",
    mme.structure: "graph",
    mme.vertex_cover: "graph",
    mme.driver_nodes: "graph",
    mme.structural_rank: "graph",
    mme.maximum_bipartite_matching: "graph perm_type='row'",
    mme.dmperm: "matrix * drop_zeros=False",
    mme.Graph: "path * anonymous=False temp_dir=None timeout=None",
    mme.Graph.from_source: "source",
    mme.Implicit: "vertex_count has_edge bipartition=None",
    mme.spark.convert: "dataframe destination directed=False bipartite=False columns=None"
    " * labels=None force=False partitions=None part_bytes=33554432",
}
EDGES = [(0, 1), (1, 2)]


@pytest.mark.parametrize("function", PARAMETERS)
def test_parameters_keep_their_names_places_and_defaults(function):
    def spelt(parameter):
        return parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")

    found = [spelt(parameter).replace(" ", "") for parameter in inspect.signature(function).parameters.values()]
    placed, _, named = PARAMETERS[function].partition("*")
    # A parameter that had no default may have gained one.
    kept = [now if "=" in then else now.partition("=")[0] for now, then in zip(found, placed.split(), strict=False)]
    assert kept == placed.split() and set(named.split()) <= set(found)


def test_every_keyword_is_taken_by_every_call_that_reads_a_source(tmp_path):
    (tmp_path / "e.txt").write_text("title\na;b;c\nx;1;2\nx;2;3\n")
    reading = {"format": "edgelist", "delimiter": ";", "header": True, "skip": 1, "columns": (1, "c"), "labels": "auto"}
    limits = {"memory": "8MiB", "temp_dir": tmp_path, "threads": 1, "force": True, "progress": False}
    keywords = {"directed": True, "bipartite": False, "drop_zeros": False, **reading, **limits}
    assert mme.convert("e.txt", "g.csr", **keywords).edges == mme.Graph.from_source("e.txt", **keywords).edges == 2
    assert mme.estimate("e.txt", **keywords).lower == len(mme.maximum_matching("e.txt", **keywords)) == 2
    assert len(mme.vertex_cover("e.txt", **keywords)) == mme.structure("e.txt", **keywords).optional == 2
    assert mme.driver_nodes("e.txt", **keywords).tolist() == [1]


def test_results_keep_their_attributes_and_types():
    graph = mme.Graph.from_source(EDGES, directed=True)
    attributes = [
        (mme.convert(EDGES, "g.csr"), mme.Conversion, "vertices edges loops duplicates bytes:int seconds:float"),
        (mme.convert(EDGES, "g.csr"), mme.Conversion, "bipartite directed:bool inputs:list"),
        (mme.estimate(graph), mme.Estimate, "lower upper samples pages_touched pages_total:int certain:tuple"),
        (mme.estimate(graph), mme.Estimate, "confidence seconds:float method stopped svg:str route:list"),
        (mme.estimate(graph, model="list"), mme.Estimate, "queries parts implied report oracle:dict"),
        (mme.maximum_matching(graph), mme.Matching, "pairs:ndarray upper:int is_maximum:bool"),
        (mme.structure(graph), mme.Structure, "label classes side block:ndarray mate:MaskedArray summary:dict"),
        (mme.structure(graph), mme.Structure, "optional barrier core blocks:int to_dict:method"),
        (mme.dmperm(csr_array([[1]])), mme.BlockTriangular, "rows columns row_bounds column_bounds:ndarray"),
        (graph, mme.Graph, "kind:str vertices edges vertex_count bipartition pages_touched pages_total:int"),
        (graph, mme.Graph, "queries:dict degree neighbor neighbors has_edge label id:method"),
    ]
    for result, kind, listed in attributes:
        assert type(result) is kind
        expected = None
        for name, _, named_type in (word.partition(":") for word in reversed(listed.split())):
            expected = named_type or expected
            assert type(getattr(result, name)).__name__ == expected, name
    assert dataclasses.asdict(mme.estimate(graph))["implied"]["driver_nodes"] == [1, 1]
    assert issubclass(mme.Note, UserWarning) and mme.ListOracle and mme.MatrixOracle and mme.__version__
