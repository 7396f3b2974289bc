"""The seeds that are in force, as the methods and the answer take them."""

import re
from dataclasses import fields
from typing import Any

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.lipid_names import read_lipid
from apexgraph.graph.client import Row
from apexgraph.models import Seed

_FIELDS = [field.name for field in fields(Seed) if field.name not in ("position", "flags")]


def seed_of(row: Row) -> Seed:
    """From a row of cypher/annotations/seeds."""
    stored = row["seed"]
    values = {name: stored.get(name) for name in _FIELDS}
    return Seed(row["feature"]["position"], flags=stored.get("flags", []), **values)


def seed_claim(row: Row) -> dict[str, Any]:
    """What cypher/answers/decide knows of a seed."""
    seed, stored, feature = seed_of(row), row["seed"], row["feature"]
    fit = None
    if seed.formula:
        adduct = parse_adduct(seed.adduct) if seed.adduct else None
        fit = fit_ion(
            parse_formula(seed.formula), feature["mz"], feature["polarity"], adduct, only_that_adduct=True
        )
    return {
        **{name: getattr(seed, name) for name in ("name", "formula", "adduct", "source", "flags")},
        **{name: stored.get(name) for name in ("error_ppm", "smiles", "inchikey")},
        "class": seed.compound_class,
        "lipid_class": lipid.lipid_class if (lipid := read_lipid(seed.name or "")) else None,
        "labelled": bool(re.search(r"\[|D(?![a-z])", seed.formula or "")),
        "confidence": seed.confidence,
        "curated": stored["run"] == "curation",
        "wrong_mz": fit is not None and fit.verdict == "wrong",
        # A name that rests on a mass alone is only possible, and so no identity.
        "identity": None if "mass_only" in seed.flags else stored.get("identity", seed.name),
        "level": 1 if stored.get("standard") else 2,
    }
