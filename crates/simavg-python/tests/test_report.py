"""The report in headless Chromium."""

import shutil

import pandas as pd
import simavg
from conftest import HOSTILE
from playwright.sync_api import sync_playwright


def test_search_click_zoom_and_threshold(tmp_path):
    rows = [(label, item) for at, label in enumerate(HOSTILE) for item in [*range(at), 9]]
    simavg.aggregate({"<i>layer": pd.DataFrame(rows, columns=["node", "item"])}).save(tmp_path)
    with sync_playwright() as playwright:
        page, faults = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(), []
        for event in ["console", "pageerror", "dialog"]:
            page.on(event, lambda fault: faults.append(fault))
        page.goto((tmp_path / "report.html").as_uri())
        page.fill("#search", "onerror")
        assert page.inner_text("#details h2") == HOSTILE[2] and "<i>layer" in page.inner_text(
            "#details table"
        )
        page.locator("circle", has_text="007").click()
        assert page.inner_text("#details h2") == "007"
        view, edges = (
            page.get_attribute(".network", "viewBox"),
            page.locator(".edges [display=inline]").count(),
        )
        page.click("#zoom-in")
        page.fill("#threshold", "80")
        assert (
            page.get_attribute(".network", "viewBox") != view
            and page.locator(".edges [display=inline]").count() < edges
        )
        assert not faults and page.locator("img, i").count() == 0
