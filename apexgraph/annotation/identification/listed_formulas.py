"""Assignment knew nothing of the loaded lists, so their formulas are raised here, and added if they fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from apexgraph.annotation.identification.analytes import Analyte, LikelyFormula, normalised
from apexgraph.annotation.identification.fame import shortness
from apexgraph.annotation.identification.settings import Settings
from apexgraph.chemistry.adducts import usual_adducts
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.tolerances import WRONG_PPM
from apexgraph.library.builtin import known_formulas
from apexgraph.library.compound_lists import CompoundList


def with_listed_formulas(
    analytes: list[Analyte], lists: Sequence[CompoundList], settings: Settings
) -> list[Analyte]:
    """The analytes, with the odds of each listed formula raised. A shorter list raises them further."""
    if not lists:
        return analytes
    built_in = set(known_formulas()["formula"])
    factors: dict[str, float] = {}
    for one in sorted(lists, key=lambda one: -one.size):
        factor = min(shortness(one.size), settings.most_listed_odds)
        factors |= {
            text: factor * (1 if text in built_in else settings.newly_known_odds) for text in one.masses
        }
    entries = sorted({(mass, formula) for one in lists for formula, mass in one.masses.items()})
    masses = np.array([mass for mass, _ in entries])
    raised = []
    for analyte in analytes:
        main, adduct = analyte.main, usual_adducts(analyte.main.polarity)[0]
        window = adduct.neutral_mass(main.mz * (1 + np.array([-WRONG_PPM, WRONG_PPM]) / 1e6))
        start, stop = np.searchsorted(masses, window)
        formulas = list(analyte.formulas)
        rest = max(1 - sum(likely.confidence for likely in formulas), 0.0)
        for _, formula in () if analyte.spectrum_adduct else entries[start:stop]:
            fit = fit_ion(parse_formula(formula), main.mz, main.polarity, adduct, only_that_adduct=True)
            if fit.verdict == "fits" and all(likely.formula != formula for likely in formulas):
                formulas.append(
                    LikelyFormula(formula, adduct.name, fit.error_ppm, settings.min_formula_confidence)
                )
        odds = [likely.confidence * factors.get(likely.formula, 1.0) for likely in formulas]
        total = rest + sum(odds)
        formulas = [one._replace(confidence=own / total) for one, own in zip(formulas, odds, strict=True)]
        raised.append(replace(analyte, formulas=normalised(formulas)))
    return raised
