"""Metrics written in Python."""

from typing import Any, Protocol

import numpy as np

from ._errors import InputError
from ._matrices import Array, numbers


class Metric(Protocol):
    """What `metric=` takes besides a name.

    It may also have `domain`: "definite" (the default: singular layers arrive with the ridge added),
    "semidefinite" or "symmetric"; and `commutes_with_rotations = True`, which opens the subspace route.
    """

    @property
    def name(self) -> str:
        """The name in results."""

    def mean(self, matrices: Array, weights: Array, /) -> Any:
        """The mean of an (m, n, n) array, under positive weights that sum to 1."""

    def distance(self, a: Array, b: Array, /) -> Any:
        """The distance between two (n, n) arrays."""


class Adapter:
    """A metric as the native module calls it."""

    def __init__(self, metric: Metric) -> None:
        if missing := [part for part in ("name", "mean", "distance") if not hasattr(metric, part)]:
            raise InputError(
                f"metric= takes a name, or an object with name, mean and distance; this lacks {missing[0]}"
            )
        self._metric = metric
        self.name = str(metric.name)
        self.domain = str(getattr(metric, "domain", "definite"))
        self.commutes_with_rotations = bool(getattr(metric, "commutes_with_rotations", False))

    def mean(self, matrices: list[Array], weights: Array) -> Array:
        return numbers(
            self._metric.mean(np.stack(matrices), weights), f"the result of the metric {self.name}"
        )

    def distance(self, a: Array, b: Array) -> float:
        return float(self._metric.distance(a, b))
