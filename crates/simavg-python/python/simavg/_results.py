import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _options
from ._errors import InputError
from ._matrices import Array


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """How an iteration went. `stop` is converged, stalled or capped."""

    converged: bool
    stop: str
    iterations: int
    residual: float
    residuals: list[float]


@dataclass(frozen=True, kw_only=True, eq=False)
class Mean:
    """The mean of ready matrices. `nodes` holds the labels of its rows, if a matrix had any."""

    matrix: Array
    weights: Array
    ridge: float
    convergence: Convergence
    notes: list[str]
    nodes: list[str] | None = None

    def to_pandas(self) -> Any:
        """The mean with its labels."""
        import pandas

        return pandas.DataFrame(self.matrix, self.nodes, self.nodes)


@dataclass(frozen=True, kw_only=True, eq=False)
class RvWeights:
    """Weights, their goodness if the rule has one, and the RV matrix."""

    weights: Array
    goodness: float | None
    rv: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Similarities:
    """Each layer's similarity matrix by name, with rows in the order of `nodes`."""

    nodes: list[str]
    matrices: dict[str, Array]


class Aggregate:
    """The result of `aggregate`. Arrays follow the order of `nodes`; `summary` is summary.json."""

    def __init__(self, run: _native.Run) -> None:
        self._run = run
        self.summary: dict[str, Any] = json.loads(run.summary())
        self.nodes: list[str] = run.nodes()
        self.weights: Array = np.array([layer["weight"] for layer in self.summary["layers"]])
        self.communities: NDArray[np.int64] = run.communities()
        self.modularity: float = self.summary["modularity"]
        self.notes: list[str] = self.summary["notes"]
        self.convergence = Convergence(
            **{field.name: self.summary[field.name] for field in fields(Convergence)}
        )

    @cached_property
    def matrix(self) -> Array | None:
        """The mean, or None if the run held no matrix."""
        return self._run.matrix()

    @cached_property
    def factor(self) -> Array | None:
        """With `rank`, the Y of the mean Y Y'."""
        return self._run.factor()

    def to_pandas(self, table: str = "nodes") -> Any:
        """The "nodes" with their community, strength and position, the "edges", or the "matrix"."""
        import pandas

        if table == "nodes":
            return pandas.DataFrame(self._node_columns(), pandas.Index(self.nodes, name="node"))
        if table == "edges":
            return pandas.DataFrame(self._edge_columns())
        if table == "matrix" and self.matrix is not None:
            return pandas.DataFrame(self.matrix, self.nodes, self.nodes)
        raise InputError(
            f"this result has no table {table!r}; ask for nodes, edges or, on the dense route, matrix"
        )

    def to_networkx(self) -> Any:
        """The network, with each node's community, strength and position."""
        import networkx

        graph = networkx.Graph()
        columns = {name: values.tolist() for name, values in self._node_columns().items()}
        for place, node in enumerate(self.nodes):
            graph.add_node(node, **{name: values[place] for name, values in columns.items()})
        graph.add_weighted_edges_from(
            zip(*(values.tolist() for values in self._edge_columns().values()), strict=True)
        )
        return graph

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        export: Sequence[str] = (),
        matrix: bool = True,
        overwrite: bool = False,
        progress: _options.Progress = None,
    ) -> list[str]:
        """Writes the files of `simavg aggregate`, and returns their names.

        `export` adds any of "graphml", "pajek", "vosviewer", "npy" and "similarities". `matrix=False`
        leaves out matrix.csv, and `overwrite=True` also replaces files that no earlier run wrote.
        """
        kinds = [
            kind for kinds in ([export] if isinstance(export, str) else export) for kind in kinds.split(",")
        ]
        return self._run.save(
            folder, kinds, not matrix, bool(overwrite), _options.options({}, progress=progress)
        )

    def _node_columns(self) -> dict[str, NDArray[Any]]:
        strength, x, y = self._run.node_columns()
        return {"community": self._run.communities(), "strength": strength, "x": x, "y": y}

    def _edge_columns(self) -> dict[str, NDArray[Any]]:
        labels, (sources, targets, weights) = np.array(self.nodes, object), self._run.edges()
        return {"source": labels[sources], "target": labels[targets], "weight": weights}

    def __reduce__(self) -> tuple[type["Aggregate"], tuple[_native.Run]]:
        return type(self), (self._run,)

    def _repr_svg_(self) -> str:
        return self._run.svg()

    def __repr__(self) -> str:
        counts = (
            f"{len(self.nodes)} nodes, {len(self.weights)} layers, {self.summary['communities']} communities"
        )
        return f"<simavg.Aggregate: {self.summary['metric']} mean of {counts}>"
