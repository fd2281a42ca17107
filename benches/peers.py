"""Other ways from layers to communities."""

from pathlib import Path
from typing import Any

import igraph
import leidenalg
import numpy as np
import pandas
import scipy.io
from common import NEIGHBOURS, Array
from scipy.spatial.distance import pdist, squareform
from sklearn.neighbors import kneighbors_graph

# The fusion's rounds, and the width of its kernel relative to the distances nearby.
ROUNDS, WIDTH = 20, 0.5
# As is usual for single cells.
NEAREST = 15


def strongest(matrix: Array, k: int | None) -> Array:
    """Each row's k largest entries off the diagonal."""
    matrix = matrix - np.diag(np.diag(matrix))
    return matrix if k is None else np.where(matrix >= np.sort(matrix)[:, [-k]], matrix, 0)


def multiplex_leiden(graphs: list[igraph.Graph], seed: int) -> list[int]:
    found = leidenalg.find_partition_multiplex(
        graphs, leidenalg.ModularityVertexPartition, weights="weight", seed=seed
    )
    return list(found[0])


def leiden(matrices: list[Array], k: int | None, seed: int) -> list[int]:
    kept = [strongest(matrix, k) for matrix in matrices]
    graphs = [igraph.Graph.Weighted_Adjacency(np.maximum(matrix, matrix.T), "undirected") for matrix in kept]
    return multiplex_leiden(graphs, seed)


def fusion(matrices: list[Array]) -> Array:
    """Similarity network fusion (Wang et al. 2014)."""

    def stochastic(matrix: Array) -> Array:
        return np.asarray(matrix / np.maximum(matrix.sum(1, keepdims=True), 1e-300))

    def status(matrix: Array) -> Array:
        return (stochastic(strongest(matrix + matrix.T, None)) + np.eye(len(matrix))) / 2

    local = [stochastic(strongest(matrix, NEIGHBOURS) + np.eye(len(matrix))) for matrix in matrices]
    states = [status(matrix) for matrix in matrices]
    for _ in range(ROUNDS):
        total = np.sum(states, 0)
        states = [
            status(kernel @ (total - own) @ kernel.T) for kernel, own in zip(local, states, strict=True)
        ]
    return np.asarray(np.sum(states, 0))


def fusion_affinity(file: Path, nodes: list[str]) -> Array:
    """Its kernel of standardised features, whose width follows the distances to near neighbours."""
    table = pandas.read_csv(file, index_col=0)
    distances = squareform(pdist(((table - table.mean()) / table.std()).fillna(0)))
    near = np.sort(distances)[:, 1 : NEIGHBOURS + 1].mean(1)
    widths = WIDTH * (near[:, None] + near + distances) / 3
    kernel = pandas.DataFrame(np.exp(-((distances / widths) ** 2) / 2) / widths, table.index, table.index)
    return np.asarray(kernel.reindex(index=nodes, columns=nodes, fill_value=0))


def measurements(path: Path) -> pandas.DataFrame:
    """A table, or a folder in the layout of 10x Genomics."""
    if not path.is_dir():
        return pandas.read_csv(path, index_col=0).astype(float)
    cells = pandas.read_csv(next(path.glob("barcodes.tsv*")), header=None)[0]
    return pandas.DataFrame(scipy.io.mmread(next(path.glob("matrix.mtx*"))).T.toarray(), cells, dtype=float)


def prepared(table: pandas.DataFrame, choices: dict[str, Any]) -> pandas.DataFrame:
    """The layer as the plan's choices for it say, centred and with a total variance of 1."""
    totals = table.sum(axis=1)
    depth = {"log-cpm": 1e6, "log-depth": totals.median()}.get(choices["transform"])
    if depth:
        table = np.log1p(table.div(totals, axis=0) * depth)
    elif choices["transform"] == "log":
        are_concentrations = table.min(axis=None) > 0 and (table % 1 > 0).any(axis=None)
        table = np.log(table if are_concentrations else 1 + table)
    table = table.loc[:, table.std() > 0]
    table = table - table.mean()
    if "reduce" in choices:
        variances, axes = np.linalg.eigh(table.fillna(0) @ table.fillna(0).T)
        kept = slice(-choices["reduce"], None)
        table = pandas.DataFrame(axes[:, kept] * np.sqrt(variances[kept]), table.index)
    elif "unscaled" not in choices:
        table = table / table.std()
    return table / np.sqrt(table.var().sum())


def nearest_neighbours(points: Array, seed: int) -> list[int]:
    """Leiden on the unweighted graph of each node's nearest."""
    near = kneighbors_graph(points, NEAREST).tocoo()
    graph = igraph.Graph(len(points), np.column_stack([near.row, near.col])).simplify()
    return list(leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, seed=seed).membership)
