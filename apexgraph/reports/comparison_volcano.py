"""The volcano plot, which also shows how sure each feature's label is."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from apexgraph.models import Floats
from apexgraph.reports.comparison_style import (
    GREY,
    canvas,
    colours,
    label_confidence,
    labels,
    legend,
    name_point,
    short,
)
from apexgraph.statistics.comparison import ALPHA, Comparison

_NAMED_FEATURES = 12
_FILLS = (
    (0.9, 1.0, "label's confidence 0.9 or more"),
    (0.5, 0.35, "0.5 to 0.9"),
    (0.0, 0.0, "less, or no label"),
)


def volcano(comparison: Comparison) -> Figure:
    """Without tests, the height is the intensity, which shows how far a fold change can be trusted."""
    table, names = comparison.table, [short(group) for group in comparison.groups]
    two = len(names) == 2
    what = " against ".join(names) if two else f"{len(names)} groups"
    if table["p_value"].notna().any():
        table = table[table["p_value"].notna()]
        figure, axes = canvas(f"{what}: {len(table):,} features tested", 6.2)
        height, marked = -np.log10(table["p_value"].to_numpy()), table["selected"]
        rule = "VIP > 1, p < 0.05" if two else "adjusted p < 0.05"
        axes.set_ylabel("−log₁₀ p")
        axes.axhline(-np.log10(ALPHA), c="#555", linestyle=":", linewidth=1, label="p = 0.05")
        if (passed := (table["p_adjusted"] < ALPHA).to_numpy()).any():
            axes.axhline(
                height[passed].min(), c="#555", linestyle="--", linewidth=1, label="adjusted p < 0.05"
            )
    else:
        table = table[table["fold_change"].notna()]
        figure, axes = canvas(f"{what}: fold changes only, no test", 6.2)
        height = np.log10(table.filter(regex="^median[_ ]").max(axis=1).to_numpy())
        marked, rule = table["log2_fold_change"].abs() >= 1, "twofold or more"
        axes.set_ylabel("log₁₀ intensity in the higher group")
    change, chosen = table["log2_fold_change"].to_numpy(), marked.to_numpy()
    sure = label_confidence(table).fillna(0).to_numpy(dtype=np.float64)
    fills = np.select([sure >= least for least, *_ in _FILLS], [fill for _, fill, _ in _FILLS])
    axes.scatter(change[~chosen], height[~chosen], s=9, c=GREY, linewidths=0)
    for group, name, colour in zip(comparison.groups, names, colours(len(names)), strict=True):
        shown = np.flatnonzero(chosen & (table["higher_in"] == group).to_numpy())
        shown = shown[np.argsort(fills[shown], kind="stable")]  # the sure ones on top
        faces = [to_rgba(colour, fill) for fill in fills[shown]]
        axes.scatter(change[shown], height[shown], s=18, facecolors=faces, edgecolors=colour, linewidths=0.5)
        axes.plot([], [], "s", c=colour, label=f"higher in {name}, {rule} ({len(shown):,})")
    if (absent := (table["absent_from"] != "").to_numpy()).any():
        label = "absent from a group: the change is at least this"
        axes.scatter(change[absent], height[absent], s=22, c="#333", marker="|", linewidths=0.4, label=label)
    for _, fill, label in _FILLS:
        axes.plot([], [], "o", markerfacecolor=to_rgba("#333", fill), markeredgecolor="#333", label=label)
    _name_extremes(
        axes, table[chosen], change[chosen], height[chosen], np.asarray(sure[chosen], dtype=np.float64)
    )
    axes.set_xlabel(f"log₂ fold change ({' / '.join(names) if two else 'highest group / lowest'})")
    legend(figure, axes)
    return figure


def _name_extremes(axes: Axes, table: pd.DataFrame, x: Floats, y: Floats, sure: Floats) -> None:
    """Name the points that are far out and surely known, but none that would print over another's name."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    named: list[int] = []
    for at in np.argsort(-np.abs(x) * y * (0.2 + sure))[:200]:
        near = (np.abs(x[named] - x[at]) < (right - left) / 2.5) & (
            np.abs(y[named] - y[at]) < (top - bottom) / 25
        )
        if len(named) < _NAMED_FEATURES and not near.any():
            named.append(at)
    for at, label in zip(named, labels(table.iloc[named]), strict=True):
        name_point(axes, label, x[at], y[at])
