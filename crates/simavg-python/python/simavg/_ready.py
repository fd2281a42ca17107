"""The functions on ready matrices."""

import json
from typing import Any, Literal

import numpy as np

from . import _matrices, _native, _options
from ._errors import InputError
from ._matrices import Array
from ._metric import MetricChoice
from ._options import Progress, Weights
from ._reading import warn, warn_unless_converged
from ._results import Convergence, Mean, RvWeights

Ridge = float | Literal["auto"] | None


def mean(
    matrices: Any,
    metric: MetricChoice = None,
    weights: Weights = None,
    *,
    ridge: Ridge = None,
    tol: float | None = None,
    max_iter: int | None = None,
    normalize: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Mean:
    """The mean of symmetric matrices, as `simavg mean` gives it.

    Parameters
    ----------
    matrices
        A list, a dict by name, or an (m, n, n) array. DataFrames are aligned by their labels.
    metric, weights, progress
        As for `aggregate`. The default weights come from the RV matrix; "uniform" is pyRiemann's default.
    ridge
        The shift for singular matrices, or "auto". Default 0.
    tol, max_iter
        The bound on the residual of the mean's equation (1e-8), and the largest number of steps (500).
    normalize
        Whether the mean is scaled to a unit diagonal.
    threads
        The number of threads. Default one for each core.
    """
    keywords = {"weights": weights, "ridge": ridge, "tol": tol, "max_iter": max_iter, "threads": threads}
    options = _options.options(keywords, metric, progress)
    matrix, text = _native.mean(_matrices.matrices(matrices), bool(normalize), options)
    report = json.loads(text)
    warn(report["warnings"])
    warn_unless_converged(report["iteration"])
    return Mean(
        matrix=matrix,
        weights=np.array(report["weights"]["weights"]["values"]),
        ridge=report["ridge"],
        convergence=Convergence(**report["iteration"]),
        notes=report["notes"],
        messages=report["messages"],
        nodes=report["nodes"],
    )


def distance(a: Any, b: Any, metric: MetricChoice = "riemannian", *, ridge: Ridge = None) -> float:
    """The distance between two symmetric matrices. DataFrames are aligned by their labels.

    `ridge` is added to both as in `mean`, for a metric that needs definite matrices.
    """
    first, second = _matrices.several([("a", a), ("b", b)])
    if ridge is None:
        options = _options.of_metric(metric) if isinstance(metric, str) else _options.options({}, metric)
        value, doubts = _native.distance(first, second, options)
    else:
        values, doubts = _native.pairwise_distances(
            [first], [second], _options.options({"ridge": ridge}, metric)
        )
        value = float(values[0, 0])
    warn(doubts)
    return value


def pairwise_distances(
    matrices: Any,
    others: Any = None,
    metric: MetricChoice = "riemannian",
    *,
    ridge: Ridge = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Array:
    """The distance from each of m matrices to each of k others, as an (m, k) array; by default to each other.

    Both are given as for `mean`, and the other arguments are those of `mean`.
    """
    if isinstance(others, str):
        raise InputError(f"the second argument is for further matrices; say metric={others!r}")
    options = _options.options({"ridge": ridge, "threads": threads}, metric, progress)
    first, second = (
        _matrices.matrices(matrices),
        [] if others is None else _matrices.matrices(others, "other "),
    )
    if _matrices.count(first) == 0 or (others is not None and _matrices.count(second) == 0):
        raise InputError("pairwise_distances needs at least one matrix on each side")
    distances, doubts = _native.pairwise_distances(first, second, options)
    warn(doubts)
    return distances


def geodesic(
    a: Any, b: Any, t: float = 0.5, metric: MetricChoice = "riemannian", *, ridge: Ridge = None
) -> Array:
    """The point at `t`, from 0 to 1, on the shortest path from `a` to `b`.

    DataFrames are aligned by their labels, and the result has the order of the first that has any.
    """
    first, second = _matrices.several([("a", a), ("b", b)])
    matrix, text = _native.geodesic(first, second, t, _options.options({"ridge": ridge}, metric))
    report = json.loads(text)
    warn(report["warnings"])
    warn_unless_converged(report["iteration"])
    return matrix


def rv_weights(matrices: Any, rule: str = "rv-eigen") -> RvWeights:
    """The RV matrix of some matrices, given as for `mean`, and their weights under a named rule."""
    text, doubts = _native.weigh(_matrices.matrices(matrices), _options.options({"weights": rule}))
    warn(doubts)
    found = json.loads(text)
    return RvWeights(
        weights=np.array(found["weights"]["values"]),
        goodness=found["weights"]["goodness"],
        rv=np.array(found["rv"]),
    )


def verdict(matrix: Any) -> dict[str, Any]:
    """Whether one matrix is completely positive: its "verdict", "reason" and evidence."""
    report: dict[str, Any] = json.loads(_native.examine(_matrices.matrix(matrix, "1"), _options.options({})))
    return report
