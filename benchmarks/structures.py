"""How often `identify` gives the right skeleton, how honest its confidence is, and how long it takes."""

import json
import tempfile
from functools import partial
from itertools import pairwise
from pathlib import Path

import pandas as pd

from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.classes import class_of
from apexgraph.chemistry.structures import fingerprint, molecule_of, read_structure
from apexgraph.graph.connection import Graph, connect
from apexgraph.importers.library.compound_truth import read_true_structures
from apexgraph.server.local import LocalServer
from apexgraph.workflows.annotate import annotate
from apexgraph.workflows.identify import run_identification
from apexgraph.workflows.validate_structures import judged_answers
from benchmarks.bench import Bench
from benchmarks.structure_sets import STANDARDS, STUDIES, library_hits, standards

FOLDS = Path(__file__).with_name("identification_folds.json")
_BANDS = [0, 0.3, 0.5, 0.7, 0.9, 1]
_HEAD = (
    "| set | compounds | first candidate right | identity right | mean confidence of the first "
    "| at 0.9 | right there |\n"
    "|---|--:|--:|--:|--:|--:|--:|"
)
_METHOD = """\
## Structures

A structure is right when it has the first block of the true InChIKey. `annotate` runs with its default
options, so the formulas are its own. The first candidate is counted however unlikely it is; the identity is
what the table of annotations prints. The weights of identification come from a fit that left the set out.
Its terms and its unfitted settings were chosen with the standards and `gnps2_hilic` in view, and the
weights of formula assignment may have been fitted on these sets.

**Standards.** Each set holds one lab's spectra: the Fiehn lab's HILIC library, and from MassBank those of
RIKEN PlaSMA, the Federal Institute of Hydrology (BAFG) and CASMI 2016. Three in ten compounds are seeds,
and the rest are scored. Standards are well-known compounds, each present once, which flatters a method that
counts fame. CASMI's spectra seem to have been filtered by the true formula, so no fragment score was fitted
on them.
"""
_STUDIES = """\
**Whole studies, with no seeds.** Two public GNPS2 studies of the MAPP metabolomics unit are scored against
their own good library hits (a cosine of 0.8, 5 peaks and 10 ppm). Those hits are no ground truth: they are
of well-known compounds, and they give one name to every isomer, split peak and in-source fragment with a
like spectrum. No public labels show how often the other identities of a real study are right.
"""


def identify(bench: Bench) -> None:
    """`identify` on studies with spectra"""
    files = {"gnps2_hilic": ("quant.csv", "spectra.mgf")}
    if not bench.is_small:
        files |= {"gnps2_large": ("quant.csv", "spectra.mgf"), "celegans_lipids": ("pos_maf.tsv", "pos.mgf")}
    for name, names in files.items():
        table, spectra = (bench.data(f"studies/{name}/{file}") for file in names)
        annotate(bench.graph, table, spectra=spectra, study=name)
        count = spectra.read_text(encoding="utf-8").count("BEGIN IONS")
        timing = bench.median(partial(_anew, bench.graph, name))
        bench.row_under(f"{name}, {count:,} spectra", timing, round(10 * max(count / 2000, 1), 1))


def _anew(graph: Graph, study: str) -> None:
    """A user's run finds no structure parsed already."""
    for remembered in (class_of, fingerprint, molecule_of, read_structure):
        remembered.cache_clear()
    run_identification(graph, study)


def section(data: Path, out: Path) -> str:
    """Measure on a server of its own, and give the result as Markdown."""
    with tempfile.TemporaryDirectory() as home:
        server = LocalServer(Path(home))
        try:
            address = server.start()
            with connect(address.uri, username=address.username, password=address.password) as graph:
                return report({name: measure(graph, data, name, Path(home)) for name in STANDARDS + STUDIES})
        finally:
            server.stop()


def measure(graph: Graph, data: Path, name: str, scratch: Path) -> pd.DataFrame:
    """A set's judged answers, by the weights that were fitted without it."""
    if name in STANDARDS:
        folder, table = data / "structures" / name, standards(data, name)
        table.loc[table["seed"], ["feature_id", "name", "formula", "adduct", "smiles"]].to_csv(
            scratch / "seeds.csv", index=False
        )
        annotate(
            graph,
            folder / "features.tsv",
            spectra=folder / "spectra.mgf",
            seeds=scratch / "seeds.csv",
            polarity="positive",
            study=name,
            replace=True,
        )
        truth = table[~table["seed"]]
    else:
        folder, truth = data / "studies" / name, library_hits(data, name)
        annotate(
            graph,
            folder / "quant.csv",
            spectra=folder / "spectra.mgf",
            polarity="positive",
            study=name,
            replace=True,
        )
    truth[["feature_id", "name", "smiles", "inchikey"]].to_csv(scratch / "truth.csv", index=False)
    run_identification(
        graph, name, model=Model(f"identification without {name}", **json.loads(FOLDS.read_text())[name])
    )
    return judged_answers(graph, name, read_true_structures(scratch / "truth.csv")[0])


def report(judged: dict[str, pd.DataFrame]) -> str:
    everything = pd.concat(judged[name] for name in STANDARDS)
    hits = pd.concat(judged[name] for name in STUDIES)
    return "\n".join(
        [
            _METHOD,
            _HEAD,
            *(_row(name, judged[name]) for name in STANDARDS),
            _row("all", everything),
            "",
            _STUDIES,
            _HEAD,
            *(_row(name, judged[name]) for name in STUDIES),
            "\nThe identities that were printed, by their `identity_confidence`:\n",
            "| confidence | standards | mean confidence | right | library hits | mean confidence | right |",
            "|---|--:|--:|--:|--:|--:|--:|",
            *(
                f"| {low:g}–{high:g} | {_band(everything, low, high)} | {_band(hits, low, high)} |"
                for low, high in pairwise(_BANDS)
            ),
            "",
        ]
    )


def _row(name: str, rows: pd.DataFrame) -> str:
    right, first = rows["identity_right"].eq(True), rows["rank"].eq(1)
    sure = rows["identity_confidence"].ge(0.9) & rows["identity_right"].notna()
    cells = [
        f"{len(rows):,}",
        *(f"{marks.sum()} ({marks.mean():.1%})" for marks in (first, right)),
        f"{rows['first_confidence'].astype(float).fillna(0).mean():.2f}",
        f"{sure.sum()} ({sure.mean():.1%})",
        f"{right[sure].sum()} ({right[sure].mean():.1%})" if sure.any() else "",
    ]
    return f"| {name} | {' | '.join(cells)} |"


def _band(rows: pd.DataFrame, low: float, high: float) -> str:
    confidence = rows["identity_confidence"]
    rows = rows[rows["identity_right"].notna() & (confidence >= low) & ((confidence < high) | (high == 1))]
    if rows.empty:
        return "0 | |"
    right = rows["identity_right"].eq(True).mean()
    return f"{len(rows)} | {rows['identity_confidence'].mean():.2f} | {right:.1%}"
