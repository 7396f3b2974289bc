"""What the graph holds about the features that may be lipids, and the candidates that it rules out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from apexgraph.annotation.lipids.fragment_rules import rule_for
from apexgraph.annotation.lipids.seeds import LipidSeed, named_lipid
from apexgraph.chemistry.lipid_species import Species


@dataclass(frozen=True)
class Links:
    """Features are given by their positions."""

    isotopologues: Sequence[int] = ()
    # A multimer or in-source loss, and its main ion.
    derived: Sequence[tuple[int, int]] = ()
    # A feature, a seed, and the cosine of their spectra.
    similar: Sequence[tuple[int, int, float]] = ()
    # A feature, and the name and the formula that a person ruled out there.
    rejections: Sequence[tuple[int, str | None, str | None]] = ()


def ruled_out(candidates: pd.DataFrame, species: Sequence[Species], links: Links) -> NDArray[np.bool_]:
    """Isotopologues, rejected answers, and the losses and multimers of anything but the same lipid."""
    out = candidates["position"].isin(links.isotopologues).to_numpy(copy=True)
    rows_at = candidates.groupby("position").indices
    numbers = candidates["species"].to_numpy()
    for form, main in links.derived:
        if form in rows_at:
            out[rows_at[form]] |= ~np.isin(numbers[rows_at[form]], numbers[rows_at.get(main, [])])
    for position, name, formula in links.rejections:
        lipid = named_lipid(name)
        for row in rows_at.get(position, []):
            one = species[numbers[row]]
            out[row] |= str(one.formula) == formula or bool(lipid and lipid.sum_composition == one.shorthand)
    return out


def with_seed_terms(candidates: pd.DataFrame, seeds: Sequence[LipidSeed], links: Links) -> pd.DataFrame:
    """Add the best cosine to a seed of each candidate's own class and adduct, and that seed's name."""
    at = {seed.position: seed for seed in seeds}
    best = {
        (position, at[seed].lipid.lipid_class, at[seed].adduct): (cosine, at[seed].name)
        for position, seed, cosine in sorted(links.similar, key=lambda link: (link[2], link[1]))
        if seed in at
    }
    ions = candidates[["position", "lipid_class", "subclass", "adduct"]].to_numpy().tolist()
    found = [best.get((position, name, adduct), (0.0, "")) for position, name, _, adduct in ions]
    cosine = np.array([each[0] for each in found], dtype=float)
    rows = candidates.assign(like_seed=cosine, seed_name=[each[1] for each in found])
    # Where no rule knows the class's fragments, the seed's spectrum is the rule.
    by_seed = (cosine > 0) & np.array([rule_for(*ion[1:]) is None for ion in ions], dtype=bool)
    for term, value in (("class_shown", cosine), ("unexplained", 1 - cosine)):
        rows[term] = np.where(by_seed, value, rows[term])
    return rows
