"""Each analyte's candidate structures, with the terms that no round changes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from apexgraph.annotation.identification.analytes import Analyte, LikelyFormula
from apexgraph.annotation.identification.anchors import Anchor
from apexgraph.annotation.identification.fame import priors, unlisted_share
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.subformulas import Readings
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.classes import class_of
from apexgraph.chemistry.cleavage import Packing
from apexgraph.library.compounds import Compound
from apexgraph.library.lookup import Isomers
from apexgraph.models import Floats

# Without a spectrum only fame ranks them, so there is no use in more.
_WITHOUT_SPECTRUM = 3
_WEAKEST_PEAK = 0.01
# What a known contaminant may be called. Any other compound of its formula would pass it off as a metabolite.
_INDUSTRIAL = ("Siloxanes", "Polyglycols", "Phthalates", "Organophosphates", "Polyfluoroalkyl compounds")


@dataclass
class Candidate:
    compound: Compound
    formula: int  # its place in the shortlist's formulas
    fame: float  # its share of that formula's chance, before the spectrum is seen
    ceiling: float = 1.0  # its confidence if all the evidence were for it
    terms: dict[str, float] = field(default_factory=dict)
    peaks: tuple[Readings, Floats, Packing] | None = None  # with the chance that it gives each reading
    fingerprint: bytes | None = None


@dataclass
class Shortlist:
    analyte: Analyte
    formulas: list[LikelyFormula] = field(default_factory=list)  # those that have candidates
    unlisted_shares: list[float] = field(default_factory=list)  # for each of them
    candidates: list[Candidate] = field(default_factory=list)
    anchor: Anchor | None = None


def study_unlisted_share(analytes: Sequence[Analyte], isomers: Isomers) -> float:
    """Judged by the analytes with a spectrum where there are any, since the rest are more often noise."""
    judged = [analyte for analyte in analytes if analyte.spectrum] or analytes
    return unlisted_share([not one.formulas or one.formulas[0].formula not in isomers for one in judged])


def list_candidates(
    analytes: Sequence[Analyte], isomers: Isomers, share: float, model: Model, settings: Settings
) -> list[Shortlist]:
    """A shortlist for each analyte, as yet without the terms of its spectrum."""
    chances: dict[str, Floats] = {}
    strongest: dict[tuple[str, str], float] = defaultdict(float)
    for analyte in analytes:
        for likely in analyte.formulas[:1]:
            key = likely.formula, analyte.main.polarity
            strongest[key] = max(strongest[key], analyte.intensity or 0.0)
    shortlists = []
    for analyte in analytes:
        shortlist = Shortlist(analyte)
        for likely in analyte.formulas:
            if compounds := isomers.get(likely.formula):
                if likely.formula not in chances:
                    chances[likely.formula] = priors(compounds, share, model)
                top = strongest.get((likely.formula, analyte.main.polarity))
                relative = analyte.intensity / top if top and analyte.intensity else 1.0
                standing = math.pow(min(max(relative, _WEAKEST_PEAK), 1.0), settings.minor_peak_weight)
                _add(shortlist, likely, compounds, chances[likely.formula], standing, settings)
        shortlists.append(shortlist)
    return shortlists


def _add(
    shortlist: Shortlist,
    likely: LikelyFormula,
    compounds: Sequence[Compound],
    chances: Floats,
    standing: float,
    settings: Settings,
) -> None:
    analyte = shortlist.analyte
    allowed = np.array([_may_be(analyte, likely, compound) for compound in compounds])
    fame = chances * allowed * standing
    fame /= fame.sum() + 1 - chances.sum()
    if analyte.spectrum:
        most, least = settings.structures_per_formula, settings.min_prior
    else:
        most, least = _WITHOUT_SPECTRUM, settings.min_candidate / settings.without_fragments
        if fame.max() * likely.confidence * settings.without_fragments < settings.min_identity:
            return
    kept = [at for at in np.argsort(-fame, kind="stable")[:most] if fame[at] * likely.confidence >= least]
    if kept:
        place, ceiling = len(shortlist.formulas), settings.without_fragments
        shortlist.candidates += [Candidate(compounds[at], place, float(fame[at]), ceiling) for at in kept]
        shortlist.formulas.append(likely)
        shortlist.unlisted_shares.append(float(1 - fame[kept].sum()))


def _may_be(analyte: Analyte, likely: LikelyFormula, compound: Compound) -> bool:
    if compound.charge and likely.adduct != "[M+H]+":
        return False
    if analyte.contaminant and not compound.list_name:
        return class_of(compound.smiles, compound.formula) in _INDUSTRIAL and not analyte.rejects(compound)
    return not analyte.rejects(compound)
