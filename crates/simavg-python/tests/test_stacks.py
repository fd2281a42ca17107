"""Distances, geodesics and means of stacks against pyRiemann, and the hooks of a metric in Python."""

import tracemalloc

import numpy as np
import pytest
import simavg
from conftest import SAMPLE
from pyriemann.geometry.distance import pairwise_distance
from pyriemann.geometry.geodesic import geodesic
from pyriemann.geometry.mean import mean_riemann, mean_wasserstein

METRICS = ["riemann", "wasserstein", "euclid", "logeuclid", "logchol", "harmonic"]


def covariances(count, order, samples=None):
    factors = np.random.default_rng(count).normal(size=(count, order, samples or 2 * order))
    return factors @ factors.transpose(0, 2, 1)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("order", [2, 9, 100])
def test_pairwise_distances_are_those_of_pyriemann(metric, order):
    first, second = covariances(11, order), covariances(3, order)
    among = simavg.pairwise_distances(first, metric=metric)
    assert np.array_equal(among, among.T) and not among.diagonal().any()
    above = np.triu_indices(11, 1)
    assert np.allclose(among[above], pairwise_distance(first, metric=metric)[above], rtol=1e-8)
    across = simavg.pairwise_distances(list(first), second, metric)
    assert np.allclose(across, pairwise_distance(first, second, metric), rtol=1e-8)


@pytest.mark.parametrize("metric", ["riemann", "wasserstein"])
def test_hard_pairs_get_the_distance_that_one_pair_does(metric):
    base = covariances(1, 6)[0]
    graded = base * np.outer(*[np.logspace(0, -6, 6)] * 2)
    stack = [
        base,
        base,
        base * (1 + 1e-7),
        base * 1e-40,
        base * 1e40,
        graded,
        np.eye(6),
        np.diag(np.arange(1.0, 7)),
    ]
    stack += [np.ones((6, 6)), np.zeros((6, 6))] if metric == "wasserstein" else []
    one_by_one = [[simavg.distance(a, b, metric) for b in stack] for a in stack]
    found = simavg.pairwise_distances(stack, metric=metric)
    assert np.allclose(found, one_by_one, rtol=1e-6, atol=0) and found[0, 1] == 0


def test_the_advice_on_singular_matrices_works():
    a, b = np.ones((2, 2)), np.eye(2)
    for call in (
        simavg.distance,
        simavg.geodesic,
        lambda a, b, **more: simavg.pairwise_distances([a, b], **more),
    ):
        with pytest.raises(simavg.SingularError, match='ridge="auto"'):
            call(a, b)
        assert np.isfinite(call(a, b, ridge="auto")).all()
    assert simavg.distance(a, b, ridge=1) == pytest.approx(np.hypot(np.log(3 / 2), np.log(1 / 2)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("metric", METRICS[:5])
def test_geodesics_are_those_of_pyriemann(metric):
    a, b = covariances(2, 5) * [[[1]], [[1000]]]
    for t in (0, 0.3, 1):
        assert np.allclose(simavg.geodesic(a, b, t, metric), geodesic(a, b, t, metric))
    with pytest.raises(simavg.InputError, match="between 0 and 1"):
        simavg.geodesic(a, b, 2, metric)


@pytest.mark.filterwarnings("error::simavg.LayerWarning")
@pytest.mark.parametrize(("metric", "peer"), [("riemann", mean_riemann), ("wasserstein", mean_wasserstein)])
@pytest.mark.parametrize(("order", "samples"), [(2, 3), (8, 9), (8, 200), (17, 40)])
def test_the_mean_of_many_matrices_is_that_of_pyriemann(metric, peer, order, samples):
    stack = covariances(1203, order, samples)
    stack /= np.trace(stack, axis1=1, axis2=2)[:, None, None]
    weights = np.random.default_rng(0).random(len(stack))
    found = simavg.mean(stack, metric, weights, tol=1e-11)
    assert found.convergence.converged
    assert np.allclose(
        found, peer(stack, sample_weight=weights, tol=1e-11, maxiter=500), rtol=1e-7, atol=1e-10
    )


def test_many_matrices_under_given_weights_get_no_table_of_pairs():
    stack = covariances(20_000, 2)
    tracemalloc.start()
    found = simavg.mean(stack, "euclid", "uniform")
    assert tracemalloc.get_traced_memory()[1] < 500 * len(stack) and np.allclose(found, stack.mean(0))
    tracemalloc.stop()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [3, 10, 200])
def test_covariances_get_no_warning_about_links(count):
    assert simavg.mean(covariances(count, 8)).convergence.converged


def apply(matrices, function):
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ np.swapaxes(vectors, -1, -2)


class LogEuclidean:
    name = "mine"
    units_cancel = has_geodesics = commutes_with_rotations = True

    def mean(self, matrices, weights):
        return apply(np.tensordot(weights, apply(matrices, np.log), 1), np.exp)

    def distance(self, a, b):
        return np.linalg.norm(apply(a, np.log) - apply(b, np.log))


@pytest.mark.filterwarnings("error")
def test_a_metric_in_python_is_taken_at_its_word():
    singular = covariances(3, 5, 3) * [[[1]], [[1e4]], [[1e-3]]]
    mine, shipped = (
        simavg.mean(singular, it, "uniform", ridge="auto") for it in (LogEuclidean(), "logeuclid")
    )
    assert np.allclose(mine, shipped)
    stack = covariances(5, 4)
    for call in [
        lambda metric: simavg.geodesic(stack[0], stack[1], 0.2, metric),
        lambda metric: simavg.pairwise_distances(stack, metric=metric),
        lambda metric: simavg.mean(stack, simavg.Median(metric), "uniform"),
    ]:
        assert np.allclose(call(LogEuclidean()), call("logeuclid"), atol=1e-6)
    assert simavg.compare(SAMPLE, [LogEuclidean(), "logeuclid"]).to_pandas("agreement").iloc[0, 1] == 1


def test_its_hooks_may_be_methods():
    class Linear(LogEuclidean):
        domain, weighting = "symmetric", "uniform"

        def is_linear(self):
            return True

        def has_geodesics(self):
            return False

        def workspace(self, layers):
            return 10**15 * layers

    result = simavg.aggregate(SAMPLE, metric=Linear())
    assert (result.summary["route"], result.summary["weighting"]) == ("rows", "uniform")
    with pytest.raises(simavg.InputError, match="no geodesics"):
        simavg.geodesic(np.eye(2), np.eye(2), metric=Linear())


def test_it_can_say_that_it_did_not_converge():
    class Slow(LogEuclidean):
        def mean(self, matrices, weights, *, tol, max_iter):
            residuals = [0.5**step for step in range(max_iter + 1)]
            return simavg.MetricResult(matrices[0], residuals=residuals, notes=[f"Aimed at {tol}."])

    with pytest.warns(simavg.ConvergenceWarning, match="capped at residual 1.2e-01"):
        result = simavg.aggregate(SAMPLE, metric=Slow(), max_iter=3, tol=0.01)
    assert result.convergence.iterations == 3 and "Aimed at 0.01." in result.notes
    assert simavg.mean(covariances(2, 2), Slow(), max_iter=9, tol=0.01).convergence.converged


def test_it_can_give_a_mean_of_limited_rank():
    class Truncated(LogEuclidean):
        def low_rank_mean(self, multiply, weights, shape):
            whole = sum(weight * multiply(layer, np.eye(shape[0])) for layer, weight in enumerate(weights))
            values, vectors = np.linalg.eigh(whole)
            return (vectors * np.sqrt(values.clip(0)))[:, -shape[1] :]

    options = {"weights": "uniform", "normalize": False}
    factor = simavg.aggregate(SAMPLE, metric=Truncated(), rank=5, **options).factor
    linear = simavg.aggregate(SAMPLE, metric="frobenius", **options).matrix
    assert np.allclose(np.linalg.eigvalsh(factor.T @ factor), np.linalg.eigvalsh(linear)[-5:])


def test_it_may_call_simavg_in_rounds_that_run_side_by_side():
    class Borrowed(LogEuclidean):
        def mean(self, matrices, weights):
            return simavg.mean(matrices, "logeuclid", weights)

    mine, shipped = (simavg.aggregate(SAMPLE, metric=it, bootstrap=6) for it in (Borrowed(), "logeuclid"))
    assert np.allclose(mine.confidence, shipped.confidence)
