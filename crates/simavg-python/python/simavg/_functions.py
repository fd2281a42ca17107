import json
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _native
from ._errors import ConvergenceWarning, LayerWarning
from ._results import Aggregate, Convergence, Mean, RvWeights, Similarities


def _warn(about_layers: Iterable[str] = (), report: dict[str, Any] | None = None) -> None:
    for message in about_layers:
        warnings.warn(message, LayerWarning, stacklevel=3)
    if report and not report["converged"]:
        message = f"the mean did not converge: {report['stop']} at residual {report['residual']:.1e}"
        warnings.warn(message, ConvergenceWarning, stacklevel=3)


def aggregate(
    layers: Any,
    *,
    metric: str | None = None,
    similarity: str | None = None,
    weights: str | Iterable[float] | None = None,
    normalize: bool = True,
    **options: Any,
) -> Aggregate:
    """Averages layers into one network with its communities.

    `layers` is one layer, a sequence, or a mapping from names to layers. A layer is a path, a pandas
    table, a networkx graph, or a NumPy or SciPy incidence matrix with a row for each node.
    Every flag of `simavg aggregate` is a keyword with the same default: `--top-k 10` is `top_k=10`.
    """
    flags = _convert.flags(
        {
            "metric": metric,
            "similarity": similarity,
            "weights": weights,
            "no_normalize": not normalize,
            **options,
        }
    )
    result = Aggregate(_native.aggregate(_convert.sources(layers), flags))
    _warn(result.summary["warnings"], result.summary)
    return result


def mean(
    matrices: Any,
    metric: str | None = None,
    weights: str | Iterable[float] | None = None,
    *,
    ridge: float | str | None = None,
    tol: float | None = None,
    max_iter: int | None = None,
    normalize: bool = False,
    threads: int | None = None,
) -> Mean:
    """The mean of a list or an (m, n, n) array of symmetric matrices, as `simavg mean` gives it.

    The default weights come from the RV matrix; `weights="uniform"` is pyRiemann's default.
    """
    flags = _convert.flags(
        {
            "metric": metric,
            "weights": weights,
            "ridge": ridge,
            "tol": tol,
            "max_iter": max_iter,
            "threads": threads,
        }
    )
    matrix, text = _native.mean(_convert.matrices(matrices), flags, normalize)
    report = json.loads(text)
    _warn(report=report["convergence"])
    return Mean(
        matrix=matrix,
        weights=np.array(report["weights"]),
        ridge=report["ridge"],
        convergence=Convergence(**report["convergence"]),
        notes=report["notes"],
    )


def distance(a: ArrayLike, b: ArrayLike, metric: str = "riemannian") -> float:
    """The distance between two symmetric matrices."""
    return _native.distance(_convert.matrix(a), _convert.matrix(b), metric)


def rv_weights(matrices: Any, rule: str = "rv-eigen") -> RvWeights:
    """The RV matrix of some matrices, and their weights under a named rule."""
    weights, goodness, rv = _native.weigh(_convert.matrices(matrices), rule)
    return RvWeights(weights=np.array(weights), goodness=goodness, rv=rv)


def similarities(layers: Any, similarity: str | None = None, **options: Any) -> Similarities:
    """The similarity matrix of each layer. Layers and options are those of `aggregate`."""
    flags = _convert.flags({"similarity": similarity, **options})
    nodes, about_layers, matrices = _native.similarities(_convert.sources(layers), flags)
    _warn(about_layers)
    return Similarities(nodes=nodes, matrices=dict(matrices))


def verify(layers: Any, **options: Any) -> dict[str, Any]:
    """Whether each layer's matrix and their mean are completely positive, as `simavg verify --json`."""
    report: dict[str, Any] = json.loads(_native.verify(_convert.sources(layers), _convert.flags(options)))
    _warn(report["warnings"], report["mean"])
    return report


def verdict(matrix: ArrayLike) -> dict[str, Any]:
    """Whether one matrix is completely positive: its "verdict", "reason" and evidence."""
    report: dict[str, Any] = json.loads(_native.examine(_convert.matrix(matrix)))
    return report
