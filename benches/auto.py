"""The time and the memory of `--preset auto`: on every unit of a corpus, and on many single cells."""

import os
import tempfile
import time
from pathlib import Path

import igraph
import numpy as np
import pandas
import scipy.io
import scipy.sparse
from common import QUICK, Array, command, print_header, print_row
from peers import NEAREST
from sklearn.decomposition import TruncatedSVD
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.neighbors import kneighbors_graph

UNITS = ["papers", "journals", "authors", "keywords", "references", "cited-authors", "cited-journals"]
# The invented corpus has no addresses and no abstracts.
OTHER_UNITS = ["countries", "institutions", "words"]
INVENTED_PAPERS = 300 if QUICK else 25_000
REPEATS = 1 if QUICK else 3
TOPICS = 12
SYLLABLES = ["ba", "de", "fi", "go", "ku", "la", "me", "ni", "po", "ru"]
CELLS, GENES = (300, 400) if QUICK else (50_000, 20_000)
ANTIBODIES, CELL_TYPES, COMPONENTS = 30, 20, 30
# With this many molecules in a typical cell, 5% of the genes' counts are above 0.
MOLECULES = GENES // 17
CELLS_AT_ONCE = 1000


def write_corpus(path: Path, papers: int) -> None:
    """An export of Web of Science. Half of a paper's names are of its topic, and a few are very common."""
    random = np.random.default_rng(0)

    def word(number: int) -> str:
        return "".join(SYLLABLES[int(digit)] for digit in f"{number:04}")

    def drawn(topic: int, count: int, pool: int) -> list[int]:
        ranks = (pool / TOPICS + 1) ** np.sqrt(random.random(count)) - 1
        topics = np.where(random.random(count) < 0.5, topic, random.integers(TOPICS, size=count))
        return list(dict.fromkeys(ranks.astype(int) * TOPICS + topics))

    def record(paper: int) -> dict[str, object]:
        topic = paper % TOPICS
        works = drawn(topic, int(random.integers(10, 80)), 200 * papers)
        cited = (
            f"{word(it)} A, {1980 + it % 40}, J {word(it % 9000)}, V{1 + it % 90}, P{1 + it}" for it in works
        )
        return {
            "PT": "J",
            "UT": f"WOS:{paper}",
            "TI": f"On {word(paper)}",
            "PY": 2000 + paper % 20,
            "SO": f"JOURNAL OF {word(drawn(topic, 1, papers)[0])}",
            "AU": "; ".join(f"{word(it)}, B" for it in drawn(topic, 4, 20 * papers)),
            "DE": "; ".join(word(it) for it in drawn(topic, 8, 4 * papers)),
            "CR": "; ".join(cited),
        }

    pandas.DataFrame(map(record, range(papers))).to_csv(path, index=False)


def print_units(name: str, export: Path, folder: Path, units: list[str]) -> None:
    def run(*flags: str) -> tuple[float, int]:
        runs = [command("aggregate", export, *flags, "--out", folder / "out") for _ in range(REPEATS)]
        seconds = min(seconds for seconds, _ in runs)
        return seconds, len(pandas.read_csv(folder / "out/nodes.csv"))

    base, nodes = run("--unit=papers", "--route=subspace")
    print_row(name, "`--unit papers --route subspace`", nodes, f"{base:.1f}", "")
    for unit in units:
        seconds, nodes = run("--preset=auto", f"--unit={unit}")
        print_row(name, f"`--preset auto --unit {unit}`", nodes, f"{seconds:.1f}", f"{seconds / base:.2f}")


def invented_counts(features: int, molecules: int, changed_share: float) -> scipy.sparse.csr_array:
    """Cell i has the type i % CELL_TYPES, which has four times as much of some features. Depths differ."""
    random = np.random.default_rng(features)
    is_changed = random.random((CELL_TYPES, features)) < changed_share
    rates = random.lognormal(0, 1.3, features) * np.where(is_changed, 4, 1)
    rates *= molecules / rates.sum(1, keepdims=True)
    parts = []
    for first in range(0, CELLS, CELLS_AT_ONCE):
        types = np.arange(first, min(first + CELLS_AT_ONCE, CELLS)) % CELL_TYPES
        depths = random.lognormal(-0.08, 0.4, (len(types), 1))
        parts.append(scipy.sparse.csr_array(random.poisson(depths * rates[types])))
    return scipy.sparse.csr_array(scipy.sparse.vstack(parts))


def write_cells(folder: Path, genes: scipy.sparse.csr_array, antibodies: scipy.sparse.csr_array) -> None:
    folder.mkdir()
    scipy.io.mmwrite(folder / "matrix.mtx", scipy.sparse.hstack([genes, antibodies], "csr").T)
    kinds = ["Gene Expression"] * GENES + ["Antibody Capture"] * ANTIBODIES
    (folder / "features.tsv").write_text("".join(f"f{at}\tf{at}\t{kind}\n" for at, kind in enumerate(kinds)))
    (folder / "barcodes.tsv").write_text("".join(f"{cell}\n" for cell in range(CELLS)))


def log_cpm(counts: scipy.sparse.csr_array) -> scipy.sparse.csr_array:
    shares = scipy.sparse.csr_array(counts / np.maximum(counts.sum(1), 1)[:, None])
    shares.data = np.log2(1 + 1e6 * shares.data)
    return shares


def peer(genes: scipy.sparse.csr_array, antibodies: scipy.sparse.csr_array) -> tuple[float, Array]:
    """The seconds and the communities, from transformed arrays in memory."""
    start = time.perf_counter()
    components = TruncatedSVD(COMPONENTS, random_state=0).fit_transform(genes)
    near = kneighbors_graph(np.hstack([components, antibodies.toarray()]), NEAREST).tocoo()
    graph = igraph.Graph(CELLS, np.column_stack([near.row, near.col])).simplify()
    found = graph.community_leiden("modularity").membership
    return time.perf_counter() - start, np.array(found)


def print_cells(folder: Path) -> None:
    genes, antibodies = invented_counts(GENES, MOLECULES, 0.02), invented_counts(ANTIBODIES, 1000, 0.1)
    write_cells(folder / "cells", genes, antibodies)
    print(f"{CELLS} cells of {GENES} genes, {genes.nnz / CELLS / GENES:.1%} filled\n")
    print_header("run", "seconds", "over the row above", "peak MiB", "AMI")
    before, found = peer(log_cpm(genes), log_cpm(antibodies))
    ami = adjusted_mutual_info_score(np.arange(CELLS) % CELL_TYPES, found)
    print_row("scikit-learn and igraph", f"{before:.1f}", "", "", f"{ami:.3f}")
    seconds, peak = command("aggregate", folder / "cells", "--preset=auto", "--out", folder / "cells-out")
    nodes = pandas.read_csv(folder / "cells-out/nodes.csv")
    ami = adjusted_mutual_info_score(nodes["Id"] % CELL_TYPES, nodes["community"])
    print_row("simavg", f"{seconds:.1f}", f"{seconds / before:.2f}", round(peak), f"{ami:.3f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_header("corpus", "run", "nodes", "seconds", "over the first")
        data = os.environ.get("SIMAVG_DATA")
        if data and not QUICK:
            print_units("wos-large", Path(data, "data/exports/wos-large.bib.gz"), folder, UNITS + OTHER_UNITS)
        write_corpus(folder / "invented.csv", INVENTED_PAPERS)
        print_units("invented", folder / "invented.csv", folder, UNITS)
        print()
        print_cells(folder)


if __name__ == "__main__":
    main()
