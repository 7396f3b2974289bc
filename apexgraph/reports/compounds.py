"""The table of compounds: one row for all the ions that share a `compound_id`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from apexgraph.chemistry.formula import parse_formula
from apexgraph.reports.results import Results

_OF_BEST_ION = (
    *("identity", "identity_confidence", "level", "class", "formula", "confidence"),
    *("name", "name_confidence", "inchikey", "smiles"),
)


@dataclass(frozen=True)
class Compound:
    """The positions of a compound's ions, the main ion first, and of the one that is best identified."""

    ions: list[int]
    best: int


def list_compounds(results: Results) -> list[Compound]:
    """In the order of their main ions."""
    table = results.annotations
    levels = table["level"].astype(float).fillna(9).tolist()
    doubts = (1 - table["identity_confidence"].astype(float).fillna(0)).tolist()
    ions: dict[int, list[int]] = {}
    for position, main in enumerate(results.main_ions.tolist()):
        ions.setdefault(main, []).append(position)
    compounds = []
    for main, members in sorted(ions.items()):
        members.sort(key=lambda ion: ion != main)
        compounds.append(Compound(members, min(members, key=lambda ion: (levels[ion], doubts[ion]))))
    return compounds


def isotopes(results: Results) -> dict[int, str]:
    """The heavy isotope of each isotopologue, such as 13C."""
    edges = results.edges(["isotopologue", "adduct"])["isotopologue"]
    names = (name or "isotopologue" for name in edges.properties["isotope"].tolist())
    return dict(zip(edges.source.tolist(), names, strict=True))


def ion_forms(results: Results) -> list[str]:
    """What each feature is of its compound, such as [M+Na]+ or [M+H]+ 13C; empty where that is unknown."""
    heavy = isotopes(results)
    edges = results.edges(["adduct"])["adduct"]
    found = dict(zip(edges.target.tolist(), edges.properties["main_adduct"].tolist(), strict=True))
    found |= zip(edges.source.tolist(), edges.properties["adduct"].tolist(), strict=True)
    return [
        f"{adduct or found.get(position) or ''} {heavy.get(position, '')}".strip()
        for position, adduct in enumerate(results.annotations["adduct"].astype(object).fillna("").tolist())
    ]


def tabulate_compounds(results: Results) -> pd.DataFrame:
    """The best-identified ion's answer, with the main ion's m/z, time and intensities."""
    table, compounds, forms = results.annotations, list_compounds(results), ion_forms(results)
    ids = table["feature_id"].tolist()
    mains = np.array([compound.ions[0] for compound in compounds], dtype=int)
    main = table.iloc[mains].reset_index(drop=True)
    best = table.iloc[[compound.best for compound in compounds]].reset_index(drop=True)
    formulas = best["formula"].astype(object)
    masses = {formula: round(parse_formula(formula).mass, 5) for formula in formulas.dropna().unique()}
    ions = {
        "ion_count": [len(compound.ions) for compound in compounds],
        "ions": [";".join(str(ids[ion]) for ion in compound.ions) for compound in compounds],
        "ion_forms": [";".join(forms[ion] or "unknown" for ion in compound.ions) for compound in compounds],
    }
    parts = [
        main[["compound_id"]],
        best[list(_OF_BEST_ION)].assign(neutral_mass=formulas.map(masses).astype(float)),
        main[["mz", "rt_s", "adduct"]],
        pd.DataFrame(ions),
        best[["flags"]],
        results.abundances.iloc[mains].reset_index(drop=True),
    ]
    return pd.concat(parts, axis="columns")
