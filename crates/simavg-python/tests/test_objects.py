"""Python's objects as layers, matrices, weights and metrics."""

import inspect
import pickle
import subprocess
import sys
import threading
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.linalg
import simavg
from conftest import SAMPLE

A = pd.DataFrame([[1, 0.8, 0.1], [0.8, 1, 0.2], [0.1, 0.2, 1]], list("abc"), list("abc"))
SHUFFLED = A.loc[list("cab"), list("bca")]
LINKS = pd.DataFrame({"node": [1, 1, 2, 2, 3, 3], "item": [7, 8, 8, 9, 9, 10]})
COSINE = np.array([[1, 0.5, 0], [0.5, 1, 0.5], [0, 0.5, 1]])


def only_matrix(layer, **keywords):
    (matrix,) = simavg.similarities(layer, **keywords).matrices.values()
    return matrix


def test_frames_are_aligned_by_label():
    pd.testing.assert_frame_equal(simavg.mean([A, SHUFFLED], "frobenius").to_pandas(), A)
    assert simavg.distance(A, SHUFFLED) == 0
    assert simavg.rv_weights([A, SHUFFLED]).rv[0, 1] == pytest.approx(1)


def test_numbered_frames_are_aligned_once_they_are_reordered():
    plain = pd.DataFrame(A.to_numpy())
    assert np.allclose(
        simavg.mean([plain.loc[[2, 0, 1], [2, 0, 1]], plain]).to_pandas().loc[list("012"), list("012")], A
    )


def test_frames_with_other_labels_are_refused():
    with pytest.raises(simavg.InputError, match="second.*'c'"):
        simavg.mean({"first": A, "second": A.rename(index={"c": "d"}, columns={"c": "d"})})


def test_an_array_beside_a_frame_is_warned_of():
    with pytest.warns(simavg.LayerWarning, match="by position"):
        simavg.mean([A, A.to_numpy()])


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_weights_go_by_name(kind):
    assert list(simavg.aggregate({"x": LINKS, "y": LINKS}, weights=kind({"y": 1, "x": 3})).weights) == [
        0.75,
        0.25,
    ]
    assert list(simavg.mean({"x": A, "y": A}, weights=kind({"y": 1, "x": 3})).weights) == [0.75, 0.25]
    assert list(simavg.mean([A, A], weights=kind({1: 1, 0: 3})).weights) == [0.75, 0.25]
    with pytest.raises(simavg.InputError, match="weights="):
        simavg.mean([A, A], weights=kind({"y": 1, "x": 3}))


def test_an_array_beside_a_graph_needs_labels():
    graph = nx.Graph(nx.karate_club_graph().edges)
    layers = {"graph": graph, "array": nx.to_numpy_array(graph)}
    with pytest.warns(simavg.LayerWarning, match="by position.*labels="):
        simavg.similarities(layers)
    for labels in [graph.nodes, {"array": list(graph)}]:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert np.array_equal(*simavg.similarities(layers, labels=labels).matrices.values())


@pytest.mark.parametrize(
    "layer",
    [
        LINKS.set_axis(["1", "7"], axis=1),
        LINKS.set_axis([2023, 2024], axis=1),
        LINKS.astype(float),
        LINKS.astype("category"),
        LINKS.assign(weight=2).set_index(["node", "item"]),
        LINKS.set_index(["node", "item"]),
        LINKS.groupby(["node", "item"]).size(),
        LINKS.set_index("node"),
        pd.crosstab(LINKS["node"], LINKS["item"]),
        pd.DataFrame(pd.crosstab(LINKS["node"], LINKS["item"]).to_numpy()),
        pl.DataFrame(LINKS.to_dict("list")),
        pl.DataFrame(LINKS.astype(str).to_dict("list")),
    ],
)
def test_every_shape_of_table_gives_the_same_matrix(layer):
    assert np.allclose(only_matrix([layer]), COSINE)


def test_ids_too_large_for_a_double_stay_apart():
    layer = pd.DataFrame({"node": [2**60, 2**60 + 1], "item": [1, 2]})
    assert simavg.similarities(layer).nodes == [str(2**60), str(2**60 + 1)]


def test_a_misspelt_keyword_is_refused_even_if_false():
    with pytest.raises(simavg.InputError, match="did you mean weighted="):
        simavg.aggregate(LINKS, wieghted=False)


def test_errors_name_the_keyword_and_the_layer():
    with pytest.raises(simavg.InputError, match='top_k= cannot be "many"'):
        simavg.aggregate(LINKS, top_k="many")
    with pytest.raises(simavg.ReadError, match="layer 'editors': .*weighted=True"):
        simavg.aggregate({"editors": LINKS.assign(weight=-1)}, weighted=True)


def test_help_shows_every_setting():
    settings = simavg.aggregate(LINKS).summary["options"]
    assert set(settings) <= set(inspect.signature(simavg.aggregate).parameters)
    assert all(f"\n{name}\n" in simavg.aggregate.__doc__ for name in settings)


def test_mypy_checks_keywords(tmp_path):
    (tmp_path / "use.py").write_text(
        "import simavg\nsimavg.aggregate('a', top_k=3)\nsimavg.aggregate('a', topk=3, seed='x')"
    )
    found = subprocess.run(
        [sys.executable, "-m", "mypy", "use.py"], cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert found.count("use.py:3: error") == 2 and "use.py:2" not in found


def test_progress_hears_each_stage_and_can_cancel():
    stages = []
    simavg.aggregate(SAMPLE, progress=lambda stage, done: stages.append(stage))
    assert stages.index("reading") < stages.index("mean") < stages.index("layout")
    with pytest.raises(ZeroDivisionError):
        simavg.aggregate(SAMPLE, progress=lambda stage, done: 1 / 0)


def test_progress_hears_the_rounds_of_a_slow_bootstrap():
    shares = [0, 0.25, 0.5, 0.75]
    heard = {share: threading.Event() for share in shares}

    class Slow:
        """Each round lasts until its share has been heard. The first mean is that of the run itself."""

        name, awaited = "slow", (None, *shares)

        def mean(self, matrices, weights):
            share, *self.awaited = self.awaited
            assert share is None or heard[share].wait(60)
            return np.tensordot(weights, matrices, 1)

        def distance(self, a, b):
            return np.linalg.norm(a - b)

    def listen(stage, done):
        if stage == "bootstrap":
            heard[done].set()

    simavg.aggregate(SAMPLE, metric=Slow(), bootstrap=4, progress=listen)
    assert all(event.is_set() for event in heard.values())


def test_a_pickled_result_is_whole(tmp_path):
    result = simavg.aggregate(SAMPLE, similarity="jaccard")
    restored = pickle.loads(pickle.dumps(result))
    assert restored.summary == result.summary and np.array_equal(restored.matrix, result.matrix)
    restored.save(tmp_path / "after", export="similarities")
    for name in result.save(tmp_path / "before", export="similarities"):
        assert (tmp_path / "before" / name).read_bytes() == (tmp_path / "after" / name).read_bytes()


class LogEuclidean:
    name = "mine:log"
    commutes_with_rotations = True

    def mean(self, matrices, weights):
        return scipy.linalg.expm(np.tensordot(weights, [scipy.linalg.logm(matrix) for matrix in matrices], 1))

    def distance(self, a, b):
        return np.linalg.norm(scipy.linalg.logm(a) - scipy.linalg.logm(b))


@pytest.mark.parametrize("keywords", [{}, {"route": "subspace", "subspace": 5}])
def test_a_metric_in_python_runs_like_a_shipped_one(keywords):
    ours, shipped = (
        simavg.aggregate(SAMPLE, metric=metric, **keywords) for metric in (LogEuclidean(), "logeuclid")
    )
    assert ours.summary["metric"] == "mine:log"
    pd.testing.assert_frame_equal(ours.to_pandas("edges"), shipped.to_pandas("edges"), rtol=1e-8)
    assert simavg.distance(A, np.eye(3) * A, LogEuclidean()) == pytest.approx(
        np.linalg.norm(scipy.linalg.logm(A))
    )


def test_an_exception_in_a_python_metric_comes_through():
    metric = LogEuclidean()
    metric.mean = lambda matrices, weights: {}["absent"]
    with pytest.raises(KeyError, match="absent"):
        simavg.mean([A, A], metric)


def test_a_python_metric_must_return_a_symmetric_matrix():
    metric = LogEuclidean()
    metric.mean = lambda matrices, weights: np.tril(matrices[0])
    with pytest.raises(simavg.InputError, match="mine:log returned a matrix that is not symmetric"):
        simavg.mean([A, A], metric)
