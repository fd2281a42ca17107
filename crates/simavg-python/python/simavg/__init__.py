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
    TooLargeError,
    WriteError,
)
from ._functions import aggregate, distance, mean, rv_weights, similarities, verdict, verify
from ._results import Aggregate, Convergence, Mean, RvWeights, Similarities

__version__ = _version("simavg")
__all__ = [
    "Aggregate",
    "Convergence",
    "ConvergenceWarning",
    "IndefiniteError",
    "InputError",
    "LayerWarning",
    "Mean",
    "ReadError",
    "RvWeights",
    "SimavgError",
    "Similarities",
    "SingularError",
    "TooLargeError",
    "WriteError",
    "aggregate",
    "distance",
    "mean",
    "rv_weights",
    "similarities",
    "verdict",
    "verify",
]
