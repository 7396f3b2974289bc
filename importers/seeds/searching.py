"""Finding the feature of a listed compound by its m/z, retention time and cross section."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from apexgraph.chemistry.adducts import Adduct, parse_adduct
from apexgraph.chemistry.tolerances import FITS_DA
from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.seeds.compounds import compound_of
from apexgraph.importers.seeds.ions import possible_ions, stated_adducts
from apexgraph.importers.tables.matching import RT_TOLERANCE_S, SEVERAL_FEATURES
from apexgraph.models import FeatureTable, Polarity

# Each further adduct is one more chance to meet an unrelated feature, so the rare ones are not sought.
_SOUGHT: dict[Polarity, str] = {
    "positive": "[M+H]+ [M+NH4]+ [M+Na]+ [M+K]+ [M+H-H2O]+ [M+2H]2+",
    "negative": "[M-H]- [M+HCOO]- [M+CH3COO]- [M+Cl]- [M-H-H2O]- [M-2H]2-",
}
_CCS_REPEATS = 0.01  # of the value, on one instrument
_CCS_DIFFERS = 0.05  # more than laboratories do
_SAME_TIME_S, _SAME_MZ_PPM = 1.0, 3.0


@dataclass(frozen=True)
class Sought:
    """An m/z to look for."""

    mz: float
    polarity: Polarity | None = None
    adduct: Adduct | None = None
    rank: int = 0  # 0 for the likeliest ion of its polarity


@dataclass(frozen=True)
class Found:
    """A feature, or SEVERAL_FEATURES, and what it was sought as."""

    position: int
    sought: Sought


def ions_of_formula(claim: Claim) -> list[Sought]:
    """The ions that a claim's formula, structure or lipid name may be, in each polarity that it allows.

    Args:
        claim: A row of a list.
    """
    compound = compound_of(claim, claim.name)
    readings = compound.readings
    if readings and readings[0].basis == "label" and "-D" not in claim.name:
        readings = readings[:1]  # the unlabelled compound elutes at the same time
    sought = []
    for polarity in [claim.polarity] if claim.polarity else _SOUGHT:
        stated, others = stated_adducts(compound.adduct, polarity), _adducts(polarity)
        ions = possible_ions(readings, stated, polarity, others, ion_formula=claim.ion_formula)
        sought += [Sought(ion.mz, polarity, None, rank) for rank, ion in enumerate(ions)]
    return sought


def ions_of_mass(claim: Claim, mass: float) -> list[Sought]:
    """The ions of a neutral mass, and last the mass itself as a cation.

    Args:
        claim: A row of a list, with any adduct and polarity.
        mass: Its mass.
    """
    sought = []
    for polarity in [claim.polarity] if claim.polarity else _SOUGHT:
        cation = [parse_adduct("[M]+")] if polarity == "positive" else []
        adducts = stated_adducts(claim.adduct, polarity) or [*_adducts(polarity), *cation]
        own = [adduct for adduct in adducts if adduct.polarity == polarity]
        sought += [Sought(adduct.mz(mass), polarity, adduct, rank) for rank, adduct in enumerate(own)]
    return [] if math.isnan(mass) else sought


class FeatureSearch:
    """A study's features in order of m/z.

    Args:
        features: The study's.
        ppm: The tolerance in m/z.
    """

    def __init__(self, features: FeatureTable, ppm: float) -> None:
        self._features, self._ppm = features, ppm
        self._order: list[int] = np.argsort(features.mz, kind="stable").tolist()
        self._mz: list[float] = features.mz[self._order].tolist()

    def find_all(
        self, rows: Sequence[Sequence[Sought]], rt_s: Sequence[float], ccs: Sequence[float], slack_da: float
    ) -> list[list[Found]]:
        """For each row, its likeliest ion that has a feature, in each polarity.

        Args:
            rows: What to look for.
            rt_s: Each row's time, or NaN.
            ccs: Each row's cross section, or NaN.
            slack_da: How far the list's masses may be off by their rounding.
        """
        found = [self._find(*row, slack_da) for row in zip(rows, rt_s, ccs, strict=True)]
        # One compound's [M+NH4]+ may be another's [M+H]+.
        firsts = {one.position for row in found for one in row if not one.sought.rank and one.position >= 0}
        return [[one for one in row if not (one.sought.rank and one.position in firsts)] for row in found]

    def _find(self, sought: Sequence[Sought], rt_s: float, ccs: float, slack_da: float) -> list[Found]:
        best: dict[Polarity | None, Found] = {}
        for ion in sought:
            if ion.polarity not in best and (position := self._nearest(ion, rt_s, ccs, slack_da)) is not None:
                best[ion.polarity] = Found(position, ion)
        return list(best.values())

    def _nearest(self, ion: Sought, rt_s: float, ccs: float, slack_da: float) -> int | None:
        features, tolerance = self._features, max(ion.mz * self._ppm * 1e-6, FITS_DA) + slack_da
        within = self._order[
            bisect_left(self._mz, ion.mz - tolerance) : bisect_right(self._mz, ion.mz + tolerance)
        ]
        near = np.array(
            [at for at in within if ion.polarity in (None, features.polarity[at])], dtype=np.int64
        )
        if not len(near):
            return None
        gaps = np.abs(features.rt_s[near] - rt_s) / RT_TOLERANCE_S
        drifts = np.full(len(near), np.nan) if features.ccs is None else np.abs(features.ccs[near] / ccs - 1)
        timed = not np.isnan(gaps).all()
        possible = (gaps <= 1 if timed else np.full(len(near), not ion.rank)) & ~(drifts > _CCS_DIFFERS)
        if not possible.any():
            return None
        near, gaps, drifts = near[possible], gaps[possible], drifts[possible] / _CCS_REPEATS
        if not timed:
            near = near[np.nan_to_num(drifts) <= np.nan_to_num(drifts).min() + 1]
            return int(near[0]) if len(near) == 1 else SEVERAL_FEATURES
        distances = gaps**2 + np.nan_to_num(drifts) ** 2 + ((features.mz[near] - ion.mz) / tolerance) ** 2
        best = int(near[np.argmin(distances)])
        return SEVERAL_FEATURES if math.isnan(ccs) and self._has_mobility_twin(best, near.tolist()) else best

    def _has_mobility_twin(self, position: int, others: list[int]) -> bool:
        mz, rt_s, ccs = self._features.mz, self._features.rt_s, self._features.ccs
        return ccs is not None and any(
            abs(ccs[other] - ccs[position]) > 0
            and abs(rt_s[other] - rt_s[position]) <= _SAME_TIME_S
            and abs(mz[other] / mz[position] - 1) * 1e6 <= _SAME_MZ_PPM
            for other in others
        )


def by_time_alone(features: FeatureTable, rt_s: Sequence[float]) -> list[list[Found]]:
    """The only feature near each time; or the only one at it, where every time is copied from a feature.

    Args:
        features: The study's.
        rt_s: Each row's time, or NaN.
    """
    gaps = [np.abs(features.rt_s - time) for time in rt_s]
    near = [np.flatnonzero(gap < 0.01) for gap in gaps]
    if len(near) < 3 or not all(map(len, near)):
        near = [np.flatnonzero(gap <= RT_TOLERANCE_S) for gap in gaps]
    return [
        [Found(int(some[0]) if len(some) == 1 else SEVERAL_FEATURES, Sought(math.nan))] if len(some) else []
        for some in near
    ]


def _adducts(polarity: Polarity) -> list[Adduct]:
    return [parse_adduct(name) for name in _SOUGHT[polarity].split()]
