"""From a study's analytes to the shortlists and links that the rounds work on. Nothing is written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from apexgraph.annotation.identification.analytes import Analyte, LikelyFormula, normalised
from apexgraph.annotation.identification.anchors import (
    Anchor,
    anchor_of,
    formula_holds,
    formulas_to_search,
    settling_seed,
)
from apexgraph.annotation.identification.fragments import Breaking
from apexgraph.annotation.identification.in_source import mark_in_source_fragments
from apexgraph.annotation.identification.listed_formulas import with_listed_formulas
from apexgraph.annotation.identification.neighbours import Link, link_neighbours
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import (
    Candidate,
    Shortlist,
    list_candidates,
    study_unlisted_share,
)
from apexgraph.annotation.identification.spectra import study_spread_da, weigh_spectra
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.fingerprints import bit_fingerprint
from apexgraph.graph.client import Graph
from apexgraph.library.compound_lists import CompoundList
from apexgraph.library.lookup import find_isomers


@dataclass(frozen=True)
class Prepared:
    shortlists: list[Shortlist]
    links: list[Link]
    unlisted_share: float
    spread_da: float


def prepare(
    analytes: Sequence[Analyte],
    model: Model,
    settings: Settings,
    graph: Graph | None = None,
    lists: Sequence[CompoundList] = (),
) -> Prepared:
    """List, fragment and link the candidates. The graph is needed only to read `lists`."""
    mark_in_source_fragments(analytes)
    settled = [(analyte, found) for analyte in analytes if (found := settling_seed(analyte))]
    sought = formulas_to_search([found for _, found in settled], lists)
    taken = {id(analyte) for analyte, _ in settled}
    unknown = [_with_seed_formula(analyte) for analyte in analytes if id(analyte) not in taken]
    judged, unknown = unknown, with_listed_formulas(unknown, lists, settings)
    formulas = [likely.formula for analyte in unknown for likely in analyte.formulas]
    isomers = find_isomers(formulas + [formula for group in sought for formula in group], graph, lists)

    share, spread_da = study_unlisted_share(judged, isomers), study_spread_da(analytes)
    shortlists = list_candidates(unknown, isomers, share, model, settings)
    weigh_spectra(shortlists, Breaking.of(model.tables["breaking"]), spread_da, settings)
    for shortlist in shortlists:
        for candidate in shortlist.candidates if shortlist.analyte.fragment_of else ():
            candidate.ceiling *= settings.in_source_doubt
    for (analyte, (seed, ion)), group in zip(settled, sought, strict=True):
        shortlists.append(_anchored(analyte, anchor_of(analyte, seed, ion, group, isomers)))
    links = link_neighbours(shortlists, model, settings)
    return Prepared(*_in_use(shortlists, links), share, spread_da)


def _with_seed_formula(analyte: Analyte) -> Analyte:
    """A seed may give a formula and leave the structure open."""
    for seed in analyte.seeds:
        main = analyte.main
        if seed.formula and seed.adduct and seed.position == main.position and formula_holds(seed, main):
            others = [one for one in analyte.formulas if one.formula != seed.formula]
            own = max((one.confidence for one in analyte.formulas if one not in others), default=0.0)
            confidence = seed.confidence + (1 - seed.confidence) * own
            rest = [one._replace(confidence=one.confidence * (1 - seed.confidence)) for one in others]
            return replace(
                analyte,
                formulas=normalised([LikelyFormula(seed.formula, seed.adduct, None, confidence), *rest]),
            )
    return analyte


def _anchored(analyte: Analyte, anchor: Anchor) -> Shortlist:
    compound, fit = anchor.compound, anchor.fit
    if compound is None or fit is None:
        return Shortlist(analyte, anchor=anchor)
    compound = (
        compound._replace(compound_class=anchor.seed.compound_class or "")
        if not compound.accession
        else compound
    )
    candidate = Candidate(compound, 0, 1.0)
    if analyte.spectrum or analyte.similar:
        candidate.fingerprint = bit_fingerprint(compound.smiles)
    likely = LikelyFormula(compound.formula, fit.adduct.name, fit.error_ppm, anchor.seed.confidence)
    return Shortlist(analyte, [likely], [0.0], [candidate], anchor)


def _in_use(shortlists: list[Shortlist], links: list[Link]) -> tuple[list[Shortlist], list[Link]]:
    """Only those with a candidate or a neighbour, numbered anew."""
    linked = {link.shortlist for link in links}
    kept = [number for number, one in enumerate(shortlists) if one.candidates or number in linked]
    numbers = {old: new for new, old in enumerate(kept)}
    renumbered = [
        one._replace(shortlist=numbers[one.shortlist], neighbour=numbers[one.neighbour]) for one in links
    ]
    return [shortlists[number] for number in kept], renumbered
