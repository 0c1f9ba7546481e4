"""The Spark job on separate executor processes, against the converter."""

import json
import os
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyspark import TaskContext
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

import mme
from mme.spark import _parts

pytestmark = pytest.mark.filterwarnings("ignore::mme.Note", "ignore::FutureWarning")
KINDS = {"undirected": {}, "directed": {"directed": True}, "bipartite": {"bipartite": True}}


@pytest.fixture(scope="module")
def spark(s3, tmp_path_factory):
    folder = tmp_path_factory.mktemp("spark")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for name in ("SPARK_LOCAL_IP", "SPARK_LOCAL_HOSTNAME"):
            patch.setenv(name, "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.local.dir": str(folder),
            "spark.sql.shuffle.partitions": "2",
        }
        session = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()
        session.sparkContext.setLogLevel("OFF")
        yield session
        session.stop()


def numbers(seed, count=30_000, vertices=3000):
    """Edges with loops and repeats, and a hub at either end that has a third of them."""
    random = np.random.default_rng(seed)
    edges = random.integers(vertices, size=(count, 2))
    edges[: count // 3, 0] = edges[-count // 3 :, 1] = 7
    return np.vstack([edges, [[vertices, vertices]]])


def spelled(edges, spell):
    return [[spell(end) for end in column.tolist()] for column in edges.T]


LABELS = {
    "whole": lambda edges: [pa.array(edges[:, 0] * 3 << 40), pa.array(edges[:, 1], pa.int32())],
    "negative": lambda edges: list((edges - 1000).T),
    "digits": lambda edges: spelled(edges, lambda end: f"{end + 2**63}" if end % 5 else f"00{end}"),
    "text": lambda edges: spelled(
        edges, lambda end: [f"{end}", f"é{end}", f"Z {end}", f"😀{end}", f"\uff21{end}"][end % 5]
    ),
    "bytes": lambda edges: spelled(edges, lambda end: bytes([end % 256, end // 256])),
    "fractions": lambda edges: [edges[:, 0] / 2, [Decimal(end) / 2 for end in edges[:, 1].tolist()]],
}


def frame_of(spark, columns, names=("source", "target")):
    pq.write_table(pa.table(dict(zip(names, columns, strict=True))), "edges.parquet", row_group_size=5000)
    return spark.read.parquet(os.path.abspath("edges.parquet"))


def converted(**keywords):
    done = mme.convert("edges.parquet", "expected.csr", **keywords)
    return done, Path("expected.csr").read_bytes()


def counts(done):
    return done.vertices, done.edges, done.loops, done.duplicates, done.bipartite, done.directed, done.bytes


@pytest.mark.parametrize(
    ("kind", "labels", "partitions"),
    [
        ("undirected", "whole", 1),
        ("undirected", "text", 7),
        ("undirected", "fractions", 2),
        ("directed", "whole", 13),
        ("directed", "text", None),
        ("directed", "negative", 3),
        ("bipartite", "whole", 4),
        ("bipartite", "digits", 2),
        ("bipartite", "bytes", 3),
    ],
)
def test_the_bytes_are_the_converters(spark, kind, labels, partitions):
    frame = frame_of(spark, LABELS[labels](numbers(len(labels))))
    done = mme.spark.convert(frame, "g.csr", **KINDS[kind], partitions=partitions, part_bytes=40_000)
    expected, content = converted(**KINDS[kind])
    assert Path("g.csr").read_bytes() == content
    assert counts(done) == counts(expected)
    assert spark.sparkContext._jsc.getPersistentRDDs().isEmpty()


def test_columns_and_labels_are_read_as_the_converter_reads_them(spark):
    columns = [[1, 2, 3], ["Ann", "bob", "7"], ["ANN", "Bob", "07"]]
    frame = frame_of(spark, columns, ["row.id", "from", "to"])
    mme.spark.convert(frame, "g.csr", labels="fold", partitions=5)
    done, content = converted(labels="fold")
    assert (done.edges, Path("g.csr").read_bytes()) == (0, content)
    mme.spark.convert(frame, "g.csr", bipartite=True, columns=["to", 0], labels="text")
    assert Path("g.csr").read_bytes() == converted(bipartite=True, columns=["to", 0], labels="text")[1]


def test_strings_are_taken_exactly(spark):
    frame = spark.createDataFrame([("007", "7"), ("02134", "7")], "src string, dst string")
    assert mme.spark.convert(frame, "g.csr").vertices == 3
    assert mme.spark.convert(frame, "g.csr", labels="auto").vertices == 2


def test_the_remedy_for_the_output_of_a_stream(spark, tmp_path):
    source, table = (str(tmp_path / name) for name in ("source", "table"))
    spark.createDataFrame([(1, 2)], "src long, dst long").write.parquet(source)
    writer = spark.readStream.schema("src long, dst long").parquet(source).writeStream.trigger(availableNow=True)
    assert writer.option("checkpointLocation", str(tmp_path / "state")).start(table).awaitTermination(120)
    pq.write_table(pa.table({"src": [3], "dst": [4]}), f"{table}/part-of-a-failed-task.parquet")
    with pytest.raises(ValueError, match=r"spark\.read\.parquet\(PATH\)\.toArrow\(\)"):
        mme.convert(table, "g.csr")
    assert mme.convert(spark.read.parquet(table).toArrow(), "g.csr").edges == 1


def test_bad_input_is_refused_before_anything_is_written(spark):
    frame = frame_of(spark, [[1, None, 3], ["a", "b", ""], [[1], [2], [3]], [4, 5, 6]], ["u", "v", "list", "w"])
    Path("notes.txt").write_text("mine")
    for destination, keywords, error, words in [
        ("g.csr", {"columns": ["u", "w"]}, ValueError, "'u' is null or empty in 1 of 3 rows"),
        ("g.csr", {"columns": ["w", "v"]}, ValueError, "'v' is null or empty"),
        ("g.csr", {"columns": ["w", "list"]}, TypeError, "array"),
        ("g.csr", {"columns": ["w", "x"]}, ValueError, "two different columns"),
        ("g.csr", {"directed": True, "bipartite": True}, ValueError, "both"),
        ("notes.txt", {}, FileExistsError, "not a graph file"),
        ("edges.parquet", {"force": True}, FileExistsError, "overwrite the input"),
        ("hdfs://cluster/g.csr", {}, ValueError, "s3://"),
    ]:
        with pytest.raises(error, match=words):
            mme.spark.convert(frame, destination, **keywords)
    assert sorted(os.listdir()) == ["edges.parquet", "notes.txt"]


def after_each_part(monkeypatch, act):
    """Have the task that has just written a part call `act`."""

    def eventful(layout, ticket, batches):
        # An executor has the module as it was.
        from mme.spark._parts import _write_parts

        for batch in _write_parts(layout, ticket, batches):
            if batch["part"][0].as_py() > 0:
                act()
            yield batch

    monkeypatch.setattr(_parts, "_write_parts", eventful)


def test_an_executor_that_is_killed_part_way_changes_nothing(spark, monkeypatch):
    marker = os.path.abspath("killed")

    def kill_own_executor():
        # A worker's parent is Spark's Python daemon, and that one's parent is the executor.
        executor = int(Path(f"/proc/{os.getppid()}/stat").read_text().rpartition(")")[2].split()[1])
        assert b"CoarseGrainedExecutorBackend" in Path(f"/proc/{executor}/cmdline").read_bytes()
        if TaskContext.get().partitionId() > 1 and not os.path.exists(marker):
            Path(marker).touch()
            os.kill(executor, signal.SIGKILL)

    after_each_part(monkeypatch, kill_own_executor)
    mme.spark.convert(frame_of(spark, LABELS["text"](numbers(1))), "g.csr", partitions=4, part_bytes=20_000)
    assert os.path.exists(marker) and Path("g.csr").read_bytes() == converted()[1]


def test_a_job_that_fails_leaves_the_old_file_and_nothing_else(spark, s3, monkeypatch):
    def fail():
        raise OSError("a broken disk")

    after_each_part(monkeypatch, fail)
    frame = frame_of(spark, list(np.random.default_rng(0).integers(400_000, size=(2, 1_100_000))))
    mme.convert([(1, 2)], "g.csr")
    old = Path("g.csr").read_bytes()
    s3.write("old.csr", old)
    for destination in ("g.csr", "s3://graphs/old.csr"):
        with pytest.raises(PySparkException, match="a broken disk"):
            mme.spark.convert(frame, destination)
    assert Path("g.csr").read_bytes() == s3.read("old.csr") == old
    assert sorted(os.listdir()) == ["edges.parquet", "g.csr"] and not s3.unfinished_uploads()


def test_a_file_below_the_least_part_of_s3_is_written_too(spark, s3):
    mme.spark.convert(frame_of(spark, [[1, 2], [2, 3]]), "s3://graphs/small.csr")
    assert s3.read("small.csr") == converted()[1]


def test_from_parquet_through_spark_to_s3_and_mme_run(spark, s3):
    frame = frame_of(spark, list(np.random.default_rng(1).integers(500_000, size=(2, 1_700_000))))
    s3.write("taken.csr", b"mine")
    with pytest.raises(FileExistsError, match="not a graph file"):
        mme.spark.convert(frame, "s3://graphs/taken.csr")
    mme.spark.convert(frame, "s3a://graphs/lake/g.csr", partitions=3, part_bytes=1)
    assert s3.read("lake/g.csr") == converted()[1] and not s3.unfinished_uploads()
    assert s3.client.head_object(Bucket="graphs", Key="lake/g.csr")["ETag"].endswith('-4"')

    run = [Path(sys.executable).with_name("mme-run"), "s3://graphs/lake/g.csr", "--json"]
    report = json.loads(subprocess.run(run, capture_output=True, check=True).stdout)
    assert report["estimate"] == report["upper"] == len(mme.maximum_matching("expected.csr"))
