"""The plots of a comparison. Each gives None where the data do not allow it."""

from itertools import cycle

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy.cluster.hierarchy import leaves_list, linkage

from apexgraph.models import Floats, Integers
from apexgraph.reports.comparison_style import (
    GREY,
    canvas,
    colours,
    labels,
    legend,
    name_point,
    short,
    told_apart,
)
from apexgraph.statistics.classes import class_members
from apexgraph.statistics.comparison import ALPHA, Comparison
from apexgraph.statistics.design import filled_logs, standardised

_CLASSES = 25
_HEAT_MAP_ROWS = 50
_NAMED_SUBJECTS = 60


def scores(comparison: Comparison) -> Figure | None:
    if (model := comparison.model) is None:
        return None
    figure, axes = canvas(f"PLS-DA scores: R² {model.r2:.2f}, Q² {model.q2:.2f}")
    has_second = model.scores.shape[1] > 1
    x, y = model.scores[:, 0], model.scores[:, 1] if has_second else np.arange(len(model.scores))
    for group, colour, marker in zip(comparison.groups, colours(2), "os", strict=True):
        inside = np.array([unit.group == group for unit in comparison.units])
        axes.scatter(x[inside], y[inside], c=colour, marker=marker, label=f"{short(group)} ({inside.sum()})")
    if len(x) <= _NAMED_SUBJECTS:
        names = told_apart([unit.subject for unit in comparison.units])
        for name, across, up in zip(names, x, y, strict=True):
            name_point(axes, name, float(across), float(up))
    axes.set_xlabel(f"component 1 ({model.explained[0]:.0%} of the variance)")
    axes.set_ylabel(f"component 2 ({model.explained[1]:.0%})" if has_second else "subject")
    legend(figure, axes)
    return figure


def permutations(comparison: Comparison) -> Figure | None:
    if (model := comparison.model) is None or not len(model.permuted):
        return None
    figure, axes = canvas(f"{len(model.permuted)} permutations by subject: p = {model.permutation_p:.3g}")
    series = [("R²", model.r2, model.r2_intercept), ("Q²", model.q2, model.q2_intercept)]
    for column, (name, real, intercept) in enumerate(series, start=1):
        colour = ("#009e73", "#5e3c99")[column - 1]
        axes.scatter(model.permuted[:, 0], model.permuted[:, column], s=14, c=colour, alpha=0.4, linewidths=0)
        axes.plot(
            [0, 1], [intercept, real], "--", c=colour, label=f"{name} {real:.2f}, intercept {intercept:.2f}"
        )
        axes.scatter([1], [real], s=60, c=colour, marker="D")
    axes.axhline(0, c=GREY, linewidth=0.8, zorder=0)
    axes.set(xlabel="correlation of the permuted labels with the real ones", ylabel="R² and Q²")
    legend(figure, axes)
    return figure


def pca(comparison: Comparison) -> Figure | None:
    if (model := comparison.pca) is None:
        return None
    figure, axes = canvas(f"PCA of {len(model.samples)} injections")
    groups = [None if sample.role == "qc" else sample.group for sample in model.samples]
    styles = [
        *zip(comparison.groups, colours(len(comparison.groups)), cycle("osv^Pp"), strict=False),
        (None, "#222", "x"),
    ]
    for group, colour, marker in styles:
        if inside := [at for at, own in enumerate(groups) if own == group]:
            label = f"{short(group) if group else 'QC'} ({len(inside)})"
            axes.scatter(
                model.scores[inside, 0],
                model.scores[inside, 1],
                s=24,
                c=colour,
                marker=marker,
                alpha=0.8,
                label=label,
            )
    axes.set_xlabel(f"PC 1 ({model.explained[0]:.0%} of the variance)")
    axes.set_ylabel(f"PC 2 ({model.explained[1]:.0%})")
    legend(figure, axes)
    return figure


def classes(comparison: Comparison) -> Figure | None:
    """Each compound's change, by class."""
    if comparison.classes.empty:
        return None
    shown = comparison.classes.head(_CLASSES).sort_values("log2_fold_change")
    members, two = class_members(comparison.table), len(comparison.groups) == 2
    figure, axes = canvas("Changes by class", 0.3 * len(shown) + 2.2)
    palette = dict(zip(comparison.groups, colours(len(comparison.groups)), strict=True))
    for place, name in enumerate(shown["class"]):
        own = members[members["class"] == name]
        tints = own["higher_in"].map(palette).where(own["p_adjusted"] < ALPHA, GREY).tolist()
        heights = place + np.linspace(-0.2, 0.2, len(own))
        axes.scatter(own["log2_fold_change"], heights, s=12, c=tints, linewidths=0)
    axes.scatter(shown["log2_fold_change"], range(len(shown)), marker="|", s=220, c="#222", label="median")
    for group, colour in palette.items():
        axes.plot([], [], "o", c=colour, label=f"higher in {short(group)}, adjusted p < 0.05")
    rows = shown[["class", "compounds", "p_adjusted"]].to_numpy()
    names = [
        f"{short(name)} ({count}), " + (f"adj. p {p:.2g}" if p == p else "not tested")
        for name, count, p in rows
    ]
    axes.set_yticks(range(len(shown)), names, fontsize=8)
    axes.set_ylim(-0.6, len(shown) - 0.4)
    axes.axvline(0, c=GREY, linewidth=0.8, zorder=0)
    ratio = " / ".join(map(short, comparison.groups)) if two else "highest group / lowest"
    axes.set_xlabel(f"log₂ fold change ({ratio})")
    legend(figure, axes)
    return figure


def heat_map(comparison: Comparison) -> Figure | None:
    table = comparison.table[comparison.table["fold_change"].notna()]
    if table["selected"].any():
        title = f"of {table['selected'].sum():,} selected features"
        table = table[table["selected"]].sort_values("vip", ascending=False, kind="stable")
    else:
        title = "features; none was selected"
    table = table.head(_HEAT_MAP_ROWS)
    if table.empty:
        return None
    values = standardised(np.nan_to_num(filled_logs(comparison.levels[table.index.to_numpy()])))
    rows, columns = _clustered(values), _clustered(values.T)
    units = [comparison.units[column] for column in columns]
    palette = colours(len(comparison.groups))
    height = 0.16 * len(rows) + 0.3
    figure = Figure(figsize=(8.5, height + 2), layout="constrained")
    strip, axes = figure.subplots(2, sharex=True, height_ratios=[0.16, height])
    strip.imshow(
        [[comparison.groups.index(unit.group) for unit in units]],
        aspect="auto",
        cmap=ListedColormap(palette),
        vmin=0,
        vmax=len(palette) - 1,
    )
    strip.set_axis_off()
    strip.set_title(f"The top {len(rows)} {title}")
    image = axes.imshow(values[rows][:, columns], aspect="auto", cmap="PRGn_r", vmin=-2.5, vmax=2.5)
    axes.set_yticks(range(len(rows)), [labels(table)[row] for row in rows], fontsize=7)
    named = units if len(units) <= _NAMED_SUBJECTS else []
    axes.set_xticks(range(len(named)), told_apart([unit.subject for unit in named]), rotation=90, fontsize=7)
    figure.colorbar(image, ax=[strip, axes], shrink=0.5, label="z-score of the log intensity")
    patches = [Patch(color=colour) for colour in palette]
    figure.legend(patches, map(short, comparison.groups), loc="outside lower center", ncols=2, frameon=False)
    return figure


def _clustered(rows: Floats) -> Integers:
    return np.asarray(leaves_list(linkage(rows, "ward")) if len(rows) > 1 else [0], dtype=np.int64)
