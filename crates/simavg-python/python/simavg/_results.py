import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._convert import Array
from ._errors import InputError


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
    """The mean of ready matrices."""

    matrix: Array
    weights: Array
    ridge: float
    convergence: Convergence
    notes: list[str]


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
        self.communities: NDArray[np.int64] = np.array([row[0] for row in run.node_table()], np.int64)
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
            return pandas.DataFrame(
                self._run.node_table(), pandas.Index(self.nodes, name="node"), _NODE_COLUMNS
            )
        if table == "edges":
            return pandas.DataFrame(self._edges(), columns=["source", "target", "weight"])
        if table == "matrix" and self.matrix is not None:
            return pandas.DataFrame(self.matrix, self.nodes, self.nodes)
        raise InputError(
            f"this result has no table {table!r}; ask for nodes, edges or, on the dense route, matrix"
        )

    def to_networkx(self) -> Any:
        """The network, with each node's community, strength and position."""
        import networkx

        graph = networkx.Graph()
        rows = (dict(zip(_NODE_COLUMNS, row, strict=True)) for row in self._run.node_table())
        graph.add_nodes_from(zip(self.nodes, rows, strict=True))
        graph.add_weighted_edges_from(self._edges())
        return graph

    def save(
        self, folder: str | os.PathLike[str], *, export: Sequence[str] = (), overwrite: bool = False
    ) -> list[str]:
        """Writes the files of `simavg aggregate`, and returns their names."""
        return self._run.save(folder, [export] if isinstance(export, str) else list(export), overwrite)

    def _edges(self) -> list[tuple[str, str, float]]:
        return [
            (self.nodes[source], self.nodes[target], weight) for source, target, weight in self._run.edges()
        ]

    def _repr_svg_(self) -> str:
        return self._run.svg()

    def __repr__(self) -> str:
        counts = (
            f"{len(self.nodes)} nodes, {len(self.weights)} layers, {self.summary['communities']} communities"
        )
        return f"<simavg.Aggregate: {self.summary['metric']} mean of {counts}>"


_NODE_COLUMNS = ["community", "strength", "x", "y"]
