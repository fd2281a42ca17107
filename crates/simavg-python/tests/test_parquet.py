"""Parquet as pyarrow, polars, DuckDB and pandas write it."""

import datetime
import decimal
import gzip
import random
import uuid

import duckdb
import numpy as np
import pandas as pd
import polars
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import simavg
from conftest import SAMPLE, command

LINKS = pd.read_csv(SAMPLE[2], keep_default_na=False)


def cosines(layers, **options):
    found = simavg.similarities(layers, **options)
    return {name: pd.DataFrame(matrix, found.nodes, found.nodes) for name, matrix in found.matrices.items()}


def assert_reads_as(path, table, **options):
    """The same layers as that table gives as CSV."""
    table.to_csv(path.with_suffix(".csv"), index=False)
    found, wanted = cosines(path, **options), cosines(path.with_suffix(".csv"), **options)
    assert list(found) == list(wanted)
    for name in wanted:
        pd.testing.assert_frame_equal(found[name], wanted[name])


def by_duckdb(path, query, options=""):
    connection = duckdb.connect()
    connection.register("links", pa.Table.from_pandas(LINKS))
    connection.sql(f"copy ({query}) to '{path}' (format parquet{options})")


@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "zstd", "lz4", "brotli"])
@pytest.mark.parametrize("writer", ["pyarrow", "pyarrow-plain", "polars", "duckdb"])
def test_every_writer_and_compression_gives_the_layer_of_the_csv(writer, compression, tmp_path):
    path, spelled = tmp_path / "words.parquet", compression.replace("none", "uncompressed")
    if writer == "polars":
        polars.from_pandas(LINKS).write_parquet(path, compression=spelled, row_group_size=100)
    elif writer == "duckdb":
        by_duckdb(path, "from links", f", compression {spelled}")
    else:
        plain = {"use_dictionary": False, "data_page_version": "2.0"} if writer != "pyarrow" else {}
        pq.write_table(pa.Table.from_pandas(LINKS), path, compression=compression, row_group_size=77, **plain)
    assert_reads_as(path, LINKS)


@pytest.mark.parametrize(
    ("values", "kind", "labels"),
    [
        ([-3, 7], pa.int8(), ["-3", "7"]),
        ([1, 2**32 - 1], pa.uint32(), ["1", "4294967295"]),
        ([2**63 - 1, 2**63 - 2], pa.int64(), [str(2**63 - 2), str(2**63 - 1)]),
        ([1, 2**64 - 1], pa.uint64(), ["1", str(2**64 - 1)]),
        ([7.0, 8.0], pa.float64(), ["7", "8"]),
        (["007", " Zoë "], pa.dictionary(pa.int8(), pa.string()), ["007", "Zoë"]),
        (["a", "b"], pa.large_string(), ["a", "b"]),
        ([decimal.Decimal(-5), decimal.Decimal(10**30)], pa.decimal128(38, 0), ["-5", str(10**30)]),
        ([datetime.date(1999, 1, 2), datetime.date(2024, 3, 1)], pa.date32(), ["1999-01-02", "2024-03-01"]),
        (
            [uuid.UUID(int=n).bytes for n in (1, 2**127)],
            pa.uuid(),
            [str(uuid.UUID(int=n)) for n in (1, 2**127)],
        ),
    ],
)
def test_each_type_gives_its_labels_and_a_null_is_a_gap(values, kind, labels, tmp_path):
    nodes = pa.array([values[0], None, values[1], values[1]], kind)
    pq.write_table(pa.table({"node": nodes, "item": ["x", "x", "x", None]}), tmp_path / "t.parquet")
    found = cosines(tmp_path / "t.parquet")["t"]
    assert sorted(found.index) == sorted(labels) and (found == 1).all(axis=None)


def test_the_rules_for_columns_are_those_of_a_table(tmp_path):
    path = tmp_path / "t.parquet"
    columns = "length(word) * 0.125 as weight, word as item, length(word) % 2 as layer, section as node"
    by_duckdb(path, f"select {columns} from links")
    table = pd.read_parquet(path).astype({"weight": float})
    assert_reads_as(path, table, weighted=True)
    assert_reads_as(path, table, node_column="item", item_column=4, weighted=True)


def test_lists_and_times_matter_only_if_they_are_used(tmp_path):
    path = tmp_path / "t.parquet"
    by_duckdb(
        path,
        "select [word] as words, time '10:30:00' as seen, section as node, word as item from links",
    )
    assert_reads_as(path, LINKS)
    with pytest.raises(simavg.ReadError, match=r"t\.parquet: the column 'words' holds lists.*unnest"):
        simavg.inspect(path, item_column="words")
    with pytest.raises(simavg.ReadError, match="'seen' holds times"):
        simavg.inspect(path, item_column="seen")


@pytest.mark.parametrize("writer", ["pyarrow", "polars", "duckdb"])
def test_a_partitioned_folder_has_its_keys_as_columns(writer, tmp_path):
    table = LINKS.assign(layer=np.where(LINKS["word"] < "m", "a/b é", "c"))
    folder = tmp_path / "parts"
    if writer == "pyarrow":
        pq.write_to_dataset(pa.Table.from_pandas(table), folder, partition_cols=["layer"])
    elif writer == "polars":
        polars.from_pandas(table).write_parquet(folder, partition_by="layer")
    else:
        by_duckdb(
            folder, "select *, if(word < 'm', 'a/b é', 'c') as layer from links", ", partition_by (layer)"
        )
    assert_reads_as(folder, table)


@pytest.mark.filterwarnings("error")
def test_the_parts_of_spark_are_one_table_whatever_the_order_of_their_columns(tmp_path):
    folder = tmp_path / "words.parquet"
    (folder / "_temporary").mkdir(parents=True)
    for name in ["_SUCCESS", ".part-0.crc", "_temporary/part-9.parquet"]:
        (folder / name).touch()
    for number, part in enumerate([LINKS[:300], LINKS[:0], LINKS[300:].iloc[:, ::-1]]):
        part.to_parquet(folder / f"part-{number}.snappy.parquet", index=False)
    assert_reads_as(folder, LINKS)
    command("aggregate", folder, "--out", tmp_path / "out")
    (folder / "part-3.snappy.parquet").touch()
    with pytest.raises(simavg.ReadError, match=r"part-3.*damaged or unfinished"):
        simavg.inspect(folder)


def test_a_folder_of_layers_does_not_pass_for_parts(tmp_path):
    for name in ["authors", "words"]:
        LINKS.to_parquet(tmp_path / f"{name}.parquet")
    with pytest.warns(simavg.LayerWarning, match="If each is a layer, name the files"):
        simavg.inspect(tmp_path)
    LINKS.set_axis(["a", "b"], axis=1).to_parquet(tmp_path / "words.parquet")
    with pytest.raises(simavg.ReadError, match="not the parts of one table"):
        simavg.inspect(tmp_path)
    (tmp_path / "_delta_log").mkdir()
    with pytest.raises(simavg.ReadError, match="Delta"):
        simavg.inspect(tmp_path)


@pytest.mark.parametrize("index", [range(30), range(1000, 1030), [f"s{n}" for n in range(30)]])
@pytest.mark.parametrize("name", [None, "sample"])
def test_the_index_of_a_frame_of_measurements_names_its_nodes(index, name, tmp_path):
    values = np.random.default_rng(0).normal(size=(30, 4))
    frame = pd.DataFrame(values, pd.Index(index, name=name), list("abcd"))
    frame.to_parquet(tmp_path / "whole.parquet")
    frame.sample(frac=1, random_state=0).to_parquet(tmp_path / "shuffled.parquet")
    found = cosines([tmp_path / "whole.parquet", tmp_path / "shuffled.parquet"])
    assert list(found["whole"].index) == [str(label) for label in index]
    assert np.allclose(found["whole"], found["shuffled"]) and np.allclose(
        found["whole"], cosines(values)["layer1"]
    )


def test_gzipped_files_and_tables_about_nodes_are_read_too(tmp_path):
    (tmp_path / "words.parquet.gz").write_bytes(gzip.compress(LINKS.to_parquet()))
    about = pd.DataFrame({"section": ["admin", "web"], "rank": [3, None]})
    about.to_parquet(tmp_path / "about.parquet")
    result = simavg.aggregate(tmp_path / "words.parquet.gz", attributes=tmp_path / "about.parquet")
    assert len(result.nodes) == 54 and result.to_pandas()["rank"].dropna().to_dict() == {"admin": 3}


def test_a_faulty_row_is_named_in_any_row_group(tmp_path):
    table = pa.table({"node": ["a"] * 900, "item": list(range(900)), "weight": ["1"] * 899 + ["many"]})
    pq.write_table(table, tmp_path / "t.parquet", row_group_size=100)
    with pytest.raises(simavg.ReadError, match=r"t\.parquet: row 900: 'many'"):
        simavg.inspect(tmp_path / "t.parquet", weighted=True)


def test_files_past_the_limits_are_refused(tmp_path):
    path = tmp_path / "t.parquet"
    by_duckdb(path, "select 1 as node, 1 as item from range(40000000)", ", row_group_size 40000000")
    with pytest.raises(simavg.ReadError, match="compression bomb"):
        simavg.inspect(path)
    long_texts = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 500_000])
    pq.write_table(pa.table({"node": np.arange(100_000), "item": long_texts}), path)
    with pytest.raises(simavg.ReadError, match="compression bomb"):
        simavg.inspect(path)
    path.write_bytes(LINKS.to_parquet()[:-8] + (2**31).to_bytes(4, "little") + b"PAR1")
    with pytest.raises(simavg.ReadError, match="footer is longer"):
        simavg.inspect(path)
    # In a page's header, the size of a dictionary goes from 3 to 2**31 - 1.
    small = pd.DataFrame({"node": list("abca"), "item": list("xyyz")}).to_parquet(compression=None)
    path.write_bytes(small.replace(b"\x4c\x15\x06", b"\x4c\x15\xfe\xff\xff\xff\x0f", 1))
    with pytest.raises(simavg.ReadError, match="damaged or unfinished"):
        simavg.inspect(path)


@pytest.mark.filterwarnings("ignore")
def test_damage_gives_an_error_or_a_table_and_nothing_worse(tmp_path):
    whole, path, draw = LINKS[:60].to_parquet(compression=None), tmp_path / "t.parquet", random.Random(0)
    refused = 0
    for _ in range(400):
        damaged = bytearray(whole)
        for _ in range(3):
            damaged[draw.randrange(5, len(whole))] = draw.randrange(256)
        path.write_bytes(damaged)
        try:
            simavg.inspect(path)
        except simavg.ReadError:
            refused += 1
    assert refused > 40
    path.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(simavg.ReadError, match="damaged or unfinished"):
        simavg.inspect(path)
