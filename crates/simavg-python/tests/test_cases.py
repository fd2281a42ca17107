"""Small invented files, each of a kind that is easy to misread, with their right values."""

import gzip
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars
import pytest
import scipy.io
from conftest import command, frobenius

CASES = {path.name: path for path in (Path(__file__).parent / "cases").glob("*/*")}


def words(line):
    return [CASES.get(word, word) for word in shlex.split(line)]


def inspect(*arguments):
    return json.loads(command("inspect", *arguments, "--json"))


def refusal(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "simavg", "inspect", *arguments], capture_output=True, text=True
    )
    assert done.returncode == 2, done.stdout
    return done.stderr


@pytest.mark.parametrize(
    ("line", "a", "b", "right"),
    [
        ("r-check-names.csv", "Moss Letters", "Kite Studies", 0.9),
        ("r-v-names.csv", "2", "3", 0.2),
        ("r-matrix.txt", "a", "c", 0.1),
        ("r-table.tsv", "Moss Letters", "Kite Studies", 0.707),
        ("ratings.dat", "1", "2", 0.707),
        ("pandas-groupby.xlsx", "Annals", "Bulletin", 0.408),
        ("actors.csv --layer-columns actor_1,actor_2 --pool cast=actor_1+actor_2", "Damp", "Windy", 0.5),
        ("editors1.csv editors2.csv --pool editors=editors1+editors2", "Moss Letters", "Kite Studies", 1),
        ("snap.txt", "1", "2", 0.5),
        ("igraph-a.graphml igraph-b.graphml", "ada", "cy", 0.707),
        ("default-w.graphml --weighted", "ada", "di", 0.994),
        ("inter-attr.mpx --weighted", "ada", "di", 0.110),
        ("similarity.mtx", "1", "2", 0.8),
        ("uint.mtx", "1", "2", 0.5),
        ("nx-default.edgelist --weighted", "ada", "cy", 0.707),
        ("scopus-issue-letter.csv --only-layers cited-journals", "Moss Letters", "Kite Studies", 0),
        ("wos-homonyms.txt", "MOSS LETTERS", "KITE STUDIES", 0),
        ("wos-homonyms.txt --match-initials", "MOSS LETTERS", "KITE STUDIES", 1),
        ("bibliometrix.csv --only-layers cited-journals", "MOSS LETTERS", "KITE STUDIES", 0.707),
        ("scopus-extra-cell.csv --only-layers cited-journals", "Moss Letters", "Kite Studies", 1),
    ],
)
def test_similarity(line, a, b, right, tmp_path):
    assert frobenius(tmp_path, *words(line)).loc[a, b] == pytest.approx(right, abs=5e-4)


@pytest.mark.parametrize(
    "line", ["errors.xlsx", "scopus-undefined.csv --unit papers --only-layers references"]
)
def test_a_placeholder_links_nothing(line, tmp_path):
    assert frobenius(tmp_path, *words(line)).iloc[0, 1] == 0


@pytest.mark.parametrize(
    ("line", "nodes", "links"),
    [
        ("named-layers.txt", 4, {"la": 4, "lb": 4}),
        ("graph-data.graphml", 4, {"graph-data": 6}),
        ("nested.graphml --direction out", 4, {"nested": 2}),
        ("uunet.graphml", 4, {"work": 6, "lunch": 2}),
        ("multilayer-directed.mpx --direction out", 4, {"work": 4, "home": 2}),
        ("coupling.mpx", 3, {"work": 4, "home": 2}),
        ("pair.gml", 2, {"pair": 2}),
        ("dimensions.csv", 2, {"authors": 2, "cited-journals": 2, "keywords": 4}),
        ("ampersand-wos.txt ampersand-scopus.csv", 1, {"authors": 2, "keywords": 1}),
    ],
)
def test_layers(line, nodes, links):
    found = inspect(*words(line))
    assert (found["nodes"], {layer["name"]: layer["links"] for layer in found["layers"]}) == (nodes, links)


@pytest.mark.parametrize(
    "name",
    [name for name in sorted(CASES) if name.startswith(("lens", "openalex", "pubmed", "records"))],
)
@pytest.mark.parametrize("is_disguised", [False, True])
def test_two_journals_share_an_author(name, is_disguised, tmp_path):
    disguised = tmp_path / "part_000.gz"
    disguised.write_bytes(gzip.compress(b"\xef\xbb\xbf" + CASES[name].read_bytes().replace(b"\n", b"\r\n")))
    matrix = frobenius(tmp_path, disguised if is_disguised else CASES[name], "--only-layers", "authors")
    assert [label[:4] for label in matrix.index] == ["Kite", "Moss"] and matrix.iloc[0, 1] > 0.49


@pytest.mark.parametrize(("name", "label"), [("dates.xlsx", "2024-03-01"), ("zeros.xlsx", "007")])
def test_a_cell_reads_as_the_sheet_shows_it(name, label, tmp_path):
    assert label in frobenius(tmp_path, CASES[name]).index


def test_a_formula_without_its_result_is_refused():
    assert "holds a formula" in refusal(CASES["formula-inc.xlsx"])


def test_the_advice_on_matlab_files_works(tmp_path):
    assert "scipy.io.mmwrite" in refusal(CASES["views.mat"])
    view = next(value for name, value in scipy.io.loadmat(CASES["views.mat"]).items() if name[0] != "_")
    view = view.flat[0] if view.dtype == object else view
    scipy.io.mmwrite(tmp_path / "view.mtx", view)
    assert inspect(tmp_path / "view.mtx")["nodes"] == view.shape[0]


TABLE = {"node": ["a", "b"], "item": ["x", "x"]}


@pytest.mark.parametrize(
    ("name", "write", "what"),
    [
        ("t.parquet", polars.DataFrame(TABLE).write_parquet, "Parquet"),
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
    assert what in refusal((tmp_path / name).rename(tmp_path / "layer.csv"))


def test_two_columns_of_the_same_ids_get_a_warning():
    path = CASES["vosviewer_network.txt"]
    assert "--one-mode" in str(inspect(path)["warnings"])
    told = inspect(path, "--one-mode")
    assert (told["nodes"], told["warnings"]) == (4, [])


def test_dropped_values_are_said():
    assert "--weighted" in str(inspect(CASES["nx-default.edgelist"])["notes"])


def test_a_wide_table_that_links_nothing_names_likelier_columns(tmp_path):
    (tmp_path / "wide.csv").write_text("id,title,tags\n1,On moss,wet;green\n2,On ferns,green\n")
    assert "'tags'" in str(inspect(tmp_path / "wide.csv")["warnings"])


def test_merged_journals_are_listed():
    found = inspect(CASES["scopus-abbreviated.csv"], "--only-layers", "cited-journals")
    assert found["layers"][0]["items"] == 1 and len(found["merges"]) == 2


def test_a_thesaurus_merges_and_drops(tmp_path):
    (tmp_path / "t.txt").write_text("label\treplace by\nKITES\tmoss\nFern Notes\t\n")
    arguments = [
        CASES["scopus-abbreviated.csv"],
        "--only-layers",
        "keywords",
        "--thesaurus",
        tmp_path / "t.txt",
    ]
    assert frobenius(tmp_path, *arguments).to_numpy().tolist() == [[1, 1], [1, 1]]


@pytest.mark.parametrize(
    "names",
    [
        ["Physical Review A", "Physical Review Applied"],
        ["J. Bot.", "Journal of Botany", "Journal of Botanics"],
        ["Energy", "Energy Policy"],
        ["Moss 1", "Moss 100"],
        ["J Org Chem", "J Organomet Chem"],
    ],
)
def test_journals_stay_apart_on_a_doubt(names, tmp_path):
    (tmp_path / "a.ris").write_text("".join(f"TY  - JOUR\nT2  - {name}\nKW  - x\nER  - \n" for name in names))
    assert inspect(tmp_path / "a.ris")["nodes"] == len(names)


@pytest.mark.parametrize(
    ("names", "number", "journals"),
    [
        (["Moss Letters", "Lettres des Mousses"], "1234-5678", 1),
        (["Moss 2019", "Moss 2020"], "1234-5678", 2),
        (["On Moss", "On Ferns"], "12345678 (ISSN); 9780000000002 (ISBN)", 2),
    ],
)
def test_an_issn_joins_journals_but_not_the_volumes_of_a_series(names, number, journals, tmp_path):
    records = (f"TY  - JOUR\nT2  - {name}\nSN  - {number}\nKW  - x\nER  - \n" for name in names)
    (tmp_path / "a.ris").write_text("".join(records))
    assert inspect(tmp_path / "a.ris")["nodes"] == journals


def test_a_declared_graph_stays_one_with_other_delimiters(tmp_path):
    (tmp_path / "snap.csv").write_text(CASES["snap.txt"].read_text().replace("\t", ","))
    assert inspect(tmp_path / "snap.csv")["layers"][0]["kind"] == "one-mode"


@pytest.mark.parametrize(
    ("shape", "kind", "nodes"), [("sym", "one-mode", 3), ("asym", "one-mode", 3), ("bip", "two-mode", 2)]
)
def test_konect_says_its_kind(shape, kind, nodes, tmp_path):
    (tmp_path / "out.club").write_text(f"% {shape} unweighted\n% 3 3 3\n1 2 \n2 3 \n1 3 \n")
    found = inspect(tmp_path / "out.club")
    assert (found["nodes"], found["layers"][0]["kind"], found["warnings"]) == (nodes, kind, [])


def test_vosviewers_map_names_the_nodes_of_its_network(tmp_path):
    (tmp_path / "a_map.txt").write_text("id\tlabel\tcluster\n1\tava\t1\n2\tbo\t1\n3\tcy\t1\n4\tdee\t2\n")
    (tmp_path / "a_network.txt").write_bytes(CASES["vosviewer_network.txt"].read_bytes())
    assert frobenius(tmp_path, *tmp_path.glob("a_*")).loc["ava", "bo"] == pytest.approx(0.5)


def test_our_own_vosviewer_json_reads_back(tmp_path):
    frobenius(tmp_path, CASES["similarity.mtx"], "--export", "vosviewer")
    assert inspect(tmp_path / "out/vosviewer.json")["layers"][0]["links"] == 6


@pytest.mark.parametrize(("lengths", "is_cut"), [([10] * 25 + [3] * 5, True), (range(30), False)])
def test_reference_lists_of_one_length_look_cut_off(lengths, is_cut, tmp_path):
    works = [
        {"id": f"W{at}", "referenced_works": [f"W{n}" for n in range(length)]}
        for at, length in enumerate(lengths)
    ]
    (tmp_path / "page.json").write_text(json.dumps({"meta": {}, "results": works}))
    found = inspect(tmp_path / "page.json", "--unit", "papers")
    assert (found["nodes"], "cut them off" in str(found["warnings"])) == (30, is_cut)
