"""Countries against an independent count, and the overview and the figures in Chromium."""

import collections
import itertools
import math
import re
from xml.etree import ElementTree

import pandas as pd
import pytest
import simavg
from conftest import ROOT, boxes, meet

EXPORT = ROOT / "docs/sample/export/scopus.csv"
USUAL_NAMES = {
    "peoples r china": "china",
    "u arab emirates": "united arab emirates",
    "bosnia & herceg": "bosnia and herzegovina",
    "russian federation": "russia",
    "viet nam": "vietnam",
    "macau": "macao",
    "cote d'ivoire": "ivory coast",
    **dict.fromkeys(["england", "scotland", "wales", "north ireland"], "united kingdom"),
}


def last_part(address):
    part = address.rsplit(",", 1)[-1].strip(" .").lower()
    is_american = re.fullmatch(r"(.* )?usa|[a-z]{2}( \d{5})?", part)
    return "united states" if is_american else USUAL_NAMES.get(part, part)


def addresses_in_wos(table):
    for listed, for_letters in zip(table["C1"].fillna(""), table["RP"].fillna(""), strict=True):
        own = re.sub(r"\[.*?\]", "", listed).split(";")
        yield own + [piece for piece in for_letters.split(";") if "AUTHOR)" in piece]


@pytest.mark.parametrize("name", ["management.csv.gz", "scopus.csv"])
def test_countries_equal_a_plain_count_of_the_ends_of_addresses(data, name):
    file = data / "data/exports" / name
    table = pd.read_csv(file, dtype=str)
    result = simavg.aggregate(file, unit="countries")
    lists = addresses_in_wos(table) if "C1" in table else table["Affiliations"].fillna("").str.split(";")
    expected = collections.Counter(country for own in lists for country in set(map(last_part, own)))
    found = result.to_pandas()["papers"].rename(str.lower).to_dict()
    # The plain count takes a record's copy for a second paper.
    copies = len(table) - result.summary["corpus"]["papers"]
    assert {country for country, papers in expected.items() if country and papers > 2} <= set(found)
    assert {it: n for it, n in found.items() if not 0 <= expected[it] - n <= copies} == {}


def download(page, button, file):
    with page.expect_download() as started:
        button.click()
    started.value.save_as(file)
    return file


def texts_in(file):
    return [text.text for text in ElementTree.parse(file).iter("{http://www.w3.org/2000/svg}text")]


def test_the_overview_has_the_counts_of_the_export_and_can_be_saved(show, tmp_path):
    table = pd.read_csv(EXPORT)
    result = simavg.aggregate(EXPORT)
    page = show(result)
    bars = [title.split()[:2] for title in page.locator("#years rect title").all_text_contents()]
    years = collections.Counter()
    for year, papers in bars:
        years[int(year[:-1])] += int(papers)
    assert years == table["Year"].value_counts().to_dict()
    journals = page.locator("[data-field=journals]")
    counts = list(map(int, journals.locator("td:nth-child(2)").all_inner_texts()))
    assert counts == table["Source title"].value_counts().tolist()[:10]

    page.select_option("#scope", index=1)
    own = result.to_pandas().query("community == 1")["papers"]
    assert page.locator("#scope option:checked").inner_text().endswith(f"({own.sum()})")
    saved = download(page, journals.get_by_text("SVG"), tmp_path / "chart.svg")
    assert f"{own.max()} papers" in texts_in(saved)
    picture = download(page, page.locator("#years").get_by_text("PNG"), tmp_path / "chart.png")
    assert picture.read_bytes().startswith(b"\x89PNG")
    page.set_viewport_size({"width": 360, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth === 360")


def test_the_workbook_and_the_frame_have_the_overview_whole(tmp_path):
    result = simavg.aggregate(EXPORT)
    result.save(tmp_path, export=["xlsx"])
    sheets = pd.read_excel(next(tmp_path.glob("*.xlsx")), sheet_name=None)
    ids = pd.read_csv(EXPORT)["Author(s) ID"].str.split("; ").explode()
    assert sheets["authors"]["papers"].tolist() == ids.value_counts().tolist()
    frame = result.to_pandas("overview").query("table == 'authors'")
    assert frame[frame["community"].isna()]["name"].tolist() == sheets["authors"]["name"].tolist()


def test_the_figure_and_the_page_colour_by_an_attribute_alike(show, tmp_path):
    page = show(simavg.aggregate(EXPORT, unit="keywords", color_by="mean_year"))
    fills = "circles => circles.map(circle => circle.getAttribute('fill'))"
    on_page = page.eval_on_selector_all(".nodes circle", fills)
    assert page.locator("#colour option:checked").inner_text() == "mean_year"
    assert "Colour: mean_year" in texts_in(download(page, page.locator("#save-svg"), tmp_path / "saved.svg"))
    page.goto((tmp_path / "network.svg").as_uri())
    assert page.eval_on_selector_all(".nodes circle", fills) == on_page
    # Classes would have eleven colours at most.
    assert len(set(on_page)) > 11


@pytest.mark.parametrize("name", ["management.csv.gz", "wos-large.bib.gz"])
def test_large_journals_stand_apart_and_each_community_has_labels(data, name):
    result = simavg.aggregate(data / "data/exports" / name, preset="auto")
    root = ElementTree.fromstring(result._repr_svg_())
    circles = [circle.attrib for circle in root.find("{*}g[@class='nodes']")]
    largest = sorted(([float(it[key]) for key in ["r", "cx", "cy"]] for it in circles), reverse=True)[:40]
    assert all(math.dist(a[1:], b[1:]) > a[0] + b[0] for a, b in itertools.combinations(largest, 2))
    nodes = collections.Counter(it["fill"] for it in circles)
    labelled = collections.Counter(it["fill"] for it in circles if "stroke" in it)
    assert all(labelled[it] / labelled.total() > 0.5 * nodes[it] / nodes.total() for it in nodes)


def test_no_text_lies_on_a_ribbon_even_after_renaming(show, tmp_path):
    page = show(simavg.evolve(EXPORT, unit="authors", periods=3))
    name = "=A <i>long name, which no block of this diagram could hold in one line or in two"
    page.locator(".period rect").last.click()
    page.fill("#rename", name)
    page.reload()
    ribbons, texts = boxes(page, ".flows path"), boxes(page, ".alluvial text")
    assert ribbons and not any(meet(a, b) for _, a in ribbons for _, b in texts)
    assert name in " ".join(texts_in(download(page, page.locator("#save-svg"), tmp_path / "saved.svg")))
    names = download(page, page.locator("#save-names"), tmp_path / "names.csv")
    again = simavg.evolve(EXPORT, unit="authors", periods=3, names=names)
    assert name in again.summary["periods"][-1]["community_names"]
