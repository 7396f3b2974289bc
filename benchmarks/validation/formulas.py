"""Formulas against known ones, and how honest their confidence is."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from apexgraph.annotation.assignment.options import SURE_Q
from apexgraph.workflows.validate_formulas import validate_truth
from benchmarks.formula_sets import NAMES, STANDARDS, TruthSet, files_of, read_set
from benchmarks.validation.context import BANDS, Context, share, table
from benchmarks.validation.held_out import held_out

_HALOGENS = r"F(?![a-z])|Cl|Br|I(?![a-z])"
_QTOF_PPM = (10.0, 5.0)
_FEWEST_IN_A_BAND = 5


def measure(context: Context) -> dict[str, str]:
    judged, usual, hard = {}, [], []
    for name in NAMES:
        features, spectra, polarity = files_of(context.data, name)
        known = read_set(context.data, name)
        answers = context.annotate(name, features, spectra=spectra, polarity=polarity, no_seeds=True)
        rows = judged[name] = _judged(answers, known)
        with held_out(context.data, name):
            published, withheld, shifted = (
                validate_truth(context.graph, known.truth, study=name, methods=[method], **options).iloc[0]
                for method, options in (
                    ("published", {}),
                    ("calibrated", {"withhold": True}),
                    ("calibrated", {"shift_masses": True}),
                )
            )
        usual.append([f"`{name}`", f"{published['right_percent']}%", *_cells(rows)])
        worse = ["", "", ""]
        if name in STANDARDS:
            features, spectra = _written(known.with_error(*_QTOF_PPM), context.scratch)
            answers = context.annotate(name, features, spectra=spectra, polarity=polarity)
            worse = _cells(_judged(answers, known))
        wrong = f"{withheld['sure_wrong']} of {withheld['sure_true_peaks']}"
        hard.append(
            [f"`{name}`", f"{withheld['right_percent']}%", wrong, shifted["sure_features"], *worse[::2]]
        )
    _plot(judged, context.docs / "images" / "reliability.png")
    standards = pd.concat(judged[name] for name in STANDARDS)
    return {
        "formulas": table("set | published | default | at q ≤ 0.05 | wrong there", usual),
        "halogens": share(standards["right"][standards["true"].str.contains(_HALOGENS)]),
        "hard_formulas": table(
            "set | unknown: right | wrong at q ≤ 0.05 | shifted: features at q ≤ 0.05 | QTOF: right "
            "| wrong at q ≤ 0.05",
            hard,
        ),
    }


def _judged(answers: pd.DataFrame, known: TruthSet) -> pd.DataFrame:
    rows = answers.loc[list(known.truth)].assign(true=pd.Series(known.truth))
    return rows.assign(right=rows["formula"] == rows["true"], sure=rows["q_value"] <= SURE_Q)


def _cells(rows: pd.DataFrame) -> list[str]:
    return [share(rows["right"]), f"{rows['sure'].mean():.1%}", share(~rows["right"][rows["sure"]])]


def _written(known: TruthSet, folder: Path) -> tuple[Path, Path]:
    features, paths = known.features, (folder / "features.csv", folder / "spectra.mgf")
    pd.DataFrame({"id": features.ids, "mz": features.mz, "rt_s": features.rt_s}).to_csv(paths[0], index=False)
    with paths[1].open("w", encoding="utf-8") as stream:
        for one in known.spectra:
            head = f"FEATURE_ID={features.ids[one.position]}\nPEPMASS={features.mz[one.position]}"
            peaks = np.column_stack([one.mz, one.intensities])
            np.savetxt(stream, peaks, "%.6f", header=f"BEGIN IONS\n{head}", footer="END IONS", comments="")
    return paths


def _plot(judged: dict[str, pd.DataFrame], path: Path) -> None:
    figure = Figure((10, 4.6), layout="constrained")
    panels = figure.subplots(2, 5, sharex=True, sharey=True).ravel()
    for axes, (name, rows) in zip(panels, judged.items(), strict=True):
        bands = rows.groupby(pd.cut(rows["confidence"], BANDS), observed=True)
        points = bands.agg(x=("confidence", "mean"), y=("right", "mean"), count=("right", "size"))
        axes.plot([0, 1], [0, 1], color="0.75", linewidth=1)
        for x, y, count in points[points["count"] >= _FEWEST_IN_A_BAND].itertuples(index=False):
            axes.plot(x, y, "o", color="#1f6fb2")
            axes.annotate(str(count), (x, y), (0, -12), textcoords="offset points", ha="center", size=8)
        axes.set(xlim=(-0.05, 1.1), ylim=(-0.12, 1.08))
        axes.set_title(name, size=10)
    figure.supxlabel("mean confidence")
    figure.supylabel("share that is right")
    figure.savefig(path, dpi=100)
