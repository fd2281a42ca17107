"""Files of layers with planted groups."""

from pathlib import Path

import pandas
from common import planted

GROUPS = 40


def write_layers(folder: Path, nodes: int, layers: int = 3, groups: int = GROUPS) -> list[Path]:
    paths = [folder / f"layer{layer}.csv" for layer in range(layers)]
    for seed, path in enumerate(paths):
        rows, items = planted(nodes, nodes // 5, 17 * nodes, groups, seed)
        pandas.DataFrame({"node": rows, "item": items}).to_csv(path, index=False)
    return paths
