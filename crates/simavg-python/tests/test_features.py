"""Layers of measurements, against NumPy and SciPy."""

import json

import numpy as np
import pandas as pd
import pytest
import recheck
import simavg
from conftest import CASES, command, frobenius
from scipy.spatial.distance import pdist, squareform

NODES = [f"s{at}" for at in range(1, 13)]


def table(seed=0, features=7):
    values = np.random.default_rng(seed).normal(size=(len(NODES), features)) * np.logspace(-2, 3, features)
    return pd.DataFrame(values, NODES, [f"g{at}" for at in range(features)])


def scores(frame):
    return ((frame - frame.mean()) / frame.std(ddof=0)).fillna(0).to_numpy(float)


def gaussian(frame):
    gaps = pd.DataFrame(frame).isna().sum(axis=1).to_numpy()[:, None]
    squared = pdist(scores(pd.DataFrame(frame)), "sqeuclidean") + pdist(gaps, lambda a, b: a[0] + b[0])
    return np.exp(-squareform(squared) / np.median(squared))


def only(layer, *arguments, **keywords):
    return next(iter(simavg.similarities(layer, *arguments, **keywords).matrices.values()))


def test_the_cases_are_features(tmp_path):
    mean = frobenius(tmp_path, CASES / "tables/features.csv")
    assert np.allclose(mean, gaussian(pd.read_csv(CASES / "tables/features.csv", index_col=0)))
    assert mean.loc["ava", "bo"] > 2 * mean.loc["ava", "cy"]
    unlabelled = CASES / "tables/features-unlabelled.txt"
    assert np.allclose(frobenius(tmp_path, unlabelled), gaussian(np.loadtxt(unlabelled)))


WRITERS = {
    "pandas": lambda frame, path: frame.to_csv(path),
    "named corner": lambda frame, path: frame.to_csv(path, index_label="sample"),
    "R": lambda frame, path: frame.to_csv(path, sep=" ", index_label=False, quoting=2, na_rep="NA"),
    "R with tabs": lambda frame, path: frame.to_csv(path, sep="\t", index_label=False, na_rep="NA"),
    "decimal commas": lambda frame, path: frame.to_csv(path, sep=";", decimal=","),
    "no header": lambda frame, path: frame.to_csv(path, header=False),
    "no labels": lambda frame, path: frame.to_csv(path, index=False),
    "neither": lambda frame, path: np.savetxt(path, frame),
    "numbered rows": lambda frame, path: frame.reset_index(drop=True).to_csv(path, index_label="run"),
    "numbered columns": lambda frame, path: frame.set_axis(range(frame.shape[1]), axis=1).to_csv(path),
    "a column of classes": lambda frame, path: frame.assign(kind=list("ab" * 6)).to_csv(path),
    "shuffled": lambda frame, path: frame.sample(frac=1, random_state=1).iloc[:, ::-1].to_csv(path),
    "workbook": lambda frame, path: frame.to_excel(path, engine="openpyxl"),
    "npy": lambda frame, path: np.save(path.open("wb"), frame),
}


@pytest.mark.parametrize("features", [2, 3, 4, 12, 30])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_table_is_recognised_however_it_was_written(writer, features, tmp_path):
    frame, path = table(features=features), tmp_path / "table.xlsx"
    frame.iloc[3, 1] = frame.iloc[5, -1] = np.nan
    WRITERS[writer](frame, path)
    assert np.allclose(only(path), gaussian(frame))


@pytest.mark.parametrize(
    "text",
    [
        "node,item,weight\na,x,0.5\nb,y,0.25\nc,x,1.5\n",
        "a,1,0.5\nb,2,0.25\nc,1,1.5\n",
        "1 2 0.5\n2 3 0.25\n3 1 1.5\n4 1 2.5\n",
        "0704.0001 0704.0002\n0704.0002 0704.0003\n0704.0001 0704.0003\n",
        "book,class\na,510.5\nb,510.5\nc,620.1\nd,620.1\n",
        ",x,y,z\na,2,0,1\nb,0,3,1\nc,1,4,0\nd,0,1,1\n",
        ",x,y,z\na,0.5,0,0\nb,0,0.3,0\nc,0,0.4,0.2\nd,0,0,1\n",
    ],
)
def test_links_stay_links(text, tmp_path):
    (tmp_path / "t.txt").write_text(text)
    assert json.loads(command("inspect", tmp_path / "t.txt", "--json"))["layers"][0]["kind"] == "two-mode"


def test_kept_weights_stay_weights():
    positive = table().abs()
    lengths = np.linalg.norm(positive, axis=1)
    assert np.allclose(only(positive, weighted=True), positive @ positive.T / np.outer(lengths, lengths))


def test_objects_are_read_as_files_are():
    frame = table()
    frame.iloc[0, 0] = np.nan
    for layer in [frame, frame.to_numpy(), frame.reset_index(drop=True), frame.reset_index()]:
        assert np.allclose(only(layer), gaussian(frame))
    assert np.allclose(only(frame.T, swap=True), gaussian(frame))
    assert np.allclose(only(frame, "correlation"), np.corrcoef(scores(frame)))


def test_grades_are_features_beside_features_or_when_asked():
    grades = pd.DataFrame(np.random.default_rng(0).integers(4, size=(12, 9)), NODES).add_prefix("q")
    beside = simavg.similarities({"grades": grades, "genes": table()}).matrices["grades"]
    for found in [beside, only(grades, format="features"), only({"g": grades}, features="g")]:
        assert np.allclose(found, gaussian(grades))
    assert any('features="layer1"' in note for note in simavg.aggregate(grades).notes)


def mixed():
    links = pd.DataFrame([(node, at // 3) for at, node in enumerate(NODES)], columns=["node", "item"])
    return {"clubs": links, "a, b": table().iloc[:-2], "proteins": table(1)}


@pytest.mark.parametrize("keywords", [{}, {"format": "features"}])
def test_each_layer_has_its_own_similarity(keywords):
    found = simavg.similarities(mixed(), {"clubs": "dice", "a, b": "correlation"}, **keywords).matrices
    assert np.allclose(found["clubs"], np.kron(np.eye(4), np.ones((3, 3))))
    assert np.allclose(found["proteins"], gaussian(table(1)))
    assert np.allclose(found["a, b"][:10, :10], np.corrcoef(scores(table().iloc[:-2])))
    assert np.array_equal(found["a, b"][10:], np.eye(12)[10:])


def test_a_run_on_mixed_layers_can_be_repeated(tmp_path):
    first = simavg.aggregate(mixed(), similarity="jaccard,proteins=correlation")
    assert first.summary["similarity"] == "jaccard,gaussian,correlation"
    assert np.array_equal(simavg.aggregate(mixed(), **first.summary["options"]).matrix, first.matrix)
    first.save(tmp_path, export="similarities")
    assert np.allclose(
        pd.read_csv(tmp_path / "similarities/3-proteins.csv", index_col=0), np.corrcoef(scores(table(1)))
    )


@pytest.mark.parametrize(
    ("similarity", "message"),
    [
        ("clubs=gaussian", "holds links"),
        ("proteins=jaccard", "holds features"),
        ("genes=cosine", "names the layer 'genes'"),
        ("cosine,dice", "for the same layers"),
    ],
)
def test_a_similarity_that_does_not_fit_is_refused(similarity, message):
    with pytest.raises(simavg.InputError, match=message):
        simavg.aggregate(mixed(), similarity=similarity)


def test_a_bad_cell_is_named(tmp_path):
    frame = table().astype(object)
    frame.iloc[4, 2] = "<0.01"
    frame.to_csv(tmp_path / "t.csv")
    with pytest.raises(simavg.ReadError, match="t.csv.*6.*'g2'.*'<0.01'"):
        simavg.aggregate(tmp_path / "t.csv")


def test_gaussian_is_certified_and_correlation_refuted(tmp_path):
    report = simavg.verify(mixed(), similarity="proteins=correlation", certificates=tmp_path / "e.json")
    assert [layer["verdict"] for layer in report["layers"]] == ["certified", "certified", "refuted"]
    claims = json.loads((tmp_path / "e.json").read_text())["matrices"]
    assert "gaussian" in json.dumps(claims[1]["certificate"]) and all(map(recheck.holds, claims))
    command("check", tmp_path / "e.json")
