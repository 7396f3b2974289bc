"""How many of the names that `annotate` hands on go to true structural relatives of their seeds."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from apexgraph.annotation.propagation import engine
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.structures import RELATIVES_FROM, tanimoto
from apexgraph.graph.connection import Graph, connect
from apexgraph.server.local import LocalServer
from apexgraph.workflows.annotate import annotate
from scripts.fit_relatives import SETS, KnownSet, fit, is_seed, read_truth

SCORED = [name for name in SETS if "lipids" not in name]
_BANDS = [0, 0.3, 0.5, 0.7, 0.8, 0.9, 1]

_METHOD = f"""## Relatives

Each set holds one lab's spectra of standards: the Fiehn lab's HILIC library, and from MassBank those of
RIKEN PlaSMA, the Federal Institute of Hydrology (BAFG) and CASMI 2016. Three in ten compounds are seeds,
with their name, formula, adduct and SMILES, and `annotate` runs with its default options. A name is true
when the Tanimoto similarity of the feature's structure and its seed's is {RELATIVES_FROM} or more (Morgan
counts, radius 2).

For each set, the weights were fitted on the other three and on RIKEN's mouse lipids. The terms of the
models and the default limit for withholding a name were chosen with all four sets in view. Every feature
here is the main ion of a real compound, which flatters the formulas. So does the formula assignment, which
can overrule a name: it runs with its shipped model, which was not refitted to leave a set out.
"""


def section(data: Path, out: Path) -> str:
    """Measure on a server of its own, and give the result as Markdown."""
    with tempfile.TemporaryDirectory() as home:
        server = LocalServer(Path(home))
        try:
            address = server.start()
            with connect(address.uri, username=address.username, password=address.password) as graph:
                return measure(graph, data, Path(home))
        finally:
            server.stop()


def measure(graph: Graph, data: Path, scratch: Path) -> str:
    known = [KnownSet(data / "structures" / name) for name in SETS]
    models = {name: fit([each for each in known if each.name != name]) for name in SCORED}
    with_spectra, without = (
        pd.concat(
            names_given(graph, data / "structures" / name, scratch, models[name], spectra) for name in SCORED
        )
        for spectra in (True, False)
    )
    return "\n".join(
        [
            _METHOD,
            _table("set", [*with_spectra.groupby("set", sort=False), ("all", with_spectra)]),
            "The same names, by their `name_confidence`:\n",
            _by_confidence(with_spectra),
            "The same studies without their spectra, where only a name under 0.1 is withheld:\n",
            _by_confidence(without),
        ]
    )


def names_given(
    graph: Graph, folder: Path, scratch: Path, models: dict[str, Model], spectra: bool
) -> pd.DataFrame:
    """The answers that name a hidden compound, marked as right or wrong."""
    truth = read_truth(folder).set_index("feature_id")
    seeds = truth.index.map(is_seed)
    truth.loc[seeds, ["name", "formula", "adduct", "smiles"]].to_csv(scratch / "seeds.tsv", sep="\t")
    with patch.object(engine, "load_models", return_value=models):
        answers = annotate(
            graph,
            folder / "features.tsv",
            study=f"relatives of {folder.name}",
            spectra=folder / "spectra.mgf" if spectra else None,
            seeds=scratch / "seeds.tsv",
            polarity="positive",
            replace=True,
        ).annotations.set_index("feature_id")
    hidden = answers.loc[truth.index[~seeds.to_numpy(bool)]]
    named = hidden[hidden["name"].notna() & hidden["seed_id"].notna()]
    smiles = truth["smiles"]
    return named.assign(
        set=folder.name,
        related=[
            tanimoto(smiles[own], smiles[seed]) >= RELATIVES_FROM for own, seed in named["seed_id"].items()
        ],
        right_formula=named["formula"] == truth.loc[named.index, "formula"],
    )


def _by_confidence(names: pd.DataFrame) -> str:
    bands = names.groupby(pd.cut(names["name_confidence"], _BANDS), observed=True)
    return _table(
        "confidence", [*((f"{band.left:g}–{band.right:g}", rows) for band, rows in bands), ("all", names)]
    )


def _table(heading: str, groups: Sequence[tuple[object, pd.DataFrame]]) -> str:
    lines = [
        f"| {label} | {len(rows)} | {rows['related'].sum()} | {rows['related'].mean():.1%} "
        f"| {rows['name_confidence'].mean():.2f} | {rows['right_formula'].mean():.1%} |"
        for label, rows in groups
    ]
    head = f"| {heading} | names | true relatives | share | mean confidence | right formula |"
    return "\n".join([head, "|---|--:|--:|--:|--:|--:|", *lines, ""])
