"""Seeds from what people confirmed in the lab's other studies."""

from dataclasses import asdict
from typing import Any

import numpy as np

from apexgraph.annotation.answers.names import EITHER, POSSIBLY
from apexgraph.chemistry.adducts import fitting_adducts, parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.annotations import read_seeds, write_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.steps import step
from apexgraph.graph.studies import StudyRef
from apexgraph.lab.linking import Linker, all_studies
from apexgraph.lab.settings import Criteria
from apexgraph.models import LoadReport, Polarity, Seed

SLOT = "lab seeds"


def use_lab_seeds(graph: Graph, *, study: str, ppm: float = Criteria.ppm) -> LoadReport:
    """Make a seed of each feature that matches one which a person confirmed in another study.

    Args:
        graph: The connection.
        study: The study that gets the seeds.
        ppm: How far the m/z of two matching features may differ.
    """
    criteria, report = Criteria(ppm=ppm), LoadReport()
    with step(graph, study, SLOT, parameters=asdict(criteria)) as run:
        linker = Linker(run, criteria)
        claims = [
            claim
            for other in all_studies(graph)
            if other.name != study
            for claim in _claims_of(other, linker, report)
        ]
        chosen = run.read("lab/choose_seeds", claims=claims, possibly=POSSIBLY, either=EITHER)
        seeds = [Seed(source="lab", **row) for row in chosen]
        write_seeds(run, seeds)
        doubtful = sum("mass_only" in seed.flags for seed in seeds)
        run.summary |= {"seeds": len(seeds), "mass_only": doubtful}
    report.loaded["lab seeds"] = len(seeds)
    if doubtful:
        report.notes.append(
            f"{doubtful:,} of them may be isomers or chance matches: they are flagged mass_only, and their "
            "names are given as possible and do not spread."
        )
    if not seeds:
        report.notes.append("No feature matches one that a person confirmed in another study.")
    return report


def _claims_of(other: StudyRef, linker: Linker, report: LoadReport) -> list[dict[str, Any]]:
    """Link to the other study's confirmed features, and list what each pair would carry over."""
    # Only people's words pass on. A lab seed, like any run's guess, stays in its study.
    known = {
        seed.position: seed for seed in read_seeds(linker.run.graph, other.name) if seed.source == "person"
    }
    if not known:
        return []
    pairs = linker.measure(other)
    offered = np.isin(pairs.target, list(known))
    claims = []
    for row in np.flatnonzero(offered).tolist():
        position, seed = int(pairs.source[row]), known[int(pairs.target[row])]
        mz, polarity = float(linker.features.mz[position]), linker.features.polarity[position]
        fit = _fit(seed, mz, polarity, linker.criteria.ppm)
        if fit is None:
            offered[row] = False
            report.skip("the confirmed formula does not fit the m/z here", f"{seed.formula} of {other.name}")
            continue
        key = f"{other.prefix}{seed.position}"
        claims.append({"position": position, "key": key, "name": seed.name, "formula": seed.formula} | fit)
    linked = linker.write(other, pairs, offered=offered, mass_is_enough=offered)
    if linked.links:
        linker.run.summary.setdefault("studies", {})[other.name] = asdict(linked)
        report.notes.append(f"{linked.links:,} matches are in {other.name!r}; {linked.describe_rt()}.")
    return claims


def _fit(seed: Seed, mz: float, polarity: Polarity, ppm: float) -> dict[str, Any] | None:
    if not seed.formula:
        return {"adduct": seed.adduct}
    formula = parse_formula(seed.formula)
    stated = [parse_adduct(seed.adduct)] if seed.adduct else []
    for adduct in stated or fitting_adducts(formula, mz, ppm, polarity):
        if abs(error_ppm := adduct.error_ppm(formula, mz)) <= ppm:
            return {"adduct": adduct.name, "error_ppm": error_ppm}
    return None
