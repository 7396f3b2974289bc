"""The report of a small family of lipids, used as a reader would."""

import numpy as np
import pytest
from playwright.sync_api import expect

from apexgraph.models import Seed, Spectrum
from apexgraph.statistics.comparison import ComparisonSettings
from apexgraph.workflows.assign import assign
from apexgraph.workflows.compare import compare_groups
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.report import write_report
from apexgraph.workflows.samples import load_samples
from tests.builders import ion_mz, make_edges, make_study
from tests.cohort.cohorts import make_cohort, write_sheet

MARKUP = "</script><b>x<!--<script>"
STUDY = f"report {MARKUP} '}}) DETACH DELETE n //"
FORMULAS = ["C18H38NO7P", "C19H40NO7P", "C24H48NO12P", "C6H13NO2"]
IDS = ["seed", "longer", "=1+1", "<img src=x>", *(f"noise{number}" for number in range(36))]


@pytest.fixture(scope="module")
def report_file(graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    mz = [ion_mz(formula, "[M-H]-") for formula in FORMULAS] + list(60.6 + np.arange(36))
    cohort, samples = make_cohort(features=len(mz))
    heights = np.array([100.0, 50, 20])
    make_study(
        graph,
        STUDY,
        mz,
        ids=IDS,
        polarity="negative",
        samples=cohort.samples,
        intensities=cohort.intensities,
        seeds=[Seed(0, MARKUP, FORMULAS[0], "[M-H]-")],
        edges=[
            make_edges("mass", [(0, 1), (0, 2)], transformation=["CH2", "C6H10O5"]),
            make_edges("spectral", [(0, 1)], cosine=[0.91], matched_peaks=[3]),
            make_edges("correlation", [(3, 4)], partial_correlation=[0.25]),
        ],
        spectra=[
            Spectrum(0, mz[0], np.array([78.959, 120.0, 300.0]), heights),
            Spectrum(1, mz[1], np.array([78.959, 140.0, 314.016]), heights),
        ],
    )
    propagate(graph, study=STUDY, method="published")
    assign(graph, study=STUDY)
    load_samples(graph, write_sheet(folder / "sheet.tsv", samples), study=STUDY)
    compare_groups(graph, ["A", "B"], study=STUDY, settings=ComparisonSettings(permutations=0))
    return write_report(graph, study=STUDY, out=folder)


@pytest.fixture(scope="module")
def report(report_file, open_report):
    return open_report(report_file)


@pytest.fixture
def page(report):
    report.select_option("#filter", "all features")
    report.fill("#search", "")
    report.select_option("#network-view", "overview")
    return report


def shown_ids(page):
    return page.locator("#features tbody td:first-child").all_inner_texts()


def choose(page, text):
    page.fill("#search", text)
    page.locator("#features tbody tr").first.click()


def series(page, plot):
    return page.evaluate(
        "id => Object.fromEntries(byId(id).data.map(one => [one.name, [one.x, one.y]]))", plot
    )


def test_the_summary_counts_the_study(page):
    counts = dict(
        zip(*(page.locator(f"#summary {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True)
    )
    assert (
        counts.items()
        >= {"features": "40", "with a spectrum": "2", "seeds": "1", "reached from seeds": "2"}.items()
    )


def test_names_stay_text(page):
    choose(page, "seed <b>")
    expect(page.locator("h1")).to_have_text(STUDY)
    expect(page.locator("#evidence h2")).to_have_text(MARKUP)
    page.evaluate("byId('kendrick-plot').scrollIntoView()")
    page.wait_for_function("() => byId('kendrick-plot').data.flatMap(one => one.x).length === 1")
    page.evaluate("Plotly.Fx.hover('kendrick-plot', [{curveNumber: 4, pointNumber: 0}])")
    expect(page.locator("#kendrick-plot .hovertext")).to_contain_text(MARKUP)
    assert page.locator("img, #features b, h1 b, h2 b").count() == 0


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("c19h40no7p", ["longer"]),
        ("424.2473", ["longer"]),
        ("424,25", ["longer"]),
        ("=1", ["=1+1"]),
        ("(", []),
    ],
)
def test_the_search_finds_text_and_masses(page, text, found):
    page.fill("#search", text)
    assert shown_ids(page) == found


def test_the_table_filters_sorts_and_turns_pages(page):
    page.select_option("#filter", "reached from seeds")
    assert set(shown_ids(page)) == {"longer", "=1+1"}
    page.select_option("#filter", "all features")
    page.click("#features th:has-text('m/z')")
    page.click("#next")
    assert shown_ids(page)[0] == "noise15"
    page.click("#features th:has-text('m/z')")
    assert shown_ids(page)[:3] == ["=1+1", "longer", "seed"]


def test_a_click_shows_the_evidence_and_the_mirror_plot(page):
    choose(page, "longer")
    evidence = page.locator("#evidence")
    for text in (f"from {MARKUP} +CH2", "by spectral+mass", "cosine 0.91", "A vs B", "Candidate formulas"):
        expect(evidence).to_contain_text(text)
    page.wait_for_selector("#mirror-plot .trace", state="attached")
    peaks = {name: set(zip(*xy, strict=True)) for name, xy in series(page, "mirror-plot").items()}
    assert peaks["same m/z"] >= {(78.959, 100), (78.959, -100)}
    assert peaks["shifted"] >= {(314.016, 20), (300, -20)}
    assert peaks["unmatched"] >= {(140, 50), (120, -50)}
    assert page.url.endswith("#longer")
    evidence.locator(".claim .link").first.click()
    expect(evidence).to_contain_text("Given by a person")


def test_the_network_is_coloured_by_layer_and_can_be_clicked(page):
    page.wait_for_function("() => !networkView.drawing().physics.options.enabled")
    colours = page.evaluate(
        "networkView.drawing().body.data.nodes.map(node => [node.id, node.color.background])"
    )
    kinds = page.evaluate("KINDS")
    assert dict(colours) == {0: kinds["seed"], 1: kinds["spectral+mass"], 2: kinds["mass"]}
    place = page.evaluate("networkView.drawing().canvasToDOM(networkView.drawing().getPosition(2))")
    page.locator("#network canvas").click(position=place)
    expect(page.locator("#evidence h2")).to_have_text(f"{MARKUP}+C6H10O5")


def test_a_feature_away_from_the_seeds_gets_its_own_neighbourhood(page):
    choose(page, "<img")
    expect(page.locator("#evidence")).to_contain_text("partial r 0.25")
    assert page.evaluate("networkView.drawing().body.data.nodes.getIds()") == [3, 4]


def test_the_plots_hold_the_study(page):
    page.wait_for_function("() => byId('kendrick-plot').data.flatMap(one => one.x).length === 40")
    kendrick, errors = series(page, "kendrick-plot"), series(page, "error-plot")
    assert min(abs(np.array(kendrick["from seeds"][1]) - kendrick["seeds"][1])) < 1e-4
    assert errors["from seeds"][1] == pytest.approx([0, 0], abs=0.01)
    assert series(page, "rounds-plot")["so far"][1][-1] >= 4


def test_a_bare_study_has_a_report_too(cli, graph, study, open_report, tmp_path):
    make_study(graph, study, [100.0])
    assert cli("report", "--study", study, "--out", tmp_path / "new" / "bare.html").code == 0
    page = open_report(tmp_path / "new" / "bare.html")
    assert shown_ids(page) == ["f0"]
    for text in (
        "Nothing is annotated yet",
        "no seeds or edges",
        "Formulas have not been assigned",
        "Not annotated.",
    ):
        expect(page.locator("body")).to_contain_text(text, use_inner_text=True)
    assert "no study" in cli("report", "--study", "absent", "--out", tmp_path / "absent.html").err
    assert not (tmp_path / "absent.html").exists()


@pytest.mark.parametrize("width", [420, 1330])
def test_a_legend_lies_clear_of_the_buttons_in_a_narrow_window(report_file, open_report, width):
    page = open_report(report_file, width)
    page.wait_for_selector("#rounds-plot .legend")
    for name in ["error", "kendrick", "rounds"]:
        buttons, legend = (
            page.locator(f"#{name}-plot .{part}").bounding_box() for part in ["modebar", "legend"]
        )
        assert legend["y"] >= buttons["y"] + buttons["height"] - 1
    page.close()
