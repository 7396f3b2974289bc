"""What each isotopologue or other ion form would be, given its main ion's formula. Cypher chooses."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import compress

import numpy as np

from apexgraph.annotation.assignment.winners import Answer
from apexgraph.annotation.scoring.ion_evidence import Observations
from apexgraph.chemistry.adducts import Adduct, parse_adduct, usual_adducts
from apexgraph.chemistry.elements import isotope
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.models import Edges, FeatureTable

# How far an edge of the ion network is believed: as a rule; against a known formula; and what is left
# of a known formula that stays in spite of one.
_TRUST = {"usual": 0.97, "rival": 0.75, "stays": 0.4}
# These differ from the main ion by CO2 or C2H4O2, as do many metabolites that elute together.
_METABOLIC = ("[M-H-CO2]-", "[M+CH3COO]-")
_WIDEST_PPM = 25.0
_OFFERS_A_BATCH = 10_000


def inherit(
    run: Run, observed: Observations, isotopologues: Edges, forms: Edges, answers: dict[int, Answer]
) -> None:
    """Change `answers`. Forms go first, since they have isotopologues too."""
    rejected = set(observed.rejected)
    for edges, offer in ((forms, _form_offers), (isotopologues, _isotopologue_offers)):
        winners = {
            main: (parse_formula(answers[main].formula), parse_adduct(answers[main].adduct))
            for main in set(edges.target.tolist()) & set(answers)
        }
        offers = {each["position"]: each for each in offer(observed.features, edges, winners)}
        formulas = FormulaTable.parse([answers[each["main"]].formula for each in offers.values()])
        allowed = observed.allows(np.array(list(offers), dtype=np.int64), formulas)
        ions = [
            each | {"main": _brief(answers[each["main"]]), "own": _brief(answers.get(position))}
            for position, each in compress(offers.items(), allowed)
        ]
        for start in range(0, len(ions), _OFFERS_A_BATCH):
            [result] = run.read("assign/inherit", ions=ions[start : start + _OFFERS_A_BATCH], trust=_TRUST)
            for position, stays, confidence in result["decided"]:
                own, main = answers.get(position), answers[offers[position]["main"]]
                giver = own if own and stays else main
                others = dict.fromkeys([*([own.formula] if own else []), main.formula, *giver.alternatives])
                answers[position] = replace(
                    giver if stays else _as_offered(main, offers[position]),
                    confidence=confidence,
                    main=offers[position]["main"],
                    degree=None,
                    score=None,
                    flags=["possible_ion_form" if stays else offers[position]["flag"]],
                    alternatives=[
                        text for text in others if text != giver.formula and (position, text) not in rejected
                    ],
                )


def _brief(answer: Answer | None) -> Row | None:
    names = ("formula", "confidence", "in_network", "known")
    return {name: getattr(answer, name) for name in names} if answer else None


def _as_offered(main: Answer, offer: Row) -> Answer:
    return replace(main, adduct=offer["adduct"], error_ppm=offer["error_ppm"], isotope=offer.get("isotope"))


def _form_offers(
    features: FeatureTable, edges: Edges, winners: dict[int, tuple[Formula, Adduct]]
) -> Iterator[Row]:
    columns = (edges.source, edges.target, edges.properties["adduct"], edges.properties["main_adduct"])
    for position, main, name, main_name in zip(*(column.tolist() for column in columns), strict=True):
        if main not in winners:
            continue
        formula, main_adduct = winners[main]
        adduct = _reread(parse_adduct(name), parse_adduct(main_name), main_adduct)
        if adduct is None or any(
            formula.get(element, 0) * adduct.multimer < -count for element, count in adduct.change.items()
        ):
            continue
        error = adduct.error_ppm(formula, float(features.mz[position]))
        if abs(error) <= _WIDEST_PPM:
            salt = any(element in adduct.change for element in ("Na", "K", "Cl"))
            kind = {"flag": "ion_form", "salt": salt, "metabolic": adduct.name in _METABOLIC}
            yield {"position": position, "main": main, "adduct": adduct.name, "error_ppm": error, **kind}


@lru_cache(maxsize=1024)
def _reread(form: Adduct, supposed: Adduct, chosen: Adduct) -> Adduct | None:
    """The form's adduct when the main ion turned out to be `chosen`, not `supposed`."""
    if chosen == supposed:
        return form
    if (form.multimer, chosen.multimer) != (1, 1) or chosen.charge != supposed.charge:
        return None
    wanted = Adduct("", 1, form.change + chosen.change - supposed.change, form.charge)
    return next((adduct for adduct in usual_adducts(form.polarity) if adduct == wanted), None)


def _isotopologue_offers(
    features: FeatureTable, edges: Edges, winners: dict[int, tuple[Formula, Adduct]]
) -> Iterator[Row]:
    columns = (edges.source, edges.target, edges.properties["isotope"])
    for position, main, label in zip(*(column.tolist() for column in columns), strict=True):
        if main in winners:
            formula, adduct = winners[main]
            shift = _shift(label)
            mz = float(features.mz[position])
            error = adduct.error_ppm(formula, mz - shift / abs(adduct.charge)) if shift else None
            kind = {"flag": "isotopologue", "isotope": label}
            yield {"position": position, "main": main, "adduct": adduct.name, "error_ppm": error, **kind}


@lru_cache(maxsize=256)
def _shift(label: str | None) -> float:
    """The mass that a label such as 13C2+34S adds; 0 if it cannot be read."""
    parts = re.findall(r"(\d+)([A-Z][a-z]?)(\d*)", label or "")
    try:
        return sum(isotope(element, int(number))[0] * int(count or 1) for number, element, count in parts)
    except KeyError:
        return 0.0
