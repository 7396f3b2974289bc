"""The figures of docs/assign.md: each method's accuracy, and how honest the q-values are."""

from pathlib import Path
from typing import Any

import pandas as pd

from apexgraph.chemistry.formula import parse_formula
from apexgraph.importers.library.formula_list import read_true_formulas
from apexgraph.workflows.load import load_features, load_spectra
from apexgraph.workflows.seed_networks import load_formulas
from apexgraph.workflows.validate_formulas import validate_truth
from benchmarks.bench import Bench

_TRUTH_SETS = ("plasma_spiked_pos", "yeast_neg", "yeast_pos")
_SIRIUS_STUDIES = ("gnps2_hilic", "gnps2_large")
_TRIALS: dict[str, dict[str, Any]] = {
    "hmdb4": {},
    "endogenous": {"seed_network": "endogenous", "methods": ["database", "published"]},
    "endogenous, truth withheld": {
        "seed_network": "endogenous",
        "withhold": True,
        "methods": ["published", "calibrated"],
    },
    "hmdb4, masses moved": {"shift_masses": True, "methods": ["calibrated"]},
}


def formulas(bench: Bench) -> None:
    """Formula assignment against known formulas"""
    graph, seeds = bench.graph, pd.read_csv(bench.data("hmdb/formulas.tsv"), sep="\t")
    seeds.loc[seeds["endogenous"] == 1, ["formula"]].to_csv(bench.folder / "endogenous.csv", index=False)
    load_formulas(graph, bench.folder / "endogenous.csv", name="endogenous")
    for name in _TRUTH_SETS[:1] if bench.is_small else _TRUTH_SETS + _SIRIUS_STUDIES:
        if name in _TRUTH_SETS:
            polarity = "negative" if name.endswith("neg") else "positive"
            load_features(graph, bench.data(f"truth/{name}.peaks.tsv"), study=name, polarity=polarity)
            truth = read_true_formulas(bench.data(f"truth/{name}.truth.tsv"))
        else:
            load_features(graph, bench.data(f"studies/{name}/quant.csv"), study=name, polarity="positive")
            load_spectra(graph, bench.data(f"studies/{name}/spectra.mgf"), study=name)
            truth = confident_formulas(bench.data(f"studies/{name}/sirius_formula_identifications.tsv"))
        for trial, options in _TRIALS.items():
            if name in _TRUTH_SETS or "seed_network" not in options:
                for row in validate_truth(graph, truth, study=name, **options).to_dict("records"):
                    bench.row(f"{name}, {trial}: `{row['method']}`", None, _result(row))


def confident_formulas(path: Path) -> dict[str, str]:
    """SIRIUS's rank 1 as [M+H]+, with ZODIAC 0.9 and 5 explained peaks or more, CHNOPS, under m/z 800."""
    table = pd.read_csv(path, sep="\t", dtype={"mappingFeatureId": str}).query(
        "formulaRank == 1 and adduct == '[M + H]+' and ZodiacScore >= 0.9 and numExplainedPeaks >= 5 "
        "and ionMass < 800"
    )
    found = dict(zip(table["mappingFeatureId"], table["molecularFormula"], strict=True))
    return {key: text for key, text in found.items() if set(parse_formula(text)) <= set("CHNOPS")}


def _result(row: dict[Any, Any]) -> str:
    text = "{right} of {true_peaks} right ({right_percent}%); {features_assigned:,} features assigned"
    if row["method"] == "calibrated":
        text += "; at q ≤ 0.05: {sure_features:,} features, {sure_true_peaks} true peaks, {sure_wrong} wrong"
    return text.format(**row)
