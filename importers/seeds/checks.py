"""Which claims become seeds. A person is believed and warned; software's guesses must hold up."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula import Formula
from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.seeds.compounds import INCHIKEY, Compound, compound_of, is_structure_of
from apexgraph.importers.seeds.ions import adducts_to_try, best_ion, possible_ions, stated_adducts
from apexgraph.importers.seeds.names import class_name, compound_name, is_placeholder, one_line
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.seeds.summary import Remark, notes_on
from apexgraph.models import FeatureTable, FilePath, LoadReport, Seed

log = logging.getLogger(__name__)

PRECURSOR_TOLERANCE_DA = 0.01
MIN_MATCHED_PEAKS = 3


@dataclass
class _Accepted:
    seed: Seed
    miss: str | None = None  # by how much a person's formula misses the m/z
    remarks: list[Remark] = field(default_factory=list)


class _NoSeedError(Exception):
    """Its message finishes the sentence "Skipped 3: ..."."""


def seeds_of_claims(
    claims: Sequence[Claim],
    features: FeatureTable,
    path: FilePath,
    rules: SeedRules | None,
    report: LoadReport,
) -> list[Seed]:
    """The seeds among one file's claims.

    Args:
        claims: Each with the position of its feature.
        features: The study's.
        path: The file, which is the seeds' origin.
        rules: What software's annotations must meet.
        report: Is told what was kept, what was skipped and why.
    """
    rules = rules or SeedRules()
    seeds: dict[int, list[Seed]] = {}
    misfits: list[str] = []
    remarks: dict[Remark, list[str]] = {}
    # A person's first, then the best score: a feature takes software's word only if it has no other.
    for claim in sorted(claims, key=lambda claim: (claim.software, -claim.score if claim.score > 0 else 0)):
        where = f"line {claim.line}: {one_line(claim.name or claim.formula)[:40]}".rstrip(": ")
        try:
            accepted = _accept(claim, features, rules)
        except _NoSeedError as reason:
            report.skip(str(reason), where)
            continue
        seed, earlier = accepted.seed, seeds.setdefault(claim.position, [])
        if claim.software and earlier:
            report.skip("hits on a feature that has a better one", where)
        elif any((other.name, other.formula) == (seed.name, seed.formula) for other in earlier):
            report.skip("annotations that repeat another", where)
        else:
            seed.origin = Path(path).name
            earlier.append(seed)
            misfits += [f"{where} at {features.ids[seed.position]}, {accepted.miss}"] if accepted.miss else []
            for remark in accepted.remarks:
                remarks.setdefault(remark, []).append(where)
    if misfits:
        log.warning(
            "%s: %d seeds were loaded although the formula misses the m/z by over %g ppm (%s).",
            *(path, len(misfits), rules.ppm, "; ".join(misfits[:3]) + "; ..." * (len(misfits) > 3)),
        )
    kept = [seed for position in sorted(seeds) for seed in seeds[position]]
    report.loaded["seeds"] = len(kept)
    report.notes += notes_on(kept, len(claims), remarks)
    return kept


def _accept(claim: Claim, features: FeatureTable, rules: SeedRules) -> _Accepted:
    if claim.refusal:
        raise _NoSeedError(claim.refusal)
    mz, polarity = float(features.mz[claim.position]), features.polarity[claim.position]
    has_formula = not is_placeholder(claim.formula)
    name = compound_name(
        claim.name, of_library=claim.software, has_compound=has_formula or bool(claim.structures)
    )
    if not (name or has_formula or claim.structures):
        raise _NoSeedError("placeholders, which name no compound")
    stated = stated_adducts(claim.adduct, polarity)
    if claim.polarity not in (None, polarity) or (stated and all(ion.polarity != polarity for ion in stated)):
        raise _NoSeedError("annotations of the other polarity")
    if claim.software:
        _check_evidence(claim, name, mz, rules)
    elif not stated and not is_placeholder(claim.adduct):
        raise _NoSeedError("annotations whose adduct cannot be read")

    compound = compound_of(claim, name)
    if not compound.readings and (has_formula or not name):
        raise _NoSeedError(f"annotations whose {'formula' if has_formula else 'structure'} cannot be read")
    # A lipid's name may carry the adduct of the other polarity, in which it was identified.
    stated = stated or [ion for ion in stated_adducts(compound.adduct, polarity) if ion.polarity == polarity]
    seed = Seed(claim.position, name or None, None, stated[0].name if len(stated) == 1 else None)
    if claim.software and claim.adduct.strip("[]") == "M":  # in a library, that is no statement
        seed.adduct = None
    seed.source = "lab" if claim.from_lab else "software" if claim.software else "person"
    seed.score, seed.flags = None if math.isnan(claim.score) else claim.score, list(claim.flags)
    seed.compound_class = class_name(claim.compound_class)
    accepted, formula = _Accepted(seed), None
    if compound.readings:
        formula = _add_ion(accepted, claim, compound, stated, features, rules)
    elif claim.software and math.isnan(claim.reference_mz) and not (rules.keep_guesses or claim.vetted):
        raise _NoSeedError(
            "software's names that no formula or precursor confirms; --keep-guesses takes them"
        )
    _add_structure(accepted, claim, compound, formula)
    return accepted


def _add_ion(
    accepted: _Accepted,
    claim: Claim,
    compound: Compound,
    stated: list[Adduct],
    features: FeatureTable,
    rules: SeedRules,
) -> Formula:
    seed, mz, polarity = accepted.seed, float(features.mz[claim.position]), features.polarity[claim.position]
    others = adducts_to_try(
        polarity, 0 if features.charges is None else int(features.charges[claim.position])
    )
    ions = possible_ions(compound.readings, stated, polarity, others, ion_formula=claim.ion_formula)
    best = best_ion(ions, mz, rules.ppm)
    if best is None:
        raise _NoSeedError("annotations whose formula cannot be read")
    ion, fit = best
    from_name = ion.reading.basis == "lipid name"
    if fit.verdict != "fits":
        other = best_ion(possible_ions(compound.readings, [], polarity, others), mz, rules.ppm)
        fitting = other[0].adduct if other and other[1].verdict == "fits" else None
        if claim.software and fitting:
            raise _NoSeedError("hits whose formula fits the m/z only as another adduct than they state")
        if from_name:  # nobody wrote this formula, so it gets no benefit of the doubt
            raise _NoSeedError("lipid names whose formula does not fit the m/z")
        if claim.software:
            raise _NoSeedError(f"hits whose formula misses the m/z by over {rules.ppm:g} ppm")
        accepted.miss = f"{fit.error_ppm:+,.0f} ppm as {ion.adduct}" + f", but fits as {fitting}" * bool(
            fitting
        )
    # A library's names are free text: they may rule a hit out, but its structure gives the formula.
    if from_name and claim.library_hit and not rules.lipid_formulas:
        accepted.remarks.append("lipid name")
        seed.adduct = seed.adduct or ion.adduct.name
        return ion.formula
    seed.formula, seed.adduct = str(ion.formula), ion.adduct.name
    if ion.reading.basis in ("salt", "label"):
        accepted.remarks.append("salt" if ion.reading.basis == "salt" else "label")
    elif ion.reading.basis == "structure" and not is_placeholder(claim.formula):
        accepted.remarks.append("formula of structure")
    elif ion.formula != ion.reading.species.formula:
        accepted.remarks.append("neutralised")
    if stated and ion.adduct not in stated:
        accepted.remarks.append("molecular ion")
    return ion.formula


def _add_structure(accepted: _Accepted, claim: Claim, compound: Compound, formula: Formula | None) -> None:
    seed, structure = accepted.seed, compound.structure
    given = found[1].upper() if (found := INCHIKEY.fullmatch(claim.inchikey)) else None
    if structure is None:
        seed.inchikey = given
        if not all(map(is_placeholder, claim.structures)):
            accepted.remarks.append("unreadable structure")
    elif formula and is_structure_of(structure, formula):
        # A file's key may have the stereochemistry that its SMILES lacks. That of a salt is another's.
        agrees = given and given[:14] == structure.skeleton and structure.inchikey[15:23] == "UHFFFAOY"
        seed.smiles = structure.smiles
        seed.inchikey = f"{given[:-1]}{structure.inchikey[-1]}" if given and agrees else structure.inchikey
    else:
        accepted.remarks.append("other structure")


def _check_evidence(claim: Claim, name: str, mz: float, rules: SeedRules) -> None:
    # GNPS rounds a library's precursor, so a difference of exactly the tolerance passes.
    if abs(claim.reference_mz - mz) > PRECURSOR_TOLERANCE_DA + 1e-9 and not (
        claim.objection and rules.keep_guesses
    ):
        raise _NoSeedError(f"hits that miss the precursor by over {PRECURSOR_TOLERANCE_DA:g} Da")
    if claim.vetted:
        return
    if claim.objection and not rules.keep_guesses:
        raise _NoSeedError(f"software's guesses, as {claim.objection}; --keep-guesses takes them")
    if not name and math.isnan(claim.score) and not rules.keep_guesses:
        raise _NoSeedError("software's formulas with no name; --keep-guesses takes them")
    if claim.score < rules.min_score and not claim.objection:
        raise _NoSeedError(f"hits that score under {rules.min_score:g}")
    if claim.matched_peaks < MIN_MATCHED_PEAKS:
        raise _NoSeedError(f"hits with under {MIN_MATCHED_PEAKS} matched peaks")
