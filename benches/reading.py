"""The time to read tables of a million nodes, beside a list whose header alone shows what it is."""

import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars
import simavg
from common import QUICK, print_header, print_row

NODES = 2000 if QUICK else 1_000_000
LINKS_OF_NODE = 8


def tables() -> Iterator[tuple[str, str, polars.DataFrame]]:
    """Each after what it is, and its file's name."""
    random = np.random.default_rng(0)
    count = LINKS_OF_NODE * NODES
    links = polars.DataFrame(
        {"node": np.arange(count) // LINKS_OF_NODE, "item": random.integers(NODES, size=count)}
    )
    yield "links under `node,item`", "named.csv", links
    yield "the same from Parquet", "named.parquet", links
    unknown = links.rename({"node": "u", "item": "v"}).with_columns(w=random.random(count).round(3))
    yield "links under unknown names, with a column of fractions", "unknown.csv", unknown
    words = links.select(firm=polars.format("f{}", "node"), board=polars.format("b{}", "item"))
    more = {f"x{number}": random.integers(50, size=count) for number in range(5)}
    yield "links between words, with five more columns", "wide.csv", words.with_columns(**more)
    values = polars.DataFrame(random.normal(size=(NODES, LINKS_OF_NODE)).round(4)).with_row_index("sample")
    yield "eight measurements", "measured.csv", values


def main() -> None:
    warnings.simplefilter("ignore", simavg.LayerWarning)
    print_header("table", "seconds", "over the first row")
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for about, name, table in tables():
            path = Path(folder, name)
            if path.suffix == ".csv":
                table.write_csv(path)
            else:
                table.write_parquet(path)
            start = time.perf_counter()
            simavg.inspect(path, route="subspace")
            times.append(time.perf_counter() - start)
            print_row(about, f"{times[-1]:.1f}", f"{times[-1] / times[0]:.2f}")


if __name__ == "__main__":
    main()
