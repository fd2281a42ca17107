"""The preset auto and its settings, against scikit-learn."""

import pickle

import numpy as np
import pandas
import pytest
import scipy.sparse
import simavg
from scipy.spatial.distance import pdist, squareform
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score


def gaussian(points):
    squares = pdist(points, "sqeuclidean")
    return np.exp(-squareform(squares) / np.median(squares))


def similarity(layer, **keywords):
    found = simavg.similarities({"x": layer}, features=True, **keywords)
    order = np.argsort([int(node) for node in found.nodes])
    return np.array(found.matrices["x"])[np.ix_(order, order)]


def counts(cells, genes):
    random = np.random.default_rng(0)
    rates = random.lognormal(-2.5, 1, genes) * np.where(random.random((4, genes)) < 0.1, 8, 1)
    return random.poisson(rates[np.arange(cells) % 4] * random.lognormal(0, 0.4, (cells, 1)))


@pytest.mark.parametrize("shape", [(80, 300), (300, 80)])
@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_reduce_and_unscaled_are_what_they_say(shape, form):
    values = counts(*shape).astype(float)
    components = PCA(7, svd_solver="full").fit_transform(values)
    assert np.allclose(similarity(form(values), reduce=7), gaussian(components), atol=1e-9)
    assert np.allclose(similarity(form(values), reduce={"x": 999}), gaussian(values), atol=1e-9)
    assert np.allclose(similarity(form(values), unscaled=True), gaussian(values), atol=1e-9)


def test_a_gap_in_an_unscaled_column_adds_that_columns_variance():
    values = np.random.default_rng(0).normal(size=(30, 3)) * [10, 1, 0.1]
    values[0, 1] = np.nan
    filled = np.where(np.isnan(values), np.nanmean(values, 0), values)
    squares = squareform(pdist(filled, "sqeuclidean"))
    squares[0, 1:] += np.nanvar(values[:, 1])
    width = np.median(squares[np.triu_indices(30, 1)])
    assert np.allclose(similarity(values, unscaled=True)[0], np.exp(-squares[0] / width))


def test_a_result_shows_the_choices_and_its_options_repeat_it():
    layers = {"rna": scipy.sparse.csr_array(counts(200, 1500))}
    result = simavg.aggregate(layers, preset="auto", features=True)
    assert adjusted_rand_score([int(node) % 4 for node in result.nodes], result.communities) == 1
    assert "transform=log-cpm, reduce=30" in repr(result) and "edges=local" in repr(result)
    again = simavg.aggregate(layers, **result.summary["options"])
    assert again.summary["options"] == result.summary["options"]
    pandas.testing.assert_frame_equal(again.to_pandas(), result.to_pandas())


def test_an_estimator_that_was_pickled_before_these_keywords_still_fits():
    estimator = simavg.MultiplexClustering(features=True)
    del vars(estimator)["reduce"]
    loaded = pickle.loads(pickle.dumps(estimator))
    assert loaded.get_params()["reduce"] is None
    assert len(loaded.fit([np.random.default_rng(0).normal(size=(20, 4))]).labels_) == 20
