"""Putting a study's contents, our scripts and the two drawing libraries into one page."""

from __future__ import annotations

import json
from datetime import date
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from apexgraph.annotation.answers.flags import FLAGS
from apexgraph.errors import ApexgraphError
from apexgraph.reports.html.contents import MOST_PEAKS, Contents
from apexgraph.version import __version__

_SCRIPTS = ("study.js", "table.js", "network.js", "plots.js", "mirror.js", "evidence.js", "start.js")
_USUAL_TOLERANCE_DA = 0.02
_Q_VALUE = 0.05
_LIKELY = 0.5


def render_page(contents: Contents) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_asset("page.html")).render(
        contents=contents,
        counts=_counts(contents),
        cautions=_cautions(contents),
        calibrations=_calibrations(contents),
        comparisons=[run.summary for run in contents.runs if run.slot.startswith("compare:")],
        made=f"apexgraph {__version__}, {date.today().isoformat()}",
        style=Markup(_asset("page.css")),
        study_json=_inert_json(_study_data(contents)),
        spectra_json=_inert_json(contents.spectra),
        scripts=Markup("\n".join(map(_asset, _SCRIPTS))),
        vis_network=_library("pyvis", "**/vis-network.min.js"),
        plotly=_library("plotly", "package_data/plotly.min.js"),
    )


def _study_data(contents: Contents) -> dict[str, Any]:
    table = contents.table.round({"mz": 6})
    return {
        "columns": table.astype(object).where(table.notna(), None).to_dict("list"),
        "evidence": contents.evidence,
        "edges": contents.edges,
        "withSpectrum": list(contents.spectra),
        "flags": FLAGS,
        "likely": _LIKELY,
        "mostPeaks": MOST_PEAKS,
        "toleranceDa": contents.parameters_of("network spectral").get("tolerance_da", _USUAL_TOLERANCE_DA),
        "rounds": _rounds(contents),
        "calibrations": [
            {"mz": one["knots_mz"], "ppm": one["knots_ppm"]}
            for one in _calibrations(contents).values()
            if one["reliable"]
        ],
    }


def _rounds(contents: Contents) -> list[list[Any]]:
    rounds = [[str(one["round"]), one["features"]] for one in contents.summary_of("assign").get("rounds", [])]
    if rounds and contents.parameters_of("assign").get("method") == "calibrated":
        rounds[-1][0] = "the rest"  # its last round takes every best guess, however unsure
    return rounds


def _counts(contents: Contents) -> dict[str, int]:
    table = contents.table
    hops = table["hops"].fillna(-1)
    counts = {
        "features": len(table),
        "with a spectrum": len(contents.spectra),
        "seeds": int((hops == 0).sum()),
        "reached from seeds": int((hops > 0).sum()),
        "with a name": int(table["name"].notna().sum()),
        "with a formula": int(table["formula"].notna().sum()),
    }
    counts = {label: count for label, count in counts.items() if count}
    # These two are shown even at zero, since the count of formulas alone would promise too much.
    if table["q_value"].notna().any():
        counts[f"of them at confidence ≥ {_LIKELY}"] = int(
            (table["confidence"][table["formula"].notna()] >= _LIKELY).sum()
        )
        counts[f"at q ≤ {_Q_VALUE}"] = int((table["q_value"] <= _Q_VALUE).sum())
    return counts


def _calibrations(contents: Contents) -> dict[str, dict[str, Any]]:
    """By polarity where the run knows it, else under ""."""
    own = contents.summary_of("propagate").get("calibration")
    return contents.summary_of("assign").get("calibrations") or ({"": own} if own else {})


def _cautions(contents: Contents) -> list[str]:
    flags = contents.table["flags"]
    cautions = {
        "These data are simulated. Nothing here was measured.": contents.simulated,
        "The files did not state the polarity, so it was assumed. If it is wrong, so is every formula.": (
            contents.summary_of("features").get("polarity_assumed")
        ),
        "The masses could not be calibrated, so assigned formulas may be chance matches.": (
            flags.str.contains("uncalibrated").any()
        ),
        "Some seeds do not fit their m/z and were left out. Search for bad_seed to see them.": (
            flags.str.contains("bad_seed").any()
        ),
        "Nothing is annotated yet. Run apexgraph propagate or apexgraph assign, and make the report again.": (
            contents.table[["name", "formula"]].isna().to_numpy().all()
        ),
    }
    return [text for text, applies in cautions.items() if applies]


def _inert_json(value: Any) -> Markup:
    """Without a single <, no text in it can end the script element that holds it."""
    return Markup(json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def _asset(name: str) -> str:
    return (files("apexgraph.reports.html") / "assets" / name).read_text(encoding="utf-8")


def _library(package: str, pattern: str) -> Markup:
    """The newest copy of a script that a package ships. Importing the package would take a second."""
    spec = find_spec(package)
    copies = sorted(Path(spec.origin).parent.glob(pattern)) if spec and spec.origin else []
    if not copies:
        raise ApexgraphError(f"The report needs the script that {package} ships. Install {package} again.")
    return Markup(copies[-1].read_text(encoding="utf-8").replace("</script", "<\\/script"))
