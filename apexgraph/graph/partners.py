"""What the run of the same samples in the other polarity says of a feature."""

from typing import Any

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.graph.client import Row


def partner_claim(link: Row, answer: Row, trust: float) -> dict[str, Any]:
    """The other feature's own answer, as a claim on this one. `trust` is the trust in the link."""
    feature = link["feature"]
    confidence = trust * (answer["confidence"] or 0.0)
    fit = fit_ion(
        parse_formula(answer["formula"]), feature["mz"], feature["polarity"], parse_adduct(link["adduct"])
    )
    claim = {"source": "partner", "rank": 1, "confidence": confidence}
    if fit.verdict != "fits":
        return claim | {"misfit": True}
    known = {name: answer[name] for name in ("identity", "inchikey", "smiles", "class")}
    known |= {"confidence": trust * (answer["identity_confidence"] or 0.0), "level": max(answer["level"], 2)}
    return claim | {
        "formula": answer["formula"],
        "adduct": fit.adduct.name,
        "error_ppm": fit.error_ppm,
        "known": known,
    }
