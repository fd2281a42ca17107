"""Files of layers with planted groups."""

from pathlib import Path

import pandas
from common import planted

GROUPS = 40


def write_layers(
    folder: Path, nodes: int, item_counts: list[int], groups: int, links: int = 17
) -> list[Path]:
    """A layer for each count of items, in which a node draws `links` of them."""
    paths = [folder / f"layer{layer}-of-{nodes}.csv" for layer in range(len(item_counts))]
    for seed, (path, count) in enumerate(zip(paths, item_counts, strict=True)):
        rows, items = planted(nodes, count, links * nodes, groups, seed)
        pandas.DataFrame({"node": rows, "item": items}).to_csv(path, index=False)
    return paths


def write_tied_layers(folder: Path, nodes: int) -> list[Path]:
    """Layers with as many items as nodes, so that most of a node's neighbours share one item with it."""
    paths = [folder / f"tied{layer}-of-{nodes}.csv" for layer in range(3)]
    for seed, (path, links) in enumerate(zip(paths, [8, 15, 25], strict=True)):
        rows, items = planted(nodes, nodes, links * nodes, GROUPS, seed, inside=0.7)
        pandas.DataFrame({"node": rows, "item": items}).to_csv(path, index=False)
    return paths
