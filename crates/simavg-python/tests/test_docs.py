"""Runs the code blocks of the manual."""

import os
import re
import subprocess
import urllib.request
from pathlib import Path

import pytest
from conftest import ROOT, SAMPLE

PAGES = [ROOT / "README.md", ROOT / "crates/simavg-python/README.md", *sorted(ROOT.glob("docs/*.md"))]
# These start the tests, so every run of .ci/run or .ci/release runs them.
TESTS = ("cargo test", ".ci/")
# These build for minutes, so only .ci/release runs them. Each is shortened, or installs aside.
SLOW = {
    "cargo install": " --root $PLACE",
    "pip install": " --target $PLACE",
    "benches/run": "",
    "cargo bench": " -- --test",
    "cargo fuzz": " -runs=2000",
}
# This builds for minutes too. .ci/release runs it as it is written, and other runs without --release.
OPTIMISED = "cargo run --release"


def blocks(page):
    return re.findall(r"^```(\w+)(?: (\S+))?\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def assert_serves_the_page(line, **place):
    line = f"exec {line}" + ("" if "--no-open" in line else " --no-open")
    with subprocess.Popen(line, shell=True, stdout=subprocess.PIPE, text=True, **place) as server:
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"Drop files" in direct.open(server.stdout.readline().strip()).read()
        finally:
            server.terminate()


def slow_lines():
    lines = (
        line for page in PAGES for block in blocks(page) if block[0] == "sh" for line in block[2].splitlines()
    )
    endings = {**SLOW, OPTIMISED: ""}
    return sorted({line + endings[start] for line in lines for start in endings if line.startswith(start)})


@pytest.mark.skipif("SIMAVG_SLOW" not in os.environ, reason="SIMAVG_SLOW is not set")
@pytest.mark.parametrize("line", slow_lines())
def test_slow_commands_run(line, tmp_path):
    environment = {**os.environ, "SIMAVG_QUICK": "1", "PLACE": str(tmp_path)}
    if "-- app" in line:
        assert_serves_the_page(line, cwd=ROOT)
        return
    subprocess.run(line, shell=True, check=True, cwd=ROOT, env=environment)
    if "install" in line:
        sample = [tmp_path / "bin/simavg", "aggregate", *SAMPLE, "--out", tmp_path / "out"]
        subprocess.run(sample, check=True, env={**os.environ, "PYTHONPATH": str(tmp_path)})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_code_blocks_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("docs").symlink_to(ROOT / "docs")
    text, scope = page.read_text(), {}
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists()
    for language, file, code in blocks(page):
        if file:
            Path(file).write_text(code)
        elif language == "python":
            exec(code, scope)
        for line in code.splitlines() if language == "sh" else []:
            if not line.startswith((*TESTS, *SLOW)):
                line = line.replace(OPTIMISED, "cargo run")
                line = line.replace("cargo run", f"cargo run --manifest-path {ROOT / 'Cargo.toml'}")
                if re.search(r"(simavg|--) app\b", line):
                    assert_serves_the_page(line)
                else:
                    subprocess.run(line, shell=True, check=True)


@pytest.mark.parametrize(
    "name", ["race", "scale", "memory", "quality", "subspace", "corpus", "chance", "features", "auto", "page"]
)
def test_benchmarks_run(name, data):
    done = subprocess.run(
        ["python", ROOT / f"benches/{name}.py"],
        env={**os.environ, "SIMAVG_QUICK": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and done.stdout.count("\n|") > 3, done.stderr


def test_the_manual_lists_every_code_with_its_level():
    declared = r'^ +(Note|Guess|Warning) "([a-z-]+)"'
    found = [
        re.findall(declared, path.read_text(), re.MULTILINE) for path in ROOT.glob("crates/*/src/notes.rs")
    ]
    rows = re.findall(
        r"^\| (`.*`) \| (note|guess|warning) \|", (ROOT / "docs/messages.md").read_text(), re.MULTILINE
    )
    listed = [(level.title(), code.strip("`")) for codes, level in rows for code in codes.split(", ")]
    assert sorted(listed) == sorted({entry for entries in found for entry in entries})


def test_the_manual_has_the_rules_for_tables_in_their_order():
    source = (ROOT / "crates/simavg-io/src/tables/rules.rs").read_text()
    rules = re.findall(r'rule\(\s*Kind::(\w+),\s*"(.*?)"', source)
    rows = re.findall(r"^\| (.*\.) \| (.*) \|$", (ROOT / "docs/tables.md").read_text(), re.MULTILINE)
    assert rules and [reason for _, reason in rules] == [reason for reason, _ in rows]
    pairs = {(kind, name) for (kind, _), (_, name) in zip(rules, rows, strict=True)}
    assert len(pairs) == len(dict(pairs)) == len({name for _, name in pairs})


def test_the_manual_has_every_threshold_with_its_value():
    files = ["simavg/src/planning/thresholds.rs", "simavg-network/src/thresholds.rs"]
    source = "".join((ROOT / "crates" / file).read_text() for file in files)
    defaults = {name: int(value) for name, value in re.findall(r"(\w+): ([\d_]+)\b", source)}
    rows = re.findall(r"\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs/plan.md").read_text())
    assert defaults and defaults == {name: int(value.replace(",", "")) for name, value in rows}


@pytest.mark.parametrize("name", ["LICENSE-APACHE", "LICENSE-MIT", "THIRD-PARTY-NOTICES.txt"])
def test_the_crates_have_true_copies_of_the_licences(name):
    crates = ROOT.glob("crates/*" if name.startswith("LICENSE") else "crates/simavg-python")
    for copy in (crate / name for crate in crates):
        assert not copy.is_symlink() and copy.read_bytes() == (ROOT / name).read_bytes()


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
