"""The subspace route against exact means, and its communities on large sets against multiplex Leiden."""

from pathlib import Path
from typing import Any

import igraph
import numpy as np
import simavg
from common import NEIGHBOURS, QUICK, Array, class_agreement, known_classes, print_table, require_data
from peers import multiplex_leiden

ACCURACY_SETS = ["cornell"] if QUICK else ["reuters", "yelp", "cora", "blogcatalog"]
LARGE_SETS = ["cornell"] if QUICK else ["blogcatalog", "aminer", "m10", "coauthorcs"]


def edge_matrix(result: simavg.Aggregate) -> Array:
    edges, places = result.to_pandas("edges"), result.to_pandas().index
    matrix = np.zeros((len(places), len(places)))
    matrix[places.get_indexer(edges["source"]), places.get_indexer(edges["target"])] = edges["weight"]
    return matrix + matrix.T


def accuracy(files: list[Path]) -> list[float]:
    """Strength kept, errors of the entries, and the true and estimated error of the edges."""

    def run(**options: Any) -> simavg.Aggregate:
        return simavg.aggregate(files, weights="coverage", communities="none", **options)

    def entries(**options: Any) -> Array:
        matrix = np.array(run(route="dense", top_k=1, **options).matrix)
        np.fill_diagonal(matrix, 0)
        return matrix

    def error(matrix: Array, where: Any) -> float:
        return float(np.linalg.norm((matrix - exact)[where]) / np.linalg.norm(exact[where]))

    def strength(matrix: Array) -> float:
        chosen = np.argpartition(-matrix, NEIGHBOURS, axis=1)[:, :NEIGHBOURS]
        return float(
            (np.take_along_axis(exact, chosen, 1) * (np.take_along_axis(matrix, chosen, 1) > 0)).sum()
        )

    exact, linear = entries(), entries(metric="frobenius")
    result = run(route="subspace", top_k=NEIGHBOURS)
    top, every = edge_matrix(result), edge_matrix(run(route="subspace", top_k="all"))
    kept = [strength(matrix) / strength(exact) for matrix in (top, linear)]
    estimate = result.summary["approximation"]["edge_error"]
    return [*kept, error(every, ...), error(linear, ...), error(top, top > 0), estimate]


def layer_graphs(files: list[Path], nodes: list[str]) -> list[igraph.Graph]:
    def top_of(layer: int) -> igraph.Graph:
        alone = np.eye(len(files))[layer]
        edges = simavg.aggregate(
            files, metric="frobenius", route="rows", weights=alone, top_k=NEIGHBOURS, communities="none"
        ).to_pandas("edges")
        graph = igraph.Graph(n=len(nodes), vertex_attrs={"name": nodes})
        graph.add_edges(
            zip(edges["source"], edges["target"], strict=True), {"weight": edges["weight"].tolist()}
        )
        return graph

    return [top_of(layer) for layer in range(len(files))]


def community_scores(files: list[Path]) -> list[float]:
    ours = simavg.aggregate(files, preset="robust", route="subspace")
    counted = simavg.aggregate(
        files, preset="robust", route="subspace", groups=known_classes(files).nunique()
    )
    linear = simavg.aggregate(files, preset="robust", metric="frobenius", route="rows")
    refined = simavg.aggregate(files, preset="robust", route="subspace", refine=True)
    found = [
        ours.communities,
        refined.communities,
        counted.communities,
        linear.communities,
        multiplex_leiden(layer_graphs(files, ours.nodes), 0),
    ]
    return [class_agreement(files, ours.nodes, labels) for labels in found]


def main() -> None:
    require_data()
    strength, entries = ["strength", "Frobenius"], ["error of entries", "Frobenius"]
    print_table([*strength, *entries, "error of edges", "its estimate"], ACCURACY_SETS, accuracy)
    methods = [
        "robust, `--route subspace`",
        "the same, `--refine`",
        "the same, `--groups K`",
        "robust, Frobenius by rows",
        "multiplex Leiden, top 20",
    ]
    print_table(methods, LARGE_SETS, community_scores)


if __name__ == "__main__":
    main()
