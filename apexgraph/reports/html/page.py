"""Putting a study's contents, the scripts and the styles into one page."""

import json
from datetime import date
from importlib.resources import files
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from apexgraph.models import FilePath
from apexgraph.reports.files import replacing
from apexgraph.reports.html import contents, summary
from apexgraph.reports.html.evidence import Evidence
from apexgraph.reports.results import Results
from apexgraph.version import __version__

_SCRIPTS = (
    *(
        "study",
        "elements",
        "search",
        "figure",
        "structure",
        "ions",
        "mirror",
        "abundance",
        "verdicts",
        "rivals",
    ),
    *("judging", "claims", "card", "review", "table", "layout", "network", "plots", "start"),
)


def write_page(path: FilePath, results: Results, evidence: Evidence, *, all_structures: bool = False) -> None:
    environment = Environment(
        loader=FunctionLoader(_asset),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    data = {
        "study": contents.study_data(results, evidence),
        "spectra": evidence.spectra,
        "drawings": contents.drawings(results, evidence, every=all_structures),
        "intensities": contents.intensities(results),
    }
    page = environment.get_template("page.html").render(
        study=results.study.name,
        polarities=sorted(set(results.features.polarity), reverse=True),
        samples=len(results.features.samples),
        runs=evidence.runs,
        counts=summary.counts(results, evidence),
        cautions=summary.cautions(results, evidence),
        calibrations=summary.calibrations(evidence),
        made=f"apexgraph {__version__}, {date.today().isoformat()}",
        style=Markup(_asset("page.css") + _asset("card.css")),
        data={name: _inert_json(value) for name, value in data.items()},
        scripts=Markup("\n".join(_asset(f"{name}.js") for name in _SCRIPTS)),
    )
    with replacing(path) as draft:
        draft.write_bytes(page.encode())


def _inert_json(value: Any) -> Markup:
    """Without a single <, no text in it can end the script element that holds it."""
    return Markup(json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def _asset(name: str) -> str:
    return (files("apexgraph.reports.html") / "assets" / name).read_text(encoding="utf-8")
