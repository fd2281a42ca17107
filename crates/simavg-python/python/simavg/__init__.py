"""Average the layers of a multiplex network into one network."""

from importlib.metadata import version as _version

from ._comparison import Comparison, compare
from ._documents import Check, Inspection
from ._errors import (
    ConvergenceWarning,
    IndefiniteError,
    InputError,
    LayerWarning,
    MissingFileError,
    ReadError,
    SimavgError,
    SingularError,
    SlowRunWarning,
    TooLargeError,
    WriteError,
)
from ._estimator import MultiplexClustering
from ._evolution import Evolution, evolve
from ._functions import aggregate, check, inspect, similarities, verify
from ._keywords import Keywords
from ._metric import Median, Metric, MetricResult
from ._ready import distance, geodesic, mean, pairwise_distances, rv_weights, verdict
from ._results import Aggregate, Convergence, Mean, RvWeights, Similarities

__version__ = _version("simavg")
__all__ = [
    "Aggregate",
    "Check",
    "Comparison",
    "Convergence",
    "ConvergenceWarning",
    "Evolution",
    "IndefiniteError",
    "InputError",
    "Inspection",
    "Keywords",
    "LayerWarning",
    "Mean",
    "Median",
    "Metric",
    "MetricResult",
    "MissingFileError",
    "MultiplexClustering",
    "ReadError",
    "RvWeights",
    "SimavgError",
    "Similarities",
    "SingularError",
    "SlowRunWarning",
    "TooLargeError",
    "WriteError",
    "aggregate",
    "check",
    "compare",
    "distance",
    "evolve",
    "geodesic",
    "inspect",
    "mean",
    "pairwise_distances",
    "rv_weights",
    "similarities",
    "verdict",
    "verify",
]
