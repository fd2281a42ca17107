"""The estimator, and results as the objects of other packages."""

import json
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars
import pytest
import simavg
from conftest import SAMPLE, command
from scipy.sparse import csr_matrix
from sklearn.base import clone, is_clusterer
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted

RANDOM = np.random.default_rng(0)
GROUP = RANDOM.integers(3, size=60)
VIEWS = [4 * RANDOM.normal(size=(3, 12))[GROUP] + RANDOM.normal(size=(60, 12)) for _ in range(2)]


def test_it_follows_the_conventions_of_scikit_learn():
    model = simavg.MultiplexClustering(3, top_k=8, weights=[1, 2])
    copy = clone(model).set_params(metric="frobenius")
    assert copy.get_params() == {**model.get_params(), "metric": "frobenius"} and is_clusterer(model)
    assert repr(model) == "MultiplexClustering(n_clusters=3, weights=[1, 2], top_k=8)"
    with pytest.raises(NotFittedError):
        check_is_fitted(model)
    assert not hasattr(model, "affinity_matrix_")
    with pytest.raises(ValueError, match="did you mean top_k="):
        model.set_params(topk=3)
    labels = pickle.loads(pickle.dumps(model.fit(VIEWS))).labels_
    assert adjusted_rand_score(labels, GROUP) == 1 and set(labels) == {0, 1, 2}
    assert model.nodes_.tolist() == list(range(60)) and np.allclose(model.weights_, [1 / 3, 2 / 3])
    piped = make_pipeline(
        StandardScaler(), simavg.MultiplexClustering(3, random_state=np.random.RandomState(0))
    )
    assert adjusted_rand_score(piped.fit_predict(VIEWS[0]), GROUP) == 1


@pytest.mark.parametrize("index", [RANDOM.permutation(60) + 95, [f"s{n}" for n in RANDOM.permutation(60)]])
def test_results_are_in_the_order_of_the_first_frame(index):
    first, second = (pd.DataFrame(view, index, list("abcdefghijkl")) for view in VIEWS)
    model = simavg.MultiplexClustering(3).fit([first, second.sample(frac=1, random_state=0)])
    assert model.nodes_.tolist() == list(index) and adjusted_rand_score(model.labels_, GROUP) == 1
    by_position = simavg.MultiplexClustering(3).fit(VIEWS)
    assert np.allclose(model.affinity_matrix_.toarray(), by_position.affinity_matrix_.toarray(), atol=1e-6)


def test_every_kind_of_layer_keeps_its_rows():
    links = pd.DataFrame({"node": [30, 4, 30, 100, 4], "item": list("abbaa")})
    graph = nx.Graph([(9, 2), (2, 11), (11, 9)])
    sparse = csr_matrix([[0, 0], [0, 1], [1, 1]])
    for layer, nodes in [
        (links, [30, 4, 100]),
        (links.astype(str), ["30", "4", "100"]),
        (polars.from_pandas(links), [30, 4, 100]),
        (links.assign(item=["4", "x", "x", "4", "30"]), [30, 4, 100]),
        (
            pd.DataFrame(VIEWS[0][:4]).add_prefix("x").assign(id=list("bcba"))[["id", "x0", "x1", "x2"]],
            list("bcba"),
        ),
        (graph, [9, 2, 11]),
        (sparse, [0, 1, 2]),
        (polars.DataFrame(VIEWS[0]), list(range(60))),
        (pd.DataFrame(VIEWS[0][:4], [5, 3, 5, 1]), [5, 3, 5, 1]),
    ]:
        model = simavg.MultiplexClustering().fit(layer)
        assert model.nodes_.tolist() == nodes and model.affinity_matrix_.shape == (len(nodes),) * 2
    assert simavg.MultiplexClustering().fit(sparse, labels=["z", 7, "a"]).nodes_.tolist() == ["z", 7, "a"]
    with pytest.raises(simavg.InputError, match="numbers of rows"):
        simavg.MultiplexClustering().fit([VIEWS[0], VIEWS[1][:50]])


def test_a_dropped_row_keeps_its_place():
    frames = [pd.DataFrame(view) for view in VIEWS]
    model = simavg.MultiplexClustering(3, nodes="intersection").fit([frames[0], frames[1].drop(7)])
    assert np.flatnonzero(model.labels_ < 0).tolist() == [7] and model.affinity_matrix_[7].nnz == 0
    assert adjusted_rand_score(np.delete(model.labels_, 7), np.delete(GROUP, 7)) == 1


def test_it_needs_neither_scikit_learn_nor_scipy_nor_pandas():
    code = "import sys; sys.modules.update(sklearn=None, scipy=None, pandas=None); import numpy, simavg; "
    code += "print(len(simavg.MultiplexClustering().fit_predict(numpy.eye(5))))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "5\n"


def test_scipy_igraph_and_networkx_get_one_network():
    result = simavg.aggregate(SAMPLE)
    wanted = nx.to_numpy_array(result.to_networkx(), result.nodes)
    graph = result.to_igraph()
    assert np.array_equal(result.to_scipy().toarray(), wanted)
    assert np.array_equal(result.to_scipy(result.nodes[::-1]).toarray(), wanted[::-1, ::-1])
    assert (
        np.array_equal(graph.get_adjacency(attribute="weight").data, wanted)
        and graph.vs["name"] == result.nodes
    )
    assert graph.modularity(graph.vs["community"], "weight") == pytest.approx(result.modularity)
    assert np.array_equal(np.asarray(result), result.matrix)


def test_compare_gives_what_the_command_writes(tmp_path):
    classes = pd.Series({node: node[0] for node in simavg.aggregate(SAMPLE).nodes}, name="class")
    classes.to_csv(tmp_path / "classes.csv")
    command(
        "compare", *SAMPLE, "--classes", tmp_path / "classes.csv", "--sensitivity", "--out", tmp_path / "out"
    )
    found = pickle.loads(pickle.dumps(simavg.compare(SAMPLE, classes=classes, sensitivity=True)))
    written = json.loads((tmp_path / "out/summary.json").read_text())
    assert found.to_pandas()["ami"].tolist() == [result["ami"] for result in written["results"]]
    assert found.to_pandas("sensitivity")["ami"].tolist() == [
        change["ami"] for change in written["sensitivity"]
    ]
    assert found.to_pandas("agreement").to_numpy().tolist() == written["agreement"]["ami"]
    assert len(found.to_pandas("layers")) == len(found.to_pandas("single-layers")) == 3
    assert found.to_pandas("communities").equals(pd.read_csv(tmp_path / "out/communities.csv", index_col=0))
    assert found.save(tmp_path / "again") == written["files"]
    assert (tmp_path / "again/networks.svg").read_text() == (tmp_path / "out/networks.svg").read_text()


def test_inspect_and_check_give_what_the_command_prints(tmp_path):
    printed, found = json.loads(command("inspect", "--json", *SAMPLE)), simavg.inspect(SAMPLE)
    assert found.summary["layers"] == printed["layers"] and found.to_pandas("merges").empty
    assert found.to_pandas()["links"].tolist() == [layer["links"] for layer in printed["layers"]]
    assert list(found.to_pandas("messages")["code"]) == [message["code"] for message in printed["messages"]]
    path = tmp_path / "evidence.json"
    simavg.verify(SAMPLE[:2], metric="frobenius", certificates=path)
    assert simavg.check(path) and simavg.check(path).to_pandas()["holds"].all()
    evidence = json.loads(path.read_text())
    evidence["matrices"][0]["matrix"][0][0] += 1
    path.write_text(json.dumps(evidence))
    assert not simavg.check(path) and simavg.check(path).to_pandas()["holds"].tolist()[:2] == [False, True]


def test_the_plan_is_a_table_that_names_its_settings_as_keywords():
    plan = simavg.inspect(SAMPLE, route="subspace", top_k=9).to_pandas("plan").set_index("setting")
    assert plan.loc[["route", "top_k"], "value"].tolist() == ["subspace", 9]
    assert plan.loc["top_k", "reason"].startswith("top_k= asks")
