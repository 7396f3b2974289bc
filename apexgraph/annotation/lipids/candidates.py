"""The lipid ions that a study may hold, and those of them that fit each feature's m/z."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.annotation.lipids.seeds import LipidSeed
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.lipid_names import read_lipid
from apexgraph.chemistry.lipid_species import Species, species, subclasses
from apexgraph.models import FeatureTable, Floats, Integers, Polarity

# The classes that make up most of any tissue's or plasma's report.
_COMMON = {"PC", "PC O-", "LPC", "PE", "PE O-", "LPE", "PS", "PG", "PI", "TG", "DG", "Cer;O2", "SM;O2"}
_COMMON |= {"HexCer;O2", "CE", "CAR", "FA"}
_SOLVENT_ADDUCTS = ("[M+HCOO]-", "[M+CH3COO]-")
_HOMOLOG_CARBONS, _HOMOLOG_DOUBLE_BONDS = 6, 3
_UNCALIBRATED_PPM, _NARROWEST_PPM = 4.0, 1.0
_WINDOW_SPREADS, _WINDOW_PPM = 5.0, (8.0, 20.0)


@dataclass(frozen=True)
class Ions:
    """Species as ions. `table` has a row for each, with the columns of its species, `adduct` and `mz`."""

    species: list[Species]
    table: pd.DataFrame


def lipid_ions(seeds: Sequence[LipidSeed]) -> Ions:
    """The listed species under their usual adducts, and the seeds' homologs under the seeds' adducts."""
    listed = {one.shorthand: one for one in species()}
    for seed in seeds:
        for homolog in _homologs(seed, listed):
            listed[homolog.shorthand] = homolog
    seen: dict[str, set[str]] = {}
    for seed in seeds:
        seen.setdefault(seed.lipid.subclass, set()).add(seed.adduct)
    rows = []
    for index, one in enumerate(listed.values()):
        named = (index, one.lipid_class, one.subclass, one.carbons, one.double_bonds, one.mass)
        known = one.positive_adducts + one.negative_adducts
        usual = one.positive_adducts[:1] + one.negative_adducts[:1]
        for adduct in (*known, *sorted(seen.get(one.subclass, set()).difference(known))):
            is_usual = (
                not known or adduct in usual or (adduct in _SOLVENT_ADDUCTS and _SOLVENT_ADDUCTS[0] in usual)
            )
            rows.append((*named, adduct, is_usual))
    columns = ["species", "lipid_class", "subclass", "carbons", "double_bonds", "mass", "adduct", "usual"]
    table = pd.DataFrame(rows, columns=columns)
    for name, of_adduct in table.groupby("adduct").groups.items():
        ion = parse_adduct(str(name))
        table.loc[of_adduct, "mz"] = ion.mz(table.loc[of_adduct, "mass"].to_numpy())
        table.loc[of_adduct, "charge"] = ion.charge
    return Ions(list(listed.values()), table.sort_values("mz", kind="stable", ignore_index=True))


def _homologs(seed: LipidSeed, listed: Mapping[str, Species]) -> Iterator[Species]:
    """A seed outside the list brings its own class, or its own range of chains."""
    lipid = read_lipid(seed.lipid.sum_composition) or seed.lipid  # without any isotope label
    if lipid.sum_composition in listed:
        return
    head, _, tail = lipid.sum_composition.rpartition(f"{lipid.carbons}:{lipid.double_bonds}")
    known = subclasses().get(lipid.subclass)
    adducts = (known.positive_adducts, known.negative_adducts) if known else ((), ())
    own = Species("", lipid.lipid_class, lipid.subclass, 0, 0, lipid.formula, 0.0, *adducts)
    # A sterol's carbons are its skeleton, not a chain.
    reach = 0 if lipid.lipid_class == "ST" else _HOMOLOG_CARBONS
    for carbons in range(max(2, lipid.carbons - reach), lipid.carbons + reach + 1):
        most = min(lipid.double_bonds + _HOMOLOG_DOUBLE_BONDS, max(carbons // 4, lipid.double_bonds))
        for bonds in range(max(0, lipid.double_bonds - _HOMOLOG_DOUBLE_BONDS), most + 1):
            more, shorthand = carbons - lipid.carbons, f"{head}{carbons}:{bonds}{tail}"
            formula = lipid.formula + Formula({"C": more, "H": 2 * (more - bonds + lipid.double_bonds)})
            if shorthand not in listed:
                yield replace(
                    own,
                    shorthand=shorthand,
                    carbons=carbons,
                    double_bonds=bonds,
                    formula=formula,
                    mass=formula.mass,
                )


def list_candidates(
    features: FeatureTable, ions: Ions, calibrations: Mapping[Polarity, Calibration]
) -> pd.DataFrame:
    """A row for each ion that fits a feature, by `position`, with the terms that its mass and name give."""
    found = []
    for polarity, calibration in calibrations.items():
        positions = np.flatnonzero(np.array(features.polarity) == polarity)
        side = ions.table[(ions.table["charge"] > 0) == (polarity == "positive")]
        spread = max(calibration.spread_ppm, _NARROWEST_PPM) if calibration.reliable else _UNCALIBRATED_PPM
        window = float(np.clip(_WINDOW_SPREADS * spread, *_WINDOW_PPM)) / 1e6
        mz = features.mz[positions]
        true_mz = mz / (1 + calibration.centre_ppm(mz) / 1e6)
        feature, ion = within(side["mz"].to_numpy(), true_mz * (1 - window), true_mz * (1 + window))
        rows = side.iloc[ion].reset_index(names="ion").assign(position=positions[feature])
        rows["error_ppm"] = (mz[feature] / rows["mz"] - 1) * 1e6
        deviation = (true_mz[feature] / rows["mz"] - 1) * 1e6 / spread
        found.append(rows.assign(mass_fit=-3 * np.log1p(deviation**2 / 5) - np.log(spread / 2)))
    table = pd.concat(found).sort_values("position", kind="stable")
    if features.charges is not None:
        # Programs write a charge of 1 where they know none.
        stated = features.charges[table["position"]]
        table = table[(stated < 2) | (stated == table["charge"].abs())]
    return table.reset_index(drop=True).assign(
        lipid=1.0,
        common_class=lambda rows: rows["subclass"].isin(_COMMON).astype(float),
        usual_adduct=lambda rows: rows["usual"].astype(float),
        odd_chain=lambda rows: rows["carbons"] % 2.0,
        unusual_length=_unusual_length,
    )


def _unusual_length(rows: pd.DataFrame) -> Floats:
    """From 0 in the middle of a subclass's range of carbons to 1 at its ends."""
    ranges = {name: subclass.carbons for name, subclass in subclasses().items()}
    del ranges["CAR"]  # short and long ones are both common
    middle = rows["subclass"].map({name: (span[0] + span[-1]) / 2 for name, span in ranges.items()})
    half = rows["subclass"].map({name: (span[-1] - span[0]) / 2 for name, span in ranges.items()})
    return np.asarray((((rows["carbons"] - middle) / half) ** 2).clip(upper=1).fillna(0.0), dtype=float)


def within(ascending: Floats, low: Floats, high: Floats) -> tuple[Integers, Integers]:
    """Each pair of a window and a value inside it, as two arrays of indexes."""
    first, last = np.searchsorted(ascending, low), np.searchsorted(ascending, high, "right")
    counts = last - first
    window = np.repeat(np.arange(len(low)), counts)
    return window, np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts - first, counts)
