"""What each measurement works with, and how it writes its figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from apexgraph.graph.connection import Graph
from apexgraph.workflows.annotate import annotate
from benchmarks.validation.held_out import held_out

BANDS = [0, 0.3, 0.5, 0.7, 0.9, 1]


@dataclass(frozen=True)
class Context:
    graph: Graph
    data: Path
    scratch: Path
    docs: Path

    def annotate(
        self, name: str, table: Path, seeds: pd.DataFrame | None = None, **inputs: Any
    ) -> pd.DataFrame:
        """The answers of `annotate` by feature id, with weights that were fitted without the set."""
        if seeds is not None:
            inputs["seeds"] = self.scratch / "seeds.csv"
            seeds.to_csv(inputs["seeds"], index=False)
        with held_out(self.data, name):
            found = annotate(self.graph, table, study=name, replace=True, **inputs)
        return found.annotations.set_index("feature_id")


def table(headings: str, rows: Iterable[Sequence[object]]) -> str:
    """Markdown, from headings that are joined by |."""
    lines = [headings, " | ".join([":--", *["--:"] * headings.count("|")])]
    return "\n".join(f"| {line} |" for line in lines + [" | ".join(map(str, row)) for row in rows])


def share(marks: pd.Series) -> str:
    return f"{marks.sum():,} of {len(marks):,} ({marks.mean():.1%})" if len(marks) else "none"


def by_confidence(**kinds: tuple[pd.Series, pd.Series]) -> str:
    """Each kind of answer is its confidences, and whether each is right."""
    columns = []
    for confidence, right in kinds.values():
        bands = pd.cut(confidence.astype(float), BANDS).cat.codes.to_numpy()
        columns.append([share(right[bands == band].astype(bool)) for band in range(len(BANDS) - 1)])
    labels = [f"{low:g}–{BANDS[band + 1]:g}" for band, low in enumerate(BANDS[:-1])]
    return table(" | ".join(["confidence", *kinds]).replace("_", " "), zip(labels, *columns, strict=True))
