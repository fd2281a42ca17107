"""Metrics written in Python."""

import inspect
import json
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

import numpy as np

from ._errors import InputError
from ._matrices import Array, numbers

Limits = tuple[float, int]


class Metric(Protocol):
    """What `metric=` takes besides a name.

    `mean` also gets `tol` and `max_iter` if it has such parameters, and may return a `MetricResult`.
    Further attributes, or methods, say what the metric can do, as those of the Rust trait `Barycenter` do:
    `domain`, `weighting`, `commutes_with_rotations`, `units_cancel`, `has_geodesics`, `is_linear`,
    `minimises_distances`, `is_reentrant`, `work(layers)`, `workspace(layers)` and
    `low_rank_mean(multiply, weights, shape)`.
    """

    @property
    def name(self) -> str:
        """The name in results."""

    def mean(self, matrices: Array, weights: Array, /) -> Any:
        """The mean of an (m, n, n) array, under positive weights that sum to 1."""

    def distance(self, a: Array, b: Array, /) -> Any:
        """The distance between two (n, n) arrays."""


@dataclass(frozen=True, eq=False)
class MetricResult:
    """What a metric's `mean` may return in place of a bare matrix.

    `residuals` says how far the mean's equation was from holding, at the start and after each step. Unless
    `converged` says otherwise, it converged if the last is within the run's tolerance. `distances` to the
    layers spare the run their computation, and `effective_weights` are those under which a median is a mean.
    """

    matrix: Any
    _: KW_ONLY
    residuals: Sequence[float] = ()
    converged: bool | None = None
    notes: Sequence[str] = ()
    distances: Sequence[float] | None = None
    effective_weights: Sequence[float] | None = None


@dataclass(frozen=True)
class Median:
    """The median under a metric of your own, as "median:NAME" is under a shipped one."""

    metric: Metric


MetricChoice = str | Metric | Median | None


class Adapter:
    """A metric as the native module calls it."""

    def __init__(self, metric: Metric) -> None:
        if missing := [part for part in ("name", "mean", "distance") if not hasattr(metric, part)]:
            raise InputError(
                f"metric= takes a name, or an object with name, mean and distance; this lacks {missing[0]}"
            )
        self.metric = metric
        self.name = str(self._hook("name", ""))
        is_linear = bool(self._hook("is_linear", False))
        switches = {
            "is_linear": False,
            "commutes_with_rotations": is_linear,
            "has_geodesics": False,
            "units_cancel": False,
            "minimises_distances": True,
            "is_reentrant": False,
            "has_low_rank_mean": hasattr(metric, "low_rank_mean"),
        }
        words = {"name": "", "domain": "definite", "weighting": "rv-sum"}
        self.claims = json.dumps(
            {name: bool(self._hook(name, usual)) for name, usual in switches.items()}
            | {name: str(self._hook(name, usual)) for name, usual in words.items()}
        )

    def _hook(self, name: str, usual: object, *arguments: object) -> Any:
        """A method counts by its answer: as an object it would always be true."""
        value = getattr(self.metric, name, usual)
        return value(*arguments) if callable(value) else value

    def cost(self, kind: str, layers: int) -> int:
        return int(self._hook(kind, 5 * layers if kind == "work" else 2 * layers + 10, layers))

    def mean(self, matrices: list[Array], weights: Array, limits: Limits) -> tuple[Array, str]:
        return self._solve(self.metric.mean, (np.stack(matrices), weights), limits)

    def low_rank_mean(
        self, products: Callable[[int, Array], Array], weights: Array, shape: tuple[int, int], limits: Limits
    ) -> tuple[Array, str]:
        def multiply(layer: int, block: Any) -> Array:
            return products(layer, numbers(block, "the block of multiply"))

        solver: Any = self.metric
        return self._solve(solver.low_rank_mean, (multiply, weights, shape), limits)

    def distance(self, a: Array, b: Array) -> float:
        return float(self.metric.distance(a, b))

    def _solve(
        self, solver: Callable[..., Any], arguments: tuple[Any, ...], limits: Limits
    ) -> tuple[Array, str]:
        wanted = _parameters(solver)
        given = {
            name: value for name, value in zip(("tol", "max_iter"), limits, strict=True) if name in wanted
        }
        found = solver(*arguments, **given)
        result = found if isinstance(found, MetricResult) else MetricResult(found)
        report = {
            "convergence": self._convergence(result, limits),
            "notes": [result.notes]
            if isinstance(result.notes, str)
            else [str(note) for note in result.notes],
            "distances": self._finite(result.distances, "distances"),
            "effective_weights": self._finite(result.effective_weights, "effective_weights"),
        }
        return numbers(result.matrix, f"the result of the metric {self.name}"), json.dumps(report)

    def _convergence(self, result: MetricResult, limits: Limits) -> dict[str, Any]:
        tol, max_iter = limits
        residuals = self._finite(result.residuals, "residuals")
        if not residuals and result.converged is not None and not result.converged:
            raise InputError(
                f"the metric {self.name} did not converge; "
                "give its MetricResult the residuals, or at least the last"
            )
        residuals = residuals or [0.0]
        converged = residuals[-1] <= tol if result.converged is None else result.converged
        stop = "converged" if converged else "capped" if len(residuals) >= max_iter else "stalled"
        return {"stop": stop, "residuals": residuals}

    def _finite(self, values: Sequence[float] | None, what: str) -> list[float] | None:
        if values is None:
            return None
        if not np.isfinite(values).all():
            raise InputError(f"the metric {self.name} returned {what} that are not finite")
        return [float(value) for value in np.ravel(values)]


def _parameters(function: Callable[..., Any]) -> set[str]:
    try:
        return set(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return set()


def named(choice: str | Metric | Median) -> tuple[str, list[Adapter]]:
    """A metric's name, and what must be registered for that."""
    if isinstance(choice, str):
        return choice, []
    if isinstance(choice, Median):
        name, adapters = named(choice.metric)
        return f"median:{name}", adapters
    adapter = Adapter(choice)
    return adapter.name, [adapter]
