"""Files, tables, graphs and arrays as the native module's sources."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _tables
from ._errors import InputError, ReadError
from ._matrices import label, numbers
from ._native import Source

Labels = Iterable[Any] | Mapping[Any, Iterable[Any]]


def by_name(layers: Any) -> list[tuple[Any, Any]]:
    """Each of one layer, a sequence of layers or a mapping of them, after its name or None."""
    if not is_array(layers) or getattr(layers, "ndim", 0) == 2 or not isinstance(layers, Iterable):
        layers = [layers]
    return list(layers.items() if isinstance(layers, Mapping) else ((None, layer) for layer in layers))


def sources(
    named: list[tuple[Any, Any]], labels: Labels | None, first: int = 1
) -> tuple[list[Source], list[str]]:
    """The sources of some layers, and warnings. Rows without labels are numbered from `first`."""
    names = [f"layer{at}" if name is None else str(name) for at, (name, _) in enumerate(named, 1)]
    arrays = [name for name, (_, layer) in zip(names, named, strict=True) if is_array(layer)]
    row_labels = _labels_by_layer(labels, arrays)
    found = []
    for name, (given_name, layer) in zip(names, named, strict=True):
        found.append(_source(layer, name, row_labels.get(name), first))
        if given_name is not None:
            found[-1].rename(name)
    numbered = [name for name in arrays if name not in row_labels]
    if not numbered or len(numbered) == len(names):
        return found, []
    return found, [
        f"The rows of '{numbered[0]}' have no labels, so they are the nodes {first}, {first + 1}, ..., and "
        "are matched by those names with the nodes of the other layers. "
        "Give labels= to say which nodes they are."
    ]


def is_array(layer: Any) -> bool:
    return not (isinstance(layer, str | os.PathLike) or hasattr(layer, "edges") or _tables.is_table(layer))


def _labels_by_layer(labels: Labels | None, arrays: list[str]) -> dict[str, list[str]]:
    if labels is None:
        return {}
    # A networkx view of nodes is a mapping too, from nodes to their data.
    if isinstance(labels, Mapping) and not hasattr(labels, "data"):
        by_layer = {str(name): [label(value) for value in values] for name, values in labels.items()}
    elif isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError("labels= needs a label for each row, or a dict of such lists by layer")
    else:
        by_layer = dict.fromkeys(arrays, [label(value) for value in labels])
    if not arrays or not set(by_layer) <= set(arrays):
        raise InputError(f"labels= names the rows of arrays, and the layers that are arrays are {arrays}")
    return by_layer


def _source(layer: Any, name: str, labels: list[str] | None, first: int) -> Source:
    if isinstance(layer, str | os.PathLike):
        return Source.file(os.fspath(layer))
    if _tables.is_table(layer):
        return Source.table(name, *_tables.columns(layer, first == 0))
    return _graph(layer, name) if hasattr(layer, "edges") else _array(layer, name, labels, first)


def _graph(graph: Any, name: str) -> Source:
    places = {node: place for place, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    sources, targets = (np.array([places[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    weights = np.array([_weight(edge[2].get("weight", 1)) for edge in edges], np.float64)
    layer_codes: dict[str, int] = {}
    codes = [layer_codes.setdefault(str(edge[2].get("layer", "")), len(layer_codes)) for edge in edges]
    layers = ("layer", list(layer_codes), np.array(codes, np.int64))
    labels = np.array([str(node) for node in graph], object)

    modes = [str(mode).lower() for _, mode in graph.nodes(data="bipartite")]
    is_item = np.array([mode in ("1", "true") for mode in modes], bool)
    if not set(modes) <= {"0", "1", "false", "true"} or (is_item[sources] == is_item[targets]).any():
        return Source.links(
            name, (labels.tolist(), None), (sources, targets, weights), graph.is_directed(), layers
        )
    in_mode = (np.where(is_item, is_item.cumsum(), (~is_item).cumsum()) - 1).astype(np.int64)
    nodes, items = np.where(is_item[sources], [targets, sources], [sources, targets])
    both = (labels[~is_item].tolist(), labels[is_item].tolist())
    return Source.links(name, both, (in_mode[nodes], in_mode[items], weights), True, layers)


def _weight(value: Any) -> float:
    """A weight that is no number matters only if weights are kept."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return float("nan")


def _array(layer: Any, name: str, labels: list[str] | None, first: int) -> Source:
    if not (hasattr(layer, "tocoo") and layer.ndim == 2):
        dense = numbers(layer, f"layer '{name}'")
        return Source.array((name, dense, _sides(dense.shape, name, labels, first)))
    sparse = layer.tocoo()
    rows, columns = sparse.row.astype(np.int64), sparse.col.astype(np.int64)
    values = numbers([sparse.data], f"layer '{name}'")[0]
    for at in np.flatnonzero(~np.isfinite(values))[:1]:
        raise ReadError(
            f"layer '{name}' holds {values[at]} at [{rows[at]}, {columns[at]}]; every entry must be finite"
        )
    return Source.links(name, _sides(sparse.shape, name, labels, first), (rows, columns, values), True, None)


def _sides(
    shape: tuple[int, ...], name: str, labels: list[str] | None, first: int
) -> tuple[list[str], list[str]]:
    """The labels of an array's rows and columns."""
    nodes, items = ([str(number) for number in range(first, first + count)] for count in shape)
    if labels is None:
        return nodes, items
    if not len(labels) == len(set(labels)) == shape[0]:
        raise InputError(
            f"labels= has {len(set(labels))} distinct labels, but layer '{name}' has {shape[0]} rows"
        )
    return labels, labels if shape[0] == shape[1] else items
