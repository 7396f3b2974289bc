"""What is known of each compound of a study before its structure is sought. All its ions are one analyte."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from apexgraph.annotation.identification.settings import Settings
from apexgraph.graph.client import Row
from apexgraph.library.compounds import Compound, is_cation, less_a_proton, plain_name
from apexgraph.models import Polarity, Seed, Spectrum

# The published methods give a formula with no confidence.
_UNRATED = 0.5


class LikelyFormula(NamedTuple):
    formula: str  # neutral: a cation's is taken less a proton
    adduct: str
    error_ppm: float | None
    confidence: float


class Ion(NamedTuple):
    position: int
    mz: float
    polarity: Polarity
    formula: str | None = None  # as assigned
    adduct: str | None = None


@dataclass
class Analyte:
    """A compound, known by its main ion."""

    ions: list[Ion]  # the main ion first
    formulas: list[LikelyFormula]  # the likeliest first
    rt_s: float | None = None
    intensity: float | None = None
    spectrum: Spectrum | None = None
    spectrum_adduct: str | None = None  # set where the spectrum is that of another of its ions
    seeds: list[Seed] = field(default_factory=list)
    rejections: list[dict[str, str | None]] = field(default_factory=list)
    similar: dict[int, float] = field(default_factory=dict)  # the spectral layer: cosines by position
    contaminant: bool = False
    fragment_of: float | None = None  # the m/z of a compound that it may have broken off in the source

    @property
    def main(self) -> Ion:
        return self.ions[0]

    def rejects(self, compound: Compound) -> bool:
        return any(
            (no["inchikey"] or "")[:14] == compound.skeleton
            or no["formula"] in (compound.formula, compound.neutral_formula)
            or plain_name(no["name"] or "") in map(plain_name, compound.names)
            for no in self.rejections
        )


def gather_analytes(
    rows: Sequence[Row], spectra: Sequence[Spectrum], seeds: Sequence[Seed], settings: Settings
) -> list[Analyte]:
    """Join the rows of `identify/features` into analytes, and leave out those of which nothing is known."""
    features = {row["position"]: row for row in rows}
    spectrum_at = {spectrum.position: spectrum for spectrum in spectra}
    seed_at = {seed.position: seed for seed in seeds}
    groups = defaultdict(list)
    for position, row in sorted(features.items()):
        groups[_main_position(position, features)].append(row)
    analytes = []
    for position, group in sorted(groups.items()):
        main = features[position]
        group.sort(key=lambda row: row is not main)
        analyte = Analyte(
            ions=[
                Ion(row["position"], row["mz"], row["polarity"], row["formula"], row["adduct"])
                for row in group
            ],
            formulas=_likely_formulas(main, settings),
            rt_s=main["rt_s"],
            intensity=main["intensity"],
            spectrum=spectrum_at.get(position),
            seeds=[seed_at[row["position"]] for row in group if row["position"] in seed_at],
            rejections=[no for row in group for no in row["rejections"]],
            similar=dict(main["similar"]),
            contaminant="contaminant" in main["flags"],
        )
        forms = [row for row in group if row["position"] in spectrum_at and not row["isotopologue_of"]]
        if analyte.spectrum is None and forms and forms[0]["adduct"]:
            analyte = replace(
                analyte,
                spectrum=spectrum_at[forms[0]["position"]],
                spectrum_adduct=forms[0]["adduct"],
                # The other ion's adduct holds only for the formula that ties the two.
                formulas=[one for one in analyte.formulas if one.formula == main["formula"]],
            )
        if analyte.formulas or analyte.spectrum or analyte.seeds:
            analytes.append(analyte)
    return analytes


def _main_position(position: int, features: dict[int, Row]) -> int:
    """An adduct to which assignment gave another formula than its main ion's is a compound of its own."""
    path = [position]
    while True:
        row = features[path[-1]]
        alike = [main for main in row["adduct_of"] if features[main]["formula"] == row["formula"]]
        following = next(iter(row["isotopologue_of"] + alike), None)
        if following is None:
            return path[-1]
        if following in path:
            return min(path[path.index(following) :])
        path.append(following)


def _likely_formulas(row: dict[str, Any], settings: Settings) -> list[LikelyFormula]:
    if "uncalibrated" in row["flags"]:
        return []
    rejected = {no["formula"] for no in row["rejections"]}
    found: dict[tuple[str, str], LikelyFormula] = {}
    for formula, adduct, error_ppm, confidence in row["formulas"]:
        if formula in rejected:
            continue
        if adduct == "[M]+" and is_cation(formula):
            formula, adduct = less_a_proton(formula), "[M+H]+"
        likely = LikelyFormula(formula, adduct, error_ppm, _UNRATED if confidence is None else confidence)
        known = found.get((formula, adduct), likely)
        found[formula, adduct] = max(known, likely, key=lambda one: one.confidence)
    kept = [one for one in found.values() if one.confidence >= settings.min_formula_confidence]
    return normalised(kept)


def normalised(formulas: Sequence[LikelyFormula]) -> list[LikelyFormula]:
    """The likeliest first. Different methods may together claim more than certainty, which is scaled back."""
    total = max(sum(one.confidence for one in formulas), 1.0)
    scaled = (one._replace(confidence=one.confidence / total) for one in formulas)
    return sorted(scaled, key=lambda one: (-one.confidence, one.formula, one.adduct))
