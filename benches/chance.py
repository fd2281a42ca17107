"""How often random corpora pass the test against chance, and how a real corpus does."""

import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import simavg
from common import QUICK, print_header, print_row, require_data

ROUNDS = 3 if QUICK else 20
CORPORA = 1 if QUICK else 100
PAPERS = 200
# Each unit, with the fewest papers that a node of the real corpus needs.
UNITS = {"journals": None, "papers": None, "authors": 2, "keywords": 5, "references": 10}
SYLLABLES = ["ba", "ko", "mi", "te", "lo", "vi", "zu", "ru", "pe", "na"]


def word(number: int) -> str:
    return "".join(SYLLABLES[int(digit)] for digit in f"{number:03}")


def write_random_corpus(file: Path, seed: int) -> None:
    """A Scopus export with random fields. Under an odd seed, some things are far commoner than others."""
    random = np.random.default_rng(seed)

    def draw(things: int, fewest: int, most: int) -> list[int]:
        chances = np.arange(1.0, things + 1) ** (-0.8 * (seed % 2))
        count = random.integers(fewest, most + 1)
        return [int(thing) for thing in random.choice(things, count, False, chances / chances.sum())]

    rows = []
    for paper in range(PAPERS):
        authors = draw(PAPERS, 1, 4)
        references = [
            f"R{word(work)} B., On {word(work)}, Bulletin {word(work % 40)}, {work + 1}, pp. 1-9, (2001)"
            for work in draw(3 * PAPERS // 2, 0, 14)
        ]
        rows.append(
            {
                "Authors": "; ".join(f"Q{word(author)} A." for author in authors),
                "Author(s) ID": "; ".join(str(1000 + author) for author in authors),
                "Title": f"Note {word(paper)}",
                "Year": 2020,
                "Source title": f"Annals of {word(draw(PAPERS // 4, 1, 1)[0])}",
                "Author Keywords": "; ".join(map(word, draw(2 * PAPERS // 3, 0, 6))),
                "References": "; ".join(references),
                "EID": f"2-s2.0-{paper + 1}",
            }
        )
    pd.DataFrame(rows).to_csv(file, index=False)


def tested(file: Path, unit: Any, least: int | None = None) -> dict[str, Any]:
    return simavg.aggregate(file, unit=unit, min_papers=least, null=ROUNDS).summary


def main() -> None:
    require_data()
    warnings.simplefilter("ignore")
    real = Path(os.environ["SIMAVG_DATA"], "data/exports/management.csv.gz")
    print_header("unit", "random corpora that pass", "--min-papers", "modularity", "rewired", "z")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{seed}.csv") for seed in range(CORPORA)]
        for seed, file in enumerate(files):
            write_random_corpus(file, seed)
        for unit, least in UNITS.items():
            passed = sum(tested(file, unit)["null"]["is_exceeded"] for file in files)
            summary = tested(real, unit, least)
            figures = [f"{summary['modularity']:.2f}", f"{summary['null']['mean']:.2f}"]
            print_row(unit, f"{passed} of {CORPORA}", least or "", *figures, f"{summary['null']['z']:.0f}")


if __name__ == "__main__":
    main()
