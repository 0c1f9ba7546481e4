"""Labels keep their identity, a guess says so, and the remedies that errors name work."""

import datetime
import shutil
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import deltalake
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest
import rustworkx
from pyiceberg.catalog.sql import SqlCatalog
from pyiceberg.table import StaticTable

import mme

MISSING = [
    None,
    float("nan"),
    np.float32("nan"),
    pd.NA,
    pd.NaT,
    np.datetime64("NaT", "s"),
    Decimal("NaN"),
    np.ma.masked,
]


def labels(source, **keywords):
    graph = source if isinstance(source, mme.Graph) else mme.Graph.from_source(source, **keywords)
    found = [graph.label(vertex) for vertex in range(graph.vertex_count)]
    assert graph.bipartition is not None or [graph.id(label) for label in found] == list(range(len(found)))
    return sorted(found, key=repr)


@pytest.mark.parametrize("missing", [*MISSING, pa.scalar(None, pa.int64())], ids=repr)
def test_every_missing_value_is_an_error_or_is_skipped(missing):
    edges = [(1, 2), (3, missing)]
    with pytest.raises(ValueError, match="missing value"):
        mme.maximum_matching(edges)
    done = mme.convert(edges, "g.csr", skip_incomplete=True)
    assert (done.edges, done.incomplete) == (1, 1)
    with pytest.warns(mme.Note, match="missing in 1 of the rows"):
        assert labels(edges, skip_incomplete=True) == [1, 2]


def test_labels_are_one_vertex_exactly_if_they_are_equal():
    values = [1, np.True_, Decimal(1), 1 + 0j, "1", b"1", np.float32(2), 2, Fraction(4, 2), 0.5, Decimal("0.50")]
    values += [Fraction(1, 3), 1 / 3, -3, -3.0, float("inf"), np.float32(0.1), 0.1, (1, 2), (1.0, 2), 10**30, 1e30]
    assert set(labels([("hub", value) for value in values])) == {"hub", *values}
    assert mme.Graph.from_source([("hub", value) for value in values]).edges == len(set(values))
    assert mme.convert([(0.5, 2), (Decimal("0.50"), np.float32(2))], "g.csr").edges == 1


def test_a_file_says_that_it_keeps_no_types():
    for source in [(1, "1")], pa.table({"from": [1], "to": ["1"]}):
        with pytest.warns(mme.Note, match="keeps no types"):
            mme.convert(source, "g.csr")


@pytest.mark.parametrize("frame", [pa.table, pd.DataFrame, pl.DataFrame])
def test_columns_of_two_types(frame):
    assert labels(frame({"from": [1, -2], "to": ["1", "-2"]})) == ["-2", "1", -2, 1]
    assert labels(frame({"from": [1, -2], "to": [-2.0, 3.5]}), nodes=[9, "9"]) == ["9", -2, 1, 3.5, 9]


def test_one_moment_in_two_units_is_one_vertex():
    days = [datetime.datetime(1960, 1, day) for day in (1, 2, 3)]
    for unit in pa.timestamp("s"), pa.date32():
        table = pa.table({"from": pa.array(days[:2]).cast(unit), "to": pa.array(days[1:], pa.timestamp("ns"))})
        pq.write_table(table, "e.parquet")
        assert [mme.Graph.from_source(source).vertices for source in (table, "e.parquet")] == [3, 3]


def test_typed_text_in_files_is_exact_and_an_empty_table_is_a_graph():
    table = pa.table({"from": ["007", "7"], "to": ["02134", "x"]})
    pq.write_table(table, "e.parquet")
    pq.write_table(pa.table({"id": ["007", "08"]}), "n.parquet")
    assert labels("e.parquet", nodes="n.parquet") == ["007", "02134", "08", "x", 7]
    pq.write_table(table.slice(0, 0), "e.parquet")
    assert len(mme.maximum_matching("e.parquet")) == mme.convert("e.parquet", "g.csr").edges == 0


def test_null_rows_of_structs_are_no_edges():
    rows = pa.StructArray.from_arrays([[1, 3], [2, 4]], ["from", "to"], mask=pa.array([False, True]))
    with pytest.raises(ValueError, match="row 2"):
        mme.maximum_matching(pa.chunked_array([rows]))
    assert mme.convert(pa.chunked_array([rows]), "g.csr", skip_incomplete=True).edges == 1


def test_a_key_of_several_columns(monkeypatch):
    frame = pd.DataFrame({"a": [1, 1], "b": ["x", 'y"'], "c": [1, -2], "d": ['y"', "7"]})
    columns, expected = (("a", "b"), ("c", "d")), [(-2, "7"), (1, "x"), (1, 'y"')]
    assert labels(frame, columns=columns) == expected
    assert labels(np.array([[0, 1, 0, 2]]), columns=((0, 1), (2, 3))) == [(0, 1), (0, 2)]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert labels(frame, columns=columns) == expected


def test_more_sources():
    path = nx.path_graph(4)
    pq.write_table(pa.table({"from": [0, 1, 2], "to": [1, 2, 3]}), "e.parquet")
    dataset = ds.dataset("e.parquet")
    for source in path.edges, nx.MultiGraph(path).edges, rustworkx.generators.path_graph(4), dataset, dataset.scanner():
        assert labels(source) == [0, 1, 2, 3]
    assert mme.Graph.from_source(rustworkx.generators.directed_path_graph(4)).kind == "directed"


def test_the_sides_of_networkx_may_have_names_and_gaps():
    for user, item in ("user", "item"), (0, 1):
        graph = nx.Graph([("ann", "pen"), ("ink", "bob"), ("ink", "new")])
        nx.set_node_attributes(graph, {"ann": user, "bob": user, "pen": item, "ink": item}, "bipartite")
        built = mme.Graph.from_source(graph, bipartite=True)
        assert {built.label(vertex) for vertex in range(built.bipartition)} == {"ann", "bob", "new"}


def test_a_guess_is_a_warning_a_field_or_an_error():
    frame = pd.DataFrame({"user_id": [1, 2, 2], "item_id": [11, 12, 11], "shop_id": [21, 21, 22]})
    with pytest.warns(mme.Guess, match="shop_id"):
        assert mme.convert(frame, "g.csr").guess
    with pytest.warns(mme.Guess):
        assert mme.Graph.from_source(frame).guess
    with pytest.warns(mme.Guess):
        preview = mme.convert(frame, dry_run=True)
    assert preview.guess and preview.inputs[0]["first_rows"][1] == ["1", "11", "21"]
    with pytest.raises(ValueError, match="guess"):
        mme.maximum_matching(frame, strict=True)
    assert not mme.convert(frame, "g.csr", strict=True, columns=(0, 1)).guess


def test_nodes_beside_each_kind_of_source():
    Path("e.csv").write_text("a,b\n")
    for source in [("a", "b")], "e.csv", pa.table({"from": ["a"], "to": ["b"]}):
        assert labels(source, nodes=["a", "c"]) == ["a", "b", "c"]
        assert mme.convert(source, "g.csr", bipartite=True, nodes=(["a", "b"], ["c"])).vertices == 4
    with pytest.raises(TypeError, match="pass the labels"):
        mme.maximum_matching([(1, 2)], nodes="e.csv")


def test_formulas_that_were_never_run():
    book = openpyxl.Workbook()
    for row in ["from", "to"], [1, 2], ["=A2+2", "=B2+2"]:
        book.active.append(row)
    book.save("e.xlsx")
    with pytest.raises(ValueError, match="line 3: column 1 holds a formula"):
        mme.maximum_matching("e.xlsx")


ROWS = pa.table({"src": [1, 3, 5], "dst": [2, 4, 6], "day": [1, 1, 2]})


def test_the_remedy_for_a_delta_table():
    deltalake.write_deltalake("table", ROWS, partition_by=["day"])
    deltalake.DeltaTable("table").delete("src = 3")
    files = sorted(Path("table").glob("day=*/*.parquet"))
    for source in "table", "table/day=1", files, shutil.make_archive("table", "zip", ".", "table"):
        with pytest.raises(ValueError, match=r"deltalake\.DeltaTable\(PATH\)\.to_pyarrow_dataset\(\)"):
            mme.convert(source, "g.csr")
    live = deltalake.DeltaTable("table")
    assert labels(live.to_pyarrow_dataset()) == labels(live.file_uris(), format="parquet") == [1, 2, 5, 6]


def test_the_remedy_for_an_iceberg_table(tmp_path):
    catalog = SqlCatalog("lake", uri="sqlite:///:memory:", warehouse=tmp_path.as_uri())
    catalog.create_namespace("graphs")
    table = catalog.create_table("graphs.edges", ROWS.schema)
    table.append(ROWS)
    table.delete("src = 3")
    with pytest.raises(ValueError, match=r"StaticTable\.from_metadata"):
        mme.convert(table.location().removeprefix("file://") + "/data", "g.csr")
    assert labels(StaticTable.from_metadata(table.metadata_location).scan().to_arrow()) == [1, 2, 5, 6]
