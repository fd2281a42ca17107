"""The page of `simavg app`, from the first drop to the download, in Chromium."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from conftest import HOSTILE, ROOT
from playwright.sync_api import expect, sync_playwright

SCOPUS = ROOT / "docs/sample/export/scopus.csv"
COMMAND = [sys.executable, "-m", "simavg"]
PATIENCE = 120_000
expect.set_options(timeout=PATIENCE)


@pytest.fixture
def page():
    """It must raise no error, load nothing from elsewhere, and hold none of the user's markup."""
    with (
        subprocess.Popen([*COMMAND, "app", "--no-open"], stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            address, faults = server.stdout.readline().strip(), []
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            context = browser.new_context(viewport={"width": 900, "height": 800})
            context.set_default_timeout(PATIENCE)
            page = context.new_page()
            for event in ["pageerror", "dialog"]:
                page.on(event, lambda fault: faults.append(fault))
            page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
            page.on("request", lambda it: it.url.startswith((address, "data:")) or faults.append(it.url))
            page.goto(address)
            yield page
            assert not faults and page.locator("main img, main i").count() == 0
        finally:
            server.terminate()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def add(page, *files):
    with page.expect_file_chooser() as chooser:
        button(page, "Choose files").click()
    chooser.value.set_files(files)


def report(page):
    expect(page.locator("#progress")).to_be_hidden()
    expect(page.locator("iframe")).to_have_count(1)
    expect(page.locator("iframe")).to_be_visible()
    return page.frame_locator("iframe")


def run(page):
    button(page, "Run").click()
    expect(button(page, "Download all")).to_be_visible()
    return report(page)


def downloaded(page, folder):
    with page.expect_download() as download:
        button(page, "Download all").click()
    zipfile.ZipFile(download.value.path()).extractall(folder)
    return folder / "simavg-result"


def assert_repeats(page, folder, tables):
    """The command that the page shows writes the same tables as those in this folder of the download."""
    button(page, "Command").click()
    words = shlex.split(page.locator("#command").inner_text())
    page.keyboard.press("Escape")
    subprocess.run([*COMMAND, *words[1:]], cwd=folder, check=True)
    again = sorted((folder / words[-1]).rglob("*.csv"))
    assert again
    for file in again:
        assert file.read_bytes() == (tables / file.relative_to(folder / words[-1])).read_bytes()


def assert_is_accessible(page):
    assert page.evaluate(
        "() => [...document.querySelectorAll('html, main')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    tree = page.locator("body").aria_snapshot()
    assert not re.findall(
        r"- (?:button|textbox|combobox|checkbox|slider|searchbox|spinbutton)(?::| \[|$)", tree, re.M
    )
    assert "--" not in page.locator("main").inner_text() and "`" not in page.locator("main").inner_text()


@pytest.fixture
def web_of_science(tmp_path):
    """Twenty papers of the invented export as another database has them, and one that is only there."""
    papers = pd.read_csv(SCOPUS).head(20)[["Title", "Year", "Source title", "DOI", "Author Keywords"]]
    rows = [*papers.itertuples(index=False), ("Only here", 2020, "Annals", "10.5555/only", HOSTILE[2])]
    record = "PT J\nTI {0}\nSO {2}\nDE {4}\nPY {1}\nDI {3}\nUT WOS:{number:015}\nER\n\n"
    records = "".join(record.format(*row, number=number) for number, row in enumerate(rows))
    (tmp_path / "savedrecs.txt").write_text(f"FN Clarivate Analytics Web of Science\nVR 1.0\n{records}EF\n")
    return tmp_path / "savedrecs.txt"


@pytest.fixture
def tables(tmp_path):
    """Three groups in two tables, of which the second has its rows in another order."""
    random, groups = np.random.default_rng(0), np.repeat(range(3), 20)
    samples = [f"s{number}" for number in range(60)]
    for name, features in [("genes", 12), ("proteins", 8)]:
        values = 4 * random.normal(size=(3, features))[groups] + random.normal(size=(60, features))
        table = pd.DataFrame(values, index=pd.Index(samples, name="sample")).add_prefix(name)
        table.sample(frac=1, random_state=features).to_csv(tmp_path / f"{name}.csv")
    return [tmp_path / "genes.csv", tmp_path / "proteins.csv"], pd.Series(groups, index=samples)


def test_two_databases_become_a_map_of_keywords(page, web_of_science, tmp_path):
    add(page, SCOPUS, web_of_science)
    expect(page.locator("#corpus")).to_contain_text("records141duplicates joined20papers121")
    assert_is_accessible(page)
    button(page, "Choose what to map").click()
    expect(page.get_by_label(HOSTILE[2], exact=True)).to_be_checked()

    keywords = pd.read_csv(SCOPUS)["Author Keywords"].str.split("; ").explode().value_counts()
    page.get_by_label("Fewest papers", exact=True).fill("12")
    left = keywords[keywords >= 12]
    assert page.locator("#count").inner_text() == f"{len(left)} of {len(keywords) + 1} author keywords"
    dropped, merged, target = left.index[:3]
    page.get_by_label(dropped, exact=True).click()
    button(page, f"Merge {merged}").click()
    page.keyboard.type(f"{target}\n")
    expect(page.locator("#count")).to_contain_text(f"{len(left) - 2} of")
    page.get_by_text("Layers, metric and other settings").click()
    assert_is_accessible(page)

    frame = run(page)
    frame.get_by_label("Colour by").select_option(label="mean_year")
    with page.expect_download() as picture:
        frame.locator("#save-svg").click()
    assert "Colour: mean_year" in picture.value.path().read_text()
    frame.get_by_role("button", name="Community 1", exact=True).click()
    frame.get_by_label("Name", exact=True).fill(HOSTILE[2])
    result = downloaded(page, tmp_path / "study")
    assert set(pd.read_csv(result / "nodes.csv")["Label"]) == set(left.index) - {dropped, merged}
    assert pd.read_csv(result / "communities.csv")["name"][0] == HOSTILE[2]
    assert_repeats(page, tmp_path / "study", result)

    page.reload()
    expect(report(page).locator("#communities b").first).to_have_text(HOSTILE[2])
    expect(report(page).locator("#colour option:checked")).to_have_text("mean_year")
    assert_is_accessible(page)

    for name, folder, title in [
        ("Periods", "periods", "Periods"),
        ("Compare metrics", "comparison", "frobenius"),
    ]:
        button(page, name).click()
        expect(page.frame_locator(f"iframe[src*={folder}]").locator("main")).to_contain_text(title)
        assert_repeats(page, tmp_path / folder, downloaded(page, tmp_path / folder) / folder)


def test_two_tables_of_measurements_need_no_click_but_run(page, tables, tmp_path):
    files, groups = tables
    add(page, *files)
    expect(page.locator("#file-list")).to_contain_text("Read as measurements, with 60 nodes and 12 features.")
    run(page)
    found = pd.read_csv(downloaded(page, tmp_path / "first") / "nodes.csv", index_col=0)["community"]
    assert found.nunique() == 3 and (pd.crosstab(found, groups) > 0).sum().sum() == 3

    button(page, "Test against chance").click()
    expect(page.locator("#result-messages")).to_contain_text("clearer than chance")
    button(page, "More communities").click()
    expect(page.locator("#communities")).to_have_text("4 communities")
    expect(page.locator("#result-messages")).not_to_contain_text("chance")

    button(page, "Files").click()
    page.get_by_label("Change how genes is read").click()
    page.get_by_role("group", name="Layer genes").get_by_label("Transform").select_option("rank")
    button(page, "Result").click()
    button(page, "Run again").click()
    expect(page.locator("#result-messages")).not_to_contain_text("has changed")
    report(page)
    result = downloaded(page, tmp_path / "second")
    assert "genes=rank" in json.loads((result / "summary.json").read_text())["options"]["transform"]
    assert_repeats(page, tmp_path / "second", result)

    # What was said of a layer goes with its file.
    button(page, "Files").click()
    button(page, "Remove genes.csv").click()
    expect(page.locator("#ready")).to_have_text("Ready to map 60 nodes in 1 layer.")


def test_a_wrong_file_is_pointed_out_and_can_be_removed(page, tmp_path):
    wrong = shutil.copy(ROOT / "docs/network.svg", tmp_path / "&lt;i&gt; 'figure'.svg")
    add(page, SCOPUS, wrong)
    expect(page.locator(".failed")).to_contain_text(f"{wrong.name}: this is a picture")
    expect(button(page, "Run")).to_be_disabled()
    button(page, f"Remove {wrong.name}").click()
    expect(run(page).locator(".network")).to_be_visible()


def test_advice_leads_to_its_control(page, tmp_path):
    (tmp_path / "links.edges").write_text("1 2 3 4\n2 3 4 5\n")
    add(page, tmp_path / "links.edges")
    button(page, "“Format: layer-edges”").click()
    expect(page.get_by_label("Format")).to_be_focused()
    page.get_by_label("Format").select_option("layer-edges")
    expect(page.locator("#ready")).to_contain_text("Ready to map 3 nodes in 2 layers")


def test_a_run_can_be_cancelled_from_another_tab_and_by_keyboard(page):
    button(page, "Try a sample").press("Enter")
    expect(page.locator("#ready")).to_contain_text("Ready")
    button(page, "Choose what to map").press("Enter")
    page.get_by_text("Layers, metric and other settings").press("Enter")
    page.get_by_label("Bootstrap").fill("200000")
    button(page, "Run").press("Enter")
    expect(page.locator("#stage")).to_have_text("Repeating the run…")

    other = page.context.new_page()
    other.goto(page.url)
    button(other, "Cancel").press("Enter")
    other.close()
    expect(button(page, "Run")).to_be_enabled()
    expect(button(page, "Result")).to_be_disabled()
    button(page, "Undo Bootstrap: 200000").press("Enter")
    expect(run(page).locator(".network")).to_be_visible()


def test_a_link_to_a_doi_does_not_tell_the_secret(page):
    button(page, "Try a sample").click()
    expect(page.locator("#ready")).to_contain_text("Ready")
    button(page, "Choose what to map").click()
    page.get_by_label("Nodes", exact=True).select_option("papers")
    frame = run(page)
    frame.get_by_role("button", name="Community 1", exact=True).click()
    frame.locator(".members button").first.click()
    headers = []

    def answer(route):
        headers.append(route.request.all_headers())
        route.fulfill(body="a paper")

    page.context.route("https://doi.org/**", answer)
    with page.expect_popup() as popup:
        frame.locator("#details a").click()
    expect(popup.value.locator("body")).to_have_text("a paper")
    assert popup.value.evaluate("[document.referrer, window.opener]") == ["", None]
    assert headers and urlsplit(page.url).path.strip("/") not in str(headers)


def test_the_sample_is_that_of_the_manual():
    assert (ROOT / "crates/simavg-app/page/sample.csv").read_bytes() == SCOPUS.read_bytes()


def test_real_exports_and_omics_give_the_commands_result(page, data, tmp_path):
    exports = [data / f"data/exports/dropout-{database}.bib" for database in ["scopus", "wos"]]
    omics = [data / "data/omics/poyet" / name for name in ["genera.csv", "metabolites.csv"]]
    for name, files, flags in [("exports", exports, ["--unit", "keywords"]), ("omics", omics, [])]:
        add(page, *files)
        run(page)
        result = downloaded(page, tmp_path / name)
        arguments = ["aggregate", *files, "--preset", "auto", *flags, "--out", tmp_path / "out"]
        subprocess.run([*COMMAND, *arguments], check=True)
        assert (result / "nodes.csv").read_bytes() == (tmp_path / "out/nodes.csv").read_bytes()
        button(page, "New study").click()
        button(page, "Start anew").click()
