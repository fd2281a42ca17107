"""Support and contributions, data without groups, and periods."""

import pickle

import dcor
import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import QUALITY_SETS, ROOT, SAMPLE, layer_files


def partial_distance_correlation(layer, mean, others):
    """Each other layer is projected out of all that follow it."""
    rest = [dcor.u_centered(1 - matrix) for matrix in [*others, layer, mean]]
    while len(rest) > 2:
        rest = list(map(dcor.u_complementary_projection(rest[0]), rest[1:]))
    a, b = rest
    return dcor.u_product(a, b) / np.sqrt(dcor.u_product(a, a) * dcor.u_product(b, b))


def contributions(result):
    return [layer["contribution"] for layer in result.summary["layers"]]


@pytest.mark.parametrize("metric", ["riemannian", "wasserstein", "frobenius"])
def test_contributions_are_those_of_the_dcor_package(metric):
    result, layers = (
        simavg.aggregate(SAMPLE, metric=metric),
        list(simavg.similarities(SAMPLE).matrices.values()),
    )
    right = [
        partial_distance_correlation(layers[k], result.matrix, layers[:k] + layers[k + 1 :]) for k in range(3)
    ]
    assert contributions(result) == pytest.approx(right, abs=1e-7)
    spanned = simavg.aggregate(SAMPLE, metric=metric, route="subspace")
    assert contributions(spanned) == pytest.approx(right, abs=1e-4)


@pytest.mark.parametrize("route", ["dense", "subspace"])
def test_support_is_that_of_the_dcor_package(route):
    result, layers = simavg.aggregate(SAMPLE, route=route), simavg.similarities(SAMPLE).matrices.values()
    apart = (result.communities[:, None] != result.communities).astype(float)
    for path, matrix, layer in zip(SAMPLE, layers, result.summary["layers"], strict=True):
        is_present = np.isin(result.nodes, [line.split(",")[0] for line in path.read_text().splitlines()])
        a, b = (dcor.u_centered(whole[is_present][:, is_present]) for whole in (1 - matrix, apart))
        right = dcor.u_product(a, b) / np.sqrt(dcor.u_product(a, a) * dcor.u_product(b, b))
        assert layer["support"] == pytest.approx(right, abs=1e-9)


def test_a_copy_of_a_layer_contributes_nothing():
    first, copy, other = contributions(simavg.aggregate({"a": SAMPLE[0], "b": SAMPLE[0], "c": SAMPLE[1]}))
    assert first == copy == 0 and other > 0.5


def test_cohesion_is_the_mean_similarity_inside_and_outside():
    result, layers = simavg.aggregate(SAMPLE), simavg.similarities(SAMPLE).matrices.values()
    for path, matrix, found in zip(SAMPLE, layers, result.summary["community_cohesion"][0], strict=True):
        is_present = np.isin(result.nodes, [line.split(",")[0] for line in path.read_text().splitlines()])
        own, others = (is_present & ((result.communities == 1) == inside) for inside in (True, False))
        inside = matrix[own][:, own][~np.eye(own.sum(), dtype=bool)]
        assert [found["inside"], found["outside"]] == pytest.approx(
            [inside.mean(), matrix[own][:, others].mean()]
        )


@pytest.mark.parametrize("name", QUALITY_SETS[:2])
def test_real_sets_are_above_data_without_groups(data, name):
    assert simavg.aggregate(layer_files(data, name), preset="robust", null=10).summary["null"]["is_exceeded"]


@pytest.mark.parametrize(
    ("unit", "least"),
    [("journals", None), ("papers", None), ("authors", 2), ("keywords", 5), ("references", 10)],
)
def test_a_real_corpus_is_above_rewired_papers(data, unit, least):
    result = simavg.aggregate(data / "data/exports/management.csv.gz", unit=unit, min_papers=least, null=5)
    assert result.summary["null"]["is_exceeded"]


@pytest.mark.filterwarnings("ignore::simavg.LayerWarning")
@pytest.mark.parametrize(("shift", "is_real"), [(0, False), (3, True)])
def test_only_clustered_features_are_above_a_normal_cloud(shift, is_real):
    random = np.random.default_rng(0)
    layers = [
        shift * random.normal(size=(4, 8))[np.arange(80) % 4] + random.normal(size=(80, 8)) for _ in range(2)
    ]
    assert simavg.aggregate(layers, null=20).summary["null"]["is_exceeded"] == is_real


def test_soft_memberships_add_up_to_one():
    result = simavg.aggregate(SAMPLE, refine=True)
    shares = result.to_pandas("memberships").pivot(index="node", columns="community").fillna(0)["membership"]
    assert (
        np.allclose(shares.sum(axis=1), 1)
        and (shares.idxmax(axis=1)[result.nodes] == result.communities).all()
    )


def test_periods_of_a_corpus(tmp_path):
    found = simavg.evolve(ROOT / "docs/sample/export/scopus.csv", 2, unit="papers", groups=4)
    assert sum(len(result.nodes) for result in found.results.values()) == 120
    assert pickle.loads(pickle.dumps(found)).to_pandas().equals(found.to_pandas())
    found.save(tmp_path)
    assert pd.read_csv(tmp_path / "flows.csv").equals(found.to_pandas())
    assert [sorted(period["colours"]) for period in found.summary["periods"]] == [[0, 1, 2, 3]] * 2
    spans = [tuple(map(int, period.split("-"))) for period in found.periods]
    assert (
        simavg.evolve(ROOT / "docs/sample/export/scopus.csv", spans, unit="papers").periods == found.periods
    )
