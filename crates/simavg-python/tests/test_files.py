"""Real files in, and output read back by other programs."""

import json
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import simavg
from conftest import HOSTILE, SAMPLE, command


def test_one_network_in_two_formats_and_a_missing_mode_size(data):
    folder = data / "data/formats"
    a, b = (
        simavg.aggregate(folder / name).matrix for name in ["mpx/aucs.mpx", "edges/CS-Aarhus_multiplex.edges"]
    )
    assert np.abs(np.linalg.eigvalsh(a) - np.linalg.eigvalsh(b)).max() < 1e-7
    with pytest.raises(simavg.ReadError, match="mode_size=108"):
        simavg.aggregate(folder / "pajek/Scotland.net")
    assert len(simavg.aggregate(folder / "pajek/Scotland.net", mode_size=108).nodes) == 108


def test_outputs_read_back(tmp_path):
    layer = pd.DataFrame(
        [(label, item) for at, label in enumerate(HOSTILE) for item in (at, at // 3, 9)],
        columns=["node", "item"],
    )
    result = simavg.aggregate(layer)
    result.save(tmp_path, export=["graphml", "pajek", "vosviewer", "npy", "similarities"])
    assert (
        sorted(result.nodes) == sorted(HOSTILE) and (np.load(tmp_path / "matrix.npy") == result.matrix).all()
    )
    total = pytest.approx(result.to_pandas("edges")["weight"].sum())
    for graph in [
        nx.read_gexf(tmp_path / "network.gexf"),
        nx.read_graphml(tmp_path / "network.graphml"),
        nx.read_pajek(tmp_path / "network.net"),
    ]:
        assert (len(graph), graph.size("weight")) == (len(HOSTILE), total) and "Zoë & 钡" in graph
    assert sum(igraph.Graph.Read_Pajek(str(tmp_path / "network.net")).es["weight"]) == total
    assert (
        sum(
            link["strength"]
            for link in json.loads((tmp_path / "vosviewer.json").read_text())["network"]["links"]
        )
        == total
    )
    assert HOSTILE[2] in ElementTree.parse(tmp_path / "network.svg").getroot().itertext()
    assert "'=1+1" in pd.read_csv(tmp_path / "nodes.csv")["Label"].tolist()
    again = simavg.aggregate(tmp_path / "matrix.csv", normalize=False)
    assert again.nodes == result.nodes and (again.matrix == result.matrix).all()


def test_row_order_and_workbooks_change_nothing(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"About": ["Three layers"]}).to_excel(book, sheet_name="Read me", index=False)
        for path in SAMPLE:
            pd.read_csv(path, keep_default_na=False).sample(frac=1, random_state=0).to_excel(
                book, sheet_name=path.stem, index=False, startrow=2, startcol=1
            )
    plain, shuffled = simavg.aggregate(SAMPLE), simavg.aggregate(tmp_path / "book.xlsx")
    assert (plain.matrix == shuffled.matrix).all() and plain.to_pandas().equals(shuffled.to_pandas())


def test_mean_reads_any_array_and_aligns_by_label(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray([[[2, 1], [1, 4]], [[4, 1], [1, 2]]], ">i2"))
    command(
        "mean", tmp_path / "a.npy", "--metric", "frobenius", "--weights", "1,3", "--out", tmp_path / "m.npy"
    )
    assert np.load(tmp_path / "m.npy").tolist() == [[3.5, 1], [1, 2.5]]
    (tmp_path / "a.csv").write_text(",x,y\nx,2,1\ny,1,4\n")
    (tmp_path / "b.csv").write_text(";y;x\ny;4,0;1\nx;1;2\n")
    assert (
        command("mean", tmp_path / "a.csv", tmp_path / "b.csv", "--metric", "frobenius", "--out", "-")
        == ",x,y\nx,2.0,1.0\ny,1.0,4.0\n"
    )


def test_the_summary_repeats_the_run():
    first = simavg.aggregate(SAMPLE, preset="robust", seed=3, min_item_nodes=2)
    assert simavg.aggregate(first.summary["inputs"], **first.summary["options"]).summary == first.summary


def test_a_few_words_that_name_nodes_raise_no_doubt():
    assert json.loads(command("inspect", *SAMPLE, "--json"))["warnings"] == []
