"""What networkx, igraph, SciPy, pandas and xlwt write is read as they mean it."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pytest
import scipy.io
import scipy.sparse
import simavg
import xlwt
from conftest import CASES, frobenius

NAMES = list("abcde")
LINKS = np.array([[0, 2, 1, 0, 0], [2, 0, 3, 0, 1], [1, 3, 0, 5, 0], [0, 0, 5, 0, 4], [0, 1, 0, 4, 0]], float)
UNIT_ROWS = LINKS / np.linalg.norm(LINKS, axis=1, keepdims=True)
COSINE = UNIT_ROWS @ UNIT_ROWS.T


def frame(values):
    return pd.DataFrame(values, NAMES, NAMES)


def by_networkx(write):
    return lambda values, path: write(nx.from_pandas_adjacency(frame(values)), path)


def by_igraph(values, path):
    graph = igraph.Graph.Weighted_Adjacency(values.tolist(), mode="undirected", loops="once")
    graph.vs["name"] = NAMES
    graph.write(str(path))


def by_xlwt(values, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("links")
    for row, cells in enumerate(
        [["", *NAMES], *([name, *cells] for name, cells in zip(NAMES, values, strict=True))]
    ):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def sparse(layout):
    return lambda values, path: scipy.sparse.save_npz(path, scipy.sparse.coo_array(values).asformat(layout))


WRITERS = {
    "nx.graphml": by_networkx(nx.write_graphml),
    "nx.gexf": by_networkx(nx.write_gexf),
    "nx.gml": by_networkx(nx.write_gml),
    "nx.net": by_networkx(nx.write_pajek),
    "nx.edgelist": by_networkx(nx.write_edgelist),
    "igraph.graphml": by_igraph,
    "igraph.gml": by_igraph,
    "igraph.net": by_igraph,
    "dense.mtx": lambda values, path: scipy.io.mmwrite(path, values),
    "sparse.mtx": lambda values, path: scipy.io.mmwrite(path, scipy.sparse.coo_array(values)),
    **{f"{layout}.npz": sparse(layout) for layout in ["csr", "csc", "coo"]},
    "xlwt.xls": by_xlwt,
    "numpy.npy": lambda values, path: np.save(path, values),
    "pandas.csv": lambda values, path: frame(values).to_csv(path),
    "pandas.xlsx": lambda values, path: frame(values).to_excel(path),
    "pandas.ods": lambda values, path: frame(values).to_excel(path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_weighted_links(name, tmp_path):
    WRITERS[name](LINKS, tmp_path / name)
    assert frobenius(tmp_path, tmp_path / name, "--weighted").to_numpy() == pytest.approx(COSINE)


@pytest.mark.parametrize("name", WRITERS)
def test_a_similarity_matrix_stays_one(name, tmp_path):
    WRITERS[name](COSINE, tmp_path / name)
    assert frobenius(tmp_path, tmp_path / name).to_numpy() == pytest.approx(COSINE)


TABLE = {"node": ["a", "b"], "item": ["x", "x"]}


@pytest.mark.parametrize(
    ("name", "write", "what"),
    [
        ("t.feather", polars.DataFrame(TABLE).write_ipc, "Feather"),
        ("t.pickle", pd.DataFrame(TABLE).to_pickle, "pickle"),
        ("t.json", pd.DataFrame(TABLE).to_json, "JSON"),
        ("records.json", lambda path: pd.DataFrame(TABLE).to_json(path, orient="records"), "JSON"),
        *[
            (f"t.csv.{end}", pd.DataFrame(TABLE).to_csv, "unpack it")
            for end in ["bz2", "xz", "zip", "tar", "tar.gz"]
        ],
    ],
)
def test_other_formats_are_refused_by_name(name, write, what, tmp_path):
    write(tmp_path / name)
    with pytest.raises(simavg.ReadError, match=what):
        simavg.aggregate((tmp_path / name).rename(tmp_path / "layer.csv"))


def test_the_advice_on_matlab_files_works(tmp_path):
    views = CASES / "networks/views.mat"
    with pytest.raises(simavg.ReadError, match="scipy.io.mmwrite"):
        simavg.aggregate(views)
    view = next(value for name, value in scipy.io.loadmat(views).items() if name[0] != "_")
    view = view.flat[0] if view.dtype == object else view
    scipy.io.mmwrite(tmp_path / "view.mtx", view)
    assert len(simavg.aggregate(tmp_path / "view.mtx").nodes) == view.shape[0]
