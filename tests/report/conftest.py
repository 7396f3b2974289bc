import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

TIMEOUT_MS = 60_000


@pytest.fixture(scope="module")
def open_report():
    """Opens a page that may fetch nothing but itself, and must raise no error."""
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not found:
        pytest.skip("Chromium is not on PATH, and CHROMIUM does not name it")
    expect.set_options(timeout=TIMEOUT_MS)
    faults = []

    def stop(route):
        faults.append(route.request.url)
        route.abort()

    def opened(path, width=1366):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 768})
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready-ms]")
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found)
        context = browser.new_context(offline=True)
        context.set_default_timeout(TIMEOUT_MS)
        context.route(lambda url: not url.startswith("file:"), stop)
        yield opened
    assert faults == []
