"""Every kind of object is read by the same rules, and Python shows what those guessed."""

import datetime
import decimal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import CancelledError, ThreadPoolExecutor

import anndata
import duckdb
import igraph
import mudata
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import simavg
from conftest import SAMPLE
from scipy import sparse
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator
from test_features import gaussian, only

pytestmark = pytest.mark.filterwarnings("error::simavg.LayerWarning")

RANDOM = np.random.default_rng(0)
GROUP = np.arange(60) % 3
A, B = (3 * RANDOM.normal(size=(3, 12))[GROUP] + RANDOM.normal(size=(60, 12)) for _ in range(2))
FRAME = pd.DataFrame(A).add_prefix("x")
COUNTS = RANDOM.poisson(0.3 + 2 * (np.arange(30) % 3 == GROUP[:, None]))
CELLS = [f"cell{number}" for number in RANDOM.permutation(60)]

TABLES = {
    "ids": FRAME.assign(participant=RANDOM.permutation(60) + 101).set_index("participant").reset_index(),
    "ids last": FRAME.assign(sample_id=RANDOM.permutation(60) + 101),
    "days": pd.concat([pd.Series(pd.date_range("2024-01-01", periods=60), name="day"), FRAME], axis=1),
    "counts": pd.concat([pd.Series(CELLS, name="barcode"), pd.DataFrame(COUNTS).add_prefix("g")], axis=1),
    "clinical": pd.DataFrame(
        {"patient": CELLS, "age": COUNTS[:, 0] + 50, "sex": ["f", "m"] * 30, "site": list("abc") * 20}
    ),
    "links": pd.DataFrame({"firm": GROUP + 10 * COUNTS[:, 0], "board": COUNTS[:, 1] + 100}),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_one_layer_in_every_form_and_order(name, tmp_path):
    warnings.filterwarnings("ignore", ".*(became 1|taken as labels)")
    table = TABLES[name]
    other = table.sample(frac=1, random_state=0)
    other.to_csv(tmp_path / "t.csv", index=False)
    other.to_csv(tmp_path / "indexed.csv")
    other.to_excel(tmp_path / "t.xlsx", index=False)
    other.to_parquet(tmp_path / "t.parquet")
    in_polars = polars.from_pandas(other)
    wanted = simavg.similarities(table)
    assert len(wanted.nodes) == table.iloc[:, -1 if name == "ids last" else 0].nunique()
    for layer in [other, in_polars, in_polars.lazy(), pa.Table.from_pandas(other), *tmp_path.iterdir()]:
        found = simavg.similarities([layer])
        assert found.nodes == wanted.nodes
        assert np.allclose(*found.matrices.values(), *wanted.matrices.values())


@pytest.mark.parametrize("other", [B, polars.DataFrame(B), pa.table(list(B.T), list("abcdefghijkl"))])
def test_rows_without_labels_count_as_the_frame_beside_them_does(other):
    wanted = simavg.aggregate([FRAME, pd.DataFrame(B)])
    for layers in ([FRAME, other], [FRAME.set_axis(range(1, 61)), other], [A, other]):
        assert np.allclose(simavg.aggregate(layers).matrix, wanted.matrix)
    assert simavg.aggregate([FRAME, other]).to_scipy(FRAME.index).shape == (60, 60)
    with pytest.warns(simavg.LayerWarning, match="by position"):
        simavg.similarities([FRAME.sample(frac=1, random_state=0), other])


INDEXES = [
    pd.date_range("2024-01-01", periods=60),
    pd.date_range("2024-01-01", periods=60, freq="6h", name="time"),
    pd.date_range("2024-01-01", periods=60, tz="Europe/Rome"),
    pd.period_range("2024-01", periods=60, freq="M"),
    pd.timedelta_range(0, periods=60),
    pd.interval_range(0, 60),
    pd.Index(np.arange(60) / 4),
    pd.Index([f" {cell}" for cell in CELLS]),
    pd.Index(RANDOM.permutation(60) + 7, name="age"),
    pd.CategoricalIndex(CELLS),
    pd.MultiIndex.from_product(
        [[f"p{number}" for number in range(20)], ["t0", "t1", "t2"]], names=["patient", "time"]
    ),
    pd.MultiIndex.from_product([range(20), range(3)]),
    pd.MultiIndex.from_arrays([CELLS, GROUP], names=["cell", "batch"]),
]


@pytest.mark.parametrize("index", INDEXES, ids=lambda index: type(index).__name__)
def test_a_result_is_asked_for_by_the_index_that_came_in(index):
    warnings.filterwarnings("ignore", ".*annotation 'batch'")
    frame = FRAME.set_axis(index)
    result = simavg.aggregate([frame, B], labels=index)
    assert np.allclose(result.to_pandas("matrix", index), simavg.aggregate([A, B]).matrix)
    assert result.to_scipy(index).shape == (60, 60) and result.to_pandas(nodes=index).index.equals(index)
    model = simavg.MultiplexClustering(3).fit(frame)
    assert adjusted_rand_score(model.labels_, GROUP) == 1
    assert list(model.nodes_) == list(CELLS if index.names[0] == "cell" else index)


@pytest.mark.parametrize(
    ("layer", "said"),
    [
        (FRAME.set_axis(list(range(30)) * 2), "averaged"),
        (sparse.csr_matrix(COUNTS), 'became 1.*features="layer1"'),
        (FRAME.assign(kind=list("ab") * 30), "left out.*'kind'"),
        (FRAME.assign(batch=pd.Categorical(GROUP)), "left out.*'batch'"),
    ],
)
def test_a_guess_that_changes_values_is_a_warning(layer, said):
    with pytest.warns(simavg.LayerWarning, match=said):
        simavg.aggregate(layer)


def test_categories_that_are_numbers_are_no_measurements_in_parquet_either(tmp_path):
    FRAME.assign(batch=pd.Categorical(GROUP)).to_parquet(tmp_path / "t.parquet")
    with pytest.warns(simavg.LayerWarning, match="left out.*'batch'"):
        assert np.allclose(only(tmp_path / "t.parquet"), gaussian(A))


def test_what_was_asked_for_is_no_guess():
    assert (
        simavg.aggregate(sparse.csr_matrix(COUNTS), two_mode=True).summary["layers"][0]["kind"] == "two-mode"
    )


def test_a_result_shows_how_each_layer_was_read():
    layers = {
        "rna": FRAME.set_axis(pd.Index(CELLS, name="cell")),
        "wards": pd.DataFrame({"node": CELLS, "item": GROUP}),
    }
    for result in (simavg.aggregate(layers), simavg.inspect(layers), simavg.compare(layers, "frobenius")):
        assert "rna: features, 60 x 12, nodes from 'cell'\n  wards: two-mode, 60 x 3" in repr(result)


def cells(values, **var):
    return anndata.AnnData(
        values, pd.DataFrame(index=CELLS), pd.DataFrame(var, [f"g{at}" for at in range(values.shape[1])])
    )


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_array])
def test_the_cells_of_anndata_are_named_and_their_values_are_measurements(form):
    counts = form(np.minimum(COUNTS, 2).astype(np.float32))
    result = simavg.aggregate(cells(counts), metric="frobenius")
    assert np.allclose(result.to_pandas("matrix", CELLS), gaussian(np.minimum(COUNTS, 2)))
    assert result.summary["layers"][0]["measure"] == ("numbers" if form is np.array else "sparse")
    types = ["Gene Expression"] * 20 + ["Antibody Capture"] * 8 + ["Multiplexing Capture"] * 2
    found = simavg.inspect(cells(counts, feature_types=types)).to_pandas()
    assert found["items"].to_dict() == {"Gene Expression": 20, "Antibody Capture": 8}


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:.*var_names")
def test_mudata_gives_its_modalities_and_the_advice_on_files_works(tmp_path):
    # This release of anndata cannot write the strings of pandas 3.
    with pd.option_context("future.infer_string", False):
        both = mudata.MuData(
            {"rna": cells(sparse.csr_matrix(np.log1p(COUNTS))), "adt": cells(B)[::-1].copy()}
        )
        both.write(tmp_path / "my cells.h5mu")
        both["rna"].write(tmp_path / "my cells.h5ad")
    model = simavg.MultiplexClustering(3).fit(both)
    assert [layer["name"] for layer in model.result_.summary["layers"]] == ["rna", "adt"]
    assert list(model.nodes_) == CELLS and adjusted_rand_score(model.labels_, GROUP) == 1
    for path in sorted(tmp_path.iterdir()):
        with pytest.raises(simavg.ReadError) as refusal:
            simavg.aggregate(path)
        lines = [line.strip() for line in str(refusal.value).splitlines()[1:]]
        subprocess.run([sys.executable, "-c", "\n".join(lines)], cwd=tmp_path, check=True)
        assert set(pd.read_csv(tmp_path / "out/nodes.csv")["Label"]) == set(CELLS)


def test_igraph_is_read_as_networkx_is():
    for graph in (nx.les_miserables_graph(), nx.davis_southern_women_graph()):
        other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        if "bipartite" in other.vs.attributes():
            other.vs["type"] = other.vs["bipartite"]
        assert np.allclose(only(other, weighted=True), only(graph, weighted=True))
    assert simavg.MultiplexClustering().fit(igraph.Graph.Ring(5)).nodes_.tolist() == [0, 1, 2, 3, 4]


class Endless:
    def __iter__(self):
        return iter(object, None)


@pytest.mark.parametrize(
    "layer",
    [duckdb.sql("select 1 as a, 2 as b"), polars.Series([1, 2]), Endless(), 7, None, {"a": 1}.items()],
)
def test_an_unknown_object_is_refused_by_its_type(layer):
    for layers in (layer, {"x": layer}):
        with pytest.raises(simavg.InputError, match=f"{type(layer).__name__}"):
            simavg.aggregate(layers)


def test_numbers_that_are_objects_have_no_decimal_comma():
    weights = [decimal.Decimal("1.125"), decimal.Decimal("2.500"), 3]
    links = pd.DataFrame(
        {"node": list("aab"), "item": list("xyx"), "weight": [decimal.Decimal(it) for it in weights]}
    )
    for layer in (links, polars.from_pandas(links)):
        assert np.isclose(only(layer, weighted=True, decimal="comma")[0, 1], 1.125 / np.hypot(1.125, 2.5))


@pytest.mark.parametrize(
    "keywords", [{}, {"use_deprecated_int96_timestamps": True}, {"coerce_timestamps": "ms"}]
)
def test_the_moments_of_parquet_are_spelled_as_those_of_a_frame(keywords, tmp_path):
    moments = [datetime.datetime(1960, 3, 4), datetime.datetime(1969, 12, 31, 23, 59, 1, 5000)]
    links = pd.DataFrame({"node": moments, "item": ["x", "x"]})
    pq.write_table(pa.Table.from_pandas(links), tmp_path / "t.parquet", **keywords)
    assert simavg.similarities(tmp_path / "t.parquet").nodes == simavg.similarities(links).nodes


def test_a_partition_that_may_hold_the_nodes_is_named(tmp_path):
    rows = (
        "from (values ('A', 'e1', 2001), ('A', 'e2', 2002), ('B', 'e1', 2001)) as t (journal, editor, year)"
    )
    for key in ("journal", "year"):
        duckdb.sql(f"copy ({rows}) to '{tmp_path / key}' (format parquet, partition_by ({key}))")
    with pytest.warns(simavg.LayerWarning) as said:
        simavg.similarities(tmp_path / "journal")
        assert simavg.similarities(tmp_path / "journal", node_column="journal").nodes == ["A", "B"]
        assert simavg.similarities(tmp_path / "year").nodes == ["A", "B"]
    assert ['node_column="journal"' in str(it.message) for it in said].count(True) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    "encoding",
    [
        {"use_dictionary": True},
        {"use_dictionary": False, "column_encoding": {f"c{at}": "DELTA_BYTE_ARRAY" for at in range(30)}},
    ],
)
def test_parquet_that_expands_is_read_or_refused_under_a_cap(encoding, tmp_path):
    long_texts = pa.array(["x" * 150_000] * 400)
    columns = {f"c{number}": long_texts for number in range(30)}
    links = {"journal": list("ab") * 200, "editor": list("wxyz") * 100}
    measured = {"sample": [f"s{number}" for number in range(400)], "f": RANDOM.normal(size=400)}
    for first, status in [(links, 0), (measured, 2)]:
        pq.write_table(
            pa.table(first | columns),
            tmp_path / "t.parquet",
            compression="zstd",
            write_statistics=False,
            **encoding,
        )
        command = f"ulimit -v 1500000; exec '{sys.executable}' -m simavg inspect t.parquet --threads 2"
        done = subprocess.run(
            ["sh", "-c", command], cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == status and (status == 0 or "compression bomb" in done.stderr), done.stderr


def test_scikit_learn_takes_the_estimator_for_a_clusterer():
    with warnings.catch_warnings(action="ignore"):
        check_estimator(simavg.MultiplexClustering())
    model = simavg.MultiplexClustering(3, transform="rank")
    piped = make_pipeline(StandardScaler(), model).set_output(transform="pandas")
    assert adjusted_rand_score(piped.fit_predict(FRAME), GROUP) == 1
    assert model.result_.summary["options"]["transform"] == ["rank"]
    assert np.array_equal(model.fit(X=A).labels_, model.fit(layers=A.tolist()).labels_)


def test_an_executor_that_is_shut_down_cancels_the_run():
    pool, gate = ThreadPoolExecutor(1), threading.Event()
    pool.submit(gate.wait)
    calls = []

    def shut_down(stage, done):
        calls.append(stage)
        if calls.count("bootstrap") == 2:
            pool.shutdown(wait=False, cancel_futures=True)

    try:
        with pytest.raises(CancelledError):
            simavg.aggregate(SAMPLE, bootstrap=4, executor=pool, progress=shut_down)
    finally:
        gate.set()
