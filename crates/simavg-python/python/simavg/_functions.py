from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _layers, _matrices, _native, _options, _tables
from ._errors import ConvergenceWarning, LayerWarning, SlowRunWarning
from ._keywords import Keywords, lists_keywords
from ._layers import Labels
from ._metric import Metric
from ._options import Progress, Similarity, Weights
from ._results import Aggregate, Convergence, Mean, RvWeights, Similarities

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _warn(messages: Iterable[str], category: type[Warning] = LayerWarning, depth: int = 3) -> None:
    for message in messages:
        warnings.warn(message, category, stacklevel=depth)


def _warn_unless_converged(report: Mapping[str, Any]) -> None:
    if not report["converged"]:
        _warn(
            [f"the mean did not converge: {report['stop']} at residual {report['residual']:.1e}"],
            ConvergenceWarning,
            4,
        )


def _later_warnings(document: Mapping[str, Any], layers: _native.Layers) -> list[str]:
    """Those that reading the layers has not given already."""
    given = set(layers.warnings())
    return [text for text in document["warnings"] if text not in given]


def _read(
    layers: Any,
    labels: Labels | None,
    settings: dict[str, Any],
    metric: str | Metric | None,
    progress: Progress,
) -> tuple[_native.Layers, _native.Options]:
    table = settings.pop("attributes") if _tables.is_table(settings.get("attributes")) else None
    attributes = (
        None if table is None else _native.Source.table("attributes", _tables.attribute_columns(table))
    )
    options = _options.options(settings, metric, progress)
    sources, doubts = _layers.sources(layers, labels)
    found = _native.Layers(sources, attributes, options)
    _warn(doubts + found.warnings(), depth=4)
    return found, options


@lists_keywords
def aggregate(
    layers: Any,
    *,
    metric: str | Metric | None = None,
    similarity: Similarity = None,
    weights: Weights = None,
    normalize: bool = True,
    labels: Labels | None = None,
    progress: Progress = None,
    **keywords: Unpack[Keywords],
) -> Aggregate:
    """Averages layers into one network with its communities.

    Parameters
    ----------
    layers
        One layer, a sequence, or a mapping from names to layers. A layer is a path, a pandas or
        polars table, a networkx graph, or a NumPy or SciPy matrix with a row for each node.
        A table or a dense array of real numbers is a layer of features.
    metric
        "riemannian" (the default), "wasserstein", "frobenius", "log-euclidean", "harmonic",
        "log-cholesky", "power:P", "median:METRIC", or an object as `Metric` describes it.
    similarity
        "cosine" (the default), "cosine-idf", "jaccard", "dice", "association", "cooccurrence" or "simrank";
        for features "gaussian" (their default) or "correlation"; or a dict of these by layer.
    weights
        A rule ("auto", "rv-eigen", "rv-sum", "rv-off-diagonal", "uniform", "coverage", "corroborated"),
        a number for each layer, or a dict or Series of numbers by the layers' names.
    normalize
        Whether the mean is scaled to a unit diagonal.
    labels
        The nodes that the rows of arrays stand for: one list, or a dict of lists by layer. Default 1, 2, ...
    progress
        True prints each stage. A function is called with the stage and the share of it that is
        done; an exception from it cancels the run.
    """
    unnormalized = {} if normalize else {"no_normalize": True}
    settings = {**keywords, "similarity": similarity, "weights": weights, **unnormalized}
    found, options = _read(layers, labels, settings, metric, progress)
    _warn(found.forecast(options), SlowRunWarning)
    result = Aggregate(found.aggregate(options))
    _warn(_later_warnings(result.summary, found))
    _warn_unless_converged(result.summary)
    return result


@lists_keywords
def similarities(
    layers: Any,
    similarity: Similarity = None,
    *,
    metric: str | None = None,
    weights: Weights = None,
    labels: Labels | None = None,
    progress: Progress = None,
    **keywords: Unpack[Keywords],
) -> Similarities:
    """The similarity matrix of each layer. The arguments are those of `aggregate`."""
    settings = {**keywords, "similarity": similarity, "weights": weights}
    found, options = _read(layers, labels, settings, metric, progress)
    return Similarities(nodes=found.nodes(), matrices=dict(found.similarities(options)))


@lists_keywords
def verify(
    layers: Any,
    *,
    certificates: str | os.PathLike[str] | None = None,
    metric: str | Metric | None = None,
    similarity: Similarity = None,
    weights: Weights = None,
    labels: Labels | None = None,
    progress: Progress = None,
    **keywords: Unpack[Keywords],
) -> dict[str, Any]:
    """Whether each layer's matrix and their mean are completely positive, as `simavg verify --json`.

    `certificates` names a file for the matrices and all the evidence, which `simavg check` reads.
    The other arguments are those of `aggregate`.
    """
    settings = {**keywords, "similarity": similarity, "weights": weights}
    found, options = _read(layers, labels, settings, metric, progress)
    report: dict[str, Any] = json.loads(found.verify(certificates, options))
    _warn(_later_warnings(report, found))
    _warn_unless_converged(report["mean"])
    return report


def mean(
    matrices: Any,
    metric: str | Metric | None = None,
    weights: Weights = None,
    *,
    ridge: float | Literal["auto"] | None = None,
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
    _warn(report["warnings"])
    _warn_unless_converged(report["iteration"])
    return Mean(
        matrix=matrix,
        weights=np.array(report["weights"]["weights"]["values"]),
        ridge=report["ridge"],
        convergence=Convergence(**report["iteration"]),
        notes=report["notes"],
        messages=report["messages"],
        nodes=report["nodes"],
    )


def distance(a: Any, b: Any, metric: str | Metric = "riemannian") -> float:
    """The distance between two symmetric matrices. DataFrames are aligned by their labels."""
    options = _options.of_metric(metric) if isinstance(metric, str) else _options.options({}, metric)
    first, second = _matrices.several([("a", a), ("b", b)])
    value, doubts = _native.distance(first, second, options)
    _warn(doubts)
    return value


def rv_weights(matrices: Any, rule: str = "rv-eigen") -> RvWeights:
    """The RV matrix of some matrices, given as for `mean`, and their weights under a named rule."""
    text, doubts = _native.weigh(_matrices.matrices(matrices), _options.options({"weights": rule}))
    _warn(doubts)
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
