import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _options
from ._documents import layers_as_read
from ._errors import InputError
from ._labels import places
from ._matrices import Array

_TYPICAL_COLUMNS = ["community", "layer", "item", "inside", "outside", "mean_inside", "mean_outside", "score"]


def _as_array(matrix: Array, dtype: Any, copy: bool | None) -> NDArray[Any]:
    return np.array(matrix, dtype) if copy else np.asarray(matrix, dtype)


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
    # A default that is no factory stands on the class, where a pickle without the field finds it.
    messages: Sequence[dict[str, str]] = ()

    def to_pandas(self) -> Any:
        """The mean with its labels."""
        import pandas

        return pandas.DataFrame(self.matrix, self.nodes, self.nodes)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return _as_array(self.matrix, dtype, copy)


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


def _attribute(texts: list[str], numeric: bool) -> NDArray[Any]:
    if not numeric:
        return np.array([text or None for text in texts], object)
    is_whole = all(text.lstrip("-").isdigit() for text in texts)
    return np.array([float(text or "nan") for text in texts]).astype(np.int64 if is_whole else np.float64)


class Aggregate:
    """The result of `aggregate`. Arrays follow the order of `nodes`; `summary` is summary.json."""

    def __init__(self, run: _native.Run) -> None:
        self._run = run
        self.summary: dict[str, Any] = json.loads(run.summary())
        self.nodes: list[str] = run.nodes()
        self.weights: Array = np.array([layer["weight"] for layer in self.summary["layers"]])
        self.communities: NDArray[np.int64] = run.communities()
        self.confidence: Array | None = run.confidence()
        self.modularity: float = self.summary["modularity"]
        self.notes: list[str] = self.summary["notes"]
        self.messages: list[dict[str, str]] = self.summary["messages"]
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

    def to_pandas(self, table: str = "nodes", nodes: Iterable[Any] | None = None) -> Any:
        """One of "nodes", "edges", "communities", "typical-items", "memberships", "overview" or "matrix".

        With `nodes`, such as a layer's index, the table of nodes or the matrix has that index.
        """
        import pandas

        if nodes is not None:
            index = nodes if isinstance(nodes, pandas.Index) else pandas.Index(list(nodes))
            order = places(self.nodes, index)
            if table == "matrix":
                return self.to_pandas(table).iloc[order, order].set_axis(index).set_axis(index, axis=1)
            if table != "nodes":
                raise InputError('nodes= orders only the tables "nodes" and "matrix"')
            return self.to_pandas().iloc[order].set_axis(index)
        if table == "nodes":
            return pandas.DataFrame(self._node_columns(), pandas.Index(self.nodes, name="node"))
        if table == "edges":
            return pandas.DataFrame(self._edge_columns())
        if table == "communities":
            keys = {"nodes": "community_sizes", "name": "community_names", "stability": "community_stability"}
            columns = {name: self.summary[key] for name, key in keys.items() if self.summary[key]}
            for name, texts, numeric in self._run.community_columns():
                columns[name] = _attribute(texts, numeric and name != "leading_members")
            return pandas.DataFrame(
                columns, pandas.RangeIndex(1, len(columns["nodes"]) + 1, name="community")
            )
        if table == "typical-items":
            items = pandas.DataFrame(json.loads(self._run.typical_items()), columns=_TYPICAL_COLUMNS)
            layers = [self.summary["layers"][place]["name"] for place in items["layer"]]
            return items.assign(community=items["community"] + 1, layer=layers)
        if table == "overview" and "corpus" in self.summary:
            columns = {
                name: _attribute(texts, name not in ("table", "name"))
                for name, texts, _ in self._run.overview_columns()
            }
            return pandas.DataFrame(columns).astype({"community": "Int64", "citations": "Int64"})
        if table == "memberships" and (memberships := self._run.memberships()) is not None:
            pairs = zip(self.nodes, memberships, strict=True)
            rows = [(node, community + 1, share) for node, own in pairs for community, share in own]
            return pandas.DataFrame(rows, columns=["node", "community", "membership"])
        if table == "matrix" and self.matrix is not None:
            return pandas.DataFrame(self.matrix, self.nodes, self.nodes)
        raise InputError(
            f"this result has no table {table!r}; ask for nodes, edges, communities, typical-items, "
            "overview of a corpus, memberships after refine=True, or matrix on the dense route"
        )

    def to_networkx(self) -> Any:
        """The network, with each node's community, strength, position and attributes."""
        import networkx

        graph = networkx.Graph()
        columns = {name: values.tolist() for name, values in self._node_columns().items()}
        for place, node in enumerate(self.nodes):
            own = {name: values[place] for name, values in columns.items()}
            # NaN is a gap, as None is, and the one value that differs from itself.
            graph.add_nodes_from(
                [(node, {name: it for name, it in own.items() if it is not None and it == it})]
            )
        graph.add_weighted_edges_from(
            zip(*(values.tolist() for values in self._edge_columns().values()), strict=True)
        )
        return graph

    def to_igraph(self) -> Any:
        """The network, with the labels as "name" and what `to_networkx` has."""
        import igraph

        sources, targets, weights = self._run.edges()
        columns = {name: values.tolist() for name, values in self._node_columns().items()}
        # igraph finds a node by "name", so an attribute of that name must give way.
        columns = {
            f"{name} attribute" if name == "name" else name: values for name, values in columns.items()
        }
        return igraph.Graph(
            n=len(self.nodes),
            edges=list(zip(sources.tolist(), targets.tolist(), strict=True)),
            vertex_attrs={"name": self.nodes, **columns},
            edge_attrs={"weight": weights.tolist()},
        )

    def to_scipy(self, nodes: Iterable[Any] | None = None) -> Any:
        """The network as a symmetric sparse matrix, in the order of `self.nodes` or of the `nodes` given."""
        from scipy.sparse import csr_matrix

        sources, targets, weights = self._run.edges()
        upper = csr_matrix((weights, (sources, targets)), shape=(len(self.nodes), len(self.nodes)))
        if nodes is None:
            return upper + upper.T
        order = places(self.nodes, nodes)
        return (upper + upper.T)[order][:, order].sorted_indices()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if self.matrix is None:
            raise InputError(
                f"the {self.summary['route']} route holds no matrix; to_scipy() gives the network"
            )
        return _as_array(self.matrix, dtype, copy)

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

        `export` adds any of "graphml", "pajek", "vosviewer", "xlsx", "npy", "similarities", "merges",
        "records" and "embedding", for which the run is repeated unless it had `embedding=True`.
        `matrix=False` leaves out matrix.csv, and `overwrite=True` also replaces files that no earlier run
        wrote.
        """
        return self._run.save(
            folder,
            _options.exports(export),
            not matrix,
            bool(overwrite),
            _options.options({}, progress=progress),
        )

    def _node_columns(self) -> dict[str, NDArray[Any]]:
        strength, x, y = self._run.node_columns()
        columns = {"community": self._run.communities(), "strength": strength, "x": x, "y": y}
        confidence = {} if self.confidence is None else {"confidence": self.confidence}
        attributes = {name: _attribute(texts, numeric) for name, texts, numeric in self._run.attributes()}
        return {**columns, **confidence, **attributes}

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
        return f"<simavg.Aggregate: {self.summary['metric']} mean of {counts}{layers_as_read(self.summary)}>"
