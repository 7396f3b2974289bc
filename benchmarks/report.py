"""Writing the report, and opening it in Chromium."""

import os
import shutil
from functools import partial
from statistics import median

from playwright.sync_api import sync_playwright

from apexgraph.workflows.annotate import annotate
from apexgraph.workflows.report import write_report
from benchmarks.bench import Bench, NoDataError, Timing

VIEWS = ("review", "features", "network", "plots", "methods")
OPEN_VIEW = """async (view) => {
    const start = performance.now();
    document.getElementById(`tab-${view}`).click();
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    return performance.now() - start;
}"""


def report(bench: Bench) -> None:
    """The report of 10,000 simulated features with 4,000 spectra"""
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium:
        raise NoDataError("Chromium is not on PATH, and CHROMIUM does not name it")
    features = bench.scaled(10_000, 400)
    files = bench.simulated(features, features * 2 // 5)
    annotate(bench.graph, files.features, spectra=files.spectra, seeds=files.seeds, study="report")
    written = bench.median(partial(write_report, bench.graph, study="report", out=bench.folder))
    bench.row("write", written, f"{written.value.stat().st_size / 1e6:.1f} MB")

    moments = []
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        for _ in range(bench.repeats):
            with browser.new_context(viewport={"width": 1366, "height": 768}, offline=True) as context:
                page = context.new_page()
                page.goto(written.value.as_uri(), timeout=120_000)
                body = page.wait_for_selector("body[data-ready-ms]", timeout=120_000)
                assert body is not None
                switches = [page.evaluate(OPEN_VIEW, view) for view in VIEWS]
                moments.append([float(body.get_attribute("data-ready-ms") or 0), max(switches)])
    opened, switched = (Timing(median(column) / 1000, 0, 0) for column in zip(*moments, strict=True))
    bench.row_under("open: summary, table and the first compound's figures", opened, 3)
    bench.row("the slowest of the other views, when first opened", switched)
