"""Features that are pieces of a sure lipid, broken off in the ion source.

Many pass for lipids: PC less a methyl has the formula and the chains of a PE, and PS less serine is a PA.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from apexgraph.annotation.lipids.candidates import within
from apexgraph.annotation.lipids.fragment_rules import rule_for
from apexgraph.annotation.lipids.fragments import SHOWN, fragment_mz
from apexgraph.annotation.lipids.peaks import Fragments
from apexgraph.chemistry.lipid_classes import lipid_classes
from apexgraph.chemistry.lipid_species import Species

_SAME_ION_DA, _SAME_PEAK_DA = 0.0005, 0.008
_STRONG_PEAK = 0.1
_SOLVENT_ADDUCTS = ("[M+NH4]+", "[M+HCOO]-", "[M+CH3COO]-")


def in_source_ions(
    candidates: pd.DataFrame,
    parents: pd.DataFrame,
    species: Sequence[Species],
    spectra: Mapping[int, Fragments],
    coelution_s: float,
) -> NDArray[np.bool_]:
    """The candidates whose ion is a fragment of another lipid that elutes with them.

    That is a known loss of its class, or a strong peak of its spectrum that holds fewer chains.
    """
    chains = {name: each.chains for name, each in lipid_classes().items()}
    pieces: list[tuple[float, ...]] = []  # m/z, tolerance, most chains, and the parent's row
    for row, (position, number, adduct) in enumerate(parents[["position", "species", "adduct"]].to_numpy()):
        one = species[number]
        if rule := rule_for(one.lipid_class, one.subclass, adduct):
            losses = tuple(each for each in rule.marks + rule.others if each.is_loss and each.mass)
            pieces += [(mz, _SAME_ION_DA, np.inf, row) for mz in fragment_mz(losses, one, adduct)]
        if fragments := spectra.get(position):
            peaks = fragments.mz[fragments.heights >= _STRONG_PEAK]
            pieces += [(mz, _SAME_PEAK_DA, chains.get(one.lipid_class, 1) - 1, row) for mz in peaks]
    found = np.zeros(len(candidates), dtype=bool)
    if not pieces:
        return found
    mz, tolerance, most_chains, parent_rows = np.array(pieces).T
    order = np.argsort(candidates["mz"].to_numpy())
    piece, place = within(candidates["mz"].to_numpy()[order], mz - tolerance, mz + tolerance)
    own = candidates.iloc[order[place]].reset_index(drop=True)
    parent = parents.iloc[parent_rows[piece].astype(int)].reset_index(drop=True)
    is_piece = (
        ((own["rt_s"] - parent["rt_s"]).abs() <= coelution_s)
        & (own["charge"] * parent["charge"] > 0)
        & (own["species"] != parent["species"])
        & (own["position"] != parent["position"])
        & (own["lipid_class"].map(chains).fillna(1) <= most_chains[piece])
        # A piece has lost the solvent's ion, so one whose spectrum shows such an adduct is whole.
        & ~(own["adduct"].isin(_SOLVENT_ADDUCTS) & (own["class_shown"] >= SHOWN))
    )
    found[order[place][is_piece.to_numpy()]] = True
    return found
