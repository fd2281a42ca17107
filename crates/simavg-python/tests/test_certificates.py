"""Files of certificates, checked by a program that shares no code with simavg."""

import json

import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import ROOT, SAMPLE, command
from recheck import holds


def claims(tmp_path, layers, **keywords):
    simavg.verify(layers, certificates=tmp_path / "evidence.json", **keywords)
    command("check", tmp_path / "evidence.json")
    return json.loads((tmp_path / "evidence.json").read_text())["matrices"]


@pytest.mark.parametrize("similarity", ["cosine", "jaccard", "dice", "simrank"])
@pytest.mark.parametrize("metric", ["frobenius", "wasserstein"])
def test_numpy_confirms_the_evidence_on_the_sample(tmp_path, similarity, metric):
    found = claims(tmp_path, SAMPLE, similarity=similarity, metric=metric)
    assert [claim["verdict"] for claim in found[:4]] == ["certified"] * 4
    assert all(map(holds, found))
    found[0]["matrix"][0][0] *= 1.001
    assert not holds(found[0])


def test_numpy_confirms_each_kind_of_evidence_on_ready_matrices(tmp_path):
    ring, factor = (
        np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), -1, 0),
        np.random.default_rng(0).random((5, 10)),
    )
    matrices = [factor @ factor.T, *(np.eye(5) + weight * ring for weight in (0.3, 0.6, 0.9, -0.1))]
    layers = [pd.DataFrame(matrix, list("abcde"), list("abcde")) for matrix in matrices]
    found = claims(tmp_path, layers, metric="frobenius", weights="uniform")
    kinds = [json.dumps(claim.get("certificate") or claim["witness"]) for claim in found[:5]]
    expected = ["dense-gram", "diagonally-dominant", "horn", "negative-direction", "negative-entry"]
    assert all(name in kind for name, kind in zip(expected, kinds, strict=True)) and all(map(holds, found))


def test_numpy_rejects_forged_evidence():
    files = list((ROOT / "crates/simavg-cli/tests/evidence").glob("*.json"))
    assert files and not any(holds(json.loads(file.read_text())["matrices"][0]) for file in files)
