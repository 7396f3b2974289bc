"""Public studies with lipid labels, and others with none, ready for the lipid search without a graph."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from apexgraph.annotation.calibration.fit import calibrate
from apexgraph.annotation.lipids.links import Links
from apexgraph.annotation.lipids.search import LipidSearch
from apexgraph.annotation.lipids.seeds import named_lipid
from apexgraph.annotation.lipids.settings import LipidSettings
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.lipid_names import Lipid
from apexgraph.models import FeatureTable, Integers, Seed, Spectrum
from apexgraph.networks.ions import find_ion_edges
from apexgraph.networks.spectral import find_spectral_edges
from apexgraph.workflows.load_files import read_study_files

# Name: the table, the spectra, any library hits, and the lab. A fit leaves out a lab's sets together.
_STUDIES = {
    "celegans_lipids": (
        "studies/celegans_lipids/pos_maf.tsv",
        "studies/celegans_lipids/pos.mgf",
        None,
        "celegans",
    ),
    "gnps2_large": (
        "studies/gnps2_large/quant.csv",
        "studies/gnps2_large/spectra.mgf",
        "library_hits.tsv",
        "gnps2",
    ),
    "gnps2_hilic": (
        "studies/gnps2_hilic/quant.csv",
        "studies/gnps2_hilic/spectra.mgf",
        "library_hits.tsv",
        "gnps2",
    ),
    "msdial_pasef": (
        "formats/msdial/pasef_GnpsTable.txt",
        "formats/mgf_msdial/pasef_GnpsMgf.mgf",
        None,
        "riken",
    ),
    "srm1950": ("formats/metaboscape/srm1950_lipidomics.csv", None, None, "srm1950"),
}
_KNOWN_COMPOUNDS = {
    "riken_lipids_neg": "riken",
    **dict.fromkeys(["fiehn_hilic_pos", "riken_plant_pos", "bafg_drugs_pos", "casmi2016_pos"], "no lipids"),
}
_DECOY_PPM = (25.0, 60.0)


@dataclass
class LipidSet:
    """With `complete`, every feature is known, so one without a label is no lipid."""

    name: str
    lab: str
    table: FeatureTable
    spectra: list[Spectrum]
    labels: dict[int, Lipid]
    complete: bool
    links: Links
    files: tuple[Path, Path | None]  # the table and the spectra


@dataclass
class Trial:
    """A set with some of its labels as seeds. Decoys follow its features: `origins` has what each copies."""

    data: LipidSet
    search: LipidSearch
    links: Links
    hidden: dict[int, Lipid]
    origins: Integers


def read_sets(data: Path) -> Iterator[LipidSet]:
    for name, (table, spectra, hits, lab) in _STUDIES.items():
        files = read_study_files(
            data / table, spectra=spectra and data / spectra, seeds=hits and (data / table).parent / hits
        )
        names = {seed.position: seed.name for seed in files.all_seeds}
        if name == "celegans_lipids":  # with the labels that do not fit their m/z, which the importer skips
            names = _column(data / table, "id", "metabolite_identification", files.table)
        yield _prepared(
            name,
            lab,
            files.table,
            files.spectra.items if files.spectra else [],
            names,
            False,
            (data / table, data / spectra if spectra else None),
        )
    for name, lab in _KNOWN_COMPOUNDS.items():
        folder = data / "structures" / name
        polarity = "negative" if name.endswith("neg") else "positive"
        files = read_study_files(folder / "features.tsv", spectra=folder / "spectra.mgf", polarity=polarity)
        names = _column(folder / "truth.tsv", "feature_id", "name", files.table)
        yield _prepared(
            name,
            lab,
            files.table,
            files.spectra.items,
            names,
            True,
            (folder / "features.tsv", folder / "spectra.mgf"),
        )


def make_trial(
    data: LipidSet, seed_share: float, spectrum_share: float = 1.0, draw: int = 0, decoys: bool = False
) -> Trial:
    """Seeds are drawn at random, and so are the spectra that are kept."""
    random, table = np.random.default_rng(draw), data.table
    chosen = random.permutation(sorted(data.labels))[: round(seed_share * len(data.labels))].tolist()
    seeds = []
    for position in chosen:
        lipid = data.labels[position]
        fit = fit_ion(lipid.formula, table.mz[position], table.polarity[position])
        if fit.verdict == "fits":
            seeds.append(Seed(position, lipid.shorthand, str(lipid.formula), fit.adduct.name))
    spectra = {each.position: each for each in data.spectra if random.random() < spectrum_share}
    similar = [link for link in data.links.similar if link[0] in spectra and link[1] in spectra]
    similar = [link for link in similar if link[1] in set(chosen)]
    calibrations = {side: calibrate(table, seeds, side) for side in set(table.polarity)}

    others = {*data.labels, *data.links.isotopologues, *(form for form, _ in data.links.derived)}
    origins = np.setdiff1d(np.arange(len(table) if decoys and not data.complete else 0), list(others))
    copies = {int(origin): len(table) + number for number, origin in enumerate(origins)}
    shifts = random.uniform(*_DECOY_PPM, len(origins)) * random.choice([-1e-6, 1e-6], len(origins))
    with_decoys = FeatureTable(
        [*table.ids, *map(str, origins)],
        np.append(table.mz, table.mz[origins] * (1 + shifts)),
        np.append(table.rt_s, table.rt_s[origins]),
        [*table.polarity, *(table.polarity[origin] for origin in origins)],
    )
    copied = [
        replace(each, position=copies[each.position]) for each in spectra.values() if each.position in copies
    ]
    similar += [(copies[position], *rest) for position, *rest in similar if position in copies]
    search = LipidSearch(with_decoys, [*spectra.values(), *copied], seeds, calibrations, LipidSettings())
    hidden = {position: lipid for position, lipid in data.labels.items() if position not in set(chosen)}
    return Trial(data, search, replace(data.links, similar=similar), hidden, origins)


def _column(path: Path, key: str, column: str, table: FeatureTable) -> dict[int, str | None]:
    with path.open(encoding="utf-8", newline="") as lines:
        values = {row[key]: row[column] for row in csv.DictReader(lines, delimiter="\t")}
    return {position: values[feature] for position, feature in enumerate(table.ids)}


def _prepared(
    name: str,
    lab: str,
    table: FeatureTable,
    spectra: list[Spectrum],
    names: dict[int, str | None],
    complete: bool,
    files: tuple[Path, Path | None],
) -> LipidSet:
    labels = {position: lipid for position, text in names.items() if (lipid := named_lipid(text))}
    isotopologues, forms = find_ion_edges(table)
    is_derived = forms.properties["kind"] != "adduct"
    similar = []
    if spectra and lab != "no lipids":
        edges = find_spectral_edges(spectra, table.polarity)
        for ends in ((edges.source, edges.target), (edges.target, edges.source)):
            similar += zip(*(each.tolist() for each in (*ends, edges.properties["cosine"])), strict=True)
    links = Links(
        isotopologues.source.tolist(),
        list(zip(forms.source[is_derived].tolist(), forms.target[is_derived].tolist(), strict=True)),
        [link for link in similar if link[1] in labels],
    )
    return LipidSet(name, lab, replace(table, intensities=None), spectra, labels, complete, links, files)
