"""The R package beside Python and the command, and the R code of the manual. It must be installed."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import ROOT, SAMPLE, command


def run_r(code, place):
    (place / "script.R").write_text(f"options(warn = 2)\n{code}")
    done = subprocess.run(["Rscript", "script.R"], cwd=place, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture(autouse=True)
def package():
    probe = ["Rscript", "-e", "library(simavg)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode != 0:
        pytest.skip("the R package is not installed")


# The measurements are noise, of which all three warn.
@pytest.mark.filterwarnings("ignore::simavg.LayerWarning")
@pytest.mark.parametrize("metric", ["frobenius", "riemannian", "wasserstein"])
def test_r_python_and_the_command_give_the_same_mean(metric, tmp_path):
    frames = {path.stem: pd.read_csv(path) for path in SAMPLE}
    nodes = sorted(frames["tags"].iloc[:, 0].unique())
    values = np.random.default_rng(0).normal(size=(len(nodes), 70))
    measured = pd.DataFrame(values, index=pd.Index(nodes, name="node")).add_prefix("f")
    measured.to_csv(tmp_path / "measured.csv")
    values.tofile(tmp_path / "measured.bin")
    for path in SAMPLE:
        shutil.copy(path, tmp_path)
    settings = {"metric": metric, "weights": "uniform", "seed": 3}

    in_python = simavg.aggregate({**frames, "measured": measured}, **settings)
    flags = [f"--{name}={value}" for name, value in settings.items()]
    command(
        "aggregate", *SAMPLE, tmp_path / "measured.csv", *flags, "--export=npy", "--out", tmp_path / "out"
    )
    run_r(
        f"""
        layers <- sapply(c{tuple(frames)}, function(name) read.csv(paste0(name, ".csv")), simplify = FALSE)
        layers$measured <- matrix(readBin("measured.bin", "double", {values.size}), ncol = 70, byrow = TRUE,
          dimnames = list(c{tuple(nodes)}, paste0("f", 0:69)))
        fit <- suppressWarnings(simavg::simavg(layers, metric = "{metric}", weights = "uniform", seed = 3))
        order <- c{tuple(in_python.nodes)}
        writeBin(c(as.matrix(fit)[order, order], fit$membership[order]), "fit.bin")
        """,
        tmp_path,
    )
    in_r = np.fromfile(tmp_path / "fit.bin").reshape(-1, len(in_python.nodes))
    assert np.abs(in_r[:-1] - in_python.matrix).max() < 1e-12
    assert np.abs(in_r[:-1] - np.load(tmp_path / "out/matrix.npy")).max() < 1e-12
    assert list(in_r[-1]) == list(pd.read_csv(tmp_path / "out/nodes.csv")["community"])


def test_the_manuals_code_runs_without_a_warning(tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    blocks = re.findall(r"^```r\n(.*?)^```", (ROOT / "docs/r.md").read_text(), re.MULTILINE | re.DOTALL)
    assert blocks
    run_r("".join(blocks) + "stopifnot(nrow(with_strength) == nrow(M), !anyNA(M$community))", tmp_path)


def test_the_package_has_the_commands_version():
    assert f"Version: {simavg.__version__}\n" in (ROOT / "r/DESCRIPTION").read_text()
