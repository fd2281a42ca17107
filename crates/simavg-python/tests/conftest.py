import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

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
