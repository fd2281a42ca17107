"""The report in headless Chromium."""

import itertools
from xml.etree import ElementTree

import pandas as pd
import pytest
import simavg
from conftest import HOSTILE, ROOT, boxes, meet


def links(rows):
    return pd.DataFrame(rows, columns=["node", "item"])


def test_search_click_zoom_and_threshold(show):
    rows = [(label, item) for at, label in enumerate(HOSTILE) for item in [*range(at), 9]]
    page = show(simavg.aggregate({"<i>layer": links(rows)}))
    page.fill("#search", "onerror")
    assert page.inner_text("#details h2") == HOSTILE[2] and "<i>layer" in page.inner_text("#details table")
    page.locator("circle", has_text="007").click()
    assert page.inner_text("#details h2") == "007"
    view, edges = page.get_attribute(".network", "viewBox"), page.locator(".edges [display=inline]").count()
    page.click("#zoom-in")
    page.fill("#threshold", "80")
    assert page.get_attribute(".network", "viewBox") != view
    assert page.locator(".edges [display=inline]").count() < edges


def two_topics(**keywords):
    names = [f"Member {at} of a society with a remarkably long and winding name" for at in range(12)]
    rows = [(name, item) for at, name in enumerate(names) for item in [["<i>moss", "fern"][at // 6], at // 2]]
    kinds = pd.DataFrame({"<i>kind": ["<img src=x>", "b", "c"] * 4, "year": range(2000, 2012)}, names)
    return simavg.aggregate({"words": links(rows)}, groups=2, attributes=kinds, **keywords)


def test_a_community_has_a_name_and_members_and_they_share_items(show):
    page = show(two_topics())
    page.locator(".names text", has_text="<i>moss").click()
    assert "<i>moss" in page.inner_text("#details h2") and page.locator("#details .members li").count() == 6
    page.locator("#communities tbody tr", has_text="fern").click()
    page.locator("#details button", has_text="Member 6 ").click()
    assert page.locator("#details .shared").first.inner_text() == "words 3 · fern"


def test_nodes_can_be_coloured_by_an_attribute(show):
    page = show(two_topics(bootstrap=2))
    assert page.locator("#colour option").all_inner_texts() == ["community", "confidence", "<i>kind", "year"]
    for name, count in [("<i>kind", 3), ("year", 12), ("community", 2)]:
        page.select_option("#colour", label=name)
        assert len({circle.get_attribute("fill") for circle in page.locator(".nodes circle").all()}) == count


def test_the_methods_name_the_settings_and_the_paper(show):
    text = show(two_topics(similarity="jaccard", metric="wasserstein", top_k=4, seed=7)).inner_text(
        "#methods"
    )
    parts = ["jaccard on binary links", "Wasserstein mean", "4 largest", "2 groups", "seed 7", "acda09"]
    assert [part for part in parts if part not in text] == []


@pytest.mark.parametrize("width", [360, 700, 1400])
def test_nothing_overflows_and_no_word_is_cut(show, width):
    page = show(two_topics(bootstrap=2))
    page.set_viewport_size({"width": width, "height": 800})
    page.fill("#search", "member 3")
    assert page.evaluate("document.documentElement.scrollWidth") == width
    lines = (
        "th => { const text = new Range(); text.selectNodeContents(th); return text.getClientRects().length }"
    )
    assert page.locator("#communities th", has_text="Nodes").evaluate(lines) <= 1
    assert page.locator(".labels text").first.text_content().split().count("0") == 1


def test_search_finds_a_node_that_is_not_drawn(show):
    rows = [(f"node {at}.", item) for at in range(6000) for item in [at // 6, f"+{at // 30}"]]
    page = show(simavg.aggregate(links(rows), metric="frobenius", route="rows", top_k=3))
    drawn = set(page.locator("circle title").all_text_contents())
    missing = next(node for node, _ in rows if node not in drawn)
    page.fill("#search", missing)
    assert page.inner_text("#details h2") == missing and "not drawn" in page.inner_text("#details")
    page.fill("#search", "nobody")
    assert page.inner_text("#details h2") == "No node matches"


@pytest.mark.parametrize(("unit", "size"), [("journals", "papers"), ("papers", "citations")])
def test_the_largest_nodes_are_labelled_and_no_label_touches_another(show, data, tmp_path, unit, size):
    result = simavg.aggregate(data / "data/exports/management.csv.gz", unit=unit)
    page = show(result)
    page.goto((tmp_path / "network.svg").as_uri())
    labels = boxes(page, ".labels text")
    largest = result.to_pandas().nlargest(10, size, keep="last")["short_label"].iloc[:9]
    assert len(labels) >= 40 and all(any(text.startswith(name) for text, _ in labels) for name in largest)
    assert not any(meet(a, b) for (_, a), (_, b) in itertools.combinations(labels, 2))
    assert not any(meet(a, b) for _, a in boxes(page, ".names text") for _, b in boxes(page, "circle"))
    assert page.locator(".edges path").count() == 1000


def test_a_view_can_be_sized_renamed_and_saved(show, tmp_path):
    export = ROOT / "docs/sample/export/scopus.csv"
    page = show(simavg.aggregate(export, unit="papers"))
    shown = page.locator(".labels [display=inline]").count()
    page.select_option("#size", label="year")
    assert "year" in page.inner_text("#size-remark") and shown > 10
    page.fill("#search", "10.5555/sample.1")
    assert page.get_attribute("#details a", "href") == "https://doi.org/10.5555/sample.1"
    page.locator(".names text").first.click()
    page.fill("#rename", "=Mine, <i>own")
    for kind, name in [("svg", "view.svg"), ("png", "view.png"), ("names", "names.csv")]:
        with page.expect_download() as download:
            page.click(f"#save-{kind}")
        download.value.save_as(tmp_path / name)
    assert "=Mine, <i>own" in "".join(ElementTree.parse(tmp_path / "view.svg").getroot().itertext())
    assert (tmp_path / "view.png").read_bytes().startswith(b"\x89PNG")
    named = simavg.aggregate(export, unit="papers", names=tmp_path / "names.csv")
    assert named.summary["community_names"][0] == "=Mine, <i>own"


def saved_svg(page, tmp_path):
    with page.expect_download() as download:
        page.click("#save-svg")
    download.value.save_as(tmp_path / "saved.svg")
    return ElementTree.tostring(ElementTree.parse(tmp_path / "saved.svg").getroot(), encoding="unicode")


def test_the_whole_map_is_saved_whatever_is_selected(show, tmp_path):
    page = show(simavg.aggregate(ROOT / "docs/sample/export/scopus.csv", unit="papers"))
    whole = saved_svg(page, tmp_path)
    page.locator(".names text").first.click()
    assert saved_svg(page, tmp_path) == whole
    page.fill("#search", "10.5555/sample.1")
    page.click("#zoom-in")
    before = boxes(page, ".labels text")
    assert saved_svg(page, tmp_path) == whole
    assert page.locator(".spokes").count() == 1 and boxes(page, ".labels text") == before
    page.fill("#threshold", "50")
    assert "weakest lines" in "".join(ElementTree.fromstring(saved_svg(page, tmp_path)).itertext())


def test_no_name_spoils_a_saved_figure(show, tmp_path):
    page = show(two_topics(names={1: "Moss\vstudies"}))
    assert "Moss studies" in saved_svg(page, tmp_path)
    page.locator(".names text").last.click()
    page.fill("#rename", "Fern\x01\ufffeworks")
    assert "Fern works" in saved_svg(page, tmp_path)


def test_typed_names_survive_a_reload_and_stay_with_their_result(show):
    page = show(two_topics())
    own = page.inner_text("#communities [data-name='1']")
    page.locator(".names text").first.click()
    page.fill("#rename", "Mine")
    page.reload()
    assert page.inner_text("#communities [data-name='1']") == "Mine" and page.is_visible("#save-names")
    page.locator(".names text", has_text="Mine").click()
    assert "Mine" not in show(two_topics(names={2: "Other"})).inner_text("main")
    show(two_topics()).locator(".names text", has_text="Mine").click()
    page.fill("#rename", "")
    page.reload()
    assert page.inner_text("#communities [data-name='1']") == own
