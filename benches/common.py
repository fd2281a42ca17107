"""Inputs and measurements that the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A run on the smallest inputs, to see that a benchmark works.
QUICK = bool(os.environ.get("SIMAVG_QUICK"))
# The neighbours that a node keeps, wherever methods are compared at one number.
NEIGHBOURS = 20
QUALITY_SETS = ["aucs", "cornell", "football", "3sources", "politicsuk", "bbcsport"]


def labelled_sets(names: Iterable[str] = QUALITY_SETS) -> dict[str, list[Path]]:
    """The layer files of each set, if SIMAVG_DATA names the folder of test data."""
    root = os.environ.get("SIMAVG_DATA")
    chosen = list(names)[: 1 if QUICK else None] if root else []
    paths = {name: sorted(Path(root or "", "data").glob(f"*/{name}/*")) for name in chosen}
    return {name: [it for it in own if it.suffix == ".csv" or it.is_dir()] for name, own in paths.items()}


def require_data() -> None:
    if not labelled_sets():
        raise SystemExit("set SIMAVG_DATA to the folder that holds data/")


def known_classes(files: list[Path]) -> Any:
    """The class of each node, from the file beside a set's layers."""
    # Imported here, since it would add to the memory that `command` measures.
    import pandas

    return pandas.read_csv(files[0].with_name("classes.tsv"), sep="\t", index_col=0)["class"]


def class_agreement(files: list[Path], nodes: list[str], communities: Any) -> float:
    """The AMI of communities with the known classes."""
    from sklearn.metrics import adjusted_mutual_info_score

    classes, found = known_classes(files), dict(zip(nodes, communities, strict=True))
    known = classes.index.intersection(nodes)
    return float(adjusted_mutual_info_score(classes[known], [found[node] for node in known]))


def planted(
    nodes: int, items: int, links: int, groups: int, seed: int, inside: float = 0.5
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The ends of random links. The share `inside` leads to items of the node's group, `node % groups`."""
    random = np.random.default_rng(seed)
    rows = np.arange(links) % nodes
    own = rows % groups * (items // groups) + random.integers(items // groups, size=links)
    return rows, np.where(random.random(links) < inside, own, random.integers(items, size=links))


def peak_mib() -> float:
    """This process's peak resident memory. Unlike getrusage, it ignores the parent's."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def command(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak MiB of one simavg command."""
    code = (
        "import sys, common, simavg._native as n; s = n.main(sys.argv); print(common.peak_mib()); sys.exit(s)"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        cwd=Path(__file__).parent,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start, float(done.stdout.split()[-1])


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))


def print_table(columns: list[str], names: list[str], measure: Callable[[list[Path]], list[float]]) -> None:
    """A row of measurements for each set, and their means."""
    print_header("set", *columns)
    rows = []
    for name, files in labelled_sets(names).items():
        rows.append(measure(files))
        print_row(name, *(f"{value:.3f}" for value in rows[-1]))
    print_row("mean", *(f"{value:.3f}" for value in np.mean(rows, 0)))
    print()
