"""Races simavg against pyRiemann and POT at equal accuracy, each in a process of its own.

Each peer runs with its defaults. One checker measures its residual, and simavg is asked for that.
"""

import multiprocessing
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import simavg
from common import QUICK, Array, labelled_sets, peak_mib, planted, print_header, print_row

RACES = [("riemannian", "pyRiemann"), ("wasserstein", "pyRiemann"), ("wasserstein", "POT")]
# POT's iteration is slow, so it runs only up to this order.
POT_ORDER = 200


def shifted_cosines(layers: object) -> Array:
    matrices = np.array(list(simavg.similarities(layers).matrices.values()))
    return np.asarray(matrices + 0.1 * np.eye(matrices.shape[1]))


def synthetic(nodes: int, item_counts: list[int]) -> Array:
    from scipy.sparse import coo_matrix

    ends = [
        planted(nodes, items, max(2 * items, 20 * nodes), 5, seed) for seed, items in enumerate(item_counts)
    ]
    return shifted_cosines([coo_matrix((np.ones(len(pair[0])), pair)) for pair in ends])


def wisharts(count: int, order: int) -> Array:
    factors = np.random.default_rng(0).standard_normal((count, order, 2 * order))
    return factors @ factors.transpose(0, 2, 1) / (2 * order)


def cases() -> Iterator[tuple[str, Array]]:
    yield from ((name, shifted_cosines(files)) for name, files in labelled_sets().items())
    yield "the paper's shape", synthetic(78, [2227, 38683, 7528])
    if not QUICK:
        yield "many small", wisharts(200, 32)
        yield from (
            ("synthetic", synthetic(nodes, [nodes, 4 * nodes, 2 * nodes])) for nodes in (500, 1000, 2000)
        )


def residual(metric: str, mean: Array, layers: Array) -> float:
    def apply(matrix: Array, function: Callable[[Array], Array]) -> Array:
        values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
        return np.asarray((vectors * function(values)) @ vectors.T)

    root = apply(mean, lambda values: values ** (-0.5 if metric == "riemannian" else 0.5))
    average = np.mean(
        [apply(root @ layer @ root, np.log if metric == "riemannian" else np.sqrt) for layer in layers], 0
    )
    return float(
        np.linalg.norm(average)
        if metric == "riemannian"
        else np.linalg.norm(mean - average) / np.linalg.norm(mean)
    )


def solver(who: str, metric: str, layers: Array, tol: float) -> Callable[[], Array]:
    if who == "simavg":
        return lambda: simavg.mean(layers, metric, "uniform", tol=tol).matrix
    if who == "POT":
        from ot.gaussian import bures_barycenter_fixpoint

        return lambda: bures_barycenter_fixpoint(layers)
    from pyriemann.geometry.mean import mean_riemann, mean_wasserstein

    return lambda: (mean_riemann if metric == "riemannian" else mean_wasserstein)(layers)


def contend(who: str, metric: str, path: Path, tol: float) -> tuple[float, float, float]:
    """The best time of several runs, the MiB that a run adds, and the residual."""
    warnings.simplefilter("ignore")
    layers = np.load(path)
    solve, times = solver(who, metric, layers, tol), list[float]()
    before = peak_mib()
    # A first run can be slow while threads start, so short cases run at least twice.
    while sum(times) < (0.2 if QUICK else 2) or (len(times) == 1 and times[0] < 4):
        start = time.perf_counter()
        mean = solve()
        times.append(time.perf_counter() - start)
    return min(times), peak_mib() - before, residual(metric, mean, layers)


def time_stack(who: str, metric: str, task: str, stack: Array) -> tuple[float, Array]:
    """The best time of several runs, each side with its defaults, and the result."""
    from pyriemann.geometry.distance import pairwise_distance

    def solve() -> Array:
        if task == "mean":
            return solver(who, metric, stack, 1e-8)()
        pairwise = simavg.pairwise_distances if who == "simavg" else pairwise_distance
        return np.asarray(pairwise(stack, metric=metric.replace("riemannian", "riemann")))

    times = list[float]()
    while sum(times) < (0.2 if QUICK else 2):
        start = time.perf_counter()
        result = solve()
        times.append(time.perf_counter() - start)
    return min(times), result


def race_on_stacks() -> None:
    print_header(
        "task", "matrices x order", "metric", "pyRiemann s", "simavg s", "ratio", "largest difference"
    )
    tasks = [("mean", 1100 if QUICK else 10_000, 8), ("pairwise distances", 20 if QUICK else 500, 32)]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for (task, count, order), metric in product(tasks, ["riemannian", "wasserstein"]):
            stack = wisharts(count, order)
            theirs, ours = (
                pool.apply(time_stack, (who, metric, task, stack)) for who in ("pyRiemann", "simavg")
            )
            times = [f"{theirs[0]:.3g}", f"{ours[0]:.3g}", f"{theirs[0] / ours[0]:.1f}"]
            print_row(task, f"{count} x {order}", metric, *times, f"{np.abs(theirs[1] - ours[1]).max():.0e}")
    print()


def main() -> None:
    from threadpoolctl import threadpool_info

    print(
        [(pool["architecture"], pool["num_threads"]) for pool in threadpool_info() if "architecture" in pool]
    )
    race_on_stacks()
    print_header(
        "case",
        "layers x order",
        "metric",
        "peer",
        "peer s",
        "simavg s",
        "ratio",
        "peer MiB",
        "simavg MiB",
        "peer residual",
        "simavg residual",
    )
    ratios: dict[tuple[str, str], list[tuple[int, float]]] = {race: [] for race in RACES}
    with (
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
    ):
        path = Path(folder, "layers.npy")
        for name, layers in cases():
            np.save(path, layers)
            count, order, _ = layers.shape
            for metric, peer in (race for race in RACES if race[1] != "POT" or order <= POT_ORDER):
                theirs = pool.apply(contend, (peer, metric, path, 0.0))
                ours = pool.apply(contend, ("simavg", metric, path, theirs[2]))
                ratios[metric, peer].append((count, theirs[0] / ours[0]))
                figures = [
                    f"{theirs[0]:.3g}",
                    f"{ours[0]:.3g}",
                    f"{theirs[0] / ours[0]:.1f}",
                    round(theirs[1]),
                    round(ours[1]),
                ]
                print_row(
                    name, f"{count} x {order}", metric, peer, *figures, f"{theirs[2]:.0e}", f"{ours[2]:.0e}"
                )
    for (metric, peer), values in ratios.items():
        # Two layers have a closed form, which would flatter the mean.
        mean = geometric_mean(ratio for count, ratio in values if count >= 3)
        lowest = min(ratio for _, ratio in values)
        print(f"{metric}, {peer}: geometric mean {mean:.1f} from three layers on, lowest of all {lowest:.1f}")


if __name__ == "__main__":
    main()
