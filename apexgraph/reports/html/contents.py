"""What the page's scripts are told of a study. A feature's position is its place in each list."""

from base64 import b64encode
from contextlib import suppress
from typing import Any

import numpy as np

from apexgraph.annotation.answers.flags import FLAGS
from apexgraph.annotation.answers.names import EITHER, POSSIBLY
from apexgraph.chemistry.adducts import parse_adduct, usual_adducts
from apexgraph.chemistry.elements import ELECTRON_MASS, MASSES, VALENCES
from apexgraph.errors import InputError
from apexgraph.graph.layers import LAYERS
from apexgraph.models import Edges
from apexgraph.reports.compounds import ion_forms, list_compounds
from apexgraph.reports.html.drawings import MOST_DRAWINGS, draw_structures
from apexgraph.reports.html.evidence import MOST_PEAKS, Evidence, rounded
from apexgraph.reports.html.summary import calibrations
from apexgraph.reports.results import LIKELY, Results

_MOST_EDGES = 10  # of one layer at one feature
_MOST_INTENSITIES = 6_000_000
_USUAL_TOLERANCE_DA = 0.02


def study_data(results: Results, evidence: Evidence) -> dict[str, Any]:
    """All that the first view needs."""
    features = results.features
    table = results.annotations.round({"mz": 6}).assign(
        polarity=features.polarity,
        family=results.families,
        form=ion_forms(results),
        intensity=results.abundances.get("intensity"),
    )
    table = table.replace([np.inf, -np.inf], np.nan)
    return {
        "name": results.study.name,
        "columns": {
            name: table[name].astype(object).where(table[name].notna(), None).tolist() for name in table
        },
        "evidence": evidence.features,
        "compounds": [[one.best, *one.ions] for one in list_compounds(results) if len(one.ions) > 1],
        "edges": {layer: _strongest(edges) for layer, edges in results.edges(list(LAYERS)).items()},
        "withSpectrum": list(evidence.spectra),
        "samples": features.samples,
        "groups": list(results.groups.items()),
        "flags": FLAGS,
        "likely": LIKELY,
        "possibly": POSSIBLY,
        "either": EITHER,
        "mostPeaks": MOST_PEAKS,
        "toleranceDa": evidence.parameters_of("network spectral").get("tolerance_da") or _USUAL_TOLERANCE_DA,
        "rounds": _rounds(evidence),
        "calibrations": {
            side: {"mz": one["knots_mz"], "ppm": one["knots_ppm"]}
            for side, one in calibrations(evidence).items()
            if one.get("reliable")
        },
        "masses": MASSES,
        "valences": VALENCES,
        "electron": ELECTRON_MASS,
        "adducts": _adducts(results),
    }


def drawings(results: Results, evidence: Evidence, *, every: bool) -> dict[str, list[Any]]:
    """The answers' structures come first, and then their rivals, each by its confidence."""
    worth: dict[str, float] = {}
    for position, known in enumerate(evidence.features):
        for candidate in known.get("structures", ()):
            if smiles := candidate.get("smiles"):
                # Without a spectrum, there is little to judge a rival by.
                value = (candidate.get("confidence") or 0) * (1 if position in evidence.spectra else 0.3)
                worth[smiles] = max(worth.get(smiles, 0), value)
    answers = results.annotations[["smiles", "identity_confidence"]].dropna(subset="smiles")
    for smiles, confidence in answers.fillna({"identity_confidence": 1}).itertuples(index=False):
        worth[smiles] = max(worth.get(smiles, 0), 1 + confidence)
    return draw_structures(worth, None if every else MOST_DRAWINGS)


def intensities(results: Results) -> dict[int, list[Any]]:
    """A feature's greatest intensity, and a byte for each sample: the root of its share, or 0 if missing."""
    values = results.features.intensities
    if values is None or not values.size:
        return {}
    values = np.nan_to_num(values, posinf=0).clip(0)
    tops = values.max(axis=1)
    levels = results.annotations["level"].astype(float).fillna(5).to_numpy()
    chosen = np.lexsort((-tops, levels))[: _MOST_INTENSITIES // values.shape[1]]
    chosen = chosen[tops[chosen] > 0]
    shares = values[chosen] / tops[chosen, None]
    steps = np.maximum((255 * np.sqrt(shares)).round(), shares > 0).astype(np.uint8)
    return {
        position: [rounded(top), b64encode(row.tobytes()).decode()]
        for position, top, row in zip(chosen.tolist(), tops[chosen].tolist(), steps, strict=True)
    }


def _strongest(edges: Edges) -> list[list[Any]]:
    """Sources, targets and notes of the edges that are among the best few of their layer at either end."""
    name, kind = next(iter(LAYERS[edges.layer].properties.items()))
    notes = edges.properties[name]
    strength = np.nan_to_num(np.abs(notes.astype(float))) if kind is float else np.zeros(len(edges))
    # A pair is listed once for each series or transformation that joins it.
    _, firsts = np.unique(np.column_stack([edges.source, edges.target]), axis=0, return_index=True)
    order = firsts[np.argsort(-strength[firsts], kind="stable")]
    ends = np.column_stack([edges.source[order], edges.target[order]]).ravel()
    by_end = np.argsort(ends, kind="stable")
    ranks = np.empty(len(ends), dtype=int)
    ranks[by_end] = np.arange(len(ends)) - np.searchsorted(ends[by_end], ends[by_end])
    kept = order[ranks.reshape(-1, 2).min(axis=1, initial=_MOST_EDGES) < _MOST_EDGES]
    return [edges.source[kept].tolist(), edges.target[kept].tolist(), rounded(notes[kept].tolist())]


def _adducts(results: Results) -> dict[str, dict[str, Any]]:
    """What the page needs to give a fragment its formula, and to check a typed formula against the m/z."""
    known = {one.name: one for side in sorted(set(results.features.polarity)) for one in usual_adducts(side)}
    for name in results.annotations["adduct"].dropna().unique():
        with suppress(InputError):
            known[name] = parse_adduct(name)
    return {
        name: {"multimer": adduct.multimer, "change": dict(adduct.change), "charge": adduct.charge}
        for name, adduct in known.items()
    }


def _rounds(evidence: Evidence) -> list[list[Any]]:
    rounds = [[str(one["round"]), one["features"]] for one in evidence.summary_of("assign").get("rounds", [])]
    if rounds and evidence.parameters_of("assign").get("method") == "calibrated":
        rounds[-1][0] = "the rest"  # its last round takes every best guess, however unsure
    return rounds
