"""Layers of features on the subspace route: its time beside scikit-learn and igraph, and its accuracy."""

import tempfile
import time
from pathlib import Path

import igraph
import networkx
import numpy as np
import pandas
import polars
import simavg
from common import NEIGHBOURS, QUICK, Array, command, labelled_sets, print_header, print_row
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.neighbors import kneighbors_graph

GROUPS = 20
FEATURES = (50, 30)
BASE, LARGEST = (1600, 2000) if QUICK else (40_000, 400_000)
# The deviation of the groups' centres, in units of that within a group.
SEPARATION = 0.7


def planted_features(nodes: int) -> list[Array]:
    random = np.random.default_rng(0)
    centres = [SEPARATION * random.normal(size=(GROUPS, width)) for width in FEATURES]
    return [own[np.arange(nodes) % GROUPS] + random.normal(size=(nodes, own.shape[1])) for own in centres]


def peer(layers: list[Array]) -> tuple[float, float]:
    """The seconds and the AMI of Leiden on the nearest neighbours, from arrays in memory."""
    start = time.perf_counter()
    near = kneighbors_graph(np.hstack(layers), NEIGHBOURS).tocoo()
    graph = igraph.Graph(len(layers[0]), np.column_stack([near.row, near.col])).simplify()
    found = graph.community_leiden("modularity").membership
    return time.perf_counter() - start, adjusted_mutual_info_score(np.arange(len(found)) % GROUPS, found)


def own(layers: list[Array], folder: Path) -> tuple[float, float, float]:
    """The seconds, the peak MiB and the AMI of the whole command."""
    paths = [folder / f"layer{at}.csv" for at in range(len(layers))]
    for values, path in zip(layers, paths, strict=True):
        polars.DataFrame(values).with_row_index("sample").write_csv(path, float_precision=3)
    seconds, peak = command("aggregate", *paths, "--route=subspace", "--out", folder / "out")
    found = pandas.read_csv(folder / "out/nodes.csv")
    return seconds, peak, adjusted_mutual_info_score(found["Id"] % GROUPS, found["community"])


def print_speed() -> None:
    print_header("samples", "run", "seconds", "over the row above", "peak MiB", "AMI")
    before, ami = peer(planted_features(BASE))
    print_row(BASE, "scikit-learn and igraph", f"{before:.1f}", "", "", f"{ami:.3f}")
    for nodes in (BASE, LARGEST):
        with tempfile.TemporaryDirectory() as folder:
            seconds, peak, ami = own(planted_features(nodes), Path(folder))
        print_row(nodes, "simavg", f"{seconds:.1f}", f"{seconds / before:.1f}", round(peak), f"{ami:.3f}")
        before = seconds


def print_accuracy() -> None:
    print_header("set", "strength", "error of edges", "its estimate")
    for name, files in labelled_sets(["nutrimouse" if QUICK else "digits"]).items():
        exact = np.array(simavg.aggregate(files, communities="none").matrix)
        np.fill_diagonal(exact, 0)
        result = simavg.aggregate(files, route="subspace", top_k=NEIGHBOURS, communities="none")
        found = networkx.to_numpy_array(result.to_networkx(), result.nodes)
        chosen = np.take_along_axis(exact, np.argsort(found)[:, -NEIGHBOURS:], 1)
        strength = chosen.sum() / np.sort(exact)[:, -NEIGHBOURS:].sum()
        error = np.linalg.norm((found - exact)[found > 0]) / np.linalg.norm(exact[found > 0])
        print_row(
            name, *(f"{it:.3f}" for it in (strength, error, result.summary["approximation"]["edge_error"]))
        )


if __name__ == "__main__":
    print_speed()
    print()
    print_accuracy()
