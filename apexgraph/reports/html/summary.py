"""What the report says of a study as a whole: its counts, its cautions and its calibration."""

from typing import Any

from apexgraph.reports.html.evidence import Evidence
from apexgraph.reports.results import LIKELY, Results

_Q_VALUE = 0.05


def counts(results: Results, evidence: Evidence) -> dict[str, int]:
    table = results.annotations
    hops = table["hops"].fillna(-1)
    identified = table[table["identity_confidence"] >= LIKELY]
    found = {
        "features": len(table),
        "compounds": table["compound_id"].nunique(),
        "with a spectrum": len(evidence.spectra),
        "seeds": int((hops == 0).sum()),
        "reached from seeds": int((hops > 0).sum()),
        "compounds likely identified": identified["compound_id"].nunique(),
        "with a formula": int(table["formula"].notna().sum()),
    }
    found = {label: count for label, count in found.items() if count}
    # This is shown even at zero, since the count of formulas alone would promise too much.
    if table["q_value"].notna().any():
        found[f"of them at q ≤ {_Q_VALUE}"] = int((table["q_value"] <= _Q_VALUE).sum())
    return found


def calibrations(evidence: Evidence) -> dict[str, dict[str, Any]]:
    """By polarity where the run knows it, else under ""."""
    assigned, propagated = evidence.summary_of("assign"), evidence.summary_of("propagate")
    own = propagated.get("calibration")
    return assigned.get("calibrations") or propagated.get("calibrations") or ({"": own} if own else {})


def cautions(results: Results, evidence: Evidence) -> list[str]:
    table = results.annotations
    limits = " ".join(evidence.summary_of("assign").get("limits") or [])
    found = {
        "These data are simulated. Nothing here was measured.": results.simulated,
        "The files did not state the polarity, so it was assumed. If it is wrong, so is every formula.": (
            evidence.summary_of("features").get("polarity_assumed")
        ),
        "The masses could not be calibrated, so assigned formulas may be chance matches.": (
            table["flags"].str.contains("uncalibrated").any()
        ),
        f"Few formulas are sure. {limits}": limits,
        "Some seeds do not fit their m/z and were left out. Search for bad_seed to see them.": (
            table["flags"].str.contains("bad_seed").any()
        ),
        "Nothing is annotated yet. Run apexgraph propagate or apexgraph assign, and make the report again.": (
            table[["name", "formula", "identity"]].isna().to_numpy().all()
        ),
    }
    return [text for text, applies in found.items() if applies]
