"""Communities against known classes: simavg's settings, its peers, and the bootstrap's confidence."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import simavg
from common import (
    NEIGHBOURS,
    QUALITY_SETS,
    Array,
    class_agreement,
    known_classes,
    labelled_sets,
    print_header,
    print_row,
    print_table,
    require_data,
)
from peers import fusion, fusion_affinity, leiden, measurements, nearest_neighbours, prepared
from sklearn.cluster import spectral_clustering
from sklearn.metrics import roc_auc_score

MID_SETS = ["lazega", "newsgroups", "movies617", "reuters", "yelp", "cora"]
FEATURE_SETS = ["nutrimouse", "nci60", "msrc", "breast", "digits"]
OMICS_SETS = ["poyet", "snare", "tcga", "cite"]
SEEDS = [0, 1, 2]
BOOTSTRAP_ROUNDS = 20
SETTINGS: dict[str, dict[str, Any]] = {
    "`--preset robust`": {"preset": "robust"},
    "robust, but `--weights auto`": {"preset": "robust", "weights": "auto"},
    "robust, but `--top-k auto`": {"preset": "robust", "top_k": "auto"},
    "robust, with `--similarity cosine-idf`": {"preset": "robust", "similarity": "cosine-idf"},
    "robust, with `--similarity jaccard`": {"preset": "robust", "similarity": "jaccard"},
    "robust, with `--ridge 1`": {"preset": "robust", "ridge": 1},
    "robust, with `--metric log-euclidean`": {"preset": "robust", "metric": "log-euclidean"},
    "defaults (Riemannian)": {},
    "`--metric frobenius`": {"metric": "frobenius"},
    "`--metric wasserstein`": {"metric": "wasserstein"},
    "`--metric wasserstein --rank 64`": {"metric": "wasserstein", "rank": 64},
}


def score(files: list[Path], nodes: list[str], communities: Callable[[int], Any]) -> float:
    return float(np.mean([class_agreement(files, nodes, communities(seed)) for seed in SEEDS]))


def own_score(files: list[Path], **options: Any) -> float:
    results = (simavg.aggregate(files, seed=seed, **options) for seed in SEEDS)
    return float(np.mean([class_agreement(files, result.nodes, result.communities) for result in results]))


def scores(files: list[Path]) -> dict[tuple[str, int | None], float]:
    cosines = simavg.similarities(files)
    matrices = list(cosines.matrices.values())
    projections = np.sum(list(simavg.similarities(files, "cooccurrence").matrices.values()), 0)
    peers = {
        "multiplex Leiden": matrices,
        "similarity network fusion": [fusion(matrices)],
        "sum of projections": [projections],
    }

    def theirs(layers: list[Array], k: int | None) -> float:
        return score(files, cosines.nodes, lambda seed: leiden(layers, k, seed))

    own: dict[tuple[str, int | None], float] = {
        (name, None): own_score(files, **options) for name, options in SETTINGS.items()
    }
    return own | {(name, k): theirs(layers, k) for name, layers in peers.items() for k in (None, 10, 20)}


def print_methods() -> None:
    table = {name: scores(files) for name, files in labelled_sets().items()}
    rows = {key: [column[key] for column in table.values()] for key in next(iter(table.values()))}
    print_header("method", *table, "mean")
    for method in dict.fromkeys(key[0] for key in rows):
        # A peer gets the best of all edges, top 10 and top 20, one for all sets.
        best = max((key for key in rows if key[0] == method), key=lambda key: sum(rows[key]))
        print_row(
            method + (f", top {best[1]}" if best[1] else ""),
            *(f"{value:.3f}" for value in [*rows[best], np.mean(rows[best])]),
        )
    print()


def robust_scores(files: list[Path]) -> list[float]:
    """Without the number of classes, and with it."""
    counts = [None, known_classes(files).nunique()]
    return [own_score(files, preset="robust", groups=groups) for groups in counts]


def with_noise(measure: Callable[[list[Path]], list[float]]) -> Callable[[list[Path]], list[float]]:
    """Adds the scores with one more layer: 3 random items of 15 a node, or beside features 3 random ones."""

    def both(files: list[Path]) -> list[float]:
        summary = (result := simavg.aggregate(files, metric="frobenius", communities="none")).summary
        nodes, random = pandas.Index(result.nodes, name="node"), np.random.default_rng(0)
        if summary["layers"][0]["kind"] == "features":
            noise = pandas.DataFrame(random.normal(size=(len(nodes), 3)), nodes, ["a", "b", "c"])
        else:
            items = [f"i{item}" for _ in nodes for item in random.choice(15, 3, replace=False)]
            noise = pandas.DataFrame({"item": items}, nodes.repeat(3))
        with tempfile.TemporaryDirectory() as name:
            noise.to_csv(Path(name, "noise.csv"))
            return measure(files) + measure([*files, Path(name, "noise.csv")])

    return both


def link_scores(files: list[Path]) -> list[float]:
    cosines = simavg.similarities(files)
    matrices = list(cosines.matrices.values())
    theirs = score(files, cosines.nodes, lambda seed: leiden(matrices, NEIGHBOURS, seed))
    return [*robust_scores(files), theirs]


def feature_scores(files: list[Path]) -> list[float]:
    classes = known_classes(files)
    nodes, count = list(classes.index), classes.nunique()
    fused = fusion([fusion_affinity(file, nodes) for file in files])
    theirs = score(
        files, nodes, lambda seed: spectral_clustering(fused + fused.T, n_clusters=count, random_state=seed)
    )
    return [*robust_scores(files), theirs]


def auto_scores(files: list[Path]) -> list[float]:
    """The peer gets the layers as the preset prepares them, side by side."""
    result = simavg.aggregate(files, preset="auto", communities="none")
    layers = []
    for file in files:
        choices = {it["setting"]: it["value"] for it in result.summary["plan"] if it["layer"] == file.stem}
        layers.append(prepared(measurements(file), choices).reindex(result.nodes).fillna(0))
    theirs = score(files, result.nodes, lambda seed: nearest_neighbours(np.hstack(layers), seed))
    plain = own_score(files, preset="auto", edges="similarity")
    return [own_score(files, preset="auto"), plain, own_score(files, preset="robust"), theirs]


def print_auto() -> None:
    for sets in (FEATURE_SETS, OMICS_SETS):
        columns = ["auto", "auto, but `--edges similarity`", "robust", "nearest neighbours and Leiden"]
        print_table(columns, sets, auto_scores)
    presets = ["auto", "robust"]
    print_table(
        presets, QUALITY_SETS + MID_SETS, lambda files: [own_score(files, preset=it) for it in presets]
    )


def confidence_scores(files: list[Path]) -> list[float]:
    """AMI, the share of nodes outside their community's commonest class, and the AUC for finding them."""

    def of_seed(seed: int) -> list[float]:
        result = simavg.aggregate(files, preset="robust", bootstrap=BOOTSTRAP_ROUNDS, seed=seed)
        nodes = result.to_pandas().join(known_classes(files), how="inner")
        commonest = nodes.groupby("community")["class"].transform(lambda it: it.mode()[0])
        is_placed = nodes["class"] == commonest
        ami = class_agreement(files, result.nodes, result.communities)
        return [ami, 1 - is_placed.mean(), roc_auc_score(is_placed, nodes["confidence"])]

    return list(np.mean([of_seed(seed) for seed in SEEDS], 0))


def refined_scores(files: list[Path]) -> list[float]:
    """With one seed, since refining adds no chance of its own."""
    plain, refined = (simavg.aggregate(files, preset="robust", refine=refine) for refine in (False, True))
    scores = [class_agreement(files, result.nodes, result.communities) for result in (plain, refined)]
    return [*scores, plain.summary["seed_agreement"]]


def null_scores(files: list[Path]) -> list[float]:
    summary = simavg.aggregate(files, preset="robust", null=BOOTSTRAP_ROUNDS).summary
    return [summary["modularity"], summary["null"]["mean"], summary["null"]["z"]]


def main() -> None:
    require_data()
    print_auto()
    print_methods()
    robust = ["robust", "robust, `--groups K`"]
    for peer, sets, measure in [
        ("multiplex Leiden, top 20", QUALITY_SETS + MID_SETS, link_scores),
        ("similarity network fusion, given K", FEATURE_SETS, feature_scores),
    ]:
        noisy = ["robust, with noise", "with noise and K", "the peer, with noise"]
        print_table([*robust, peer, *noisy], sets, with_noise(measure))
    print_table(["AMI", "share misplaced", "AUC of confidence"], QUALITY_SETS, confidence_scores)
    print_table(["robust", "with `--refine`", "seed agreement"], QUALITY_SETS + MID_SETS, refined_scores)
    print_table(["modularity", "without groups", "z"], QUALITY_SETS, null_scores)


if __name__ == "__main__":
    main()
