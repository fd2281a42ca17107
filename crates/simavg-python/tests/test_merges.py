"""Merges are shown with their evidence, and a table of them can be edited and given back."""

import pandas as pd
import simavg
from conftest import CASES, command

EXPORT = CASES / "corpus/reference-spellings.csv"


def items(**options):
    return simavg.inspect([EXPORT], unit="papers", **options).to_pandas()["items"].to_dict()


def test_the_command_and_python_give_the_evidence():
    merges = simavg.inspect([EXPORT], unit="papers").to_pandas("merges")
    assert merges["kind"].tolist() == ["keywords", "references"] and merges["links"].tolist() == [1, 1]
    printed = command("inspect", EXPORT, "--unit", "papers")
    assert "volume and page" in merges["evidence"][1] and all(text in printed for text in merges["evidence"])


def test_an_edited_table_undoes_a_merge_and_is_written_again(tmp_path):
    command("aggregate", EXPORT, "--unit", "papers", "--export", "merges", "--out", tmp_path / "first")
    assert (
        items(thesaurus=tmp_path / "first/merges.csv")
        == items()
        == {"authors": 3, "references": 2, "keywords": 2}
    )

    table = pd.read_csv(tmp_path / "first/merges.csv")
    table.loc[table["kind"] == "references", "merge"] = "no"
    table.to_csv(tmp_path / "edited.csv", index=False)
    simavg.aggregate([EXPORT], unit="papers", thesaurus=tmp_path / "edited.csv").save(
        tmp_path / "second", export="merges"
    )
    for given in ("edited.csv", "second/merges.csv"):
        assert items(thesaurus=tmp_path / given) == {"authors": 3, "references": 3, "keywords": 2}
