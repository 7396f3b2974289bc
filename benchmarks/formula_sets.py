"""The public sets with known formulas, read without a graph."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from apexgraph.annotation.assignment.engine import study_evidence
from apexgraph.annotation.assignment.options import Options
from apexgraph.annotation.calibration.fit import calibrate
from apexgraph.annotation.scoring.ion_evidence import IonEvidence, Observations
from apexgraph.annotation.scoring.known import KnownFormulas
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.features import _typical_intensity
from apexgraph.importers.library.formula_list import read_true_formulas
from apexgraph.models import Edges, FeatureTable, Polarity, Spectrum
from apexgraph.networks.ions import find_ion_edges
from apexgraph.workflows.load_files import read_study_files

STANDARDS = ("fiehn_hilic_pos", "bafg_drugs_pos", "casmi2016_pos", "riken_plant_pos", "riken_lipids_neg")
PEAK_LISTS = ("plasma_spiked_pos", "yeast_neg", "yeast_pos")
SIRIUS_STUDIES = ("gnps2_hilic", "gnps2_large")
NAMES = STANDARDS + PEAK_LISTS + SIRIUS_STUDIES


@dataclass(frozen=True)
class TruthSet:
    name: str
    features: FeatureTable
    spectra: list[Spectrum]
    ion_edges: tuple[Edges, Edges]
    truth: dict[str, str]  # by feature id

    def evidence(self, known: KnownFormulas) -> Study:
        observed = Observations(self.features, IonEvidence.of(self.features, *self.ion_edges))
        calibrations = {
            side: calibrate(self.features, (), side) for side in sorted(set(self.features.polarity))
        }
        return study_evidence(observed, self.spectra, calibrations, known, Options())

    def with_error(self, centre_ppm: float, spread_ppm: float) -> "TruthSet":
        """As a worse instrument would have measured it, fragments too."""
        random = np.random.default_rng(0)

        def moved(mz: np.ndarray) -> np.ndarray:
            return mz * (1 + random.normal(centre_ppm, spread_ppm, len(mz)) / 1e6)

        features = replace(self.features, mz=moved(self.features.mz))
        spectra = [replace(spectrum, mz=moved(spectrum.mz)) for spectrum in self.spectra]
        return replace(self, features=features, spectra=spectra, ion_edges=find_ion_edges(features))

    def shifted(self) -> "TruthSet":
        """With every precursor moved by 15 to 40 ppm, so that no formula should be sure."""
        random, size = np.random.default_rng(0), len(self.features)
        moves = random.uniform(15, 40, size) * random.choice([-1, 1], size)
        features = replace(self.features, mz=self.features.mz * (1 + moves / 1e6))
        return replace(self, features=features, ion_edges=find_ion_edges(features))


def files_of(data: Path, name: str) -> tuple[Path, Path | None, Polarity]:
    """The feature table, the spectra and the polarity."""
    polarity: Polarity = "negative" if name.endswith("neg") else "positive"
    if name in PEAK_LISTS:
        return data / f"truth/{name}.peaks.tsv", None, polarity
    table = data / (f"structures/{name}/features.tsv" if name in STANDARDS else f"studies/{name}/quant.csv")
    return table, table.with_name("spectra.mgf"), polarity


def read_set(data: Path, name: str) -> TruthSet:
    table, spectra, polarity = files_of(data, name)
    files = read_study_files(table, spectra=spectra, polarity=polarity, no_seeds=True)
    features = replace(files.table, intensity=_typical_intensity(files.table))
    if name in SIRIUS_STUDIES:
        truth = confident_formulas(table.with_name("sirius_formula_identifications.tsv"))
    else:
        truth = read_true_formulas(table.with_name("truth.tsv" if name in STANDARDS else f"{name}.truth.tsv"))
    truth = {key: truth[key] for key in features.ids if key in truth}
    return TruthSet(
        name, features, files.spectra.items if files.spectra else [], find_ion_edges(features), truth
    )


def confident_formulas(path: Path) -> dict[str, str]:
    """SIRIUS's rank 1 as [M+H]+, with ZODIAC 0.9 and 5 explained peaks or more, CHNOPS, under m/z 800."""
    table = pd.read_csv(path, sep="\t", dtype={"mappingFeatureId": str}).query(
        "formulaRank == 1 and adduct == '[M + H]+' and ZodiacScore >= 0.9 and numExplainedPeaks >= 5 "
        "and ionMass < 800"
    )
    found = dict(zip(table["mappingFeatureId"], table["molecularFormula"], strict=True))
    return {key: text for key, text in found.items() if set(parse_formula(text)) <= set("CHNOPS")}
