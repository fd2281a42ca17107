"""The time and peak memory of whole commands: on planted groups up to 100,000 nodes, and dense."""

import json
import tempfile
from pathlib import Path

import pandas
from common import QUICK, command, labelled_sets, planted, print_header, print_row
from sklearn.metrics import adjusted_mutual_info_score

GROUPS = 40
SIZES = [2000] if QUICK else [10_000, 30_000, 100_000]
BY_ROWS = {"frobenius by rows": ["--metric=frobenius", "--route=rows"]}
LOW_RANK = {"wasserstein, rank 64": ["--metric=wasserstein", "--rank=64"]}


def write_layers(folder: Path, nodes: int, layers: int = 3, groups: int = GROUPS) -> list[Path]:
    paths = [folder / f"layer{layer}.csv" for layer in range(layers)]
    for seed, path in enumerate(paths):
        rows, items = planted(nodes, nodes // 5, 17 * nodes, groups, seed)
        pandas.DataFrame({"node": rows, "item": items}).to_csv(path, index=False)
    return paths


def measure_large(folder: Path, nodes: int) -> None:
    paths, out = write_layers(folder, nodes), folder / "out"

    def measure(rows: int, remark: str, routes: dict[str, list[str]]) -> None:
        seconds, peak = command("inspect", *paths)
        print_row(nodes, rows, "inspect" + remark, f"{seconds:.1f}", round(peak), "")
        for route, flags in routes.items():
            seconds, peak = command("aggregate", *paths, *flags, "--top-k=20", "--out", out)
            found = pandas.read_csv(out / "nodes.csv")
            ami = adjusted_mutual_info_score(found["Id"] % GROUPS, found["community"])
            print_row(nodes, rows, route + remark, f"{seconds:.1f}", round(peak), f"{ami:.3f}")

    measure(51 * nodes, "", BY_ROWS | LOW_RANK)
    if nodes == SIZES[-1]:
        with paths[0].open("a") as layer:
            layer.writelines(f"{node},everyone\n" for node in range(nodes))
        measure(52 * nodes, ", one item held by all", BY_ROWS)


def measure_dense(label: str, paths: list[Path], out: Path) -> None:
    paths = [path.resolve() for path in paths]
    _, after_reading = command("inspect", *paths)
    for metric in ["frobenius", "riemannian", "wasserstein"]:
        seconds, peak = command("aggregate", *paths, "--metric", metric, "--out", out)
        per_matrix = json.loads((out / "summary.json").read_text())["nodes"] ** 2 / 2**17
        doubles = (f"{mib / per_matrix:.1f}" for mib in (peak, peak - after_reading))
        print_row(label, metric, f"{seconds:.1f}", round(peak), *doubles, 3 * len(paths) + 10)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_header("nodes", "rows", "run", "seconds", "peak MiB", "AMI")
        for nodes in SIZES:
            measure_large(folder, nodes)
        print()
        print_header("set", "metric", "seconds", "peak MiB", "in n² doubles", "beyond reading", "3m + 10")
        dense = {"300 layers of 200": write_layers(folder, 200, 3 if QUICK else 300, 4)}
        for label, paths in (dense | labelled_sets([] if QUICK else ["movies"])).items():
            measure_dense(label, paths, folder / "out")


if __name__ == "__main__":
    main()
