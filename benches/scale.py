"""The time and memory of whole commands, on planted groups of up to a million nodes, beside a script."""

import json
import multiprocessing
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas
import polars
from common import NEIGHBOURS, QUICK, command, print_header, print_row
from layers import GROUPS, write_tied_layers
from script import by_script
from sklearn.metrics import adjusted_mutual_info_score

BASE, LARGEST = (1000, 2000) if QUICK else (100_000, 1_000_000)
# The quick sizes fit as matrices, so there the route must be asked for.
DEFAULT = ["--route=subspace"] if QUICK else []
BY_ROWS = ["--metric=frobenius", "--route=rows"]


def estimate_mib(*arguments: object) -> float:
    inspect = [sys.executable, "-m", "simavg", "inspect", "--json", *map(str, arguments)]
    return (
        float(json.loads(subprocess.run(inspect, capture_output=True, check=True).stdout)["memory"]["needed"])
        / 2**20
    )


def measure(label: str, paths: list[Path], flags: list[str], against: tuple[str, float]) -> float:
    out, flags = paths[0].with_name("out"), [*flags, f"--top-k={NEIGHBOURS}"]
    seconds, peak = command("aggregate", *paths, *flags, "--out", out)
    found = pandas.read_csv(out / "nodes.csv")
    ami = adjusted_mutual_info_score(found["Id"] % GROUPS, found["community"])
    ratio, estimate = f"{seconds / against[1]:.2f} x {against[0]}", estimate_mib(*paths, *flags)
    print_row(len(found), label, f"{seconds:.1f}", ratio, round(peak), round(estimate), f"{ami:.3f}")
    return seconds


def measure_script(paths: list[Path]) -> float:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        seconds, peak, found = pool.apply(by_script, (paths,))
    ami = adjusted_mutual_info_score(np.arange(len(found)) % GROUPS, found)
    print_row(len(found), "the script", f"{seconds:.1f}", "", round(peak), "", f"{ami:.3f}")
    return seconds


def as_parquet(paths: list[Path]) -> list[Path]:
    for path in paths:
        polars.scan_csv(path).sink_parquet(path.with_suffix(".parquet"))
    return [path.with_suffix(".parquet") for path in paths]


def main() -> None:
    print_header("nodes", "run", "seconds", "ratio", "peak MiB", "estimate", "AMI")
    with tempfile.TemporaryDirectory() as name:
        paths = write_tied_layers(Path(name), BASE)
        script = ("the script", measure_script(paths))
        default = ("default", measure("default", paths, DEFAULT, script))
        measure("Frobenius by rows", paths, BY_ROWS, script)
        measure("default, from Parquet", as_parquet(write_tied_layers(Path(name), LARGEST)), DEFAULT, default)
        jaccard = [*DEFAULT, "--similarity=jaccard"]
        plain_jaccard = ("Jaccard", measure("Jaccard", paths, jaccard, default))
        with paths[0].open("a") as layer:
            layer.writelines(f"{node},everyone\n" for node in range(BASE))
        measure("default, one item held by all", paths, DEFAULT, default)
        measure("Jaccard, one item held by all", paths, jaccard, plain_jaccard)


if __name__ == "__main__":
    main()
