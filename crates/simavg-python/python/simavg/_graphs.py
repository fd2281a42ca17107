"""Graphs of networkx and igraph as the native module's sources."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._native import Source


def of_networkx(graph: Any, name: str) -> Source:
    places = {node: place for place, node in enumerate(graph)}
    edges = [
        (places[first], places[second], about.get("weight", 1), about.get("layer", ""))
        for first, second, about in graph.edges(data=True)
    ]
    modes = [mode for _, mode in graph.nodes(data="bipartite")]
    return _source(name, list(graph), modes, edges, directed=graph.is_directed())


def igraph_nodes(graph: Any) -> list[Any]:
    return list(graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount()))


def of_igraph(graph: Any, name: str) -> Source:
    def of_edges(attribute: str, default: Any) -> list[Any]:
        values = graph.es[attribute] if attribute in graph.es.attributes() else [None] * graph.ecount()
        return [default if value is None else value for value in values]

    about = zip(graph.get_edgelist(), of_edges("weight", 1), of_edges("layer", ""), strict=True)
    edges = [(first, second, weight, layer) for (first, second), weight, layer in about]
    modes = graph.vs["type"] if "type" in graph.vs.attributes() else [None] * graph.vcount()
    return _source(name, igraph_nodes(graph), modes, edges, directed=graph.is_directed())


def _source(
    name: str,
    nodes: Sequence[Any],
    modes: Sequence[Any],
    edges: Sequence[tuple[int, int, Any, Any]],
    *,
    directed: bool,
) -> Source:
    """Each edge is the places of its ends, its weight and its layer. Modes that fit make it two-mode."""
    sources, targets = (np.array([edge[end] for edge in edges], np.int64) for end in (0, 1))
    weights = np.array([_weight(weight) for _, _, weight, _ in edges], np.float64)
    layer_codes: dict[str, int] = {}
    codes = [layer_codes.setdefault(str(layer), len(layer_codes)) for _, _, _, layer in edges]
    layers = ("layer", list(layer_codes), np.array(codes, np.int64))
    labels = np.array([str(node) for node in nodes], object)

    words = [str(mode).lower() for mode in modes]
    is_item = np.array([word in ("1", "true") for word in words], bool)
    if not set(words) <= {"0", "1", "false", "true"} or (is_item[sources] == is_item[targets]).any():
        return Source.links(name, (labels.tolist(), None), (sources, targets, weights), directed, layers, [])
    in_mode = (np.where(is_item, is_item.cumsum(), (~is_item).cumsum()) - 1).astype(np.int64)
    holders, items = np.where(is_item[sources], [targets, sources], [sources, targets])
    both = (labels[~is_item].tolist(), labels[is_item].tolist())
    return Source.links(name, both, (in_mode[holders], in_mode[items], weights), True, layers, [])


def _weight(value: Any) -> float:
    """A weight that is no number matters only if weights are kept."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return float("nan")
