"""Fits how readily each kind of bond breaks, on the spectra of known structures."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from apexgraph.annotation.identification.analytes import Analyte
from apexgraph.annotation.identification.fragments import AFTER_CUTS, sources
from apexgraph.annotation.identification.spectra import study_spread_da
from apexgraph.annotation.identification.subformulas import Subformulas
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.cleavage import ATOM_KINDS, BOND_KINDS, NO_BOND, cleave
from apexgraph.chemistry.structures import molecule_of
from apexgraph.models import Floats

_KINDS, _BONDS = len(ATOM_KINDS), len(BOND_KINDS)
_UNFORESEEN = 0.001
_RIDGE = 1.0


class Example(NamedTuple):
    """One spectrum, with the distinct ways to fragment its structure."""

    ways: Any  # three bonds, and whether the fragment has nitrogen
    counts: Any
    peak_weights: Floats
    matches: Any  # peak, way, change after the cuts
    fits: Floats


def examples(analytes: Sequence[Analyte], smiles: Sequence[str]) -> list[Example]:
    spread_da, found = study_spread_da(analytes), []
    for analyte, structure in zip(analytes, smiles, strict=True):
        assert analyte.spectrum is not None
        parts = Subformulas(analyte.formulas[0].formula)
        readings = parts.read(analyte.spectrum, parse_adduct(analyte.formulas[0].adduct), spread_da)
        fragments = cleave(molecule_of(structure), parts.packing)
        shape = (NO_BOND + 1,) * 3 + (2,)
        codes = np.ravel_multi_index(
            (*np.sort(fragments.bonds).T, parts.packing.counts(fragments.formulas, "N") > 0), shape
        )
        ways, way, counts = np.unique(codes, return_inverse=True, return_counts=True)
        reading, change, fragment = np.nonzero(
            sources(readings, parts.packing)[:, :, None] == fragments.formulas
        )
        if len(reading):
            matches = np.column_stack([readings.peaks[reading], way[fragment], change])
            weights = readings.weights / max(readings.weights.sum() / 4, 1)
            found.append(
                Example(
                    np.column_stack(np.unravel_index(ways, shape)),
                    counts,
                    weights,
                    matches,
                    readings.fits[reading],
                )
            )
    return found


def fit_breaking(given: Sequence[Example]) -> dict[str, Any]:
    """The table for `Breaking.of` under which the observed peaks are likeliest."""
    ways, counts = np.vstack([one.ways for one in given]), np.concatenate([one.counts for one in given])
    molecule = np.repeat(np.arange(len(given)), [len(one.ways) for one in given])
    first_way = np.cumsum([0, *(len(one.ways) for one in given)])
    first_peak = np.cumsum([0, *(len(one.peak_weights) for one in given)])
    peak, way, change = np.vstack(
        [one.matches + np.array([first_peak[n], first_way[n], 0]) for n, one in enumerate(given)]
    ).T
    fits, weights = (
        np.concatenate([one.fits for one in given]),
        np.concatenate([one.peak_weights for one in given]),
    )
    rows = np.repeat(np.arange(len(ways)), 3)
    design = sparse.csr_array(
        (np.ones(len(rows)), (rows, ways[:, :3].ravel())), shape=(len(ways), NO_BOND + 1)
    )
    bond, stays, goes = np.unravel_index(np.arange(NO_BOND), (_BONDS, _KINDS, _KINDS))
    # A bond's log odds are those of its kind, of each of its ends, and of that pair of ends.
    one_hot = [
        np.eye(_BONDS)[bond],
        np.eye(_KINDS)[stays],
        np.eye(_KINDS)[goes],
        np.eye(_KINDS**2)[stays * _KINDS + goes],
    ]
    tied = np.vstack([np.hstack(one_hot), np.zeros(sum(part.shape[1] for part in one_hot))])
    size = tied.shape[1]

    def loss(x: Floats) -> tuple[float, Floats]:
        odds = np.exp(design @ (tied @ x[:size]) + x[size] * ways[:, 3])
        shares = odds / np.bincount(molecule, odds * counts)[molecule]
        after = np.exp(x[size + 1 :]) / np.exp(x[size + 1 :]).sum()
        parts = fits * shares[way] * after[change]
        chances = _UNFORESEEN + np.bincount(peak, parts, len(weights))
        credit = parts * (weights / chances)[peak]
        seen = np.bincount(way, credit, len(ways))
        surplus = seen - np.bincount(molecule, seen)[molecule] * shares * counts
        of_changes = np.bincount(change, credit, len(after)) - credit.sum() * after
        gradient = np.concatenate([tied.T @ (design.T @ surplus), [surplus @ ways[:, 3]], of_changes])
        return float(_RIDGE * x @ x / 2 - weights @ np.log(chances)), _RIDGE * x - gradient

    x = minimize(
        loss, np.zeros(size + 1 + len(AFTER_CUTS)), jac=True, method="L-BFGS-B", options={"maxiter": 40}
    ).x
    ends = (tied[: _KINDS**2, _BONDS:] @ x[_BONDS:size]).reshape(_KINDS, _KINDS).round(2).tolist()
    after = np.exp(x[size + 1 :]) / np.exp(x[size + 1 :]).sum()
    return {
        "bonds": dict(zip(BOND_KINDS, x[:_BONDS].round(2).tolist(), strict=True)),
        "ends": {
            kind: dict(zip(ATOM_KINDS, row, strict=True)) for kind, row in zip(ATOM_KINDS, ends, strict=True)
        },
        "with_nitrogen": round(float(x[size]), 2),
        "after_cuts": dict(zip(AFTER_CUTS, after.round(4).tolist(), strict=True)),
    }
