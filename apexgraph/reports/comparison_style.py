"""What the plots of a comparison share: colours, canvas and labels."""

import re
from itertools import takewhile

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

GREY = "#b8bec6"
_SHORT_NAME = 12
_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5e3c99", "#8c6d31")


def colours(count: int) -> list[str]:
    """Told apart with any colour vision."""
    return [_COLOURS[at % len(_COLOURS)] for at in range(count)]


def canvas(title: str, height: float = 5.5) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7.5, height), layout="constrained")
    axes = figure.add_subplot(title=title)
    axes.margins(0.08)
    return figure, axes


def legend(figure: Figure, axes: Axes) -> None:
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False, fontsize=9
    )


def name_point(axes: Axes, text: str, x: float, y: float) -> None:
    left, right = axes.get_xlim()
    across = (x - left) / (right - left)
    side = "left" if across < 0.15 else "right" if across > 0.85 else "center"
    label = axes.annotate(text, (x, y), xytext=(0, 5), textcoords="offset points", ha=side, fontsize=7)
    label.set_bbox({"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5})


def label_confidence(table: pd.DataFrame) -> "pd.Series[float]":
    """Of what `labels` prints: the identity, else the name, else the formula."""
    of_name = table["name_confidence"].where(
        table["name"].notna(), table["confidence"].where(table["formula"].notna())
    )
    return table["identity_confidence"].where(table["identity"].notna(), of_name).astype(float)


def labels(table: pd.DataFrame) -> list[str]:
    texts = table[["identity", "name", "formula", "adduct"]].astype(object).fillna("").to_numpy()
    return [
        f"{short(text)} {adduct}".strip() + (f" ({sure:.2f})" if sure == sure else "")
        if (text := identity or name or formula)
        else f"m/z {mz:.4f}"
        for (identity, name, formula, adduct), mz, sure in zip(
            texts, table["mz"], label_confidence(table), strict=True
        )
    ]


def short(text: str) -> str:
    return text if len(text) <= 32 else f"{text[:31]}…"


def told_apart(names: list[str]) -> list[str]:
    """Long file names, without the words that all of them begin and end with."""
    if len(set(names)) > 1 and max(map(len, names)) > _SHORT_NAME:
        start, end = _shared_words(names), _shared_words([name[::-1] for name in names])
        names = [name[start : len(name) - end] or name for name in names]
    return list(map(short, names))


def _shared_words(names: list[str]) -> int:
    """The length of the whole words that all begin with."""
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return len(re.sub(r"[^\W_]*$", "", "".join(letters[0] for letters in alike)))
