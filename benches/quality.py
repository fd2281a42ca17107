"""AMI against known classes, over three seeds: simavg's settings and its peers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import leidenalg
import numpy as np
import simavg
from common import Array, class_agreement, labelled_sets, print_header, print_row

SEEDS = [0, 1, 2]
SETTINGS: dict[str, dict[str, Any]] = {
    "`--preset robust`": {"preset": "robust"},
    "robust, but `--weights auto`": {"preset": "robust", "weights": "auto"},
    "robust, but `--top-k auto`": {"preset": "robust", "top_k": "auto"},
    "robust, with `--similarity cosine-idf`": {"preset": "robust", "similarity": "cosine-idf"},
    "defaults (Riemannian)": {},
    "`--metric frobenius`": {"metric": "frobenius"},
    "`--metric wasserstein`": {"metric": "wasserstein"},
    "`--metric wasserstein --rank 64`": {"metric": "wasserstein", "rank": 64},
}


def strongest(matrix: Array, k: int | None) -> Array:
    """Each row's k largest entries off the diagonal."""
    matrix = matrix - np.diag(np.diag(matrix))
    return matrix if k is None else np.where(matrix >= np.sort(matrix)[:, [-k]], matrix, 0)


def leiden(matrices: list[Array], k: int | None, seed: int) -> list[int]:
    kept = [strongest(matrix, k) for matrix in matrices]
    graphs = [igraph.Graph.Weighted_Adjacency(np.maximum(matrix, matrix.T), "undirected") for matrix in kept]
    return list(
        leidenalg.find_partition_multiplex(
            graphs, leidenalg.ModularityVertexPartition, weights="weight", seed=seed
        )[0]
    )


def fusion(matrices: list[Array]) -> Array:
    """Similarity network fusion (Wang et al. 2014), with 20 neighbours and 20 rounds."""

    def stochastic(matrix: Array) -> Array:
        return np.asarray(matrix / np.maximum(matrix.sum(1, keepdims=True), 1e-300))

    def status(matrix: Array) -> Array:
        return (stochastic(strongest(matrix + matrix.T, None)) + np.eye(len(matrix))) / 2

    local = [stochastic(strongest(matrix, 20) + np.eye(len(matrix))) for matrix in matrices]
    states = [status(matrix) for matrix in matrices]
    for _ in range(20):
        total = np.sum(states, 0)
        states = [
            status(kernel @ (total - own) @ kernel.T) for kernel, own in zip(local, states, strict=True)
        ]
    return np.asarray(np.sum(states, 0))


def score(files: list[Path], nodes: list[str], communities: Callable[[int], Any]) -> float:
    return float(np.mean([class_agreement(files, nodes, communities(seed)) for seed in SEEDS]))


def scores(files: list[Path]) -> dict[tuple[str, int | None], float]:
    cosines = simavg.similarities(files)
    matrices = list(cosines.matrices.values())
    projections = np.sum(list(simavg.similarities(files, "cooccurrence").matrices.values()), 0)
    peers = {
        "multiplex Leiden": matrices,
        "similarity network fusion": [fusion(matrices)],
        "sum of projections": [projections],
    }

    def ours(options: dict[str, Any]) -> float:
        return score(
            files, cosines.nodes, lambda seed: simavg.aggregate(files, seed=seed, **options).communities
        )

    def theirs(layers: list[Array], k: int | None) -> float:
        return score(files, cosines.nodes, lambda seed: leiden(layers, k, seed))

    own: dict[tuple[str, int | None], float] = {
        (name, None): ours(options) for name, options in SETTINGS.items()
    }
    return own | {(name, k): theirs(layers, k) for name, layers in peers.items() for k in (None, 10, 20)}


def main() -> None:
    table = {name: scores(files) for name, files in labelled_sets().items()}
    if not table:
        raise SystemExit("set SIMAVG_DATA to the folder that holds data/labelled")
    rows = {key: [column[key] for column in table.values()] for key in next(iter(table.values()))}
    print_header("method", *table, "mean")
    for method in dict.fromkeys(key[0] for key in rows):
        # A peer gets the best of all edges, top 10 and top 20, one for all sets.
        best = max((key for key in rows if key[0] == method), key=lambda key: sum(rows[key]))
        print_row(
            method + (f", top {best[1]}" if best[1] else ""),
            *(f"{value:.3f}" for value in [*rows[best], np.mean(rows[best])]),
        )


if __name__ == "__main__":
    main()
