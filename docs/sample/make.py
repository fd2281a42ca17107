"""Writes the sample layers from Debian's package index: `apt-cache dumpavail | python3 make.py`.

The nodes are the archive's sections. Only names of sections, packages and tags, and single words of
descriptions, are kept.
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

ITEMS_PER_SECTION = 40
FEWEST_PACKAGES = 30

LAYERS: dict[str, tuple[str, Callable[[dict[str, str]], list[str]]]] = {
    "dependencies": (
        "dependency",
        lambda package: re.findall(r"(?:^|[,|] )([a-z0-9][\w.+-]+)", package.get("Depends", "")),
    ),
    "tags": ("tag", lambda package: re.findall(r"[\w-]+::[\w:+-]+", package.get("Tag", ""))),
    "words": ("word", lambda package: re.findall(r"\b[a-z]{4,}\b", package.get("Description", ""))),
}


def main() -> None:
    sections: dict[str, list[dict[str, str]]] = defaultdict(list)
    for stanza in sys.stdin.read().split("\n\n"):
        package = dict(re.findall(r"^([\w-]+): (.*)$", stanza.replace("\n ", " "), re.MULTILINE))
        if "Section" in package and "/" not in package["Section"]:
            sections[package["Section"]].append(package)
    large = {
        name: packages for name, packages in sorted(sections.items()) if len(packages) >= FEWEST_PACKAGES
    }
    for layer, (column, items_of) in LAYERS.items():
        counts = {
            name: Counter(item for package in packages for item in set(items_of(package)))
            for name, packages in large.items()
        }
        shares: dict[str, float] = defaultdict(float)
        for name, own in counts.items():
            for item, count in own.items():
                shares[item] += count / len(large[name]) / len(large)
        rows = [f"section,{column}"]
        for name, own in counts.items():
            # The items that are most common in this section beyond their average share.
            typical = sorted(
                (shares[item] - count / len(large[name]), item) for item, count in own.items() if count > 1
            )
            rows += sorted(f"{name},{item}" for _, item in typical[:ITEMS_PER_SECTION])
        Path(__file__).with_name(f"{layer}.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
