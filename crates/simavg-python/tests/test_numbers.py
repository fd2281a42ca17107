"""Numbers against references, defining equations and peers."""

import json

import mpmath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import QUALITY_SETS, SAMPLE, command, layer_files
from pyriemann.geometry import distance as peer_distance
from pyriemann.geometry import mean as peer
from pyriemann.geometry.median import median_riemann
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

FACTORS = np.random.default_rng(0).standard_normal((4, 12, 30))
MATRICES = FACTORS @ FACTORS.transpose(0, 2, 1) / 30
WEIGHTS = np.array([0.2, 0.3, 0.24, 0.26])


def test_reference_values(data):
    reference = json.loads((data / "reference/values.json").read_text())
    for case in reference["means"]:
        for metric in ["frobenius", "riemannian", "wasserstein"]:
            result = simavg.mean(case["layers"], metric, case["weights"], tol=1e-13)
            assert result.convergence.converged and np.abs(result.matrix - case[metric]).max() < 1e-10
    found = simavg.similarities(nx.DiGraph(reference["simrank"]["arcs"]), "simrank", direction="in")
    scores = pd.DataFrame(found.matrices["layer1"], found.nodes, found.nodes)
    for pair, score in reference["simrank"]["scores"].items():
        assert round(scores.loc[tuple(pair.split())], 3) == score


def factor(matrix):
    values, vectors = np.linalg.eigh(matrix)
    keep = values > 1e-13 * values[-1]
    return vectors[:, keep], values[keep]


@pytest.mark.parametrize("similarity", ["cosine", "jaccard"])
@pytest.mark.parametrize("name", QUALITY_SETS)
def test_means_solve_their_equations(data, name, similarity):
    files = layer_files(data, name)
    layers = list(simavg.similarities(files, similarity).matrices.values())
    result = simavg.aggregate(files, similarity=similarity, normalize=False)
    shift = result.summary["ridge"] * np.eye(len(result.nodes))
    vectors, values = factor(result.matrix + shift)
    whitener = vectors / np.sqrt(values)
    spectra = [factor(whitener.T @ (layer + shift) @ whitener) for layer in layers]
    assert (
        np.linalg.norm(
            sum(w * (u * np.log(s)) @ u.T for w, (u, s) in zip(result.weights, spectra, strict=True))
        )
        < 1e-8
    )

    result = simavg.aggregate(files, similarity=similarity, metric="wasserstein", normalize=False)
    vectors, values = factor(result.matrix)
    root, total = (vectors * np.sqrt(values)) @ vectors.T, 0
    for weight, (vectors, values) in zip(result.weights, map(factor, layers), strict=True):
        left, singular, _ = np.linalg.svd(root @ (vectors * np.sqrt(values)), full_matrices=False)
        total = total + weight * (left * singular) @ left.T
    assert result.summary["ridge"] == 0 and np.linalg.norm(result.matrix - total) < 1e-8 * np.linalg.norm(
        result.matrix
    )


@pytest.mark.parametrize("name", QUALITY_SETS)
@pytest.mark.parametrize("options", [{"communities": "louvain", "top_k": "all"}, {}])
def test_communities_match_networkx(data, name, options):
    result = simavg.aggregate(layer_files(data, name), metric="frobenius", **options)
    graph, groups = result.to_networkx(), result.to_pandas().groupby("community").groups.values()
    assert result.modularity == pytest.approx(nx.community.modularity(graph, groups), abs=1e-10)
    assert (
        result.modularity
        >= nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0)) - 1e-3
    )


def test_robust_preset_and_rank_limit(data):
    def mean_ami(seeds, **options):
        scores = []
        for name, seed in ((name, seed) for name in QUALITY_SETS for seed in seeds):
            found = simavg.aggregate(layer_files(data, name), seed=seed, **options).to_pandas()["community"]
            known = pd.read_csv(data / "data/labelled" / name / "classes.tsv", sep="\t", index_col=0)["class"]
            scores.append(adjusted_mutual_info_score(known, found[known.index]))
        return np.mean(scores)

    assert mean_ami([0, 1, 2], preset="robust") >= 0.76
    assert mean_ami([0], metric="wasserstein", rank=64) >= mean_ami([0], metric="wasserstein") - 0.03


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("riemannian", "riemann"),
        ("wasserstein", "wasserstein"),
        ("log-euclidean", "logeuclid"),
        ("harmonic", "harmonic"),
        ("log-cholesky", "logchol"),
        ("frobenius", "euclid"),
    ],
)
def test_metrics_match_pyriemann(ours, theirs):
    expected = getattr(peer, f"mean_{theirs}")(MATRICES, sample_weight=WEIGHTS)
    assert np.abs(simavg.mean(MATRICES, ours, WEIGHTS).matrix - expected).max() < 1e-7
    assert simavg.distance(*MATRICES[:2], ours) == pytest.approx(
        getattr(peer_distance, f"distance_{theirs}")(*MATRICES[:2]), abs=1e-10
    )


def test_power_means_and_median_match_pyriemann():
    for p in [-1.0, -0.4, 0.1, 0.8]:
        assert (
            np.abs(
                simavg.mean(MATRICES, f"power:{p}", WEIGHTS).matrix
                - peer.mean_power(MATRICES, p, sample_weight=WEIGHTS)
            ).max()
            < 1e-7
        )
    expected = median_riemann(MATRICES, weights=WEIGHTS, tol=1e-10, maxiter=1000)
    assert np.abs(simavg.mean(MATRICES, "median", WEIGHTS).matrix - expected).max() < 1e-7


def test_similarities_and_weights_match_their_formulas():
    b = np.random.default_rng(1).poisson(0.7, (50, 40)).astype(float)
    g, low, size = b @ b.T, np.minimum(b[:, None], b).sum(2), b.sum(1)
    expected = {
        "cosine": g / np.sqrt(np.outer(np.diag(g), np.diag(g))),
        "jaccard": low / np.maximum(b[:, None], b).sum(2),
        "dice": 2 * low / (size[:, None] + size),
        "association": g / np.outer(size, size),
        "cooccurrence": g,
    }
    for name, matrix in expected.items():
        assert np.abs(simavg.similarities(b, name, weighted=True).matrices["layer1"] - matrix).max() < 1e-14
    flat = np.array([matrix.ravel() / np.linalg.norm(matrix) for matrix in MATRICES])
    (values, vectors), found = np.linalg.eigh(flat @ flat.T), simavg.rv_weights(MATRICES)
    assert np.allclose(found.weights, vectors[:, -1] / vectors[:, -1].sum(), 0, 1e-12)
    assert found.goodness == pytest.approx(values[-1] / 4)
    sums = (flat @ flat.T).sum(1) - 1
    assert np.allclose(simavg.rv_weights(MATRICES, "rv-sum").weights, sums / sums.sum(), 0, 1e-12)


@pytest.mark.parametrize("similarity", ["cosine", "jaccard", "association"])
def test_rows_give_the_dense_network(similarity):
    dense, rows = (
        simavg.aggregate(SAMPLE, metric="frobenius", similarity=similarity, route=route)
        for route in ["dense", "rows"]
    )
    pd.testing.assert_frame_equal(dense.to_pandas("edges"), rows.to_pandas("edges"), rtol=1e-12)
    pd.testing.assert_frame_equal(
        pd.DataFrame(dense.summary["layers"]).iloc[:, :6],
        pd.DataFrame(rows.summary["layers"]).iloc[:, :6],
        rtol=1e-9,
    )


def test_rows_are_chosen_when_matrices_do_not_fit():
    layer = pd.DataFrame({"node": range(2000), "item": np.arange(2000) // 20})
    result = simavg.aggregate(layer, metric="frobenius", max_memory="20M")
    assert result.matrix is None and result.summary["communities"] == 100


def test_agreement_matches_scikit_learn(tmp_path):
    command("compare", *SAMPLE, "--metrics", "frobenius,harmonic", "--resolution", 3, "--out", tmp_path)
    table, found = (
        pd.read_csv(tmp_path / "communities.csv"),
        json.loads((tmp_path / "summary.json").read_text())["agreement"],
    )
    for key, score in [("ami", adjusted_mutual_info_score), ("ari", adjusted_rand_score)]:
        assert 1 > found[key][0][1] == pytest.approx(score(table["frobenius"], table["harmonic"]), abs=1e-10)


@pytest.mark.parametrize("metric", ["wasserstein", "log-euclidean"])
def test_means_of_graded_matrices_match_eighty_digits(metric):
    def function(matrix, f):
        values, vectors = mpmath.eigsy(matrix)
        return vectors * mpmath.diag([f(value) for value in values]) * vectors.T

    scales = np.array([1, 1e-7, 1e-3, 1e-7, 1e3])
    layers, weights = MATRICES[:3, :5, :5] * np.outer(scales, scales), [0.25, 0.25, 0.5]
    with mpmath.workdps(80):
        terms = [
            (weight, mpmath.matrix(layer.tolist())) for weight, layer in zip(weights, layers, strict=True)
        ]
        exact = function(sum(w * function(layer, mpmath.log) for w, layer in terms), mpmath.exp)
        for _ in range(25 if metric == "wasserstein" else 0):
            root = function(exact, mpmath.sqrt)
            half = root**-1 * sum(w * function(root * layer * root, mpmath.sqrt) for w, layer in terms)
            exact = half * half.T
    exact = np.array(exact.tolist(), float)
    error = simavg.mean(layers, metric, weights).matrix - exact
    assert np.abs(error / np.sqrt(np.outer(exact.diagonal(), exact.diagonal()))).max() < 1e-6
