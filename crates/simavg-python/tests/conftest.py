import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[3]
SAMPLE = sorted((ROOT / "docs/sample").glob("*.csv"))
CASES = ROOT / "crates/simavg-io/tests/cases"
QUALITY_SETS = ["aucs", "cornell", "football", "3sources", "politicsuk", "bbcsport"]
HOSTILE = ["=1+1", "@me", "</script><img src=x onerror=alert(1)>", 'a "b", c', "x\x01y", "007", "Zoë & 钡"]


@pytest.fixture
def data():
    if "SIMAVG_DATA" not in os.environ:
        pytest.skip("SIMAVG_DATA is not set")
    return Path(os.environ["SIMAVG_DATA"])


@pytest.fixture
def ctrl_c():
    """Python ignores Ctrl-C if it was started in the background of a script."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def show(tmp_path):
    """Opens a result's report, which must raise no error and hold none of the user's markup."""
    with sync_playwright() as playwright:
        page, faults = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(), []
        for event in ["console", "pageerror", "dialog"]:
            page.on(event, lambda fault: faults.append(fault))

        def opened(result):
            result.save(tmp_path)
            page.goto((tmp_path / "report.html").as_uri())
            return page

        yield opened
        assert not faults and page.locator("img, i").count() == 0


def boxes(page, selector):
    script = "texts => texts.map(text => [text.textContent, text.getBoundingClientRect().toJSON()])"
    return [(text, box) for text, box in page.eval_on_selector_all(selector, script) if box["width"]]


def meet(a, b):
    return (
        a["left"] < b["right"]
        and b["left"] < a["right"]
        and a["top"] < b["bottom"]
        and b["top"] < a["bottom"]
    )


def layer_files(data, name):
    return sorted((data / "data/labelled" / name).glob("*.csv"))


def command(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "simavg", *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def frobenius(place, *arguments):
    """The Frobenius mean that the command writes, by labels."""
    command("aggregate", *arguments, "--metric", "frobenius", "--out", place / "out")
    return pd.read_csv(place / "out/matrix.csv", index_col=0, dtype=str, keep_default_na=False).astype(float)
