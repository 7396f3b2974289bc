"""The accuracy of lipid shorthand, each lab's sets scored by a fit that left that lab out.

python -m benchmarks.lipids DATA_FOLDER
"""

import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from apexgraph.annotation.lipids.settings import LipidSettings
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.ion_fit import fit_ion
from benchmarks.lipid_fit import fit_model, training_trials
from benchmarks.lipid_sets import LipidSet, Trial, make_trial, read_sets

_DRAWS = 3
_METHOD = """## Lipids

A shorthand is right when its class and sum composition are the label's. Each lab's sets are scored by a model
that was fitted without them. The fragment rules, the ranges of chains and the choice of terms were settled
with all of these sets in view. Seeds are names only, and counts with seeds are summed over three random
draws. The choice is computed with arrays here; a test checks that the Cypher query makes the same one.

| set | origin | ions | labels by |
|---|---|---|---|
| `celegans_lipids` | MetaboLights MTBLS1586 | positive, QTOF | its authors |
| `riken_lipids_neg` | MassBank, RIKEN IMS, mouse tissues | negative, acetate | its authors |
| `msdial_pasef` | an MS-DIAL export among GNPS's test files | negative, formate | MS-DIAL |
| `gnps2_large`, `gnps2_hilic` | two GNPS2 studies | positive | library hits |
| `srm1950` | a MetaboScape export of plasma, from the same files, with no spectra | positive | MetaboScape |
"""
_CAVEATS = """\
The labels are not standards. Some do not fit their own m/z under any usual adduct, so no answer can agree
with them; the last column leaves those out. Most other disagreements on `celegans_lipids` are between an
[M+H]+ and the [M+Na]+ of a lipid with two carbons and three double bonds fewer, or between PC and PE in one
peak. Every disagreement counts as wrong here. Unlabelled features cannot be scored, and the labelled ones
are the easier ones."""


def winners(trial: Trial, model: Model) -> pd.DataFrame:
    """Each feature's shorthand and chance, by position, as the lipid step would give them."""
    rows = trial.search.weigh(model, trial.links)
    best = rows.sort_values("chance").groupby("position").tail(1).set_index("position")
    is_given = (best["chance"] >= LipidSettings.min_confidence) & (best["mass_alone"] == 0)
    best = best[is_given & trial.search.finds_lipids(model)]
    return best.assign(shorthand=[trial.search.ions.species[number].shorthand for number in best["species"]])


def scored(data: LipidSet, model: Model, seed_share: float) -> pd.DataFrame:
    """A row for each hidden label and each answer, in each draw."""
    parts = []
    for draw in range(_DRAWS if seed_share else 1):
        trial, table = make_trial(data, seed_share, draw=draw), data.table
        labels = pd.DataFrame(
            [
                (lipid.sum_composition, fit_ion(lipid.formula, table.mz[at], table.polarity[at]).verdict)
                for at, lipid in trial.hidden.items()
            ],
            list(trial.hidden),
            ["label", "verdict"],
        )
        parts.append(labels.join(winners(trial, model)[["shorthand", "chance"]], how="outer"))
    rows = pd.concat(parts, ignore_index=True)
    return rows.assign(set=data.name, seeds=seed_share, right=rows["label"] == rows["shorthand"])


def measure(sets: Iterable[LipidSet]) -> tuple[pd.DataFrame, list[str]]:
    """The scored rows of the lipid sets, and a line of the table for each set of other compounds."""
    sets = list(sets)
    trials = [trial for data in sets for trial in training_trials(data)]
    parts, others = [], []
    for lab in dict.fromkeys(data.lab for data in sets):
        model = fit_model([trial for trial in trials if trial.data.lab != lab])
        for data in (data for data in sets if data.lab == lab):
            if lab == "no lipids":
                rows = scored(data, model, 0.0).dropna(subset="shorthand")
                counts = (len(data.table), len(data.labels), len(rows), (~rows["right"]).sum())
                others.append(f"| `{data.name}` | {' | '.join(map(str, counts))} |")
            else:
                parts += [scored(data, model, share) for share in ((0.1, 0.0) if data.spectra else (0.1,))]
    return pd.concat(parts), others


def section(data: Path, out: Path) -> str:
    """Measure, and return the figures as Markdown."""
    return describe(*measure(read_sets(data)))


def describe(rows: pd.DataFrame, others: list[str]) -> str:
    labelled = rows.dropna(subset="label")
    lines = [
        _METHOD,
        "| set | seeds | labels hidden | right | right of those given | the same, from confidence 0.9 "
        "| the same, where the label fits its m/z |",
        "|---|---|---|---|---|---|---|",
    ]
    for (name, seeds), hidden in labelled.groupby(["set", "seeds"], sort=False):
        given = hidden.dropna(subset="shorthand")
        shares = (hidden, given, given[given["chance"] >= 0.9], given[given["verdict"] == "fits"])
        lines.append(f"| `{name}` | {seeds:.0%} | {len(hidden):,} | {' | '.join(map(_share, shares))} |")
    lines += ["", _CAVEATS, "", "| confidence, with seeds | mean | agree with the label |", "|---|---|---|"]
    given = labelled[labelled["seeds"] > 0].dropna(subset="shorthand")
    for band, part in given.groupby(pd.cut(given["chance"], [0.5, 0.7, 0.9, 0.99, 1.0]), observed=True):
        lines.append(f"| {band.left:g} to {band.right:g} | {part['chance'].mean():.2f} | {_share(part)} |")
    lines += [
        "",
        "Known metabolites, plant compounds, drugs and pesticides, with no seeds:",
        "",
        "| set | features | lipids among them | given a shorthand | wrongly |",
        "|---|---|---|---|---|",
    ]
    return "\n".join([*lines, *others, ""])


def _share(rows: pd.DataFrame) -> str:
    return f"{rows['right'].sum():,} of {len(rows):,} ({rows['right'].mean():.1%})" if len(rows) else "none"


if __name__ == "__main__":
    print(section(Path(sys.argv[1]), Path()))
