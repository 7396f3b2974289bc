"""The three layers beside those that MetNet, nontarget and GNPS built from the same data."""

import pandas as pd

from apexgraph.workflows.load import load_features, load_spectra
from apexgraph.workflows.networks import build_homologous_network, build_mass_network, build_spectral_network
from benchmarks.validation.context import Context, table

_METHYLENE_DA = 14.01565


def measure(context: Context) -> dict[str, str]:
    graph, folder = context.graph, context.data / "apex/microbiota"
    load_features(graph, folder / "ids.csv", study="metnet")
    ids = set(pd.read_csv(folder / "ids.csv")["Row"])
    authors = pd.read_csv(folder / "merged_networks.tsv", sep="\t", low_memory=False)
    authors = authors.loc[authors[["from", "to"]].isin(ids).all(axis=1)].set_index(["from", "to"])
    mass = build_mass_network(graph, study="metnet", transformations="gpnae")
    series = build_homologous_network(graph, study="metnet").query("unit == 'CH2'")

    folder = context.data / "studies/gnps2_hilic"
    load_features(graph, folder / "quant.csv", study="gnps", polarity="positive")
    load_spectra(graph, folder / "gnps_spectra_filtered.mgf", study="gnps")
    spectral = build_spectral_network(
        graph, study="gnps", tolerance_da=0.1, min_cosine=0.7, min_matches=6, filter_peaks=False
    )
    gnps = pd.read_csv(folder / "merged_pairs.tsv", sep="\t", dtype=str)
    rows = [
        _row("mass, `gpnae`; MetNet on `microbiota`", mass, authors[authors["formula_mass"].notna()]),
        _row(
            "CH2 series; nontarget on `microbiota`",
            series,
            authors[(authors["mzincrement"] - _METHYLENE_DA).abs() <= 0.004],
        ),
        _row(
            "spectral, 0.1 Da, 0.7, 6 peaks; GNPS on `gnps2_hilic`",
            spectral,
            gnps.set_index(["CLUSTERID1", "CLUSTERID2"]),
        ),
    ]
    return {"networks": table("layer | their pairs | ours | in both", rows)}


def _row(label: str, ours: pd.DataFrame, theirs: pd.DataFrame) -> list[str]:
    """`theirs` is indexed by the two ends."""
    own = set(map(frozenset, zip(ours["source_id"], ours["target_id"], strict=True)))
    other = set(map(frozenset, theirs.index))
    return [label, *(f"{len(pairs):,}" for pairs in (other, own, own & other))]
