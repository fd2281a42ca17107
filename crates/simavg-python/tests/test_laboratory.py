"""Measurements as laboratories have them: their faults, their files and their sizes."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import recheck
import simavg
from conftest import SAMPLE, command, frobenius
from scipy import io, sparse
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import adjusted_rand_score
from test_features import gaussian, only

pytestmark = pytest.mark.filterwarnings("ignore::simavg.LayerWarning")


def labelled(values):
    rows, columns = values.shape
    return pd.DataFrame(values, [f"s{at + 1}" for at in range(rows)], [f"g{at + 1}" for at in range(columns)])


def groups(nodes=60, features=40, seed=0, count=3):
    random = np.random.default_rng(seed)
    centres = random.normal(size=(count, features))
    return labelled(centres[np.arange(nodes) % count] + random.normal(size=(nodes, features)))


def counts(nodes=24, features=60, mean=40.0, depths=1.0):
    means = mean * np.exp(0.3 * groups(nodes, features).to_numpy()) * np.reshape(depths, (-1, 1))
    return labelled(np.random.default_rng(1).poisson(means))


def agreement(result, count=3):
    return adjusted_rand_score([(int(node[1:]) - 1) % count for node in result.nodes], result.communities)


def warned(result):
    return {it["code"]: it["text"] for it in result.messages if it["level"] == "warning"}


def certified(layer, place, **keywords):
    report = simavg.verify({"x": layer}, metric="frobenius", certificates=place / "e.json", **keywords)
    claims = json.loads((place / "e.json").read_text())["matrices"]
    return report["layers"][0]["verdict"] == "certified" and all(map(recheck.holds, claims))


def test_samples_with_many_gaps_are_no_hubs(tmp_path):
    layers = [groups(seed=seed) for seed in (0, 1)]
    for seed, layer in enumerate(layers):
        layer.iloc[:8] = layer.iloc[:8].mask(np.random.default_rng(seed).random((8, 40)) < 0.85)
    # The eight have too few values to be placed surely, but must not blur the groups of the others.
    found = simavg.aggregate(layers).communities
    assert found.max() == 3 and adjusted_rand_score(np.arange(8, 60) % 3, found[8:]) == 1
    assert certified(layers[0], tmp_path)


def test_a_huge_row_leaves_the_others_their_distances():
    table = groups(10, 6)
    table.iloc[0] = 1e9
    squared = pdist(table / table.std(ddof=0), "sqeuclidean")
    assert np.allclose(only(table), np.exp(-squareform(squared) / np.median(squared)), atol=1e-5)


def test_a_sample_in_another_unit_is_named_and_ranks_cure_it():
    table = groups()
    assert not warned(simavg.aggregate(table))
    table.loc["s5"] *= 1000
    assert "'s5'" in warned(simavg.aggregate(table))["outliers"]
    cured = simavg.aggregate({"rna": table}, transform={"rna": "rank"})
    assert agreement(cured) == 1 and not warned(cured)


def test_uneven_totals_are_named_and_shares_cure_them():
    assert not warned(simavg.aggregate(counts()))
    table = counts(depths=np.geomspace(1, 30, 24))
    assert "log-cpm" in warned(simavg.aggregate(table))["uneven-totals"]
    assert agreement(simavg.aggregate(table, transform="log-cpm")) == 1


def test_communities_that_follow_a_missing_layer_are_named():
    noise = np.random.default_rng(2).normal(scale=2, size=(2, 120, 10))
    layers = {"rna": groups(120, 10) + noise[0], "prot": (groups(120, 10, 1) + noise[1]).iloc[:60]}
    assert "'prot'" in warned(simavg.aggregate(layers, metric="frobenius"))["follows-presence"]
    cured = simavg.aggregate(layers, metric="frobenius", nodes="intersection")
    assert len(cured.nodes) == 60 and "follows-presence" not in warned(cured)
    assert not warned(simavg.aggregate([groups(120), groups(120, seed=1).iloc[:60]], metric="frobenius"))


TRANSFORMS = {
    None: lambda table: table,
    "log": np.log1p,
    "log-cpm": lambda table: np.log1p(1e6 * table.div(table.sum(axis=1), axis=0).fillna(0)),
    "rank": lambda table: table.rank(),
}


@pytest.mark.parametrize("name", TRANSFORMS)
def test_transforms_follow_their_formulas_on_dense_and_sparse_counts(name):
    table = counts(mean=0.6)
    table.iloc[2] = 0
    for layer in (table, sparse.csr_array(table.to_numpy())):
        assert np.allclose(only(layer, transform=name, features=True), gaussian(TRANSFORMS[name](table)))


def test_logarithms_ignore_the_unit_and_refuse_negative_values():
    assert np.allclose(only(np.exp(groups()) * 1e-9, transform="log"), gaussian(groups()))
    with pytest.raises(simavg.ReadError, match="'s1'.*no logarithm"):
        simavg.aggregate(groups(), transform="log")
    with pytest.raises(simavg.ReadError, match="log, log-cpm or rank"):
        simavg.aggregate(groups(), transform="sqrt")


@pytest.mark.parametrize("metric", ["euclidean", "braycurtis"])
def test_distances_become_coordinates(metric, tmp_path):
    table = counts(mean=3, features=8)
    distances = pd.DataFrame(squareform(pdist(table, metric)), table.index, table.index)
    centring = np.eye(24) - 1 / 24
    values, vectors = np.linalg.eigh(-centring @ distances.to_numpy() ** 2 @ centring / 2)
    squared = pdist(vectors * np.sqrt(values.clip(0)), "sqeuclidean")
    expected = np.exp(-squareform(squared) / np.median(squared))
    distances.iloc[::-1].to_csv(tmp_path / "whole.csv")
    distances.where(np.tri(24, dtype=bool)).to_csv(tmp_path / "triangle.csv")
    for layer in (distances, distances.to_numpy() * 1e-6, tmp_path / "whole.csv", tmp_path / "triangle.csv"):
        assert np.allclose(only(layer, distances=True), expected)
    assert "distances=" in warned(simavg.aggregate(tmp_path / "whole.csv"))["zero-diagonal"]
    beside = simavg.aggregate({"d": distances, "x": groups(24)}, distances=True)
    assert [layer["measure"] for layer in beside.summary["layers"]] == ["coordinates", "numbers"]
    with pytest.raises(simavg.ReadError, match="similarities"):
        simavg.aggregate(1 / (1 + distances), distances=True)


def clinical():
    random = np.random.default_rng(0)
    columns = {"SEX": ["Female", "Male"], "STAGE": ["I", "II", "III"], "AGE": range(30, 80)}
    table = pd.DataFrame({name: random.choice(values, 30) for name, values in columns.items()})
    return table.set_axis(groups(30).index.rename("PATIENT_ID"))


def test_a_clinical_table_is_one_layer_under_gower(tmp_path):
    table = clinical()
    same = sum(np.equal.outer(*[table[name].to_numpy(str)] * 2).astype(float) for name in ("SEX", "STAGE"))
    expected = (same + 1 - squareform(pdist(table[["AGE"]])) / np.ptp(table.AGE)) / 3
    preamble = "#Patient\tSex\tStage\tAge\n" * 2 + "#STRING\tSTRING\tSTRING\tNUMBER\n#1\t1\t1\t1\n"
    (tmp_path / "clinical.txt").write_text(preamble + table.to_csv(sep="\t"))
    table.to_csv(tmp_path / "plain.csv")
    (tmp_path / "resaved.csv").write_text("Cohort\n" + (preamble + table.to_csv(sep="\t")).replace("\t", ";"))
    for layer in (table, *tmp_path.iterdir()):
        assert np.allclose(only(layer), expected)
    assert np.allclose(only(table[["SEX", "STAGE"]], "gower"), same / 2)
    table.loc["s1", "STAGE"], table.loc["s2", "AGE"] = "[Not Available]", np.nan
    assert (
        certified(table, tmp_path) and simavg.aggregate(table, bootstrap=2).summary["similarity"] == "gower"
    )


def annotated(table, **columns):
    return pd.concat([pd.DataFrame(columns, table.columns), table.T], axis=1).rename_axis("Name")


def tabs(table):
    return table.to_csv(sep="\t", na_rep="NA")


FILES = {
    "descriptions": lambda it: tabs(annotated(it, Description="protein " + it.columns)),
    "Entrez ids": lambda it: tabs(annotated(it, Entrez_Gene_Id=range(7000, 7060))),
    "featureCounts": lambda it: (
        "# Program:featureCounts\n"
        + tabs(annotated(it, Chr="1", Start=range(60), End="9;12", Strand="+", Length=range(900, 960)))
    ),
    "OTUs": lambda it: (
        "# Constructed from biom file\n"
        + tabs(it.T.assign(taxonomy="k__Bacteria; p__Firmicutes").rename_axis("#OTU ID"))
    ),
    "GCT 1.2": lambda it: "#1.2\n60\t24\n" + tabs(annotated(it, Description="na")),
    "GCT 1.3": lambda it: (
        "#1.3\n60\t24\t2\t1\n"
        + tabs(annotated(it, a=1, b="x")).replace("\n", "\ndose" + "\t5" * 26 + "\n", 1)
    ),
    "GEO": lambda it: (
        '!Series_title\t"A"\n\n!series_matrix_table_begin\n'
        + it.T.rename_axis("ID_REF").to_csv(sep="\t", quoting=2)
        + "!series_matrix_table_end\n"
    ),
}


@pytest.mark.parametrize("mean", [0.4, 40])
@pytest.mark.parametrize("name", FILES)
def test_annotations_are_no_samples(name, mean, tmp_path):
    table = counts(mean=mean)
    (tmp_path / "table.txt").write_text(FILES[name](table))
    found = frobenius(tmp_path, tmp_path / "table.txt", "--swap")
    assert list(found.index) == list(table.index) and np.allclose(found, gaussian(table))


@pytest.mark.parametrize("name", ["GCT 1.2", "GEO"])
def test_a_file_that_is_cut_short_is_refused(name, tmp_path):
    (tmp_path / "table.txt").write_text("".join(FILES[name](counts()).splitlines(True)[:-3]))
    with pytest.raises(simavg.ReadError, match="cut short"):
        simavg.aggregate(tmp_path / "table.txt")


def test_signed_calls_and_gaps_among_zeros_are_features(tmp_path):
    signed, unknown = np.trunc(groups(24) / 1.5), (groups(24) > 1).astype(float)
    unknown.iloc[3, 4] = np.nan
    for table in (signed, unknown):
        (tmp_path / "calls.tsv").write_text(tabs(table.T.rename_axis("gene")))
        assert np.allclose(only(tmp_path / "calls.tsv", swap=True), gaussian(table))


def test_a_long_table_gives_a_layer_for_each_view(tmp_path):
    views = {"rna": groups(), "prot": counts(60)}
    long = pd.concat(views).stack().dropna().rename_axis(["view", "sample", "feature"]).rename("value")
    (tmp_path / "long.csv").write_text("A title\n" + long.sample(frac=1, random_state=0).to_csv())
    (tmp_path / "faulty.csv").write_text(long.to_csv().replace("\n", "\nrna,s1,g0,<LOD\n", 1))
    with pytest.raises(simavg.ReadError, match="2.*<LOD"):
        simavg.aggregate(tmp_path / "faulty.csv")
    for keywords in ({}, {"layer_column": "view"}, {"features": True}):
        found = simavg.similarities(tmp_path / "long.csv", **keywords).matrices
        assert all(np.allclose(found[name], gaussian(table)) for name, table in views.items())


def test_sparse_files_and_a_folder_of_cells_are_features(tmp_path):
    table, folder = counts(mean=0.5), tmp_path / "cells"
    folder.mkdir()
    io.mmwrite(folder / "matrix.mtx", sparse.coo_array(table.T.to_numpy()))
    sparse.save_npz(tmp_path / "matrix.npz", sparse.csr_array(table.T.to_numpy()))
    for path in (folder / "matrix.mtx", tmp_path / "matrix.npz"):
        assert np.allclose(only(path, swap=True, features=True), gaussian(table))
    with pytest.raises(simavg.ReadError, match="barcodes.tsv"):
        simavg.aggregate(folder)
    (folder / "barcodes.tsv.gz").write_bytes(gzip.compress("\n".join(table.index).encode()))
    (folder / "features.tsv").write_text("".join(f"E{at}\tgene{at // 2}\tGene\n" for at in range(60)))
    found = frobenius(tmp_path, folder)
    assert list(found.index) == list(table.index) and np.allclose(found, gaussian(table))


ROUTES = [
    {},
    {"metric": "frobenius", "route": "rows"},
    {"route": "subspace"},
    {"metric": "wasserstein", "rank": 60},
]


@pytest.mark.parametrize("route", ROUTES)
def test_the_embedding_is_the_centred_mean_s_on_every_route(route, tmp_path):
    mean = simavg.aggregate(SAMPLE, metric=route.get("metric", "riemannian")).matrix
    centring = np.eye(len(mean)) - 1 / len(mean)
    values, vectors = (it[..., ::-1] for it in np.linalg.eigh(centring @ mean @ centring))
    simavg.aggregate(SAMPLE, **route).save(tmp_path, export="embedding")
    found = pd.read_csv(tmp_path / "embedding.csv", index_col=0).to_numpy()
    assert np.allclose(abs(found), abs(vectors[:, :10]) * np.sqrt(values[:10]), atol=1e-3)
    shares = json.loads((tmp_path / "summary.json").read_text())["embedding_shares"]
    assert np.allclose(shares, values[:10] / values.sum(), atol=1e-5)
    assert (tmp_path / "report.html").read_text().count('fill-opacity="0.8"><title>') == len(mean)


@pytest.mark.parametrize("nodes", [2, 3, 17, 300])
def test_the_embedding_has_the_axes_that_there_are(nodes, tmp_path):
    groups(nodes).to_csv(tmp_path / "x.csv")
    command("aggregate", tmp_path / "x.csv", "--export", "embedding", "--out", tmp_path / "out")
    found = pd.read_csv(tmp_path / "out/embedding.csv", index_col=0)
    centring = np.eye(nodes) - 1 / nodes
    values = np.linalg.eigvalsh(centring @ gaussian(groups(nodes)) @ centring)[::-1]
    assert np.allclose((found**2).sum(), values[: min(10, nodes - 1)])


@pytest.mark.parametrize("similarity", ["gaussian", "correlation", "gower"])
def test_landmarks_find_the_exact_neighbours(similarity):
    layers = [groups(1600, 12, 0, 8), groups(1600, 8, 1, 8).iloc[100:]]
    layers[0].iloc[::7, 3] = np.nan
    exact, found = (
        simavg.aggregate(layers, metric="frobenius", similarity=similarity, route=route, top_k=10)
        for route in ("dense", "subspace")
    )
    assert "landmarks" in [message["code"] for message in found.messages]
    own, best = ({frozenset(edge) for edge in it.to_networkx().edges} for it in (found, exact))
    assert len(own & best) > 0.97 * len(best)
    assert np.allclose(
        *([layer["weight"] for layer in it.summary["layers"]] for it in (exact, found)), atol=0.01
    )
