"""How likely the adduct is: for this feature, and for this kind of molecule."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.known import WELL_KNOWN
from apexgraph.annotation.scoring.lipids import lipid_kinds
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula_table import FormulaTable, Mask
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "adduct_score"
TERM, FOLLOWS_STUDY = "adduct.prior", "adduct.follows_study"

# Log odds.
_SUITS, _SUITS_NOT, _USUAL_FOR_ITS_CLASS = 1.0, -2.0, -2.0
_LARGE_DA, _LIPID_DA, _DA_A_CHARGE = 230, 320, 250
_WATER_LOSS = "[M+H-H2O]+"


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    priors, stated = study.priors, np.maximum(study.observed.ions.charges[found.position], 1)
    prior, suits = priors.scores[found.position, found.adduct], np.ones(len(found), dtype=bool)
    for number, adduct in enumerate(priors.adducts):
        rows = np.flatnonzero(found.adduct == number)
        if (own := _suits(adduct, found.formulas[rows])) is not None:
            suits[rows] = own
            # A partner or a charge that was seen says more than a rule does. So does the user's choice.
            doubtful = priors.known_only[found.position[rows], number] | (adduct.name == "[M+NH4]+")
            prior[rows] += doubtful * np.where(own, _SUITS, _SUITS_NOT)
    charge = np.array([abs(adduct.charge) for adduct in priors.adducts])[found.adduct]
    is_lipid = (lipid_kinds(found, study) > 0) & (charge == stated)
    fame = study.known.fame[study.known.rows(found.formulas)]
    is_well_known = fame >= WELL_KNOWN
    loses_water = np.array([each.name == _WATER_LOSS for each in priors.adducts])[found.adduct]
    is_sterol = loses_water & is_well_known & _may_be_sterol(found.formulas)
    is_usual = is_sterol | (is_lipid & ~(loses_water & (found.formulas.masses < _LIPID_DA)))
    # Any ion can be read as a formate or a water loss of some other formula. So only lipids and well-known
    # formulas show how common such adducts are in a study, and only they gain by it. An ion whose main ion
    # is in the table says nothing of those that come alone.
    is_other_ion = np.array([not set(each.change) <= set("CHNO") for each in priors.adducts])[found.adduct]
    follows = is_other_ion | (charge > 1) | is_usual | (is_well_known & suits)
    is_reread = priors.known_only[found.position, found.adduct] & ~is_other_ion & (charge == 1) & ~is_usual
    return {
        "prior": np.where(is_usual, np.maximum(prior, _USUAL_FOR_ITS_CLASS), prior),
        "follows_study": follows & ~study.observed.ions.is_form[found.position],
        "reread": is_reread,
        # A famous compound is mostly seen with its main ion, so its fame says less for a lone loss or adduct.
        "reread_fame": is_reread * np.maximum(fame - WELL_KNOWN, 0),
    }


def _may_be_sterol(formulas: FormulaTable) -> Mask:
    """Sterols and triterpenols are seldom seen with their water."""
    carbon, has_rings = formulas.count("C"), formulas.unsaturation >= 4
    return np.asarray(
        formulas.made_of("CHO") & (carbon >= 27) & (carbon <= 30) & has_rings & (formulas.count("O") <= 2)
    )


def _suits(adduct: Adduct, formulas: FormulaTable) -> Mask | None:
    """Whether a molecule may be seen as this ion alone. One that readily takes or gives a proton is not."""
    if abs(adduct.charge) > 1:
        return formulas.masses > _DA_A_CHARGE * abs(adduct.charge)
    is_neutral = formulas.count("N") == 0
    if adduct.name == _WATER_LOSS:
        return np.asarray(is_neutral)
    if adduct.name == "[M+NH4]+":
        return np.asarray(is_neutral & (formulas.masses > _LARGE_DA))
    if adduct.name in ("[M+HCOO]-", "[M+CH3COO]-"):
        is_acid = (formulas.count("P") + formulas.count("S") > 0) | (formulas.count("O") < 3)
        return np.asarray(is_neutral & ~is_acid & (formulas.masses > _LARGE_DA))
    return None
