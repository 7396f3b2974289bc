"""Hands the shortlists to Cypher, which weighs them round after round and records the answers."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from apexgraph.annotation.identification.fragments import explained_peaks
from apexgraph.annotation.identification.preparation import Prepared
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import Candidate, Shortlist
from apexgraph.annotation.scoring.model import Model
from apexgraph.background import in_background
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.classes import class_of
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.structures import flat
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.library.compounds import Compound

_ROWS_A_BATCH = 5_000
_SEED_ODDS = 1e9  # no rival elsewhere in the run should win a seed's compound
_LEAST_DOUBT = 0.002  # that the formula is none of those listed


def identify_structures(run: Run, prepared: Prepared, model: Model, settings: Settings) -> Row:
    """Write the candidates and answers. Returns the counts of `identities`, `sure` and `classes_only`."""
    shortlists = prepared.shortlists
    rows = opening_rows(shortlists)
    run.write(
        "identify/open", shortlists=rows, links=[list(link) for link in prepared.links], weights=model.weights
    )
    beliefs = {number: row["properties"]["beliefs"] for number, row in enumerate(rows)}
    describe = cache(lambda number, place: _described(shortlists[number], place))

    def describe_likely() -> list[dict[int, Row]]:
        return [
            {at: describe(number, at) for at in _likely_places(beliefs[number], settings)}
            for number in range(len(shortlists))
        ]

    head_start = None
    # With no neighbours to hear, a second round settles the rivals.
    for _ in range(settings.rounds if prepared.links else min(settings.rounds, 3)):
        [result] = run.write(
            "identify/round",
            weights=model.weights,
            coelution_s=settings.coelution_s,
            echo=settings.echo,
            echo_is_same=settings.echo_is_same,
        )
        beliefs.update(result["beliefs"])
        # Later rounds seldom change which are likely, so these are described while the server works.
        head_start = head_start or in_background(describe_likely)
    if head_start:
        head_start()

    likely = describe_likely()
    classes = [[[at, row["class"]] for at, row in rows.items() if row["class"]] for rows in likely]
    # A seed that came with a structure of no list needs no candidate.
    stored = [
        [at for at in places if _is_listed(one.candidates[at].compound)]
        for one, places in zip(shortlists, likely, strict=True)
    ]
    _write_compounds(
        run,
        [
            one.candidates[at].compound
            for one, places in zip(shortlists, stored, strict=True)
            for at in places
        ],
    )
    for first in range(0, len(shortlists), _ROWS_A_BATCH):
        batch = range(first, min(first + _ROWS_A_BATCH, len(shortlists)))
        run.write(
            "identify/record",
            first=first,
            described=[[likely[number][at] for at in stored[number]] for number in batch],
            classes=classes,
            class_doubt=model.tables["class_doubt"],
            min_identity=settings.min_identity,
            min_class=settings.min_class,
        )
    return run.write("identify/close")[0]


def opening_rows(shortlists: Sequence[Shortlist]) -> list[dict[str, Any]]:
    """The parameters of `identify/open`."""
    numbers: dict[tuple[str, str, str], int] = {}
    rows = []
    for number, shortlist in enumerate(shortlists):
        analyte, candidates, anchor = shortlist.analyte, shortlist.candidates, shortlist.anchor
        chances = [likely.confidence for likely in shortlist.formulas]
        # A compound may show once in each polarity, and its labelled standard is another compound.
        keys = [
            (one.compound.skeleton, one.compound.neutral_formula, analyte.main.polarity) for one in candidates
        ]
        given = shortlist.formulas[0] if anchor and candidates else analyte.main
        properties = {
            "number": number,
            "position": anchor.seed.position if anchor else analyte.main.position,
            "seed": anchor is not None,
            "rt_s": analyte.rt_s,
            "fragment_of_mz": None if anchor else analyte.fragment_of,
            "height": math.sqrt(analyte.intensity) if analyte.intensity and analyte.intensity > 0 else None,
            "formula": given.formula,
            "adduct": given.adduct or next((likely.adduct for likely in shortlist.formulas), None),
            "formula_chances": chances,
            "other_formulas": max(1 - sum(chances), _LEAST_DOUBT),
            "unlisted_shares": shortlist.unlisted_shares,
            "compounds": [numbers.setdefault(key, len(numbers)) for key in keys],
            "formula_of": [one.formula for one in candidates],
            "fame": [one.fame for one in candidates],
            "ceilings": [one.ceiling for one in candidates],
            "beliefs": chances if anchor else [0.0] * len(candidates),
            "formula_beliefs": chances,
            "claims": [_SEED_ODDS if anchor else 0.0] * len(candidates),
        }
        terms = {
            term: [one.terms[term] for one in candidates]
            for term in (candidates[0].terms if candidates else ())
        }
        rows.append({"properties": properties, "terms": terms})
    return rows


def class_of_compound(compound: Compound) -> str | None:
    """The class that its list gives, or else the one that its structure shows."""
    return compound.compound_class or class_of(flat(compound.smiles), compound.formula)


def _likely_places(beliefs: list[float], settings: Settings) -> list[int]:
    places = sorted(range(len(beliefs)), key=lambda at: -beliefs[at])[: settings.kept]
    return [at for at in places if beliefs[at] >= settings.min_candidate]


def _is_listed(compound: Compound) -> bool:
    return bool(compound.accession or compound.list_name)


def _accession(compound: Compound) -> str:
    """A list's own ids may mean other compounds when it is loaded again, but studies keep their links."""
    return f"{compound.list_name}:{compound.inchikey}" if compound.list_name else compound.accession


def _name(compound: Compound) -> str:
    return compound.name or compound.accession or compound.inchikey


def _write_compounds(run: Run, compounds: Sequence[Compound]) -> None:
    rows = [
        {
            "accession": accession,
            "name": _name(compound),
            "formula": compound.formula,
            "mass": parse_formula(compound.formula).mass,
            "loaded": bool(compound.list_name),
            "properties": {
                "inchikey": compound.inchikey,
                "smiles": compound.smiles,
                "class": class_of_compound(compound),
                "origin": compound.list_name or ("HMDB" if accession.startswith("HMDB") else "ChEBI"),
                "entry": (compound.accession or None) if compound.list_name else None,
            },
        }
        for accession, compound in {_accession(compound): compound for compound in compounds}.items()
    ]
    rows.sort(key=lambda row: (row["formula"], row["accession"]))
    for start in range(0, len(rows), _ROWS_A_BATCH):
        run.write("compounds/write_candidates", compounds=rows[start : start + _ROWS_A_BATCH])


def _described(shortlist: Shortlist, place: int) -> dict[str, Any]:
    candidate = shortlist.candidates[place]
    compound, likely = candidate.compound, shortlist.formulas[candidate.formula]
    ion = {
        "formula": compound.formula,
        "adduct": "[M]+" if compound.charge else likely.adduct,
        "error_ppm": likely.error_ppm,
    }
    return {
        "place": place,
        "accession": _accession(compound),
        "name": _name(compound),
        "inchikey": compound.inchikey,
        "smiles": compound.smiles,
        "class": class_of_compound(compound),
        "terms": ion | candidate.terms | _explained(shortlist, candidate),
    }


def _explained(shortlist: Shortlist, candidate: Candidate) -> dict[str, Any]:
    analyte = shortlist.analyte
    if candidate.peaks is None or analyte.spectrum is None:
        return {"explained_mz": [], "explained_formulas": []}
    adduct = parse_adduct(analyte.spectrum_adduct or shortlist.formulas[candidate.formula].adduct)
    mz, formulas = explained_peaks(*candidate.peaks, adduct)
    borrowed = {"spectrum_position": analyte.spectrum.position} if analyte.spectrum_adduct else {}
    return {"explained_mz": mz, "explained_formulas": formulas} | borrowed
