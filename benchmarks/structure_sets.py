"""The sets of known structures on which identification is fitted and measured."""

import zlib
from pathlib import Path

import numpy as np
import pandas as pd

from apexgraph.models import Spectrum

STANDARDS = ("fiehn_hilic_pos", "riken_plant_pos", "bafg_drugs_pos", "casmi2016_pos")
STUDIES = ("gnps2_hilic", "gnps2_large")
# Its spectra seem to have been filtered by the true formula.
FILTERED = "casmi2016_pos"


def standards(data: Path, name: str) -> pd.DataFrame:
    """A set's compounds in the order of its features. Three in ten are marked as `seed`."""
    folder = data / "structures" / name
    features, truth = (
        pd.read_csv(folder / f"{file}.tsv", sep="\t", dtype={"feature_id": str})
        for file in ("features", "truth")
    )
    table = features.merge(truth, on="feature_id")
    return table.assign(seed=[zlib.crc32(key.encode()) % 10 < 3 for key in table["feature_id"]])


def spectra_of(data: Path, name: str, ids: list[str]) -> list[Spectrum]:
    """The spectra of a set of standards, one for each of `ids`."""
    from pyteomics import mgf

    with mgf.read(str(data / "structures" / name / "spectra.mgf"), use_index=False) as records:
        by_id = {record["params"]["feature_id"]: record for record in records}
    return [
        Spectrum(
            position,
            one["params"]["pepmass"][0],
            np.array(one["m/z array"]),
            np.array(one["intensity array"]),
        )
        for position, one in enumerate(by_id[key] for key in ids)
    ]


def library_hits(data: Path, name: str) -> pd.DataFrame:
    """A study's good GNPS hits: a cosine of 0.8, 5 peaks, 10 ppm, and an InChIKey."""
    hits = pd.read_csv(data / "studies" / name / "library_hits.tsv", sep="\t", dtype={"#Scan#": str})
    hits = hits.query("MQScore >= 0.8 and SharedPeaks >= 5 and MZErrorPPM <= 10").dropna(subset="InChIKey")
    columns = {"#Scan#": "feature_id", "Compound_Name": "name", "Smiles": "smiles", "InChIKey": "inchikey"}
    return hits.rename(columns=columns)[list(columns.values())].drop_duplicates("feature_id")
