"""Average the layers of a multiplex network into one network."""

from importlib.metadata import version as _version

from ._errors import (
    ConvergenceWarning,
    IndefiniteError,
    InputError,
    LayerWarning,
    ReadError,
    SimavgError,
    SingularError,
    SlowRunWarning,
    TooLargeError,
    WriteError,
)
from ._evolution import Evolution, evolve
from ._functions import aggregate, distance, mean, rv_weights, similarities, verdict, verify
from ._keywords import Keywords
from ._metric import Metric
from ._results import Aggregate, Convergence, Mean, RvWeights, Similarities

__version__ = _version("simavg")
__all__ = [
    "Aggregate",
    "Convergence",
    "ConvergenceWarning",
    "Evolution",
    "IndefiniteError",
    "InputError",
    "Keywords",
    "LayerWarning",
    "Mean",
    "Metric",
    "ReadError",
    "RvWeights",
    "SimavgError",
    "Similarities",
    "SingularError",
    "SlowRunWarning",
    "TooLargeError",
    "WriteError",
    "aggregate",
    "distance",
    "evolve",
    "mean",
    "rv_weights",
    "similarities",
    "verdict",
    "verify",
]
