"""How well records, references and journals are matched, and how long 100,000 records take to read."""

import csv
import itertools
import os
import re
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from common import QUICK, print_header, print_row, require_data
from false_merges import COMMAND, WOS_REFERENCES, print_cited_journals, print_duplicates

DOI = re.compile(r"10\.\d{4,}/[^\s,;\]}]+(?:;2-\w)?")
SCOPUS_REFERENCES = re.compile(r"^references=\{(.*)\},$", re.MULTILINE)


def linked_papers(files: list[Path], place: Path, *flags: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The papers, and the cosines of those that share a reference."""
    settings = (
        "--unit papers --fields references --metric frobenius --top-k 1000 --communities none --no-matrix"
    )
    subprocess.run(
        [*COMMAND, "aggregate", *files, *settings.split(), *flags, "-qo", place / "out"], check=True
    )
    return pd.read_csv(place / "out/nodes.csv", index_col="Id"), pd.read_csv(place / "out/edges.csv")


def pairs_by_doi(files: list[Path], place: Path) -> tuple[int, set[frozenset[str]]]:
    papers, edges = linked_papers(files, place)
    ends = zip(papers.doi[edges.Source].str.lower(), papers.doi[edges.Target].str.lower(), strict=True)
    return len(edges), {frozenset(pair) for pair in ends if not pd.isna(list(pair)).any()}


def cosine_of_copies(files: list[Path], place: Path) -> tuple[int, float]:
    papers, edges = linked_papers(files, place, "--keep-apart", "records")
    cosines = {frozenset(edge[:2]): edge[2] for edge in edges[["Source", "Target", "Weight"]].to_numpy()}
    copies = [
        group.index for _, group in papers.groupby(papers.doi.str.lower()) if group.database.nunique() == 2
    ]
    return len(copies), float(np.mean([cosines.get(frozenset(both[:2]), 0) for both in copies]))


def hidden(reference: str) -> str:
    return DOI.sub("", reference.split(", DOI ")[0])


def works_with_two_dois(scopus: str, wos: str, place: Path) -> tuple[int, int]:
    """Each reference gets a paper of its own that cites it alone, so linked papers stand for one work."""
    of_wos = {line.strip().rstrip(".") for cell in WOS_REFERENCES.findall(wos) for line in cell.split("\n")}
    of_scopus = {text for cell in SCOPUS_REFERENCES.findall(scopus) for text in cell.split("; ")}
    references = sorted(text.replace("{[}", "[").replace("{*}", "*") for text in of_wos | of_scopus)
    with (place / "probes.csv").open("w", newline="") as out:
        rows = [(f"p{number}", number, "x", "x", hidden(text)) for number, text in enumerate(references)]
        csv.writer(out).writerows([("TI", "UT", "SO", "PT", "CR"), *rows])
    _, edges = linked_papers([place / "probes.csv"], place, "--route", "rows")
    graph = nx.from_pandas_edgelist(edges[edges.Weight > 0.999], "Source", "Target")
    graph.add_nodes_from(f"p{number}" for number in range(len(references)))
    with_doi = with_two = 0
    for work in nx.connected_components(graph):
        dois = [
            {doi.lower().rstrip(".") for doi in DOI.findall(references[int(paper[1:])])} for paper in work
        ]
        with_doi += any(dois)
        with_two += any(a and b and not a & b for a, b in itertools.combinations(dois, 2))
    return with_doi, with_two


def seconds_to_read(wos: str, place: Path, records: int) -> dict[str, float]:
    """Copies of a real export, in each of which all names and ids are new, beside a parser of CSV alone."""
    entries = wos.split("\nER\n")[:-1]
    fields = [dict(re.findall(r"^([A-Z]\w) (.*(?:\n   .*)*)", entry, re.MULTILINE)) for entry in entries]
    tags = ["PT", "AU", "TI", "SO", "DE", "CR", "PY", "UT"]
    with (place / "large.csv").open("w", newline="") as out:
        table = csv.writer(out)
        table.writerow(tags)
        for number in range(records):
            copy, entry = number // len(fields), fields[number % len(fields)]
            mark = "".join(chr(ord("A") + copy // 26**power % 26) for power in range(2))
            cells = {
                tag: entry.get(tag, "").replace("\n   ", "; " if tag in ("AU", "CR") else " ") for tag in tags
            }
            for tag in ("AU", "TI", "CR", "UT"):
                cells[tag] = mark + cells[tag].replace("; ", f"; {mark}").replace(
                    "DOI 10.", f"DOI 10.{copy}."
                )
            table.writerow(cells.values())
    file = place / "large.csv"

    def inspect(unit: str) -> object:
        return subprocess.run([*COMMAND, "inspect", file, "--unit", unit], check=True, capture_output=True)

    return {
        "pandas, into Python's strings": fastest(lambda: pd.read_csv(file, dtype=object)),
        "pandas, into pyarrow's strings": fastest(lambda: pd.read_csv(file)),
        "simavg inspect --unit journals": fastest(lambda: inspect("journals")),
        "simavg inspect --unit papers": fastest(lambda: inspect("papers")),
    }


def fastest(run: Callable[[], object]) -> float:
    return min(timeit.repeat(run, number=1, repeat=1 if QUICK else 3))


def main() -> None:
    require_data()
    exports = Path(os.environ["SIMAVG_DATA"], "data/exports")
    files = [exports / "dropout-scopus.bib", exports / "dropout-wos.bib"]
    with tempfile.TemporaryDirectory() as folder:
        place = Path(folder)
        joined, kept = pairs_by_doi(files, place)
        print_header("what", "figure")
        for file, database in zip(files, ["Scopus", "Web of Science"], strict=True):
            count, pairs = pairs_by_doi([file], place)
            print_row(f"pairs of papers that share a reference in {database} alone", count)
            print_row("of those, lost by joining", len(pairs - kept))
        print_row("such pairs in both together", joined)
        copies, cosine = cosine_of_copies(files, place)
        print_row(
            f"mean cosine of the references of a paper's two copies, over {copies} papers", f"{cosine:.2f}"
        )
        works, mixed = works_with_two_dois(files[0].read_text(), files[1].read_text(), place)
        print_row("works that join two DOIs", f"{mixed} of {works}, {mixed / works:.2%}")
        records = 1000 if QUICK else 100_000
        print()
        print_duplicates(exports.with_name("duplicates"), place)
        print()
        print_cited_journals(exports, place)
        print()
        print_header(f"{records} records", "seconds", "over the first row")
        times = seconds_to_read((exports / "wos.txt").read_text(), place, records)
        for name, seconds in times.items():
            print_row(name, f"{seconds:.1f}", f"{seconds / next(iter(times.values())):.1f}")


if __name__ == "__main__":
    main()
