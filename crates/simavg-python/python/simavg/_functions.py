"""The functions on layers."""

from __future__ import annotations

import json
import os
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from . import _native, _options
from ._documents import Check, Inspection
from ._errors import MissingFileError
from ._keywords import Keywords, lists_keywords
from ._layers import Labels
from ._metric import MetricChoice
from ._options import Progress, Similarity, Weights
from ._reading import aggregate_with_warnings, later_warnings, read, settings, warn, warn_unless_converged
from ._results import Aggregate, Similarities

if TYPE_CHECKING:
    from typing_extensions import Unpack


@lists_keywords
def aggregate(
    layers: Any,
    *,
    metric: MetricChoice = None,
    similarity: Similarity = None,
    weights: Weights = None,
    normalize: bool = True,
    labels: Labels | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    **keywords: Unpack[Keywords],
) -> Aggregate:
    """Averages layers into one network with its communities.

    Parameters
    ----------
    layers
        One layer, a sequence, or a mapping from names to layers. A layer is a path, a pandas, polars or Arrow
        table, a networkx or igraph graph, an AnnData, a MuData, or a matrix with a row for each node.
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
        The nodes that the rows of arrays stand for: one list, or a dict of lists by layer. By default
        they are 1, 2, ..., or 0, 1, ... beside layers that count from 0.
    progress
        True prints each stage. A function is called with the stage and the share of it that is
        done; an exception from it cancels the run.
    executor
        A `concurrent.futures.Executor` that gets the rounds of `bootstrap` and `null`.
    """
    given = settings(keywords, normalize, similarity=similarity, weights=weights)
    options = _options.options(given, metric, progress, executor)
    return aggregate_with_warnings(read(layers, labels, keywords, options), options)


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
    options = _options.options(settings(keywords, similarity=similarity, weights=weights), metric, progress)
    found = read(layers, labels, keywords, options)
    return Similarities(nodes=found.nodes(), matrices=dict(found.similarities(options)))


@lists_keywords
def verify(
    layers: Any,
    *,
    certificates: str | os.PathLike[str] | None = None,
    metric: MetricChoice = None,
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
    options = _options.options(settings(keywords, similarity=similarity, weights=weights), metric, progress)
    found = read(layers, labels, keywords, options)
    report: dict[str, Any] = json.loads(found.verify(certificates, options))
    warn(later_warnings(report, found))
    warn_unless_converged(report["mean"])
    return report


def check(certificates: str | os.PathLike[str]) -> Check:
    """Checks the evidence in a file that `verify` wrote, from that file alone, as `simavg check` does."""
    path = os.fspath(certificates)
    if not os.path.exists(path):
        raise MissingFileError(f"{path}: there is no such file; verify writes one with certificates=", path)
    return Check(json.loads(_native.check(path, _options.options({}))))


@lists_keywords
def inspect(
    layers: Any,
    *,
    metric: MetricChoice = None,
    similarity: Similarity = None,
    weights: Weights = None,
    labels: Labels | None = None,
    progress: Progress = None,
    **keywords: Unpack[Keywords],
) -> Inspection:
    """What was read and what a run would need, as `simavg inspect`. Arguments are those of `aggregate`."""
    options = _options.options(settings(keywords, similarity=similarity, weights=weights), metric, progress)
    return Inspection(json.loads(read(layers, labels, keywords, options).inspect(options)))
