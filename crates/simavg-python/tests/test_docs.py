"""Runs the code blocks of the manual."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

# Lines that start this very test run, build for many minutes or need the network.
SLOW = ("cargo test", "cargo install", "cargo bench", "cargo fuzz", "pip install", ".ci/", "benches/run")


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", ROOT / "crates/simavg-python/README.md", *sorted(ROOT.glob("docs/*.md"))],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_code_blocks_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs").symlink_to(ROOT / "docs")
    text, scope = page.read_text(), {}
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists()
    for language, file, code in re.findall(
        r"^```(\w+)(?: (\S+))?\n(.*?)^```", text, re.MULTILINE | re.DOTALL
    ):
        if file:
            Path(file).write_text(code)
        elif language == "python":
            exec(code, scope)
        for line in code.splitlines() if language == "sh" else []:
            if not line.startswith(SLOW):
                line = line.replace("cargo run", f"cargo run --manifest-path {ROOT / 'Cargo.toml'}")
                subprocess.run(line, shell=True, check=True)


@pytest.mark.parametrize("name", ["race", "scale", "quality"])
def test_benchmarks_run(name, data):
    done = subprocess.run(
        ["python", ROOT / f"benches/{name}.py"],
        env={**os.environ, "SIMAVG_QUICK": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and done.stdout.count("\n|") > 3, done.stderr


def test_the_plugin_is_a_metric_like_any_other(tmp_path):
    def plugin(*arguments):
        return subprocess.run(
            ["cargo", "run", "--quiet", "--example", "plugin", "--", *arguments],
            cwd=ROOT,
            check=True,
            capture_output=True,
            text=True,
        ).stdout

    assert "root-euclidean" in plugin("aggregate", "--help")
    plugin(
        "aggregate",
        "docs/sample/tags.csv",
        "docs/sample/words.csv",
        "--metric",
        "root-euclidean",
        "--out",
        tmp_path,
    )
    assert '"metric": "root-euclidean"' in (tmp_path / "summary.json").read_text()
