"""The time and peak memory of whole commands, on planted groups of up to a million nodes."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas
from common import QUICK, command, print_header, print_row
from layers import GROUPS, write_layers, write_tied_layers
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


def measure(label: str, paths: list[Path], flags: list[str], base_seconds: float | None = None) -> float:
    out, flags = paths[0].with_name("out"), [*flags, "--top-k=20"]
    seconds, peak = command("aggregate", *paths, *flags, "--out", out)
    found = pandas.read_csv(out / "nodes.csv")
    ami = adjusted_mutual_info_score(found["Id"] % GROUPS, found["community"])
    ratio, estimate = seconds / (base_seconds or seconds), estimate_mib(*paths, *flags)
    print_row(len(found), label, f"{seconds:.0f}", f"{ratio:.2f}", round(peak), round(estimate), f"{ami:.3f}")
    return seconds


def main() -> None:
    print_header("nodes", "run", "seconds", "over the first", "peak MiB", "estimate", "AMI")
    with tempfile.TemporaryDirectory() as name:
        paths = write_layers(Path(name), BASE, [BASE // 5] * 3)
        base = measure("default", paths, DEFAULT)
        measure("Frobenius by rows", paths, BY_ROWS, base)
        with paths[0].open("a") as layer:
            layer.writelines(f"{node},everyone\n" for node in range(BASE))
        measure("default, one item held by all", paths, DEFAULT, base)
        measure("default", write_layers(Path(name), LARGEST, [LARGEST // 5] * 3), DEFAULT, base)
        tied = write_tied_layers(Path(name), BASE)
        measure("ties, default", tied, DEFAULT, base)
        measure("ties, Frobenius by rows", tied, BY_ROWS, base)
        measure("ties, default", write_tied_layers(Path(name), LARGEST), DEFAULT, base)


if __name__ == "__main__":
    main()
