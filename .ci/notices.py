"""Prints THIRD-PARTY-NOTICES.txt: the licences of every crate in the command and the Python package."""

import json
import subprocess
from collections import defaultdict
from pathlib import Path


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], check=True, capture_output=True, text=True
    ).stdout


def main() -> None:
    tree = cargo(
        "tree", "--package=simavg-python", "--edges=normal,no-proc-macro", "--prefix=none", "--target=all"
    )
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    users: dict[str, list[str]] = defaultdict(list)
    for package in sorted(packages, key=lambda package: (package["name"], package["version"])):
        if package["source"] and (package["name"], "v" + package["version"]) in linked:
            terms = package["license"] or "as below"
            if "GPL" in terms and " OR " not in terms:
                raise SystemExit(f"{package['name']} is under {terms}")
            folder = Path(package["manifest_path"]).parent
            files = [
                path
                for path in sorted(folder.iterdir())
                if path.is_file() and path.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))
            ]
            # Where MIT is on offer, it is the licence taken.
            mit = [path for path in files if "MIT" in path.name.upper() and " AND " not in terms]
            text = "\n\n".join(path.read_text(errors="replace").strip() for path in mit or files)
            users[text or "These crates state their licence by name alone."].append(
                f"{package['name']} {package['version']} ({terms})"
            )
    print("simavg's binaries contain the crates below. .ci/notices.py writes this file.")
    for text, names in users.items():
        print("", "=" * 80, *names, "-" * 80, text, sep="\n")


if __name__ == "__main__":
    main()
