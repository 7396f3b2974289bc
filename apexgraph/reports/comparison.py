"""The files of a comparison: its table, its summary and its plots."""

import json
import warnings
from pathlib import Path

import matplotlib
import pandas as pd

from apexgraph.reports import comparison_plots as plots
from apexgraph.reports.comparison_volcano import volcano
from apexgraph.reports.files import replacing
from apexgraph.reports.tables import write_table
from apexgraph.statistics.comparison import Comparison

_PLOTS = {
    "pca": plots.pca,
    "scores": plots.scores,
    "permutations": plots.permutations,
    "volcano": volcano,
    "classes": plots.classes,
    "heatmap": plots.heat_map,
}


def write_comparison(comparison: Comparison, folder: Path) -> None:
    write_table(comparison.table, folder / "comparison.tsv")
    write_table(_levels(comparison), folder / "intensities.tsv")
    write_table(comparison.classes, folder / "classes.tsv")
    with replacing(folder / "summary.json") as draft:
        draft.write_text(json.dumps(comparison.summary, indent=1) + "\n", encoding="utf-8")
    # A dollar sign in a name must not start a formula, and a letter that the font lacks is no error.
    style: dict[str, object] = {
        "text.parse_math": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    style |= {"svg.fonttype": "none", "svg.hashsalt": "apexgraph"}  # text that can be edited; the same ids
    with matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type,unused-ignore]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, draw in _PLOTS.items():
            figure = draw(comparison)
            for ending in ("png", "svg"):
                if figure is None:
                    (folder / f"{name}.{ending}").unlink(missing_ok=True)  # an earlier one would mislead
                    continue
                with replacing(folder / f"{name}.{ending}") as draft:
                    figure.savefig(draft, format=ending, dpi=150)


def _levels(comparison: Comparison) -> pd.DataFrame:
    """The values that were tested: normalised, one column for each subject."""
    names = [f"{unit.subject} ({unit.group})" for unit in comparison.units]
    levels = pd.DataFrame(comparison.levels, columns=names).loc[comparison.table.index]
    return pd.concat([comparison.table["feature_id"], levels], axis=1)
