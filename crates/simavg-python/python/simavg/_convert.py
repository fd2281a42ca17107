"""Python's objects as the native module takes them. Layers become files in memory."""

import io
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]
Source = tuple[str | None, str, bytes | None]


def flags(options: Mapping[str, Any]) -> list[str]:
    """Keywords as flags: `top_k=10` is `--top-k=10`."""
    written = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            written += [f"{flag}={'yes' if value else 'no'}"] if name == "header" else [flag] * bool(value)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            joined = ",".join(map(str, value))
            written += [f"{flag}={joined}"] if joined or name == "weights" else []
        elif value is not None:
            written.append(f"{flag}={value}")
    return written


def matrix(value: Any) -> Array:
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if array.ndim != 2 or np.iscomplexobj(array):
            raise ValueError(f"this has {array.ndim} dimensions and the dtype {array.dtype}")
        return np.require(array, np.float64, ["C", "A"])
    except (TypeError, ValueError) as cause:
        raise InputError(f"expected a matrix of real numbers: {cause}") from cause


def matrices(values: Any) -> list[Array]:
    if not isinstance(values, Iterable):
        raise InputError("expected a list of matrices, or an array of shape (m, n, n)")
    return [matrix(value) for value in values]


def sources(layers: Any) -> list[Source]:
    """One layer, a sequence of layers, or a mapping from names to layers."""
    single = (
        isinstance(layers, str | os.PathLike) or hasattr(layers, "edges") or getattr(layers, "ndim", 0) == 2
    )
    if single or not isinstance(layers, Iterable):
        layers = [layers]
    named = layers.items() if isinstance(layers, Mapping) else ((None, layer) for layer in layers)
    return [
        (None if name is None else str(name), *_file(layer, f"layer{number}"))
        for number, (name, layer) in enumerate(named, 1)
    ]


def _file(layer: Any, stem: str) -> tuple[str, bytes | None]:
    if isinstance(layer, str | os.PathLike):
        return os.fspath(layer), None
    if hasattr(layer, "to_csv") and hasattr(layer, "columns"):
        return f"{stem}.tsv", _table(layer)
    if hasattr(layer, "edges"):
        return f"{stem}.graphml", _graph(layer)
    return f"{stem}.mtx", _incidence(layer)


def _table(frame: Any) -> bytes:
    # An index of labels makes the frame a matrix, and numbered columns are no header.
    labelled = frame.index.dtype.kind not in "iu" or frame.index.name is not None
    header: Any = True
    if not labelled and list(frame.columns) == list(range(frame.shape[1])):
        header = ["node", "item", "weight"][: frame.shape[1]] if frame.shape[1] <= 3 else True
    numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    corner = "" if labelled and numeric else None
    # A gap turns pandas' whole numbers into floats, but 7.0 must still be the label 7.
    text: str = frame.to_csv(
        sep="\t",
        index=labelled,
        index_label=corner,
        header=header,
        float_format=lambda x: repr(float(x)).removesuffix(".0"),
    )
    return ("sep=\t\n" + text).encode()


def _graph(graph: Any) -> bytes:
    import networkx

    plain = networkx.MultiDiGraph() if graph.is_directed() else networkx.MultiGraph()
    numbers = {node: number for number, node in enumerate(graph)}
    for node, data in graph.nodes(data=True):
        mode = {"bipartite": str(data["bipartite"])} if "bipartite" in data else {}
        plain.add_node(numbers[node], label=str(node), **mode)
    for source, target, data in graph.edges(data=True):
        plain.add_edge(
            numbers[source],
            numbers[target],
            **{key: str(data[key]) for key in ("weight", "layer") if key in data},
        )
    buffer = io.BytesIO()
    networkx.write_graphml(plain, buffer)
    return buffer.getvalue()


def _incidence(layer: Any) -> bytes:
    if hasattr(layer, "tocoo") and layer.ndim == 2:
        sparse = layer.tocoo()
        shape, rows, columns, values = sparse.shape, sparse.row, sparse.col, matrix([sparse.data])[0]
    else:
        dense = matrix(layer)
        rows, columns = np.nonzero(dense)
        shape, values = dense.shape, dense[rows, columns]
    header = f"%%MatrixMarket matrix coordinate real general\n{shape[0]} {shape[1]} {len(values)}\n"
    entries = zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True)
    return (
        header + "".join(f"{row + 1} {column + 1} {value!r}\n" for row, column, value in entries)
    ).encode()
