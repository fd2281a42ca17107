"""Part of the corpus benchmark: copies of records against labels, and cited journals against DOIs."""

import csv
import gzip
import itertools
import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pandas as pd
from common import QUICK, print_header, print_row

COMMAND = [sys.executable, "-m", "simavg"]
# bib-dedupe's precision and recall on the same fields, as the notes of the data give them.
PEER = {"haematology": (0.985, 0.828), "digital_work": (1.000, 0.939)}
WOS_REFERENCES = re.compile(r"Cited-References = \{+(.*?)\}+,\n", re.DOTALL)
CITED_JOURNAL = re.compile(r", \d{4}, ([^,]+),.* DOI \W?(10\.\d+)")
REFERENCES_OF_A_PAPER = 50

Pairs = set[frozenset[str]]


def f1(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall)


def united_pairs(records: Path, place: Path) -> Pairs:
    """Each record has a keyword of its own, so two keywords are linked if their records became one paper."""
    settings = "--unit keywords --fields papers --metric frobenius --top-k 50 --communities none --no-matrix"
    subprocess.run([*COMMAND, "aggregate", records, *settings.split(), "-qo", place / "out"], check=True)
    edges = pd.read_csv(place / "out/edges.csv")
    return {frozenset(pair) for pair in zip(edges.Source, edges.Target, strict=True)}


def print_duplicates(folder: Path, place: Path) -> None:
    print_header("set", "pairs of copies", "precision", "recall", "F1", "bib-dedupe's F1")
    for name in list(PEER)[: 1 if QUICK else None]:
        groups = (folder / f"{name}.copies.txt").read_text().splitlines()
        true = {frozenset(pair) for group in groups for pair in itertools.combinations(group.split(), 2)}
        found = united_pairs(folder / f"{name}.ris", place)
        precision, recall = len(found & true) / len(found), len(found & true) / len(true)
        scores = [precision, recall, f1(precision, recall), f1(*PEER[name])]
        print_row(name, len(true), *(f"{score:.3f}" for score in scores))


def references_of(export: Path) -> list[str]:
    """Those of Web of Science, in its plain text, its BibTeX or bibliometrix's table."""
    if ".csv" in export.suffixes:
        return [text for cell in pd.read_csv(export).CR.dropna() for text in re.split(r";(?!2-|2;|2$)", cell)]
    text = gzip.decompress(export.read_bytes()).decode() if export.suffix == ".gz" else export.read_text()
    cells = WOS_REFERENCES.findall(text) or re.findall(r"^CR (.*(?:\n   .*)*)", text, re.MULTILINE)
    return [line.strip().rstrip(".").replace("{[}", "[") for cell in cells for line in cell.split("\n")]


def merged_journals(references: list[str], place: Path) -> list[tuple[str, str]]:
    with (place / "cited.csv").open("w", newline="") as out:
        table = csv.writer(out)
        table.writerow(["PT", "UT", "TI", "SO", "CR"])
        for start in range(0, len(references), REFERENCES_OF_A_PAPER):
            table.writerow(
                ["J", start, start, "x", "; ".join(references[start : start + REFERENCES_OF_A_PAPER])]
            )
    printed = subprocess.run(
        [*COMMAND, "inspect", place / "cited.csv", "--json"], check=True, capture_output=True
    )
    found = json.loads(printed.stdout)
    merges = zip(found["merges"], found["merge_kinds"], strict=True)
    return [(name, label) for (name, label), kind in merges if kind == "cited-journals"]


def contradicted(merges: list[tuple[str, str]], prefixes: dict[str, set[str]]) -> str:
    witnessed = [
        (prefixes[name], prefixes[label]) for name, label in merges if prefixes[name] and prefixes[label]
    ]
    return f"{sum(own.isdisjoint(other) for own, other in witnessed)} of {len(witnessed)}"


def print_cited_journals(folder: Path, place: Path) -> None:
    """A merge counts as false if both names have DOIs, and no prefix in common. The matching uses those
    prefixes too, so it is run again without any DOI."""
    print_header("export", "merges", "false, of those with DOIs", "the same, with the DOIs hidden")
    for name in ["dropout-wos.bib", "wos.txt", "management.csv.gz", "wos-large.bib.gz"][
        : 1 if QUICK else None
    ]:
        references = references_of(folder / name)
        prefixes: dict[str, set[str]] = defaultdict(set)
        for found in filter(None, map(CITED_JOURNAL.search, references)):
            prefixes[" ".join(re.findall(r"[^\W_]+", found[1].lower()))].add(found[2])
        merges = merged_journals(references, place)
        blind = merged_journals([text.split(", DOI ")[0] for text in references], place)
        print_row(name, len(merges), contradicted(merges, prefixes), contradicted(blind, prefixes))
