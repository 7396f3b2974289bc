"""The report of a small family of lipids, used as a reader would."""

from xml.etree import ElementTree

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
IDS = ["seed", "longer", "=1+1", "<img src=x>", *(f"noise{number}" for number in range(56))]


@pytest.fixture(scope="module")
def report_file(graph, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    mz = [ion_mz(formula, "[M-H]-") for formula in FORMULAS] + list(60.6 + np.arange(56))
    cohort, samples = make_cohort(features=len(mz))
    heights = np.array([100.0, 50, 20])
    make_study(
        graph,
        STUDY,
        mz,
        ids=IDS,
        replace=True,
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
    report.click("#tab-features")
    report.select_option("#filter", "all features")
    report.fill("#search", "")
    return report


def shown_ids(page):
    return page.locator("#features tbody td:first-child").all_inner_texts()


def choose(page, text):
    page.fill("#search", text)
    page.locator("#features tbody tr").first.click()


def test_the_summary_counts_the_study(page):
    counts = dict(
        zip(*(page.locator(f"#summary {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True)
    )
    assert (
        counts.items()
        >= {"features": "60", "with a spectrum": "2", "seeds": "1", "reached from seeds": "2"}.items()
    )


def test_names_stay_text(page):
    choose(page, "seed <b>")
    expect(page.locator("h1")).to_have_text(STUDY)
    expect(page.locator("#evidence h2")).to_have_text(MARKUP)
    for view in ("compounds", "review", "network", "plots", "methods"):
        page.click(f"#tab-{view}")
        assert page.locator("img, b:text-matches('^x')").count() == 0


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
    page.keyboard.type(text)
    assert shown_ids(page) == found


def test_the_table_filters_sorts_and_turns_pages(page):
    page.select_option("#filter", "reached from seeds")
    assert set(shown_ids(page)) == {"longer", "=1+1"}
    page.select_option("#filter", "all features")
    page.click("#features th:has-text('m/z')")
    page.click("#table-pager [aria-label='Next page']")
    assert shown_ids(page)[0] == "noise50"
    page.click("#features th:has-text('m/z')")
    assert shown_ids(page)[:3] == ["=1+1", "longer", "seed"]
    page.keyboard.press("ArrowDown")
    assert page.url.endswith("#longer")


def test_a_click_shows_the_evidence_and_the_mirror_plot(page):
    choose(page, "longer")
    evidence = page.locator("#evidence")
    for text in (f"from {MARKUP} +CH2", "by spectral+mass", "cosine 0.91", "A vs B", "Candidate formulas"):
        expect(evidence).to_contain_text(text)
    peaks = page.locator("#mirror-plot [data-match]").evaluate_all(
        "peaks => peaks.map(peak => [peak.textContent.split(' ')[0], peak.dataset.match])"
    )
    assert dict(peaks[:3]) == {"78.9590": "same m/z", "140.0000": "unmatched", "314.0160": "shifted"}
    assert dict(peaks[3:]) == {"78.9590": "same m/z", "120.0000": "unmatched", "300.0000": "shifted"}
    expect(page.locator("#mirror-plot .upper text").first).to_have_text("O₃P⁻")
    assert page.locator("#card-abundance .group text").all_text_contents()[:3:2] == ["A", "B"]
    evidence.locator(".claim .link").first.click()
    expect(evidence).to_contain_text("Given by a person")


def test_the_network_shows_a_family_with_whole_names_and_can_be_clicked(page):
    choose(page, "longer")
    page.click("#tab-network")
    nodes = page.locator("#network .node")
    labels = nodes.evaluate_all(
        "all => all.map(node => [...node.querySelectorAll('text')].map(line => line.textContent).join(''))"
    )
    assert sorted(label.rstrip("?") for label in labels) == [MARKUP, f"{MARKUP}+C6H10O5", f"{MARKUP}+CH2"]
    page.select_option("#network-colour", "kind")
    node = page.locator("#network .node[data-position='2'] .mark")
    assert node.get_attribute("fill") == page.evaluate("KINDS.mass")
    node.click()
    expect(page.locator("#evidence h2")).to_have_text(f"{MARKUP}+C6H10O5")


def test_no_label_of_a_crowded_network_covers_another(page):
    overlaps = page.evaluate("""() => {
        const boxes = Array.from({length: 120}, (_, at) => ({width: 40 + at % 7 * 15, height: 35 + at % 13}));
        layOut(boxes, boxes.slice(1).map((_, at) => [at % 2, at + 1]), {width: 800, height: 500});
        return boxes.flatMap((a, at) => boxes.slice(0, at).filter(b => !(
            2 * Math.abs(a.x - b.x) >= a.width + b.width || 2 * Math.abs(a.y - b.y) >= a.height + b.height
        ))).length;
    }""")
    assert overlaps == 0


def test_a_feature_without_a_family_gets_its_neighbours(page):
    choose(page, "<img")
    expect(page.locator("#evidence")).to_contain_text("partial r 0.25")
    page.click("#tab-network")
    assert page.locator("#network .node").evaluate_all("all => all.map(one => one.dataset.position)") == [
        "3",
        "4",
    ]


def test_the_plots_hold_every_feature_and_follow_the_search(page):
    def points(plot):
        paths = page.locator(f"#{plot}-plot path[data-level]").all()
        return [point for path in paths for point in path.get_attribute("d").split("M")[1:]]

    page.click("#tab-plots")
    assert len(points("kendrick")) == 60
    page.fill("#search", "no7p")
    assert len(points("error-negative")) == 2
    assert len({point.split()[1] for point in points("kendrick")}) == 1  # homologues lie level


@pytest.mark.parametrize(("view", "figures"), [("network", 3), ("plots", 6)])
def test_every_figure_saves_as_svg(page, view, figures):
    choose(page, "seed <b>")
    page.click(f"#tab-{view}")
    buttons = page.locator(".save:visible").all()
    assert len(buttons) == page.locator("svg:visible").count() == figures
    for button in buttons:
        with page.expect_download() as saved:
            button.click()
        figure = ElementTree.parse(saved.value.path()).getroot()
        assert (
            figure.tag == "{http://www.w3.org/2000/svg}svg"
            and "NaN" not in ElementTree.tostring(figure).decode()
        )


def test_the_methods_tell_what_was_read_and_fitted(page):
    page.click("#tab-methods")
    for text in ("Calibration", "A against B", "How these results were made", "sheet.tsv"):
        expect(page.locator("#methods")).to_contain_text(text)


def test_a_bare_study_has_a_report_too(cli, graph, study, open_report, tmp_path):
    make_study(graph, study, [100.0])
    assert cli("report", "--study", study, "--out", tmp_path / "new" / "bare.html").code == 0
    page = open_report(tmp_path / "new" / "bare.html", 420)
    for view, text in {
        "features": "Nothing is annotated yet",
        "review": "Nothing matches",
        "network": "This feature has no edges.",
        "plots": "There is nothing to plot.",
        "compounds": "Not annotated.",
    }.items():
        page.click(f"#tab-{view}")
        expect(page.locator("body")).to_contain_text(text, use_inner_text=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= 420
    assert "no study" in cli("report", "--study", "absent", "--out", tmp_path / "absent.html").err
    assert not (tmp_path / "absent.html").exists()
