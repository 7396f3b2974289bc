"""Neo4j Browser, driven in headless Chromium against the test server."""

import os
import shutil
import socket
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from apexgraph.server.local import LocalServer
from apexgraph.server.saved import saved_queries
from apexgraph.workflows.browser import serving_browser

TIMEOUT_MS = 90_000
FEATURE_BLUE = "#57A7E8"


@pytest.fixture(scope="module")
def chromium():
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not found:
        pytest.skip("Chromium is not on PATH, and CHROMIUM does not name it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-quic"])


@pytest.fixture
def page(chromium):
    """A page that reaches loopback alone, and must not try anything else."""
    outside = []

    def stop(route):
        outside.append(route.request.url)
        route.abort()

    with chromium.new_context(viewport={"width": 1400, "height": 1250}) as context:
        context.set_default_timeout(TIMEOUT_MS)
        context.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", "localhost"), stop)
        yield context.new_page()
    assert outside == []


def log_in(page, url, password):
    page.goto(url)
    expect(page.get_by_test_id("username")).to_have_value("neo4j", timeout=TIMEOUT_MS)
    page.get_by_test_id("password").fill(password)
    page.get_by_test_id("connect").click()
    page.get_by_text("Your studies as a graph").first.wait_for()


def test_the_guide_opens_and_its_query_draws_a_readable_graph(cli, graph, shown, page, tmp_path):
    url, password = cli("browser", "--no-open", "--show-password").out.splitlines()
    assert password not in url
    log_in(page, url, password)
    page.screenshot(path=tmp_path / "guide.png")

    neighbourhood = saved_queries()["neighbourhood"]
    for _ in range(neighbourhood.page):
        page.get_by_test_id("nextSlide").first.click()
    page.get_by_text(neighbourhood.title).first.wait_for()
    page.locator("pre.runnable", has_text="AS neighbour_id").click()
    page.locator("#monaco-main-editor").click()
    page.keyboard.press("Control+Enter")
    features = page.locator("g.node", has=page.locator(f'circle[fill="{FEATURE_BLUE}" i]'))
    features.first.wait_for()
    page.screenshot(path=tmp_path / "neighbourhood.png")
    captions = ["".join(caption.split()) for caption in features.all_text_contents()]
    assert "GPNAE(12:0)" in captions
    assert not {"c11", "c12", "c13", ""} & set(captions)
    edges = page.locator("g.relationship").all_text_contents()
    assert (edges.count("spectral"), edges.count("homolog")) == (2, 2)  # the seed's own, and no others


def test_a_feature_shows_its_formula_and_mz_even_without_our_style(graph, shown, page, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", graph.address.uri)
    with serving_browser("0") as url:
        log_in(page, url, graph.address.password)
        page.get_by_text("You are connected").wait_for()
        page.locator("#monaco-main-editor").click()
        page.keyboard.insert_text(":style reset")
        page.keyboard.press("Control+Enter")
        page.keyboard.insert_text("MATCH (f:Feature {id: 'unknown', study: 'other study'}) RETURN f")
        page.keyboard.press("Control+Enter")
        expect(page.locator("g.node").first).to_contain_text("m/z", timeout=TIMEOUT_MS)


def test_a_labs_own_server_gets_browser_and_the_guide_from_us(graph, page, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", graph.address.uri)
    with serving_browser("0") as url:
        guide_url = url.rpartition("arg=")[2]
        with page.expect_response(guide_url) as guide:
            log_in(page, url, graph.address.password)
        assert guide.value.ok
        page.get_by_text("You are connected").wait_for()


def test_the_page_of_a_named_server_is_found(cli, graph, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", graph.address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", graph.address.password)
    assert cli("browser", "--no-open").out.startswith(
        f"{LocalServer().status().browser_url}?dbms=neo4j://neo4j@"
    )


def test_the_guide_can_be_written_for_another_web_server(cli, tmp_path):
    assert cli("browser", "--out", tmp_path / "pages").code == 0
    assert (tmp_path / "pages" / "guide.html").read_text("utf-8").count("<slide ") == len(saved_queries()) + 1
    assert "node.Feature" in (tmp_path / "pages" / "style.grass").read_text("utf-8")


def test_an_address_that_cannot_be_served_is_named(cli):
    assert "not an address" in cli("browser", "--serve", "here").err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another address" in cli("browser", "--serve", taken.getsockname()[1]).err
