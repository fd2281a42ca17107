"""The time and peak memory of whole commands: on planted groups up to 100,000 nodes, and dense."""

import json
import tempfile
from pathlib import Path

import pandas
from common import QUICK, command, labelled_sets, planted, print_header, print_row
from sklearn.metrics import adjusted_mutual_info_score

GROUPS = 40
ROUTES = {
    "frobenius by rows": ["--metric=frobenius", "--route=rows"],
    "wasserstein, rank 64": ["--metric=wasserstein", "--rank=64"],
}


def write_layers(folder: Path, nodes: int, layers: int = 3, groups: int = GROUPS) -> list[Path]:
    paths = [folder / f"layer{layer}.csv" for layer in range(layers)]
    for seed, path in enumerate(paths):
        rows, items = planted(nodes, nodes // 5, 17 * nodes, groups, seed)
        pandas.DataFrame({"node": rows, "item": items}).to_csv(path, index=False)
    return paths


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, out = Path(name), Path(name, "out")
        print_header("nodes", "rows", "run", "seconds", "peak MiB", "AMI")
        for nodes in [2000] if QUICK else [10_000, 30_000, 100_000]:
            paths = write_layers(folder, nodes)
            seconds, peak = command("inspect", *paths)
            print_row(nodes, 51 * nodes, "inspect", f"{seconds:.1f}", round(peak), "")
            for route, flags in ROUTES.items():
                seconds, peak = command("aggregate", *paths, *flags, "--top-k=20", "--out", out)
                found = pandas.read_csv(out / "nodes.csv")
                ami = adjusted_mutual_info_score(found["Id"] % GROUPS, found["community"])
                print_row(nodes, 51 * nodes, route, f"{seconds:.1f}", round(peak), f"{ami:.3f}")

        print()
        print_header("set", "metric", "seconds", "peak MiB", "peak in n² doubles", "3m + 10")
        dense = {"300 layers of 200": write_layers(folder, 200, 3 if QUICK else 300, 4)}
        for label, paths in {**dense, **labelled_sets([] if QUICK else ["movies"])}.items():
            for metric in ["frobenius", "riemannian", "wasserstein"]:
                seconds, peak = command(
                    "aggregate", *(path.resolve() for path in paths), "--metric", metric, "--out", out
                )
                nodes = json.loads((out / "summary.json").read_text())["nodes"]
                print_row(
                    label,
                    metric,
                    f"{seconds:.1f}",
                    round(peak),
                    f"{peak * 2**17 / nodes**2:.1f}",
                    3 * len(paths) + 10,
                )


if __name__ == "__main__":
    main()
