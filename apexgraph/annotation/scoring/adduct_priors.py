"""Which ion forms are searched, and how likely each is for each feature before the study is looked at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from apexgraph.annotation.scoring.ion_evidence import Observations
from apexgraph.chemistry.adducts import Adduct, parse_adduct, usual_adducts
from apexgraph.chemistry.formula_table import Mask
from apexgraph.errors import InputError
from apexgraph.models import Floats, Polarity

# Log odds, beside 0 for a lone [M+H]+ or [M-H]-. With no other sign of them, these are searched only among
# the known formulas.
_RARE = {
    "positive": {"[M+NH4]+": -4.0, "[M+H-H2O]+": -4.0, "[M+2H]2+": -6.0},
    "negative": {
        "[M+HCOO]-": -4.0,
        "[M+Cl]-": -4.5,
        "[M+CH3COO]-": -4.5,
        "[M-H-H2O]-": -4.5,
        "[M-2H]2-": -6.0,
    },
}
_RAREST_OPEN, _COMMONEST = -3.5, -0.5
_PARTNER, _PROPOSED, _WRONG_CHARGE, _SODIUM_FOR_PROTON = 2.5, -1.0, -12.0, -3.0
_AMMONIUM, _AMMONIA_LOSS = "[M+NH4]+", "[M+H-NH3]+"


@dataclass(frozen=True)
class AdductPriors:
    adducts: list[Adduct]
    scores: Floats  # by feature position and adduct; minus infinity where it is not tried
    known_only: Mask  # in the same shape
    leading: list[int]  # the places of [M+H]+ and [M-H]-, or of what the user put in their stead

    @classmethod
    def of(cls, observed: Observations, open_adducts: Sequence[Adduct], *, only_these: bool) -> AdductPriors:
        """`open_adducts` are searched for every feature and formula."""
        ions, sides = observed.ions, np.array(observed.features.polarity)
        polarities: list[Polarity] = sorted(set(observed.features.polarity))
        proposed = [_proposed(text) for text in observed.features.adducts or ()]
        proposed_names = np.array([each.name if each else "" for each in proposed] or [""] * len(sides))
        partnered = _partnered(observed)
        rare = {parse_adduct(name): odds for side in polarities for name, odds in _RARE[side].items()}
        charged = _multiply_charged(observed)
        others = sorted({adduct for adduct in proposed if adduct} | set(partnered), key=str)
        adducts = list(dict.fromkeys([*open_adducts, *([] if only_these else [*rare, *charged, *others])]))

        seen = Counter(
            [*ions.main_adducts.values(), *(name for names in ions.form_adducts.values() for name in names)]
        )
        scores = np.full((len(sides), len(adducts)), -np.inf)
        known_only, leading = np.zeros(scores.shape, dtype=bool), []
        for column, adduct in enumerate(adducts):
            score, own = scores[:, column], sides == adduct.polarity
            if adduct == _leading(adduct.polarity, open_adducts):
                score[:] = 0
                leading.append(column)
            elif adduct in open_adducts:
                # As common as the ion network finds it in this study.
                share = (seen[adduct.name] + 0.5) / ((own & ~ions.is_isotopologue).sum() + 10)
                score[:] = np.clip(np.log(share), _RAREST_OPEN, _COMMONEST)
            elif adduct in rare:
                score[:] = rare[adduct]
            supported = proposed_names == adduct.name
            score[supported] = np.maximum(score[supported], _PROPOSED)
            score[partnered.get(adduct, [])] = _PARTNER
            has_charge = ions.charges == abs(adduct.charge)
            if adduct in charged:
                score[has_charge] = np.maximum(score[has_charge], charged[adduct])
            # Software writes a charge of 1 where it saw none, so that rules nothing out.
            score[(ions.charges > 1) & ~has_charge] += _WRONG_CHARGE
            known_only[:, column] = (score < _RAREST_OPEN) & (adduct not in open_adducts)
            score[~own] = -np.inf
        return cls(adducts, scores, known_only, leading)


def _multiply_charged(observed: Observations) -> dict[Adduct, float]:
    """The ions of each charge above 1 that some feature has."""
    found = {}
    for position in np.flatnonzero((observed.ions.charges > 1) & (observed.ions.charges < 10)).tolist():
        charge, is_positive = (
            observed.ions.charges[position],
            observed.features.polarity[position] == "positive",
        )
        found[parse_adduct(f"[M+{charge}H]{charge}+" if is_positive else f"[M-{charge}H]{charge}-")] = 0.0
        if is_positive and charge == 2:
            found[parse_adduct("[M+H+Na]2+")] = _SODIUM_FOR_PROTON
    return found


def _leading(polarity: Polarity, adducts: Sequence[Adduct]) -> Adduct | None:
    """[M+H]+ or [M-H]-; or if the user left that out, the first that they named."""
    usual = usual_adducts(polarity)[0]
    return usual if usual in adducts else next((each for each in adducts if each.polarity == polarity), None)


def _partnered(observed: Observations) -> dict[Adduct, list[int]]:
    """The main ions of the ion network's groups, by the adduct that their partners imply."""
    readings: dict[str, list[int]] = {}
    for position, name in observed.ions.main_adducts.items():
        readings.setdefault(name, []).append(position)
        if name == "[M+H]+" and (other := _other_reading(observed.ions.form_adducts[position])):
            readings.setdefault(other, []).append(position)
    return {parse_adduct(name): positions for name, positions in readings.items()}


def _other_reading(forms: Sequence[str]) -> str | None:
    """A step of NH3 is an ammonium adduct or a loss. Unless a salt tells which, the formulas must."""
    if any("Na" in form or "K" in form for form in forms):
        return None
    return _AMMONIUM if _AMMONIA_LOSS in forms else _AMMONIA_LOSS if _AMMONIUM in forms else None


def _proposed(text: str | None) -> Adduct | None:
    """What the table's software proposed, if it is a usual adduct."""
    with suppress(InputError):
        if text and (adduct := parse_adduct(text)) in usual_adducts(adduct.polarity):
            return adduct
    return None
